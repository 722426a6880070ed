"""Finding room for labels, so that none covers another. Lengths are in mm on paper."""

from typing import Any

import numpy as np
import shapely

from rcpost.model.arrays import Floats
from rcpost.output.drawings.drawing import Area, Drawing, rectangle
from rcpost.output.drawings.lettering import SIZE, width_of

# The paper is searched in squares of this side, first near a label's own place and then further off.
_STEP, _REACHES = 0.5, (8.0, 25.0, 80.0, 2000.0)
_HEIGHT, _PAD = 3.3, 0.6
# What it costs to cover a square with a line of this layer, in mm of distance.
_INK = {"BARS": 0.6, "MESH": 0.6, "PUNCHING": 0.6, "SUPPORTS": 0.5, "MARKS": 0.6, "CONTROL": 0.5, "OUTLINE": 0.15}
_OTHER_INK = 0.05


class Labeller:
    """Labels a drawing whose lines are all there, within the `bounds` left, bottom, right and top."""

    def __init__(self, drawing: Drawing, bounds: tuple[float, float, float, float]) -> None:
        self.drawing, self.low = drawing, np.array(bounds[:2])
        self.shape = ((np.array(bounds[2:]) - self.low) / _STEP).astype(int)
        self.taken, self.ink = np.zeros((2, *self.shape), np.float32)
        for layer, lines in drawing.lines_by_layer().items():
            self._ink(np.concatenate([np.stack([each[:-1], each[1:]], axis=1) for each in lines]), layer)
        for text in drawing.texts:
            self._take(np.array(text.box))

    def put(
        self,
        mark: str,
        text: str,
        point: Floats,
        *,
        upright: bool = False,
        reach: float = np.inf,
        centred: bool = False,
    ) -> bool:
        """A boxed mark and a text, beside the point or with a leader to it. False if there is no room within reach."""
        boxed = max(width_of(mark, bold=True) + 2 * _PAD, _HEIGHT) if mark else 0.0
        length = boxed + (width_of(text) + 2 * _PAD) * bool(text)
        size = np.array([_HEIGHT, length] if upright else [length, _HEIGHT])
        # Its own place is over a level bar, or to the left of an upright one.
        wanted = np.array([-1, 0] if upright else [0, 1]) * (_HEIGHT / 2 + 0.6) * (not centred)
        if (corner := self._room(point, size, wanted, reach)) is None:
            return False
        box = np.append(corner, corner + size)
        self._take(box)
        drawing, (along, across) = self.drawing, np.array([[0, 1], [-1, 0]]) if upright else np.eye(2)
        drawing.areas.append(Area("MARKS", [rectangle(*box)], "#ffffff", 0.0 if centred else 0.85, mask=True))
        base = corner + size * (upright, 0) + across * (_HEIGHT - SIZE) / 2
        if mark:
            drawing.box("MARKS", *corner, *(corner + np.where(along, boxed, _HEIGHT)))
            drawing.text("MARKS", mark, *(base + along * boxed / 2), anchor=0.5, upright=upright, bold=True)
        drawing.text("MARKS", text, *(base + along * (boxed + _PAD)), upright=upright)
        if np.linalg.norm((nearest := np.clip(point, box[:2], box[2:])) - point) > 1.6:
            drawing.line("LEADERS", nearest, point)
            drawing.areas.append(Area("LEADERS", [dot_at(point, 0.4)], "#000000"))
            self._ink(np.array([[nearest, point]]), "MARKS")
        return True

    def _room(self, point: Floats, size: Floats, wanted: Floats, most: float) -> Floats | None:
        count, at = np.ceil(size / _STEP).astype(int) + 1, (point - self.low) / _STEP
        for reach in dict.fromkeys(min(each, most) / _STEP for each in _REACHES):
            low, high = (np.clip(at + side * (reach + count), 0, self.shape).astype(int) for side in (-1, 1))
            if (high - low < count).any():
                continue
            window = slice(low[0], high[0]), slice(low[1], high[1])
            taken, ink = (_sums(each[window], *count) for each in (self.taken, self.ink))
            # Per axis, from the point to the middle of a label at each place, and to its edge.
            middle = [(low[k] + np.arange(taken.shape[k]) + count[k] / 2 - at[k]) * _STEP for k in range(2)]
            edge = [np.maximum(np.abs(middle[k]) - size[k] / 2, 0) for k in range(2)]
            away = np.hypot(edge[0][:, None], edge[1])
            cost = ink + away + 0.12 * np.hypot((middle[0] - wanted[0])[:, None], middle[1] - wanted[1])
            cost[(taken > 0) | (away > reach * _STEP)] = np.inf
            if np.isfinite(cost.min()):
                return np.asarray(self.low + (low + np.unravel_index(cost.argmin(), cost.shape) + 0.5) * _STEP)
        return None

    def _take(self, box: Floats) -> None:
        low = np.maximum(np.floor((box[:2] - self.low) / _STEP + 1e-6), 0).astype(int)
        high = np.maximum(np.ceil((box[2:] - self.low) / _STEP), 0).astype(int)
        self.taken[low[0] : high[0], low[1] : high[1]] = 1

    def _ink(self, ends: Floats, layer: str) -> None:
        ends = (ends - self.low) / _STEP
        counts = np.ceil(np.abs(ends[:, 1] - ends[:, 0]).max(axis=1)).astype(int) + 1
        piece = np.repeat(np.arange(len(ends)), counts)
        share = (np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece]) / counts[piece]
        squares = np.floor(ends[piece, 0] + share[:, None] * (ends[:, 1] - ends[:, 0])[piece]).astype(int)
        x, y = squares[((squares >= 0) & (squares < self.shape)).all(axis=1)].T
        self.ink[x, y] = np.maximum(self.ink[x, y], _INK.get(layer, _OTHER_INK))


def middle_of(area: Any) -> Floats:
    """The point furthest from its edges, or its centroid if that is nearly as far."""
    area = max(shapely.get_parts(area), key=lambda part: part.area)
    circle = shapely.maximum_inscribed_circle(area, 0.3)
    central = area.contains(area.centroid) and area.boundary.distance(area.centroid) > 0.8 * circle.length
    return np.array((area.centroid if central else circle).coords[0])


def dot_at(point: Floats, radius: float) -> Floats:
    angles = np.linspace(0, 2 * np.pi, 9)
    return np.asarray(point + radius * np.column_stack([np.cos(angles), np.sin(angles)]))


def _sums(values: Floats, columns: int, rows: int) -> Floats:
    """Over each box of that size."""
    total = np.zeros((len(values) + 1, values.shape[1] + 1))
    total[1:, 1:] = values.cumsum(axis=0).cumsum(axis=1)
    return total[columns:, rows:] - total[:-columns, rows:] - total[columns:, :-rows] + total[:-columns, :-rows]
