"""Reading users' text files, however they were saved."""

import codecs
import locale
import re
from dataclasses import dataclass
from pathlib import Path

from fem.errors import Fault, InputError

MAX_TEXT_BYTES = 100_000_000

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]
_RESAVE = "Save it as plain text in UTF-8"


@dataclass(frozen=True)
class DecodedText:
    """A file's text, with every line end as a line feed, and how it was decoded."""

    text: str
    encoding: str
    guessed: bool = False  # a code page leaves no mark, so letters outside ASCII may be wrong


def read_text(path: Path | str) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or a Windows code page."""
    return decode_file(path).text


def decode_file(
    path: Path | str, encoding: str | None = None, max_bytes: int = MAX_TEXT_BYTES
) -> DecodedText:
    """Read a text file in the given encoding, or else in the one it appears to have."""
    data = read_bytes(Path(path), max_bytes)
    known = encoding or _unicode_encoding(data)
    chosen = known or _code_page(data)
    try:
        text = data.decode(chosen)
    except (LookupError, ValueError) as error:
        remedy = f"{_RESAVE}, or name its encoding, such as cp1252" if encoding else _RESAVE
        fault = Fault(_place(data, error), f"cannot be read as {chosen}", remedy)
        raise InputError(fault, file=path) from error
    if "\0" in text:
        raise InputError(Fault("", "is not a text file", _RESAVE), file=path)
    text = re.sub(r"\r+\n?", _line_end, text.lstrip("\ufeff").rstrip("\x1a"))
    return DecodedText(text, chosen, guessed=known is None)


def _place(data: bytes, error: Exception) -> str:
    if not isinstance(error, UnicodeDecodeError):
        return ""
    return f"line {data.count(10, 0, error.start) + 1}"  # 10 is the line feed


def _line_end(match: re.Match[str]) -> str:
    return "\n" if match[0].endswith("\n") else "\n" * len(match[0])


def read_bytes(
    path: Path, max_bytes: int, remedy: str = "Check that it is the right file"
) -> bytes:
    """A file's content. `remedy` is for one that is too large."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        fault = Fault("", f"cannot be opened ({reason})", "Check the file's name and folder")
        raise InputError(fault, file=path) from error
    if len(data) > max_bytes:
        cause = f"is larger than the limit of {max_bytes / 1e6:g} MB"
        raise InputError(Fault("", cause, remedy), file=path)
    return data


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero byte beside each digit and Latin letter.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    # UTF-8 with a stray byte is still UTF-8: as a code page, all its accents would be garbled.
    text = data.decode("utf-8", "ignore")
    stray = len(data) - len(text.encode())
    accented = len(text) - len(text.encode("ascii", "ignore"))
    return "utf-8" if accented >= 2 * stray else None


def _code_page(data: bytes) -> str:
    """The likeliest Windows code page.

    A machine set to another page than the Western one most likely saved the file itself.
    Statistics mistake a lone degree sign or accent for another script, so Western text, whose
    letters outside ASCII seldom come three in a row, is recognised first.
    """
    system = locale.getencoding()
    if system != "cp1252" and system in _CODE_PAGES and _decodes(data, system):
        return system
    if not re.search(rb"[\x80-\xff]{3}", data) and _decodes(data, "cp1252"):
        return "cp1252"
    from charset_normalizer import from_bytes

    # Only the foreign words are judged, repeated because a short sample gets no language score.
    words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", data)[:1000]) + b" "
    matches = from_bytes(words * (1 + 300 // len(words)), cp_isolation=_CODE_PAGES)
    readable = [match for match in matches if _decodes(data, match.encoding)]
    return max(readable, key=lambda match: match.coherence).encoding if readable else "cp1252"


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
