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
from rcpost.mechanics.service.states import FIRST_LOADING, Cracks, Stresses
from rcpost.model.arrays import Bools, Floats, Ints, padded
from rcpost.model.sections import FrameSections

# Bending about an axis counts if the strain changes across the section by this share of its change the other way.
# Without side bars a side is no row of bars, and only the larger bending counts.
_BIAXIAL, _EQUAL = math.tan(math.radians(15)), 1 - 1e-6
# Below this share of the largest strain a change is no bending at all.
_UNIFORM = 0.05


class RowEnds(NamedTuple):
    """Per section: (face, end, 2) the end bars of each face's outer row, in heights; and whether it has side bars."""

    ends: Floats
    side_bars: Bools

    @classmethod
    def of(cls, sections: FrameSections, bars: FaceBars) -> "RowEnds":
        """A face without bars has its own ends."""
        both = sections.bar_ends, sections.outlines.face_ends
        shape = (len(sections), 4, max(each.shape[2] for each in both), 2)
        ends = np.where(bars.area.reshape(-1, 4, 1, 1) > 0, *(padded(each, shape, repeat=True) for each in both))
        return cls(reals(ends / sections.height[:, None, None, None]), sections.has_side_bars)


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
        per_strain = table.materials.concrete_moduli[s, FIRST_LOADING] / table.materials.tensile_strength[s]
        for c in range(forces.shape[1]):
            if stresses.status[p, c] != SOLVED or not wanted[c] or stresses.cracking_ratio[p, c] <= limit:
                continue
            load = section_load(table, s, forces, p, c)
            uncracked = uncracked_plane(table.compliance, s, FIRST_LOADING, load)
            plane = uncracked if forming else (strains[p, c, 0], strains[p, c, 1] * h, strains[p, c, 2] * h)
            plain = _gross_plane(gross, s, load)
            least = least_strain(table, s, plane)
            most = max(most_stretched(plane, ends, s, 0)[0], most_stretched(plane, ends, s, 1)[0])
            along_y, along_z = abs(plane[1] * table.spans[s, 2, 0]), abs(plane[2])
            share = _BIAXIAL if rows.side_bars[s] else _EQUAL
            bent_sideways = along_y >= share * along_z and along_y >= _UNIFORM * most
            for face in range(1 if circle else 4):
                side = face > 1
                if side and not (bent_sideways or (least > 0.0 and rows.side_bars[s])):
                    continue
                if not side and bent_sideways and along_z < share * along_y and least <= 0.0:
                    continue
                strain, end = most_stretched(plane, ends, s, face)
                across = table.spans[s, face, end]
                axis = 1 if side else 2
                opposite = strain + plane[axis] * across
                # A tension that acts nearer the middle than the bars can take it opens the face opposite its own.
                has_moved = cracked[p, face ^ 1] and uncracked[axis] * across > 0.0
                reports = least > 0.0 or ((cracked[p, face] or has_moved) and strain >= opposite)
                if strain <= max(-1e-6 * least, limit / per_strain, 0.0) or not reports:
                    continue
                bar = most_stretched(plane, rows.ends, s, face)[0]
                stress = at_end(plain, ends, s, face, end)
                entry = (p * forces.shape[1] + c, face, 4 * s + face, -1)
                for field in range(4):
                    whole[field, count] = entry[field]
                values = (
                    strain, opposite, least, bar, abs(across) * h, bar, 0.0, 1.0, 0.0,
                    stress, stress + plain[axis] * across, plain[0], 1.0, 0.0,
                )  # fmt: skip
                for field in range(14):
                    real[field, count] = values[field]
                count += 1
    return count
