"""Finding the elements that a selector names."""

import fnmatch
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.mapping.elements import Elements
from rcpost.model.arrays import Bools, Floats, Ints, Texts, positions
from rcpost.model.errors import InputError, listing, nearest
from rcpost.model.mesh import Kind, Mesh
from rcpost.project.keys.selectors import Near, Selection, Selector

# Degrees within which an element counts as horizontal, as vertical, or as along an axis.
SQUARE = 15.0
_RANGE = re.compile(r"(\d{1,18})\s*(?:-|–|\.\.|to)\s*(\d{1,18})", re.IGNORECASE)


def select(selection: Selection, elements: Elements, kind: Kind | None, place: str) -> Ints:
    """The elements of `kind`, or of any kind, that `selection` names. None at all is an error."""
    eligible = np.ones(len(elements), bool) if kind is None else elements.kinds == kind
    found = []
    for selector in selection:
        found.append(_matches(selector, elements, eligible, f"{place}, elements"))
        if not found[-1].any():
            what = f"{kind.label} element" if kind is not None else "element"
            raise InputError(
                f"{place}, elements",
                f"the selector {_shown(selector)} matches no {what}",
                '"rcpost inspect" lists the ids, groups and extent of the model.',
            )
    return np.flatnonzero(np.any(found, axis=0))


def matching_names(pattern: str, names: Iterable[str]) -> list[str]:
    """The name itself if it is there; else those that equal it in any letter case, with * and ? as wildcards."""
    names = list(names)
    if pattern in names:
        return [pattern]
    plain = pattern.casefold().replace("[", "[[]")
    return [name for name in names if fnmatch.fnmatchcase(name.casefold(), plain)]


def cell_field(mesh: Mesh, name: str, place: str) -> NDArray[Any]:
    found = matching_names(name, mesh.fields)
    if len(found) != 1:
        raise InputError(place, f'the mesh has no cell field "{name}"', nearest(name, mesh.fields))
    values = mesh.fields[found[0]]
    return values[:, 0] if values.shape[1:] == (1,) else values


def _shown(selector: Selector) -> str:
    given = selector.model_dump(exclude_none=True)
    return f'"{selector.ranges}"' if list(given) == ["ranges"] else str(given).replace("'", "").replace(",)", ")")


def _matches(selector: Selector, elements: Elements, eligible: Bools, place: str) -> Bools:
    mask = eligible.copy()
    if selector.ranges is not None and selector.ranges.strip().lower() != "all":
        mask &= _in_ranges(selector.ranges, elements, eligible, place)
    if selector.ids is not None:
        mask &= _with_ids(np.array(selector.ids, str), elements, eligible, place)
    if selector.group is not None:
        mask &= _in_groups(selector.group, elements, place)
    if selector.field is not None:
        mask &= _with_values(selector.field, elements.mesh_for(place), place)
    if selector.box is not None:
        mask &= _between(elements.mesh_for(place).centres, np.array(selector.box), elements.mesh_for(place))
    if selector.level is not None:
        mesh = elements.mesh_for(place)
        mask &= _between(mesh.centres @ np.abs(elements.up[:, None]), np.array(selector.level)[:, None], mesh)
    if selector.orientation is not None:
        slopes = elements.slopes(place)
        level, upright = slopes <= SQUARE, slopes > 90 - SQUARE
        inclined = (slopes > SQUARE) & ~upright
        mask &= {"horizontal": level, "vertical": upright, "inclined": inclined}[selector.orientation]
    if selector.direction is not None:
        mask &= np.abs(elements.directions(place)[:, "xyz".index(selector.direction)]) >= np.cos(np.radians(SQUARE))
    if selector.near is not None:
        mask[mask] = _near(selector.near, elements, mask, place)
    for other in selector.without or ():
        mask &= ~_matches(other, elements, np.ones_like(eligible), place)
    return mask


