"""The value column in the project's units and signs: m with settlement positive, or kPa."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import Floats
from fem.field import headers
from fem.field.cells import number
from fem.field.decimals import read_numbers
from fem.field.headers import Role
from fem.field.options import ask, refuse
from fem.field.tables import Column, Table
from fem.model.readings import Readings

# Beyond these a unit is wrong, or a cell is a logger's error code. In m and kPa.
_LARGEST_MOVEMENT = 30.0
_LARGEST_BARE_MOVEMENT = 8.0
_LARGEST_PRESSURE = 3000.0
_LARGEST_RISE = 0.25  # m, of a plate between two readings
_NOISE_SHARE = 0.1  # of the largest reading: movement of the other sign up to this is scatter
_START_SHARE = 0.25  # of the largest reading: a first reading up to this starts from zero


@dataclass(frozen=True)
class Values:
    values: Floats  # one for each row, NaN where it has none
    account: str
    bare: bool  # the file gives no unit


def read_values(
    table: Table, column: Column, options: Readings, role: Role, water_unit_weight: float
) -> Values:
    """Read a column in m, or in kPa if `role` is PRESSURE. A length is then a head of water."""
    factors, limit = dict(headers.LENGTHS), _LARGEST_MOVEMENT
    if role is Role.PRESSURE:
        heads = {name: metres * water_unit_weight for name, metres in factors.items()}
        factors, limit = headers.PRESSURES | heads, _LARGEST_PRESSURE
    given, source = _unit(table, column, options)
    unit = given or next(iter(factors))
    if unit not in factors:
        cause = f"The unit of {column} is {unit}, a pressure, but a movement is wanted"
        raise ask(
            "unit" if options.unit else "value_column", cause, "mm" if options.unit else "NAME"
        )
    values = read_numbers(table, column, options.decimal, limit / factors[unit]) * factors[unit]
    source = source if given else f"no unit is given, and bare numbers are {unit}"
    if role is Role.PRESSURE and unit in headers.LENGTHS:
        unit += f" of water at {water_unit_weight:g} kN/m3"
    return Values(values, f"Values: {column}, in {unit} ({source})", bare=given is None)


def _unit(table: Table, column: Column, options: Readings) -> tuple[str | None, str]:
    if options.unit is not None:
        return options.unit, "as given"
    known = [*headers.LENGTHS, *headers.PRESSURES]
    beside = [c for c in table.columns if headers.says(c.labels[-1:], r"^units?$")]
    typed = {one.unit for one in map(number, column.cells) if one and one.unit}
    in_header = headers.unit(column.labels, known)
    if not in_header:
        neighbours = beside or table.columns[column.index + 1 : column.index + 2]
        words = {str(cell) for other in neighbours for cell in other.cells if cell != ""}
        if beside or all(headers.spelled_unit(word, known) for word in words):
            typed |= words
    units = {headers.spelled_unit(word, known) or word for word in typed}
    source = "from the header" if in_header else "from the cells"
    if in_header:
        units.add(in_header)
    elif not units and (strange := headers.unknown_unit(column.labels)):
        units.add(strange)
    elif not units:
        units, source = headers.units_in_titles(table.titles, known), "from the title"
        if not column.labels and (in_title := headers.unit(table.titles[-1:], known)):
            units.add(in_title)
    if len(units) > 1 or not units.issubset(known):
        cause = f"The unit of {column} is not clear: the file says {', '.join(sorted(units))}"
        raise ask("unit", cause, "mm", "m", "kPa")
    if not units and headers.says(column.labels, r"\bhead\b|level"):
        return "m", "no unit is given, and bare lengths are m"
    return next(iter(units), None), source


def check_size(values: Floats, rows: list[int], role: Role, bare: bool) -> None:
    """Refuse readings that no soft ground gives."""
    limit, unit = _LARGEST_BARE_MOVEMENT if bare else _LARGEST_MOVEMENT, "m"
    if role is Role.PRESSURE:
        limit, unit = _LARGEST_PRESSURE, "kPa"
    worst = int(np.argmax(np.abs(values)))
    if abs(values[worst]) <= limit:
        return
    cause = f"Row {rows[worst]} comes to {abs(values[worst]):.6g} {unit}, which is not plausible"
    if bare:
        choices = ("Pa", "mm") if role is Role.PRESSURE else ("mm", "cm", "m")
        raise ask("unit", f"{cause}, and the file gives no unit", *choices)
    raise refuse(cause, "Clear that cell if it is an error code, or set the right unit (--unit)")


def check_rod(levels: Floats, rows: list[int]) -> None:
    """Refuse levels that jump up, as the top of a rod does when it is lengthened."""
    jumps = np.flatnonzero(np.diff(levels) > _LARGEST_RISE)
    if jumps.size:
        rise, row = np.diff(levels)[jumps[0]], rows[jumps[0] + 1]
        cause = f"The level rises by {rise:.3g} m in row {row}, like a lengthened rod or the fill"
        raise ask("value_column", f"{cause}; the plate's own level is needed", "NAME")


def are_levels(values: Floats, column: Column, options: Readings, role: Role) -> bool:
    """Tell whether readings (in time order) are levels, which count from a datum."""
    if options.levels is not None:
        return options.levels
    if role is Role.PRESSURE:
        return headers.says(column.labels, r"level|elev|total head|\b(rl|m?a?od|m?nap)\b")
    if role is not Role.SETTLEMENT or options.downward is not None:
        return column.role is Role.LEVEL
    if column.role is Role.LEVEL:
        return True
    far_from_zero = abs(values[0]) > _START_SHARE * np.abs(values).max()
    falling = values[-1] < values[0]
    # A late first reading explains a start far from zero only if the readings then grow.
    named = column.role is Role.SETTLEMENT and values[0] < 0
    if far_from_zero and falling and not named:
        cause = f"The readings fall from {values[0]:g} to {values[-1]:g} m: they may be levels"
        raise ask("levels", cause, True, False)
    return False


def signed_movement(
    values: Floats, levels: bool, column: Column, options: Readings, role: Role
) -> tuple[Floats, list[str]]:
    """Return the movements, positive downward or to the right, and how the sign was found."""
    if role is Role.HORIZONTAL:
        sign, side = (-1, "left") if options.downward == "negative" else (1, "right")
        return sign * values, [f"Positive readings are taken as movement to the {side}"]
    if levels:
        sign, change = (1, "rise") if options.downward == "positive" else (-1, "fall")
        return sign * values, [f"The values are levels: a {change} is settlement"]
    downward, source = options.downward, "as given"
    if downward is None and headers.says(column.labels, "heave|upward|uplift"):
        raise ask("downward", f"The header of {column} speaks of heave", "positive", "negative")
    if downward is None:
        above, below = max(values.max(), 0.0), max(-values.min(), 0.0)
        if min(above, below) > _NOISE_SHARE * max(above, below):
            cause = f"The readings run from {-below:g} to {above:g} m: either sign may be downward"
            raise ask("downward", cause, "positive", "negative")
        downward, source = "positive" if above >= below else "negative", "the readings' own sign"
    return values if downward == "positive" else -values, [f"Downward is {downward} ({source})"]


def signed_pressure(
    values: Floats, levels: bool, column: Column, options: Readings, quantity: str
) -> tuple[Floats, list[str]]:
    """Return the pressures, positive in compression, unless they are of the wrong kind."""
    labels = column.labels
    if options.downward is not None:
        raise refuse("A pressure has no downward direction", "Leave out downward")
    if headers.says(labels, "suction|vacuum") and values.min() >= 0:
        return -values, ["Suction is positive in the file, and is read as negative pressure"]
    if levels or options.zero_day is not None:
        return values, ["Pressures, computed ones too, are changes since the zero day"]
    is_excess = headers.says(labels, r"excess|epwp|overspanning|überdruck|超静|過剰|과잉")
    if quantity == "pore_pressure" and is_excess:
        cause = f"The monitor is a pore_pressure, but {column} holds excess pressure"
        raise refuse(cause, 'Set quantity = "excess_pressure", or choose another value_column')
    if "excess" in quantity and not is_excess:
        if headers.says(labels, "total|absolute"):
            cause = f"The monitor is an excess pressure, but {column} holds total pressure"
            raise ask("zero_day", cause, "DAY")
        return values, ["Taken as excess pressure; if the hydrostatic part is in it, set zero_day"]
    return values, []
