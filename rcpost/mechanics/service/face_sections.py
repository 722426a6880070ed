"""Sections seen from each of their faces, for codes whose crack rules know beams alone. A shell is two strips."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcpost.mechanics.compiled import whole
from rcpost.mechanics.service.face_bars import FaceBars
from rcpost.mechanics.service.figures import cracked_inertias, largest_bar_compression
from rcpost.mechanics.service.frame import FrameTable
from rcpost.mechanics.service.frame_cracks import RowEnds
from rcpost.mechanics.service.states import FIRST_LOADING, SHORT_TERM, Materials, Stresses
from rcpost.model.arrays import Floats, Ints
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.outlines import ACROSS, OUTWARDS, Outlines, flanged
from rcpost.model.sections import FrameSections, Sections, ShellSections, by_direction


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

    Attributes:
        face: The index in `FACES`. A circle has the first alone, and the others do not `exist`.
        corners: (entry, 2 * ends, 2) y and z of the `ends` of this face, then of the opposite one.
        bar_ends: (entry, end, 2) likewise of its bars.
        depth, to_axis: From the face to the opposite one, and to where the forces act.
        area, inertia, to_centroid: Of the uncracked section with its bars, for bending that stretches the face.
        concrete_stress, bar_stress: (entry, corner or end, 3) in the uncracked section, per unit of each load.
    """

    def __init__(self, sections: Sections, materials: Materials, bars: FaceBars) -> None:
        layout, slot = np.divmod(np.arange(4 * len(sections)), 4)
        shells = isinstance(sections, ShellSections)
        self._frames = frames = _strips(sections) if isinstance(sections, ShellSections) else sections
        if shells:
            materials = Materials._make(np.repeat(values, 2, axis=0) for values in materials)
        self.section: Ints = 2 * layout + slot % 2 if shells else layout
        self.face: Ints = slot // 2 if shells else slot
        self._table = table = FrameTable.of(frames, materials)
        h, axis, entry = table.height[self.section], ACROSS[self.face], np.arange(len(slot))
        self.outwards, self.sideways = OUTWARDS[self.face], axis == 0
        self.circle = table.corner_counts[self.section] == 0
        self.exists = ~self.circle | (slot == 0)
        self.ends = table.face_ends.shape[2]
        ends = table.face_ends[self.section[:, None], self.face[:, None] ^ np.arange(2)].reshape(len(slot), -1, 2)
        ends[self.circle, self.ends :, 1] = 0.5
        self.corners = ends * h[:, None, None]
        self._size = np.ptp(self.corners, axis=1).T.copy()
        self.to_axis = frames.outlines.to_face[self.section, self.face]
        self.depth = frames.depths[self.section, self.face]
        bar_ends = np.zeros((len(slot), 1, 2)) if shells else RowEnds.of(frames, bars).ends.reshape(len(slot), -1, 2)
        self.bar_ends = bar_ends * h[:, None, None]
        level = self.outwards * (self.to_axis - bars.mean_depth)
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

    def _solve(self, entry: Ints, loads: Floats) -> tuple[Floats, Stresses]:
        forces = np.zeros((len(entry), 1, 6))
        forces[:, 0, 0], forces[:, 0, 4], forces[:, 0, 5] = loads
        return forces, self._table.solve(forces, whole(self.section[entry]), whole([SHORT_TERM]), -1.0)

    def figures(self, entry: Ints, loads: Floats) -> tuple[Floats, Floats]:
        """For the sheet: the cracked inertia, and the largest compression in the bars."""
        (forces, solved), frames = self._solve(entry, loads), self._frames[self.section[entry]]
        es, modulus = self._es[entry, None], self._table.materials.concrete_moduli[self.section[entry], :1]
        inertia = cracked_inertias(frames, forces, solved, modulus, es / modulus)
        return inertia[:, 0, 0], (es * largest_bar_compression(frames, solved.strains))[:, 0]

    def cracked(self, entry: Ints, loads: Floats) -> Cracked:
        """Under (3, state) loads, with concrete that is linear in compression and has no tension."""
        solved = self._solve(entry, loads)[1]
        status = solved.status[:, 0]
        centre, along_y, along_z = np.where(status == 0, solved.strains[:, 0].T, np.nan)

        def strains(places: Floats) -> Floats:
            """(place, state)"""
            return np.array([centre + along_y * y[entry] + along_z * z[entry] for y, z in places.transpose(1, 2, 0)])

        at_corners, at_bars = strains(self.corners), strains(self.bar_ends).max(axis=0)
        over_y, over_z, sideways = along_y * self._size[0, entry], along_z * self._size[1, entry], self.sideways[entry]
        at_face, rise = at_corners[: self.ends].max(axis=0), self.outwards[entry] * np.where(sideways, over_y, over_z)
        stretched = np.divide(at_face, rise, out=np.ones(len(rise)), where=rise > np.maximum(at_face, 0))
        return Cracked(
            status,
            solved.sigma_s[:, 0],
            solved.sigma_c[:, 0],
            self._es[entry] * np.maximum(at_bars, 0),
            at_face,
            at_corners.min(axis=0),
            rise,
            np.abs(np.where(sideways, over_z, over_y)),
            (1 - stretched) * np.where(sideways, self._size[0, entry], self._size[1, entry]),
        )


def _strips(shells: ShellSections) -> FrameSections:
    """A metre of each shell across its x bars, then its y bars. Each row is two bars of the same area in all."""
    count = 2 * len(shells)
    areas, levels = (by_direction(values).reshape(count, -1) for values in (shells.rows.area, shells.levels))
    order = np.argsort(areas == 0, axis=1, kind="stable")
    diameters, levels = (np.take_along_axis(each, order, axis=1) for each in (np.sqrt(2 * areas / np.pi), levels))
    bars = np.stack(
        np.broadcast_arrays(np.array([-0.25, 0.25]) * SHELL_WIDTH, levels[..., None], diameters[..., None]), axis=3
    )
    thickness, index = np.unique(shells.thickness, return_inverse=True)
    outlines = Outlines.of([flanged(SHELL_WIDTH, h) for h in thickness.tolist()])[np.repeat(index, 2)]
    nothing, rows = np.zeros((count, 4)), shells.rows[np.arange(count) // 2]
    return FrameSections(outlines, bars.reshape(count, -1, 3), rows, nothing, nothing[:, 0] > 0, nothing)
