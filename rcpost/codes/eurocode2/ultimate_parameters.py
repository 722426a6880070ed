"""Nationally determined parameters of the ultimate and detailing checks."""

from typing import Annotated, Literal

from rcpost.model.settings import ANY_CASE, NotNegative, Number, Positive, Settings, within

Partial = Annotated[Number, within(1, 3, "multiples of 1")]
Reduction = Annotated[Number, within(0.1, 1, "parts of 1")]
Ratio = Annotated[Number, within(0, 0.2, "parts of the concrete's area")]


class UltimateParameters(Settings):
    """See docs/eurocode-ultimate.md for each. None stands for the value that the edition recommends."""

    situation: Annotated[Literal["persistent", "accidental"], ANY_CASE] = "persistent"
    gamma_C: Partial | None = None
    gamma_S: Partial | None = None
    gamma_V: Partial | None = None
    gamma_ct: Partial | None = None
    gamma_C_accidental: Partial | None = None
    gamma_S_accidental: Partial | None = None
    gamma_V_accidental: Partial | None = None
    alpha_cc: Reduction = 1.0
    alpha_cc_shear: Reduction | None = None
    alpha_ct: Reduction = 1.0
    k_tc: Reduction = 0.85
    concrete_law: Annotated[Literal["parabola", "block"], ANY_CASE] = "parabola"
    steel_branch: Annotated[Literal["level", "rising"], ANY_CASE] = "level"
    eps_ud_factor: Reduction | None = None
    strain_points: Literal[2, 3] | None = None
    least_eccentricity: bool = True

    C_Rdc: Positive = 0.18
    v_min_factor: Positive = 0.035
    k1_shear: NotNegative = 0.15
    nu: Reduction | None = None
    cot_theta_max: Annotated[Number, within(1, 3, "multiples of 1")] = 2.5
    shear_span: bool = True
    slab_shear_width: Annotated[Number, within(0, 6, "slab thicknesses")] = 3.0

    punching_beta: Annotated[Literal["moments", "simplified"], ANY_CASE] = "moments"
    beta_interior: Partial = 1.15
    beta_edge: Partial = 1.4
    beta_corner: Partial = 1.5
    beta_wall_end: Partial = 1.4
    beta_wall_corner: Partial = 1.2
    punching_crushing_factor: Reduction = 0.4
    k1_punching: NotNegative = 0.1
    k_max: Partial = 1.5
    k_out: Positive = 1.5
    eta_sys: Partial | None = None

    tension_threshold: Annotated[Number, within(0, 1, "parts of fctm")] = 0.1
    min_steel_factor: NotNegative = 0.26
    min_steel_ratio: Ratio = 0.0013
    min_links_factor: NotNegative = 0.08
    links_required: bool = True
    min_column_force_share: NotNegative = 0.1
    min_column_ratio: Ratio = 0.002
    min_wall_ratios: tuple[Ratio, Ratio] = (0.002, 0.001)
    max_steel_ratio: Ratio | None = None
    beam_link_spacing: Positive = 0.75
    column_link_spacing: tuple[Positive, Positive] | None = None

    span_depth_K: tuple[Positive, Positive, Positive, Positive, Positive] = (1.0, 1.3, 1.5, 0.4, 1.2)
    span_depth_steel_cap: Positive = 1.5

    k_lb: Positive | None = None
    k_ls: Partial = 1.2
