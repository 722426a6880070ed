"""Plans and elevations of the bars that the checks counted in each shell, whoever chose them."""

from collections.abc import Iterator, Sequence
from string import ascii_uppercase

import numpy as np
import shapely

from rcpost.model.arrays import Floats, Ints
from rcpost.model.axes import dot, turn
from rcpost.model.bars import SHELL_LAYERS, bar_area
from rcpost.model.mesh import Kind
from rcpost.output.drawings.drawing import Drawing, beside, stacked
from rcpost.output.drawings.ground import Ground, Site
from rcpost.output.drawings.labels import middle_of
from rcpost.output.drawings.tables import Row, tables
from rcpost.output.maps.shapes import united
from rcpost.output.maps.views import View
from rcpost.project.notation import rows_text, shell_text
from rcpost.structure.slabs import least_of_each, part_of

# From the least steel to the most. With more kinds of bars than these, each stands for a range.
_SHADES = ("#ffffff", "#eef4fb", "#dce9f6", "#c6dcf1", "#add0eb", "#92c1e3", "#b7e0c5", "#8fd0a8", "#f3e6a3", "#ecd070",
           "#e0b3d6", "#cc8fc0")  # fmt: skip
# In mm: the width of an A4 page's text, the room for a drawing, and the least width of its key.
_PAGE, _ROOM, _KEY, _GAP = 176, (118, 112), 55, 3
# The most areas of one shade that get its letter, and the least size of one in mm² on paper.
_MOST_LETTERS, _LEAST_AREA = 12, 5.0
# Shades whose outlines have more points than this are too fine to print, and are drawn in squares of this side.
_MOST_POINTS, _SQUARE = 4000, 4.0


def counted_bars(site: Site, view: View) -> Iterator[Drawing]:
    """One drawing for each layer that varies within a section, and one for all that do not."""
    part, index = part_of(site.job, Kind.SHELL)
    ground = Ground(site, view, site.scale_for(view, _ROOM, 100 if view.is_plan else 150))
    checked = index[ground.cells] >= 0
    if part is None or not checked.any():
        return
    cells, corners = ground.cells[checked], ground.corners[checked]
    used, layout_of = np.unique(part.layout_of[index[cells]], return_inverse=True)
    bars, sections = part.layouts.bars[used], part.layouts.traits.section[used]
    angles = part.layouts.stated(lambda spec: spec.angle_between)[used][layout_of]
    count, diameter, bundle = np.moveaxis(bars.sets, -1, 0)
    areas = (count * bundle * bar_area(diameter)).sum(axis=(2, 3))

    def kinds(*columns: Floats | Ints) -> tuple[Ints, Ints]:
        table = np.column_stack([column.reshape(len(used), -1) for column in columns])
        return np.unique(table, axis=0, return_index=True, return_inverse=True)[1:]

    def text(layout: int, slot: int) -> str:
        return rows_text(bars[layout].rows(slot), shell_text)

    first, section_of = kinds(sections)
    even = [slot for slot in range(4) if len(kinds(sections, bars.sets[:, slot])[0]) == len(first)]
    arrows = _directions(ground, cells, angles)
    if even:
        names = part.layouts.names[used]
        keys = [[[names[at]], *([ground.layer_name(slot), text(at, slot)] for slot in even)] for at in first]
        what = "all bars" if len(even) == 4 else "layers without extra bars"
        yield _drawn(ground, what, corners, section_of[layout_of], keys, ("layer", "bars"), arrows)
    for slot in (slot for slot in range(len(SHELL_LAYERS)) if slot not in even):
        first, kind_of = kinds(areas[:, slot], bars.sets[:, slot])
        ranges = np.array_split(first, min(len(first), len(_SHADES)))
        keys = [
            [[text(own[0], slot), f"{areas[own[0], slot]:.0f}"]]
            if len(own) == 1
            else [[f"{text(own[0], slot)} to {text(own[-1], slot)}", f"≥ {areas[own[0], slot]:.0f}"]]
            for own in ranges
        ]
        shade_of = np.repeat(np.arange(len(ranges)), [len(own) for own in ranges])[kind_of[layout_of]]
        own_arrows = {name: arrow for name, arrow in arrows.items() if name == "xy"[slot % 2]}
        yield _drawn(ground, ground.layer_name(slot), corners, shade_of, keys, ("bars", ">mm²/m"), own_arrows)


