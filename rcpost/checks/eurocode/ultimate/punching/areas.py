"""The loaded areas that can punch: each joint's own, that of close joints together, and drop panels and heads."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rcpost.codes.eurocode2.ultimate import punching
from rcpost.model.arrays import Bools, Columns, Floats, Ints
from rcpost.structure.flow import summed
from rcpost.structure.joints.joint import DISCS, Joints, beyond, extent, hulls, radii_of
from rcpost.structure.slabs import TOUCH, components, heading, least_of_each, pairs_within, tree
from rcpost.structure.surfaces import Surfaces

OWN, COMMON, OUTSIDE = range(3)
AREA_NAMES = "", "with its neighbours", "outside the drop"
# A thicker part of a slab is a drop panel if it reaches no further than this from its joints, in mm, and covers no more
# than this share of its floor. A head within a drop is one more step.
_LARGEST_DROP, _DROP_SHARE, _MOST_STEPS = 4500.0, 1 / 3, 3
# The resistance to punching grows about as the thickness to this power.
_STRENGTH_BY_THICKNESS = 2.0
# Joints whose levels differ by less than this, in mm, are on one floor.
_SAME_LEVEL = 1000.0


@dataclass(eq=False)
class Areas(Columns):
    """Attributes:
    kind: `OWN`, `COMMON` or `OUTSIDE`.
    joint: The first of its joints, whose settings it takes.
    centres, discs, angle, arms: As in `Joints`.
    slab: A cell of the slab that its perimeter lies in.
    in_drop: That slab is a drop panel, whose depth counts although the perimeter may leave it.
        thinnest: A part of the slab that is thinner than this is left out, as if it were not there.
    """

    kind: Ints
    joint: Ints
    centres: Floats
    discs: Floats
    angle: Floats
    arms: Floats
    slab: Ints
    in_drop: Bools
    thinnest: Floats


class Holding(NamedTuple):
    """Pairs of an area and a joint within it."""

    area: Ints
    joint: Ints


def loaded_areas(
    joints: Joints, surfaces: Surfaces | None, wanted: Bools, lifting: Floats, depths: Floats, control: float
) -> tuple[Areas, Holding]:
    """The joints' own areas come first, in their order.

    Args:
        wanted: The joints that were found and are to be checked.
        lifting: (joint,) their force under gravity.
        depths: (element + 1,) the effective depth of each shell.
    """
    every, d = np.arange(len(joints)), depths[joints.slab]
    own = _with_walls(joints, punching.WALL_LENGTH * d)
    places = joints.centres, own, joints.angle, joints.arms, joints.slab.copy()
    areas = Areas(0 * every + OWN, every, *places, every < 0, 0 * d)
    holding, chosen = Holding(every, every), np.flatnonzero(wanted & (joints.kinds != "wall"))
    if surfaces is None or not wanted.any():
        return areas, holding
    group = _close_together(joints[chosen], surfaces, lifting[chosen], control * d[chosen])
    several = np.bincount(group)[group] > 1
    several[several] = ~_balanced_within(joints, lifting, chosen, chosen[several], group[several])
    areas, holding = _added(areas, holding, joints, COMMON, chosen[several], group[several])
    inner = np.flatnonzero(np.isin(areas.joint, chosen))
    for _ in range(_MOST_STEPS):
        known = len(areas)
        areas, holding = _with_drops(areas, holding, joints, surfaces, inner)
        inner = np.arange(known, len(areas))
    if surfaces.plateau_of is not surfaces.sheet_of:
        _at_steps(
            areas, np.flatnonzero(wanted[areas.joint] & ~areas.in_drop & (areas.kind != OUTSIDE)), surfaces, depths
        )
    return areas, holding


def _at_steps(areas: Areas, chosen: Ints, surfaces: Surfaces, depths: Floats) -> None:
    """Either the whole perimeter counts with the least depth, or the thickest part at the area carries all the
    force alone. Both are safe, so the stronger is taken."""
    slabs, own = surfaces.slabs, areas[chosen]
    reach = radii_of(own.discs) + 2 * punching.ZONE * depths[own.slab]
    patches = slabs.patches(own.centres, own.slab, reach, surfaces.sheet_of)
    area, cell, count = patches.origin, patches.cell, len(chosen)
    distance, size = beyond(own.discs[area], own.angle[area], patches.centres), slabs.radii[cell]
    thickest = own.slab.copy()
    best = least_of_each(area, np.where(distance < size, -slabs.thickness[cell], distance))
    thickest[area[best]] = cell[best]
    most, least, zone = slabs.thickness[thickest], slabs.thickness[thickest], punching.ZONE * depths[thickest]
    thin = slabs.thickness[cell] < most[area] - 1
    np.minimum.at(least, area[distance <= zone[area]], slabs.thickness[cell[distance <= zone[area]]])
    weights = size**2 * np.maximum(1 - np.abs(distance - zone[area]) / np.maximum(size, zone[area] / 2) / 2, 0)
    share = np.bincount(area, weights * ~thin, count) / np.maximum(np.bincount(area, weights, count), 1e-9)
    alone = share * (most / least) ** _STRENGTH_BY_THICKNESS > 1
    areas.slab[chosen[alone]], areas.thinnest[chosen[alone]] = thickest[alone], most[alone] - 1


def _with_walls(joints: Joints, length: Floats) -> Floats:
    """The area of a wall's end or corner goes on along the wall."""
    discs, ends = joints.discs.copy(), np.flatnonzero(joints.kinds == "wall")
    tip, arms = discs[ends], joints.arms[ends]
    own = extent(tip, arms) + extent(tip, arms + np.pi)
    shifts = np.pad(np.maximum(length[ends, None] - own, 0)[..., None] * heading(arms), ((0, 0), (1, 0), (0, 1)))
    moved = (tip[:, None] + shifts[:, :, None]).reshape(-1, 3)
    discs[ends] = hulls(np.repeat(np.arange(len(ends)), 3 * DISCS), moved, joints.angle[ends])
    return discs


