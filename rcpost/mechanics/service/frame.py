"""Uncracked and cracked service stresses in frame sections under N, My and Mz."""

import math
from typing import Any, NamedTuple

import numpy as np

from rcpost.mechanics.compiled import inner, kernel, reals, whole
from rcpost.mechanics.service.frame_concrete import LaneOutlines, find_compressed
from rcpost.mechanics.service.newton import SOLVED, drop_round_off, first_status, solve_cracked
from rcpost.mechanics.service.shares import runs_through, share
from rcpost.mechanics.service.states import FIRST_LOADING, Materials, Stresses
from rcpost.model.arrays import Floats, Ints
from rcpost.model.sections import FrameSections

# The strain at the centroid and its gradients along y and z; or N, -Mz and -My, which do work on them.
Plane = tuple[float, float, float]


class FrameTable(NamedTuple):
    """Frame sections as arrays. Lengths are shares of each section's height.

    Attributes:
        outlines, corner_counts, face_ends, spans: As in `Outlines`. A circle counts no corners.
        bars, bar_counts: (section, bar, 2), padded, and (section,).
        steel, gross: (section, 3, 3) the moments of area of the bars and of the concrete.
        compliance: (section, modulus, 3, 3) the inverse of the uncracked stiffness.
    """

    height: Floats
    outlines: Floats
    corner_counts: Ints
    face_ends: Floats
    spans: Floats
    bars: Floats
    bar_counts: Ints
    steel: Floats
    gross: Floats
    compliance: Floats
    materials: Materials

    @classmethod
    def of(cls, sections: FrameSections, materials: Materials) -> "FrameTable":
        shapes, h = sections.outlines, reals(sections.height)
        per_height = 1 / h[:, None, None]
        bars = sections.bars[..., :2] * per_height
        arms = np.concatenate([np.ones_like(bars[..., :1]), bars], axis=2)
        steel = (arms * (sections.bar_areas[..., None] * per_height**2)).swapaxes(1, 2) @ arms
        gross = np.zeros_like(steel)
        gross[:, 0, 0], gross[:, 1:, 1:] = shapes.area / h**2, shapes.inertia * per_height**4
        stiffness = materials.concrete_moduli[..., None, None] * gross[:, None]
        compliance: Any = np.linalg.inv(stiffness + (materials.steel_modulus[:, None, None] * steel)[:, None])
        return cls(
            h, reals(shapes.corners * per_height), whole(shapes.corner_counts),
            reals(shapes.face_ends * per_height[..., None]), reals(shapes.spans * per_height), reals(bars),
            whole(np.count_nonzero(sections.bars[..., 2], axis=1)), reals(steel), gross, compliance, materials,
        )  # fmt: skip

    def solve(self, forces: Floats, sections: Ints, durations: Ints, cracking_limit: float) -> Stresses:
        """Analyse (point, combination, 6) forces in section axes; the arguments are those of `ShellTable.solve`.

        A circle is turned so that the resultant moment stretches its bottom, where its first bar lies.
        """
        result = Stresses.empty(len(forces), forces.shape[1], strains=3, faces=4)
        _set_loads(self, forces, sections, durations, cracking_limit, np.empty(self.outlines.shape[1]), result)
        _solve(self, LaneOutlines.of(self.outlines, self.corner_counts), sections, durations, result)
        _set_stresses(self, forces, sections, durations, result)
        return result


@inner
def section_load(table: FrameTable, s: int, forces: Floats, p: int, c: int) -> Plane:
    """The forces of a state, in MPa on a section of height 1."""
    inverse = 1.0 / table.height[s]
    my, mz = forces[p, c, 4], forces[p, c, 5]
    if table.corner_counts[s] == 0:
        my, mz = math.sqrt(my * my + mz * mz), 0.0
    return forces[p, c, 0] * inverse**2, -mz * inverse**3, -my * inverse**3


@inner
def uncracked_plane(compliance: Floats, s: int, e: int, load: Plane) -> Plane:
    return (
        compliance[s, e, 0, 0] * load[0] + compliance[s, e, 0, 1] * load[1] + compliance[s, e, 0, 2] * load[2],
        compliance[s, e, 1, 0] * load[0] + compliance[s, e, 1, 1] * load[1] + compliance[s, e, 1, 2] * load[2],
        compliance[s, e, 2, 0] * load[0] + compliance[s, e, 2, 1] * load[1] + compliance[s, e, 2, 2] * load[2],
    )


@inner
def at_end(plane: Plane, ends: Floats, s: int, face: int, end: int) -> float:
    return plane[0] + plane[1] * ends[s, face, end, 0] + plane[2] * ends[s, face, end, 1]


@inner
def most_stretched(plane: Plane, ends: Floats, s: int, face: int) -> float:
    """The largest strain at the ends of a face, or of its row of bars."""
    most = max(at_end(plane, ends, s, face, 0), at_end(plane, ends, s, face, 1))
    for end in range(2, ends.shape[2]):
        most = max(most, at_end(plane, ends, s, face, end))
    return most


@inner
def _at_corner(table: FrameTable, s: int, plane: Plane, k: int) -> float:
    return plane[0] + plane[1] * table.outlines[s, k, 0] + plane[2] * table.outlines[s, k, 1]


