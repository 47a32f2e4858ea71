"""What a column's header says: its role and its unit."""

import re
from collections.abc import Collection, Sequence
from enum import Enum, auto
from functools import lru_cache

LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
PRESSURES = {"kPa": 1.0, "MPa": 1e3, "Pa": 1e-3, "bar": 100.0, "psi": 6.894757}
DURATIONS = {
    "seconds": 1 / 86400,
    "minutes": 1 / 1440,
    "hours": 1 / 24,
    "days": 1.0,
    "weeks": 7.0,
    "months": 365 / 12,
    "years": 365.0,
}

DATE_WORDS = (
    r"\b(date|datetime|timestamp|datum$|fecha|data$|dato|дата)\b|日期|日付|날짜|일자|측정일"
)

_SPELLINGS = {
    "m": "m|met(?:er|re)s?|m ?h2o|mwc|m (?:of )?water|m head|m ?(?:a?od|nap|rl|a?m?sl|ahd)|м",
    "cm": "cm|centimet(?:er|re)s?|cm ?h2o|см",
    "mm": "mm|millimet(?:er|re)s?|mm ?h2o|мм",
    "ft": "ft|feet|foot",
    "in": "in|inch(?:es)?",
    "kPa": "kpa|kn/m\\^?2|кпа",
    "MPa": "mpa",
    "Pa": "pa",
    "bar": "bar",
    "psi": "psi",
    "seconds": "s|secs?|seconds?",
    "minutes": "mins?|minutes?",
    "hours": "h|hrs?|hours?|uur|uren|stunden?|heures?|horas?",
    "days": "d|days?|dag(?:en|er|ar)?|tage?|jours?|d[ií]as?|giorni|hari|сут(?:ки)?|일|日|天",
    "weeks": "wks?|weeks?|weken|wochen?|semaines?|semanas?",
    "months": "mo|mths?|months?|maand(?:en)?|monate?|mois|mes(?:es)?",
    "years": "yrs?|years?|jaar|jaren|jahre?|ans|années?|años?",
}
_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_TOKEN = re.compile(r"[^\W_]+(?:/[^\W_]+)?")
_ONLY_IN_BRACKETS = {"in", "s", "foot", "min"}  # also ordinary words and symbols
_REMARK = re.compile(r"|-|total|cum\w*\.?|measured|observed|synthetic|\w*[+-]ve\b.*|.*\bdown\w*.*")


class Role(Enum):
    TIME = auto()
    SETTLEMENT = auto()
    HORIZONTAL = auto()
    PRESSURE = auto()
    LEVEL = auto()
    FILL = auto()
    PLATE = auto()
    DERIVED = auto()  # rates and increments, which must not pass for totals
    OTHER = auto()
    UNKNOWN = auto()


_INSTRUMENT = (
    "plate|instrument|point|gauge|rod|sensor|piezometer|marker|station|location|monitor|zakbaak"
)
# The first match decides, so "Days since filling" is a time and "Fill level" a fill.
_ROLES = {
    Role.DERIVED: r"\b(rate|velocity|speed|incr\w*|inc|delta|diff\w*|change|interval|previous"
    r"|since last|daily|weekly|monthly|per (day|week|month|year))\b|δ|m ?/ ?(d|w|mo|y|h)|%"
    r"|速率|本次",
    Role.PLATE: rf"^(({_INSTRUMENT}) ?)?(id|name)$|({_INSTRUMENT})( no| nr| number| id| name)?$",
    Role.HORIZONTAL: r"horizontal|lateral|inclinomet|deflection|水平|수평",
    Role.SETTLEMENT: r"\bsett?l|\bsett\b|subsidence|heave|vertical|zetting|zakking|setzung"
    r"|tassement|asentamiento|asiento|recalque|cedimento|sättning|setning|penurunan|осадк|沉降|沈下"
    r"|침하|^s$",
    Role.PRESSURE: r"pressure|\b(pwp|epwp|excess|head|suction|vacuum|u)\b|spanning|druck|pression"
    r"|presión|水压|水圧|수압",
    Role.TIME: r"\b(time|t|elapsed|tijd|zeit|temps|tiempo|время)\b|时间|日数|天数|경과|"
    + DATE_WORDS,
    Role.FILL: r"\b(fill\w*|embankment|surcharge|preload|load|ophoging)\b|填土|盛土|성토",
    Role.LEVEL: r"\b(levels?|elev\w*|rl|m?a?od|m?nap|hoogte|höhe|niveau|cota)\b|高程|标高|標高",
    Role.OTHER: r"\b(no|nr|number|index|status|code|x|y|easting|northing|chainage|offset|depth"
    r"|temp\w*|rain\w*|remarks?|notes?|comments?|height|thickness)\b|^#$|°",
}


