"""Where the points of frames lie along them, and more points where a load between them matters."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from rcpost.mapping.elements import Elements
from rcpost.mapping.part import Part
from rcpost.model.arrays import Bools, Floats, Ints, Texts, ranges
from rcpost.model.forces import take_points

_NAMED = {"i": 0.0, "start": 0.0, "m": 0.5, "mid": 0.5, "middle": 0.5, "centre": 0.5, "j": 1.0, "end": 1.0}
_NUMBER = re.compile(r"(?:.* at )?([0-9]+(?:[.,][0-9]*)?(?:e[-+]?[0-9]+)?)(?: .*)?")
# mm in the units that stations may be given in: m, ft, in, cm and mm.
_UNITS = np.array([1000.0, 304.8, 25.4, 10.0, 1.0])
# The label of an added point is its share of the element's length, and this.
_ADDED = " L"
_EIGHTHS = np.arange(1, 8) / 8
# Points further apart than this share of their element get more between them.
_FAR_APART = 0.2
# Of (Vy, Vz), and of the moments whose slopes are minus those.
_SHEARS, _MOMENTS = [1, 2], [5, 4]


def frame_lengths(part: Part, elements: Elements) -> Floats:
    """(entry,) mm: from the mesh or, without one, the section's `length`; else NaN."""
    mesh = elements.mesh
    if mesh is not None and mesh.unit:
        return np.linalg.norm(mesh.spans(part.elements), axis=1) * mesh.unit
    return part.layouts.stated(lambda spec: spec.length or np.nan)[part.layout_of]


def shares_along(labels: Texts, counts: Ints, lengths: Floats, values: Floats) -> Floats:
    """(point,) from 0 at the start of each element, which has `counts` points, to 1 at its end."""
    named, numbers = read_labels(labels)
    given = ~np.strings.endswith(labels, _ADDED) | np.isnan(numbers)
    owner = np.repeat(np.arange(len(counts)), counts)
    given |= (np.bincount(owner, given) == 0)[owner]
    numbers[given] = _shares(named[given], numbers[given], owner[given], lengths, np.nan_to_num(values[given]))
    return numbers


def read_labels(labels: Texts) -> Floats:
    """(2, point) the share that a name such as "end", "J[12]" or "3/4" stands for, and a label's number; or NaN."""
    distinct, index = np.unique(labels, return_inverse=True)
    return np.array([_read(label.lower()) for label in distinct.tolist()])[index].T


def are_node_ids(numbers: Floats, firsts: Ints) -> bool:
    """The points' numbers are whole, and those of most elements do not start at 0 or 1."""
    return bool(np.all(numbers % 1 == 0) and np.mean(np.minimum.reduceat(numbers, firsts) > 1) > 0.5)


def _read(label: str) -> tuple[float, float]:
    if fraction := re.fullmatch(r"([0-9]{1,2})/([1-9][0-9]?)", label):
        return int(fraction[1]) / int(fraction[2]), np.nan
    number = _NUMBER.fullmatch(label)
    return _NAMED.get(label.partition("[")[0], np.nan), float(number[1].replace(",", ".")) if number else np.nan


def _shares(named: Floats, numbers: Floats, owner: Ints, lengths: Floats, forces: Floats) -> Floats:
    """By the labels, if they are names, shares or distances. Else evenly, in the sense in which M falls by V dx."""
    counts, given = np.bincount(owner), np.fmax(named, numbers)
    firsts = np.cumsum(counts) - counts
    rank = np.arange(len(owner)) - firsts[owner]
    least, most = np.minimum.reduceat(given, firsts), np.maximum.reduceat(given, firsts)
    has_names = np.bincount(owner, np.isfinite(named)) > 0
    as_shares = (most <= 1) & (has_names | (most == 1))
    covered = (least + most)[:, None] * _UNITS / lengths[:, None]
    fits = (np.abs(covered - 1) < 0.15) & (most[:, None] * _UNITS <= 1.01 * lengths[:, None])
    counted = (least == 1) & (most == counts)
    if are_node_ids(numbers, firsts) and fits.mean(axis=0).max() < 0.5:  # some look like distances by chance
        fits, counted = np.zeros_like(fits), np.zeros_like(counted)
    as_distances = ~has_names & ~counted & (fits.any(axis=1) | ((least == 0) & (most > 0)))
    whole = np.where(as_shares, 1.0, np.where(fits.any(axis=1), lengths / _UNITS[fits.argmax(axis=1)], most))
    even = np.where(counted[owner], given - 1, rank) / np.maximum(counts - 1, 1)[owner]
    falls = -(np.diff(forces[..., _MOMENTS], axis=0) * (forces[1:] + forces[:-1])[..., _SHEARS]).sum(axis=(1, 2))
    backwards = np.bincount(owner[1:], falls * (rank[1:] > 0), len(counts)) < 0
    even = np.where((backwards & ~counted)[owner], 1 - even, even)
    shares = np.where((as_shares | as_distances)[owner], given / np.maximum(whole, 1e-30)[owner], even)
    return np.clip(np.where(counts[owner] == 1, np.nan_to_num(named, nan=0.5), shares), 0, 1)


