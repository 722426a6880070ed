"""Choosing elements by what they are called: ids, groups and cell fields."""

import fnmatch
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.mapping.elements import Elements
from rcpost.mapping.indices import Index, union
from rcpost.mapping.selection.condition import Condition
from rcpost.model.arrays import Bools, Floats, Ints, Texts
from rcpost.model.errors import InputError, listing, nearest
from rcpost.model.mesh import Kind, Mesh

_RANGE = re.compile(r"(\d{1,18})\s*(?:-|–|\.\.|to)\s*(\d{1,18})", re.IGNORECASE)
# The share by which a real number in a cell field may differ from the one asked for: single precision in a file.
_ROUND_OFF = 1e-6


def matching_names(pattern: str, names: Iterable[str]) -> list[str]:
    """The name itself if it is there; else those that equal it in any letter case, with * and ? as wildcards."""
    names = list(names)
    if pattern in names:
        return [pattern]
    found = set(_matching(pattern, _by_folded_name(names)))
    return [name for name in names if name in found]


def cell_field(mesh: Mesh, name: str, place: str) -> NDArray[Any]:
    found = matching_names(name, mesh.fields)
    if len(found) != 1:
        raise InputError(place, f'the mesh has no cell field "{name}"', nearest(name, mesh.fields))
    values = mesh.fields[found[0]]
    return values[:, 0] if values.shape[1:] == (1,) else values


def cell_numbers(mesh: Mesh, name: str, place: str) -> Floats:
    values = cell_field(mesh, name, place)
    if values.ndim != 1 or values.dtype.kind not in "fiu":
        raise InputError(place, f'the cell field "{name}" is not one number per cell')
    return values.astype(float)


def in_ranges(text: str, elements: Elements, kind: Kind | None, place: str) -> Condition:
    tokens = [token.strip() for token in re.split(r"[,;\n]", text) if token.strip()]
    spans = {token: match for token in tokens if (match := _RANGE.fullmatch(token))}
    ids = np.array([token for token in tokens if token not in spans], str)
    if not spans:
        return Condition.among(np.sort(with_ids(ids, elements, kind, place)))
    names, numbers = np.array(list(spans)), elements.by_number(kind)
    starts, stops = numbers.between(*np.array([(int(match[1]), int(match[2])) for match in spans.values()]).T)
    is_id = np.zeros(len(names), bool)
    # Ids that are no numbers sort first, as -1.
    if len(numbers.values) and numbers.values[0] < 0:
        is_id = elements.by_id(kind).first_with(names) >= 0
    if (both := is_id & (stops > starts)).any():
        name = names[both][0]
        remedy = f'Write {{ ids = ["{name}"] }} for the one element, or "{name.replace("-", "..")}" for the range.'
        raise InputError(place, f'"{name}" is both an element id and a range of ids', remedy)
    if (empty := ~is_id & (stops <= starts)).any():
        raise InputError(
            place, f"the range {listing(names[empty])} matches no element of this kind", "Check the ids and the shape."
        )
    named = with_ids(np.concatenate([ids, names[is_id]]), elements, kind, place)
    return Condition.among(union([named, numbers.in_runs(starts, stops)]))


def with_ids(ids: Texts, elements: Elements, kind: Kind | None, place: str) -> Ints:
    if not len(ids):
        return np.zeros(0, np.int64)
    index = elements.by_id(kind)
    starts, stops = index.equal_to(ids)
    if (missing := starts == stops).any():
        remedy = "Check the id and the shape."
        if groups := matching_names(str(ids[missing][0]), elements.groups):
            remedy = f'For the group, write {{ group = "{groups[0]}" }}.'
        raise InputError(place, f"the id {listing(ids[missing])} matches no element of this kind", remedy)
    return index.in_runs(starts, stops)


def in_groups(patterns: tuple[str, ...], elements: Elements, place: str) -> Ints:
    """The members of the groups, sorted."""

    def names(pattern: str) -> list[str]:
        if pattern in elements.groups:
            return [pattern]
        found = _matching(pattern, elements.kept("group names", lambda: _by_folded_name(elements.groups)))
        if not found:
            raise InputError(place, f'the results have no group "{pattern}"', nearest(pattern, elements.groups))
        return found

    return elements.kept(
        ("groups", patterns), lambda: union(elements.groups[name] for pattern in patterns for name in names(pattern))
    )


def with_value(name: str, given: Any, elements: Elements, place: str) -> Condition:
    values, choices = cell_field(elements.mesh_for(place), name, place), np.atleast_1d(given)
    numeric = values.dtype.kind in "fiub"
    if values.ndim != 1 or choices.ndim != 1 or (numeric and choices.dtype.kind not in "fiub"):
        raise InputError(place, f'the cell field "{name}" cannot equal {given!r}', "Give a value or a list of them.")
    choices = choices if numeric else choices.astype(str)

    def holds(cells: Ints) -> Bools:
        if values.dtype.kind == "f":
            return np.isclose(values[cells, None], choices, rtol=_ROUND_OFF, atol=0).any(axis=1)
        return values[cells] == choices if len(choices) == 1 else np.isin(values[cells], choices)

    if not numeric and values.dtype.kind != "U":
        return Condition(len(elements), lambda: elements.of_kind(None), holds, exact=False)
    index = elements.kept(("field", name), lambda: Index.of(values.astype(float) if numeric else values))
    if numeric:
        margin = np.copysign(2 * _ROUND_OFF if values.dtype.kind == "f" else 0.0, choices.astype(float))
        starts, stops = index.between(choices * (1 - margin), choices * (1 + margin))
    else:
        starts, stops = index.equal_to(choices)
    return Condition(int((stops - starts).sum()), lambda: index.in_runs(starts, stops), holds, exact=False)


def _by_folded_name(names: Iterable[str]) -> dict[str, list[str]]:
    folded: dict[str, list[str]] = {}
    for name in names:
        folded.setdefault(name.casefold(), []).append(name)
    return folded


def _matching(pattern: str, folded: dict[str, list[str]]) -> list[str]:
    pattern = pattern.casefold()
    if len(pieces := re.split(r"[*?]", pattern)) == 1:
        return folded.get(pattern, [])
    longest, plain = max(pieces, key=len), pattern.replace("[", "[[]")
    return [name for key in folded if longest in key and fnmatch.fnmatchcase(key, plain) for name in folded[key]]
