"""Nationally determined parameters, at their recommended values."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from rcpost.codes.eurocode2.annexes.formulas import spelled_formulas
from rcpost.codes.eurocode2.limits import EXPOSURE_CLASSES
from rcpost.codes.eurocode2.ultimate_parameters import UltimateParameters
from rcpost.model.settings import ANY_CASE, Number, Positive, Settings, spelled, within

Width = Annotated[Number, within(0.01, 1, "mm")]
# A multiple of the thickness, a cap, and optionally a spacing that is allowed at any thickness.
Spacing = Annotated[tuple[Positive, ...], Field(min_length=2, max_length=3)]
Share = Annotated[Number, within(0.1, 1, "parts of 1")]
WidthOrNone = Annotated[Width | None, BeforeValidator(lambda value: None if str(value).lower() == "none" else value)]


def _by_exposure(widths: Any) -> Any:
    """A group such as XD stands for each of its classes that has no entry of its own."""
    if not isinstance(widths, dict):
        return widths
    given = spelled(widths, [*EXPOSURE_CLASSES, *dict.fromkeys(name[:2] for name in EXPOSURE_CLASSES[1:])])
    return {name: given.get(name, given.get(name[:2])) for name in EXPOSURE_CLASSES if {name, name[:2]} & given.keys()}


WidthsByExposure = Annotated[dict[str, Width], BeforeValidator(_by_exposure)]


class ServiceParameters(Settings):
    """See docs/eurocode-service.md for each."""

    k_E: Annotated[Number, within(5000, 13000, "MPa^(2/3)")] = 9500
    crack_combination: Annotated[Literal["quasi-permanent", "frequent"], ANY_CASE] = "quasi-permanent"
    w_appearance: WidthOrNone = 0.4
    w_durability: Width = 0.3
    w_max: WidthsByExposure = Field(default_factory=dict)
    w_max_frequent: WidthsByExposure = Field(default_factory=dict)
    w_k1_max: Width = 0.2
    w_k1_min: Width = 0.05
    k3: Positive = 3.4
    k4: Positive = 0.425
    k_w: Positive = 1.7
    concrete_stress_factor: Share = 0.6
    confined_stress_factor: Share = 0.66
    concrete_stress_always: bool = False
    steel_stress_factor: Share = 0.8
    linear_creep_factor: Share | None = None
    clear_spacing_diameters: Positive = 1
    clear_spacing_margin: Positive = 5
    main_spacing: Spacing = (3, 400)
    secondary_spacing: Spacing | None = None
    peak_main_spacing: Spacing | None = None
    peak_secondary_spacing: Spacing | None = None


class Parameters(UltimateParameters, ServiceParameters):
    """All keys of `[parameters]`."""

    formulas: Annotated[dict[str, str], BeforeValidator(spelled_formulas)] = Field(default_factory=dict)