def role(labels: Sequence[str]) -> Role:
    """Return the role of a column from its header cells, top down. The lowest that tells wins."""
    roles = [_role(label) for label in reversed(labels)]
    found = next((one for one in roles if one is not Role.UNKNOWN), Role.UNKNOWN)
    if found is not Role.TIME and Role.DERIVED in roles:
        return Role.DERIVED
    if found in (Role.LEVEL, Role.OTHER) and Role.FILL in roles:
        return Role.FILL
    return found


@lru_cache(maxsize=1024)
def _role(label: str) -> Role:
    words = _words(label)
    name = " ".join(_BRACKET.sub(" ", words).split()).strip(".:# ")
    for candidate, pattern in _ROLES.items():
        if re.search(pattern, name) or (
            candidate not in (Role.PLATE, Role.TIME) and re.search(pattern, words)
        ):
            return candidate
        if candidate is Role.DERIVED and _bracketed_unit(words, DURATIONS):
            return Role.TIME
        if candidate is Role.TIME and unit([label], DURATIONS) and not unit([label], LENGTHS):
            return Role.TIME
    return Role.PRESSURE if unit([label], PRESSURES) else Role.UNKNOWN


def _words(label: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", label).replace("_", " ")
    return spaced.casefold()


def only_names_time(label: str) -> bool:
    """Tell whether a label is nothing but words for time, as "Elapsed days" is."""
    words = _TOKEN.findall(_BRACKET.sub(" ", _words(label)))
    return 0 < len(words) <= 3 and all(_role(word) is Role.TIME for word in words)


def names_reading(label: str) -> bool:
    """Tell whether a label names a measured quantity or gives its unit."""
    measured = (Role.SETTLEMENT, Role.HORIZONTAL, Role.PRESSURE, Role.LEVEL)
    return _role(label) in measured or unit([label], LENGTHS) is not None


def says(labels: Sequence[str], pattern: str) -> bool:
    """Tell whether a pattern occurs in the lower-case words of a header."""
    return any(re.search(pattern, _words(label)) for label in labels)


def spelled_unit(text: str, units: Collection[str]) -> str | None:
    """Return the unit among `units` that the whole of `text` spells."""
    text = text.casefold().strip(". ")
    return next((name for name in units if re.fullmatch(_SPELLINGS[name], text)), None)


def _bracketed_unit(words: str, units: Collection[str]) -> str | None:
    for inside in _BRACKET.findall(words):
        for part in (inside, *re.split(r"[,;] ?", inside)):
            if found := spelled_unit(part.removeprefix("in "), units):
                return found
    return None


def unit(labels: Sequence[str], units: Collection[str]) -> str | None:
    """Return the unit that a header gives: in brackets, as a word, or in a row of its own."""
    for label in reversed(labels):
        words = _words(label)
        if found := _bracketed_unit(words, units):
            return found
        if words != "s" and (found := spelled_unit(words, units)):
            return found
        # "Settlement at 5 m" gives a depth, and "(0.1 mm)" is not millimetres.
        bare = re.sub(r"\d ?m\b", " ", _BRACKET.sub(" ", words))
        for token in reversed(_TOKEN.findall(bare)):
            for part in (token, token.rpartition("/")[2]):
                if part not in _ONLY_IN_BRACKETS and (found := spelled_unit(part, units)):
                    return found
    return None


def unknown_unit(labels: Sequence[str]) -> str | None:
    """Return what stands where a unit would, in a header that gives no known one."""
    for label in labels:
        for inside in _BRACKET.findall(label):
            if not _REMARK.fullmatch(inside.casefold().strip()):
                return str(inside)
    return None


def units_in_titles(titles: Sequence[str], units: Collection[str]) -> set[str]:
    """Return the units that title rows declare, as in "All readings in mm" or "Unit: cm"."""
    declared = r"(?:\bin |\bunits?\W{1,3}|[(\[]|单位\W*|단위\W*)([^\W\d_]+)(?![\w/])"
    words = [word for title in titles for word in re.findall(declared, title.casefold())]
    return {found for word in words if word != "s" and (found := spelled_unit(word, units))}
