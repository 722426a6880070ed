"""Nationally determined parameters, at their recommended values."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from rcpost.codes.eurocode2.annexes.formulas import spelled_formulas
from rcpost.codes.eurocode2.exposure import EXPOSURE_CLASSES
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
    #: Ecm = k_E fcm^(1/3).
    k_E: Annotated[Number, within(5000, 13000, "MPa^(2/3)")] = 9500
    #: The kind of combination under which crack widths are limited.
    crack_combination: Annotated[Literal["quasi-permanent", "frequent"], ANY_CASE] = "quasi-permanent"
    #: The width limit for appearance. It may be "none".
    w_appearance: WidthOrNone = 0.4
    #: The width limit for durability. Stating it sets an annex's `w_max` aside.
    w_durability: Width = 0.3
    #: Width limits by exposure class, or by group such as XD. The least of a section's classes counts. One that is
    #: not listed has `w_durability`, except X0 and XC1, and XF, XA and XM beside a class from XC2 to XS3.
    w_max: WidthsByExposure = Field(default_factory=dict)
    #: Widths that frequent combinations must meet as well. `util_crack` covers both limits, and `crack_width` stays the
    #: quasi-permanent width. A section's own `w_lim` replaces both.
    w_max_frequent: WidthsByExposure = Field(default_factory=dict)
    #: The limit for cracks that run through, at a head of 5 thicknesses.
    w_k1_max: Width = 0.2
    #: The same at 35 thicknesses.
    w_k1_min: Width = 0.05
    #: On the cover in the crack spacing (7.11).
    k3: Positive = 3.4
    #: On φ/ρ in (7.11).
    k4: Positive = 0.425
    #: From the mean to the calculated width in (9.8).
    k_w: Positive = 1.7
    #: On fck, for the limit of the concrete's stress.
    concrete_stress_factor: Share = 0.6
    #: The same in a section that is `confined`.
    confined_stress_factor: Share = 0.66
    #: Applies that limit in every exposure.
    concrete_stress_always: bool = False
    #: On fyk, for the limit of the bars' stress.
    steel_stress_factor: Share = 0.8
    #: On fck or fcm, for the stress up to which creep is linear.
    linear_creep_factor: Share | None = None
    #: The least clear gap, in bar diameters.
    clear_spacing_diameters: Positive = 1
    #: What the gap needs beyond the aggregate's size, in mm.
    clear_spacing_margin: Positive = 5
    #: The largest spacing of a slab's main bars: a multiple of the thickness, and a cap in mm. A third number is a
    #: spacing that any thickness allows.
    main_spacing: Spacing = (3, 400)
    #: The same for the bars across them.
    secondary_spacing: Spacing | None = None
    #: The same for main bars in a `peak_zone`.
    peak_main_spacing: Spacing | None = None
    #: The same for the bars across those.
    peak_secondary_spacing: Spacing | None = None


class Parameters(UltimateParameters, ServiceParameters):
    """All keys of `[parameters]`."""

    #: [National formulas](annex-values.md#formulas) by name, or "recommended".
    formulas: Annotated[dict[str, str], BeforeValidator(spelled_formulas)] = Field(default_factory=dict)
