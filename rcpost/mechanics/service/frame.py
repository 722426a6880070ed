"""Uncracked and cracked service stresses in rectangles, tees and circles under N, My and Mz."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rcpost.mechanics.compiled import inner, kernel
from rcpost.mechanics.service.frame_concrete import add_compressed
from rcpost.mechanics.service.newton import SOLVED, drop_round_off, first_status, solve_cracked
from rcpost.mechanics.service.states import FIRST_LOADING, Materials, Stresses
from rcpost.model.arrays import Floats, Ints
from rcpost.model.sections import FrameSection

# The strain at the centroid and its gradients along y and z; or N, -Mz and -My, which do work on them.
Plane = tuple[float, float, float]


class FrameTable(NamedTuple):
    """Frame sections as arrays. Lengths are shares of each section's height.

    Attributes:
        outlines, corner_counts: (section, 8, 2) and (section,). A circle counts no corners.
        face_ends: (section, face, 2, 2) the two ends of each of `FACES`.
        bars, bar_counts: (section, bar, 2), padded, and (section,).
        steel, gross: (section, 3, 3) the moments of area of the bars and of the concrete.
        compliance: (section, modulus, 3, 3) the inverse of the uncracked stiffness.
    """

    height: Floats
    outlines: Floats
    corner_counts: Ints
    face_ends: Floats
    bars: Floats
    bar_counts: Ints
    steel: Floats
    gross: Floats
    compliance: Floats
    materials: Materials

    @classmethod
    def of(cls, sections: Sequence[FrameSection], materials: Materials) -> "FrameTable":
        height = np.array([section.height for section in sections], float)
        outlines, face_ends = np.zeros((len(height), 8, 2)), np.zeros((len(height), 4, 2, 2))
        bar_counts = np.array([len(section.bars) for section in sections])
        bars = np.zeros((len(height), bar_counts.max(), 2))
        steel, gross = np.zeros((2, len(height), 3, 3))
        for s, (section, h) in enumerate(zip(sections, height, strict=True)):
            outline = section.outline / h
            outlines[s, : len(outline)] = outline
            top = len(outline) // 2
            face_ends[s] = outline[[[0, 1], [top, top + 1], [0, top + 1], [1, top]]]
            if section.shape == "circle":
                face_ends[s] = (0.0, -0.5)
            bars[s, : bar_counts[s]] = section.bars[:, :2] / h
            arms = np.column_stack([np.ones(bar_counts[s]), bars[s, : bar_counts[s]]])
            steel[s] = arms.T * (section.bar_areas / h**2) @ arms
            gross[s] = np.diag([section.area / h**2, section.inertias[1] / h**4, section.inertias[0] / h**4])
        corner_counts = np.array([0 if section.shape == "circle" else len(section.outline) for section in sections])
        stiffness = materials.concrete_moduli[..., None, None] * gross[:, None]
        compliance: Any = np.linalg.inv(stiffness + (materials.steel_modulus[:, None, None] * steel)[:, None])
        return cls(height, outlines, corner_counts, face_ends, bars, bar_counts, steel, gross, compliance, materials)

    def solve(self, forces: Floats, sections: Ints, durations: Ints, cracking_limit: float) -> Stresses:
        """Analyse (point, combination, 6) forces in section axes; the arguments are those of `ShellTable.solve`.

        A circle is turned so that the resultant moment stretches its bottom, where its first bar lies.
        """
        result = Stresses.empty(len(forces), forces.shape[1], strains=3, faces=4)
        _solve(self, forces, sections, durations, cracking_limit, result)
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
def at_ends(plane: Plane, ends: Floats, s: int, face: int) -> tuple[float, float]:
    """The strain at the two ends of a face, or of its row of bars."""
    return (
        plane[0] + plane[1] * ends[s, face, 0, 0] + plane[2] * ends[s, face, 0, 1],
        plane[0] + plane[1] * ends[s, face, 1, 0] + plane[2] * ends[s, face, 1, 1],
    )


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
def _add_concrete(table: FrameTable, s: int, plane: Floats, tangent: Floats) -> None:
    add_compressed(table.outlines[s, : table.corner_counts[s]], plane, tangent)


@kernel
def _solve(
    table: FrameTable, forces: Floats, sections: Ints, durations: Ints, cracking_limit: float, out: Stresses
) -> None:
    compliance, face_ends, bars, cracked = table.compliance, table.face_ends, table.bars, out.cracked
    steel_modulus, moduli, strength = table.materials
    for p in range(forces.shape[0]):
        s = sections[p]
        per_strain = moduli[s, FIRST_LOADING] / strength[s]
        for c in range(forces.shape[1]):
            plane = uncracked_plane(compliance, s, FIRST_LOADING, section_load(table, s, forces, p, c))
            worst = 0.0
            for face in range(4):
                ratio = max(per_strain * max(at_ends(plane, face_ends, s, face)), 0.0)
                cracked[p, face] |= ratio > cracking_limit
                worst = max(worst, ratio)
            if table.corner_counts[s] > 4:
                for side, corner in ((2, 6), (3, 3)):  # the undersides of a tee's flange tips
                    ratio = per_strain * _at_corner(table, s, plane, corner)
                    cracked[p, side] |= ratio > cracking_limit
                    cracked[p, 0] |= ratio > cracking_limit and plane[2] < 0.0
                    worst = max(worst, ratio)
            out.cracking_ratio[p, c] = worst
        if cracked[p, 0] or cracked[p, 1]:
            for c in range(forces.shape[1]):
                for i, load in enumerate(section_load(table, s, forces, p, c)):
                    out.strains[p, c, i] = load / moduli[s, durations[c]]
                drop_round_off(3, out.strains[p, c])
                out.status[p, c] = first_status(3, out.strains[p, c])
    solve_cracked(_add_concrete, 3, table, sections, durations, out)
    for p in range(forces.shape[0]):
        s = sections[p]
        for c in range(forces.shape[1]):
            e = durations[c]
            if cracked[p, 0] or cracked[p, 1]:
                plane = (out.strains[p, c, 0], out.strains[p, c, 1], out.strains[p, c, 2])
            else:
                plane = uncracked_plane(compliance, s, e, section_load(table, s, forces, p, c))
            out.strains[p, c, 0] = plane[0]
            out.strains[p, c, 1], out.strains[p, c, 2] = plane[1] / table.height[s], plane[2] / table.height[s]
            tension = 0.0
            for k in range(table.bar_counts[s]):
                tension = max(tension, plane[0] + plane[1] * bars[s, k, 0] + plane[2] * bars[s, k, 1])
            solved = out.status[p, c] == SOLVED
            out.sigma_s[p, c] = steel_modulus[s] * tension if solved else np.nan
            out.sigma_c[p, c] = moduli[s, e] * max(-least_strain(table, s, plane), 0.0) if solved else np.nan
