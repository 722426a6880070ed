"""Array type names, and joins on text ids."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any, Self, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Texts = NDArray[np.str_]
# What a formula takes and returns: a number, or arrays that broadcast together.
Values = Any


def as_texts(values: ArrayLike) -> Texts:
    """Ids as text. Whole numbers lose their decimal point, so that 7, 7.0 and "7" are one id."""
    array = np.asarray(values)
    if array.dtype.kind == "f" and np.all(np.isfinite(array)) and np.all(array == np.round(array)):
        array = array.astype(np.int64)
    if array.dtype.kind in "iu" and array.size:
        return array.astype(f"U{max(len(str(array.min())), len(str(array.max())))}")
    if array.dtype.kind == "S":
        return np.strings.decode(array, "utf-8")
    return array.astype(str, copy=False)


def positions(wanted: Texts, among: Texts) -> Ints:
    """Where each of `wanted` stands in `among`, or -1."""
    if wanted.shape == among.shape and np.array_equal(wanted, among):
        return np.arange(len(among))
    if not len(among):
        return np.full(len(wanted), -1)
    order = np.argsort(among, kind="stable")
    found = order[np.minimum(np.searchsorted(among, wanted, sorter=order), len(among) - 1)]
    return np.where(among[found] == wanted, found, -1)


def sorted_positions(wanted: Ints, among: Ints) -> Ints:
    """Likewise for numbers, of which `among` is in order. The time does not grow with its length."""
    if not len(among):
        return np.full(len(wanted), -1)
    found = np.minimum(np.searchsorted(among, wanted), len(among) - 1)
    return np.where(among[found] == wanted, found, -1)


def factorize(values: NDArray[Any]) -> tuple[Ints, NDArray[Any]]:
    """Codes and distinct values, the latter in order of first appearance."""
    distinct, first, codes = np.unique(values, return_index=True, return_inverse=True)
    order = np.argsort(first)
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    return rank[codes], distinct[order]


def ranges(starts: Ints, counts: Ints) -> Ints:
    """The runs starts[i], starts[i] + 1, ... of counts[i] numbers each, joined."""
    return np.repeat(starts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())


def padded(array: NDArray[Any], shape: Sequence[int], repeat: bool = False) -> NDArray[Any]:
    """`array` grown to `shape` with zeros or, with `repeat`, its last values."""
    if array.shape == tuple(shape):
        return array
    widths = [(0, size - own) for size, own in zip(shape, array.shape, strict=True)]
    return np.pad(array, widths, "edge" if repeat else "constant")


def stacked(arrays: Sequence[NDArray[Any]], repeat: bool = False) -> NDArray[Any]:
    """Arrays of unequal sizes along a new first axis, each `padded` to the largest."""
    shape = [max(sizes) for sizes in zip(*(array.shape for array in arrays), strict=True)]
    return np.array([padded(array, shape, repeat) for array in arrays])


def distinct_rows(columns: Iterable[Ints]) -> tuple[Ints, Ints]:
    """Of a table of codes from 0: the first row of each distinct kind, in sorted order, and the kind of every row."""
    keys: Any = 0
    for column in columns:
        width = int(column.max(initial=0)) + 1
        if int(np.max(keys, initial=0)) * width > 2**62:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * width + column.astype(np.int64)
    return np.unique(keys, return_index=True, return_inverse=True)[1:]


class Columns:
    """A dataclass whose fields share their first axis. Indexing it indexes them all; a whole number drops that axis."""

    def __getitem__(self, index: Any) -> Self:
        return type(self)(*(getattr(self, field.name)[index] for field in fields(cast(Any, self))))

    def __len__(self) -> int:
        return len(getattr(self, fields(cast(Any, self))[0].name))

    def followed_by(self, *others: Self) -> Self:
        """A copy, with the rows of the others after its own."""
        columns = []
        for field in fields(cast(Any, self)):
            first, *rest = (getattr(each, field.name) for each in (self, *others))
            columns.append(first.followed_by(*rest) if isinstance(first, Columns) else np.concatenate([first, *rest]))
        return type(self)(*columns)
