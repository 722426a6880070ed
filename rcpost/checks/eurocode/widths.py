"""The width of every open crack of a block."""

from dataclasses import dataclass

import numpy as np

from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.faces import Faces, eurocode
from rcpost.checks.service import Crossings, ServiceSections, crack_topic, service_stresses, weighted
from rcpost.codes.eurocode2.service import cracking
from rcpost.mechanics.service.face_bars import FaceBars
from rcpost.mechanics.service.states import Cracks
from rcpost.model.arrays import Bools, Floats, Ints, Values
from rcpost.model.notes import Topic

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
    rules, faces, analysis = eurocode(context).cracks, context.shared(Faces), context.shared(ServiceSections).analysis
    stresses = block.shared(service_stresses)
    cracks = analysis.open_cracks(block.service, block.layout_of, stresses, context.shared(crack_columns))
    crossings, h_t = Crossings.of(cracks), cracks.tension_depth

    note = crossings.topic(block, "Crack spacing")
    if note.recording:
        note("x", crossings.spread(cracks.depth - h_t), "mm", "", "depth in compression across the crack")
    crossed = cracking.Crossed(
        row=crossings.row,
        h=crossings.spread(cracks.depth),
        h_t=crossings.spread(h_t),
        gross_h_t=lambda: crossings.spread(cracks.gross_tension_depth),
        most_strain=crossings.spread(np.maximum(cracks.face_strain, cracks.opposite_strain)),
        least_strain=crossings.spread(cracks.least_strain),
    )
    hc_eff, width_share = rules.effective_zone(faces.table, crossed, note)
    if faces.bars.shared.any():
        evenness = np.maximum(crossed.least_strain, 0) / crossed.most_strain
        zones = 1 + faces.bars.shared[crossings.row] * evenness
        note("zones", zones, "", "Figure 7.1 c), derived", "on A_c,eff: 1 + ε_2/ε_1 if the bars serve both faces")
        width_share = width_share * zones
    rho_eff = _ratio(faces.bars, crossings.row, hc_eff, width_share, rules.ratio_clause, note)
    row_spacing = rules.spacing(faces.table, crossed, hc_eff, rho_eff, note)
    spacing, skew = row_spacing[: len(cracks)].copy(), crossings.skew
    spacing[skew] = cracking.skew_spacing(
        cracks.share[skew], spacing[skew], cracks.second_share[skew], row_spacing[len(cracks) :]
    )
    difference = _strain_difference(block, crossings, rho_eff, row_spacing, spacing)

    note = crack_topic(block, "Crack width", cracks)
    note("s_r", spacing, "mm", rules.spacing_clause)
    note("Δε", difference, "", rules.skew_strain_clause)
    opening = cracking.Opening(spacing, difference, cracks.bar_level_strain, cracks.face_strain, faces.kt[cracks.row])
    width = rules.width(opening, note)
    return Widths(cracks, crossings, h_t, weighted(width, cracks.weight, "w_k", "mm", note))


def _strain_difference(
    block: Block, crossings: Crossings, rho_eff: Floats, row_spacing: Floats, spacing: Floats
) -> Floats:
    """eps_sm - eps_cm per crack, from that of each row of bars that crosses it."""
    rules, faces = eurocode(block.context).cracks, block.context.shared(Faces)
    cracks, row, skew = crossings.cracks, crossings.row, len(crossings.skew) > 0
    note = crossings.topic(block, "Strain difference")
    across = cracks.bar_level_strain.clip(0, np.inf)
    strain = crossings.spread(across, cracks.second_row_strain)
    if skew:
        strain[crossings.skew] = cracks.row_strain[crossings.skew]
        strain.clip(0, np.inf, out=strain)
    es = note("E_s", faces.es[row], "MPa")
    kt = note("k_t", faces.kt[row], "", rules.kt_clause)
    floor = rules.strain_floor(kt)
    if skew:
        share = note("cos θ", crossings.spread(cracks.share, cracks.second_share), "", "", "bars to the crack's normal")
        relief = crossings.spread(spacing) / (row_spacing * share)
        kt = kt * relief
        note("s_r/(s_r,bars cos θ)", relief, "", "2023 (G.24)", "on k_t")
    sigma_s = note("σ_s", es * strain, "MPa", "", "E_s times the strain at the bars")
    fct = note("f_ct,eff", faces.fct[row], "MPa")
    alpha_e = note("α_e", faces.alpha_e[row], "", "", "E_s/E_cm")
    difference = rules.strain_difference(sigma_s, rho_eff, kt, fct, alpha_e, es, floor)
    difference = np.asarray(difference)
    np.copyto(difference, strain, where=rho_eff <= _NO_STEEL)
    note("ε_sm − ε_cm", difference, "", rules.strain_clause)
    if not skew:
        return difference
    if note.recording:
        note("Σ ε_s", crossings.spread(crossings.gather(strain, np.add)))
        note("ε_n", crossings.spread(across), "", "", "across the crack, at the level of the bars")
    first, second, whole = crossings.skew, slice(len(cracks), None), difference[: len(cracks)].copy()
    strains, differences = strain[first] + strain[second], difference[first] + difference[second]
    whole[first] = cracking.skew_strain_difference(across[first], strains, differences)
    return whole


def _ratio(bars: FaceBars, row: Ints, hc_eff: Floats, width_share: Values, clause: str, note: Topic) -> Floats:
    """The steel within the effective zone over that zone's area. The outer row always counts."""
    steel = bars.row_areas[:, 0][row]
    for depths, areas in zip(bars.row_depths.T[1:], bars.row_areas.T[1:], strict=True):
        steel = steel + np.where(depths[row] <= hc_eff, areas[row], 0)
    concrete = note("A_c,eff", bars.zone_area(row, hc_eff) * width_share, "mm²")
    note("A_s", steel, "mm²")
    return note("ρ_eff", np.clip(steel / concrete, _NO_STEEL, np.inf), "", clause)
