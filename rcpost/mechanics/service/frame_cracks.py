"""Which faces of a solved frame section have open cracks, and the strains across them."""

import math
from typing import NamedTuple

import numpy as np

from rcpost.mechanics.compiled import inner, kernel, reals
from rcpost.mechanics.service.face_bars import FaceBars
from rcpost.mechanics.service.frame import (
    FrameTable,
    Plane,
    at_end,
    least_strain,
    most_stretched,
    section_load,
    uncracked_plane,
)
from rcpost.mechanics.service.newton import SOLVED
from rcpost.mechanics.service.shares import SLIGHT, evenness, share, still_open
from rcpost.mechanics.service.states import FIRST_LOADING, Cracks, Stresses, add_crack
from rcpost.model.arrays import Bools, Floats, Ints, padded
from rcpost.model.sections import FrameSections

# Bending about an axis counts in full if the strain changes across the section by this share of its change the other
# way, and not at all below half of that. Without side bars a side is no row of bars, so it takes equal bending.
_BIAXIAL, _EQUAL = math.tan(math.radians(15)), 1 - 1e-6
# Bars govern the cracks between them up to this many times their depth apart: EN 1992-1-1:2004, 7.3.4(3).
_CLOSE = 5.0


class RowEnds(NamedTuple):
    """Per section.

    Attributes:
        ends: (face, end, 2) the end bars of each face's outer row, in heights.
        own_sides: Its sides have bars, or are too deep for the corner bars to govern their cracks.
        shared: (face,) as in `FaceBars`.
    """

    ends: Floats
    side_bars: Bools
    own_sides: Bools
    shared: Bools

    @classmethod
    def of(cls, sections: FrameSections, bars: FaceBars) -> "RowEnds":
        """A face without bars has its own ends."""
        both = sections.bar_ends, sections.outlines.face_ends
        shape = (len(sections), 4, max(each.shape[2] for each in both), 2)
        ends = np.where(bars.area.reshape(-1, 4, 1, 1) > 0, *(padded(each, shape, repeat=True) for each in both))
        far_apart = (bars.spacing > _CLOSE * bars.outer_depth).reshape(-1, 4)[:, 2:].any(axis=1)
        own_sides = sections.has_side_bars | far_apart
        return cls(
            reals(ends / sections.height[:, None, None, None]),
            sections.has_side_bars,
            own_sides,
            bars.shared.reshape(-1, 4),
        )


def frame_cracks(
    table: FrameTable, rows: RowEnds, forces: Floats, sections: Ints, stresses: Stresses, wanted: Bools, limit: float
) -> Cracks:
    """The open cracks in the `wanted` (combination,), if `limit` is negative.

    Otherwise the cracks that form: where the uncracked section's cracking ratio is above it, with its strains.
    """
    whole, real = Cracks.buffers(4 * forces.shape[1] * np.count_nonzero(stresses.cracked.any(axis=1)))
    return Cracks.filled(whole, real, _find(table, rows, forces, sections, stresses, wanted, limit, whole, real))


@inner
def _gross_plane(gross: Floats, s: int, load: Plane) -> Plane:
    """The stresses in the concrete alone."""
    yy, yz, zz = gross[s, 1, 1], gross[s, 1, 2], gross[s, 2, 2]
    inverse = 1.0 / (yy * zz - yz * yz)
    return load[0] / gross[s, 0, 0], (zz * load[1] - yz * load[2]) * inverse, (yy * load[2] - yz * load[1]) * inverse


@inner
def _levelled(table: FrameTable, rows: RowEnds, s: int, plane: Plane, plain: Plane) -> Plane:
    """One line of bars cannot resist a moment about it, so the least would tilt the strains of a tie. Take that out."""
    by_y = plane[1] * evenness(plain[0], 0.5 * plain[1] * table.spans[s, 2, 0]) if rows.shared[s, 2] else 0.0
    by_z = plane[2] * evenness(plain[0], 0.5 * plain[2]) if rows.shared[s, 0] else 0.0
    return plane[0] + by_y * rows.ends[s, 2, 0, 0] + by_z * rows.ends[s, 0, 0, 1], plane[1] - by_y, plane[2] - by_z


