"""The fields of `utilisation.vtu`."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.batch.results import Results
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats
from rcpost.model.axes import turn
from rcpost.model.status import Status
from rcpost.output.files.vtu_file import write_vtu
from rcpost.output.summaries.columns import Column, Columns, combination_names, governing_combinations

# On a map, the utilisation of an element without a verdict. A threshold filter would drop a NaN and so hide it.
NO_VERDICT = 999.0


def mapped_utilisation(utilisation: Floats, status: NDArray[np.int8]) -> Floats:
    return np.where(status > Status.FAIL, NO_VERDICT, utilisation)


def element_field(job: Job) -> Column:
    """The ids: as whole numbers if they all are, so that ParaView can search for them, else as text."""
    numbers, ids = job.elements.numbers, job.elements.ids
    padded = (ids.astype("U1") == "0") & (ids != "0")
    return numbers if (numbers >= 0).all() and not padded.any() else ids


def write_map(path: Path, results: Results, columns: Columns) -> None:
    job = results.job
    fields: dict[str, Column] = {"utilisation": mapped_utilisation(results.utilisation, results.status)}
    fields |= {name: column for name, column in columns.items() if name != "utilisation"}
    fields |= {"element": element_field(job), "status_code": results.status}
    fields |= governing_combinations(results) | _directions(results)
    about = {"code": [job.code.title], "combinations": combination_names(job), "up": [job.elements.up]}
    write_vtu(path, job.elements.mesh_for(path), fields, {name: np.array(value) for name, value in about.items()})


def _directions(results: Results) -> dict[str, Any]:
    """Unit vectors in global axes; 0 where there is none."""
    job = results.job
    vectors = {"axis_x": job.bar_x.astype(np.float32), "axis_z": job.bar_z.astype(np.float32)}
    for face in ("bottom", "top"):
        angles = results.columns.get(f"crack_angle_{face}")
        vectors[f"crack_direction_{face}"] = along = np.zeros_like(vectors["axis_x"])
        if angles is not None:
            cracked = np.flatnonzero(~np.isnan(angles))
            along[cracked] = turn(job.bar_x[cracked], job.bar_z[cracked], angles[cracked])
    return vectors
