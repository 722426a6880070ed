"""The deflected shape of the floors, and its file `deflection.vtu`."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rcpost.checks.eurocode.deflection.check import calculated_elements
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Ints
from rcpost.model.errors import InputError

DEFLECTED = "deflection.vtu"
FIELDS = ("deflection", "deflection_after_partitions")
_SHAPES = {1: "vertex", 2: "line", 3: "triangle", 4: "quad"}


@dataclass(frozen=True, eq=False)
class Deflected:
    """The plates and pieces of beams of the floors that have settled, and a vertex at each support.

    Attributes:
        points: In the mesh's axes and unit.
        values: (point, 2) those of `FIELDS` in mm, downward: the largest of the quasi-permanent combinations.
        corners: (cell, 4) points, of which a cell with fewer repeats its last.
        elements: (cell,) its index in the job; for a support, that of an element beside it.
    """

    points: Floats
    values: Floats
    corners: Ints
    elements: Ints

    @property
    def counts(self) -> Ints:
        """(cell,) of its distinct corners."""
        return np.asarray(1 + (np.diff(self.corners, axis=1) != 0).sum(axis=1))

    @classmethod
    def of(cls, job: Job) -> "Deflected | None":
        if not len(calculated_elements(job)):
            return None
        from rcpost.checks.eurocode.deflection._sags import find_deflections

        found, _, values = find_deflections(job)
        nodes, supports = found.nodes, len(values) + np.arange(len(found.holds))
        corners = np.vstack([nodes.plates, nodes.beams[:, [0, 1, 1, 1]]])
        elements = np.append(nodes.cells, nodes.frames)
        beside = np.zeros(len(values), int)
        beside[corners[::-1]] = elements[::-1, None]
        settled = ~np.isnan(values[corners[:, 0], 0])
        return cls(
            nodes.slabs.in_mesh(np.vstack([nodes.places, found.holds.places])),
            np.pad(np.nan_to_num(values), ((0, len(supports)), (0, 0))),
            np.vstack([corners[settled], np.repeat(supports[:, None], 4, axis=1)]),
            np.append(elements[settled], beside[found.hold_nodes]),
        )

    def write(self, path: Path, job: Job) -> None:
        """`displacement` is a vector in the mesh's unit, so that a warp by 1 is true to scale."""
        import meshio

        counts, unit = self.counts, job.elements.mesh_for(path).unit or 1.0
        chosen = {count: counts == count for count in np.unique(counts).tolist()}
        displacement = np.outer(self.values[:, 0] / unit, -job.elements.up)
        meshio.Mesh(
            self.points,
            [(_SHAPES[count], self.corners[own, :count]) for count, own in chosen.items()],
            dict(zip(FIELDS, self.values.T, strict=True)) | {"displacement": displacement},
            {
                "row": [self.elements[own] for own in chosen.values()],
                "support": [(counts[own] == 1).astype(np.int8) for own in chosen.values()],
            },
        ).write(path)

    @classmethod
    def read(cls, path: Path) -> "Deflected":
        import meshio

        try:
            mesh = meshio.vtu.read(path)
            corners = [np.pad(each.data, ((0, 0), (0, 4 - each.data.shape[1])), "edge") for each in mesh.cells]
            values = np.column_stack([mesh.point_data[name] for name in FIELDS])
            return cls(mesh.points, values, np.vstack(corners), np.concatenate(mesh.cell_data["row"]))
        except Exception as error:  # meshio raises many kinds
            raise InputError(path, f"cannot be read ({error})", 'Run "rcpost check" again.') from None
