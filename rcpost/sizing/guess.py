"""Where a search starts. These rough figures decide nothing: a poor one only costs more trials."""

import numpy as np

from rcpost.batch.run import chunks
from rcpost.checks.context import Block
from rcpost.model.arrays import Floats
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.mesh import Kind
from rcpost.sizing.catalogue import LINKS, SLOTS
from rcpost.sizing.judge import Judge

# Typical bar stresses as shares of the yield strength, and a typical lever arm as a share of the depth.
_STRESS = {"quasi-permanent": 0.6, "frequent": 0.8, "characteristic": 0.8, "ultimate": 0.87}
_LEVER = 0.8
# Minimum steel typically carries this share of the force that cracks the section in tension.
_LEAST_SHARE = 0.2


def first_guess(judge: Judge) -> Floats:
    """(entry, slot) about how much steel each needs, as the weight of an `Option`."""
    part, checker = judge.part, judge.checker
    context, found = checker.context, []
    fyk = context.layouts.steel.fyk
    shares = np.array([_STRESS[combination.kind] for combination in context.combinations])
    shares = shares[np.append(context.service, context.ultimate)]
    for chunk in chunks(part, max(len(shares), len(part.table.cases))):
        block = checker.block(chunk)[0]
        forces = np.concatenate([block.service, block.ultimate], axis=1) / shares[:, None]
        tension = (_shell_tension if part.kind == Kind.SHELL else _frame_tension)(block, forces)
        areas = np.maximum(tension, 0) / fyk[block.layout_of, None]
        found.append(np.maximum.reduceat(areas, np.flatnonzero(np.diff(chunk.owners, prepend=-1))))
    return np.concatenate(found)


def usual_least(judge: Judge) -> Floats:
    """(entry, slot) about the minimum steel of a shell, if that is checked."""
    context, least = judge.checker.context, np.zeros((len(judge.part), SLOTS))
    if judge.part.kind == Kind.SHELL and "min_steel" in judge.active:
        cracking = context.layouts.height * context.layouts.concrete.fctm / context.layouts.steel.fyk
        least[:, :LINKS] = _LEAST_SHARE * SHELL_WIDTH * cracking[judge.part.layout_of, None]
    return least


def _shell_tension(block: Block, forces: Floats) -> Floats:
    lever = _LEVER * block.context.layouts.height[block.layout_of, None, None]
    faces = [forces[..., :3] / 2 + sign * forces[..., 3:6] / lever for sign in (1, -1)]
    layers = [(face[..., :2] + np.abs(face[..., 2:])).max(axis=1) for face in faces]
    return SHELL_WIDTH * np.column_stack([*layers, np.zeros(len(block))])


def _frame_tension(block: Block, forces: Floats) -> Floats:
    layouts, at = block.context.layouts, block.layout_of[:, None]
    height, width, column = layouts.height[at], layouts.frames.outlines.depth[at, 1], layouts.are("column")[at]
    axial, _, shear, _, moment, _ = np.moveaxis(forces, 2, 0)
    bottom, top = (axial / 2 + sign * moment / (_LEVER * height) for sign in (1, -1))
    links = np.abs(shear) * (1 + width / height) / 2.5
    slots = np.where(column, 2 * np.maximum(bottom, top), bottom), top, 0 * top, 0 * top, links
    return np.column_stack([slot.max(axis=1) for slot in slots])
