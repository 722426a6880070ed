"""The open cracks of a block, by the linear theory of the cracked section."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rcpost.checks.context import Block
from rcpost.checks.sp.faces import Faces, face_topic, note_forces
from rcpost.checks.sp.formation import Formation, crack_formation
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic
from rcpost.model.status import Status

# A face is stretched if its uncracked stress is above this share of the cracking stress; less is round-off.
_STRETCHED = 1e-5
# A frame bends towards a face if the strain rises to it by these shares of its change along it, and of its size.
# From half of them, its crack counts in part.
_BIAXIAL, _UNIFORM = math.tan(math.radians(15)), 0.05
# A frame's crack begins to count as running through when the compression falls to this share of the face's strain.
_NEARLY = 0.1


@dataclass(frozen=True)
class OpenCracks:
    """One entry for each face with bars and each service state in which it has an open crack.

    Attributes:
        flat: Index into the arrays of `Formation`.
        state, entry: point * combinations + combination; and the index into `Faces`.
        loads: (3, crack) N, My and Mz.
        bar_stress, depth: See `Cracked`.
        weight: How far it counts: below 1 at a face that a frame barely bends towards.
    """

    flat: Ints
    state: Ints
    entry: Ints
    loads: Floats
    bar_stress: Floats
    depth: Floats
    weight: Floats

    def topic(self, block: Block, title: str) -> Topic:
        note = face_topic(block, title, self.state, self.entry)
        if note.recording:
            moment = block.context.shared(Faces).sections.own_moment(self.entry, self.loads)
            note_forces(note, block, self.loads[0], moment)
        return note


@dataclass(frozen=True)
class CrackedStates:
    """Attributes:

    status, without_bars: (point, combination) why there is no result; and whether a face without bars is open.
    flat, sigma_s, sigma_c: Where the cracked section takes the place of the uncracked one, and its largest stresses.
    is_open: Which of those are the `cracks`.
    """

    status: NDArray[np.int8]
    without_bars: Bools
    flat: Ints
    sigma_s: Floats
    sigma_c: Floats
    is_open: Bools
    cracks: OpenCracks


def cracked_states(block: Block) -> CrackedStates:
    """A face has a crack where it is stretched after cracking, or where a crack runs through. By `block.shared`."""
    faces, formation = block.context.shared(Faces), block.shared(crack_formation)
    _, points, width = formation.ratio.shape
    flat, own = _candidates(block, formation)
    entry, state, loads = formation.entries.ravel()[flat // width], flat % (points * width), formation.loads_at(flat)
    solved, sideways = faces.sections.cracked(entry, loads), faces.sections.sideways[entry]
    through = np.nan_to_num(np.clip(1 + solved.least_strain / np.maximum(_NEARLY * solved.face_strain, 1e-100), 0, 1))
    through *= (solved.face_strain > 0) & ((solved.least_strain > 0) | (block.context.kind == Kind.FRAME))
    full = np.maximum(_BIAXIAL * solved.skew, sideways * _UNIFORM * solved.face_strain)
    bent = np.clip((2 * solved.rise - full) / np.maximum(full, 1e-100), 0, 1) + (solved.rise >= full)
    weight = np.minimum(bent, 1) * np.maximum(own & (solved.face_strain > 0), through)
    weight = np.maximum(weight, through * (~sideways | faces.side_bars[entry]))
    opens = weight > np.where(faces.steel[entry] > 0, 0, 0.999)
    has_bars = faces.steel[entry] > 0

    without_bars = np.zeros((points, width), bool)
    without_bars.flat[state[opens & ~has_bars]] = True
    status = (without_bars * Status.OUT_OF_RANGE).astype(np.int8)
    unsolved = np.flatnonzero(solved.status)
    np.maximum.at(status.ravel(), state[unsolved], solved.status[unsolved])

    is_open, counts = opens & has_bars, own | (through > 0)
    at = np.flatnonzero(is_open)
    cracks = OpenCracks(
        flat[at], state[at], entry[at], loads[:, at], solved.bar_stress[at], solved.depth[at], weight[at]
    )
    stresses = solved.sigma_s[counts], solved.sigma_c[counts]
    return CrackedStates(status, without_bars, flat[counts], *stresses, is_open[counts], cracks)


def _candidates(block: Block, formation: Formation) -> tuple[Ints, Bools]:
    """The states worth solving; and which of them stretch a face that has itself cracked."""
    sections, cracked, (n, my, *mz) = block.context.shared(Faces).sections, formation.cracked, formation.loads
    own = cracked[..., None] & (formation.at_face > _STRETCHED)
    if block.context.kind == Kind.SHELL:
        reached = cracked | cracked[[2, 3, 0, 1]]
    else:
        reached = cracked.any(axis=0) & sections.exists[formation.entries]
        own[2] &= mz[0][0] > 0
        own[3] &= mz[0][0] < 0
    may_run_through = reached[..., None] & (np.abs(my) < n * sections.depth[formation.entries[0], None])
    flat = np.flatnonzero(own | may_run_through)
    return flat, own.ravel()[flat]
