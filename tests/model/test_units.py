import math
import subprocess
import sys

import pytest

from fem.model.units import COMMON_FACTORS, UnitError, convert, factor


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("100 mm", "m", 0.1),
        ("100mm", "m", 0.1),
        (" 10\N{NO-BREAK SPACE}ft ", "m", 3.048),
        ("\N{MINUS SIGN}2 m", "m", -2),
        ("1.5", "m", 1.5),
        ("2.5E-9 m/s", "m/day", 2.16e-4),
        ("1e-7 cm/sec", "m/day", 8.64e-5),
        ("1e-9 m·s⁻¹", "m/day", 8.64e-5),
        ("73 m³/yr", "m3/day", 0.2),
        ("73 m^3 / a", "m3/day", 0.2),
        ("73 m**3 per Year", "m3/day", 0.2),
        ("1 l/min", "m3/day", 1.44),
        ("1 cm2/s", "m2/day", 8.64),
        ("6 months", "day", 182.5),
        ("1 month", "day", 365 / 12),
        ("1 year", "day", 365),
        ("2 Weeks", "day", 14),
        ("36 h", "day", 1.5),
        ("18 KN/m³", "kN/m3", 18),
        ("50 kN/m2", "kPa", 50),
        ("5 Mpa", "kPa", 5000),
        ("1 bar", "kPa", 100),
        ("30°", "degree", 30),
        ("0.5 rad", "degree", math.degrees(0.5)),
        ("90 %", "", 0.9),
    ],
)
def test_conversion(text, unit, expected):
    assert convert(text, unit) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        *("", "m", "nan m", "3 kPa", "3 m2", "3 metrs", "1,5 m", "1 000 m", "10² m", "1½ m"),
        *("10^2 m", "2 m 3", "1/2 m", "3 m/", "3 degC", "3 dB", "3 nan", "3 _", "3 %"),
        *("9**9**9 m", "1 m**9**9**9", "1 m^99999999", "1 " + "Ym9 " * 19, "1 " + "m/m " * 999),
    ],
)
def test_what_is_not_a_length_is_refused(text):
    with pytest.raises(UnitError):
        convert(text, "m")


@pytest.mark.parametrize(("text", "unit"), [("30 %", "degree"), ("30 deg", "")])
def test_angles_and_ratios_are_kept_apart(text, unit):
    with pytest.raises(UnitError):
        convert(text, unit)


def test_shortcuts_agree_with_pint():
    for (given, unit), size in COMMON_FACTORS.items():
        assert size == pytest.approx(factor(given, unit), rel=1e-14)


def test_usual_units_do_not_start_pint(models):
    script = "import sys, fem.model as m; m.load(sys.argv[1]); sys.exit('pint' in sys.modules)"
    subprocess.run([sys.executable, "-c", script, models / "sbia-ts3.toml"], check=True)
