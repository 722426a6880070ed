"""The loads that the forces imply, per floor and case, for the engineer to recognise."""

from collections.abc import Iterator
from typing import TypedDict

import numpy as np

from rcpost.model.arrays import Bools, Floats
from rcpost.structure.statics.witnesses import Layout, misfit, telling

_VERTICAL, _AXIAL = ("down", "up"), ("compression", "tension")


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
    sample, inner, frames = layout.sample, layout.inner, layout.frames
    bending = _misfits(layout.moments[:, :, :3].sum(axis=2), layout.moments[:, :, 3:].sum(axis=2), layout.shear_is_stress)
    slopes = np.concatenate([frames.slopes(2, 4), frames.slopes(1, 5)], axis=-1)
    slopes = np.nan_to_num(slopes) * np.isfinite(slopes).all(axis=2, keepdims=True)
    spans = _misfits(slopes[:, :, 0], slopes[:, :, 1])
    # A wall's shears act across it, so they have no part in its weight even where they are not known.
    parts = np.where(layout.walls[:, None, None], np.nan_to_num(layout.forces @ sample.up), layout.forces @ sample.up)
    weights = np.where(np.isnan(layout.forces[:, :, 0, 0]), np.nan, 1e3 * parts.sum(axis=2) / inner.area[:, None])
    if sample.shells.table is not None and sample.shells.table.stresses:
        weights[:] = np.nan
    pressures, rows = 1e3 * layout.pressures.sum(axis=2), list[Load]()

    def add(part: str, values: Floats, unit: str, senses: tuple[str, str], misfits: Floats | None = None) -> None:
        rows.extend(_rows(part, sample.cases, values, unit, senses, misfits))

    for floor in range(layout.floors.max(initial=-1) + 1):
        chosen: Bools = layout.floors == floor
        level = np.median(sample.levels[inner.nodes[chosen]]) / 1e3
        add(f"floor at {round(level, 2) + 0.0:g} m", pressures[chosen], "kN/m²", _VERTICAL, bending[chosen])
    sloping = (layout.floors < 0) & ~layout.walls
    add("sloping shells", weights[sloping], "kN/m²", _VERTICAL, bending[sloping])
    add("walls", weights[layout.walls], "kN/m²", _VERTICAL, bending[layout.walls])
    if sample.shells.table is not None and "nyy" not in sample.shells.table.stresses:
        add("force in walls", layout.thrusts.sum(axis=2), "kN/m", _AXIAL)
    add("beams", layout.line_loads.sum(axis=2), "kN/m", _VERTICAL, spans[~layout.columns])
    add("force in columns", frames.values[layout.columns][..., 0].mean(axis=1) / 1e3, "kN", _AXIAL, spans[layout.columns])
    return rows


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
                direction=senses[is_positive] if low or high else "",
                low=low,
                high=high,
                misfit=round(float(np.median(found)), 3) if len(found) else None,
                places=len(own),
            )
