"""Refusals that name the reader's option in both its forms: model key and command flag."""

from collections.abc import Iterable

from fem.errors import Fault, InputError

_LISTED = 8


def ask(option: str, cause: str, *choices: str | int | bool) -> InputError:
    """Return the error for something that `option` settles, with values that it might take."""
    flag = "--" + option.replace("_", "-")
    if isinstance(choices[0], bool):
        keys = [str(choice).lower() for choice in choices]
        flags = " or ".join(flag if choice else f"--no-{flag[2:]}" for choice in choices)
    else:
        keys = [f'"{choice}"' if isinstance(choice, str) else str(choice) for choice in choices]
        words = [key.strip('"') if key.strip('"').isalnum() else key for key in keys]
        flags = f"{flag} {' or '.join(words)}"
    remedy = f"Set {option} = {' or '.join(keys)} in the monitor's readings, or pass {flags}"
    return InputError(Fault(option, cause, remedy))


def refuse(cause: str, remedy: str) -> InputError:
    """Return the error for a fault that only a change to the file mends."""
    return InputError(Fault("", cause, remedy))


def listing(items: Iterable[object]) -> str:
    """Join the first few items with commas, and count the rest."""
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - _LISTED} more" if len(texts) > _LISTED else ""
    return ", ".join(texts[:_LISTED]) + rest
