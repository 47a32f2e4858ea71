"""Reading a model file."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fem.errors import Fault, InputError
from fem.model import keys, limits
from fem.model.faults import shown
from fem.model.model import Model
from fem.text import decode_file

# The usual slips behind a line that is not TOML, by what the line or the parser's message holds.
_SYNTAX_REMEDIES = (
    (r"Cannot (overwrite|declare)|Duplicate", "Give each key and table once"),
    (r"[\u2018\u2019\u201c\u201d\u201e]", 'Use straight quotes, ", in place of curly ones'),
    (r"[\u00a0\u2212\u2013]", "Retype its spaces and minus signs, which are not plain ones"),
    (r'"[^"]*\\', "Write / in place of \\ between folders"),
    (r"=\s*-?\d+,\d", "Write numbers with a decimal point, like 1.5"),
    (r"=\s*-?(\.\d|\d+\.(\s|$|[eE,]))", "Write a digit on both sides of the point, like 0.5"),
    (r"=\s*(True|False|TRUE|FALSE)", "Write true and false in small letters"),
    (r"=\s*[-\d.eE]+\s*[^\W\d]", 'Put a value with its unit in quotes, like "100 mm"'),
    (r"=\s*[^\W\d]", "Put text in double quotes"),
    (r"\[materials\.", 'Quote a name with spaces or accents: [materials."soft clay"]'),
    (r"", "Correct the TOML there, or in the line before"),
)


def load(path: Path | str, overrides: Mapping[str, Any] | None = None) -> Model:
    """Read and validate a model file, with new values at the dotted keys of `overrides`.

    Raises InputError with every fault found.
    """
    decoded = decode_file(path, max_bytes=limits.MAX_FILE_BYTES)
    try:
        data = _parse(decoded.text)
        _check_format(data)
        model = Model(**keys.overridden(data, overrides) if overrides else data)
    except InputError as error:
        raise InputError(*error.faults, file=path) from None
    except RecursionError:
        fault = Fault("", "is nested too deeply", "Check its brackets")
        raise InputError(fault, file=path) from None
    model._source = Path(path).absolute()
    model._encoding_guess = decoded.encoding if decoded.guessed else None
    return model


def _parse(text: str) -> dict[str, Any]:
    try:
        data = tomllib.loads(text)
    except ValueError as error:
        raise InputError(_syntax_fault(text, str(error))) from None
    if not data:
        raise InputError(Fault("", "is empty", "Start from an example: wickfem new"))
    return data


def _syntax_fault(text: str, message: str) -> Fault:
    place = re.search(r" \(at line (\d+), column \d+\)", message)
    lines = text.split("\n") if place else text.rstrip().split("\n")
    number = int(place[1]) if place else len(lines)
    line, reason = lines[number - 1].strip()[:200], message.split(" (at ")[0][:200]
    remedy = next(say for slip, say in _SYNTAX_REMEDIES if re.search(slip, f"{reason}\n{line}"))
    quoted = "".join(letter if letter.isprintable() else " " for letter in line[:80])
    return Fault(f"line {number}", f"`{quoted}` is not valid TOML ({reason})", remedy)


def _check_format(data: dict[str, Any]) -> None:
    """A newer file is refused alone, since its other keys cannot be judged."""
    version = data.get("format")
    if isinstance(version, int) and version > limits.FORMAT:
        cause = f"{shown(version)} is newer than this wickfem, which reads format {limits.FORMAT}"
        raise InputError(Fault("format", cause, "Upgrade wickfem"))