def _directions(ground: Ground, cells: Ints, angles: Floats) -> dict[str, Floats]:
    """On paper, of the x and y bars, if they run alike all over."""
    view, job, found = ground.view, ground.site.job, {}
    own = np.isin(view.cells, cells)
    right, up = (np.broadcast_to(axis, (len(own), 3))[own] for axis in (view.right, view.up))
    for name, along in (("x", job.bar_x[cells]), ("y", turn(job.bar_x[cells], job.bar_z[cells], angles))):
        flat = np.column_stack([dot(along, right), dot(along, up)])
        flat /= np.maximum(np.linalg.norm(flat, axis=1, keepdims=True), 1e-9)
        if (np.abs(flat @ flat[0]) > 0.99).all():
            found[name] = flat[0]
    return found


def _drawn(
    ground: Ground, what: str, corners: Floats, shade_of: Ints, keys: Sequence[Sequence[Sequence[str]]],
    headers: tuple[str, str], arrows: dict[str, Floats],
) -> Drawing:  # fmt: skip
    """`keys` has the rows of each shade."""
    drawing, rows, letters = ground.start(), [], []
    shades = [united(corners[shade_of == number]) for number in range(len(keys))]
    if shapely.get_num_coordinates(shades).sum() > _MOST_POINTS:
        what += ", the least in each square"
        corners, shade_of = _in_squares(corners, shade_of)
        shades = [united(corners[shade_of == number]) & ground.concrete for number in range(len(keys))]
    steps = np.minimum(np.arange(len(keys)) * max(6 // len(keys), 1), len(_SHADES) - 1)
    for number, (step, key) in enumerate(zip(steps, keys, strict=True)):
        area, letter = shades[number], ascii_uppercase[number % 26] * (1 + number // 26)
        drawing.shape("ZONES", area, _SHADES[step], under=True)
        rows += [
            Row([letter, *row, ""][:3], _SHADES[step]) if not at else Row(["", *row]) for at, row in enumerate(key)
        ]
        parts = sorted(shapely.get_parts(area), key=lambda part: -part.area)[:_MOST_LETTERS]
        letters += [(letter, part) for part in parts if part.area > _LEAST_AREA * (part is not parts[0])]
    labeller = ground.labeller(drawing)
    for letter, part in sorted(letters, key=lambda each: each[1].area):
        labeller.put("", letter, middle_of(part), reach=6, centred=True)
    width = min(max(_PAGE - drawing.width - _GAP, _KEY), 75)
    (key_table,) = tables(("", *headers), rows, width, np.inf, 1)
    return ground.titled(beside([drawing, stacked([key_table, _compass(arrows)], 2)], _GAP), what)


def _in_squares(corners: Floats, shade_of: Ints) -> tuple[Floats, Ints]:
    """The squares in which some cell has a corner, each with the first of their shades."""
    squares, index = np.unique((corners // _SQUARE).reshape(-1, 2), axis=0, return_inverse=True)
    shades = shade_of.repeat(4)[least_of_each(index, shade_of.repeat(4))]
    return (squares[:, None] + [(0, 0), (1, 0), (1, 1), (0, 1)]) * _SQUARE, shades


def _compass(arrows: dict[str, Floats]) -> Drawing:
    drawing = Drawing(24 * len(arrows), 12 * bool(arrows))
    for number, (name, along) in enumerate(arrows.items()):
        drawing.arrow("MESH", np.array([6 + 24 * number, 6]), along, 5)
        drawing.text("NOTES", f"{name} bars", 12 + 24 * number, 5.1)
    return drawing
