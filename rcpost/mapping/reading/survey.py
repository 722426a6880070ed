"""Looking into result files before there is a project: what they hold, and what the user must still state."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from rcpost.mapping.reading.adapters import read_files, read_options
from rcpost.mapping.reading.corrections import corrected_once
from rcpost.model.arrays import Floats
from rcpost.model.errors import NeedsSetting
from rcpost.model.forces import ForceTable, kn_m_factors
from rcpost.model.settings import validate
from rcpost.model.source import Source
from rcpost.project.keys.top_level import ReadingKeys

_RUN_VALUES = 4_000_000


@dataclass(frozen=True)
class Survey:
    """`unstated` holds the keys of `[results]` that the files need and the user has not given.

    They were read with each one's placeholder, so that figures may be in other units or signs than the true ones.
    The source's doubts are still to be settled.
    """

    source: Source
    unstated: tuple[NeedsSetting, ...]


def reading_keys(settings: Mapping[str, Any]) -> ReadingKeys:
    """A key that is None counts as not given."""
    return validate(ReadingKeys, {key: value for key, value in settings.items() if value is not None}, "settings")


def read_with(paths: Sequence[Path], settings: Mapping[str, Any], doubtful: bool = False) -> Source:
    """Read files, given the keys of `[results]`."""
    keys = reading_keys(settings)
    return corrected_once(read_files(paths, read_options(keys, "settings"), doubtful=doubtful), keys.correct)


def survey(paths: Sequence[Path], settings: Mapping[str, Any]) -> Survey:
    tried = dict(settings)
    unstated: list[NeedsSetting] = []
    while True:
        try:
            return Survey(read_with(paths, tried, doubtful=True), tuple(unstated))
        except NeedsSetting as need:
            before, value = tried.get(need.key), need.placeholder
            if isinstance(before, Mapping) and isinstance(value, Mapping):
                value = {**value, **before}
            elif before is not None:
                raise
            if value is None or value == before:
                raise
            tried[need.key] = value
            unstated.append(need)


def force_ranges(table: ForceTable) -> tuple[Floats, Floats]:
    """(case, component) the least and the largest values, in kN and m; stresses in MPa."""
    least, largest = np.full((2, *table.values.shape[1:]), np.nan)
    step = max(1, _RUN_VALUES // least.size)
    for start in range(0, len(table.points), step):
        values = table.values[start : min(start + step, len(table.points))]
        least, largest = np.fmin(least, np.fmin.reduce(values)), np.fmax(largest, np.fmax.reduce(values))
    return least / kn_m_factors(table.kind), largest / kn_m_factors(table.kind)
