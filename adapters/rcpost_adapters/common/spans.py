"""Forces along frames of which a program gives the ends only."""

from typing import Any

import numpy as np

from rcpost.model.arrays import Bools, Floats
from rcpost_adapters.common.tables import ForceBlock

STATIONS = np.linspace(0, 1, 9)
END_LABELS = ["i", "j"]
_LABELS = ["i", *(f"{station:g}" for station in STATIONS[1:-1]), "j"]
# The columns of a shear and of the moment whose slope is minus that shear.
PLANES = ((1, 5), (2, 4))
NOTICE = (
    "frames carry loads between their ends. Forces at their eighths follow from equilibrium, for a uniform load or, "
    "where the end forces rule that out, for one point load. Put a node under every point load."
)


def span_blocks(
    ids: Any, ends: Floats, lengths: Floats, pointed: Bools | None = None
) -> tuple[list[ForceBlock], list[str]]:
    """Blocks from (element, 2, case, 6) forces, with inner stations where a load on the span matters; and a notice.

    `pointed` marks (element, case) whose load is known not to be uniform.
    """
    loaded = is_loaded(ends, lengths)
    inner = along(ends[loaded], lengths[loaded], None if pointed is None else pointed[loaded])
    blocks = [ForceBlock(ids[~loaded], ends[~loaded], END_LABELS), ForceBlock(ids[loaded], inner, _LABELS)]
    return blocks, [f"{np.count_nonzero(loaded):,} {NOTICE}"] if loaded.any() else []


def is_loaded(ends: Floats, lengths: Floats) -> Bools:
    """(element,) the shear changes sign, or the load adds 1 % of the case's largest moment at mid-span."""
    ends = np.nan_to_num(ends)
    largest = np.abs(ends[..., 4:]).max(axis=(0, 1, 3), initial=0)[:, None]
    first, last = ends[:, 0, :, 1:3], ends[:, 1, :, 1:3]
    rise = np.abs(last - first) * lengths[:, None, None] / 8
    peaked = first * last < -1e-3 * (last - first) ** 2
    noise = 1e-9 * np.abs(ends[..., :3]).max(axis=(0, 1, 3), initial=0)[:, None] * lengths[:, None, None]
    return ((rise > noise) & (peaked | (rise > 0.01 * largest))).any(axis=(1, 2))


def along(ends: Floats, lengths: Floats, pointed: Bools | None = None) -> Floats:
    """(element, station, case, 6), by dM/dx = -V.

    A point load gives the largest moments that loads of one sense can. Its peak goes to the nearest station.
    """
    s, length = STATIONS[:, None], lengths[:, None, None]
    first, last = ends[:, :1], ends[:, 1:]
    values = first + (last - first) * s[..., None]
    for shear, moment in PLANES:
        load = last[..., shear] - first[..., shear]
        mean_shear = (first[..., moment] - last[..., moment]) / length
        at = np.divide(last[..., shear] - mean_shear, load, out=np.full(load.shape, 0.5), where=load != 0)
        is_point = (np.abs(at - 0.5) > 0.01) | (False if pointed is None else pointed[:, None])
        at = np.clip(at, 0, 1)
        nearest = np.arange(len(s))[:, None] == np.clip(np.round(at * (len(s) - 1)), 1, len(s) - 2)
        place = np.where(is_point & nearest & (at > 0) & (at < 1), at, s)
        rise = np.where(is_point, np.minimum(place * (1 - at), at * (1 - place)), s * (1 - s) / 2)
        values[..., moment] = first[..., moment] - mean_shear * length * place + load * length * rise
        stepped = np.where((s <= at) & (s < 1), first[..., shear], last[..., shear])
        values[..., shear] = np.where(is_point, stepped, values[..., shear])
    return values
