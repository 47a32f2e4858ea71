import datetime
import pickle
import re
import tomllib
from pathlib import Path

import pytest

from fem.errors import InputError
from fem.model import (
    Analysis,
    CamClaySpec,
    Drains,
    Ground,
    Layer,
    LinearElasticSpec,
    Model,
    Monitor,
    Output,
    Stage,
    load,
    model_warnings,
    parse_override,
    to_toml,
)
from fem.model.reference import generated_files

DOCS = Path(__file__).parents[2] / "docs"
NAMES = ["sbia-ts3", "strip-cam-clay", "strip-elastic", "strip-mohr-coulomb", "unit-cell"]


def reloaded(model, folder):
    (folder / "model.toml").write_text(to_toml(model), encoding="utf-8")
    return load(folder / "model.toml")


@pytest.mark.parametrize("name", NAMES)
def test_models_load_without_warnings_and_round_trip(models, tmp_path, name):
    model = load(models / f"{name}.toml")
    assert model_warnings(model) == []
    assert model_warnings(model.with_values({"analysis.geometry": "unit-cell"})) == []
    assert reloaded(model, tmp_path) == model
    copy = pickle.loads(pickle.dumps(model))
    assert (copy, copy.source) == (model, model.source)


def test_a_model_built_in_code_equals_its_file(cell):
    clay = LinearElasticSpec(
        unit_weight=14.5, young="10 MPa", poisson=0.3, k0=0.7, kh=8.64e-4, kv=8.64e-10
    )
    drains = Drains(
        influence_diameter=1.5,
        diameter=0.05,
        depth=20,
        smear_diameter=0.12,
        smear_ratio=4,
        discharge_capacity="100 m3/year",
    )
    built = Model(
        title=cell.title,
        analysis=Analysis(mode="Axisymmetric", geometry="Unit Cell"),
        ground=Ground(layers=[Layer(material="clay", thickness=20)]),
        materials={"clay": clay},
        drains=[drains],
        stages=[
            Stage(name="load", duration=0, surcharge=40),
            Stage(name="consolidate", duration=30),
        ],
        monitors=[Monitor(name="settlement", quantity="mean_settlement")],
        output=Output(times=[0.03, 0.1, 0.3, 1, 3, 10, 30]),
    )
    assert built == cell
    assert built != cell.with_values({"drains.0.depth": 19})


def test_tables_built_in_code_are_validated():
    with pytest.raises(InputError, match="is not below lambda"):
        CamClaySpec(unit_weight=16, lambda_=0.2, kappa=0.3, m=1, poisson=0.3, e0=1)


def test_written_model_has_defaults_and_keeps_derived_values_derived(ts3, tmp_path):
    text = to_toml(ts3)
    data = tomllib.loads(text)
    assert data["analysis"]["water_unit_weight"] == 9.81
    assert data["materials"]["soft"]["poisson"] == 0.15
    assert data["drains"][0]["method"] == "interface"
    assert "# smear_diameter = 0.192" in text
    edited = reloaded(ts3, tmp_path).with_values({"materials.soft.friction_angle": 30})
    assert edited.materials["soft"].resolved_k0_nc == pytest.approx(0.5)


def test_users_text_survives_writing(imported, tmp_path):
    name = 'ดิน "a.b" \\ # ]'
    model = imported.with_values(
        {
            "title": 'two\nlines """ <b>',
            "start_date": "2024-03-31",
            "materials": {name: imported.materials["clay"]},
            "mesh.materials": {name: name},
            "stages.0.name": name,
            "stages.1.until.degree_of_consolidation": "90 %",
            "monitors.0.readings": "plate 1.csv",
            "monitors.0.readings.unit": "mm",
            "fit.parameters": [f"materials.{name}.kh", {"keys": [f"materials.{name}.kv"]}],
        }
    )
    assert model.start_date == datetime.date(2024, 3, 31)
    assert reloaded(model, tmp_path) == model


def test_files_are_found_from_the_model_and_from_a_copy(imported, models, tmp_path):
    model = imported.with_values({"monitors.0.readings": "site data\\p1.csv"})
    assert model.path(model.monitors[0].readings.file) == models / "site data" / "p1.csv"
    (tmp_path / "copy.toml").write_text(to_toml(model, tmp_path), encoding="utf-8")
    copy = load(tmp_path / "copy.toml")
    assert copy.path(copy.mesh.file).resolve() == (models / "meshes" / "site.msh").resolve()
    assert copy.path(copy.monitors[0].readings.file).resolve().parent.parent == models.resolve()


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a.b=1.2", 1.2),
        ("a.b = 100 mm", "100 mm"),
        ('a.b="x=y"', "x=y"),
        ("a.b=[0, 5]", [0, 5]),
        ("a.b=True", True),
        ("a.b={c = 1}", {"c": 1}),
        ("a.b=", None),
        ("a.b=1\nc=2", "1\nc=2"),
    ],
)
def test_parse_override(text, value):
    assert parse_override(text) == ("a.b", value)


