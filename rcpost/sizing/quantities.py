"""How much steel a layout has. Laps, anchorages and hooks are not counted."""

import math

import numpy as np

from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.model.arrays import Floats, Values
from rcpost.model.bars import SHELL_WIDTH, bar_area
from rcpost.model.mesh import Kind
from rcpost.model.outlines import Outlines
from rcpost.sizing.placed import KG_PER_METRE


def rounded_up(length: float, step: float) -> float:
    return float(math.ceil(length / step - 1e-6) * step)


def link_steel(outlines: Outlines, covers: Floats, links: Floats) -> Values:
    """The area of a straight bar that weighs as much as the links, mm².

    `covers` are (..., 3) at the bottom, top and sides, and `links` (..., 4) as in `FrameSections`.
    """
    diameter, spacing, legs, legs_y = np.moveaxis(links, -1, 0)
    bottom, top, side = np.moveaxis(covers, -1, 0) + diameter / 2
    height, width = np.moveaxis(outlines.depth, -1, 0)
    hoop = (np.pi + legs - 2) * (height - 2 * np.maximum(np.maximum(bottom, top), side))
    length = np.where(outlines.round, hoop, legs * (height - bottom - top) + legs_y * (width - 2 * side))
    return np.maximum(length, 0.0) * bar_area(diameter) / np.maximum(spacing, 1)


def grid_steel(thickness: Values, covers: Values, diameter: Values, along_x: Values, along_y: Values) -> Values:
    """Likewise for a shell's shear links, mm² per metre. `covers` are those of both faces together."""
    return SHELL_WIDTH * np.maximum(thickness - covers, 0.0) * bar_area(diameter) / np.maximum(along_x * along_y, 1)


def steel_of(layouts: Layouts) -> Floats:
    """mm² per metre in a shell, and mm² in a frame; both with their links."""
    covers = layouts.stated(lambda spec: spec.cover.at_each(max))
    if layouts.kind == Kind.FRAME:
        return layouts.frames.steel_area + link_steel(layouts.frames.outlines, covers, layouts.frames.links)
    links = grid_steel(layouts.height, covers[:, :2].sum(axis=1), *layouts.bars.links.T)
    return layouts.shells.rows.total.sum(axis=1) + links


def extents(job: Job, part: Part) -> Floats:
    """(entry,) each shell's area or each frame's length, in the mesh's unit. 1 without a mesh."""
    mesh = job.elements.mesh
    if mesh is None:
        return np.ones(len(part))
    return np.linalg.norm((mesh.area_vectors if part.kind == Kind.SHELL else mesh.spans)(part.elements), axis=1)


def tonnes_per_steel(job: Job, kind: Kind) -> float:
    """Turns `steel_of` times `extents` into tonnes. NaN if no mesh, or no unit, tells the sizes."""
    mesh = job.elements.mesh
    metres = np.nan if mesh is None or mesh.unit is None else mesh.unit / 1000
    return KG_PER_METRE / 1000 * metres ** (2 if kind == Kind.SHELL else 1)
