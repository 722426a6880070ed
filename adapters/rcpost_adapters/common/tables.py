"""Building force tables from blocks of like elements."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rcpost.model import COMPONENTS, Axes, ForceTable, InputError, Kind, ReadOptions
from rcpost.model.arrays import Floats, as_texts
from rcpost.model.errors import listing
from rcpost.model.limits import MAX_VALUES_IN_MEMORY

# For programs whose positive shell moments stretch the +z face.
TOP_POSITIVE = np.array([1, 1, 1, -1, -1, -1, 1, 1])
NO_SHEAR = "give no transverse shear, so vx = vy = 0 and their shear is not checked."


@dataclass(eq=False)
class ForceBlock:
    """Elements with equally many points.

    Attributes:
        values: (element, point, case, component) with rcpost's signs, in the file's units.
        points: Labels of the points; they count from 1 by default.
        without_shear: Those of `ids` whose transverse shear is missing or wrong.
    """

    ids: Any
    values: Floats
    points: Sequence[str] = field(default_factory=list)
    without_shear: Any = ()


def table_of(
    kind: Kind, blocks: Sequence[ForceBlock], cases: Sequence[str], factors: Floats, axes: Axes, origin: object,
    stresses: tuple[str, ...] = (),
) -> ForceTable:  # fmt: skip
    """`factors` are those of each component to N and mm."""
    blocks = [block for block in blocks if len(block.values)]
    ids = np.concatenate([as_texts(block.ids) for block in blocks])
    distinct, counts = np.unique(ids, return_counts=True)
    if len(distinct) < len(ids):
        raise InputError(origin, f"{kind.label} {listing(distinct[counts > 1])} has forces twice", "Export them once.")
    starts = np.append(0, np.cumsum(np.repeat([b.values.shape[1] for b in blocks], [len(b.values) for b in blocks])))
    points = np.concatenate([np.tile(_labels(block), len(block.values)) for block in blocks])
    values = np.concatenate([block.values.reshape(-1, *block.values.shape[2:]) for block in blocks], dtype=np.float64)
    values *= factors
    # Adding zero clears the sign of -0.0.
    values += 0.0
    without_shear = np.concatenate([as_texts(block.without_shear) for block in blocks])
    return ForceTable(kind, ids, starts, points, tuple(cases), values, axes, stresses, str(origin), without_shear)


def _labels(block: ForceBlock) -> list[str]:
    count = block.values.shape[1]
    return list(block.points) or ([str(point + 1) for point in range(count)] if count > 1 else [""])


def check_components(kind: Kind, present: Container[str], options: ReadOptions, place: object, remedy: str) -> None:
    """A missing component is an error unless the user declares it zero."""
    missing = [name for name in COMPONENTS[kind] if name not in present and name not in options.zero]
    if missing:
        quoted = ", ".join(f'"{name}"' for name in missing)
        remedy = f"{remedy}, or declare zero = [{quoted}] under [results]."
        raise InputError(place, f"the {kind.label} forces lack {', '.join(missing)}", remedy)


def blank_values(shape: Sequence[int], place: object) -> Floats:
    """NaN, which stands for forces that the file lacks."""
    if np.prod(shape, dtype=float) > MAX_VALUES_IN_MEMORY:
        cause = f"its forces are more than the limit of {MAX_VALUES_IN_MEMORY:,} values"
        raise InputError(place, cause, "Name the cases that you need in read_cases under [results].")
    return np.full(shape, np.nan)
