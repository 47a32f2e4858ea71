"""Dates in their usual spellings. The order of day and month is settled for a whole column."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import pairwise

from dateutil import parser

from fem.field.options import ask

_YEARS = range(1900, 2101)
_SERIAL_ZERO = datetime(1899, 12, 30)
_SERIALS = (20_000, 73_051)  # 1954 to 2099; as elapsed days these would be over 54 years

# English, Dutch, German, French, Spanish and Italian, by their first letters.
_MONTHS = (
    "jan|jän|ene|gen",
    "feb|f[eé]v",
    "mar|mrt|maa|mär|mrz",
    "apr|avr|abr",
    "may|mei|mai|mag",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|ao[uû]|ago",
    "sep|set",
    "oct|okt|ott",
    "nov",
    "d[eé]c|dez|dic",
)
_MONTH = rf"(?:{'|'.join(_MONTHS)})[^\W\d_]{{0,7}}\.?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\.?,? )?"
_DAY = r"[0-9]{1,2}(?:st|nd|rd|th)?"
NAMED_DATE = (
    rf"{_DAY}\.?[-/ ]?{_MONTH},?[-/ ]?(?:[0-9]{{4}}|[0-9]{{2}})"
    rf"|{_MONTH}[-/ ]{_DAY},?[-/ ](?:[0-9]{{4}}|[0-9]{{2}})"
    rf"|[0-9]{{4}}[-/ ]{_MONTH}[-/ ]{_DAY}"
)
_NUMERIC_DATE = (
    r"[0-9]{4}[-/.年년] ?[0-9]{1,2}[-/.月월] ?[0-9]{1,2}[.日일]?"
    r"|[0-9]{1,2}[-/.] ?[0-9]{1,2}[-/.] ?(?:[0-9]{4}|[0-9]{2})"
)
_DATE = re.compile(
    rf"{_WEEKDAY}(?P<date>{_NUMERIC_DATE}|{NAMED_DATE})"
    r"(?:,?[T ](?P<clock>[0-9]{1,2}:[0-9:.]{2,15}(?: ?[ap]m)?) ?(?:Z|UTC|GMT|[-+][0-9:]{2,5})?)?",
    re.I,
)
_ORDER_NAMES = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}

Moments = list[datetime | None]


def looks_like_date(text: str) -> bool:
    return bool(_DATE.fullmatch(text))


def from_number(value: float) -> datetime | None:
    """Return the date that a spreadsheet's serial number, or a number like 20240131, stands for."""
    if _SERIALS[0] <= value < _SERIALS[1]:
        return _SERIAL_ZERO + timedelta(seconds=round(value * 86400))
    if value == int(value) and int(value) // 10_000 in _YEARS:
        return _calendar_day(int(value) // 10_000, int(value) // 100 % 100, int(value) % 100)
    return None


@lru_cache(maxsize=4096)
def time_of_day(text: str) -> timedelta | None:
    midnight = datetime(2000, 1, 1)
    try:
        moment: datetime = parser.parse(text, default=midnight)
        return moment - midnight
    except (ValueError, OverflowError):
        return None


def read_dates(cells: Sequence[object], order: str | None) -> tuple[Moments, str]:
    """Return each cell's date (None where it has none), and the order of its fields in words.

    Without a given order, the one that makes sense of the most cells is taken. The words are empty
    where the spelling leaves no choice.
    """
    orders = [order] if order else list(_ORDER_NAMES)
    readings = {name: [_read_cell(cell, name) for cell in cells] for name in orders}
    if not any(isinstance(cell, str) and _needs_order(cell) for cell in cells):
        return readings[orders[0]], ""
    order = order or _settle_order(cells, readings)
    _check_half_converted(cells, readings[order])
    _check_fits(cells, readings[order], order)
    return readings[order], _ORDER_NAMES[order]


def _needs_order(text: str) -> bool:
    match = _DATE.fullmatch(text)
    return bool(match and re.fullmatch(r"\d{1,2}[-/.][-/. \d]+", match["date"]))


def _read_cell(cell: object, order: str) -> datetime | None:
    if isinstance(cell, datetime):
        return cell if cell.year in _YEARS else None
    if isinstance(cell, float):
        return from_number(cell)
    if not (match := _DATE.fullmatch(str(cell))):
        return None
    day = _read_day(match["date"], order)
    clock = time_of_day(match["clock"]) if match["clock"] else timedelta()
    return None if day is None or clock is None else day + clock


def _read_day(text: str, order: str) -> datetime | None:
    fields = re.findall("[0-9]+", text)
    if len(fields) == 2:  # the month is a word
        month = next(n for n, name in enumerate(_MONTHS, 1) if _names_month(text, name))
        fields, order = [*fields, str(month)], "ydm" if len(fields[0]) == 4 else "dym"
    elif len(fields) != 3:
        return None
    elif len(fields[0]) == 4:
        order = "ymd"
    year, month, day = (int(fields[order.index(letter)]) for letter in "ymd")
    if year < 100:
        year += 2000 if year < 69 else 1900  # the POSIX pivot
    return _calendar_day(year, month, day)


def _names_month(text: str, name: str) -> bool:
    return bool(re.match(rf"(?:[0-9]+(?:st|nd|rd|th)?[-/. ]*)?(?:{name})", text, re.I))


def _calendar_day(year: int, month: int, day: int) -> datetime | None:
    try:
        return datetime(year, month, day) if year in _YEARS else None
    except ValueError:
        return None


def _settle_order(cells: Sequence[object], readings: dict[str, Moments]) -> str:
    known = {name: [m for m in moments if m] for name, moments in readings.items()}
    most = max(len(moments) for moments in known.values())
    best = [name for name, moments in known.items() if len(moments) == most]
    if most and "ymd" in best and len(best) > 1:
        # 15/01/24 could be a day in 2015, but then each new day of the month is a new year.
        spans = {name: max(known[name]) - min(known[name]) for name in best}
        if spans["ymd"] > min(spans.values()):
            best.remove("ymd")
    if all(readings[name] == readings[best[0]] for name in best):
        return best[0]
    rivals = zip(cells, *(readings[name] for name in best), strict=True)
    cell, *meanings = next(row for row in rivals if len(set(row[1:])) > 1)
    either = " or ".join(f"{moment:%d %B %Y}" for moment in meanings if moment)
    cause = f"The date {cell} may be {either}, and no other date settles it"
    ordered = [name for name in best if _in_order(known[name])]
    if len(ordered) == 1:
        cause += f" (only {_ORDER_NAMES[ordered[0]]} keeps the rows in order)"
    raise ask("date_order", cause, *best)


def _in_order(moments: Sequence[datetime]) -> bool:
    return all(a <= b for a, b in pairwise(moments)) or all(a >= b for a, b in pairwise(moments))


def _check_fits(cells: Sequence[object], moments: Moments, order: str) -> None:
    """Refuse an order that some cell contradicts: the cells that fit may be misread too."""
    others = [name for name in ("dmy", "mdy") if name != order]
    for cell, moment in zip(cells, moments, strict=True):
        if moment is None and (fitting := [name for name in others if _read_cell(cell, name)]):
            cause = f"The date {cell} is not {_ORDER_NAMES[order]}; all dates need the same order"
            raise ask("date_order", cause, *fitting)


def _check_half_converted(cells: Sequence[object], moments: Moments) -> None:
    """Refuse a column in which a spreadsheet swapped day and month wherever it could."""
    converted = [cell for cell in cells if isinstance(cell, datetime)]
    swappable = converted and all(moment.day <= 12 for moment in converted)
    if swappable and not _in_order([moment for moment in moments if moment]):
        cause = (
            "The column mixes date cells with dates as text, out of order: the spreadsheet has "
            "probably swapped day and month. Import the dates again as text"
        )
        raise ask("date_order", cause, "dmy", "mdy")
