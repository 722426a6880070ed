"""The slab round each loaded area: its depth, bars and in-plane stress. N and mm."""

import numpy as np

from rcpost.checks.eurocode.ultimate.punching.areas import OUTSIDE, Areas
from rcpost.checks.eurocode.ultimate.sections import chords_of, d_lower
from rcpost.codes.eurocode2.ultimate import punching, shear
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.structure.flow import mean_forces, single_cases, summed
from rcpost.structure.joints.joint import beyond, extent, radii_of
from rcpost.structure.slabs import TOUCH, heading, per_element
from rcpost.structure.surfaces import Surfaces

_AT_ONCE = 400
_GRID = np.stack(np.meshgrid(*[(np.arange(14) - 6.5) / 7] * 2), axis=2).reshape(-1, 2)
_BENEATH = np.multiply.outer((0.5, 1), [(1, 1), (-1, 1), (-1, -1), (1, -1)]).reshape(-1, 2)


def slab_values(job: Job) -> Floats:
    """(element + 1, 11) d at the bottom and top; the areas of the x and y bars at each; fck, fyk, D_lower, the larger
    cover and the thickness."""

    def values(layouts: Layouts) -> Floats:
        area, d = chords_of(layouts)
        depths, squareness = d.mean(axis=1), 1 - layouts.shells.skew**2
        areas = (area / d * depths[:, None]).swapaxes(1, 2).reshape(-1, 4) * squareness[:, None]
        stated = layouts.stated(lambda spec: (d_lower(spec), spec.cover.at(2, max)))
        return np.column_stack([depths, areas, layouts.concrete.fck, layouts.steel.fyk, stated, layouts.height])

    return per_element(job, Kind.SHELL, values, [np.nan] * 11)


def slab_links(job: Job) -> Floats:
    """(element + 1, 2) the diameter of the legs, 0 for none, and the wider of their spacings."""

    def values(layouts: Layouts) -> Floats:
        return np.column_stack([layouts.bars.links[:, 0], layouts.bars.links[:, 1:].max(axis=1)])

    return per_element(job, Kind.SHELL, values, [0, 0])


class SlabAround:
    """Attributes per area:
        d, rho: (area, face) the least depth within its zone, and the mean ratio of the bars in its band.
        stresses: (area, case) the mean of (nxx + nyy)/(2 h) in the band.

    Attributes per pair of an area and an element:
        area, element, distance, touches: Those within `reach`, how far the centre is, and whether it is beneath.
        band_area, band_element: Those within `punching.BAND` depths.
    """

    def __init__(
        self, job: Job, surfaces: Surfaces | None, areas: Areas, listed: dict[int, Ints], values: Floats, d: Floats,
        reach: Floats,
    ) -> None:  # fmt: skip
        cells = np.concatenate([np.zeros(0, int), *listed.values()])
        owners = np.repeat(np.array(list(listed), int), [len(each) for each in listed.values()])
        inside, band = [(owners, cells, 0.0 * cells, cells >= 0)], [(owners, cells, np.ones(len(cells)))]
        placed = np.flatnonzero(~np.isnan(areas.centres[:, 0]))
        for start in range(0, len(placed) if surfaces else 0, _AT_ONCE):
            self._survey(surfaces, areas, placed[start : start + _AT_ONCE], d, reach, inside, band)  # type: ignore[arg-type]
        self.area, self.element, self.distance, self.touches = map(np.concatenate, zip(*inside, strict=True))
        area, element, weights = map(np.concatenate, zip(*band, strict=True))
        count, thickness = len(areas), values[areas.slab, -1]
        # A drop panel's perimeter has its depth, and the one outside has none of the drop's bars.
        counts = ~np.isnan(values[element, 0]) & ~(
            (areas.kind[area] == OUTSIDE) & (values[element, -1] > thickness[area])
        )
        self.band_area, self.band_element, weights = area[counts], element[counts], weights[counts]
        weights = weights / np.maximum(np.bincount(self.band_area, weights, count), 1e-9)[self.band_area]
        least, sets_depth = (
            values[areas.slab],
            ~(areas.in_drop[self.area] & (values[self.element, -1] < thickness[self.area])),
        )
        sets_depth &= self.distance <= punching.ZONE * d[self.area]
        with np.errstate(invalid="ignore"):
            np.minimum.at(least, self.area[sets_depth], values[self.element[sets_depth]])
        bars = summed(self.band_area, weights[:, None] * values[self.band_element, 2:6], count).reshape(-1, 2, 2)
        self.d, (self.fck, self.fyk, aggregate, _, self.thickness) = least[:, :2], least[:, 6:].T
        self.rho, self.d_dg = np.sqrt(bars.prod(axis=2)) / self.d, shear.d_dg(aggregate, self.fck)
        self.cover = values[areas.slab, 9]
        cells, index = np.unique(self.band_element, return_inverse=True)
        stresses = mean_forces(job, cells, single_cases(job))[..., :2].mean(axis=2) / values[cells, -1:]
        self.stresses = summed(self.band_area, weights[:, None] * stresses[index], count)

    def grid_of(self, links: Floats, surfaces: Surfaces | None, reach: Floats) -> Floats:
        """(area, 3) of the links all round each area: their least diameter, widest spacing, and how far they reach."""
        grid, (diameter, spacing) = np.ones((3, len(reach))), links[self.element].T
        if surfaces is None or not diameter.any():
            return grid.T
        grid[0], grid[2] = np.inf, reach * (np.bincount(self.area, diameter * (self.distance > 0), len(reach)) > 0)
        near_side, bare = (
            self.distance - surfaces.slabs.radii[self.element] / 2**0.5,
            (diameter == 0) & (self.distance > 0),
        )
        np.minimum.at(grid[2], self.area[bare], near_side[bare])
        within = (diameter > 0) & (near_side < grid[2, self.area])
        np.minimum.at(grid[0], self.area[within], diameter[within])
        np.maximum.at(grid[1], self.area[within], spacing[within])
        return np.where(np.isinf(grid[0]), 1, grid).T

    @staticmethod
    def _survey(
        surfaces: Surfaces, areas: Areas, chosen: Ints, d: Floats, reach: Floats, inside: list, band: list
    ) -> None:
        own, d, zone = areas[chosen], d[chosen], reach[chosen]
        reach = radii_of(own.discs) + np.maximum(2**0.5 * punching.BAND * d, zone)
        patches = surfaces.slabs.patches(own.centres, own.slab, reach, surfaces.sheet_of, own.thinnest)
        angles = own.angle[:, None] + (0, np.pi / 2)
        ahead, behind = extent(own.discs, angles), extent(own.discs, angles + np.pi)

        def hits(points: Floats, margin: Floats) -> Ints:
            local = (ahead - behind)[:, None] / 2 + points * ((ahead + behind) / 2 + margin[:, None])[:, None]
            pair = patches.pair_at(local @ heading(angles))
            return np.bincount(pair[pair >= 0], minlength=len(patches.cell))

        counts, touches, origin = hits(_GRID, punching.BAND * d), hits(_BENEATH, 0 * d + TOUCH) > 0, patches.origin
        band.append((chosen[origin[counts > 0]], patches.cell[counts > 0], counts[counts > 0].astype(float)))
        near = np.flatnonzero(touches | (np.hypot(*patches.centres.T) <= (radii_of(own.discs) + zone)[origin]))
        distance = beyond(own.discs[origin[near]], own.angle[origin[near]], patches.centres[near])
        within = touches[near] | (distance <= zone[origin[near]])
        inside.append(
            (chosen[origin[near[within]]], patches.cell[near[within]], distance[within], touches[near[within]])
        )
