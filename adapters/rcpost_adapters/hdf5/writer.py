"""Writing a forces file."""

import json
import uuid
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.model import COMPONENTS, Axes, ForceTable, Group, InputError, Mesh, Source
from rcpost_adapters.common import h5
from rcpost_adapters.hdf5.layout import AXES_ARRAYS, FORMAT, MESH_ARRAYS, TABLE_NAMES

_VALUES_PER_RUN = 2**21
_VALUES_PER_CHUNK = 2**17
_COMPRESSED = {"compression": "gzip", "compression_opts": 6, "shuffle": True}


def write_source(source: Source, path: Path, compact: bool) -> None:
    import h5py

    draft = path.with_name(f".{uuid.uuid4().hex[:12]}.part")
    try:
        # HDF5's own driver crashes on a full disk. Through a Python file that is an ordinary OSError.
        with draft.open("w+b") as raw, h5py.File(raw, "w") as root:
            _Writer(compact).source(root, source)
        draft.replace(path)
    except OSError as error:
        remedy = "Check that the folder exists and has room, and close the file in other programs."
        raise InputError(path, f"cannot be written ({error.strerror or error})", remedy) from error
    finally:
        if draft.exists():
            draft.unlink()


class _Writer:
    def __init__(self, compact: bool) -> None:
        self.compact = compact

    def source(self, root: h5.Node, source: Source) -> None:
        root.attrs.update(content="forces", format=FORMAT, program=source.program, units="N, mm")
        if source.up is not None:
            root.attrs["up"] = source.up
        self.put_texts(root, "notices", source.notices)
        self.put_texts(root, "case_kinds/cases", list(source.case_kinds))
        self.put_texts(root, "case_kinds/kinds", list(source.case_kinds.values()))
        if source.mesh is not None:
            self.mesh(root.create_group("mesh"), source.mesh)
        if source.groups:
            self.groups(root.create_group("groups"), source.groups)
        seen: Counter[str] = Counter()
        for table in source.forces:
            name = TABLE_NAMES[table.kind]
            seen[name] += 1
            self.table(root.create_group(name if seen[name] == 1 else f"{name}_{seen[name]}"), table)

    def put(self, node: h5.Node, name: str, values: NDArray[Any]) -> None:
        data = h5.utf8(values) if values.dtype.kind in "UOT" else values
        node.create_dataset(name, data=data, **(_COMPRESSED if self.compact and data.nbytes > 2048 else {}))

    def put_texts(self, node: h5.Node, name: str, values: Sequence[str]) -> None:
        self.put(node, name, np.array(values, str))

    def put_sets(self, node: h5.Node, names: Sequence[str], members: Sequence[NDArray[Any]]) -> None:
        """Names are data, since HDF5 restricts the characters of a link's name."""
        self.put_texts(node, "names", names)
        self.put(node, "starts", np.cumsum([0, *map(len, members)]))
        self.put(node, "members", np.concatenate(members))

    def mesh(self, node: h5.Node, mesh: Mesh) -> None:
        for name in (*MESH_ARRAYS, "ids"):
            self.put(node, name, getattr(mesh, name))
        if mesh.unit is not None:
            node.attrs["unit"] = mesh.unit
        if mesh.groups:
            self.put_sets(node.create_group("groups"), list(mesh.groups), list(mesh.groups.values()))
        if mesh.fields:
            self.put_texts(node, "fields/names", list(mesh.fields))
            for index, values in enumerate(mesh.fields.values()):
                self.put(node, f"fields/{index}", values)

    def groups(self, node: h5.Node, groups: Sequence[Group]) -> None:
        self.put_sets(node, [group.name for group in groups], [np.asarray(group.ids, str) for group in groups])
        self.put_texts(node, "kinds", [group.kind.label for group in groups])
        self.put(node, "is_property", np.array([group.is_property for group in groups], np.uint8))
        self.put_texts(node, "dimensions", [json.dumps(dict(group.dimensions), default=float) for group in groups])

    def table(self, node: h5.Node, table: ForceTable) -> None:
        node.attrs.update(components=" ".join(COMPONENTS[table.kind]), stresses=" ".join(table.stresses))
        for name in ("elements", "starts", "points", "without_shear"):
            self.put(node, name, getattr(table, name))
        self.put_texts(node, "cases", table.cases)
        self.axes(node.create_group("axes"), table.axes)
        shape = tuple(table.values.shape)
        width = max(1, shape[1] * shape[2])
        run = max(1, _VALUES_PER_RUN // width)
        if self.compact and all(shape):
            # One component a chunk: like numbers compress better.
            run = min(shape[0], max(1, _VALUES_PER_CHUNK // width))
            values = node.create_dataset("values", shape, "<f4", chunks=(run, shape[1], 1), **_COMPRESSED)
        else:
            values = node.create_dataset("values", shape, "<f8")
        for start in range(0, shape[0], run):
            values[start : start + run] = table.values[start : min(start + run, shape[0])]

    def axes(self, node: h5.Node, axes: Axes) -> None:
        node.attrs["rule"] = axes.rule
        if axes.vector is not None:
            node.attrs["vector"] = axes.vector
        for name in ("ids", *AXES_ARRAYS):
            if getattr(axes, name) is not None:
                self.put(node, name, np.asarray(getattr(axes, name)))