def gaps(centres: Floats, discs: Floats, angle: Floats, others: Joints) -> Floats:
    """The clear distance from each area to a joint."""
    way = (others.centres - centres)[:, :2]
    return beyond(discs, angle, way) + beyond(others.discs, others.angle, -way) - np.hypot(*way.T)


def _close_together(joints: Joints, surfaces: Surfaces, lifting: Floats, distance: Floats) -> Ints:
    """A label shared by joints round which one perimeter can be shorter than their own (2004, 6.4.2(1))."""
    a, b = pairs_within(joints.centres, tree(joints.centres), 4 * joints.radii + np.pi * distance)
    first, second = joints[a], joints[b]
    side = (extent(first.discs, first.angle[:, None] + np.arange(4) * np.pi / 2).reshape(-1, 2, 2).sum(axis=1)).min(
        axis=1
    )
    close = gaps(first.centres, first.discs, first.angle, second) < side + np.pi * distance[a]
    close &= (lifting[a] * lifting[b] > 0) & (surfaces.sheet_of[first.slab] == surfaces.sheet_of[second.slab])
    close &= np.abs(first.centres[:, 2] - second.centres[:, 2]) < surfaces.slabs.thickness[first.slab]
    return components(len(joints), a[close], b[close])


def _balanced_within(joints: Joints, lifting: Floats, others: Ints, members: Ints, group: Ints) -> Bools:
    """(member,) most of its group's force is met by `others` amid the group, as that of piles is by their column.
    Little then crosses a perimeter round them all."""
    if not len(members):
        return np.zeros(0, bool)
    centres, discs, leader, group = _hulls(joints, members, group)
    area, other = pairs_within(centres, tree(joints.centres[others]), radii_of(discs))
    other, forces = others[other], np.bincount(group, lifting[members])
    ways = joints.centres[other] - centres[area]
    amid = (beyond(discs[area], joints.angle[leader[area]], ways[:, :2]) <= 0) & (np.abs(ways[:, 2]) < _SAME_LEVEL)
    met = np.bincount(area, amid * np.maximum(-lifting[other] * np.sign(forces[area]), 0), len(forces))
    return np.asarray(met > np.abs(forces) / 2)[group]


