"""What a sheet says of an element whose forces are summed with those of others: in a rib, a pier or a lintel."""

from collections.abc import Mapping

import numpy as np

from rcpost.mapping.bars.layouts import Layout
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.errors import listing
from rcpost.model.mesh import Kind
from rcpost.output.sheet.content import Quantity, Step, value_text
from rcpost.structure.piers import find_piers
from rcpost.structure.ribs import find_ribs
from rcpost.structure.strips import Directions, summed

_WIDTH_CLAUSE = "EN 1992-1-1:2004, 5.3.2.1"


def tee_text(layout: Layout) -> str:
    """To follow its shape as stated; "" if it is no rib."""
    tee = layout.alone.traits.flange[0]
    if not tee.height:
        return ""
    flange = (
        f"{layout.spec.width + 2 * tee.outstand:g} × {tee.thickness:g} mm at its {'top' if tee.on_top else 'bottom'}"
    )
    return f"; as a rib {tee.height:g} mm high" + f", with a flange {flange}" * bool(tee.outstand)


def slab_bars_text(layout: Layout, face: int, layer: int = 0) -> str:
    """The slab's outer or inner bars that a rib counts in a flange at this face, or ""."""
    tee = layout.alone.traits.flange[0]
    if tee.on_top != face or not tee.areas[layer] * tee.outstand or layout.spec.flange_bars:
        return ""
    area, depth = value_text(float(SHELL_WIDTH * tee.areas[layer])), f", {tee.depths[1]:g} mm deep" * layer
    return f"the slab's {area} mm²/m over {2 * tee.outstand:g} mm{depth}"


def sum_facts(job: Job, element: int) -> list[tuple[str, str]]:
    ribs, piers, ids = find_ribs(job), find_piers(job), job.elements.ids
    if piers and len(at := np.flatnonzero(piers.cells == element)):
        band = piers.band_of[at[0]]
        member, cells = piers.member[band], piers.cells[piers.band_of == band]
        own, start = piers.rectangles[member], piers.starts[band]
        text = (
            f"{piers.names[member]}, {own.width:.0f} mm across and {own.length:.0f} mm long. Shell "
            f"{listing(ids[cells], 12)} make its band from {start:.0f} to {start + piers.steps[band]:.0f} mm"
        )
        return [("Member", text)]
    if ribs is None or not len(at := np.flatnonzero(ribs.tees.elements == element)):
        return []
    tee = ribs.tees[at[0]]
    b_i, b_eff, axial = (
        " and ".join(f"{side:.0f}" for side in sides) for sides in (tee.available, tee.outstands, tee.axial_outstands)
    )
    rule = "as stated" if np.isnan(tee.l0) else f"from l_0 = {tee.l0:.0f} mm and b_i = {b_i} mm ({_WIDTH_CLAUSE})"
    text = (
        f"b_eff,i = {b_eff} mm {rule}. The slab's m is summed over these and the web, and its n over {axial} mm "
        f"and the web (a choice). Its mid-plane lies at z = {tee.fit.lever:.0f} mm from the beam's centroid"
    )
    return [("Flange", text)]


def shell_change(job: Job, element: int) -> str:
    """What became of a shell's forces, or ""."""
    ribs, piers = find_ribs(job), find_piers(job)
    if piers and element in piers.cells:
        return "the mean of its band, whose cuts are checked below"
    return "less what a rib takes over" if ribs and element in ribs.cells else ""


def rib_rows(job: Job, point: int, alone: Floats, weights: Floats) -> list[tuple[str, Floats]]:
    """What adds up to a rib's forces at a point of the frames, from the beam's own and the weight of each case."""
    ribs = find_ribs(job)
    if ribs is None or not len(at := np.flatnonzero(ribs.points == point)):
        return []
    tee, used = ribs.tees[ribs.tee_of[at[0]]], weights != 0
    of_slab, my = np.zeros(6), np.eye(6)[4]
    of_slab[[0, 4, 2]] = weights[used] @ ribs.of_slab[at[0], used]
    beam_level = tee.slab_level - tee.fit.lever
    return [
        ("the beam alone, in the section's axes", alone),
        (f"+ its -N z, at z = {beam_level:.0f} mm in the tee", -alone[0] * beam_level * my),
        ("+ the slab's n, v and m, summed", of_slab),
        (f"+ their -N z, at z = {tee.slab_level:.0f} mm", -of_slab[0] * tee.slab_level * my),
    ]


def band_steps(job: Job, element: int, factors: Mapping[str, float]) -> list[Step]:
    """For a shell of a pier or lintel: the mean forces of each shell in its band, in a combination, and their sums."""
    piers, shells = find_piers(job), job.raw.part(Kind.SHELL)
    if piers is None or shells is None or not len(at := np.flatnonzero(piers.cells == element)):
        return []
    band, bands = piers.band_of[at[0]], piers.rectangles[piers.member]
    chosen, (across, restored) = piers.slices.band == band, piers.slices.levers(piers.steps, bands.width)
    own, weights = piers.slices[chosen], np.array([factors.get(case, 0.0) for case in shells.table.cases])
    taking = Directions.of(job, shells, own.entry, bands.along[own.band], bands.normal[own.band]).taking
    n, flow, m, _ = (weights @ np.nan_to_num(summed(shells, own.entry, np.arange(len(own)), taking, len(own)))).T
    means = weights @ np.nan_to_num(piers.means[band])
    of_shells = (
        ("z", across[chosen], "mm", "of its centroid, from the middle of the section"),
        ("Δz", own.area / piers.steps[band], "mm", "its area in the band, over the band's length"),
        ("n", n, "kN/m", "its mean, along the member"), ("n_xy", flow, "kN/m", ""), ("m", m / 1e3, "kNm/m", ""),
    )  # fmt: skip
    sums = (
        ("N", means[0] / 1e3, "kN", "Σ n Δz"), ("Vz", means[2] / 1e3, "kN", "Σ n_xy Δz"),
        ("k", restored[band], "", "h³/12 over Σ z² Δz: for the moment within each shell"),
        ("My", means[4] / 1e6, "kNm", "-k Σ n z Δz"), ("Mz", means[5] / 1e6, "kNm", "-Σ m Δz"),
    )  # fmt: skip
    ids = [f"shell {name}" for name in job.elements.ids[shells.elements[own.entry]]]
    shell_lines = [Quantity(symbol, values.tolist(), unit, "", text) for symbol, values, unit, text in of_shells]
    sum_lines = [Quantity(symbol, [float(value)], unit, "derived", text) for symbol, value, unit, text in sums]
    return [Step("The shells of its band", ids, shell_lines), Step("Their sums, at the band's middle", [""], sum_lines)]
