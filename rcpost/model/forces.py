"""Section forces of one kind of element, in N and mm, with the signs of docs/axes-and-signs.md."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from rcpost.model.arrays import Bools, Floats, Ints, Texts, as_texts, factorize, positions
from rcpost.model.axes import Axes
from rcpost.model.errors import InputError
from rcpost.model.limits import MAX_CASES, MAX_VALUES_IN_MEMORY
from rcpost.model.mesh import Kind

COMPONENTS = {
    Kind.SHELL: ("nxx", "nyy", "nxy", "mxx", "myy", "mxy", "vx", "vy"),
    Kind.FRAME: ("N", "Vy", "Vz", "T", "My", "Mz"),
}
KN_M_UNITS = {Kind.SHELL: ("kN/m",) * 3 + ("kNm/m",) * 3 + ("kN/m",) * 2, Kind.FRAME: ("kN",) * 3 + ("kNm",) * 3}
_LENGTH_POWERS = {Kind.SHELL: (-1, -1, -1, 0, 0, 0, -1, -1), Kind.FRAME: (0, 0, 0, 1, 1, 1)}
_COPY_ROWS = 2**16


def unit_factors(kind: Kind, newtons: float, millimetres: float) -> Floats:
    """(component,) factors that turn forces in the given units into N and mm."""
    return newtons * millimetres ** np.array(_LENGTH_POWERS[kind], float)


def kn_m_factors(kind: Kind) -> Floats:
    """(component,) N and mm in one kN and m, the units in which forces are shown and exported."""
    return unit_factors(kind, 1e3, 1e3)


class ForceValues(Protocol):
    """A (point, case, component) array, or a picklable stand-in that reads runs of points from a file."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __getitem__(self, points: slice, /) -> Floats: ...


class Coded(NamedTuple):
    """A text column as a code per row, and the distinct texts. Every text must be in use."""

    codes: Ints
    labels: Texts

    @classmethod
    def of(cls, values: "ArrayLike | Coded") -> "Coded":
        if isinstance(values, Coded):
            return values
        array = np.asarray(values)
        codes, labels = factorize(array.astype(str) if array.dtype == object else array)
        return cls(codes, as_texts(labels))


@dataclass(frozen=True, eq=False)
class ForceTable:
    """Forces at every point of every element in every case.

    Attributes:
        elements: (element,) distinct ids.
        starts: (element + 1,) the points of element i are starts[i] to starts[i + 1]; it has one at least.
        points: (point,) labels of stations, corners or Gauss points; "" where the source has none.
        values: (point, case, component) in N and mm, in the elements' own axes. NaN where the source has no row.
        axes: Those axes.
        stresses: Components that are still stresses in MPa, to be multiplied by the section's thickness.
        origin: The file, for messages.
        without_shear: Ids of shells whose vx and vy are missing or wrong, so that their shear is not checked.
    """

    kind: Kind
    elements: Texts
    starts: Ints
    points: Texts
    cases: tuple[str, ...]
    values: ForceValues
    axes: Axes = field(default_factory=Axes)
    stresses: tuple[str, ...] = ()
    origin: str = "forces"
    without_shear: Texts = field(default_factory=lambda: np.zeros(0, str))

    def __post_init__(self) -> None:
        shape = (len(self.points), len(self.cases), len(COMPONENTS[self.kind]))
        if tuple(self.values.shape) != shape:
            raise InputError(self.origin, f"forces have the shape {self.values.shape}, not {shape}")
        starts = self.starts
        if len(starts) != len(self.elements) + 1 or starts[0] or starts[-1] != shape[0] or (self.counts < 1).any():
            raise InputError(self.origin, f"{shape[0]} points do not divide among {len(self.elements)} elements")
        if len(set(self.cases)) != len(self.cases):
            raise InputError(self.origin, "two cases have the same name", "Rename one.")
        check_case_count(len(self.cases), self.origin)

    @cached_property
    def counts(self) -> Ints:
        """(element,) how many points each has."""
        return np.diff(self.starts)

    @cached_property
    def has_shear(self) -> Bools:
        """(element,) not in `without_shear`."""
        return positions(self.elements, self.without_shear) < 0

    @cached_property
    def owners(self) -> Ints:
        """(point,) the index of each point's element."""
        return np.repeat(np.arange(len(self.elements)), self.counts)

    @classmethod
    def from_array(
        cls, kind: Kind, elements: ArrayLike, cases: Sequence[str], values: ArrayLike, axes: Axes | None = None,
        origin: str = "forces",
    ) -> "ForceTable":  # fmt: skip
        """From (element, case, component) or (element, point, case, component) values in N and mm."""
        ids, array = as_texts(elements), np.asarray(values, np.float64)
        if array.ndim not in (3, 4) or len(array) != len(ids):
            raise InputError(origin, f"forces of shape {array.shape} do not suit {len(ids)} elements")
        if len(np.unique(ids)) != len(ids):
            raise InputError(origin, "an element id occurs twice", "Give each element its own id.")
        each = array.shape[1] if array.ndim == 4 else 1
        points = np.tile(as_texts(np.arange(1, each + 1)) if array.ndim == 4 else np.array([""]), len(ids))
        flat = array.reshape(-1, *array.shape[-2:])
        return cls(kind, ids, np.arange(len(ids) + 1) * each, points, tuple(cases), flat, axes or Axes(), (), origin)

    @classmethod
    def from_rows(
        cls,
        kind: Kind,
        element: ArrayLike | Coded,
        case: ArrayLike | Coded,
        values: ArrayLike,
        point: ArrayLike | Coded | None = None,
        *,
        axes: Axes | None = None,
        stresses: tuple[str, ...] = (),
        origin: str = "forces",
        name_row: Callable[[int], str] = lambda row: f"row {row + 1}",
    ) -> "ForceTable":
        """From a row per element, point and case, with (row, component) values in N and mm.

        `name_row` words a row's place in the file, for the message about duplicates.
        """
        elements, cases, rows = Coded.of(element), Coded.of(case), np.asarray(values, np.float64)
        if rows.shape != (len(elements.codes), len(COMPONENTS[kind])) or len(cases.codes) != len(rows):
            raise InputError(origin, f"forces of shape {rows.shape} do not suit {len(elements.codes)} rows")
        check_case_count(len(cases.labels), origin)
        slots, starts, points = _number_points(elements, None if point is None else Coded.of(point))
        shape = (len(points), len(cases.labels), rows.shape[1])
        if np.prod(shape, dtype=float) > MAX_VALUES_IN_MEMORY:
            raise InputError(
                origin,
                f"{shape[0]:,} points in {shape[1]:,} cases are more than the limit of {MAX_VALUES_IN_MEMORY:,} values",
                "Check that the element, point and case columns are the right ones, or split the model.",
            )
        places = slots.astype(np.int64) * shape[1] + cases.codes
        row_at = np.full(shape[0] * shape[1], -1, np.int64)
        row_at[places] = np.arange(len(rows))
        if np.count_nonzero(row_at >= 0) < len(rows):
            first = int(np.argmax(row_at[places] != np.arange(len(rows))))
            at = f', point "{points[slots[first]]}"' if point is not None else ""
            raise InputError(
                f"{origin}, {name_row(int(row_at[places[first]]))}",
                f'duplicate of {name_row(first)}: element "{elements.labels[elements.codes[first]]}"{at}, '
                f'case "{cases.labels[cases.codes[first]]}"',
                'Delete one, or tell them apart in a "point" column.',
            )
        dense = _gathered(rows, row_at)
        names = tuple(cases.labels.tolist())
        return cls(kind, elements.labels, starts, points, names, dense.reshape(shape), axes or Axes(), stresses, origin)


