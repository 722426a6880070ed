"""The main job."""

import json
import os
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from rcpost.api.paths import PathArgument
from rcpost.api.result import Result, result_of
from rcpost.batch.executors import open_pool
from rcpost.batch.results import Results
from rcpost.batch.run import StatesSink, keep_freed_memory, run_job
from rcpost.checks import all_checks
from rcpost.model.errors import InputError
from rcpost.model.source import Source
from rcpost.output.files.csv_file import write_csv
from rcpost.output.files.publishing import publishing
from rcpost.output.files.results_file import write_results
from rcpost.output.files.states_file import StatesFile
from rcpost.output.maps.deflected import DEFLECTED, Deflected
from rcpost.output.maps.fields import punching_framing
from rcpost.output.maps.series import SERIES, Series
from rcpost.output.maps.utilisation_map import write_map
from rcpost.output.maps.view_script import VIEW_SCRIPT, write_view_script
from rcpost.output.summaries.columns import (
    Columns,
    data_frame,
    element_columns,
    governing_combinations,
    state_columns,
    state_header,
)
from rcpost.output.summaries.summary import checksums, summarise
from rcpost.project.file import ProjectLike, load_project
from rcpost.structure.statics import prepare_proven

_SUMMARY = "summary.json"
_ALWAYS_WRITTEN = (_SUMMARY, "elements.csv", "results.h5")


def check(
    project: ProjectLike,
    source: Source | None = None,
    *,
    out: PathArgument | None = None,
    code: str | None = None,
    states: bool = False,
    series: bool = False,
    jobs: int | None = None,
    scheduler: str | Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Check every element in every combination.

    Args:
        project: A project file, or a mapping with the same content.
        source: Forces and mesh in memory, in place of the project's result files: see `from_arrays` and `read`.
        out: A folder for the result files. Without it nothing is written.
        code: A design code in place of the project's.
        states: Keep every state too: in `states.csv` if there is an `out`, else in memory.
        series: Write a ParaView series with a step per combination. Needs `out` and a mesh.
        jobs: The number of threads; one per core by default.
        scheduler: The address of a Dask scheduler, or any executor, to run the chunks on.
        progress: Called with the number of elements done, and their total.

    Raises:
        InputError: The input is bad, or the output cannot be written. Earlier results are then untouched.
    """
    if series and out is None:
        raise InputError("series", "a series is a set of files", "Give a folder as out.")
    keep_freed_memory()
    with ExitStack() as stack:
        # The result files are hashed while the other cores would be idle.
        loaded, hashing = load_project(project), stack.enter_context(open_pool(1)).executor
        stated = map(loaded.resolve, loaded.keys.results.files if source is None else ())
        early = {path: hashing.submit(checksums, [path]) for path in stated if os.path.isfile(path)}  # noqa: PTH113
        job = prepare_proven(loaded, source, code)
        folder = (
            None
            if out is None
            else stack.enter_context(
                publishing(Path(out), _ALWAYS_WRITTEN, job.inputs, lambda: _earlier_files(Path(out)))
            )
        )
        sinks: list[StatesSink] = []
        kept: list[Columns] = []
        if states and folder:
            sinks.append(StatesFile(stack.enter_context((folder / "states.csv").open("wb")), job))
        elif states:
            sinks.append(lambda part, chunk: kept.append(state_columns(job, part, chunk)))
        steps = stack.enter_context(closing(Series(folder, job))) if series and folder else None
        inputs = [early.get(path) or hashing.submit(checksums, [path]) for path in dict.fromkeys(job.inputs)]
        with open_pool(jobs, scheduler) as pool:
            results = run_job(job, pool, progress, [*sinks, *filter(None, [steps])])
        summary, columns = summarise(results, [each.result()[0] for each in inputs]), element_columns(results)
        if steps:
            steps.write(results)
            steps.close()
        if folder:
            _write(folder, results, columns, summary)
    every_state = (
        None if not states else Path(out) / "states.csv" if out is not None else _joined(kept, state_header(job))
    )
    return result_of(results, summary, columns, every_state)


def _earlier_files(out: Path) -> list[str]:
    """What the last run wrote. A file that merely has such a name is the user's own."""
    tables = [f"{name}.csv" for check in all_checks() for name in check.table_names]
    ours = ["utilisation.vtu", DEFLECTED, VIEW_SCRIPT, "states.csv", f"{SERIES}.pvd", SERIES, *tables]
    try:
        listed = json.loads((out / _SUMMARY).read_text(encoding="utf-8"))["files"]
        return [name for name in ours if name in listed]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _write(folder: Path, results: Results, columns: Columns, summary: dict[str, Any]) -> None:
    # The CSV writer releases the interpreter lock, so it overlaps with the others.
    with ThreadPoolExecutor(1) as thread:
        table = thread.submit(write_csv, folder / "elements.csv", columns)
        if results.job.elements.mesh is not None:
            write_map(folder / "utilisation.vtu", results, columns)
            write_view_script(folder)
        if deflected := Deflected.of(results.job):
            deflected.write(folder / DEFLECTED, results.job)
        for name, further in results.tables.items():
            write_csv(folder / f"{name}.csv", further)
        summary["files"] = sorted({*_ALWAYS_WRITTEN, *(entry.name for entry in folder.iterdir())})
        framing = punching_framing(results).arrays()
        write_results(folder / "results.h5", {**columns, **governing_combinations(results)}, summary, framing)
        (folder / _SUMMARY).write_text(json.dumps(summary, indent=2) + "\n", encoding="utf-8")
        table.result()


def _joined(chunks: list[Columns], header: list[str]) -> Any:
    import pandas as pd

    return pd.concat(map(data_frame, chunks), ignore_index=True) if chunks else pd.DataFrame(columns=header)
