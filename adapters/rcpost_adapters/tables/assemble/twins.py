"""Tables that look alike and list sets of forces for the same points, such as LIRA's total and long-term РСУ."""

from collections.abc import Callable, Sequence
from itertools import combinations
from pathlib import Path

import numpy as np

from rcpost.model.errors import InputError, listing
from rcpost_adapters.tables.assemble.rows import Rows, group_of
from rcpost_adapters.tables.parse import text_columns

_LABELS: tuple[Callable[[Rows], str], ...] = (
    lambda part: _file(part).stem,
    lambda part: part.table.name.strip(),
    lambda part: _file(part).absolute().parent.name,
    lambda part: f"{_file(part).name} {part.table.name.strip()}",
)


def keep_apart(parts: Sequence[Rows], notices: list[str]) -> None:
    """Add the file's or the sheet's name to the cases that two such tables share."""
    parts = [part for part in parts if part.profile.concurrent]
    clashes = [(a, b, cases) for a, b in combinations(parts, 2) if (cases := _shared_cases(a, b))]
    if not clashes:
        return
    names = sorted({case for *_, cases in clashes for case in cases})
    label = next((label for label in _LABELS if all(label(a) != label(b) for a, b, _ in clashes)), None)
    if label is None:
        cause = f"two tables both list {listing(names)} for the same points"
        raise InputError(clashes[-1][1].table.place, cause, "Put each table in a sheet or file of its own.")
    for part in parts:
        renamed = {name: f"{name} ({label(part)})" for name in names}
        labels = [renamed.get(name, name) for name in part.keys.case.labels.tolist()]
        part.keys.case = text_columns.relabel(part.keys.case.codes, labels)
    notices.append(f"Several tables list {listing(names)} for the same points, so each is named after its origin.")


def _file(part: Rows) -> Path:
    return Path(part.table.place.partition(', sheet "')[0])


def _shared_cases(first: Rows, second: Rows) -> list[str]:
    """None where `second` only goes on with the element in which `first` stops, as on a further page."""
    if first.profile.kind != second.profile.kind:
        return []
    both = (first, second)
    element, point, case = (
        text_columns.concatenate([getattr(part.keys, role) for part in both]) for role in ("element", "point", "case")
    )
    leader = text_columns.concatenate([text_columns.take(part.table.column("leader"), part.rows) for part in both])
    groups, count = group_of(element, point, case, leader), len(first.rows)
    shared = np.isin(groups[:count], groups[count:]) & ~first.keys.are("case")
    last = element.codes[count - 1]
    if last == element.codes[count] != element.codes[0]:
        shared &= element.codes[:count] != last
    return list(case.labels[np.unique(case.codes[:count][shared])].tolist())
