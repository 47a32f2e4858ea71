"""What one cell holds: text, a number in any usual spelling, a date or a time of day."""

import math
import re
import unicodedata
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from fem.field.dates import looks_like_date

Cell = str | float | datetime  # an empty cell is ""

_DIGITS = r"\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+"
_UNIT = r"mm|cm|m|ft|kpa|mpa|pa|kn/m2|bar|psi|days?|d|weeks?|months?|years?|hours?|h"
_NUMBER = re.compile(rf"([-+]?) ?({_DIGITS})(e[-+]?\d{{1,3}})?(-?) ?({_UNIT})?", re.I | re.A)
_WITH_POINT = re.compile(r"(?:[1-9]\d{0,2}(?:,\d{3})+|\d*)(?:\.\d*)?")
_WITH_COMMA = re.compile(r"(?:[1-9]\d{0,2}(?:\.\d{3})+|\d*)(?:,\d+)?")
_CLOCK = re.compile(r"\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?", re.I | re.A)
_PLACEHOLDER = re.compile(r"[-?*./x ]*|n[/.]?[adr]\.?|nan|-?inf(inity)?|null|none|#\S+[!?a]", re.I)
_LOOKALIKES = str.maketrans("\u2212\u2013\u2014\u2019", "---'", "\ufeff\u200b\0")
_LONGEST_NUMBER = 40


@dataclass(frozen=True)
class Number:
    """A cell's value under each decimal mark (None where that mark cannot be meant)."""

    with_point: float | None
    with_comma: float | None
    unit: str = ""  # typed beside the digits

    @property
    def mark(self) -> str | None:
        """The decimal mark that this cell proves, if it proves one."""
        return "." if self.with_comma is None else "," if self.with_point is None else None

    @property
    def is_ambiguous(self) -> bool:
        return self.mark is None and self.with_point != self.with_comma

    def value(self, mark: str) -> float | None:
        return self.with_point if mark == "." else self.with_comma


def clean(text: str) -> str:
    """Return text with plain digits, signs and single spaces, and no control characters."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
        text = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(text.split())


def show(cell: Cell, longest: int = 80) -> str:
    """Return a cell as text, for names and messages."""
    return f"{cell:.12g}" if isinstance(cell, float) else str(cell)[:longest]


@lru_cache(maxsize=4096)
def number(cell: Cell) -> Number | None:
    """Return the finite number in a cell, or None."""
    if isinstance(cell, float):
        return Number(cell, cell) if math.isfinite(cell) else None
    if not isinstance(cell, str) or len(cell) > _LONGEST_NUMBER:
        return None
    if cell.startswith("(") and cell.endswith(")"):  # an accountant's minus
        cell = "-" + cell[1:-1]
    if not (match := _NUMBER.fullmatch(cell)):
        return None
    sign, digits, exponent, trailing_sign, unit = match.groups("")
    digits = digits.replace(" ", "").replace("'", "")

    def read(form: re.Pattern[str], thousands: str) -> float | None:
        if not form.fullmatch(digits) or (exponent and thousands in digits):
            return None
        plain = digits.replace(thousands, "").replace(",", ".")
        value = float((trailing_sign or sign) + plain + exponent)
        return value if abs(value) < 1e100 else None

    with_point, with_comma = read(_WITH_POINT, ","), read(_WITH_COMMA, ".")
    if with_point is None and with_comma is None:
        return None
    return Number(with_point, with_comma, unit.lower())


def is_date(cell: Cell) -> bool:
    return isinstance(cell, datetime) or (isinstance(cell, str) and looks_like_date(cell))


def is_clock(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_CLOCK.fullmatch(cell))


def is_datum(cell: Cell) -> bool:
    """Tell whether a cell holds a number or a date."""
    return number(cell) is not None or is_date(cell)


def is_placeholder(cell: Cell) -> bool:
    """Tell whether a cell is empty or stands for a missing value, as "n/a" and "#REF!" do."""
    return isinstance(cell, str) and bool(_PLACEHOLDER.fullmatch(cell))
