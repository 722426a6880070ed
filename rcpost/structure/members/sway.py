"""Whether the storey of a column sways, and how firmly its ends are kept from turning."""

import numpy as np

from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Ints
from rcpost.model.axes import dot, is_wall, unit
from rcpost.structure.members.contacts import BEAM, COLUMN, SLAB, SUPPORT, WALL, Contacts
from rcpost.structure.members.holds import Frames
from rcpost.structure.members.solids import Plates, norm
from rcpost.structure.members.spans import PITCH, Spans
from rcpost.structure.slabs import components

# Relative flexibilities: the least that a real end has, and that of a hinge.
FIXED, PINNED = 0.1, 1e3
UNKNOWN_ENDS = np.array([FIXED, PINNED])
# The width of slab that bends with a column, on both its sides together, as a share of the span.
_SLAB_WIDTH = 0.5
# A storey sways if the sum of its columns' shears is this share of their sizes, and that share of their load.
_ONE_WAY, _SIDE_LOAD = 0.35, 1e-3
# Sines of the slopes, 15 to 75 degrees, at which a frame is a brace.
_BRACE = 0.26, 0.97
# Walls and braces hold a direction if the squares of their cosines to it add up to this.
_ALONG = 0.2
# Tops of columns within this height of one another, in mm, are at one floor.
_ONE_FLOOR = 700.0


def flexibilities(
    frames: Frames, holds: Contacts, plates: Plates, spans: Spans, directions: Floats, member: Ints, lengths: Floats
) -> Floats:
    """(span, end) k of a column that bends along its sticks' `directions`: I/l of the columns at the joint over 2 I/l
    of its beams, which allows for their cracking. `member` is each stick's index into `lengths`."""
    sticks, run = frames.sticks, frames.runs.run[holds.stick]
    leading, way = sticks[frames.terminals[spans.run, 0]], directions[frames.terminals[spans.run, 0]]
    own = np.where(np.abs(dot(leading.z, way)) > 0.7, *leading.inertia.T) / np.maximum(spans.length, 1)
    # The joints, in order along the line of all runs. Spans that follow one another share one.
    starts = np.append(True, spans.run[1:] != spans.run[:-1])
    joint = (np.arange(len(spans)) + np.cumsum(starts) - 1)[:, None] + np.arange(2)
    places = np.zeros(joint.max() + 1)
    places[joint] = spans.run[:, None] * PITCH + spans.ends
    place = run * PITCH + holds.middles.mean(axis=1)
    at = np.searchsorted((places[1:] + places[:-1]) / 2, place)
    stiffness = np.zeros(len(places))
    slabs = holds.holder == SLAB
    np.maximum.at(stiffness, at[slabs], 2 * _SLAB_WIDTH * plates.thickness[holds.other[slabs]] ** 3 / 12)
    beams = np.flatnonzero(holds.holder == BEAM)
    beams = beams[np.unique(at[beams] * len(lengths) + member[holds.other[beams]], return_index=True)[1]]
    other, share = holds.other[beams], dot(holds.direction[beams], directions[holds.stick[beams]]) ** 2
    np.add.at(stiffness, at[beams], 2 * share * sticks.inertia[other, 0] / np.maximum(lengths[member[other]], 1))
    columns = np.bincount(joint.ravel(), np.repeat(own, 2))
    k = np.clip(columns / np.maximum(stiffness, 1e-9), FIXED, PINNED)[joint]
    # A foot that the mesh does not show is a hinge if it takes no moment where the top does.
    foot, top = np.abs(dot(frames.moments_at(spans.run, spans.ends)[0], way[:, None])).max(axis=2)
    k[:, 0] = np.where((spans.holders[:, 0] == SUPPORT) & (foot >= 0.02 * top), FIXED, k[:, 0])
    return np.where(np.isin(spans.holders, (WALL, COLUMN)), FIXED, k)