@inner
def least_strain(table: FrameTable, s: int, plane: Plane) -> float:
    least = plane[0] - 0.5 * abs(plane[2]) if table.corner_counts[s] == 0 else math.inf
    for k in range(table.corner_counts[s]):
        least = min(least, _at_corner(table, s, plane, k))
    return least


@inner
def _most_strain(table: FrameTable, s: int, plane: Plane) -> float:
    return -least_strain(table, s, (-plane[0], -plane[1], -plane[2]))


@inner
def _note_reach(table: FrameTable, s: int, plane: Plane, reached: Floats) -> None:
    """Raise how surely a crack has `reached` each corner, given the uncracked strains that cause one."""
    most = _most_strain(table, s, plane)
    through = runs_through(plane[0], most)
    for k in range(table.corner_counts[s]):
        reached[k] = max(reached[k], through, share(_at_corner(table, s, plane, k) + 0.25 * most, 0.25 * most))


@inner
def _closed_share(table: FrameTable, s: int, plane: Plane, reached: Floats) -> float:
    """1 if the uncracked section is stretched only at corners that no crack has reached. A circle has none such."""
    most = _most_strain(table, s, plane)
    if most <= 0.0:
        return 1.0
    opened = most if table.corner_counts[s] == 0 else 0.0
    for k in range(table.corner_counts[s]):
        opened = max(opened, reached[k] * _at_corner(table, s, plane, k))
    opened /= most
    return 1.0 - opened if opened < 1.0 - 1e-9 else 0.0


@kernel
def _set_loads(
    table: FrameTable,
    forces: Floats,
    sections: Ints,
    durations: Ints,
    cracking_limit: float,
    reached: Floats,
    out: Stresses,
) -> None:
    """Find what cracks, and put the load of each cracked state in the place of its strains."""
    compliance, face_ends, cracked, (_, moduli, strength) = (
        table.compliance,
        table.face_ends,
        out.cracked,
        table.materials,
    )
    for p in range(forces.shape[0]):
        s = sections[p]
        per_strain = moduli[s, FIRST_LOADING] / strength[s]
        for k in range(len(reached)):
            reached[k] = 0.0 if cracking_limit >= 0.0 else 1.0
        for c in range(forces.shape[1]):
            plane = uncracked_plane(compliance, s, FIRST_LOADING, section_load(table, s, forces, p, c))
            worst = 0.0
            for face in range(4):
                ratio = max(per_strain * most_stretched(plane, face_ends, s, face), 0.0)
                cracked[p, face] |= ratio > cracking_limit
                worst = max(worst, ratio)
            # Corners that bound no face, such as the undersides of a flange's tips.
            for corner in range(table.corner_counts[s] if table.corner_counts[s] > 4 else 0):
                ratio = per_strain * _at_corner(table, s, plane, corner)
                if ratio > worst:
                    cracked[p, 3 if plane[1] > 0.0 else 2] |= ratio > cracking_limit
                    worst = ratio
            cracked[p, 0 if plane[2] < 0.0 else 1] |= worst > cracking_limit
            out.cracking_ratio[p, c], out.closed[p, c] = worst, 1.0
            if worst > cracking_limit >= 0.0:
                _note_reach(table, s, plane, reached)
        if cracked[p, 0] or cracked[p, 1]:
            for c in range(forces.shape[1]):
                loads = section_load(table, s, forces, p, c)
                out.closed[p, c] = _closed_share(
                    table, s, uncracked_plane(compliance, s, FIRST_LOADING, loads), reached
                )
                if out.closed[p, c] < 1.0:
                    for i, load in enumerate(loads):
                        out.strains[p, c, i] = load / moduli[s, durations[c]]
                    drop_round_off(3, out.strains[p, c])
                    out.status[p, c] = first_status(3, out.strains[p, c])


@kernel
def _solve(table: FrameTable, outlines: LaneOutlines, sections: Ints, durations: Ints, out: Stresses) -> None:
    solve_cracked(find_compressed, outlines, 3, table, sections, durations, out)


@kernel
def _set_stresses(table: FrameTable, forces: Floats, sections: Ints, durations: Ints, out: Stresses) -> None:
    compliance, bars, (steel_modulus, moduli, _) = table.compliance, table.bars, table.materials
    for p in range(forces.shape[0]):
        s = sections[p]
        for c in range(forces.shape[1]):
            e, closed, u = durations[c], out.closed[p, c], out.strains[p, c]
            plane = (u[0], u[1], u[2]) if closed < 1.0 else (0.0, 0.0, 0.0)
            if closed > 0.0:
                a, b, d = uncracked_plane(compliance, s, e, section_load(table, s, forces, p, c))
                rest = 1.0 - closed
                plane = closed * a + rest * plane[0], closed * b + rest * plane[1], closed * d + rest * plane[2]
            out.strains[p, c, 0] = plane[0]
            out.strains[p, c, 1], out.strains[p, c, 2] = plane[1] / table.height[s], plane[2] / table.height[s]
            tension = 0.0
            for k in range(table.bar_counts[s]):
                tension = max(tension, plane[0] + plane[1] * bars[s, k, 0] + plane[2] * bars[s, k, 1])
            solved = out.status[p, c] == SOLVED
            out.sigma_s[p, c] = steel_modulus[s] * tension if solved else np.nan
            out.sigma_c[p, c] = moduli[s, e] * max(-least_strain(table, s, plane), 0.0) if solved else np.nan
