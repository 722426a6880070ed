"""Which faces of a solved frame section have open cracks, and the strains across them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rcpost.mechanics.compiled import kernel
from rcpost.mechanics.service.face_bars import serving_rows
from rcpost.mechanics.service.frame import FrameTable, at_ends, least_strain, section_load, uncracked_plane
from rcpost.mechanics.service.newton import SOLVED
from rcpost.mechanics.service.states import FIRST_LOADING, Cracks, Stresses
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.sections import FrameSection

# Bending about an axis counts if the strain changes across the section by this share of its change the other way.
# Without side bars a side is no row of bars, and only the larger bending counts.
_BIAXIAL, _EQUAL = math.tan(math.radians(15)), 1 - 1e-6
# Below this share of the largest strain a change is no bending at all.
_UNIFORM = 0.05


class RowEnds(NamedTuple):
    """Per section: (face, 2, 2) the end bars of each face's outer row, in heights; and whether it has side bars."""

    ends: Floats
    side_bars: Bools

    @classmethod
    def of(cls, sections: Sequence[FrameSection], table: FrameTable) -> "RowEnds":
        ends = table.face_ends.copy()
        for s, section in enumerate(sections):
            for face in range(4):
                if serving_rows(section, face):
                    ends[s, face] = _end_bars(section, face) / section.height
        return cls(ends, np.array([section.has_side_bars for section in sections]))


def _end_bars(section: FrameSection, face: int) -> Floats:
    y, z, diameter = section.bars.T
    if section.shape == "circle":
        return section.bars[[0, 0], :2]
    outwards = (-z, z, -y, y)[face]
    if face < 2:
        row = np.flatnonzero(outwards > outwards.max() - diameter.max() / 2)
        return section.bars[row[[y[row].argmin(), y[row].argmax()]], :2]
    levels = (z < z.min() + diameter.max() / 2, z > z.max() - diameter.max() / 2)
    return section.bars[[np.where(level, outwards, -np.inf).argmax() for level in levels], :2]


def frame_cracks(
    table: FrameTable, rows: RowEnds, forces: Floats, sections: Ints, stresses: Stresses, wanted: Bools, limit: float
) -> Cracks:
    """The open cracks in the `wanted` (combination,), if `limit` is negative.

    Otherwise the cracks that form: where the uncracked section's cracking ratio is above it, with its strains.
    """
    whole, real = Cracks.buffers(4 * forces.shape[1] * np.count_nonzero(stresses.cracked.any(axis=1)))
    return Cracks.filled(whole, real, _find(table, rows, forces, sections, stresses, wanted, limit, whole, real))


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
            plain = (load[0] / gross[s, 0, 0], load[1] / gross[s, 1, 1], load[2] / gross[s, 2, 2])
            least = least_strain(table, s, plane)
            most = max(max(at_ends(plane, ends, s, 0)), max(at_ends(plane, ends, s, 1)))
            along_y, along_z = abs(2.0 * plane[1] * ends[s, 0, 0, 0]), abs(plane[2])
            share = _BIAXIAL if rows.side_bars[s] else _EQUAL
            bent_sideways = along_y >= share * along_z and along_y >= _UNIFORM * most
            for face in range(1 if circle else 4):
                side = face > 1
                if side and not (bent_sideways or (least > 0.0 and rows.side_bars[s])):
                    continue
                if not side and bent_sideways and along_z < share * along_y and least <= 0.0:
                    continue
                at_first, at_second = at_ends(plane, ends, s, face)
                end, strain = (0, at_first) if at_first >= at_second else (1, at_second)
                # From this face straight across to the other, in heights.
                across = -2.0 * ends[s, face, end, 0] if side else 1.0 - 2.0 * face
                axis = 1 if side else 2
                opposite = strain + plane[axis] * across
                # A tension that acts nearer the middle than the bars can take it opens the face opposite its own.
                has_moved = cracked[p, face ^ 1] and uncracked[axis] * across > 0.0
                reports = least > 0.0 or ((cracked[p, face] or has_moved) and strain >= opposite)
                if strain <= max(-1e-6 * least, limit / per_strain, 0.0) or not reports:
                    continue
                bar = max(at_ends(plane, rows.ends, s, face))
                stress = at_ends(plain, ends, s, face)[end]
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
