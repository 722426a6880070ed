"""Sections seen from each of their faces, for codes whose crack rules know beams alone. A shell is two strips."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcpost.mechanics.service.frame import FrameTable
from rcpost.mechanics.service.frame_cracks import RowEnds
from rcpost.mechanics.service.states import FIRST_LOADING, SHORT_TERM, Materials
from rcpost.model.arrays import Floats, Ints
from rcpost.model.sections import SHELL_WIDTH, FrameSection, ShellSection

# Of each of `FACES`: the coordinate across it (0 is y, 1 is z), and the sign of that coordinate there.
_AXIS, _OUTWARDS = np.array([1, 1, 0, 0]), np.array([-1.0, 1.0, -1.0, 1.0])


class Cracked(NamedTuple):
    """Some states of the cracked section, each seen from one face. MPa; NaN where `status` is not 0.

    Attributes:
        sigma_s, sigma_c: The largest bar tension and concrete compression anywhere in the section.
        bar_stress: At the level of the centroid of the face's bars, at their more stretched end; 0 if compressed.
        face_strain, least_strain: The largest at this face, and the least in the section.
        rise, skew: The change of strain over the whole section towards this face, and along it.
        depth: In compression, across the face at its more stretched end, mm.
    """

    status: NDArray[np.int8]
    sigma_s: Floats
    sigma_c: Floats
    bar_stress: Floats
    face_strain: Floats
    least_strain: Floats
    rise: Floats
    skew: Floats
    depth: Floats


class FaceSections:
    """Arrays indexed as `FaceBars` is, in N and mm. A load is N, My and Mz; a strip is a metre wide.

    Args:
        bar_depths: From each face to the centroid of its bars.

    Attributes:
        face: The index in `FACES`. A circle has the first alone, and the others do not `exist`.
        corners: (entry, 4, 2) y and z of the ends of this face, then of the opposite one.
        bar_ends: (entry, 2, 2) likewise of its bars.
        depth, to_axis: From the face to the opposite one, and to where the forces act.
        area, inertia, to_centroid: Of the uncracked section with its bars, for bending that stretches the face.
        concrete_stress, bar_stress: (entry, corner or end, 3) in the uncracked section, per unit of each load.
    """

    def __init__(
        self, sections: Sequence[ShellSection | FrameSection], materials: Materials, bar_depths: Floats
    ) -> None:
        layout, slot = np.divmod(np.arange(4 * len(sections)), 4)
        frames: Any = sections
        if shells := isinstance(sections[0], ShellSection):
            frames = [_strip(section, direction) for section in frames for direction in range(2)]
            materials = Materials._make(np.repeat(values, 2, axis=0) for values in materials)
        self.section: Ints = 2 * layout + slot % 2 if shells else layout
        self.face: Ints = slot // 2 if shells else slot
        self._table = table = FrameTable.of(frames, materials)
        h, axis, entry = table.height[self.section], _AXIS[self.face], np.arange(len(slot))
        self.outwards, self.sideways = _OUTWARDS[self.face], axis == 0
        self.circle = table.corner_counts[self.section] == 0
        self.exists = ~self.circle | (slot == 0)

        ends = table.face_ends[self.section[:, None], self.face[:, None] ^ np.arange(2)].reshape(-1, 4, 2)
        ends[self.circle, 2:, 1] = 0.5
        self.corners = ends * h[:, None, None]
        self._size = np.ptp(self.corners, axis=1).T.copy()
        self.to_axis = np.where(self.circle, h / 2, np.abs(self.corners[entry, 0, axis]))
        self.depth = np.where(self.sideways & ~self.circle, 2 * self.to_axis, h)
        bar_ends = np.zeros((len(slot), 2, 2)) if shells else RowEnds.of(frames, table).ends.reshape(-1, 2, 2)
        self.bar_ends = bar_ends * h[:, None, None]
        level = self.outwards * (self.to_axis - bar_depths)
        self.bar_ends[~self.sideways, :, 1] = level[~self.sideways, None]

        self._es, eb = materials.steel_modulus[self.section], materials.concrete_moduli[self.section, FIRST_LOADING]
        reduced = table.gross[self.section] + (self._es / eb)[:, None, None] * table.steel[self.section]
        area, shift = reduced[:, 0, 0], reduced[entry, 0, axis + 1] / reduced[:, 0, 0]
        self.area, self.inertia = area * h**2, (reduced[entry, axis + 1, axis + 1] - area * shift**2) * h**4
        self.to_centroid = self.to_axis - self.outwards * shift * h
        self.concrete_stress = eb[:, None, None] * self._uncracked_strain(self.corners)
        self.bar_stress = self._es[:, None, None] * self._uncracked_strain(self.bar_ends)

    def _uncracked_strain(self, places: Floats) -> Floats:
        h = self._table.height[self.section, None, None]
        arms = np.concatenate([np.ones_like(places[..., :1]), places / h], axis=2)
        per_load = arms @ self._table.compliance[self.section, FIRST_LOADING]
        return per_load[..., [0, 2, 1]] * (1, -1, -1) / h ** np.array([2, 3, 3])

    def own_moment(self, entry: Ints, loads: Floats) -> Floats:
        """The moment that stretches the face, of (3, state) loads."""
        return -self.outwards[entry] * np.where(self.sideways[entry], loads[2], loads[1])

    def without_skew(self, entry: Ints, loads: Floats) -> Floats:
        """The loads without the moment about the other axis."""
        return np.array([loads[0], loads[1] * ~self.sideways[entry], loads[2] * self.sideways[entry]])

    def cracked(self, entry: Ints, loads: Floats) -> Cracked:
        """Under (3, state) loads, with concrete that is linear in compression and has no tension."""
        forces = np.zeros((len(entry), 1, 6))
        forces[:, 0, 0], forces[:, 0, 4], forces[:, 0, 5] = loads
        solved = self._table.solve(forces, self.section[entry].astype(np.int64), np.array([SHORT_TERM], np.int64), -1.0)
        status = solved.status[:, 0]
        centre, along_y, along_z = np.where(status == 0, solved.strains[:, 0].T, np.nan)

        def strain(places: Floats, end: int) -> Floats:
            return centre + along_y * places[:, end, 0][entry] + along_z * places[:, end, 1][entry]

        first, second, third, fourth = (strain(self.corners, corner) for corner in range(4))
        at_bars = np.maximum(strain(self.bar_ends, 0), strain(self.bar_ends, 1))
        over_y, over_z, sideways = along_y * self._size[0, entry], along_z * self._size[1, entry], self.sideways[entry]
        at_face, rise = np.maximum(first, second), self.outwards[entry] * np.where(sideways, over_y, over_z)
        stretched = np.divide(at_face, rise, out=np.ones(len(rise)), where=rise > np.maximum(at_face, 0))
        return Cracked(
            status,
            solved.sigma_s[:, 0],
            solved.sigma_c[:, 0],
            self._es[entry] * np.maximum(at_bars, 0),
            at_face,
            np.minimum(np.minimum(first, second), np.minimum(third, fourth)),
            rise,
            np.abs(np.where(sideways, over_z, over_y)),
            (1 - stretched) * np.where(sideways, self._size[0, entry], self._size[1, entry]),
        )


def _strip(section: ShellSection, direction: int) -> FrameSection:
    """A metre of a shell across its x or its y bars. Each layer is two bars of the same area in all."""
    layers = zip(section.layers[direction::2], section.levels[direction::2], strict=True)
    bars = [
        (y, z, math.sqrt(2 * row.bars.area / math.pi))
        for row, z in layers
        if row
        for y in (-SHELL_WIDTH / 4, SHELL_WIDTH / 4)
    ]
    return FrameSection("rectangle", SHELL_WIDTH, section.thickness, np.reshape(bars, (-1, 3)), ((), (), (), ()))
