"""Bars at given places, sorted into the rows that the crack and spacing rules speak of."""

from typing import Any

import numpy as np

from rcpost.mapping.bars.placing.cage import Cage
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.outlines import ACROSS, OUTWARDS
from rcpost.project.keys.sections import FrameKeys

# Bars belong to a face while their clear gap to the row before is within this many diameters, or this many mm.
_NEXT_ROW_DIAMETERS, _NEXT_ROW = 2.0, 50.0


def given_bars(spec: FrameKeys) -> Cage:
    """Those of a polygon, as layout 0. Raises ValueError if they overlap or lie outside it."""
    import shapely

    shape = shapely.Polygon(spec.outline, spec.holes)
    bars = np.array(spec.bars_at)
    outline = spec.concrete_outline()
    places, diameter, count = bars[:, :2], bars[:, 2], len(bars)
    if (outside := ~shapely.contains_xy(shape, *places.T)).any():
        raise ValueError(f"the bar at {_place(places[outside][0])} lies outside the concrete. Check its y and z")
    apart = np.linalg.norm(places[:, None] - places, axis=2) + np.diag(np.full(count, np.inf))
    if len(pairs := np.argwhere(apart < (diameter + diameter[:, None]) / 2 - 1e-6)):
        raise ValueError(f"the bars at {' and '.join(map(_place, places[pairs[0]]))} overlap, so they do not fit")
    clear = shapely.distance(shapely.points(places), shape.boundary) - diameter / 2
    covers = outline.to_face - OUTWARDS * (places - outline.centroid)[:, ACROSS] - diameter[:, None] / 2
    face, row, spacing = np.full(count, -1), np.zeros(count, int), np.zeros(count)
    for own in range(2):
        nearer = (covers[:, own] < covers[:, 1 - own] + (1e-6 if own == 0 else -1e-6)) & (face < 0)
        for number, members in enumerate(_rows(covers[:, own], diameter, nearer)):
            face[members], row[members] = own, number
            spacing[members] = _widest_stretch(shape, bars[members], clear[members])
    on_sides = covers[:, 2:] <= covers[:, 2:].min(axis=0) + diameter.max() / 2
    return Cage(
        np.zeros(count, int), places[:, 0], places[:, 1], diameter, face, row, covers[np.arange(count), face.clip(0)],
        clear, spacing, _pitches(apart, diameter, face, row), np.where(on_sides, covers[:, 2:], np.nan),
    )  # fmt: skip


def _place(place: Floats) -> str:
    return f"({place[0]:g}, {place[1]:g})"


def _rows(cover: Floats, diameter: Floats, among: Bools) -> list[Ints]:
    """Bars that rest on one level, from a face inwards, for as long as each level lies close behind the last."""
    rows: list[Ints] = []
    left, reached = np.flatnonzero(among), np.inf
    while len(left):
        first = left[cover[left].argmin()]
        if cover[first] - reached > max(_NEXT_ROW_DIAMETERS * diameter[first], _NEXT_ROW):
            break
        level = cover[left] <= cover[first] + diameter[left].max() / 2
        rows.append(left[level])
        left, reached = left[~level], (cover + diameter)[rows[-1]].max()
    return rows


def _widest_stretch(shape: Any, bars: Floats, clear: Floats) -> float:
    """Along a row: between two bars, or twice the way that the concrete goes on beyond an end bar and its cover."""
    import shapely

    level, (low, _, high, _) = bars[:, 1].mean(), shape.bounds
    chords = shapely.get_parts(shapely.line_merge(shape & shapely.LineString([(low, level), (high, level)])))
    widest = 0.0
    for start, _, end, _ in shapely.bounds(chords):
        y = np.sort(bars[(bars[:, 0] >= start) & (bars[:, 0] <= end), 0])
        usual = (clear + bars[:, 2] / 2).max()
        beyond = max(y[0] - start, end - y[-1]) - usual if len(y) else 0.0
        widest = max(widest, max(np.diff(y).max(), 2 * beyond) if len(y) > 1 else max(end - start, 2 * beyond))
    return widest


def _pitches(apart: Floats, diameter: Floats, face: Ints, row: Ints) -> Floats:
    """To the nearest bar of a bar's own row, or less if it, or a bar outside the rows, has a smaller clear gap."""
    same_row = (face == face[:, None]) & (row == row[:, None])
    least_gap = (apart - (diameter + diameter[:, None]) / 2).min(axis=1)
    least_gap = np.minimum(least_gap, least_gap[face < 0].min(initial=np.inf))
    return np.minimum(np.where(same_row, apart, np.inf).min(axis=1), least_gap + (same_row * diameter).max(axis=1))
