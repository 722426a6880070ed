"""The results as named columns, which every file format and the DataFrames share."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from rcpost.batch.results import Results
from rcpost.batch.verdicts import UTILISATION, States
from rcpost.checks import all_checks, check_names
from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.model.arrays import Ints
from rcpost.model.forces import Coded
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.structure.listing import all_members

if TYPE_CHECKING:
    import pandas as pd

# Numbers, text, or text as codes into a few labels.
Column = NDArray[Any] | Coded
Columns = Mapping[str, Column]
STATUS_LABELS = np.array([Status(code).label for code in range(min(Status), max(Status) + 1)])
_STATE_FIELDS = ("sigma_s", "sigma_c", "crack_width")


def element_columns(results: Results) -> dict[str, Column]:
    """The columns of `elements.csv`, with a row for each of the job's elements.

    Columns of elements.csv:
        element: Its id.
        kind: `shell`, `frame` or `other`.
        section: Its section, or its exclusion.
        member: The beam, column, pier or lintel that it is part of.
        status: The verdict, or [why there is none](output.md#status).
        utilisation: The largest utilisation that counts. It passes up to 1.
        utilisation_load: The same without the checks that no load changes: minimum and maximum steel, minimum steel for
            cracking, detailing, link spacing, cover, anchorage and restraint. It shows how hard the structure works,
            and is no verdict. On the map, an element that does not pass has its `utilisation` here too.
        governing_check, governing_combination, governing_point: Where `utilisation` comes from. Without a verdict,
            where the trouble is.
    """
    job, blank = results.job, np.full(len(results.status), np.nan)
    member_of, members = all_members(job)
    utilisations = [UTILISATION + name for name in check_names()]
    return {
        "element": job.elements.ids,
        "section": Coded(job.section_of, job.section_names),
        "status": status_column(results.status),
        "utilisation": results.utilisation,
        "governing_check": named(results.check, check_names()),
        "governing_combination": named(results.combination, combination_names(job)),
        "crack_width": results.columns.get("crack_width", blank),
        **{name: results.columns.get(name, blank) for name in utilisations},
        **{name: results.columns[name] for name in sorted(results.columns)},
        "kind": Coded(job.elements.kinds, np.array([kind.label for kind in Kind])),
        "governing_point": _governing_points(results),
        "member": named(member_of, members.tolist()),
    }


def governing_combinations(results: Results) -> dict[str, Column]:
    """`combination_<check>` for each check that ran on combinations."""
    names = combination_names(results.job)
    return {
        f"combination_{check}": named(indices, names)
        for check in check_names()
        if (indices := results.combinations.get(UTILISATION + check)) is not None and indices.max() >= 0
    }


def state_fields(job: Job) -> list[str]:
    """The number columns of `states.csv`."""
    of_code = [check for check in all_checks() if check.serves(job.code)]
    names = [name for check in of_code for name in check.state_fields]
    return list(dict.fromkeys([*_STATE_FIELDS, *names, *(UTILISATION + n for check in of_code for n in check.names)]))


def state_header(job: Job) -> list[str]:
    return ["element", "point", "combination", *state_fields(job), "kind", "solution"]


def state_columns(job: Job, part: Part, states: States) -> dict[str, Column]:
    """The rows of `states.csv` for one chunk.

    Columns of states.csv:
        point, combination: The state. The other columns are those of `elements.csv`, for this state alone.
        solution: `solved`, or why the state has no values.
    """
    points, combinations = states.status.shape
    point, blank = np.repeat(np.arange(points), combinations), np.full(states.status.size, np.nan)
    labels = np.append(STATUS_LABELS, "solved")
    status = states.status.ravel().astype(np.int32)
    return {
        "element": Coded(point, job.elements.ids[states.elements]),
        "point": Coded(point, part.table.points[states.points]),
        "combination": Coded(np.tile(np.arange(combinations), points), np.array(combination_names(job))),
        **{name: states.columns[name].ravel() if name in states.columns else blank for name in state_fields(job)},
        "kind": Coded(0 * point, np.array([part.kind.label])),
        "solution": Coded(np.where(status == 0, len(labels) - 1, status - min(Status)), labels),
    }


def combination_names(job: Job) -> list[str]:
    return [combination.name for combination in job.combinations]


def status_column(status: NDArray[np.int8]) -> Coded:
    return Coded(status - min(Status), STATUS_LABELS)


def named(indices: Ints, names: Sequence[str]) -> Coded:
    """Indices into `names` as text, where -1 is ""."""
    return Coded(indices + 1, np.array(["", *names]))


def plain(column: Column) -> NDArray[Any]:
    return column.labels[column.codes] if isinstance(column, Coded) else column


def rows_of(column: Column, rows: slice | Ints) -> Column:
    return Coded(column.codes[rows], column.labels) if isinstance(column, Coded) else column[rows]


def row_count(columns: Columns) -> int:
    first = next(iter(columns.values()))
    return len(first.codes if isinstance(first, Coded) else first)


def data_frame(columns: Columns) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame({name: plain(column) for name, column in columns.items()})


def _governing_points(results: Results) -> Column:
    labels = np.zeros(len(results.point), np.result_type("U1", *(part.table.points for part in results.job.parts)))
    for part in results.job.parts:
        found = part.elements[results.point[part.elements] >= 0]
        labels[found] = part.table.points[results.point[found]]
    return labels
