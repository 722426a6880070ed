"""The loads that the forces imply, per floor and case, for the engineer to recognise."""

from collections.abc import Iterator
from typing import TypedDict

import numpy as np

from rcpost.model.arrays import Bools, Floats
from rcpost.model.axes import unit
from rcpost.structure.statics.witnesses import LEAST_PATCHES, Layout, misfit, telling

_VERTICAL, _AXIAL = ("down", "up"), ("compression", "tension")
# No floor weighs less, and no raft carries more, kN/m².
_CREDIBLE_LOADS = (0.1, 2000.0)


class Load(TypedDict):
    """One part of the structure in one case. Sizes count in the `direction`.

    Attributes:
        load, low, high: The median over the places, and the values that a tenth of them lie below and above.
        misfit: The median misfit of moments and shears; None where it cannot be found.
    """

    part: str
    case: str
    load: float
    unit: str
    direction: str
    low: float
    high: float
    misfit: float | None
    places: int


def implied_loads(layout: Layout) -> list[Load]:
    sample, table = layout.sample, layout.sample.shells.table
    bending, spans, rows = _bending(layout), _spans(layout), list[Load]()

    def add(part: str, values: Floats, unit: str, senses: tuple[str, str], misfits: Floats | None = None) -> None:
        rows.extend(_rows(part, sample.cases, values, unit, senses, misfits))

    if table is not None:
        parts = layout.forces @ sample.up
        # A wall's shears act across it, so its weight is known without them.
        parts[layout.walls, :, 3:] = np.nan_to_num(parts[layout.walls, :, 3:])
        weights = parts.sum(axis=2) / layout.inner.area[:, None] * (np.nan if table.stresses else 1)
        loads = 1e3 * np.where(layout.floors[:, None] >= 0, layout.pressures.sum(axis=2), weights)
        for part, chosen in _surfaces(layout):
            add(part, loads[chosen], "kN/m²", _VERTICAL, bending[chosen])
        if "nyy" not in table.stresses:
            add("force in walls", layout.thrusts.sum(axis=2), "kN/m", _AXIAL)
    add("beams", layout.line_loads.sum(axis=2), "kN/m", _VERTICAL, spans[~layout.columns])
    axial = layout.frames.values[layout.columns][..., 0].mean(axis=1) / 1e3
    add("force in columns", axial, "kN", _AXIAL, spans[layout.columns])
    return rows


def overall_misfits(layout: Layout) -> dict[str, float]:
    """The median misfit of each part that has enough places away from its edges, over all cases."""
    bending = _bending(layout)
    parts = {part: bending[chosen & layout.inner.deep] for part, chosen in _surfaces(layout)}
    parts["frames"] = _spans(layout)
    enough = {part: each for part, each in parts.items() if np.isfinite(each).any(axis=1).sum() >= LEAST_PATCHES}
    return {part: float(np.nanmedian(each)) for part, each in enough.items()}


def incredible_load(layout: Layout) -> tuple[str, float] | None:
    """The case with the largest load on the floors, and that load in kN/m², if it is of no credible size."""
    loads = 1e3 * layout.pressures[layout.floors >= 0].sum(axis=2)
    loads = loads[np.isfinite(loads).all(axis=1)]
    if len(loads) < LEAST_PATCHES:
        return None
    low, usual, high = np.quantile(loads, [0.25, 0.5, 0.75], axis=0)
    case = int(np.argmax(np.abs(usual)))
    size, (least, most) = float(abs(usual[case])), _CREDIBLE_LOADS
    # Where all loads act at points, what lies between them is small, and uneven.
    is_slight = size < least and bool(layout.weight_cases) and low[case] * high[case] > size**2 / 4
    return (layout.sample.cases[case], size) if size > most or is_slight else None


def implied_up(layout: Layout) -> str:
    """The global direction that the permanent load opposes, if that is not the one taken to point up.

    It must show in floors and walls alike, or in several floors off the ground, as earth and soil push in other ways.
    """
    loads = layout.forces[:, layout.weight_cases].sum(axis=(1, 2)) / layout.inner.area[:, None]
    heavy = np.linalg.norm(loads, axis=1) > 1e-3  # 1 kN/m²
    groups = [heavy & layout.walls & layout.inner.deep, heavy & ~layout.walls]
    if not groups[0].any() and len(np.unique(layout.floors[layout.suspended])) > 1:
        groups = [heavy & layout.suspended]
    if min(group.sum() for group in groups) < LEAST_PATCHES:
        return ""
    first, last = (-unit(np.median(loads[group], axis=0)) for group in (groups[0], groups[-1]))
    axis = int(np.argmax(np.abs(first)))
    is_other = abs(first[axis]) > 0.9 and first @ last > 0.9 and first @ layout.sample.up < 0.5
    return ("-" * bool(first[axis] < 0) + "xyz"[axis]) * bool(is_other)


def _surfaces(layout: Layout) -> Iterator[tuple[str, Bools]]:
    for floor in range(layout.floors.max(initial=-1) + 1):
        level = np.median(layout.sample.levels[layout.inner.nodes[layout.floors == floor]]) / 1e3
        yield f"floor at {round(level, 2) + 0.0:g} m", layout.floors == floor
    yield "sloping shells", (layout.floors < 0) & ~layout.walls
    yield "walls", layout.walls


def _bending(layout: Layout) -> Floats:
    return _misfits(layout.moments[:, :, :3].sum(axis=2), layout.moments[:, :, 3:].sum(axis=2), layout.shear_is_stress)


def _spans(layout: Layout) -> Floats:
    slopes = np.concatenate([layout.frames.slopes(2, 4), layout.frames.slopes(1, 5)], axis=-1)
    slopes = np.nan_to_num(slopes) * np.isfinite(slopes).all(axis=2, keepdims=True)
    return _misfits(slopes[:, :, 0], slopes[:, :, 1])


def _misfits(left: Floats, right: Floats, senses_only: bool = False) -> Floats:
    """(place, case) NaN where the forces are faint, or one side is nil."""
    sizes = np.linalg.norm([left, right], axis=-1)
    kept = telling(sizes.max(axis=0)) & (sizes.min(axis=0) > 1e-7 * sizes.max(axis=0))
    return np.where(kept, misfit([left, right], senses_only), np.nan)


def _rows(
    part: str, cases: tuple[str, ...], values: Floats, unit: str, senses: tuple[str, str], misfits: Floats | None
) -> Iterator[Load]:
    for index, case in enumerate(cases):
        own = values[np.isfinite(values[:, index]), index]
        found = np.zeros(0) if misfits is None else misfits[np.isfinite(misfits[:, index]), index]
        if len(own):
            is_positive = bool(np.quantile(own, [0.1, 0.5, 0.9]) @ [1, 100, 1] > 0)
            low, load, high = (np.quantile(own if is_positive else -own, [0.1, 0.5, 0.9]).round(2) + 0.0).tolist()
            yield Load(
                part=part,
                case=case,
                load=load,
                unit=unit,
                direction=senses[is_positive] if load or high > -2 * low else "",
                low=low,
                high=high,
                misfit=round(float(np.median(found)), 3) if len(found) else None,
                places=len(own),
            )
