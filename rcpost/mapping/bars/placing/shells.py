"""The layers of shells, stacked from each face inwards."""

from collections.abc import Sequence

import numpy as np

from rcpost.mapping.bars.placing.misfits import Misfits
from rcpost.model.arrays import Floats, Ints
from rcpost.model.bars import SHELL_WIDTH, Reinforcement, bar_area
from rcpost.model.sections import Rows, ShellSections
from rcpost.project.keys.sections import ShellKeys

# The clear gap between rows is this or the bar's diameter, unless `row_gap` is given.
ROW_GAP = 25.0
# In diameters, by the number of bars in a bundle: its width, its height, and the height of its centroid.
# Two bars lie side by side, and a third rests on them.
_WIDTH, _HEIGHT = np.array([0.0, 1, 2, 2]), np.array([0.0, 1, 1, 1 + 3**0.5 / 2])
_CENTROID = np.array([0.0, 0.5, 0.5, 0.5 + 3**0.5 / 6])


def place_in_shells(
    specs: Sequence[ShellKeys], spec_of: Ints, bars: Reinforcement, thickness: Floats, fan: Floats, misfits: Misfits
) -> ShellSections:
    """`fan` is the spacing of the y bars over their stated one, which is not 1 where radial bars fan out."""
    counts, diameters, bundles = np.moveaxis(bars.sets, -1, 0)
    if (fan != 1).any():
        counts = counts / np.where(np.arange(4) % 2, fan[:, None], 1)[..., None, None]
    kind, notional = bundles.astype(np.int8), diameters * np.sqrt(bundles)
    areas, widths = counts * bar_area(notional), diameters * _WIDTH[kind]
    count, area = counts.sum(axis=3), areas.sum(axis=3)
    misfits.add(
        ((counts * widths).sum(axis=3) >= SHELL_WIDTH).any(axis=(1, 2)),
        "the bars of one layer overlap. Use fewer or thinner bars",
    )
    largest, height = notional.max(axis=3), (diameters * _HEIGHT[kind]).max(axis=3)
    cover = _stack(specs, spec_of, height, largest, misfits)
    used = (cover + height).reshape(len(cover), 2, -1).max(axis=2).sum(axis=1)
    covers = np.array([spec.cover.at(2, max) for spec in specs])[spec_of]
    misfits.no_room(used > thickness, covers, used, thickness, "{:g} mm shell")
    depth = cover + (areas * diameters * _CENTROID[kind]).sum(axis=3) / np.maximum(area, 1e-100)
    spacing = np.divide(SHELL_WIDTH, count, out=np.zeros_like(count), where=count > 0)
    girth, gap = (counts * notional).sum(axis=3), spacing - widths.max(axis=3)
    angles: Floats = np.radians([spec.angle_between for spec in specs])
    skew = np.cos(angles).round(12)[spec_of] + 0.0
    leg, along_x, along_y = bars.links.T
    rows = Rows(count, area, girth, largest, cover, depth, height, cover, spacing, gap)
    return ShellSections(thickness, rows, skew, bar_area(leg) / np.maximum(along_x * along_y, 1))


def _stack(specs: Sequence[ShellKeys], spec_of: Ints, height: Floats, largest: Floats, misfits: Misfits) -> Floats:
    """(layout, slot, row) covers. The directions take turns: a row that would meet a crossing one lies behind it."""
    count, _, row_count = height.shape
    outer = np.array([[spec.outer_direction(face) for face in range(2)] for spec in specs])[spec_of]
    swapped = (outer > 0)[..., None, None]

    def outer_first(values: Floats) -> Floats:
        """(layout, face, direction, row). It is its own inverse."""
        values = values.reshape(count, 2, 2, -1)
        return np.where(swapped, values[:, :, ::-1], values) if swapped.any() else values

    stated = outer_first(np.array([[spec.cover.by_direction(face) for face in range(2)] for spec in specs])[spec_of])
    height, largest = outer_first(height), outer_first(largest)
    gap = np.array([spec.row_gap or 0.0 for spec in specs])[spec_of, None]
    cover = np.zeros_like(height)
    for row in range(row_count):
        for turn in range(2):
            level, own = stated[:, :, turn, 0], height[:, :, turn, row]
            if row:
                usual = np.maximum(largest[:, :, turn, row - 1 : row + 1].max(axis=2), ROW_GAP)
                level = cover[:, :, turn, row - 1] + height[:, :, turn, row - 1] + np.where(gap > 0, gap, usual)
            for other in range(row + turn):
                start, end = cover[:, :, 1 - turn, other], (cover + height)[:, :, 1 - turn, other]
                level = np.where((level < end) & (level + own > start), end, level)
            cover[:, :, turn, row] = level * (own > 0)
    moved = (stated[:, :, 1, 0] != stated[:, :, 0, 0]) & (cover[:, :, 1, 0] > stated[:, :, 1, 0] + 1e-6)
    misfits.add(
        moved.any(axis=1),
        lambda i: (
            f"the inner bars do not fit at a cover of {stated[i, moved[i], 1, 0][0]:g} mm, since the outer ones reach "
            f"{cover[i, moved[i], 1, 0][0]:g} mm. Check the covers and the bars"
        ),
    )
    return outer_first(cover).reshape(count, 4, row_count)
