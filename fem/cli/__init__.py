"""The `wickfem` command. Commands import the engine only when they run, so help is instant."""

import gc
import io
import logging
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from fem import __version__
from fem.cli.check import check
from fem.cli.compare import compare
from fem.cli.console import BAD_INPUT, STOPPED_EARLY, NoteHandler, describe_os_error, tell
from fem.cli.design import design
from fem.cli.fit import fit
from fem.cli.new import new
from fem.cli.observe import observe
from fem.cli.run import run
from fem.cli.soiltest import soiltest
from fem.cli.sweep import sweep
from fem.errors import InputError

COMMANDS = (new, check, run, compare, observe, fit, sweep, design, soiltest)
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in COMMANDS:
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"wickfem {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Coupled finite elements for embankments on soft clay with vertical drains.

    Exit status: 0 done, 2 bad input, 3 the analysis stopped early.
    """


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit. What a user can mend is told without a traceback."""
    _prepare_process()
    try:
        app(arguments, prog_name="wickfem", windows_expand_args=False)
    except InputError as error:
        tell(str(error))
        sys.exit(BAD_INPUT)
    except OSError as error:
        tell(describe_os_error(error))
        sys.exit(BAD_INPUT)
    except MemoryError:
        tell("The computer ran out of memory. Lower mesh.refinement, or close other programs.")
        sys.exit(STOPPED_EARLY)


def _prepare_process() -> None:
    # BLAS starts its threads as NumPy loads, and the solver's arrays are too small for them.
    if not any(name in os.environ for name in _THREAD_VARIABLES):
        os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    # At its default the collector walks the imported libraries again and again.
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    log = logging.getLogger("fem")
    log.setLevel(logging.INFO)
    log.handlers = [NoteHandler()]
