"""Forces from an OpenSeesPy model in memory. OpenSees answers for one element at a time, hence the loops."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from rcpost.model import InputError, Kind, Mesh, ReadOptions, Source
from rcpost.model.arrays import Floats, Ints, as_texts
from rcpost_adapters.common.damage import reading
from rcpost_adapters.grids.grid import CellSet, Grid, split_by
from rcpost_adapters.opensees.responses import SHELLS, Layout, Quantity, Record, Results, gather, kind_of
from rcpost_adapters.opensees.source import model_grid, results_source

_PLACE = "OpenSees model"
# Class tags of Beam2dUniformLoad and Beam3dUniformLoad.
_UNIFORM_LOADS = (3, 5)


class OpenSeesModel:
    """Collects the forces of each load case as it is solved.

    Args:
        ops: The module `openseespy.opensees`. The model may be wiped and built again between cases.
        force_unit, length_unit: The units of the model's numbers.
    """

    def __init__(self, ops: Any, force_unit: str, length_unit: str) -> None:
        self._ops, self._options = ops, ReadOptions(force_unit, length_unit)
        self._options.factors(Kind.SHELL, _PLACE)
        self._cases: list[str] = []
        self._records: list[Record] = []
        self._pointed: list[list[int]] = []
        self._classes: dict[str, Ints] = {}
        self._grid: Grid | None = None
        self._z: dict[int, list[float]] = {}
        self._version: tuple[int, ...] = ()

    def record(self, case: str) -> None:
        """Take the model's present forces as those of `case`."""
        ops = self._ops
        if case in self._cases:
            raise InputError(_PLACE, f'the case "{case}" is recorded already', "Give each case its own name.")
        if self._grid is None:
            self._grid = self._read_model()
        elif sorted(ops.getEleTags()) != np.sort(np.concatenate(list(self._classes.values()))).tolist():
            raise InputError(_PLACE, f'the case "{case}" has other elements than the first', "Check it on its own.")
        # Under algorithm Linear, some elements keep zero forces until this is called.
        ops.reactions()
        for name, tags in self._classes.items():
            if name in SHELLS:
                self._take(name, tags, "sections", "stresses")
                if not SHELLS[name][1]:
                    self._take(name, tags, "global", "force")
            elif kind_of(name) == Kind.FRAME:
                self._take(name, tags, "ends", "localForce")
                self._take(name, tags, "global", "force")
        loads = zip(ops.getEleLoadTags(), ops.getEleLoadClassTags(), strict=True)
        self._pointed.append([tag for tag, load in loads if load not in _UNIFORM_LOADS])
        self._cases.append(str(case))

    def source(self) -> Source:
        """The mesh and all recorded cases, for `rcpost.check` or `Hdf5Adapter.write`."""
        if self._grid is None or not self._cases:
            raise InputError(_PLACE, "no case has been recorded", "Call record after each analysis.")
        mesh = replace(self._grid.mesh(), unit=self._options.millimetres(_PLACE))
        pointed = np.column_stack([np.isin(mesh.ids, as_texts(np.array(tags, int))) for tags in self._pointed])
        responses = gather(self._records, len(self._cases), _PLACE)
        results = Results(_PLACE, self._options, self._cases, responses, mesh, None, self._frame_z(mesh), self._version)
        results.pointed, results.notices = pointed, list(self._grid.notices)
        return results_source(results, self._grid.groups(mesh, self._options))

    def _take(self, name: str, tags: Ints, quantity: Quantity, response: str) -> None:
        rows = [self._ops.eleResponse(tag, response) for tag in tags.tolist()]
        for width, own in split_by(np.array([len(row) for row in rows])):
            if width:
                values = np.array([rows[index] for index in own], float)
                self._records.append(Record(Layout(name, quantity, width), len(self._cases), tags[own], values))

    def _frame_z(self, mesh: Mesh) -> Floats:
        z = np.full((len(mesh), 3), np.nan)
        if self._z:
            z[mesh.find(Kind.FRAME, as_texts(list(self._z)))] = list(self._z.values())
        return z

    def _read_model(self) -> Grid:
        ops = self._ops
        tags, node_tags = np.array(ops.getEleTags(), np.int64), ops.getNodeTags()
        self._classes = {name: tags[own] for name, own in split_by(np.array([ops.eleType(t) for t in tags.tolist()]))}
        self._version = tuple(map(int, re.findall(r"\d+", ops.version())))
        points = np.array([[*ops.nodeCoord(tag), 0.0, 0.0][:3] for tag in node_tags], float)
        elements = []
        for name, own in self._classes.items():
            nodes: list[list[int]] = [ops.eleNodes(tag) if kind_of(name) != Kind.OTHER else [] for tag in own.tolist()]
            elements.append((name, np.column_stack([own, np.array(nodes, np.int64)])))
            if kind_of(name) == Kind.FRAME and name.endswith("3d"):
                self._z |= {tag: z for tag in own.tolist() if len(z := ops.eleResponse(tag, "zaxis")) == 3}
        with reading(Path(_PLACE), "a model"):
            grid = model_grid(np.array(node_tags), points, elements)
        grid.sets = _shell_sections(ops, grid)
        return grid


def _shell_sections(ops: Any, grid: Grid) -> list[CellSet]:
    """A set for each shell section. Only the printed model has them, and it is not always valid JSON."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        file = Path(folder, "model.json")
        ops.printModel("-JSON", "-file", str(file))
        text = file.read_text("utf-8", "replace") if file.is_file() else ""
    thicknesses = dict(re.findall(r'"name": "(\d+)", "type": [^{}\[]*?[tT]hickness": "?([\d.eE+-]+)', text))
    uses = np.array(re.findall(r'"name": (\d+), "type": "\w*Shell\w*"[^{}]*"section": "(\d+)"', text)).reshape(-1, 2)
    sets = []
    for section, rows in split_by(uses[:, 1]):
        sizes: dict[str, float | str] = {"thickness": float(thicknesses[section])} if section in thicknesses else {}
        sets.append(
            CellSet(f"section {section}", np.flatnonzero(np.isin(np.asarray(grid.ids), uses[rows, 0])), True, sizes)
        )
    return sets
