"""Laboratory tests on one material, as its soil model predicts them."""

import numpy as np

from fem.analysis.derived.table import Cell, Table
from fem.errors import Fault, InputError
from fem.materials import Material, build_material
from fem.materials.soiltest import Curve, oedometer, triaxial, undrained_strength
from fem.model import Model
from fem.model.faults import suggestion
from fem.output.report import figures
from fem.output.report.figures import drawing, panels, picture, plot, series_key, value_axis
from fem.output.report.page import Block, Picture, Section, render_page

_AXIAL_STRAIN = 0.2
_ELASTIC_STRAIN = 0.01  # a soil without strength has nothing more to show
_CREEP_DAYS = 1e4
_LOAD_STEPS = (2, 4, 8, 4, 2, 4, 8, 16)  # times the first stress


def soiltest_page(
    model: Model, material_name: str, stress: float = 100.0
) -> tuple[str, dict[str, Curve]]:
    """An HTML page and its curves, for samples at rest under an effective vertical stress in kPa.

    The curves are "oedometer", "triaxial-drained", "triaxial-undrained" and, with creep, "creep".
    """
    if material_name not in model.materials:
        remedy = suggestion(material_name, model.materials)
        fault = Fault(f"materials.{material_name}", "is not in the model", remedy)
        raise InputError(fault, file=model.source)
    if not 1e-3 <= stress <= 1e6:
        cause = f"{stress:g} kPa is out of range"
        raise InputError(Fault("stress", cause, "Give a vertical stress from 0.001 to 1e6 kPa"))
    spec = model.materials[material_name]
    material = build_material(spec, model.analysis.large_strain)
    curves = _run_tests(material, stress)
    with drawing():
        sections = [
            Section("Results", 10, _results(material, stress, curves)),
            Section("Oedometer", 20, [_oedometer(curves)]),
            Section("Triaxial compression", 30, [_triaxial(curves)]),
        ]
    subtitle = (
        f"Computed by the {spec.model} model, not measured. Each sample starts at rest under an "
        f"effective vertical stress of {stress:g} kPa, with the material's K0 and stress history."
    )
    return render_page(f"Soil tests: {material_name}", subtitle, sections), curves


def _run_tests(material: Material, stress: float) -> dict[str, Curve]:
    past = material.preconsolidation_stress(material.initial_state(np.array([stress])))[0]
    base = float(np.fmax(stress, past / 2))  # so that the loads pass the preconsolidation stress
    strain = _ELASTIC_STRAIN if material.linear else _AXIAL_STRAIN
    curves = {
        "oedometer": oedometer(material, stress, base * np.array(_LOAD_STEPS, float)),
        "triaxial-drained": triaxial(material, stress, strain, drained=True),
        "triaxial-undrained": triaxial(material, stress, strain, drained=False),
    }
    if getattr(material, "mu_star", 0.0):
        curves["creep"] = oedometer(material, stress, [4 * base], _CREEP_DAYS, steps=25)
    return curves


def _results(material: Material, stress: float, curves: dict[str, Curve]) -> list[Block]:
    state, loaded = material.initial_state(np.array([stress])), curves["oedometer"]
    values: dict[str, Cell] = {
        "K0 at the start": state.stress[0, 0] / stress,
        "Preconsolidation stress (kPa)": material.preconsolidation_stress(state)[0],
        "Oedometer modulus in first loading (kPa)": material.virgin_modulus(state)[0],
        "Oedometer modulus in unloading (kPa)": material.elastic_tangent(state)[0, 1, 1],
        "K0 at the oedometer's last load": loaded.radial_stress[-1] / loaded.axial_stress[-1],
        "Undrained strength in plane strain (kPa)": undrained_strength(material, state)[0],
    }
    for kind in () if material.linear else ("drained", "undrained"):
        label = f"Largest q/2 up to {_AXIAL_STRAIN:.0%} strain, {kind} triaxial (kPa)"
        values[label] = curves[f"triaxial-{kind}"].q.max() / 2
    rows = [{"Quantity": name, "Value": value} for name, value in values.items()]
    return [*material.initial_notes(np.array([stress])), Table.of("Key values", rows)]


def _oedometer(curves: dict[str, Curve]) -> Picture:
    curve, creep = curves["oedometer"], curves.get("creep")
    figure, (strain, path, *rest) = panels([2.7], 3 if creep else 2)
    line, vertical = series_key("", 0), "Vertical stress (kPa)"
    plot(strain, curve.axial_stress, 100 * curve.axial_strain, line)
    figures.log_x(strain)
    strain.set_xlabel(vertical)
    value_axis(strain, "Vertical strain (%)", downward=True)
    plot(path, curve.axial_stress, curve.radial_stress, line)
    value_axis(path, vertical, along="x")
    value_axis(path, "Horizontal stress (kPa)")
    caption = "Drained, with no time for creep; stresses are effective."
    if creep:
        held = creep.time > 0
        gained = creep.axial_strain[held] - creep.axial_strain[~held][-1]
        plot(rest[0], creep.time[held], 100 * gained, line)
        figures.log_x(rest[0])
        rest[0].set_xlabel("Time under load (days)")
        value_axis(rest[0], "Creep strain (%)", downward=True)
        caption += f" On the right, a second sample is held at {creep.axial_stress[-1]:.4g} kPa."
    return picture(figure, "Loading, unloading and reloading", caption)


def _triaxial(curves: dict[str, Curve]) -> Picture:
    figure, (shear, path, volume, pressure) = panels([2.5, 2.0], 2, gaps=(0.85, 0.6))
    drained, undrained = curves["triaxial-drained"], curves["triaxial-undrained"]
    keys = series_key("Drained", 0), series_key("Undrained", 1)
    for curve, key in zip((drained, undrained), keys, strict=True):
        plot(shear, 100 * curve.axial_strain, curve.q, key)
        plot(path, curve.p, curve.q, key)
    plot(volume, 100 * drained.axial_strain, 100 * drained.volume_strain, keys[0])
    plot(pressure, 100 * undrained.axial_strain, undrained.excess_pressure, keys[1])
    for axes in shear, volume, pressure:
        value_axis(axes, "Axial strain (%)", along="x")
    value_axis(path, "Mean effective stress p' (kPa)", along="x")
    for axes in shear, path:
        value_axis(axes, "Deviator stress q (kPa)")
    value_axis(volume, "Volume strain, compression (%)", downward=True)
    value_axis(pressure, "Excess pore pressure (kPa)")
    return picture(figure, "Shear at constant cell pressure", "With no time for creep.", keys)
