"""The [materials.NAME] tables. A new soil model adds its class here and joins `MaterialSpec`."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field

from fem.errors import Fault, InputError
from fem.model.faults import shown
from fem.model.table import Check, Faults, Table
from fem.model.values import (
    CHOICE,
    Flag,
    Number,
    Permeability,
    Positive,
    PositiveStress,
    Ratio,
    Stress,
    UnitWeight,
    choose,
)

LN10 = math.log(10)
HISTORY_KEYS = ("ocr", "pop", "preconsolidation", "yield_mean_stress")

Poisson = Annotated[float, Number(least=0, below=0.5)]
Angle = Annotated[float, Number("degree", least=0, below=90)]
K0nc = Annotated[float, Number(above=0, most=1)]


class Soil(Table):
    """Keys of every soil model. Give at most one of the four keys of stress history."""

    model: str = Field(description="The soil model")
    unit_weight: UnitWeight = Field(description="Above the water table")
    saturated_unit_weight: UnitWeight | None = Field(
        None, description="Below the water table. Default: `unit_weight`"
    )
    kh: Permeability | None = Field(None, description="Horizontal permeability, unless drained")
    kv: Permeability | None = Field(None, description="Vertical permeability, unless drained")
    drained: Flag | None = Field(
        None, description="Carries no excess pressure. Default: false as ground; fill always is"
    )
    k0: Positive | None = Field(
        None, description="Initial horizontal over vertical effective stress. Default: derived"
    )
    e0: Positive | None = Field(None, description="Initial void ratio")
    ck: Positive | None = Field(
        None, description="Fall in void ratio that lowers permeability tenfold; needs `e0`"
    )
    k_exponent: Annotated[float, Number(above=0, most=100)] | None = Field(
        None, description="In place of `ck`: n in k = k0 ((1 + e)/(1 + e0))^n"
    )
    smear_ratio: Ratio | None = Field(None, description="kh/ks, in place of the drains' value")
    ocr: Ratio | None = Field(
        None, description="Stress history: past over present vertical stress. Default: 1"
    )
    pop: Stress | None = Field(
        None, description="Stress history: past less present vertical stress"
    )
    preconsolidation: PositiveStress | None = Field(
        None, description="Stress history: the largest past vertical effective stress"
    )
    yield_mean_stress: PositiveStress | None = Field(
        None, description="Stress history: the mean stress at the tip of the cap"
    )

    @property
    def resolved_saturated_unit_weight(self) -> float:
        """kN/m3 below the water table."""
        given = self.saturated_unit_weight
        return self.unit_weight if given is None else given

    @property
    def resolved_ocr(self) -> float | None:
        """The OCR, or None where another key gives the stress history."""
        return self.ocr if any(getattr(self, key) is not None for key in HISTORY_KEYS) else 1.0

    @property
    def resolved_mu_star(self) -> float:
        """The slope of volume strain against ln time; 0 without creep."""
        return 0.0

    @property
    def drained_as_ground(self) -> bool:
        """Whether a layer of it carries no excess pressure. As fill it never does."""
        return self.drained is True

    def derived(self) -> dict[str, float]:
        """The values that follow from the given ones, by the key that would set each."""
        return {"saturated_unit_weight": self.resolved_saturated_unit_weight}

    def faults_as_ground(self, name: str) -> Faults:
        """What keeps the material of this name from being ground."""
        for key in ("kh", "kv"):
            if getattr(self, key) is None and not self.drained_as_ground:
                remedy = "Give both kh and kv, or set drained = true for sand"
                yield Fault(f"materials.{name}.{key}", "is needed for ground", remedy)

    def faults_as_fill(self, name: str) -> Faults:
        """What keeps the material of this name from being fill."""
        if self.drained is False:
            remedy = "Remove it; a layer of the same material is then still coupled"
            yield Fault(f"materials.{name}.drained", "is false, but fill is always drained", remedy)

    def _derived_history(self) -> dict[str, float]:
        return {"ocr": self.resolved_ocr} if self.resolved_ocr else {}

    @classmethod
    def unknown_key(cls, key: str) -> Fault:
        owners = [name for name, kind in SOIL_MODELS.items() if key in kind.attributes()]
        if not owners:
            return super().unknown_key(key)
        cause = f"is not used by the {cls.model_fields['model'].default} model"
        return Fault(key, cause, f"Remove it, or set model to {' or '.join(owners)}")

    def checks(self) -> Iterable[Check]:
        yield lambda: self.one_of(*HISTORY_KEYS, required=False)
        yield lambda: self.one_of("ck", "k_exponent", required=False)
        yield lambda: self._needs_e0("ck")
        yield self._check_weights

    def _needs_e0(self, *keys: str) -> Faults:
        users = [key for key in keys if getattr(self, key) is not None]
        if users and self.e0 is None:
            yield Fault("e0", f"is needed with {', '.join(users)}", "Give the initial void ratio")

    def _unused(self, *keys: str) -> Faults:
        for key in keys:
            if getattr(self, key) is not None:
                cause = f"is not used by the {self.model} model"
                yield Fault(key, cause, "Remove it; k0 sets the initial horizontal stress")

    def _check_weights(self) -> Faults:
        if self.resolved_saturated_unit_weight < self.unit_weight:
            cause = f"is below unit_weight, {self.unit_weight:g} kN/m3"
            yield Fault("saturated_unit_weight", cause, "Give the total, not the buoyant, weight")


class LinearElasticSpec(Soil):
    """Linear elasticity. It takes no stress history."""

    model: Annotated[Literal["linear-elastic"], CHOICE] = "linear-elastic"
    young: PositiveStress = Field(description="Drained Young's modulus")
    poisson: Poisson = Field(description="Drained Poisson's ratio")

    @property
    def resolved_k0_nc(self) -> float:
        """nu / (1 - nu), the ratio of one-dimensional loading."""
        return self.poisson / (1 - self.poisson)

    def checks(self) -> Iterable[Check]:
        yield lambda: self._unused(*HISTORY_KEYS)
        yield from super().checks()


class FrictionalSoil(Soil):
    """A soil that fails on the Mohr-Coulomb surface."""

    cohesion: Stress = Field(description="Effective cohesion")
    friction_angle: Angle = Field(description="Effective friction angle")
    dilation_angle: Angle = Field(0.0, description="At most the friction angle")
    tensile_strength: Stress = Field(0.0, description="Tension cut-off")

    @property
    def resolved_k0_nc(self) -> float:
        """1 - sin(phi), after Jaky."""
        return 1 - math.sin(math.radians(self.friction_angle))

    def checks(self) -> Iterable[Check]:
        yield from super().checks()
        yield self._check_dilation
        yield self._check_strength

    def _check_dilation(self) -> Faults:
        if self.dilation_angle > self.friction_angle:
            cause = f"is above the friction angle of {self.friction_angle:g} degrees"
            yield Fault("dilation_angle", cause, "Lower it; 0 suits clay and loose sand")

    def _check_strength(self) -> Faults:
        if self.friction_angle == 0 and self.cohesion == 0:
            cause = "is 0 and so is friction_angle, which leaves no strength"
            yield Fault("cohesion", cause, "Give either a value above 0")


class MohrCoulombSpec(FrictionalSoil):
    """Elastic and perfectly plastic. Its stress history only sets the default `k0`."""

    model: Annotated[Literal["mohr-coulomb"], CHOICE] = "mohr-coulomb"
    young: PositiveStress = Field(description="Drained Young's modulus")
    poisson: Poisson = Field(description="Drained Poisson's ratio")

    def checks(self) -> Iterable[Check]:
        yield lambda: self._unused("yield_mean_stress")
        yield from super().checks()


class CamClaySpec(Soil):
    """Modified Cam-clay. It needs `e0`, and cannot be fill."""

    model: Annotated[Literal["cam-clay"], CHOICE] = "cam-clay"
    e0: Positive = Field(description="Initial void ratio")
    lambda_: Positive | None = Field(
        None, alias="lambda", description="Slope of void ratio against ln p' in first loading"
    )
    kappa: Positive | None = Field(None, description="The same slope in unloading")
    cc: Positive | None = Field(None, description="In place of `lambda`, which is Cc / ln 10")
    cr: Positive | None = Field(None, description="In place of `kappa`, which is Cr / ln 10")
    m: Annotated[float, Number(above=0, below=3)] = Field(description="q/p' at critical state")
    poisson: Poisson = Field(description="Poisson's ratio in unloading")
    k0_nc: K0nc | None = Field(
        None, description="K0 in first loading. Default: 1 - sin phi, with sin phi = 3M/(6 + M)"
    )

    @property
    def resolved_lambda(self) -> float:
        """lambda, or Cc / ln 10."""
        return self.lambda_ or (self.cc or 0.0) / LN10

    @property
    def resolved_kappa(self) -> float:
        """kappa, or Cr / ln 10."""
        return self.kappa or (self.cr or 0.0) / LN10

    @property
    def resolved_k0_nc(self) -> float:
        """k0_nc, or 1 - sin(phi) with the friction angle of triaxial compression."""
        return self.k0_nc or 1 - 3 * self.m / (6 + self.m)

    def derived(self) -> dict[str, float]:
        slopes = {"lambda": self.resolved_lambda, "kappa": self.resolved_kappa}
        return super().derived() | self._derived_history() | slopes | {"k0_nc": self.resolved_k0_nc}

    def faults_as_fill(self, name: str) -> Faults:
        yield from super().faults_as_fill(name)
        cause = "Cam-clay has no stiffness without stress, so it cannot be placed as fill"
        yield Fault(f"materials.{name}.model", cause, 'Use "mohr-coulomb" for the fill')

    def checks(self) -> Iterable[Check]:
        yield from super().checks()
        yield lambda: self.one_of("lambda", "cc")
        yield lambda: self.one_of("kappa", "cr")
        yield self._check_slopes

    def _check_slopes(self) -> Faults:
        key = "kappa" if self.kappa else "cr"
        yield from _slope_faults(key, "", self.resolved_kappa, self.resolved_lambda)


class SoftSoilSpec(FrictionalSoil):
    """Soft Soil: a cap and a Mohr-Coulomb failure surface, with creep if asked."""

    model: Annotated[Literal["soft-soil"], CHOICE] = "soft-soil"
    lambda_star: Positive | None = Field(
        None, description="Slope of volume strain against ln p' in first loading"
    )
    kappa_star: Positive | None = Field(None, description="The same slope in unloading")
    mu_star: Annotated[float, Number(least=0)] | None = Field(
        None, description="Slope of volume strain against ln time; above 0 it turns creep on"
    )
    cc: Positive | None = Field(
        None, description="In place of `lambda_star`, which is Cc / (ln 10 (1 + e0))"
    )
    cr: Positive | None = Field(
        None, description="In place of `kappa_star`, which is 2 Cr / (ln 10 (1 + e0))"
    )
    c_alpha: Annotated[float, Number(least=0)] | None = Field(
        None, description="In place of `mu_star`, which is C_alpha / (ln 10 (1 + e0))"
    )
    poisson: Poisson = Field(0.15, description="Poisson's ratio in unloading")
    k0_nc: K0nc | None = Field(None, description="K0 in first loading. Default: 1 - sin phi")

    def _from_index(self, index: float | None) -> float:
        return index / (LN10 * (1 + (self.e0 or 0.0))) if index else 0.0

    @property
    def resolved_lambda_star(self) -> float:
        """lambda_star, or Cc / (ln 10 (1 + e0))."""
        return self.lambda_star or self._from_index(self.cc)

    @property
    def resolved_kappa_star(self) -> float:
        """kappa_star, or 2 Cr / (ln 10 (1 + e0))."""
        return self.kappa_star or 2 * self._from_index(self.cr)

    @property
    def resolved_mu_star(self) -> float:
        """mu_star, or C_alpha / (ln 10 (1 + e0)); 0 without creep."""
        return self.mu_star or self._from_index(self.c_alpha)

    @property
    def resolved_k0_nc(self) -> float:
        """k0_nc, or 1 - sin(phi)."""
        return self.k0_nc or super().resolved_k0_nc

    def derived(self) -> dict[str, float]:
        return super().derived() | {
            **self._derived_history(),
            "lambda_star": self.resolved_lambda_star,
            "kappa_star": self.resolved_kappa_star,
            "mu_star": self.resolved_mu_star,
            "k0_nc": self.resolved_k0_nc,
        }

    def checks(self) -> Iterable[Check]:
        yield self._check_friction
        yield from super().checks()
        yield lambda: self.one_of("lambda_star", "cc")
        yield lambda: self.one_of("kappa_star", "cr")
        yield lambda: self.one_of("mu_star", "c_alpha", required=False)
        yield lambda: self._needs_e0("cc", "cr", "c_alpha")
        yield self._check_slopes
        yield self._check_creep
        yield self._check_cap

    def _check_friction(self) -> Faults:
        if self.friction_angle == 0:
            remedy = "Give the effective angle; undrained strength follows from the analysis"
            yield Fault("friction_angle", "must be above 0 in Soft Soil", remedy)

    def _check_slopes(self) -> Faults:
        key = "kappa_star" if self.kappa_star else "cr"
        yield from _slope_faults(key, "*", self.resolved_kappa_star, self.resolved_lambda_star)

    def _check_creep(self) -> Faults:
        creep, plastic = self.resolved_mu_star, self.resolved_lambda_star - self.resolved_kappa_star
        if creep >= plastic:
            cause = f"mu* = {creep:.4g} is not below lambda* - kappa* = {plastic:.4g}"
            remedy = "Lower it; a few hundredths of lambda* is usual"
            yield Fault("mu_star" if self.mu_star else "c_alpha", cause, remedy)

    def _check_cap(self) -> Faults:
        """The cap's M needs (1 + 2K)(1 - 2 nu) lambda*/kappa* > (1 - K)(1 + nu), and K < 1."""
        k, nu = self.resolved_k0_nc, self.poisson
        ratio = self.resolved_lambda_star / self.resolved_kappa_star
        if k >= 1:
            yield Fault("k0_nc", "must be below 1 in Soft Soil", "Lower it, or leave it out")
        elif (1 + 2 * k) * (1 - 2 * nu) * ratio <= (1 - k) * (1 + nu):
            cause = (
                f"no cap gives K0nc = {k:.3g} with Poisson's ratio {nu:g} and lambda*/kappa* = "
                f"{ratio:.3g}, so M has no real value"
            )
            yield Fault("poisson", cause, "Lower poisson (0.1 to 0.2 is usual), or raise k0_nc")


