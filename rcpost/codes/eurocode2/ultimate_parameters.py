"""Nationally determined parameters of the ultimate and detailing checks."""

from typing import Annotated, Literal

from rcpost.model.settings import ANY_CASE, NotNegative, Number, Positive, Settings, within

Partial = Annotated[Number, within(1, 3, "multiples of 1")]
Reduction = Annotated[Number, within(0.1, 1, "parts of 1")]
Ratio = Annotated[Number, within(0, 0.2, "parts of the concrete's area")]


class UltimateParameters(Settings):
    """None stands for the value that the edition recommends."""

    #: "accidental" gives every ultimate combination the accidental factors.
    situation: Annotated[Literal["persistent", "accidental"], ANY_CASE] = "persistent"
    #: The partial factor on concrete.
    gamma_C: Partial | None = None
    #: On steel.
    gamma_S: Partial | None = None
    #: On the concrete's resistance to shear and punching.
    gamma_V: Partial | None = None
    #: On the concrete's tensile strength. By default `gamma_C`.
    gamma_ct: Partial | None = None
    #: `gamma_C` in accidental combinations.
    gamma_C_accidental: Partial | None = None
    #: Likewise for steel.
    gamma_S_accidental: Partial | None = None
    #: Likewise for shear.
    gamma_V_accidental: Partial | None = None
    #: On the compressive strength.
    alpha_cc: Reduction = 1.0
    #: The same for struts in shear, torsion and punching. By default `alpha_cc`.
    alpha_cc_shear: Reduction | None = None
    #: On the tensile strength.
    alpha_ct: Reduction = 1.0
    #: On the compressive strength: 1 if the design load comes no earlier than three months.
    k_tc: Reduction = 0.85
    #: The stress over the compressed zone.
    concrete_law: Annotated[Literal["parabola", "block"], ANY_CASE] = "parabola"
    #: The stress in the bars beyond yield.
    steel_branch: Annotated[Literal["level", "rising"], ANY_CASE] = "level"
    #: ε_ud/ε_uk, at the end of the rising branch.
    eps_ud_factor: Reduction | None = None
    #: With 3, a wholly compressed section is held to ε_c2; with 2, to ε_cu.
    strain_points: Literal[2, 3] | None = None
    #: A compression acts at max(h/30, 20 mm) at least.
    least_eccentricity: bool = True

    #: In (6.2), where it is divided by γ_C.
    C_Rdc: Positive = 0.18
    #: In the least shear resistance (6.3N).
    v_min_factor: Positive = 0.035
    #: On the axial stress in (6.2).
    k1_shear: NotNegative = 0.15
    #: The strength of struts, over fcd. By default 0.6 (1 − fck/250) in 2004, and 0.5 since.
    nu: Reduction | None = None
    #: The flattest strut.
    cot_theta_max: Annotated[Number, within(1, 3, "multiples of 1")] = 2.5
    #: The shear span a_v may replace d.
    shear_span: bool = True
    #: The width over which the shear of a slab or wall is averaged. 0 turns the mean off.
    slab_shear_width: Annotated[Number, within(0, 6, "slab thicknesses")] = 3.0

    #: Whether β comes from the moments, or from the five values below.
    punching_beta: Annotated[Literal["moments", "simplified"], ANY_CASE] = "moments"
    #: The simplified β of an interior column.
    beta_interior: Partial = 1.15
    #: Of an edge column.
    beta_edge: Partial = 1.4
    #: Of a corner column.
    beta_corner: Partial = 1.5
    #: Of a wall's end.
    beta_wall_end: Partial = 1.4
    #: Of a wall's corner.
    beta_wall_corner: Partial = 1.2
    #: On ν fcd at the column's face (6.53). Older examples have 0.5.
    punching_crushing_factor: Reduction = 0.4
    #: On the in-plane stress in (6.47).
    k1_punching: NotNegative = 0.1
    #: The most that punching steel can give, over v_Rd,c.
    k_max: Partial = 1.5
    #: From the last ring to the outer perimeter, in multiples of d.
    k_out: Positive = 1.5
    #: The most that punching steel can give, in place of (8.110) and (8.111). Bulgarian practice has 1.5.
    eta_sys: Partial | None = None

    #: The stress from which a face counts as in tension, or a span as sagging.
    tension_threshold: Annotated[Number, within(0, 1, "parts of fctm")] = 0.1
    #: On fctm/fyk in (9.1N).
    min_steel_factor: NotNegative = 0.26
    #: The floor of (9.1N).
    min_steel_ratio: Ratio = 0.0013
    #: On √fck/fyk, for the least ratio of links.
    min_links_factor: NotNegative = 0.08
    #: Every column, and every beam that is not `minor`, must state links.
    links_required: bool = True
    #: The share of N that a column's bars must be able to carry.
    min_column_force_share: NotNegative = 0.1
    #: The least steel in a column.
    min_column_ratio: Ratio = 0.002
    #: The least steel in a wall: [upright, level], both faces together. Since 2021 the defaults hold only where
    #: `in_plane = false`, and ratios that you state hold in every wall.
    min_wall_ratios: tuple[Ratio, Ratio] = (0.002, 0.001)
    #: The most steel.
    max_steel_ratio: Ratio | None = None
    #: The largest spacing of links in beams and slabs, in multiples of d.
    beam_link_spacing: Positive = 0.75
    #: The largest in columns: [bar diameters, mm].
    column_link_spacing: tuple[Positive, Positive] | None = None

    #: K for a simple, end and interior span, a cantilever and a flat slab.
    span_depth_K: tuple[Positive, Positive, Positive, Positive, Positive] = (1.0, 1.3, 1.5, 0.4, 1.2)
    #: The most that (7.17) may give.
    span_depth_steel_cap: Positive = 1.5

    #: The factor of the anchorage length. In accidental combinations its default is 39 in 2021, and 35 in 2023.
    k_lb: Positive | None = None
    #: A lap over an anchorage.
    k_ls: Partial = 1.2
