"""A ParaView series with one step per combination."""

import tempfile
from pathlib import Path

import numpy as np

from rcpost.batch.results import Results
from rcpost.batch.verdicts import PASS_LIMIT, UTILISATION, States
from rcpost.checks import check_names
from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.model.status import Status
from rcpost.output.files.vtu_file import quoted, write_vtu
from rcpost.output.maps.utilisation_map import element_field, mapped_utilisation
from rcpost.output.summaries.columns import Column, named, state_fields, status_column

SERIES = "combinations"
_STATUS, _UTILISATION, _CHECK = "status", "utilisation", "governing_check"


class Series:
    """Call it with the states of each chunk, then `write`. Until then they wait on disk, so memory stays bounded."""

    def __init__(self, folder: Path, job: Job) -> None:
        self.folder, self.job, self.mesh = folder, job, job.elements.mesh_for("a series of maps")
        self.names = [_STATUS, _UTILISATION, _CHECK, *state_fields(job)]
        self.store = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115 - `close` does
        self.chunks: list[tuple[int, np.ndarray]] = []

    def close(self) -> None:
        self.store.close()

    def __call__(self, part: Part, states: States) -> None:
        firsts = np.flatnonzero(np.diff(states.elements, prepend=-1))
        largest = {name: np.fmax.reduceat(values, firsts) for name, values in states.columns.items()}
        blank = np.full((len(firsts), states.status.shape[1]), np.nan)
        names = [UTILISATION + name for name in check_names()]
        deciding = np.array([largest.get(name, blank) if name in states.deciding else blank for name in names])
        utilisation = np.fmax.reduce(deciding)
        status = np.maximum(np.maximum.reduceat(states.status, firsts), utilisation > PASS_LIMIT)
        status = np.where(np.isnan(utilisation) & (status == Status.PASS), Status.NOT_CHECKED, status)
        check = np.where(utilisation > 0, np.nan_to_num(deciding, nan=-1).argmax(axis=0), -1)
        largest |= {_STATUS: status, _UTILISATION: utilisation, _CHECK: check}
        self.chunks.append((self.store.tell(), states.elements[firsts]))
        table = np.array([largest.get(name, blank) for name in self.names], np.float32)
        self.store.write(np.ascontiguousarray(table.transpose(2, 0, 1)).data)

    def write(self, results: Results) -> None:
        (self.folder / SERIES).mkdir()
        steps, elements = "", element_field(self.job)
        for step, combination in enumerate(self.job.combinations):
            values = self._step(step)
            status = np.where(self.job.status == Status.PASS, np.nan_to_num(values.pop(_STATUS)), self.job.status)
            status = np.where(results.status == Status.OUT_OF_RANGE, results.status, status).astype(np.int8)
            fields: dict[str, Column] = {
                _UTILISATION: mapped_utilisation(values.pop(_UTILISATION), status),
                "element": elements,
                _STATUS: status_column(status),
                "status_code": status,
                _CHECK: named(np.nan_to_num(values.pop(_CHECK), nan=-1).astype(int), check_names()),
                **values,
            }
            name = f"{SERIES}/{step + 1:04}.vtu"
            labels = {"combination": np.array([combination.name]), "combination_kind": np.array([combination.kind])}
            write_vtu(self.folder / name, self.mesh, fields, {**labels, "up": self.job.elements.up[None]})
            steps += f'<DataSet timestep="{step + 1}" part="0" file="{name}" combination={quoted(combination.name)}/>\n'
        head = '<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile type="Collection" version="1.0">\n<Collection>\n'
        (self.folder / f"{SERIES}.pvd").write_text(f"{head}{steps}</Collection>\n</VTKFile>\n", encoding="utf-8")

    def _step(self, step: int) -> dict[str, np.ndarray]:
        table = np.full((len(self.names), len(self.mesh)), np.nan, np.float32)
        for start, elements in self.chunks:
            size = 4 * len(self.names) * len(elements)
            self.store.seek(start + step * size)
            table[:, elements] = np.frombuffer(self.store.read(size), np.float32).reshape(len(self.names), -1)
        return dict(zip(self.names, table, strict=True))
