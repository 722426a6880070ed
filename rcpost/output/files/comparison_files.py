"""The files of a comparison."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rcpost.batch.results import Results
from rcpost.model.arrays import Ints
from rcpost.output.files.csv_file import write_csv
from rcpost.output.files.vtu_file import write_vtu
from rcpost.output.maps.utilisation_map import element_field, mapped_utilisation
from rcpost.output.summaries.columns import Column, Columns, rows_of

FILES = SUMMARY, TABLE, CHANGES, MAP = "compare.json", "compare.csv", "changes.csv", "compare.vtu"


def changed_rows(columns: Columns, causes: Ints) -> dict[str, Column]:
    """The elements whose verdict changes; those where the rules differ come first."""
    rows = np.argsort(-causes, kind="stable")[: np.count_nonzero(causes)]
    return {name: rows_of(column, rows) for name, column in columns.items()}


def write_comparison(
    folder: Path, every: Sequence[Results], columns: Columns, causes: Ints, summary: dict[str, Any]
) -> None:
    write_csv(folder / TABLE, columns)
    write_csv(folder / CHANGES, changed_rows(columns, causes))
    (folder / SUMMARY).write_text(json.dumps(summary, indent=2) + "\n", encoding="utf-8")
    job = every[0].job
    if job.elements.mesh is None:
        return
    fields: dict[str, Any] = {"verdict_change_code": causes, **columns, "element": element_field(job)}
    for results in every:
        for name in (f"{column}_{results.job.code.label}" for column in ("utilisation", "util_shared")):
            fields[name] = mapped_utilisation(fields[name], results.status)
    titles = np.array([results.job.code.title for results in every])
    write_vtu(folder / MAP, job.elements.mesh, fields, {"codes": titles})
