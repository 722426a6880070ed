"""A drawing as lines, areas and texts, in mm on paper. Each lies on a layer, which sets its look."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from rcpost.model.arrays import Floats
from rcpost.output.drawings.lettering import SIZE, printable, width_of
from rcpost.output.maps.shapes import lines_of


class Pen(NamedTuple):
    """`weight` and `dashes` are in mm, and `number` is that of the colour in DXF."""

    colour: str
    number: int
    weight: float
    dashes: tuple[float, ...] = ()


PENS = {
    "ELEMENTS": Pen("#c5cad1", 9, 0.13),
    "AXES": Pen("#6b7480", 8, 0.13),
    "LEVELS": Pen("#6b7480", 8, 0.13, (5, 1, 1, 1)),
    "SECTIONS": Pen("#566170", 8, 0.18, (2, 1)),
    "ZONES": Pen("#2565ac", 151, 0.13),
    "OUTLINE": Pen("#000000", 7, 0.35),
    "OPENINGS": Pen("#566170", 8, 0.13),
    "SUPPORTS": Pen("#3c4655", 7, 0.25),
    "ABOVE": Pen("#3c4655", 8, 0.18, (1, 0.7)),
    "BEAMS": Pen("#3c4655", 4, 0.18, (3, 1)),
    "PERIMETERS": Pen("#117733", 3, 0.18, (1.5, 0.8)),
    "CONTROL": Pen("#117733", 3, 0.35),
    "LOST": Pen("#e8401c", 1, 0.35, (0.4, 0.7)),
    "BARS": Pen("#174b91", 5, 0.5),
    "MESH": Pen("#882255", 6, 0.35),
    "PUNCHING": Pen("#882255", 6, 0.18),
    "FAILS": Pen("#e8401c", 1, 0.35),
    "LEADERS": Pen("#000000", 7, 0.13),
    "MARKS": Pen("#000000", 7, 0.13),
    "TABLES": Pen("#1b2430", 7, 0.13),
    "NOTES": Pen("#000000", 7, 0.25),
}


class Area(NamedTuple):
    """Outer rings run anticlockwise, and holes clockwise. A `mask` only clears the paper under a label."""

    layer: str
    rings: list[Floats]
    colour: str
    opacity: float = 1.0
    mask: bool = False


class Text(NamedTuple):
    """One line, from the left end of its base line. `size` is the height of its capitals."""

    layer: str
    text: str
    x: float
    y: float
    size: float
    upright: bool
    bold: bool

    @property
    def box(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top."""
        length = width_of(self.text, self.size, self.bold)
        below = 0.3 * self.size
        above = 1.1 * self.size
        if self.upright:
            return self.x - above, self.y, self.x + below, self.y + length
        return self.x, self.y - below, self.x + length, self.y + above


@dataclass
class Drawing:
    """From (0, 0) at the bottom left. Areas lie lowest, then lines, then masks, the lines of marks, and texts."""

    width: float
    height: float
    areas: list[Area] = field(default_factory=list)
    lines: list[tuple[str, Floats]] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def line(self, layer: str, *points: Any) -> None:
        self.lines.append((layer, np.array(points, float)))

    def box(self, layer: str, left: float, bottom: float, right: float, top: float) -> None:
        self.lines.append((layer, rectangle(left, bottom, right, top)))

    def shape(self, layer: str, shape: Any, fill: str = "", opacity: float = 1.0, under: bool = False) -> None:
        """Any shapely geometry. With `under`, it is filled beneath the areas that are there."""
        lines = lines_of(shape)
        self.lines += [(layer, points) for points in lines]
        if fill and lines:
            self.areas.insert(0 if under else len(self.areas), Area(layer, lines, fill, opacity))

    def arrow(self, layer: str, middle: Floats, along: Floats, reach: float) -> None:
        """With a head at both ends."""
        head = np.array([(reach - 1.6, 0.6), (reach, 0), (reach - 1.6, -0.6)]) @ [along, (-along[1], along[0])]
        self.lines += [(layer, middle + line) for line in (head, -head, np.outer((-reach, reach), along))]

    def text(
        self, layer: str, text: str, x: float, y: float, size: float = SIZE, *, anchor: float = 0.0,
        upright: bool = False, bold: bool = False,
    ) -> None:  # fmt: skip
        """The share `anchor` of its length lies before the point."""
        if (text := printable(text)).strip():
            back = anchor * width_of(text, size, bold)
            self.texts.append(Text(layer, text, x - back * (not upright), y - back * upright, size, upright, bold))

    def add(self, other: "Drawing", x: float, y: float) -> None:
        """With its bottom left corner there."""
        shift = np.array([x, y])
        self.areas += [area._replace(rings=[ring + shift for ring in area.rings]) for area in other.areas]
        self.lines += [(layer, points + shift) for layer, points in other.lines]
        self.texts += [text._replace(x=text.x + x, y=text.y + y) for text in other.texts]

    def lines_by_layer(self) -> dict[str, list[Floats]]:
        """In the order of `PENS`."""
        found: dict[str, list[Floats]] = {layer: [] for layer in PENS}
        for layer, points in self.lines:
            found[layer].append(points)
        return {layer: lines for layer, lines in found.items() if lines}

    def coats(self) -> Iterator[tuple[list[Area], dict[str, list[Floats]]]]:
        """Areas and the lines over them, in the order of painting."""
        lines = self.lines_by_layer()
        marks = {layer: lines.pop(layer) for layer in list(lines) if layer in ("MARKS", "TABLES")}
        yield [area for area in self.areas if not area.mask], lines
        yield [area for area in self.areas if area.mask], marks


def rectangle(left: float, bottom: float, right: float, top: float) -> Floats:
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)], float)


def beside(parts: list[Drawing], gap: float) -> Drawing:
    """From left to right, level at the top."""
    whole = Drawing(-gap, max(part.height for part in parts))
    for part in parts:
        whole.add(part, whole.width + gap, whole.height - part.height)
        whole.width += gap + part.width
    return whole


def stacked(parts: list[Drawing], gap: float) -> Drawing:
    """From the top down, flush left."""
    whole = Drawing(max(part.width for part in parts), -gap)
    for part in reversed(parts):
        whole.add(part, 0, whole.height + gap)
        whole.height += gap + part.height
    return whole
