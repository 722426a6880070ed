"""Reading a forces file."""

import json
import re
from pathlib import Path
from typing import Any, cast, get_args

import numpy as np
from numpy.typing import NDArray

from rcpost.model import COMPONENTS, Axes, ForceTable, Group, InputError, Kind, Mesh, Source
from rcpost.model.arrays import Ints, Texts
from rcpost.model.axes import Vector
from rcpost.model.errors import listing, nearest
from rcpost.model.source import CaseKind
from rcpost_adapters.common import h5
from rcpost_adapters.hdf5.layout import AXES_ARRAYS, FORMAT, TABLE_NAMES
from rcpost_adapters.hdf5.stored_forces import StoredValues


def read_source(path: Path) -> Source:
    with h5.open_hdf5(path, "HDF5") as root:
        _check_header(root, path)
        tables = [
            _table(root[name], kind, path)
            for kind, stem in TABLE_NAMES.items()
            for name in sorted(root, key=lambda name: (len(name), name))
            if re.fullmatch(rf"{stem}(_\d+)?", name)
        ]
        if not tables and "mesh" not in root and "groups" not in root:
            raise InputError(path, 'it has none of the groups "shells", "frames" and "mesh"', "Write it again.")
        return Source(
            h5.text(root.attrs.get("program", "rcpost")),
            _mesh(root["mesh"]) if "mesh" in root else None,
            tables,
            _case_kinds(root["case_kinds"]) if "case_kinds" in root else {},
            _groups(root["groups"]) if "groups" in root else [],
            _vector(root.attrs.get("up")),
            _texts(root, "notices").tolist() if "notices" in root else [],
            units=("N", "mm"),
        )


def _check_header(root: h5.Node, path: Path) -> None:
    content = h5.text(root.attrs.get("content", ""))
    if content == "results":
        cause = "it holds the results of an rcpost check, not section forces"
        raise InputError(path, cause, "Give the files that were checked, or one from rcpost convert.")
    if content != "forces":
        cause = "this HDF5 file is not an rcpost forces file, nor MED, MPCO or MSC Nastran results"
        raise InputError(path, cause, "If it holds the data of an XDMF file, give the .xdmf file instead.")
    version = np.asarray(root.attrs.get("format", 0)).item()
    if isinstance(version, int) and version > FORMAT:
        cause = f"it has format {version}, and this rcpost reads up to format {FORMAT}"
        raise InputError(path, cause, "Upgrade rcpost.")
    if version != FORMAT:
        raise InputError(path, 'its attribute "format" is missing or unknown', f"Set it to {FORMAT}.")
    units = h5.text(root.attrs.get("units", "N, mm"))
    if re.findall(r"\w+", units) != ["N", "mm"]:
        raise InputError(path, f'its units are "{units}"', "Store forces in N and mm.")


def _dataset(node: h5.Node, name: str) -> h5.Node:
    if name not in node:
        raise InputError(h5.place_of(node), f'the dataset "{name}" is missing', "Write the file again.")
    return node[name]


def _array(node: h5.Node, name: str) -> NDArray[Any]:
    values = h5.array(_dataset(node, name))
    return h5.texts(values) if values.dtype.kind in "SO" else values


def _flat(node: h5.Node, name: str) -> NDArray[Any]:
    values = _array(node, name)
    if values.ndim != 1:
        raise InputError(h5.place_of(node), f'"{name}" must be a list, but has the shape {values.shape}')
    return values


def _texts(node: h5.Node, name: str) -> Texts:
    return h5.texts(_flat(node, name))


def _ints(node: h5.Node, name: str) -> Ints:
    return _flat(node, name).astype(np.int64, copy=False)


def _vector(values: Any) -> Vector | None:
    if values is None:
        return None
    x, y, z = map(float, values)
    return x, y, z


def _sets(node: h5.Node) -> list[tuple[str, NDArray[Any]]]:
    members = np.split(_flat(node, "members"), _ints(node, "starts")[1:-1])
    return list(zip(_texts(node, "names").tolist(), members, strict=True))


def _case_kinds(node: h5.Node) -> dict[str, CaseKind]:
    kinds, known = _texts(node, "kinds").tolist(), get_args(CaseKind)
    for kind in set(kinds) - set(known):
        raise InputError(h5.place_of(node), f'"{kind}" is not a kind of case', nearest(kind, known))
    return dict(zip(_texts(node, "cases").tolist(), cast(list[CaseKind], kinds), strict=True))


def _mesh(node: h5.Node) -> Mesh:
    names = _texts(node, "fields/names").tolist() if "fields" in node else []
    return Mesh(
        _array(node, "points").astype(np.float64, copy=False),
        _flat(node, "cell_types").astype(np.uint8, copy=False),
        _ints(node, "offsets"),
        _ints(node, "connectivity"),
        _texts(node, "ids"),
        float(node.attrs["unit"]) if "unit" in node.attrs else None,
        {name: cells.astype(np.int64) for name, cells in _sets(node["groups"])} if "groups" in node else {},
        {name: _array(node, f"fields/{index}") for index, name in enumerate(names)},
    )


def _groups(node: h5.Node) -> list[Group]:
    rows = zip(_sets(node), _texts(node, "kinds"), _ints(node, "is_property"), _texts(node, "dimensions"), strict=True)
    return [
        Group(name, Kind[kind.upper()], h5.texts(ids), bool(is_property), dict(json.loads(dimensions)))
        for (name, ids), kind, is_property, dimensions in rows
    ]


def _axes(node: h5.Node) -> Axes:
    arrays = {name: _array(node, name).astype(np.float64) for name in AXES_ARRAYS if name in node}
    ids = _texts(node, "ids") if arrays or "ids" in node else None
    for name, values in arrays.items():
        if ids is not None and values.shape != ((len(ids),) if name == "angles" else (len(ids), 3)):
            raise InputError(h5.place_of(node), f'"{name}" of shape {values.shape} does not suit {len(ids)} ids')
    return Axes(h5.text(node.attrs.get("rule", "reference")), _vector(node.attrs.get("vector")), ids, **arrays)


def _table(node: h5.Node, kind: Kind, path: Path) -> ForceTable:
    place, components = h5.place_of(node), " ".join(COMPONENTS[kind])
    stresses = tuple(h5.text(node.attrs.get("stresses", "")).split())
    if h5.text(node.attrs.get("components", components)) != components or set(stresses) - set(COMPONENTS[kind]):
        raise InputError(place, "it names other components than the format's", f"Store {components}, in this order.")
    elements = _texts(node, "elements")
    ordered = np.sort(elements, kind="stable")
    twice = ordered[1:][ordered[1:] == ordered[:-1]]
    if len(twice):
        raise InputError(place, f"element {listing(np.unique(twice))} occurs twice", "Give each its own id.")
    values = StoredValues.of(_dataset(node, "values"), path)
    starts = _ints(node, "starts") if "starts" in node else np.arange(len(elements) + 1)
    points = _texts(node, "points") if "points" in node or "starts" in node else np.full(len(elements), "")
    axes = _axes(node["axes"]) if "axes" in node else Axes()
    cases = tuple(_texts(node, "cases").tolist())
    without_shear = _texts(node, "without_shear") if "without_shear" in node else np.zeros(0, str)
    return ForceTable(kind, elements, starts, points, cases, values, axes, stresses, str(path), without_shear)
