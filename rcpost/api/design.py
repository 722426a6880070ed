"""Choosing the bars."""

import json
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from rcpost.api.paths import PathArgument, relative_name
from rcpost.api.result import Result, result_of
from rcpost.batch.executors import open_pool
from rcpost.mapping.job import Job
from rcpost.mapping.reading.adapters import adapters
from rcpost.model.errors import InputError
from rcpost.model.source import Source
from rcpost.output.drawings.folder import keep_others
from rcpost.output.files.csv_file import write_csv
from rcpost.output.files.project_text import project_text
from rcpost.output.files.publishing import publishing
from rcpost.output.files.vtu_file import write_vtu
from rcpost.output.maps.utilisation_map import element_field, mapped_utilisation
from rcpost.output.summaries.columns import Columns, data_frame
from rcpost.output.summaries.design_columns import required_columns, tonnage_columns
from rcpost.output.summaries.design_summary import summarise_design
from rcpost.output.summaries.summary import checksums, summarise
from rcpost.project.annexes import split_code
from rcpost.project.file import ProjectLike, load_project, read_toml
from rcpost.sizing.rewriting import additions_in, spelling, without_blanks, without_sized_tables
from rcpost.sizing.run import Sized, size_job
from rcpost.structure.statics import prepare_proven

if TYPE_CHECKING:
    import pandas as pd

_FILES = ("design.json", "project.toml", "required.csv", "required.vtu", "tonnage.csv", "schedule.csv", "drawings")
_FORCES = "design-forces.h5"
_SIGNATURE = 'Bars chosen by "rcpost design"'
# The keys of `[results]` that still apply once the forces are in rcpost's own file. Tables of combinations need the
# last two.
_AFTER_READING = ("up", "shell_axes", "frame_axes", "envelopes", "statics", "encoding", "decimal")


class Design:
    """The bars chosen for one project.

    Attributes:
        project: The sized project, as a mapping that `check` takes.
        check: The results of checking it.
        summary: The content of `design.json`.
    """

    def __init__(
        self, project: dict[str, Any], check: Result, summary: dict[str, Any], elements: Columns, tonnage: Columns
    ) -> None:
        self.project, self.check, self.summary = project, check, summary
        self._elements, self._tonnage = elements, tonnage

    def __repr__(self) -> str:
        return f"<rcpost design {self.summary['verdict']}: {self.summary['counts']}>"

    @property
    def passed(self) -> bool:
        """With the new bars, every element that is not excluded was checked and passes."""
        return self.check.passed

    @cached_property
    def elements(self) -> "pd.DataFrame":
        """The columns of `required.csv`. A row per element, in the mesh's order."""
        return data_frame(self._elements)

    @cached_property
    def tonnage(self) -> "pd.DataFrame":
        """The columns of `tonnage.csv`. A row per section."""
        return data_frame(self._tonnage)


