"""The model and the element results in the stages of an MPCO file."""

import re
from collections.abc import Iterator
from math import prod

import numpy as np

from rcpost.model import InputError, Kind
from rcpost.model.arrays import as_texts
from rcpost.model.limits import MAX_VALUES_IN_MEMORY
from rcpost_adapters.common import h5
from rcpost_adapters.grids.grid import CellSet, Grid
from rcpost_adapters.opensees.responses import SHELLS, Layout, Quantity, Record, kind_of
from rcpost_adapters.opensees.source import model_grid

# Older files do not name all classes, so these go by their tags.
_CLASSES = {tag: name for name, (tag, _) in SHELLS.items()} | {54: "ShellMITC9", 146: "ElasticTimoshenkoBeam3d"}
# Of two results for one quantity, the first is used.
_RESULTS: dict[str, Quantity] = {
    "section.force": "sections", "stresses": "sections", "localForce": "ends", "force": "global",
    "globalForce": "global",
}  # fmt: skip


def _number(name: str) -> int:
    return int(re.findall(r"\d+", name)[0])


def _stages(root: h5.Node) -> list[h5.Node]:
    return [root[name] for name in sorted((name for name in root if name.startswith("MODEL_STAGE")), key=_number)]


def _element_class(key: str) -> str:
    """From a key such as "53-ShellMITC4[201:0]"."""
    return _CLASSES.get(_number(key), re.split(r"[-\[]", key)[1])


def has_modes(root: h5.Node) -> bool:
    return any("MODE" in name for stage in _stages(root) for name in stage.get("RESULTS/ON_NODES", ()))


def read_grid(root: h5.Node) -> Grid:
    """Every element that any stage has, with a set for each section."""
    models = [stage["MODEL"] for stage in _stages(root)]
    if not models:
        raise InputError(root.filename, "it holds no model", "Run at least one step with the recorder defined.")
    tags, firsts = np.unique(np.concatenate([h5.array(m["NODES/ID"]).ravel() for m in models]), return_index=True)
    points = np.concatenate([h5.array(model["NODES/COORDINATES"]) for model in models])[firsts]
    elements = [(_element_class(key), h5.array(rows)) for model in models for key, rows in model["ELEMENTS"].items()]
    grid = model_grid(tags, points, elements)
    sections = {_number(key): node for model in models for key, node in model.get("SECTION_ASSIGNMENTS", {}).items()}
    for number, node in sorted(sections.items()):
        members = as_texts(np.unique(h5.array(node["ASSIGNMENT"])[:, 0]))
        cells = np.flatnonzero(np.isin(np.asarray(grid.ids), members))
        sizes: dict[str, float | str] = {}
        if "FIBER_DATA" in node and len(cells) and np.diff(grid.offsets)[cells[0]] > 2:
            sizes["thickness"] = float(h5.array(node["FIBER_DATA"])[:, 2].sum())
        grid.sets.append(CellSet(f"section {number}", cells, True, sizes))
    return grid


def _buckets(root: h5.Node) -> Iterator[tuple[Layout, h5.Node]]:
    for stage in _stages(root):
        taken: dict[tuple[str, Quantity], str] = {}
        for result, quantity in _RESULTS.items():
            for key, bucket in stage.get(f"RESULTS/ON_ELEMENTS/{result}", {}).items():
                model_key, name = key.rpartition(":")[0] + "]", _element_class(key)
                kind = kind_of(name)
                if kind == Kind.OTHER or (kind, result) == (Kind.FRAME, "stresses") or not len(bucket.get("DATA", ())):
                    continue
                if taken.setdefault((model_key, quantity), result) == result:
                    yield _layout(name, quantity, bucket, stage["MODEL/ELEMENTS"].get(model_key)), bucket


def _layout(name: str, quantity: Quantity, bucket: h5.Node, elements: h5.Node) -> Layout:
    width = next(iter(bucket["DATA"].values())).shape[1]
    if quantity != "sections" or kind_of(name) != Kind.FRAME:
        return Layout(name, quantity, width)
    points = h5.text(h5.array(bucket["META/COMPONENTS"])).split(";")
    names = tuple(tuple(point.rpartition(".")[2].split(",")) for point in points)
    if sum(map(len, names)) != width:
        raise InputError(h5.place_of(bucket), "its components do not match its columns", "Record it again.")
    natural = np.ravel(elements.attrs.get("GP_X", ())) if elements is not None else np.zeros(0)
    return Layout(name, quantity, width, names, tuple(((natural + 1) / 2).tolist()))


def step_names(root: h5.Node) -> list[str]:
    names = {name for layout, bucket in _buckets(root) if layout.quantity != "global" for name in bucket["DATA"]}
    return sorted(names, key=_number)


def records(root: h5.Node, steps: list[str], place: object) -> Iterator[Record]:
    cases = {step: case for case, step in enumerate(steps)}
    wanted = [(layout, bucket, [step for step in bucket["DATA"] if step in cases]) for layout, bucket in _buckets(root)]
    total = sum(prod(bucket["ID"].shape) * layout.width * len(own) for layout, bucket, own in wanted)
    if total > MAX_VALUES_IN_MEMORY:
        cause = f"its {total:,} forces are more than the limit of {MAX_VALUES_IN_MEMORY:,}"
        raise InputError(place, cause, "Name the steps that you need in read_cases under [results].")
    for layout, bucket, own in wanted:
        tags = h5.array(bucket["ID"]).ravel()
        for step in own:
            yield Record(layout, cases[step], tags, h5.array(bucket["DATA"][step]))