def swaying_storeys(
    job: Job, frames: Frames, contacts: Contacts, plates: Plates, spans: Spans
) -> tuple[Floats, Floats]:
    """For each stick, with its span: (stick, 3, 3) the projection onto the directions in which a column's storey has no
    walls or braces; and the one of them in which some case shears all that storey's columns, or 0."""
    sticks, up, stations = frames.sticks, frames.up, frames.stations
    rise, (building, plate_building) = np.abs(sticks.x @ up), _buildings(job, frames, contacts, plates)
    heights = np.column_stack([sticks.start @ up, sticks.at(sticks.length) @ up])
    base = building * PITCH + heights.min(axis=1) - frames.extents[:, 0] * rise
    middle, top = base + spans.ends.mean(axis=1) * rise, base + spans.ends[:, 1] * rise
    walls, braces = is_wall(plates.normal, up), (_BRACE[0] < rise) & (rise < _BRACE[1])
    wall_heights = plates.corners[walls] @ up + PITCH * plate_building[walls, None]
    brace_heights = heights[braces] + PITCH * building[braces, None]
    lows, highs = (np.append(end(wall_heights, axis=1), end(brace_heights, axis=1)) for end in (np.min, np.max))
    ways = unit(np.vstack([np.cross(plates.normal[walls], up), sticks.x[braces] - np.outer(sticks.x[braces] @ up, up)]))
    unwalled = _open_ways(ways, lows, highs, middle, up) * frames.upright[:, None, None]
    pushes, columns = np.zeros((len(sticks), 3)), np.flatnonzero(unwalled.any(axis=(1, 2)) & sticks.checked)
    if not len(columns):
        return unwalled, pushes
    columns = columns[np.argsort(top[columns])]
    storey = np.cumsum(np.diff(top[columns], prepend=top[columns[0]]) > _ONE_FLOOR)
    own, forces = sticks[columns], np.nan_to_num(stations.values[stations.first[sticks.elements[columns]]])
    shears = forces[..., 2:3] * own.z[:, None] + forces[..., 1:2] * np.cross(own.z, own.x)[:, None]
    shears = shears @ unwalled[columns]
    weights = own.length / np.maximum(spans.length[columns], 1)
    shears *= (weights * frames.runs.sense[columns])[:, None, None]
    firsts = np.flatnonzero(np.diff(storey, prepend=-1))
    net, load = np.add.reduceat(shears, firsts), np.abs(np.add.reduceat(forces[..., 0] * weights[:, None], firsts))
    one_way = (norm(net) > _ONE_WAY * np.add.reduceat(norm(shears), firsts)) & (norm(net) > _SIDE_LOAD * load + 1)
    one_way &= (np.add.reduceat(weights, firsts) > 1.5)[:, None]
    largest = net[np.arange(len(net)), (norm(net) * one_way).argmax(axis=1)]
    pushes[columns] = (np.nan_to_num(unit(largest)) * one_way.any(axis=1, keepdims=True))[storey]
    return unwalled, pushes


def _open_ways(ways: Floats, lows: Floats, highs: Floats, heights: Floats, up: Floats) -> Floats:
    """(height, 3, 3) projections onto the level directions that none of the `ways` at that height runs along."""

    def below(ends: Floats, levels: Floats) -> Floats:
        order = np.argsort(ends)
        sums = np.cumsum(np.pad(ways[order, :, None] * ways[order, None], ((1, 0), (0, 0), (0, 0))), axis=0)
        return sums[np.searchsorted(ends[order], levels)]

    sizes, axes = np.linalg.eigh(below(lows, heights + 1) - below(highs, heights - 1) + np.outer(up, up))
    return np.asarray((axes * (sizes < _ALONG)[:, None]) @ axes.swapaxes(1, 2))


def _buildings(job: Job, frames: Frames, contacts: Contacts, plates: Plates) -> tuple[Ints, Ints]:
    """A number for each stick and each plate, the same for all that hang together."""
    mesh, run = job.elements.mesh_for(job.project.place), frames.runs.run
    corners, first_run = mesh.corner_nodes(plates.elements), len(mesh.points)
    on_frame = np.isin(contacts.holder, (BEAM, COLUMN))
    others = np.zeros(len(contacts), int)
    others[on_frame], others[~on_frame] = (
        first_run + run[contacts.other[on_frame]],
        corners[contacts.other[~on_frame], 0],
    )
    pairs = np.append(corners[:, 1:], first_run + run[contacts.stick]), np.append(corners[:, :-1], others)
    number = components(first_run + len(frames.terminals), *pairs)
    return number[first_run + run], number[corners[:, 0]]
