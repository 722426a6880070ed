"""The width of every open crack of a block."""

from dataclasses import dataclass

import numpy as np

from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.faces import Faces, eurocode
from rcpost.checks.service import Crossings, ServiceSections, crack_topic, service_stresses
from rcpost.checks.trace import Topic
from rcpost.codes.eurocode2 import Eurocode, cracking, cracking_2004, cracking_2023
from rcpost.mechanics.service.face_bars import FaceBars
from rcpost.mechanics.service.states import Cracks
from rcpost.model.arrays import Bools, Floats, Ints, Values

# Stands in for a ratio of 0, so that a face without bars gets the upper bound of the crack spacing.
_NO_STEEL = 1e-9


@dataclass(frozen=True)
class Widths:
    """`width` and `tension_depth` (h - x) in mm, per crack."""

    cracks: Cracks
    crossings: Crossings
    tension_depth: Floats
    width: Floats


def crack_columns(context: Context) -> Bools:
    """Which service combinations are checked for cracks."""
    columns = context.service_columns(eurocode(context).parameters.crack_combination)
    return np.isin(np.arange(len(context.service)), columns)


def crack_widths(block: Block) -> Widths:
    """Get it by `block.shared`."""
    context = block.context
    code, faces, analysis = eurocode(context), context.shared(Faces), context.shared(ServiceSections).analysis
    stresses = block.shared(service_stresses)
    cracks = analysis.open_cracks(block.service, block.layout_of, stresses, context.shared(crack_columns))
    crossings, h_t = Crossings.of(cracks), cracks.tension_depth

    note = crossings.topic(block, "Crack spacing")
    h_t_each = crossings.spread(h_t)
    if note.recording:
        note("x", crossings.spread(cracks.depth - h_t), "mm", "", "depth in compression across the crack")
    spacing_rule = _spacing_2023 if code.second_generation else _spacing_2004
    rho_eff, row_spacing = spacing_rule(code, faces, crossings, h_t_each, note)
    spacing, skew = row_spacing[: len(cracks)].copy(), crossings.skew
    spacing[skew] = cracking.skew_spacing(
        cracks.share[skew], spacing[skew], cracks.second_share[skew], row_spacing[len(cracks) :]
    )
    difference = _strain_difference(block, crossings, rho_eff, row_spacing, spacing)

    note = crack_topic(block, "Crack width", cracks)
    note("s_r", spacing, "mm", code.clause("(7.11), (7.14), (7.15)", "(9.15), (G.22)"))
    note("Δε", difference, "", code.clause("(7.9)", "(9.11), (G.23)"))
    if not code.second_generation:
        return Widths(
            cracks, crossings, h_t, note("w_k", cracking_2004.crack_width(spacing, difference), "mm", "(7.8)")
        )
    at_bars, k_w = cracks.bar_level_strain, note("k_w", code.parameters.k_w, "", "(9.8)")
    surface = cracking_2023.surface_strain_difference(difference, at_bars, cracks.face_strain, 1 - faces.kt[cracks.row])
    if note.recording:
        note("ε_face", cracks.face_strain, "", "", "at the face, across the crack")
        with np.errstate(divide="ignore"):
            note("k_1/r", surface / difference, "", "(9.9)")
    return Widths(cracks, crossings, h_t, note("w_k", cracking_2023.crack_width(spacing, surface, k_w), "mm", "(9.8)"))


def _strain_difference(
    block: Block, crossings: Crossings, rho_eff: Floats, row_spacing: Floats, spacing: Floats
) -> Floats:
    """eps_sm - eps_cm per crack, from that of each row of bars that crosses it."""
    code, faces = eurocode(block.context), block.context.shared(Faces)
    cracks, row, skew = crossings.cracks, crossings.row, len(crossings.skew) > 0
    note = crossings.topic(block, "Strain difference")
    across = np.maximum(cracks.bar_level_strain, 0)
    first = np.where(cracks.second_row < 0, across, cracks.row_strain) if skew else across
    strain = np.maximum(crossings.spread(first, cracks.second_row_strain), 0) if skew else across
    es, kt = note("E_s", faces.es[row], "MPa"), note("k_t", faces.kt[row], "", code.clause("7.3.4(2)", "9.2.3"))
    floor = 1 - kt if code.second_generation else cracking_2004.STRAIN_FLOOR
    if skew:
        share = note("cos θ", crossings.spread(cracks.share, cracks.second_share), "", "", "bars to the crack's normal")
        kt = kt * note(
            "s_r/(s_r,bars cos θ)", crossings.spread(spacing) / (row_spacing * share), "", "2023 (G.24)", "on k_t"
        )
    sigma_s = note("σ_s", es * strain, "MPa", "", "E_s times the strain at the bars")
    fct, alpha_e = note("f_ct,eff", faces.fct[row], "MPa"), note("α_e", faces.alpha_e[row], "", "", "E_s/E_cm")
    difference = cracking.strain_difference(sigma_s, rho_eff, kt, fct, alpha_e, es, floor)
    difference = note(
        "ε_sm − ε_cm", np.where(rho_eff > _NO_STEEL, difference, strain), "", code.clause("(7.9)", "(9.11)")
    )
    if not skew:
        return difference
    strains = crossings.gather(strain, np.add)
    note("Σ ε_s", crossings.spread(strains))
    note("ε_n", crossings.spread(across), "", "", "across the crack, at the level of the bars")
    return cracking.skew_strain_difference(across, strains, crossings.gather(difference, np.add))