def with_span_points(part: Part, elements: Elements, case_kinds: Mapping[str, str]) -> tuple[Part, list[str]]:
    """The frames with points at the eighths of every long stretch that carries a load; and a notice."""
    table, lengths = part.table, frame_lengths(part, elements)
    known = np.flatnonzero(np.isfinite(lengths) & (table.counts[part.rows] > 1))
    if not len(known):
        return part, []
    rows, lengths, counts = part.rows[known], lengths[known], table.counts[part.rows[known]]
    points, owner = ranges(table.starts[rows], counts), np.repeat(np.arange(len(rows)), counts)
    values = take_points(table.values, points)
    shares = shares_along(table.points[points], counts, lengths, values)
    order = np.lexsort((shares, owner))
    far = (np.diff(shares[order]) > _FAR_APART) & (np.diff(owner) == 0)
    one, other = order[:-1][far], order[1:][far]
    # Envelopes, and the sets "NAME #n" that go with a peak at each point, are not in equilibrium between points.
    states = np.array([case_kinds.get(case) != "envelope" and not re.search(r"#\d+$", case) for case in table.cases])
    stretch = (shares[other] - shares[one]) * lengths[owner[one]]
    loaded = _is_loaded(values[one], values[other], stretch, states, np.nan_to_num(np.abs(values)).max(axis=0))
    if not loaded.any():
        return part, []
    one, other = one[loaded], other[loaded]
    added = _between(values[one], values[other], stretch[loaded], states).reshape(-1, *values.shape[1:])
    places = (shares[one, None] + _EIGHTHS * (shares[other] - shares[one])[:, None]).ravel()
    after = np.repeat(points[one], len(_EIGHTHS))
    order = np.argsort(np.append(np.arange(len(table.points)), after), kind="stable")
    table = replace(
        table,
        starts=np.append(0, np.cumsum(table.counts + np.bincount(table.owners[after], minlength=len(table.counts)))),
        points=np.append(table.points, np.strings.add(np.strings.mod("%.4g", places), _ADDED))[order],
        values=np.concatenate([table.values[:], added])[order],
    )
    notice = (
        f"{len(np.unique(owner[one])):,} frames carry loads between their points. The span moments there follow from "
        "equilibrium, for a uniform load or, where the forces rule that out, for one point load. Put a node or a "
        "station under every point load."
    )
    return replace(part, table=table), [notice]


def _is_loaded(first: Floats, last: Floats, lengths: Floats, states: Bools, largest: Floats) -> Bools:
    """(stretch,) the shear changes sign, or the load adds 1 % of the case's largest moment half way."""
    before, after = np.nan_to_num(first[..., _SHEARS]), np.nan_to_num(last[..., _SHEARS])
    rise = np.abs(after - before) * lengths[:, None, None] / 8
    noise = 1e-6 * largest[:, :3].max(axis=1, keepdims=True) * lengths[:, None, None]
    matters = (before * after < -1e-3 * (after - before) ** 2) | (rise > 0.01 * largest[:, 4:].max(axis=1)[:, None])
    # A shear that does not suit the moments, whatever load of one sense lies between, tells nothing of them.
    mean = (first - last)[..., _MOMENTS] / lengths[:, None, None]
    suits = np.abs(mean - (before + after) / 2) <= 0.55 * np.abs(after - before)
    return np.asarray((matters & suits & (rise > noise) & states[:, None]).any(axis=(1, 2)))


def _between(first: Floats, last: Floats, lengths: Floats, states: Bools) -> Floats:
    """(stretch, eighth, case, 6) by dM/dx = -V. The load is uniform while its resultant lies in the middle, and turns
    into one point load, which gives the largest moments, as that moves a tenth of the length away."""
    s, length, first, last = _EIGHTHS[:, None, None], lengths[:, None, None, None], first[:, None], last[:, None]
    values, load = first + (last - first) * s, (last - first)[..., _SHEARS]
    mean = (first - last)[..., _MOMENTS] / length
    at = np.clip(np.divide(last[..., _SHEARS] - mean, load, out=np.full(load.shape, 0.5), where=load != 0), 0, 1)
    pointed = np.clip((np.abs(at - 0.5) - 0.01) / 0.09, 0, 1) * states[:, None]
    # The peak under a point load goes to the nearest eighth.
    place = np.where(np.round(8 * at) == 8 * s, s + pointed * (at - s), s)
    rise = pointed * np.minimum(place * (1 - at), at * (1 - place)) + (1 - pointed) * place * (1 - place) / 2
    values[..., _MOMENTS] = first[..., _MOMENTS] + length * (states[:, None] * load * rise - mean * place)
    values[..., _SHEARS] += pointed * (
        np.where(s <= at, first[..., _SHEARS], last[..., _SHEARS]) - values[..., _SHEARS]
    )
    return values
