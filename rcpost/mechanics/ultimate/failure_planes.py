"""The strain planes at which a section fails, and the forces that it then carries.

Lengths are shares of the section's height, so forces are in MPa. A plane is given by the unit vector that points from
its compressed to its stretched side, and by `t` from -1 (even tension) to 1 (even compression). The neutral axis lies
t/(1 - |t|) of the section's depth from the most compressed fibre.
"""

import math
from typing import NamedTuple

import numpy as np

from rcpost.mechanics.compiled import inner, kernel, reals, whole
from rcpost.model.arrays import Floats, Ints
from rcpost.model.sections import FrameSections, ShellSections, by_direction

Pair = tuple[float, float]
# The axial force, and the first moments of the stresses along a direction and square to it.
Resultant = tuple[float, float, float]

# Stands for no limit on a strain.
NO_LIMIT = 1e9
# Every section has a bar of this area at its centroid, so that one without bars has a resistance to divide by.
_TRACE_BAR = 1e-10
_EDGE_RULE, _ARC_RULE = (np.array(np.polynomial.legendre.leggauss(n)) / 2 + [[0.5], [0]] for n in (3, 7))


class Laws(NamedTuple):
    """Design stress-strain laws, in MPa. Strains and strengths are positive.

    Attributes:
        block: The depth of a rectangular block as a share of the neutral axis's; 0 for a parabola and rectangle.
        eps_pivot: The limit at (1 - eps_c2/eps_cu) of the depth, or `NO_LIMIT`.
        hardening: The slope of the bars' law beyond yield.
    """

    fc: float
    eps_c2: float
    eps_cu: float
    exponent: float
    block: float
    eps_pivot: float
    fy: float
    es: float
    hardening: float
    eps_ud: float


FC, EPS_C2, EPS_CU, EXPONENT, BLOCK, EPS_PIVOT, FY, ES, HARDENING, EPS_UD = range(len(Laws._fields))


class Shapes(NamedTuple):
    """Sections as arrays.

    Attributes:
        width: Of the web, from which the search for the neutral axis starts.
        outlines, corner_counts, outer_counts: As in `Outlines`. A circle counts no corners. One outline may serve all.
        bars, bar_starts: (bar, 3) y, z and area; and (section + 1,) where each section's start.
        laws: (section, field of `Laws`).
        poles: (section, 2, 3) the resultants along y of even tension and of even compression.
    """

    height: Floats
    width: Floats
    outlines: Floats
    corner_counts: Ints
    outer_counts: Ints
    bars: Floats
    bar_starts: Ints
    laws: Floats
    poles: Floats

    @classmethod
    def of_frames(cls, sections: FrameSections, laws: Floats, half_pitch: bool = False) -> "Shapes":
        """With `half_pitch`, a circle's bars are turned by half their pitch."""
        shapes, h = sections.outlines, sections.height[:, None]
        places = (sections.bars[..., 0] + 1j * sections.bars[..., 1]) / h
        if half_pitch:
            places *= np.exp(1j * np.pi * shapes.round / np.maximum((sections.bar_areas > 0).sum(axis=1), 1))[:, None]
        bars = np.stack([places.real, places.imag, sections.bar_areas / h**2], axis=2)
        sizes = h[:, 0], shapes.depth[:, 1] / h[:, 0], shapes.corners / h[..., None]
        return cls._of(*sizes, shapes.corner_counts, shapes.outer_counts, bars, laws)

    @classmethod
    def of_strips(cls, sections: ShellSections, laws: Floats) -> "Shapes":
        """For each shell a strip along its x bars and one along its y bars, as wide as it is thick."""
        height = np.repeat(sections.thickness, 2)
        levels, areas = (by_direction(each).reshape(len(height), -1) for each in (sections.levels, sections.areas))
        bars = np.stack([0 * levels, levels, areas], axis=2) / height[:, None, None]
        square = np.array([[(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)]])
        counts = np.full(len(height), 4)
        return cls._of(height, np.ones(len(height)), square, counts, counts, bars, np.repeat(laws, 2, axis=0))

    @classmethod
    def _of(
        cls, height: Floats, width: Floats, outlines: Floats, counts: Ints, outer: Ints, bars: Floats, laws: Floats
    ) -> "Shapes":
        """`bars` are (section, bar, 3), padded with no area."""
        bars = np.concatenate([bars, np.broadcast_to((0.0, 0.0, _TRACE_BAR), (len(bars), 1, 3))], axis=1)
        present = bars[..., 2] > 0
        starts = np.append(0, np.cumsum(present.sum(axis=1)))
        shapes = cls(
            reals(height), reals(width), reals(outlines), whole(counts), whole(outer),
            bars.reshape(-1, 3).compress(present.ravel(), axis=0), whole(starts), reals(laws),
            np.empty((len(counts), 2, 3)),
        )  # fmt: skip
        _find_poles(shapes)
        return shapes