@inner
def _span(table: FrameTable, s: int, face: int, plane: Plane, most: float) -> float:
    """Across the section from a face's `most` stretched end. Ends that are nearly as stretched count as well, since a
    tee's side has two spans."""
    total = weights = 0.0
    for end in range(table.spans.shape[2]):
        weight = share(at_end(plane, table.face_ends, s, face, end) - (1.0 - SLIGHT) * most, SLIGHT * most)
        total, weights = total + weight * table.spans[s, face, end], weights + weight
    return total / weights


@kernel
def _find(
    table: FrameTable, rows: RowEnds, forces: Floats, sections: Ints, stresses: Stresses, wanted: Bools, limit: float,
    whole: Ints, real: Floats,
) -> int:  # fmt: skip
    strains, cracked, ends, gross = stresses.strains, stresses.cracked, table.face_ends, table.gross
    count, forming = 0, limit >= 0.0
    for p in range(forces.shape[0]):
        if not (cracked[p, 0] or cracked[p, 1]):
            continue
        s = sections[p]
        h, circle = table.height[s], table.corner_counts[s] == 0
        one_line = rows.shared[s, 0] | rows.shared[s, 2]
        per_strain = table.materials.concrete_moduli[s, FIRST_LOADING] / table.materials.tensile_strength[s]
        for c in range(forces.shape[1]):
            if stresses.status[p, c] != SOLVED or not wanted[c] or stresses.cracking_ratio[p, c] <= limit:
                continue
            load = section_load(table, s, forces, p, c)
            uncracked = uncracked_plane(table.compliance, s, FIRST_LOADING, load)
            plane = uncracked if forming else (strains[p, c, 0], strains[p, c, 1] * h, strains[p, c, 2] * h)
            plain = _gross_plane(gross, s, load)
            plane = _levelled(table, rows, s, plane, plain) if one_line and not forming else plane
            least = least_strain(table, s, plane)
            most = max(most_stretched(plane, ends, s, 0), most_stretched(plane, ends, s, 1))
            along_y, along_z = abs(plane[1] * table.spans[s, 2, 0]), abs(plane[2])
            full = 0.5 * (_BIAXIAL if rows.side_bars[s] else _EQUAL)
            bent = share(along_z - full * along_y, full * along_y), share(along_y - full * along_z, full * along_z)
            stretched = share(least, 2.0 * SLIGHT * most)
            # A change that is slight beside the strain itself is no bending.
            bent = bent[0], bent[1] * share(along_y, SLIGHT * most)
            state_weight = 1.0 if forming else still_open(stresses.closed[p, c])
            for face in range(1 if circle else 4):
                axis = 1 if face > 1 else 2
                through = stretched if face < 2 or rows.own_sides[s] else 0.0
                leads = plane[axis] * table.spans[s, face, 0] <= 0.0
                weight = state_weight * max(through, bent[face // 2] * leads)
                if weight <= 0.0:
                    continue
                strain = most_stretched(plane, ends, s, face)
                if strain <= max(max(-1e-6 * least, limit / per_strain), 0.0):
                    continue
                across = _span(table, s, face, plane, strain) if table.corner_counts[s] > 4 else table.spans[s, face, 0]
                opposite = strain + plane[axis] * across
                bar, stress = most_stretched(plane, rows.ends, s, face), most_stretched(plain, ends, s, face)
                values = (
                    strain, opposite, least, bar, abs(across) * h, bar, 0.0, 1.0, 0.0,
                    stress, stress + plain[axis] * across, plain[0], 1.0, 0.0, weight,
                )  # fmt: skip
                count = add_crack((p * forces.shape[1] + c, face, 4 * s + face, -1), values, count, whole, real)
    return count