def test_an_override_needs_a_key_and_a_value():
    with pytest.raises(InputError, match="key=value"):
        parse_override("drains.0.spacing")


def test_overrides_by_name_and_index(ts3):
    values = {"stages.lift 2.duration": "3 weeks", "materials.soft.ocr": None}
    model = ts3.with_values(values | {"materials.soft.pop": 20, "stages.7": None})
    assert model.value("stages.2.duration") == 21
    assert (model.value("materials.soft.ocr"), model.value("materials.soft.pop")) == (None, 20)
    assert len(model.stages) == 7
    assert (ts3.value("stages.lift 2.duration"), ts3.value("ground.extent.1")) == (15, 60)


def test_a_number_may_be_given_as_a_name_or_title(ts3):
    model = ts3.with_values(dict([parse_override("title=2024")]) | {"monitors.0.name": 12})
    assert (model.title, model.monitors[0].name) == ("2024", "12")


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ("drains.0.spacin", '"spacing"'),
        ("drain.0.spacing", '"drains"'),
        ("drains.1.spacing", "Count from 0 to 0"),
        ("stages.lift2.duration", '"lift 2"'),
        ("materials.sofft.kh", '"soft"'),
        ("title.x", "single value"),
        ("drains..spacing", "is not a key"),
        ("loads.0.extent", "has no entry"),
    ],
)
def test_wrong_keys(ts3, key, message):
    for use in (ts3.value, lambda k: ts3.with_values({k: 1}), lambda k: ts3.with_values({k: None})):
        with pytest.raises(InputError, match=message):
            use(key)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("format = 2\nfuture = 1", r"^[^\n]*newer[^\n]*Upgrade wickfem\.$"),
        ("format = 1\nx = 100 mm", "line 2: .*unit in quotes"),
        ("x = 1,5", "decimal point"),
        ("x = .5", "both sides"),
        ("x = True", "small letters"),
        ("x = clay", "double quotes"),
        ("x = \u201cclay\u201d", "straight quotes"),
        ('x = "C:\\Users"', "in place of"),
        ("x = 1\nx = 2", "once"),
        ("[materials.soft clay]", "Quote a name"),
        ("x = " + "[" * 5000, "nested too deeply"),
        ("x = " + "9" * 5000, "not valid TOML"),
        ("#" * 2_000_001, "larger than the limit"),
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_files_that_cannot_be_read(tmp_path, text, message):
    (tmp_path / "bad.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message) as caught:
        load(tmp_path / "bad.toml")
    assert "bad.toml" in str(caught.value)


def test_a_guessed_code_page_is_reported_if_it_shows(models, tmp_path):
    text = (models / "unit-cell.toml").read_text(encoding="utf-8").replace("m3/year", "m³/yr")
    (tmp_path / "a.toml").write_bytes(text.encode("cp1252"))
    (tmp_path / "b.toml").write_bytes(text.replace("Unit cell", "Cellule d'été").encode("cp1252"))
    assert model_warnings(load(tmp_path / "a.toml")) == []
    assert "cp1252" in model_warnings(load(tmp_path / "b.toml"))[0]


def test_reference_and_schema_are_current():
    for path, text in generated_files(DOCS).items():
        assert path.read_text(encoding="utf-8") == text, "run: python -m fem.model.reference docs"


def test_documented_model_and_overrides(tmp_path):
    page = (DOCS / "model-file.md").read_text(encoding="utf-8")
    (tmp_path / "site.toml").write_text(re.search("```toml\n(.*?)```", page, re.S)[1])
    assert model_warnings(load(tmp_path / "site.toml")) == []
    overrides = [a or b for a, b in re.findall(r'--set (?:"(.*?)"|([^ `]+=[^ `]*))', page)]
    model = load(tmp_path / "site.toml", dict(map(parse_override, overrides)))
    assert (model.stages[1].duration, model.materials["clay"].ocr) == (365, 1.5)
    with pytest.raises(InputError) as caught:
        load(tmp_path / "site.toml", {"materials.clay.cr": 0.9, "drains.0.spacng": 1})
    assert all(f"site.toml: {fault}" in page for fault in caught.value.faults)