@inner
def least_t(shapes: Shapes, s: int) -> float:
    """Bars without a strain limit have all yielded when the neutral axis reaches the face."""
    return 0.0 if shapes.laws[s, EPS_UD] >= NO_LIMIT else -1.0


@inner
def extent(shapes: Shapes, s: int, toward: Pair) -> tuple[float, float, float, float]:
    """Along `toward`: the first corner, the depth, the depth of the last bar, and that of the second corner."""
    first, second, last = (-0.5, math.inf, 0.5) if shapes.corner_counts[s] == 0 else (math.inf, math.inf, -math.inf)
    outline = shapes.outlines[min(s, len(shapes.outlines) - 1)]
    for k in range(shapes.outer_counts[s]):
        v = toward[0] * outline[k, 0] + toward[1] * outline[k, 1]
        first, second, last = min(first, v), min(second, max(first, v)), max(last, v)
    deepest = first + 1e-3
    for k in range(shapes.bar_starts[s], shapes.bar_starts[s + 1]):
        if shapes.bars[k, 2] > _TRACE_BAR or shapes.bar_starts[s + 1] - shapes.bar_starts[s] == 1:
            deepest = max(deepest, toward[0] * shapes.bars[k, 0] + toward[1] * shapes.bars[k, 1])
    return first, last - first, deepest - first, second - first


@inner
def strains(laws: Floats, s: int, t: float, depth: float, bar_depth: float) -> Pair:
    """The strain of the most compressed fibre, and its gradient, when the first limit is reached."""
    slope = 1.0 - abs(t)
    excess = max(
        t / laws[s, EPS_CU],
        (slope * bar_depth / depth - t) / laws[s, EPS_UD],
        (t - slope * (1.0 - laws[s, EPS_C2] / laws[s, EPS_CU])) / laws[s, EPS_PIVOT],
    )
    return -t / excess, slope / (excess * depth)


@kernel
def resultant(shapes: Shapes, s: int, toward: Pair, reach: tuple[float, float, float, float], t: float) -> Resultant:
    """What section `s` carries at the plane `t`. `reach` is its `extent`."""
    laws, (first, depth, bar_depth, second) = shapes.laws, reach
    at_first, gradient = strains(laws, s, t, depth, bar_depth)
    n = along = across = 0.0
    if t > 0.0:
        per_strain, stress = 1.0 / max(gradient, 1e-30), -laws[s, FC]
        full, zero = (-at_first - laws[s, EPS_C2]) * per_strain, -at_first * per_strain
        if laws[s, BLOCK] > 0.0:
            full = zero = laws[s, BLOCK] * zero
            stress *= 1.0 - 0.1 * min(second / full, 1.0)  # a zone that narrows towards its extreme fibre
        # The parabola is 1 - r^exponent, with r = at_origin + rise v.
        rise = gradient / laws[s, EPS_C2]
        parabola = (1.0 + at_first / laws[s, EPS_C2] - rise * first, rise, laws[s, EXPONENT])
        bounds = (first + min(max(full, 0.0), depth), first + min(zero, depth))
        if shapes.corner_counts[s] == 0:
            n, along, across = _in_circle(bounds, parabola)
        else:
            n, along, across = _in_polygon(shapes, s, toward, bounds, parabola)
        n, along, across = stress * n, stress * along, stress * across
    yielding = laws[s, FY] / laws[s, ES]
    for k in range(shapes.bar_starts[s], shapes.bar_starts[s + 1]):
        y, z = shapes.bars[k, 0], shapes.bars[k, 1]
        v = toward[0] * y + toward[1] * z
        strain = at_first + gradient * (v - first)
        elastic = min(max(strain, -yielding), yielding)
        force = shapes.bars[k, 2] * (laws[s, ES] * elastic + laws[s, HARDENING] * (strain - elastic))
        n, along, across = n + force, along + force * v, across + force * (toward[0] * z - toward[1] * y)
    return n, along, across