def _ratio(bars: FaceBars, row: Ints, hc_eff: Floats, width_share: Values, clause: str, note: Topic) -> Floats:
    """The steel within the effective zone over that zone's area. The outer row always counts."""
    steel = bars.row_areas[:, 0][row]
    for depths, areas in zip(bars.row_depths.T[1:], bars.row_areas.T[1:], strict=True):
        steel = steel + np.where(depths[row] <= hc_eff, areas[row], 0)
    concrete = note("A_c,eff", bars.zone_area(row, hc_eff) * width_share, "mm²")
    return note("ρ_eff", np.maximum(note("A_s", steel, "mm²") / concrete, _NO_STEEL), "", clause)


def _spacing_2004(
    code: Eurocode, faces: Faces, crossings: Crossings, h_t: Floats, note: Topic
) -> tuple[Floats, Floats]:
    cracks, row, bars, rules = crossings.cracks, crossings.row, faces.bars, cracking_2004
    h, through = note("h", crossings.spread(cracks.depth), "mm"), cracks.least_strain >= 0
    a = note("h − d", bars.mean_depth[row], "mm")
    hc_eff = note("h_c,eff", rules.effective_height(h, a, h_t, crossings.spread(through)), "mm", "7.3.2(3)")
    rho_eff = _ratio(bars, row, hc_eff, 1.0, "(7.10)", note)
    cover, diameter = note("c", bars.cover[row], "mm"), note("φ", bars.diameter[row], "mm", "(7.12)")
    k1 = note("k_1", rules.k1(faces.ribbed)[row], "", "7.3.4(3)")
    most = np.maximum(cracks.face_strain, cracks.opposite_strain)
    k2 = note("k_2", crossings.spread(rules.k2(most, cracks.least_strain)), "", "(7.13)")
    k3, k4 = note("k_3", code.parameters.k3), note("k_4", code.parameters.k4)
    limit = note("5 (c + φ/2)", rules.close_spacing_limit(cover, diameter), "mm", "7.3.4(3)")
    close = note("s", bars.spacing[row], "mm", "", "bar spacing") <= limit + 1e-9
    if note.recording:
        note("formula", np.where(close, "(7.11)", "(7.14)"))
    spacing: Values = rules.close_crack_spacing(cover, diameter, rho_eff, k1, k2, k3, k4)
    spacing = np.where(close, spacing, rules.wide_crack_spacing(h, h_t))
    return rho_eff, note("s_r,max", spacing, "mm", "(7.11), (7.14)")


def _spacing_2023(
    code: Eurocode, faces: Faces, crossings: Crossings, h_t: Floats, note: Topic
) -> tuple[Floats, Floats]:
    cracks, row, bars, rules = crossings.cracks, crossings.row, faces.bars, cracking_2023
    h, diameter = note("h", crossings.spread(cracks.depth), "mm"), note("φ", bars.diameter[row], "mm", "(9.19)")
    if note.recording:
        note("a", bars.outer_depth[row], "mm", "", "face to the outer bars")
        note("s", bars.spacing[row], "mm", "", "bar spacing")
    zone, share, cover = faces.zone_depth[row], faces.width_share[row], faces.larger_cover[row]
    hc_eff = note("h_c,eff", rules.effective_height(zone, h, h_t), "mm", "Figure 9.3")
    rho_eff = _ratio(bars, row, hc_eff, note("b_c,eff/b", share, "", "Figure 9.3"), "(9.12)", note)
    gross = note("h − x_g", crossings.spread(cracks.gross_tension_depth), "mm", "", "depth in tension before cracking")
    k_fl, k_b = note("k_fl", rules.k_fl(hc_eff, gross), "", "(9.16), (9.17)"), note("k_b", faces.k_b[row], "", "(9.18)")
    spacing = rules.mean_crack_spacing(note("c", cover, "mm"), diameter, rho_eff, k_fl, k_b)
    cap = note("1.3 (h − x)/k_w", rules.crack_spacing_cap(h_t, code.parameters.k_w), "mm", "(9.15)")
    return rho_eff, note("s_r,m,cal", np.minimum(spacing, cap), "mm", "(9.15)")
