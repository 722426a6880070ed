"""The control perimeters of loaded areas, and what edges, openings and beams leave of them. N and mm."""

from dataclasses import dataclass, replace

import numpy as np

from rcpost.checks.eurocode.ultimate.punching.areas import Areas, Holding
from rcpost.codes.eurocode2.ultimate import punching
from rcpost.codes.eurocode2.ultimate.punching import Outline
from rcpost.model.arrays import Bools, Columns, Floats, Ints, ranges
from rcpost.structure.flow import summed
from rcpost.structure.joints.joint import Beams, Joints, extent, radii_of
from rcpost.structure.joints.perimeters import Edges, Perimeters, shadowed, shortest_open
from rcpost.structure.slabs import angle_of, cross2, dot2, heading
from rcpost.structure.surfaces import Surfaces


@dataclass(eq=False)
class Controls(Columns):
    """Attributes:
    area: Index into the `Areas`.
    multiple: The distance from it, in effective depths.
    kept: (perimeter, sample) the parts that count.
    room: From the area to the edges of a pad or strip that it stands in the middle of; else infinite.
    """

    area: Ints
    multiple: Floats
    perimeters: Perimeters
    samples: Floats
    kept: Bools
    room: Floats

    @classmethod
    def joined(cls, pieces: list["Controls"]) -> "Controls":
        """In the order of the areas."""
        whole = cls.followed_by(*pieces)
        return whole[np.argsort(whole.area, kind="stable")]


def as_stated(areas: Areas, area: Ints, multiple: Floats, d: Floats, free_edges: Ints) -> Controls:
    """Perimeters that run along walls, or to the free edges that the project states, with nothing taken off."""
    own = areas[area]
    legs = np.where(free_edges[:, None] > 0, own.angle[:, None] - (free_edges[:, None] == 2) * (0, np.pi / 2), np.nan)
    closed = Perimeters.closed(own.discs, own.angle, multiple * d)
    perimeters = closed.opened(np.where(np.isnan(own.arms), legs, own.arms))
    samples = perimeters.samples()
    return Controls(area, multiple, perimeters, samples, np.ones(samples.shape[:2], bool), np.full(len(area), np.inf))


def in_slab(surfaces: Surfaces, areas: Areas, area: Ints, multiple: Floats, d: Floats, free_edges: Ints) -> Controls:
    """Each closed perimeter that fits into the slab, and the shortest that runs out to its edges if that is shorter.

    `free_edges` is as stated, or -1.
    """
    own, stated = areas[area], as_stated(areas, area, multiple, d, free_edges)
    closed, reach = Perimeters.closed(own.discs, own.angle, multiple * d), radii_of(own.discs) + multiple * d
    patches = surfaces.slabs.patches(own.centres, own.slab, reach, surfaces.sheet_of, own.thinnest)
    stated.kept = patches.pair_at(stated.samples) >= 0
    edges = Edges(surfaces, own.centres, own.slab, 7 * reach)
    opened, length, stated.room = shortest_open(closed, edges, free_edges)
    sides, _, arcs = closed.pieces()
    shorter = (length < sides.sum(axis=1) + arcs + 2 * np.pi * closed.distance) | (
        np.isfinite(length) & (free_edges > 0)
    )
    shorter &= np.isnan(own.arms[:, 0])
    cut = replace(stated, perimeters=opened)[shorter]
    cut.samples = cut.perimeters.samples()
    cut.kept = (patches.pair_at(_spread(cut.samples, shorter)) >= 0)[shorter]
    cut.kept |= cut.perimeters.on_legs() & (own.thinnest[shorter, None] == 0)
    controls = Controls.joined([cut, stated[~shorter | (stated.kept.all(axis=1) & (free_edges < 0))]])
    own, depth = areas[controls.area], controls.perimeters.distance / controls.multiple
    controls.kept &= ~shadowed(
        surfaces, own.centres, own.slab, controls.perimeters, controls.samples, punching.OPENINGS * depth
    )
    return controls


def _spread(values: Floats, where: Bools) -> Floats:
    spread = np.zeros((len(where), *values.shape[1:]))
    spread[where] = values
    return spread


def take_off_beams(controls: Controls, areas: Areas, holding: Holding, joints: Joints, beams: Beams) -> None:
    pair, beam = matches(holding.joint, beams.joint)
    chosen, control = matches(holding.area[pair], controls.area)
    pair, beam = pair[chosen], beam[chosen]
    start = beams.start[beam] + (joints.centres[holding.joint[pair]] - areas.centres[holding.area[pair]])[:, :2]
    way, direction = controls.samples[control] - start[:, None], beams.direction[beam, None]
    within = (dot2(way, direction) > 0) & (np.abs(cross2(way, direction)) <= beams.width[beam, None] / 2)
    np.logical_and.at(controls.kept, control, ~within)


