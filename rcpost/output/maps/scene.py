"""The mesh and its fields, packed for the report's 3D map (assets/map.js)."""

import base64
import json
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.model.forces import Coded
from rcpost.model.mesh import Kind
from rcpost.output.maps.fields import Mapped, is_utilisation, unit_of
from rcpost.output.maps.views import Building
from rcpost.output.summaries.columns import plain

# Numbers travel as whole multiples of a small step, which pack far better than floats. This one is no value.
_BLANK = np.iinfo(np.int32).min


def scene(mapped: Mapped, building: Building) -> dict[str, Any]:
    """Shells and frames only. The points are upright, centred, and about 1 across."""
    mesh, cells = building.mesh, np.flatnonzero(building.drawable)
    used, corners = np.unique(mesh.corner_nodes(cells), return_inverse=True)
    points = mesh.points[used] @ building.axes.T
    points = (points - (points.min(axis=0) + points.max(axis=0)) / 2) / building.size
    corners = corners.reshape(-1, 4)
    return {
        "points": _packed(points.T, "<f4"),
        "corners": _packed(corners.T, "<i4"),
        "outline": _packed(_outline(corners, mesh.kinds[cells] == Kind.SHELL), "<i4"),
        "cornerCounts": _packed(mesh.corner_counts[cells], "u1"),
        "storeyOf": _packed(building.storey_of[cells], "<i4"),
        "ids": _deflated(json.dumps(mesh.ids[cells].tolist()).encode()),
        "blank": int(_BLANK),
        "fields": {name: _field(mapped, name, cells) for name in mapped.fields},
    }


def _field(mapped: Mapped, name: str, cells: NDArray[Any]) -> dict[str, Any]:
    classes, column = mapped.classes(name), mapped.columns[name]
    field = {
        "classes": _packed(classes.of[cells], "u1"),
        "colours": classes.colours,
        "labels": classes.labels,
        "edges": classes.edges,
        "unit": unit_of(name),
        "isUtilisation": is_utilisation(name),
    }
    if isinstance(column, Coded):
        return field | {"names": column.labels.tolist(), "values": _packed(column.codes[cells], "<i4")}
    values = plain(column)[cells]
    decimals = 2 if is_utilisation(name) else 1 if unit_of(name) in ("MPa", "°") else 3
    steps = np.ceil(100 * values - 1e-7) if is_utilisation(name) else np.round(values * 10**decimals)
    steps = np.where(np.isnan(values), _BLANK, np.clip(steps, _BLANK + 1, -1 - _BLANK))
    return field | {"decimals": decimals, "values": _packed(steps, "<i4")}


def _outline(corners: NDArray[Any], is_shell: NDArray[Any]) -> NDArray[Any]:
    """(edge, 3) the two points and a shell of each edge that is not shared by exactly two shells."""
    following = np.roll(corners, -1, axis=1)
    shell, side = np.nonzero((corners != following) & is_shell[:, None])
    ends = np.sort(np.column_stack([corners[shell, side], following[shell, side]]), axis=1).astype(np.int64)
    _, first, counts = np.unique(ends[:, 0] << 32 | ends[:, 1], return_index=True, return_counts=True)
    return np.column_stack([ends, shell])[first[counts != 2]]


def _packed(values: NDArray[Any], dtype: str) -> str:
    """All first bytes, then all second bytes, and so on, which deflates better."""
    numbers = values.astype(dtype).ravel()
    return _deflated(numbers.view("u1").reshape(-1, numbers.itemsize).T.tobytes())


def _deflated(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, 3)).decode()