@inner
def _share(parabola: tuple[float, float, float], v: float) -> float:
    r = max(parabola[0] + parabola[1] * v, 0.0)
    return 1.0 - (r * r if parabola[2] == 2.0 else r ** parabola[2])


@inner
def _in_polygon(shapes: Shapes, s: int, toward: Pair, bounds: Pair, parabola: tuple[float, float, float]) -> Resultant:
    """Green's theorem along the edges, each cut where the rectangle and the parabola end."""
    n = along = across = 0.0
    outline = shapes.outlines[min(s, len(shapes.outlines) - 1)]
    y, z = outline[shapes.corner_counts[s] - 1, 0], outline[shapes.corner_counts[s] - 1, 1]
    v0, w0 = toward[0] * y + toward[1] * z, toward[0] * z - toward[1] * y
    for k in range(shapes.corner_counts[s]):
        y, z = outline[k, 0], outline[k, 1]
        v1, w1 = toward[0] * y + toward[1] * z, toward[0] * z - toward[1] * y
        if abs(v1 - v0) > 1e-14 and min(v0, v1) < bounds[1]:
            lean = (w1 - w0) / (v1 - v0)
            for piece in range(2):
                low, high = (bounds[0] if piece else -math.inf), bounds[piece]
                start, end = min(max(v0, low), high), min(max(v1, low), high)
                for g in range(3 if start != end else 0):
                    v = start + _EDGE_RULE[0, g] * (end - start)
                    w = w0 + lean * (v - v0)
                    force = _EDGE_RULE[1, g] * (start - end) * w * (_share(parabola, v) if piece else 1.0)
                    n, along, across = n + force, along + force * v, across + 0.5 * force * w
        v0, w0 = v1, w1
    return n, along, across


@inner
def _in_circle(bounds: Pair, parabola: tuple[float, float, float]) -> Resultant:
    start, end = math.acos(max(-2.0 * bounds[0], -1.0)), math.acos(max(-2.0 * bounds[1], -1.0))
    n, along = (start - math.sin(start) * math.cos(start)) / 4.0, -(math.sin(start) ** 3) / 12.0
    for g in range(_ARC_RULE.shape[1]):
        v = -0.5 * math.cos(start + _ARC_RULE[0, g] * (end - start))
        force = _ARC_RULE[1, g] * (end - start) * (0.5 - 2.0 * v * v) * _share(parabola, v)
        n, along = n + force, along + force * v
    return n, along, 0.0


@inner
def bearing(n: float, moment: float) -> float:
    """Rises with the angle of (n, moment): 0 for tension, 1 for a positive moment, 2 for compression, up to 3."""
    share = 4.0 * moment / (abs(n) + 4.0 * abs(moment) + 1e-300)
    return share if n >= 0.0 else 2.0 - share


@kernel
def _find_poles(shapes: Shapes) -> None:
    for s in range(len(shapes.height)):
        for pole in range(2):
            found = resultant(shapes, s, (1.0, 0.0), extent(shapes, s, (1.0, 0.0)), 1.0 if pole else least_t(shapes, s))
            for i in range(3):
                shapes.poles[s, pole, i] = found[i]
