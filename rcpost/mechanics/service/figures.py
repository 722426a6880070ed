"""Figures of a solved section that only the calculation sheet shows. `sections` has an entry for each point."""

import numpy as np

from rcpost.mechanics.compiled import kernel
from rcpost.mechanics.service.shell_memory import Fibre, whole_fibres
from rcpost.mechanics.service.states import Stresses
from rcpost.model.arrays import Bools, Floats
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.sections import FrameSections, Sections, ShellSections, by_direction


def _along_bars(shells: ShellSections, strains: Floats) -> tuple[Floats, Floats, Floats]:
    """(point, combination, direction, face) the strains; and the (point, 1, direction, layer) areas and heights of
    the bars, as shares of the thickness."""
    cos, count = shells.skew[:, None, None], len(strains)
    x, y, shear = np.moveaxis(strains.reshape(count, -1, 2, 3), 3, 0)
    along = np.stack([x, x * cos**2 + y * (1 - cos**2) + shear * cos * np.sqrt(1 - cos**2)], axis=2)
    h = shells.thickness[:, None, None]
    areas, heights = (by_direction(each / h).reshape(count, 1, 2, -1) for each in (shells.areas, shells.levels))
    return along, areas, heights + 0.5


@kernel
def fibres_in_tension(cracked: Bools, memory: Floats, first: Floats) -> tuple[Fibre, Fibre]:
    """Of one state of a cracked shell, given its uncracked strains at `first` loading."""
    return whole_fibres(cracked[0], cracked[1], memory, (first[0], first[1], first[2]), (first[3], first[4], first[5]))


def largest_bar_compression(sections: Sections, strains: Floats) -> Floats:
    """(point, combination) as a strain, positive."""
    if isinstance(sections, FrameSections):
        at_bars = strains[..., :1] + strains[..., 1:] @ sections.bars[..., :2].swapaxes(1, 2)
        return np.asarray((-at_bars * (sections.bar_areas[:, None] > 0)).max(axis=2, initial=0.0)) + 0.0
    along, areas, heights = _along_bars(sections, strains)
    at_bars = along[..., :1] + heights * (along[..., 1:] - along[..., :1])
    return np.asarray((-at_bars * (areas > 0)).max(axis=(2, 3), initial=0.0)) + 0.0


def cracked_inertias(sections: Sections, forces: Floats, stresses: Stresses, modulus: Floats, ratio: Floats) -> Floats:
    """(point, combination, direction) about the neutral axis, in mm⁴ of concrete; NaN without a cracked bending.

    A frame has one direction, and a shell one for each direction of bars, per metre.
    """
    strains, cracked = stresses.strains, stresses.closed == 0
    with np.errstate(divide="ignore", invalid="ignore"):
        if isinstance(sections, FrameSections):
            # Twice the strain energy is E I times the square of the curvature.
            my, mz = forces[..., 4], forces[..., 5]
            circle = sections.outlines.round[:, None]
            my, mz = np.where(circle, np.hypot(my, mz), my), mz * ~circle
            work = forces[..., 0] * strains[..., 0] - mz * strains[..., 1] - my * strains[..., 2]
            inertia = work / (modulus * (strains[..., 1:] ** 2).sum(axis=2))
            return np.where(cracked & (stresses.sigma_c > 0), inertia, np.nan)[..., None]
        along, areas, heights = _along_bars(sections, strains)
        bottom, top = along[..., 0], along[..., 1]
        axis = bottom / (bottom - top)
        steel = ratio[..., None] * (areas * (heights - axis[..., None]) ** 2).sum(axis=3)
        inertia = (np.where(bottom < 0, axis, 1 - axis) ** 3 / 3 + steel) * sections.thickness[:, None, None] ** 3
    bent = (bottom * top < 0) & (np.abs(bottom - top) > 1e-3 * np.abs(strains).max(axis=2, keepdims=True))
    return np.where(cracked[..., None] & bent & (stresses.whole < 0.5), SHELL_WIDTH * inertia, np.nan)
