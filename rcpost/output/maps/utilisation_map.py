"""The fields of `utilisation.vtu`."""

from pathlib import Path
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from rcpost.batch.results import Results
from rcpost.batch.verdicts import UNDER_LOAD
from rcpost.mapping.elements import Elements
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats
from rcpost.model.axes import turn
from rcpost.model.forces import Coded
from rcpost.model.status import Status
from rcpost.output.files.vtu_file import write_vtu
from rcpost.output.summaries.columns import Column, Columns, combination_names, governing_combinations, plain

# On a map, the utilisation of an element without a verdict. A threshold filter would drop a NaN and so hide it.
NO_VERDICT = 999.0


def mapped_utilisation(utilisation: Floats, status: NDArray[np.int8]) -> Floats:
    return np.where(status > Status.FAIL, NO_VERDICT, utilisation)


def element_field(job: Job) -> Column:
    return _ids(job.elements)


def _ids(elements: Elements) -> Column:
    """The ids: as whole numbers if they all are, so that ParaView can search for them, else as text."""
    numbers, ids = elements.numbers, elements.ids
    padded = (ids.astype("U1") == "0") & (ids != "0")
    return numbers if (numbers >= 0).all() and not padded.any() else ids


def map_fields(columns: Columns, elements: Elements, bar_x: Floats, bar_z: Floats) -> dict[str, Column]:
    """`columns` are those of `elements.csv`, and the governing combinations."""
    status = (cast(Coded, columns["status"]).codes + min(Status)).astype(np.int8)
    overall = mapped_utilisation(plain(columns["utilisation"]), status)
    fields: dict[str, Column] = {"utilisation": overall}
    if UNDER_LOAD in columns:  # what does not pass keeps its overall value, so that no view shows it as passing
        fields[UNDER_LOAD] = np.where(status > Status.PASS, overall, plain(columns[UNDER_LOAD]))
    fields |= {name: column for name, column in columns.items() if name not in fields}
    return fields | {"element": _ids(elements), "status_code": status} | _directions(columns, bar_x, bar_z)


def write_map(path: Path, results: Results, columns: Columns) -> None:
    job = results.job
    fields = map_fields({**columns, **governing_combinations(results)}, job.elements, job.bar_x, job.bar_z)
    about = {"code": [job.code.title], "combinations": combination_names(job), "up": [job.elements.up]}
    write_vtu(path, job.elements.mesh_for(path), fields, {name: np.array(value) for name, value in about.items()})


def _directions(columns: Columns, bar_x: Floats, bar_z: Floats) -> dict[str, Any]:
    """Unit vectors in global axes; 0 where there is none."""
    vectors = {"axis_x": bar_x.astype(np.float32), "axis_z": bar_z.astype(np.float32)}
    for face in ("bottom", "top"):
        vectors[f"crack_direction_{face}"] = along = np.zeros_like(vectors["axis_x"])
        if f"crack_angle_{face}" in columns:
            angles = plain(columns[f"crack_angle_{face}"])
            # In pieces, since the memory of a large run is at its peak here.
            for cracked in np.array_split(np.flatnonzero(~np.isnan(angles)), 1 + len(angles) // 50_000):
                along[cracked] = turn(bar_x[cracked], bar_z[cracked], angles[cracked])
    return vectors
