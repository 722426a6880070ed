"""Cross-sections with their bars in place, in mm."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from rcpost.model.arrays import Floats

Shape = Literal["rectangle", "tee", "circle"]
SHELL_WIDTH = 1000.0
SHELL_LAYERS = ("bottom_x", "bottom_y", "top_x", "top_y")
# The faces at -z, +z, -y and +y. A shell has the first two; a circle's bars all count as the first.
FACES = ("bottom", "top", "right", "left")


@dataclass(frozen=True)
class Bars:
    """Bars that lie side by side, as (count, diameter) sets. In a shell the count is per metre."""

    sets: tuple[tuple[float, float], ...]

    def __add__(self, other: "Bars") -> "Bars":
        return Bars(self.sets + other.sets)

    @cached_property
    def count(self) -> float:
        return sum(count for count, _ in self.sets)

    @cached_property
    def area(self) -> float:
        return sum(count * bar_area(diameter) for count, diameter in self.sets)

    @cached_property
    def largest(self) -> float:
        return max(diameter for _, diameter in self.sets)

    @cached_property
    def diameter(self) -> float:
        """The equivalent diameter of mixed bars: EN 1992-1-1:2004 (7.12), 2023 (9.19), and the same in SP 63."""
        return sum(n * d * d for n, d in self.sets) / sum(n * d for n, d in self.sets)

    @cached_property
    def half_depth(self) -> float:
        """From the plane that the bars rest on to their centroid."""
        return sum(n * bar_area(d) * d / 2 for n, d in self.sets) / self.area


def bar_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


@dataclass(frozen=True)
class Row:
    """Bars along one face.

    Attributes:
        cover: Clear distance from that face to these bars.
        spacing: Mean distance between centres; for a single bar, the width of the face.
    """

    bars: Bars
    cover: float
    spacing: float

    @property
    def depth(self) -> float:
        """From the face to the centroid of the bars."""
        return self.cover + self.bars.half_depth


@dataclass(frozen=True)
class ShellSection:
    """A plate with up to four layers of bars, in the order of `SHELL_LAYERS`; None where there are no bars."""

    thickness: float
    layers: tuple[Row | None, Row | None, Row | None, Row | None]

    @cached_property
    def areas(self) -> Floats:
        """(4,) mm² per mm of width."""
        return np.array([row.bars.area / SHELL_WIDTH if row else 0.0 for row in self.layers])

    @cached_property
    def levels(self) -> Floats:
        """(4,) z of each layer from the mid-plane; a missing layer is put at its face."""
        depths = np.array([row.depth if row else 0.0 for row in self.layers])
        return (self.thickness / 2 - depths) * np.array([-1, -1, 1, 1])


@dataclass(frozen=True)
class Links:
    """Closed links: `legs` run along z and carry Vz, `legs_y` carry Vy."""

    diameter: float
    spacing: float
    legs: int = 2
    legs_y: int = 2


@dataclass(frozen=True, eq=False)
class FrameSection:
    """A beam or column. y and z start at the centroid of the gross concrete, where the forces act.

    Attributes:
        width, height: Along y and z. A tee's `width` is its web and its flange is on top; a circle has both equal.
        bars: (bar, 3) y, z and diameter. A circle's first bar lies at the bottom.
        rows: For each of `FACES`, its rows from the outside in. A side face has one row at most, which holds the
            side bars and the end bars of the bottom and top rows.
        has_side_bars: There are bars on the sides besides those end bars.
    """

    shape: Shape
    width: float
    height: float
    bars: Floats
    rows: tuple[tuple[Row, ...], tuple[Row, ...], tuple[Row, ...], tuple[Row, ...]]
    flange_width: float = 0.0
    flange_thickness: float = 0.0
    links: Links | None = None
    has_side_bars: bool = False

    @cached_property
    def bar_areas(self) -> Floats:
        return np.pi * self.bars[:, 2] ** 2 / 4

    @cached_property
    def area(self) -> float:
        if self.shape == "circle":
            return bar_area(self.height)
        return self.width * self.height + self._outstands

    @cached_property
    def centroid(self) -> float:
        """Height of the centroid above the bottom face."""
        return self.height / 2 + self._outstands * (self.height - self.flange_thickness) / 2 / self.area

    @cached_property
    def inertias(self) -> tuple[float, float]:
        """The gross concrete's integrals of z² (for My) and of y² (for Mz)."""
        b, h, hf = self.width, self.height, self.flange_thickness
        if self.shape == "circle":
            return (math.pi * h**4 / 64,) * 2
        about_y = b * h * (h**2 / 12 + (h / 2 - self.centroid) ** 2)
        about_y += self._outstands * (hf**2 / 12 + (h - hf / 2 - self.centroid) ** 2)
        return about_y, ((h - hf) * b**3 + hf * self.flange_width**3) / 12

    @cached_property
    def outline(self) -> Floats:
        """(corner, 2) y and z, anticlockwise from the bottom at -y. A circle gives the square around it."""
        web, bottom, top = self.width / 2, -self.centroid, self.height - self.centroid
        side = [(web, bottom), (web, top)]
        if self.shape == "tee":
            tip, under = self.flange_width / 2, top - self.flange_thickness
            side = [(web, bottom), (web, under), (tip, under), (tip, top)]
        return np.array([(-web, bottom), *side, *((-y, z) for y, z in side[:0:-1])])

    @property
    def _outstands(self) -> float:
        return (self.flange_width - self.width) * self.flange_thickness
