"""The reader, on made-up files. Nearly all spell the same five readings."""

import random
from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pytest

from fem.errors import InputError
from fem.field import sheets
from fem.field.readings import Context, read_readings
from fem.model.readings import Readings

DAYS = [0, 7, 14, 28, 56]
METRES = [0.0, 0.125, 0.48, 0.9, 1.25]
START = date(2024, 1, 3)


def rows(form, newline="\n"):
    """One line for each reading, from a format over day, date, serial, m, cm, mm, up and level."""
    lines = []
    for day, m in zip(DAYS, METRES, strict=True):
        when = START + timedelta(day)
        serial = (when - date(1899, 12, 30)).days
        fields = {"m": m, "cm": round(m * 100, 1), "mm": round(m * 1000), "up": -m}
        lines.append(form.format(day=day, date=when, serial=serial, level=12.5 - m, **fields))
    return newline.join(lines) + newline


@pytest.fixture
def read(tmp_path):
    def read(content, context=None, **options):
        path = tmp_path / "synthetic.csv"
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_readings(Readings(file=path, **options), context)

    return read


def assert_standard(record):
    np.testing.assert_allclose(record.days, DAYS, atol=1e-9)
    np.testing.assert_allclose(record.values, METRES, atol=1e-9)


def workbook(**tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in tables.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    return book


PLAIN = "Day,Settlement (m)\n" + rows("{day},{m}")
SPELLINGS = {
    "plain": PLAIN,
    "no header": rows("{day}\t{m}"),
    "no unit": "time,settlement\n" + rows("{day},{m}"),
    "old Mac line ends": PLAIN.replace("\n", "\r"),
    "decimal commas": "Dag;Zetting [m]\n" + rows("{day};{m}").replace(".", ","),
    "quoted decimal commas": "Day,s (m)\n"
    + rows('{day}|"{m}"').replace(".", ",").replace("|", ","),
    "spaces and decimal commas": rows("{day} {m}").replace(".", ","),
    "spaces": "Time (days) Settlement (mm)\n" + rows("{day} {mm}"),
    "aligned": "Elapsed days   Total settlement mm\n" + rows("{day:12}   {mm:8}"),
    "commented header": "# plate 4, 2024\n# day settlement_mm\n" + rows("{day} {mm}"),
    "separator hint": "sep=;\nday;settlement_cm\n" + rows("{day};{cm}"),
    "titles": "Site A, north\nJob,1234\nx,50,y,20\n\nDay,Settlement (mm)\n" + rows("{day},{mm}"),
    "unit in title": "All readings in cm\nDay,Settlement\n" + rows("{day},{cm}"),
    "unit row": "Time,Fill,Settlement\ndays,m,mm\n" + rows("{day},2.5,{mm}"),
    "unit in cells": "Day,Settlement\n" + rows("{day},{mm} mm"),
    "unit column": "Day,Value,Unit\n" + rows("{day},{mm},mm"),
    "depth in header": "Day,Settlement at 5 m (cm)\n" + rows("{day},{cm}"),
    "extra columns": "No,Note,Rate (mm/day),Settlement (mm),Fill level,Increment (mm),Day\n"
    + rows("1,ok,3,{mm},4.5,2,{day}"),
    "level beside settlement": "Day,Level (m),Settlement (m)\n" + rows("{day},{level},{m}"),
    "negative": "Day,Settlement (m)\n" + rows("{day},{up}").replace("-", "\u2212"),
    "levels": "Day,Plate level (m AOD)\n" + rows("{day},{level:.3f}"),
    "levels with commas": "Day;RL\n" + rows("{day};{level:.3f}").replace(".", ","),
    "newest first": "Day,Settlement\n" + "\n".join(rows("{day},{m}").split()[::-1]),
    "weeks": "Week,Settlement\n0,0\n1,0.125\n2,0.48\n4,0.9\n8,1.25",
    "thousands": "Day;Settlement (mm)\n0;0\n7;125,0\n14;480\n28;900\n56;1.250",
    "spaced thousands": "Day;Settlement (mm)\n0;0\n7;125\n14;480\n28;900\n56;1\u00a0250",
    "repeated header": PLAIN.replace("14,", "Day,Settlement (m)\n14,"),
    "total row": "Plate,Day,Settlement,Fill\n" + rows("SP1,{day},{m},2") + "Total,105,2.755,10",
    "remark about a day": PLAIN.replace("14,", "Holiday,no reading this week\n14,"),
    "remarks first": "Remarks,Day,Settlement\n" + rows("lift day,{day},{m}"),
    "unit row between spaces": "Time Settlement\n(d) (cm)\n" + rows("{day} {cm}"),
    "temperature and interval": "Date,Days,Settlement,T\n" + rows("{date},7,{m},{cm}"),
    "ISO dates": "Date,Settlement\n" + rows("{date},{m}"),
    "day first": "Date,Settlement\n" + rows("{date:%d/%m/%Y},{m}"),
    "month first": rows("{date:%m/%d/%Y},{m}"),
    "short years": "Datum;Setzung (mm)\n" + rows("{date:%d.%m.%y};{mm}"),
    "month names": "Date Settlement\n" + rows("{date:%d %b %Y} {m}"),
    "long dates": "Date,Settlement\n" + rows('"{date:%A, %B %d, %Y}",{m}'),
    "spreadsheet dates": "Date,Settlement\n" + rows("{date:%d-%b-%y},{m}"),
    "time stamps": "Date,Settlement\n" + rows("{date}T00:00:00Z,{m}"),
    "serial dates": "Date,Settlement\n" + rows("{serial},{m}"),
    "compact dates": "Date,Settlement\n" + rows("{date:%Y%m%d},{m}"),
    "Korean": "측정일,성토고(m),침하량(cm)\n" + rows("{date:%Y. %m. %d.},3,{cm}"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings(read, name):
    assert_standard(read(SPELLINGS[name]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(read, encoding):
    text = "Remblai d'été\r\nJours\tTassement (mm)\r\n" + rows("{day}\t{mm}", "\r\n")
    assert_standard(read(text.encode(encoding)))


AMBIGUOUS = {
    "day and month": (
        "Date,Settlement\n01/02/2024,0\n01/03/2024,0.1\n01/04/2024,0.2",
        {"date_order": "mdy"},
        [0, 1, 2],
        [0, 0.1, 0.2],
    ),
    "year first": (
        "24-01-05,0\n24-01-15,0.1\n24-01-25,0.2",
        {"date_order": "ymd"},
        [0, 10, 20],
        [0, 0.1, 0.2],
    ),
    "hundreds of metres": (rows("{day} {mm}"), {"unit": "mm"}, DAYS, METRES),
    "scaled unit": ("Day,Settlement (10 mm)\n" + rows("{day},{cm}"), {"unit": "cm"}, DAYS, METRES),
    "unit of time": ("Time (wo),s\n0,0\n1,0.1", {"time_unit": "weeks"}, [0, 7], [0, 0.1]),
    "value": (rows("{day},{level},{m}"), {"value_column": 3, "time_column": 1}, DAYS, METRES),
    "time": (
        "Day,Days since drains,Settlement\n" + rows("{day},{cm},{m}"),
        {"time_column": "day"},
        DAYS,
        METRES,
    ),
    "mark": ("Day;Settlement (mm)\n1;900\n2;1,250", {"decimal": "."}, [1, 2], [0.9, 1.25]),
    "sign": ("1,0\n2,0.05\n3,-0.1", {"downward": "negative"}, [1, 2, 3], [0, -0.05, 0.1]),
    "levels": (rows("{day},{level}"), {"levels": True}, DAYS, METRES),
    "levels below datum": ("0,-2.2\n9,-2.7\n20,-3", {"levels": True}, [0, 9, 20], [0, 0.5, 0.8]),
    "plates in rows": (
        "Plate,Day,Settlement\n" + rows("SP1,{day},0.01\nSP10,{day},{m}"),
        {"plate": "sp10"},
        DAYS,
        METRES,
    ),
    "unheaded plates": (rows("P-1,{day},{m}\nP-2,{day},0"), {"plate": "P-1"}, DAYS, METRES),
    "numbered plates": (
        "Plate no,Day,Settlement\n" + rows("101,{day},0.01\n102,{day},{m}"),
        {"plate": "102"},
        DAYS,
        METRES,
    ),
    "stacked plates": (
        f"Plate A\n{PLAIN.replace('.', '.0')}\nPlate B\nDay,Settlement (mm)\n{rows('{day},{mm}')}",
        {"plate": "B"},
        DAYS,
        METRES,
    ),
}


@pytest.mark.parametrize("name", AMBIGUOUS)
def test_ambiguity_names_the_key_and_flag_that_settle_it(read, name):
    text, options, days, values = AMBIGUOUS[name]
    key = next(iter(options))
    with pytest.raises(InputError, match=rf"synthetic.csv.*{key} = .*--{key.replace('_', '-')}"):
        read(text)
    record = read(text, **options)
    np.testing.assert_allclose(record.days, days)
    np.testing.assert_allclose(record.values, values, atol=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "Day,SP1 (mm),SP10 (mm)\n" + rows("{day},{mm},5"),
        ",Settlement (mm),\nDay,SP2,SP-1\n" + rows("{day},5,{mm}"),
        "SP2,,SP1,\nDay,Settlement,Day,Settlement\n" + rows("{cm},0.1,{day},{m}"),
    ],
)
def test_plates_side_by_side(read, text):
    with pytest.raises(InputError, match="--value-column"):
        read(text)
    assert_standard(read(text, plate="SP1"))
    assert_standard(read(text, Context(name="sp1")))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "No row has both"),
        ("Day,Settlement\n", {}, "No row has both"),
        (PLAIN, {"plate": "SP9"}, 'named "SP9"'),
        (PLAIN, {"value_column": 7}, "no column"),
        (PLAIN, {"time_column": 2, "value_column": 2}, "cannot both"),
        (PLAIN, {"sheet": "Plates"}, "no sheet"),
        (PLAIN, {"zero_day": 99}, "outside the readings"),
        (PLAIN + "60,-9999", {"downward": "positive"}, "Row 7 comes to 9999 m"),
        (PLAIN + "60,-9999", {}, "Row 7 comes to 9999 m"),
        (PLAIN.replace(".", ","), {}, "commas may stand"),
        (PLAIN.replace("7,", '7,"'), {}, "Row 3 .* quotation mark"),
        (PLAIN, {"decimal": ","}, "does not have the decimal mark"),
        (rows("{day},{m}") + rows("{day},0.01"), {}, "several instruments"),
        ("13/01/2024,0\n14/01/2024,0.1\n01/15/2024,0.2", {}, "same order"),
        ("Day,Pore pressure (kPa)\n" + rows("{day},{cm}"), {}, "--value-column"),
        ("Day,Settlement rate (mm/day)\n" + rows("{day},{cm}"), {}, "--value-column"),
        ("Day,Settlement (m),Fill (m)\n" + rows("{day},n/a,{m}"), {}, "no number in column 2"),
        ("Day,Settlement (m)\n" + rows("{day},{mm} mm"), {}, "says m, mm"),
        (b"\xd0\xcf\x11\xe0 old workbook", {}, "XLS"),
        ("Day,Level\n0,1\n9,0.9\n20,2.85", {}, "rises by 1.95 m in row 4"),
        ("Day,Heave (mm)\n" + rows("{day},{cm}"), {}, "--downward"),
        (b"PK\x03\x04 damaged", {}, "not a readable XLSX"),
    ],
)
def test_refusals(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_every_skipped_row_is_reported(read):
    record = read(PLAIN.replace("14,", "8,\n9,n/a\n10,#REF!\nplate hit\n11,ca. 0.3\n14,") + "Sum,2")
    assert_standard(record)
    assert list(record.skipped) == [4, 5, 6, 7, 8, 12]
    assert 'Skipped row 6: "#REF!" is not a value' in record.account


def test_a_table_passed_over_is_reported(read):
    record = read(PLAIN + "\nDay,Fill (m)\n0,0\n10,2")
    assert_standard(record)
    assert "Other tables, not read: from row 9" in record.account


def test_a_blank_between_spaces_does_not_shift_the_columns(read):
    record = read("Day Settlement Fill\n" + rows("{day} {m} 3.0") + "60 3.0")
    assert_standard(record)
    assert list(record.skipped) == [7]


def test_bare_numbers_are_days_and_metres_and_it_says_so(read):
    account = " ".join(read("20\t0.512\n90\t1.104\n200\t2.25\n").account)
    assert "bare times are days" in account
    assert "bare numbers are m" in account


def test_rod_export_without_header(read):
    text = rows("R12A,{date:%m/%d/%Y},0,{level:.3f},{m:.3f},{cm},100200.300")
    assert_standard(read(text, value_column=5))
    assert_standard(read(text, value_column=4, levels=True))


def test_start_date_places_dates_and_beats_a_day_column(read):
    text = "Date,Day,Settlement\n" + rows("{date},{day},{m}")
    assert_standard(read(text, Context(needs_start_date=True)))
    record = read(text, Context(start_date=date(2023, 12, 24)))
    np.testing.assert_allclose(record.days, np.add(DAYS, 10))
    assert record.zero_day == 10
    with pytest.raises(InputError, match=r"start_date .* --start-date"):
        read(SPELLINGS["ISO dates"], Context(needs_start_date=True))


def test_time_of_day_in_its_own_column(read):
    record = read("Date,Time,Settlement\n2024-01-03,06:00,0\n2024-01-03,6:00 PM,0.1")
    np.testing.assert_allclose(record.days, [0.25, 0.75])


def test_zero_day(read):
    assert read("20,0.5\n30,0.9").zero_day is None
    assert read("20,0.5\n30,0.9", zero_day=10).values.tolist() == [0.5, 0.9]
    np.testing.assert_allclose(read(PLAIN, zero_day=14).values, np.subtract(METRES, 0.48))


@pytest.mark.parametrize(
    ("header", "quantity", "expected"),
    [
        ("Excess pore pressure (kPa)", "excess_pressure", [2, 5]),
        ("u", "pore_pressure", [2, 5]),
        ("Pressure [bar]", "pore_pressure", [200, 500]),
        ("Head (m)", "pore_pressure", [20, 50]),
        ("Piezometric level (m)", "excess_pressure", [0, 30]),
        ("Suction (kPa)", "drain_pressure", [-2, -5]),
        ("Lateral movement (mm)", "horizontal_displacement", [0.002, 0.005]),
    ],
)
def test_other_quantities(read, header, quantity, expected):
    text = f"Day,Settlement (m),{header}\n1,0.1,2\n2,0.2,5"
    record = read(text, Context(quantity, water_unit_weight=10))
    np.testing.assert_allclose(record.values, expected)


@pytest.mark.parametrize(
    ("header", "quantity"),
    [("Excess (kPa)", "pore_pressure"), ("Total pore pressure (kPa)", "excess_pressure")],
)
def test_total_and_excess_pressure_are_not_confused(read, header, quantity):
    with pytest.raises(InputError, match="The monitor is"):
        read(f"Day,{header}\n1,2\n2,5", Context(quantity))


def dated(*columns):
    first = datetime(2024, 1, 3)
    return [[first + timedelta(day), *row] for day, *row in zip(DAYS, *columns, strict=True)]


def test_workbook_with_notes_and_merged_header(read):
    heading = [["Test fill"], ["Date", "Settlement (mm)"], [None, "SP1", "SP2"]]
    body = dated(DAYS, np.multiply(METRES, -1000))
    book = workbook(
        Notes=[["Job", 12]], Plates=[*heading, *body, [datetime(2024, 5, 1), 1, "#REF!"]]
    )
    for cells in ("A1:C1", "A2:A3", "B2:C2"):
        book["Plates"].merge_cells(cells)
    record = read(book, plate="SP2")
    assert_standard(record)
    assert list(record.skipped) == [9]


def test_workbook_with_a_sheet_for_each_instrument(read):
    header = ["Date", "Settlement (m)"]
    book = workbook(
        SP1=[header, *dated(np.divide(METRES, 2))],
        SP2=[header, *dated(METRES)],
        P1=[["Date", "Pore pressure (kPa)"], *dated(DAYS)],
    )
    with pytest.raises(InputError, match=r"readings: SP1, SP2\. .*--sheet"):
        read(book)
    for options in ({"sheet": "sp2"}, {"sheet": 2}, {"plate": "SP2"}):
        assert_standard(read(book, **options))
    assert read(book, Context("pore_pressure")).values.tolist() == DAYS


def test_dates_half_converted_by_a_spreadsheet_are_refused(read):
    cells = [datetime(2024, 3, 1), datetime(2024, 10, 1), "17/01/2024", datetime(2024, 7, 2)]
    with pytest.raises(InputError, match="swapped day and month"):
        read(workbook(Plates=[[cell, n / 10] for n, cell in enumerate(cells)]))


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_UNPACKED_BYTES", "MAX_CELLS"])
def test_size_limits(read, monkeypatch, limit):
    monkeypatch.setattr(sheets, limit, 5)
    with pytest.raises(InputError, match="Keep only the readings"):
        read(workbook(Plates=dated(METRES)))


def test_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: cannot be opened"):
        read_readings(Readings(file=tmp_path / "absent.csv"))


@pytest.mark.filterwarnings("error")
def test_mutated_files_are_read_or_refused(read, tmp_path):
    workbook(Plates=[["Date", "Settlement"], *dated(METRES)]).save(tmp_path / "book.xlsx")
    samples = [text.encode() for text in [*SPELLINGS.values(), *(a[0] for a in AMBIGUOUS.values())]]
    samples.append((tmp_path / "book.xlsx").read_bytes())
    pieces = [b"", *(bytes([b]) for b in b',;\t \n"-./:#(09\0\xff'), b"1e999", b"Day", b"nan"]
    rng = random.Random(5)
    accepted = 0
    for _ in range(500):
        data = bytearray(rng.choice(samples))
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 1, 1, 3, 20])] = rng.choice(pieces)
        try:
            record = read(bytes(data))
        except InputError:
            continue
        accepted += 1
        assert np.isfinite(record.values).all()
        assert (np.diff(record.days) >= 0).all()
    assert 100 < accepted < 450