def _slope_faults(key: str, star: str, unloading: float, loading: float) -> Faults:
    if unloading >= loading:
        cause = f"kappa{star} = {unloading:.4g} is not below lambda{star} = {loading:.4g}"
        yield Fault(key, cause, "Soil is stiffer in unloading: check that the two are not swapped")


MaterialSpec = LinearElasticSpec | MohrCoulombSpec | CamClaySpec | SoftSoilSpec
SOIL_MODELS: dict[str, type[Soil]] = {
    kind.model_fields["model"].default: kind for kind in get_args(MaterialSpec)
}


def _material(given: Any) -> Soil:
    if isinstance(given, Soil):
        return given
    if not isinstance(given, dict):
        fault = Fault("", f"must be a table, not {shown(given)}", "Start it with [materials.NAME]")
        raise LinearElasticSpec.lost(fault)
    if "model" not in given:
        fault = Fault("model", "is missing", f"Give one of: {', '.join(SOIL_MODELS)}")
        raise LinearElasticSpec.lost(fault)
    try:
        name = choose(given["model"], tuple(SOIL_MODELS))
    except InputError as error:
        raise LinearElasticSpec.lost(replace(error.faults[0], key="model")) from None
    return SOIL_MODELS[name](**{str(key): value for key, value in given.items()})


Material = Annotated[MaterialSpec, BeforeValidator(_material)]
