"""Where a search starts. These rough figures decide nothing: a poor one only costs more trials."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.batch.run import chunks
from rcpost.checks.context import Block
from rcpost.mapping.part import Part
from rcpost.model.arrays import Floats
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.mesh import Kind
from rcpost.sizing.catalogue import LINKS, SLOTS
from rcpost.sizing.searching.judge import Judge

# Typical bar stresses as shares of the yield strength, and a typical lever arm as a share of the depth.
_STRESS = {"quasi-permanent": 0.6, "frequent": 0.8, "characteristic": 0.8, "ultimate": 0.87}
_LEVER = 0.8
# Compression matters as much as this share of it would in tension.
_PRESSED = 0.1
_SAMPLE = 3_000
# Minimum steel typically carries this share of the force that cracks the section in tension.
_LEAST_SHARE = 0.2


def first_guess(judge: Judge) -> tuple[Floats, Floats]:
    """(entry, slot) about how much steel each needs, as the weight of an `Option`.

    Also the (demand, entry, combination) of every `sample_step`th entry, negative where it is compressed. The
    demands are the slots, and a shell's shear and compression.
    """
    step, done, most, sample = sample_step(judge), 0, [], []
    for areas in _demands(judge, judge.part):
        most.append(np.maximum(areas[:SLOTS].max(axis=2).T, 0).astype(float))
        sample.append(areas[:, -done % step :: step])
        done += areas.shape[1]
    return np.concatenate(most), np.concatenate(sample, axis=1)


def sample_step(judge: Judge) -> int:
    return -(-len(judge.part) // _SAMPLE)


def _demands(judge: Judge, part: Part) -> Iterator[Floats]:
    context = judge.checker.context
    order = np.append(context.service, context.ultimate)
    shares = np.array([_STRESS[combination.kind] for combination in context.combinations])[order]
    for chunk in chunks(part, max(len(shares), len(part.table.cases))):
        block = judge.checker.block(chunk)[0]
        states = np.concatenate([block.service, block.ultimate], axis=1, dtype=np.float32)
        forces: NDArray[Any] = states.transpose(2, 0, 1).copy()
        forces /= (context.layouts.steel.fyk[block.layout_of, None] * shares).astype(np.float32)
        areas = (_shell_tension if part.kind == Kind.SHELL else _frame_tension)(block, forces)
        firsts = np.flatnonzero(np.diff(chunk.owners, prepend=-1))
        most, lasts = areas[:, firsts], np.append(firsts[1:], len(block)) - 1
        for point in range(1, (lasts - firsts).max() + 1):
            np.maximum(most, areas[:, np.minimum(firsts + point, lasts)], out=most)
        yield most[..., np.argsort(order)]


def usual_least(judge: Judge) -> Floats:
    """(entry, slot) about the minimum steel of a shell, if that is checked."""
    context, least = judge.checker.context, np.zeros((len(judge.part), SLOTS))
    if judge.part.kind == Kind.SHELL and "min_steel" in judge.active:
        cracking = context.layouts.height * context.layouts.concrete.fctm / context.layouts.steel.fyk
        least[:, :LINKS] = _LEAST_SHARE * SHELL_WIDTH * cracking[judge.part.layout_of, None]
    return least


def _shell_tension(block: Block, forces: Floats) -> Floats:
    lever = (_LEVER * block.context.layouts.height[block.layout_of, None]).astype(np.float32)
    faces = [forces[:3] / 2 + sign * forces[3:6] / lever for sign in (1, -1)]
    layers = [face[:2] + np.abs(face[2]) for face in faces]
    pressed = np.maximum(*(np.abs(face[2]) - np.minimum(face[0], face[1]) for face in faces))
    shear = np.sqrt(forces[6] ** 2 + forces[7] ** 2)
    return SHELL_WIDTH * np.array([*layers[0], *layers[1], 0 * shear, shear, _PRESSED * pressed])


def _frame_tension(block: Block, forces: Floats) -> Floats:
    layouts, at = block.context.layouts, block.layout_of[:, None]
    height, width, column = layouts.height[at], layouts.frames.outlines.depth[at, 1], layouts.are("column")[at]
    axial, _, shear, _, moment, _ = forces
    bottom, top = (axial / 2 + sign * moment / (_LEVER * height) for sign in (1, -1))
    links = np.abs(shear) * (1 + width / height) / 2.5
    slots = np.where(column, 2 * np.maximum(bottom, top), bottom), top, 0 * top, 0 * top, links
    return np.array(slots)
