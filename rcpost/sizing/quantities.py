"""How much steel a layout has. Laps, anchorages and hooks are not counted."""

import math

import numpy as np

from rcpost.mapping.bars.layouts import Layout
from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.model.arrays import Floats
from rcpost.model.mesh import Kind
from rcpost.model.sections import SHELL_WIDTH, Links, bar_area
from rcpost.project.keys.sections import FrameKeys, ShellKeys
from rcpost.project.keys.ultimate import ShearLinks

# Of 1 mm² of steel, 1 m long.
KG_PER_METRE = 7850e-6


def link_steel(spec: FrameKeys, links: Links | None) -> float:
    """The area of a straight bar that weighs as much as the links, mm²."""
    if links is None:
        return 0.0
    bottom, top, side = (spec.cover.at(face, max) + links.diameter / 2 for face in range(3))
    if spec.shape == "circle":
        across = spec.diameter - 2 * max(bottom, top, side)
        length = (math.pi + links.legs - 2) * across
    else:
        length = links.legs * (spec.height - bottom - top) + spec.legs_y * (spec.width - 2 * side)
    return max(length, 0.0) * bar_area(links.diameter) / links.spacing


def grid_steel(spec: ShellKeys, grid: ShearLinks | None) -> float:
    """Likewise for a shell's shear links, mm² per metre."""
    if grid is None:
        return 0.0
    length = max(spec.thickness - spec.cover.bottom - spec.cover.top, 0.0)
    return SHELL_WIDTH * length * bar_area(grid.diameter) / (grid.spacing[0] * grid.spacing[-1])


def steel_of(layout: Layout) -> float:
    """mm² per metre in a shell, and mm² in a frame; both with their links."""
    if isinstance(layout.spec, FrameKeys):
        return float(layout.frame.bar_areas.sum()) + link_steel(layout.spec, layout.spec.links)
    return SHELL_WIDTH * float(layout.shell.areas.sum()) + grid_steel(layout.spec, layout.spec.shear_links)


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
