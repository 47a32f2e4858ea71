"""`python -m fem` is the `wickfem` command."""

from fem.cli import main

if __name__ == "__main__":
    main()
