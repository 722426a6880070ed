"""From a section's keys to bars in place. Bars that do not fit raise ValueError."""

import math

import numpy as np

from rcpost.model.arrays import Floats
from rcpost.model.sections import SHELL_WIDTH, Bars, FrameSection, Links, Row, ShellSection
from rcpost.project.keys.sections import FrameKeys, ShellKeys, Spec

# The clear gap between rows is this or the bar's diameter, unless `row_gap` is given.
_ROW_GAP = 25.0


def place_bars(spec: Spec) -> ShellSection | FrameSection:
    if isinstance(spec, ShellKeys):
        return _shell(spec)
    links = spec.links and Links(spec.links.diameter, spec.links.spacing, spec.links.legs, spec.legs_y)
    return _circle(spec, links) if spec.shape == "circle" else _polygon(spec, links)


def _shell(spec: ShellKeys) -> ShellSection:
    layers: list[Row | None] = [None] * 4
    used = 0.0
    for face, keys in enumerate((spec.bottom, spec.top)):
        cover = spec.cover.at(face, max)
        for direction in (1, 0) if spec.outer and spec.outer.at(face, max) == "y" else (0, 1):
            if bars := (keys.x, keys.y)[direction]:
                if sum(count * diameter for count, diameter in bars.sets) >= SHELL_WIDTH:
                    raise ValueError("the bars of one layer overlap. Use fewer or thinner bars")
                layers[2 * face + direction] = Row(bars, cover, SHELL_WIDTH / bars.count)
                cover += bars.largest
        used += cover if keys.x or keys.y else 0.0
    if used > spec.thickness:
        raise ValueError(_no_room(spec, used, f"{spec.thickness:g} mm shell"))
    return ShellSection(spec.thickness, (layers[0], layers[1], layers[2], layers[3]))


def _no_room(spec: Spec, needed: float, what: str) -> str:
    return (
        f"cover {max(spec.cover.bottom, spec.cover.top):g} mm leaves no room for these bars in a {what}: "
        f"they do not fit in less than {needed:g} mm. Check the cover, the size and the bars"
    )


def _diameters(bars: Bars) -> Floats:
    """One per bar, with the thickest at the two ends."""
    ordered = np.sort(np.repeat([d for _, d in bars.sets], [int(count) for count, _ in bars.sets]))[::-1]
    return np.concatenate([ordered[0::2], ordered[1::2][::-1]]).astype(float)


def _circle(spec: FrameKeys, links: Links | None) -> FrameSection:
    bars = spec.bars
    if bars is None or bars.count < 3 or len({diameter for _, diameter in bars.sets}) > 1:
        raise ValueError('a circle needs three or more bars of one diameter, as in "8x20"')
    cover = max(spec.cover.at(face, max) for face in range(3)) + (links.diameter if links else 0)
    radius = spec.diameter / 2 - cover - bars.largest / 2
    least_radius = bars.largest / 2 / math.sin(math.pi / bars.count)
    if radius < least_radius:
        needed = math.ceil(spec.diameter + 2 * (least_radius - radius))
        raise ValueError(_no_room(spec, needed, f"{spec.diameter:g} mm circle"))
    angles = 2 * np.pi * np.arange(bars.count) / bars.count
    places = np.column_stack([radius * np.sin(angles), -radius * np.cos(angles), _diameters(bars)])
    row = Row(bars, cover, 2 * math.pi * radius / bars.count)
    return FrameSection("circle", spec.diameter, spec.diameter, places, ((row,), (), (), ()), links=links)


def _polygon(spec: FrameKeys, links: Links | None) -> FrameSection:
    if spec.shape == "tee" and not (spec.flange_width > spec.width and spec.flange_thickness < spec.height):
        raise ValueError("a tee's flange must be wider than its web (width) and thinner than its height")
    bottom, top, side = (spec.cover.at(face, max) + (links.diameter if links else 0) for face in range(3))
    lower, lower_bars, lower_depth = _rows(spec, spec.bottom, bottom, side, in_flange=False)
    upper, upper_bars, upper_depth = _rows(spec, spec.top, top, side, in_flange=True)
    for row in upper_bars:
        row[:, 1] = spec.height - row[:, 1]
    sides = _diameters(spec.sides) if spec.sides else np.zeros(0)
    needed = lower_depth * bool(lower or len(sides)) + upper_depth * bool(upper or len(sides)) + sides.sum()
    if needed > spec.height:
        raise ValueError(_no_room(spec, needed, f"section {spec.height:g} mm high"))
    low = lower_bars[-1][0, 1] if lower else bottom
    high = upper_bars[-1][0, 1] if upper else spec.height - top
    levels = np.linspace(low, high, len(sides) + 2)[1:-1]
    left = np.column_stack([spec.width / 2 - side - sides / 2, levels, sides])
    if len(sides) and left[:, 0].min() < sides.max() / 2:
        raise ValueError(_no_room(spec, 2 * (side + sides.max()), f"section {spec.width:g} mm wide"))
    side_rows = _side_rows(spec, [*lower_bars, *upper_bars], left, side)
    bars = np.concatenate([*lower_bars, *upper_bars, left, left * (-1, 1, 1)])
    section = FrameSection(
        spec.shape, spec.width, spec.height, bars, (lower, upper, side_rows, side_rows),
        spec.flange_width, spec.flange_thickness, links, bool(len(sides)),
    )  # fmt: skip
    bars[:, 1] -= section.centroid
    return section


def _rows(
    spec: FrameKeys, rows: tuple[Bars, ...], cover: float, side: float, in_flange: bool
) -> tuple[tuple[Row, ...], list[Floats], float]:
    """A face's rows, their (bar, 3) y, depth and diameter, and the depth that they take up with the cover."""
    placed, places, depth = [], [], cover
    for bars in rows:
        depth = cover + bars.largest
        width = spec.flange_width if in_flange and depth <= spec.flange_thickness else spec.width
        diameters = _diameters(bars)
        y = np.linspace(-width / 2 + side + diameters[0] / 2, width / 2 - side - diameters[-1] / 2, len(diameters))
        if 2 * side + diameters.sum() > width or (np.diff(y) < (diameters[1:] + diameters[:-1]) / 2 - 1e-9).any():
            raise ValueError(_no_room(spec, 2 * side + bars.count * bars.largest, f"section {width:g} mm wide"))
        single = len(y) == 1
        placed.append(Row(bars, cover, width if single else float(y[1] - y[0])))
        places.append(np.column_stack([0 * y if single else y, cover + diameters / 2, diameters]))
        cover = depth + (spec.row_gap or max(bars.largest, _ROW_GAP))
    return tuple(placed), places, depth


def _side_rows(spec: FrameKeys, rows: list[Floats], side_bars: Floats, cover: float) -> tuple[Row, ...]:
    """The bars along one side: the side bars, and the end bar of each row. Lone middle bars count only if alone."""
    ends = np.concatenate([side_bars, *(row[-1:] for row in rows if len(row) > 1)])
    if not len(ends) and rows:
        ends = np.concatenate(rows)
        cover = (spec.width - ends[:, 2].max()) / 2
    if not len(ends):
        return ()
    levels = np.sort(ends[:, 1])
    spacing = max(np.diff(levels, prepend=-levels[0], append=2 * spec.height - levels[-1]))
    return (Row(Bars(tuple((1.0, float(d)) for d in ends[:, 2])), cover, float(spacing)),)