def take_points(values: ForceValues, points: Ints) -> Floats:
    """The values at `points`, which may be a view. A file is read in bounded runs, so list them in ascending order."""
    if len(points) and (np.diff(points) == 1).all():
        return values[int(points[0]) : int(points[-1]) + 1]
    if isinstance(values, np.ndarray):
        return values[points]
    longest = max(1, 1_000_000 // (values.shape[1] * values.shape[2]))
    runs = np.split(points, np.flatnonzero(np.diff(points // longest)) + 1) if len(points) else []
    parts = [values[int(run.min()) : int(run.max()) + 1][run - run.min()] for run in runs]
    return np.concatenate([np.zeros((0, *values.shape[1:])), *parts])


def check_case_count(count: int, place: object) -> None:
    if count > MAX_CASES:
        raise InputError(
            place, f"{count:,} cases or combinations are more than the limit of {MAX_CASES:,}", "Split the job."
        )


def _gathered(rows: Floats, row_at: Ints) -> Floats:
    """`rows` in that order, with NaN for -1. Large tables are copied on several cores."""
    rows, dense = np.ascontiguousarray(rows), np.empty((len(row_at), rows.shape[1]))

    def copy(start: int) -> None:
        wanted, into = row_at[start : start + _COPY_ROWS], dense[start : start + _COPY_ROWS]
        np.take(rows, wanted, axis=0, out=into, mode="clip")
        into[wanted < 0] = np.nan

    with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
        list(pool.map(copy, range(0, len(row_at), _COPY_ROWS)))
    return dense


def _number_points(elements: Coded, labels: Coded | None) -> tuple[Ints, Ints, Texts]:
    """The point of each row, where each element's points start, and the points' labels."""
    count = len(elements.labels)
    if labels is None:
        return elements.codes, np.arange(count + 1), np.full(count, "")
    width = max(1, len(labels.labels))
    keys = elements.codes.astype(np.int64) * width + labels.codes
    if count * width <= 8 * len(keys):
        used = np.zeros(count * width, bool)
        used[keys] = True
        pairs, slots = np.flatnonzero(used), (np.cumsum(used) - 1)[keys]
    else:
        pairs, slots = np.unique(keys, return_inverse=True)
    return slots, np.searchsorted(pairs // width, np.arange(count + 1)), labels.labels[pairs % width]
