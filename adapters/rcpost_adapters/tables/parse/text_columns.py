"""Operations on text columns that are held as codes. They work on the distinct texts, not on the rows."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from rcpost.model.arrays import Bools, Ints, Texts, factorize
from rcpost.model.forces import Coded


def texts(column: Coded) -> Texts:
    return column.labels[column.codes]


def constant(text: str, count: int) -> Coded:
    return Coded(np.zeros(count, np.int32), np.array([text]))


def relabel(codes: Ints, labels: Sequence[str]) -> Coded:
    """Labels that have become equal are merged."""
    if len(set(labels)) == len(labels):
        return Coded(codes, np.array(labels, str))
    merged, distinct = factorize(np.array(labels, str))
    return Coded(merged[codes], distinct)


def rename(column: Coded, change: Callable[[str], str]) -> Coded:
    return relabel(column.codes, [change(label) for label in column.labels.tolist()])


def in_one_spelling(column: Coded) -> Coded:
    """Labels that differ in letter case alone become the first of them."""
    if np.strings.isdecimal(column.labels).all():
        return column
    first: dict[str, str] = {}
    return rename(column, lambda label: first.setdefault(label.casefold(), label))


def in_use(column: Coded) -> Coded:
    """Without the labels that no row has."""
    used = np.zeros(len(column.labels), bool)
    used[column.codes] = True
    return column if used.all() else Coded((np.cumsum(used) - 1)[column.codes], column.labels[used])


def take(column: Coded, rows: Ints | Bools) -> Coded:
    return in_use(Coded(column.codes[rows], column.labels))


def is_blank(column: Coded) -> Bools:
    empty = column.labels == ""
    return empty[column.codes] if empty.any() else np.zeros(len(column.codes), bool)


def matches(column: Coded, pattern: str) -> Bools:
    search = re.compile(pattern, re.IGNORECASE).search
    return np.array([bool(search(label)) for label in column.labels.tolist()], bool)[column.codes]


def concatenate(columns: Sequence[Coded]) -> Coded:
    if len(columns) == 1:
        return columns[0]
    merged, labels = factorize(np.concatenate([column.labels for column in columns]))
    starts = np.cumsum([0] + [len(column.labels) for column in columns])
    return Coded(np.concatenate([merged[start + c.codes] for start, c in zip(starts, columns, strict=False)]), labels)


def where(condition: Bools, chosen: Coded, other: Coded) -> Coded:
    rows = np.arange(len(condition))
    return take(concatenate([other, chosen]), np.where(condition, rows + len(rows), rows))


def combine(first: Coded, second: Coded, between: str) -> Coded:
    """Both texts of each row, or the one that is not blank. The order follows `first`, then `second`."""
    if second.labels.tolist() == [""] or first.labels.tolist() == [""]:
        return first if second.labels.tolist() == [""] else second
    width = len(second.labels)
    pairs, codes = np.unique(first.codes.astype(np.int64) * width + second.codes, return_inverse=True)
    left, right = first.labels[pairs // width], second.labels[pairs % width]
    joints = np.where((left != "") & (right != ""), between, "")
    return relabel(codes, np.strings.add(np.strings.add(left, joints), right).tolist())


def fill_down(column: Coded, blank: Bools) -> Coded:
    """Each `blank` row takes the text of the last row above that is not."""
    if not blank.any():
        return column
    return take(column, np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank)))))