def design(
    project: ProjectLike,
    source: Source | None = None,
    *,
    out: PathArgument | None = None,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Design:
    """Find the lightest bars for each element, make them buildable, and check the outcome.

    Args:
        project: A project file, or a mapping with the same content. Its bars may be "?", and are all replaced.
        source: Forces and mesh in memory, in place of the project's result files. They are saved in `out`.
        out: A folder for the sized project, the tables and the drawings. Without it nothing is written.
        jobs: The number of threads; one per core by default.
        progress: Called with the number of steps done, and their total.

    Raises:
        InputError: The input is bad, or the output cannot be written. Earlier files are then untouched.
    """
    written = without_sized_tables(project if isinstance(project, Mapping) else read_toml(Path(project)))
    filled = without_blanks(written)
    job = prepare_proven(
        load_project(filled or written, None if isinstance(project, Mapping) else Path(project)), source
    )
    with ExitStack() as stack:
        folder = None if out is None else stack.enter_context(publishing(Path(out), _FILES, job.inputs))
        if out is not None:
            _spare_foreign(Path(out) / "project.toml")
        with open_pool(jobs) as pool:
            sized = size_job(job, pool, progress or (lambda done, total: None))
        results, elements, tonnage = sized.results, required_columns(sized), tonnage_columns(sized, filled is None)
        checked = summarise(results, checksums(job.inputs))
        summary = summarise_design(sized, checked, elements, tonnage, additions_in(written))
        if folder and out is not None:
            content = _moved(sized.content, job, lambda path: relative_name(path, Path(out)))
            if source is not None:
                adapters()["hdf5"].write(job.source, folder / _FORCES)
                content = _with_own_forces(content)
            _write(folder, sized, content, elements, tonnage, summary)
            _hand_on(folder, Path(out), sized)
    check = result_of(results, checked)
    content = _moved(sized.content, job, lambda path: path.resolve().as_posix())
    return Design(content, check, summary, elements, tonnage)


def _spare_foreign(path: Path) -> None:
    if path.is_file() and _SIGNATURE.encode() not in path.read_bytes():
        cause = "this project was not written by design, and would be overwritten"
        raise InputError(path, cause, "Choose another place for the output, or delete it.")


def _moved(content: dict[str, Any], job: Job, name_of: Callable[[Path], str]) -> dict[str, Any]:
    """`content` with every file named anew."""
    moved, project, keys, annex = dict(content), job.project, job.project.keys, job.code.annex
    if annex and annex.files:
        moved[spelling(content, "code")] = split_code(keys.code)[0]
        moved[spelling(content, "annex")] = name_of(annex.files[0])
    if keys.results.files:
        table = spelling(content, "results")
        files = [name_of(project.resolve(name)) for name in keys.results.files]
        moved[table] = {**content[table], spelling(content[table], "files"): files}
    if keys.combination_tables:
        moved[spelling(content, "combination_tables")] = [
            each.model_dump(exclude_none=True) | {"file": name_of(project.resolve(each.file))}
            for each in keys.combination_tables
        ]
    return moved


def _with_own_forces(content: dict[str, Any]) -> dict[str, Any]:
    table = spelling(content, "results")
    kept = {key: value for key, value in content.get(table, {}).items() if key.casefold() in _AFTER_READING}
    return {table: {"files": [_FORCES], **kept}} | {key: value for key, value in content.items() if key != table}


def _write(
    folder: Path, sized: Sized, content: dict[str, Any], elements: Columns, tonnage: Columns, summary: dict[str, Any]
) -> None:
    job, origin = sized.job, sized.job.project.path
    verdict = "It passes." if sized.results.passed else "It does NOT pass: see required.csv."
    comment = (
        f"{_SIGNATURE}{f' for {origin.name}' if origin else ''}. {verdict} An anchored zone is the whole "
        "extent of its bars. Sections are in mm, and rectangles in the mesh's unit."
    )
    (folder / "project.toml").write_text(project_text(content, comment), encoding="utf-8")
    write_csv(folder / "required.csv", elements)
    write_csv(folder / "tonnage.csv", tonnage)
    (folder / "design.json").write_text(json.dumps(summary, indent=2) + "\n", encoding="utf-8")
    if job.elements.mesh is not None:
        status = sized.results.status
        shown = {name: mapped_utilisation(np.asarray(elements[name]), status) for name in ("utilisation", "util_sized")}
        areas = {name: column for name, column in elements.items() if name.startswith("required_")}
        fields = {**areas, **elements, **shown, "element": element_field(job)}
        write_vtu(folder / "required.vtu", job.elements.mesh, fields)


def _hand_on(folder: Path, out: Path, sized: Sized) -> None:
    """The drawings and the schedule, which need a mesh and its unit."""
    keep_others(out / "drawings", folder / "drawings")
    if any(sized.placed.groups()):
        from rcpost.output.drawings.schedule import Schedule
        from rcpost.output.drawings.sheets import write_drawings

        write_drawings(folder / "drawings", sized.results, schedule := Schedule(sized.placed))
        write_csv(folder / "schedule.csv", schedule.columns())