def _hulls(joints: Joints, members: Ints, group: Ints) -> tuple[Floats, Floats, Ints, Ints]:
    """The centre, the discs and the first joint of each group; and the group of each member, counted from 0."""
    _, first, group = np.unique(group, return_index=True, return_inverse=True)
    centres = summed(group, joints.centres[members], len(first)) / np.bincount(group)[:, None]
    discs = joints.discs[members] + ((joints.centres[members] - centres[group]) * (1, 1, 0))[:, None]
    leader = members[first]
    return centres, hulls(np.repeat(group, DISCS), discs.reshape(-1, 3), joints.angle[leader]), leader, group


def _added(
    areas: Areas, holding: Holding, joints: Joints, kind: int, members: Ints, group: Ints
) -> tuple[Areas, Holding]:
    """With one more area for each group of joints: their hull."""
    centres, discs, leader, group = _hulls(joints, members, group)
    more = Areas(
        0 * leader + kind,
        leader,
        centres,
        discs,
        joints.angle[leader],
        joints.arms[leader],
        joints.slab[leader],
        leader < 0,
        np.zeros(len(leader)),
    )
    return areas.followed_by(more), Holding(
        np.append(holding.area, len(areas) + group), np.append(holding.joint, members)
    )


def _with_drops(
    areas: Areas, holding: Holding, joints: Joints, surfaces: Surfaces, inner: Ints
) -> tuple[Areas, Holding]:
    """With the outline of each drop panel in which one of the `inner` areas lies."""
    slabs, plateau_of = surfaces.slabs, surfaces.plateau_of
    if plateau_of is surfaces.sheet_of or not len(inner):
        return areas, holding
    cells, plateau = slabs.cells, plateau_of[areas.slab[inner]]
    sizes = slabs.radii[cells] ** 2
    small = (
        np.bincount(plateau_of[cells], sizes)[plateau]
        <= _DROP_SHARE * np.bincount(surfaces.sheet_of[cells], sizes)[surfaces.sheet_of[areas.slab[inner]]]
    )
    inner, (drops, first, drop) = inner[small], np.unique(plateau[small], return_index=True, return_inverse=True)
    pair = np.flatnonzero(np.isin(holding.area, inner))
    members = np.unique([drop[np.searchsorted(inner, holding.area[pair])], holding.joint[pair]], axis=1)
    trial = _added(areas, holding, joints, OUTSIDE, members[1], members[0])[0][len(areas) :]
    cells = cells[np.isin(plateau_of[cells], drops)]
    owner = np.searchsorted(drops, plateau_of[cells])
    corners = (slabs.corners(cells) - trial.centres[owner, None]) * (1, 1, 0)
    discs = hulls(np.repeat(owner, 4), corners.reshape(-1, 3), trial.angle)
    around = _thickest_around(surfaces, replace(trial, discs=discs), areas.slab[inner[first]])
    real = (around >= 0) & (radii_of(discs) <= _LARGEST_DROP + radii_of(trial.discs))
    areas.in_drop[inner[real[drop]]] = True
    members = members[:, real[members[0]]]
    more, holding = _added(areas, holding, joints, OUTSIDE, members[1], members[0])
    more.discs[len(areas) :], more.slab[len(areas) :] = discs[real], around[real]
    return more, holding


def _thickest_around(surfaces: Surfaces, areas: Areas, within: Ints) -> Ints:
    """The thickest cell just outside each area, if all there are thinner than the cell `within`; else -1."""
    slabs, angles = surfaces.slabs, areas.angle[:, None] + np.arange(8) * np.pi / 4
    probes = np.repeat(areas.centres[:, None], 8, axis=1)
    probes[..., :2] += (extent(areas.discs, angles) + 5 * TOUCH)[..., None] * heading(angles)
    cells = slabs.under(probes.reshape(-1, 3), slabs.thickness[within].repeat(8) / 2)[0]
    area = np.arange(len(cells)) // 8
    thickest = cells[least_of_each(area, np.where(cells < 0, 0, -slabs.thickness[cells]))]
    return np.where(slabs.thickness[thickest] < slabs.thickness[within], thickest, -1)