def matches(first: Ints, second: Ints) -> tuple[Ints, Ints]:
    """All pairs of an entry of `first` and an equal one of `second`."""
    order = np.argsort(second, kind="stable")
    low, high = np.searchsorted(second[order], [first, first + 1])
    return np.repeat(np.arange(len(first)), high - low), order[ranges(low, high - low)]


def measured(controls: Controls) -> Outline:
    """What the rules need to know, along each perimeter's own axes."""
    perimeters, kept = controls.perimeters, controls.kept
    angles = perimeters.axis[:, None] - (0, np.pi / 2)
    axes, line, count = heading(angles), perimeters.line(), np.maximum(kept.sum(axis=1), 1)[:, None]
    places = controls.samples @ axes.swapaxes(1, 2)
    centroid = (places * kept[..., None]).sum(axis=1) / count
    arms = (np.abs(places - centroid[:, None]) * kept[..., None]).sum(axis=1) / count
    round = np.ptp(perimeters.discs[..., :2], axis=1).max(axis=1) == 0
    circle = round & ~perimeters.open & kept.all(axis=1)
    arms[circle] = 2 / np.pi * (perimeters.discs[circle, :1, 2] + perimeters.distance[circle, None])
    directions = np.nan_to_num(perimeters.legs)
    behind, ahead = (extent(perimeters.discs, directions + turn) for turn in (np.pi, 0))
    return Outline(
        *perimeters.pieces(), perimeters.sweep, (behind + ahead) * perimeters.open[:, None],
        extent(perimeters.discs, angles) + extent(perimeters.discs, angles + np.pi),
        np.ptp(line @ axes.swapaxes(1, 2), axis=1), np.round(centroid, 6), np.maximum(arms, 1.0),
        np.abs(cross2(line, np.roll(line, -1, axis=1)).sum(axis=1)) / 2,
        np.maximum(kept.mean(axis=1), 1e-3), round, perimeters.free_edges,
    )  # fmt: skip


def crossing_share(controls: Controls) -> Floats:
    """Of the reaction near a wall's end or corner, the part that crosses the perimeter and does not come along the
    wall: the angle that the perimeter spans, over that of the slab outside the wall. 1 for other perimeters."""
    line, legs = controls.perimeters.line(), controls.perimeters.legs
    spanned = np.abs(np.diff(np.unwrap(angle_of(line), axis=1)[:, [0, -1]]))[:, 0]
    return np.minimum(spanned / (2 * np.pi - np.nan_to_num(legs[:, 0] - legs[:, 1])), 1)


def shear_from(controls: Controls, control: Ints, places: Floats, forces: Floats) -> Floats:
    """(perimeter, case) the shear per unit length that loads send across it, as the mean over `punching.AVERAGE` depths
    to each side of its point nearest to one of them, whichever gives most.

    Each load has a `control`, a place in plan and (load, case) forces. It spreads evenly in all directions, so what
    enters on the near side leaves on the far one, and piles all round add nothing. One within the perimeter sends none.
    """
    own = controls[control]
    way, rows = own.samples - places[:, None], np.arange(len(places))
    turns = np.arctan2(cross2(way, np.roll(way, -1, axis=1)), dot2(way, np.roll(way, -1, axis=1)))
    steps = np.linalg.norm(np.diff(own.samples, axis=1), axis=2).mean(axis=1, keepdims=True)
    count, depth = way.shape[1], own.perimeters.distance / own.multiple
    apart = np.abs((np.arange(count) + 0.5 - dot2(way, way).argmin(axis=1)[:, None] + count / 2) % count - count / 2)
    within = (apart * steps <= punching.AVERAGE * depth[:, None]) & (apart <= count / 4)
    within[rows, -1] &= ~own.perimeters.open
    window, load = matches(control, control)
    spread = -(turns[load] * within[window]).sum(axis=1) / (2 * np.pi * (steps * within).sum(axis=1))[window]
    sums = summed(window, (spread * (spread[window == load] > 0)[load])[:, None] * forces[load], len(rows))
    senses, most = np.sign(summed(control, forces, len(controls))), np.zeros((len(controls), forces.shape[1]))
    np.maximum.at(most, control, sums * senses[control])
    return np.asarray(most * senses)
