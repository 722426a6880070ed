"""What each parameter and formula is: who chooses it, and which checks use it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from rcpost.codes.eurocode2.editions import Eurocode

_CRACKS = "crack indirect restraint"
_STRUTS = "shear torsion punching"
_ULTIMATE = f"bending min_steel anchorage {_STRUTS}"
OLD, NEW = ("en1992-2004",), ("en1992-2023", "pren1992-2021")


class Choice(NamedTuple):
    """One key of `[parameters]` or of `formulas`.

    Attributes:
        clause: Of 2004, where that leaves the value to each country. It is "" for an option of the engineer's.
        checks: Those that use it, with spaces between.
        members: If any, it matters only in these. "links", "peak" and "tabled_cover" stand for those that have
            links, are a `peak_zone`, and state no `c_min_dur`.
        usual: Its value where the parameter is None.
    """

    clause: str
    checks: str
    editions: tuple[str, ...] = OLD + NEW
    members: str = ""
    usual: Callable[["Eurocode"], Any] | None = None


def _peak(name: str) -> Callable[["Eurocode"], Any]:
    return lambda code: getattr(code.detailing, name) or code.parameters.main_spacing


CHOICES = {
    "situation": Choice("", _ULTIMATE),
    "gamma_C": Choice("2.4.2.4(1)", _ULTIMATE, usual=lambda code: code.strengths.factors.concrete),
    "gamma_S": Choice("2.4.2.4(1)", _ULTIMATE, usual=lambda code: code.strengths.factors.steel),
    "gamma_V": Choice("4.3.3", _STRUTS, NEW, usual=lambda code: code.strengths.factors.shear),
    "gamma_ct": Choice("", "anchorage torsion", OLD, usual=lambda code: code.strengths.factors.concrete),
    "gamma_C_accidental": Choice("2.4.2.4(1)", _ULTIMATE, usual=lambda code: code.strengths.accidental.concrete),
    "gamma_S_accidental": Choice("2.4.2.4(1)", _ULTIMATE, usual=lambda code: code.strengths.accidental.steel),
    "gamma_V_accidental": Choice("4.3.3", _STRUTS, NEW, usual=lambda code: code.strengths.accidental.shear),
    "alpha_cc": Choice("3.1.6(1)", _ULTIMATE, OLD),
    "alpha_cc_shear": Choice("", _STRUTS, OLD, usual=lambda code: code.parameters.alpha_cc),
    "alpha_ct": Choice("3.1.6(2)", "anchorage torsion", OLD),
    "k_tc": Choice("5.1.6", _ULTIMATE, NEW),
    "k_E": Choice("5.1.4", f"{_CRACKS} steel_stress concrete_stress deflection", NEW),
    "concrete_law": Choice("", "bending"),
    "steel_branch": Choice("", "bending"),
    "eps_ud_factor": Choice("3.2.7(2)", "bending", usual=lambda code: code.strengths.usual_eps_ud_factor()),
    "strain_points": Choice("", "bending", usual=lambda code: code.strengths.strain_points),
    "least_eccentricity": Choice("", "bending"),
    "C_Rdc": Choice("6.2.2(1)", "shear punching", OLD),
    "v_min_factor": Choice("6.2.2(1)", "shear punching", OLD),
    "k1_shear": Choice("6.2.2(1)", "shear", OLD),
    "nu": Choice("6.2.2(6)", _STRUTS, usual=lambda code: f"by {code.strengths.nu_clause}"),
    "cot_theta_max": Choice("6.2.3(2)", "shear torsion", members="links"),
    "shear_span": Choice("", "shear", NEW),
    "slab_shear_width": Choice("", "shear", members="slab wall"),
    "punching_beta": Choice("", "punching"),
    "beta_interior": Choice("6.4.3(6)", "punching"),
    "beta_edge": Choice("6.4.3(6)", "punching"),
    "beta_corner": Choice("6.4.3(6)", "punching"),
    "beta_wall_end": Choice("", "punching"),
    "beta_wall_corner": Choice("", "punching"),
    "punching_crushing_factor": Choice("6.4.5(3)", "punching", OLD),
    "k1_punching": Choice("6.4.4(1)", "punching", OLD),
    "k_max": Choice("6.4.5(1)", "punching", OLD),
    "k_out": Choice("6.4.5(4)", "punching", OLD),
    "eta_sys": Choice("8.4.4", "punching", NEW, usual=lambda code: "by the kind of steel"),
    "tension_threshold": Choice("", "min_steel shear span_depth"),
    "min_steel_factor": Choice("9.2.1.1(1)", "min_steel", OLD, "slab beam wall"),
    "min_steel_ratio": Choice("9.2.1.1(1)", "min_steel", OLD, "slab beam wall"),
    "min_links_factor": Choice("9.2.2(5)", "min_steel", members="links"),
    "links_required": Choice("", "min_steel", members="beam column"),
    "min_column_force_share": Choice("9.5.2(2)", "min_steel", members="column"),
    "min_column_ratio": Choice("9.5.2(2)", "min_steel", members="column"),
    "min_wall_ratios": Choice("9.6.2(1), 9.6.3(1)", "min_steel", members="wall"),
    "max_steel_ratio": Choice("9.2.1.1(3)", "max_steel", usual=lambda code: code.least_steel.most_ratio),
    "beam_link_spacing": Choice("9.2.2(6), (8)", "link_spacing", members="beam slab"),
    "column_link_spacing": Choice(
        "9.5.3(3)", "link_spacing", members="column", usual=lambda code: code.links.usual_in_columns
    ),
    "span_depth_K": Choice("7.4.2(2)", "span_depth", OLD),
    "span_depth_steel_cap": Choice("", "span_depth", OLD),
    "k_lb": Choice("11.4.2", "anchorage", NEW, usual=lambda code: getattr(code.anchorage, "k_lb", None)),
    "k_ls": Choice("11.5.2", "anchorage", NEW),
    "crack_combination": Choice("7.3.1(5)", _CRACKS),
    "w_appearance": Choice("7.3.1(5)", _CRACKS),
    "w_durability": Choice("7.3.1(5)", _CRACKS),
    "w_max": Choice("", _CRACKS),
    "w_max_frequent": Choice("", _CRACKS),
    "w_k1_max": Choice("EN 1992-3, 7.3.1", "tightness"),
    "w_k1_min": Choice("EN 1992-3, 7.3.1", "tightness"),
    "k3": Choice("7.3.4(3)", _CRACKS, OLD),
    "k4": Choice("7.3.4(3)", _CRACKS, OLD),
    "k_w": Choice("9.2.3", _CRACKS, NEW),
    "concrete_stress_factor": Choice("7.2(2)", "concrete_stress"),
    "confined_stress_factor": Choice("Table 9.2", "concrete_stress", NEW),
    "concrete_stress_always": Choice("", "concrete_stress"),
    "steel_stress_factor": Choice("7.2(5)", "steel_stress"),
    "linear_creep_factor": Choice(
        "7.2(3)", "creep_ratio", usual=lambda code: 0.45 if code.name in OLD else "0.4, on fcm"
    ),
    "clear_spacing_diameters": Choice("8.2(2)", "detailing"),
    "clear_spacing_margin": Choice("8.2(2)", "detailing"),
    "main_spacing": Choice("9.3.1.1(3)", "detailing", members="slab"),
    "secondary_spacing": Choice("9.3.1.1(3)", "detailing", members="slab", usual=_peak("secondary")),
    "peak_main_spacing": Choice("9.3.1.1(3)", "detailing", members="peak", usual=_peak("peak_main")),
    "peak_secondary_spacing": Choice("9.3.1.1(3)", "detailing", members="peak", usual=_peak("peak_secondary")),
    "crack_spacing": Choice("", "crack", OLD),
    "tension_zone": Choice("", "crack", OLD),
    "crack_steel": Choice("", "crack_steel", OLD),
    "largest_diameter": Choice("", "indirect", OLD),
    "width_by_cover": Choice("", _CRACKS, OLD),
    "least_cover": Choice("4.4.1", "cover", members="tabled_cover"),
    "concrete_stress": Choice("", "concrete_stress", OLD),
    "shear_concrete": Choice("", "shear punching", OLD),
    "plain_shear": Choice("", "shear", OLD),
    "least_shear": Choice("", "shear", OLD),
    "strut_angle": Choice("", "shear", OLD, "links"),
    "strut_strength": Choice("", _STRUTS, OLD),
    "lever_arm": Choice("", "shear", OLD, "links"),
    "punching_rules": Choice("", "punching", OLD),
    "least_bending_steel": Choice("", "min_steel", OLD, "slab beam wall"),
    "wall_steel": Choice("", "min_steel", OLD, "wall"),
    "least_links": Choice("", "min_steel", OLD, "links"),
    "column_bars": Choice("9.5.2(1)", "member_detailing", members="column"),
    "slenderness": Choice("5.2(5), 5.8.3.1(1)", "bending", members="column wall"),
    "link_spacing": Choice("", "link_spacing", OLD, "beam"),
}