def _in_ranges(text: str, elements: Elements, eligible: Bools, place: str) -> Bools:
    tokens = np.array([token.strip() for token in re.split(r"[,;\n]", text) if token.strip()], str)
    spans = {token: match for token in tokens.tolist() if (match := _RANGE.fullmatch(token))}
    is_span = np.isin(tokens, list(spans))
    if not spans:
        return _with_ids(tokens, elements, eligible, place)
    names = np.array(list(spans))
    low, high = np.array([(int(match[1]), int(match[2])) for match in spans.values()]).T
    order = np.flatnonzero(eligible)[np.argsort(elements.numbers[eligible], kind="stable")]
    first, last = np.searchsorted(elements.numbers[order], [low, high + 1])
    dashed = elements.ids[eligible & (elements.numbers < 0)]
    is_id = positions(names, dashed) >= 0
    if (both := is_id & (last > first)).any():
        name = names[both][0]
        remedy = f'Write {{ ids = ["{name}"] }} for the one element, or "{name.replace("-", "..")}" for the range.'
        raise InputError(place, f'"{name}" is both an element id and a range of ids', remedy)
    if (empty := ~is_id & (last <= first)).any():
        raise InputError(
            place, f"the range {listing(names[empty])} matches no element of this kind", "Check the ids and the shape."
        )
    steps = np.bincount(first[~is_id], minlength=len(order) + 1) - np.bincount(last[~is_id], minlength=len(order) + 1)
    mask = _with_ids(np.append(tokens[~is_span], names[is_id]), elements, eligible, place)
    mask[order[np.cumsum(steps)[:-1] > 0]] = True
    return mask


def _with_ids(ids: Texts, elements: Elements, eligible: Bools, place: str) -> Bools:
    if not len(ids):
        return np.zeros(len(elements), bool)
    mask = eligible & (positions(elements.ids, ids) >= 0)
    if (missing := positions(ids, elements.ids[mask]) < 0).any():
        remedy = "Check the id and the shape."
        if groups := matching_names(str(ids[missing][0]), elements.groups):
            remedy = f'For the group, write {{ group = "{groups[0]}" }}.'
        raise InputError(place, f"the id {listing(ids[missing])} matches no element of this kind", remedy)
    return mask


def _in_groups(patterns: tuple[str, ...], elements: Elements, place: str) -> Bools:
    mask = np.zeros(len(elements), bool)
    for pattern in patterns:
        names = matching_names(pattern, elements.groups)
        if not names:
            raise InputError(place, f'the results have no group "{pattern}"', nearest(pattern, elements.groups))
        for name in names:
            mask[elements.groups[name]] = True
    return mask


def _with_values(wanted: Mapping[str, Any], mesh: Mesh, place: str) -> Bools:
    mask = np.ones(len(mesh), bool)
    for name, given in wanted.items():
        values, choices = cell_field(mesh, name, place), np.atleast_1d(given)
        if values.ndim != 1 or choices.ndim != 1 or (values.dtype.kind in "fiub" and choices.dtype.kind not in "fiub"):
            raise InputError(
                place, f'the cell field "{name}" cannot equal {given!r}', "Give a value or a list of them."
            )
        if values.dtype.kind == "f":
            mask &= np.isclose(values[:, None], choices, rtol=1e-6, atol=0).any(axis=1)
        else:
            mask &= np.isin(values, choices if values.dtype.kind in "iub" else choices.astype(str))
    return mask


def tolerance(mesh: Mesh) -> float:
    """How far apart two coordinates may be and still count as one: round-off in a file."""
    return 1e-5 * float(np.ptp(mesh.points, axis=0).max())


def _between(values: Floats, bounds: Floats, mesh: Mesh) -> Bools:
    slack = tolerance(mesh)
    return np.all((values >= bounds.min(axis=0) - slack) & (values <= bounds.max(axis=0) + slack), axis=1)


def _near(near: Near, elements: Elements, candidates: Bools, place: str) -> Bools:
    from scipy.spatial import KDTree

    mesh = elements.mesh_for(place)
    if near.group is not None:
        points = mesh.points[np.unique(mesh.corner_nodes(np.flatnonzero(_in_groups(near.group, elements, place))))]
    else:
        points = np.array(near.points)
    axes = np.arange(3) if points.shape[1] == 3 else np.flatnonzero(np.abs(elements.up) < 0.5)
    reach = near.distance + tolerance(mesh)
    return KDTree(points).query(mesh.centres[candidates][:, axes], p=np.inf, distance_upper_bound=reach)[0] <= reach
