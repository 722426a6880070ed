"""A project mapped on to its results: everything that the checks start from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.codes.base import Code
from rcpost.mapping.bars.assignment import UNASSIGNED, Assignment
from rcpost.mapping.bars.axes import frame_bar_axes, shell_bar_axes
from rcpost.mapping.bars.layouts import Layouts, Section, kind_of
from rcpost.mapping.bars.schedules import apply_schedule
from rcpost.mapping.elements import Elements
from rcpost.mapping.idle_keys import idle_keys
from rcpost.mapping.loads.combinations import Combination, resolve_combinations
from rcpost.mapping.part import Part
from rcpost.mapping.plausibility import input_warnings
from rcpost.mapping.reading.adapters import read_files, read_options
from rcpost.mapping.reading.corrections import corrected_once
from rcpost.mapping.reading.joining import join_sources
from rcpost.mapping.selection import select
from rcpost.mapping.smoothing import smooth
from rcpost.mapping.stations import with_span_points
from rcpost.model.arrays import Floats, Ints, Texts, factorize
from rcpost.model.errors import InputError, listing
from rcpost.model.forces import ForceTable
from rcpost.model.mesh import VERTEX, Kind
from rcpost.model.source import ReadOptions, Source
from rcpost.model.status import Status
from rcpost.project.annexes import code_of
from rcpost.project.equivalents import with_equivalents
from rcpost.project.file import Project, ProjectLike, load_project
from rcpost.project.keys.sections import ModelThickness
from rcpost.project.keys.top_level import ExclusionKeys


@dataclass(frozen=True, eq=False)
class Job:
    """Attributes with an entry per element:

    status: PASS for those in `parts`, which are yet to be checked; else why it will not be.
    section_of: Index into `section_names`, which also holds the names of exclusions and "" for none.
    bar_x, bar_z: (element, 3) global directions of the x bars or the frame, and of the top face. 0 where unknown.

    `unsmoothed` holds the shells whose peaks are smoothed in `parts`, with their raw forces.
    `statics` holds the load that the forces imply, per floor and case.
    `unsummed` is the job before `rcpost.structure.recognise` summed its ribs and piers; None until then.
    """

    project: Project
    code: Code[Any]
    elements: Elements
    combinations: list[Combination]
    parts: list[Part]
    status: NDArray[np.int8]
    section_names: Texts
    section_of: Ints
    bar_x: Floats
    bar_z: Floats
    warnings: list[str]
    inputs: list[Path]
    unsmoothed: Part | None = None
    statics: Sequence[Mapping[str, Any]] = ()
    unsummed: "Job | None" = None

    def part(self, kind: Kind) -> Part | None:
        return next((part for part in self.parts if part.kind == kind), None)

    def section_members(self) -> list[Ints]:
        """The elements of each of `section_names`."""
        order = np.argsort(self.section_of, kind="stable")
        return np.split(order, np.searchsorted(self.section_of[order], np.arange(1, len(self.section_names))))

    @cached_property
    def raw(self) -> "Job":
        """With the forces as they were read and the sections as they are stated: nothing is smoothed or summed."""
        if self.unsummed is not None:
            return self.unsummed.raw
        if (raw := self.unsmoothed) is None:
            return self
        parts = [replace(part, table=raw.table) if part.kind == raw.kind else part for part in self.parts]
        return replace(self, parts=parts, unsmoothed=None)

    @property
    def source(self) -> Source:
        return self.elements.source


def read_source(project: Project, source: Source | None = None, doubtful: bool = False) -> tuple[Source, ReadOptions]:
    """The project's result files, unless a `source` in memory takes their place."""
    keys = project.keys.results
    options = read_options(keys, f"{project.place}, [results]")
    if source is not None:
        source = join_sources([source], options)
    elif keys.files:
        paths = [project.resolve(name) for name in keys.files]
        source = read_files(paths, options, doubtful=doubtful)
    else:
        raise InputError(f"{project.place}, [results]", "no files are listed", 'Add files = ["..."].')
    if not source.forces:
        remedy = "Add the file with the shell or frame forces."
        raise InputError(f"{project.place}, [results]", "the files hold no section forces", remedy)
    return corrected_once(source, keys.correct), options


def prepare(given: ProjectLike | Project, source: Source | None = None, code_name: str | None = None) -> Job:
    """Read, map and combine. All bad input is found here, before any check runs."""
    project = load_project(given)
    code = code_of(project, code_name)
    project, equivalents = with_equivalents(project, code)
    sections = sections_under(project, code)
    source, options = read_source(project, source)
    elements = Elements.of(source)
    combinations = resolve_combinations(project, source, options, code)
    assignment, warnings = _assign(project, code, sections, elements, options)
    names = [spec.name for spec in project.sections] + [""]
    section_of: Ints = assignment.section_of % len(names)
    status = np.where(assignment.section_of == UNASSIGNED, Status.NO_SECTION, Status.NO_FORCES).astype(np.int8)
    for keys in project.keys.exclude:
        chosen = _excluded(keys, elements, f'{project.place}, exclusion "{keys.name}"')
        status[chosen], section_of[chosen] = Status.EXCLUDED, len(names)
        names.append(keys.name)
    if source.mesh is not None:
        status[source.mesh.cell_types == VERTEX] = Status.EXCLUDED
    numbers, distinct = factorize(np.array(names))
    section_of = numbers[section_of]
    tables = [keys.file for keys in project.keys.combination_tables] + [keys.file for keys in project.keys.schedules]
    inputs = [*filter(None, [project.path]), *source.files, *map(project.resolve, filter(None, tables))]
    inputs += code.annex.files if code.annex else ()
    bar_x, bar_z = np.zeros((2, len(elements), 3))
    job = Job(
        project,
        code,
        elements,
        combinations,
        [],
        status,
        distinct,
        section_of,
        bar_x,
        bar_z,
        warnings,
        inputs,
    )
    for table in source.forces:
        _add_part(job, table, assignment)
    for index, part in enumerate(job.parts):
        if part.kind == Kind.FRAME:
            job.parts[index], notices = with_span_points(part, elements, source.case_kinds)
            warnings += notices
    warnings[:0] = [*equivalents, *source.notices]
    warnings += [*input_warnings(project, elements, combinations, job.parts), *idle_keys(project, code)]
    return _smoothed(job) if project.keys.smoothing else job


def sections_under(project: Project, code: Code[Any]) -> list[Section]:
    """The project's sections with their materials. Each must have room for its own bars."""
    sections = [Section.of(spec, code, project.place) for spec in project.sections]
    sized = [each for each in sections if not isinstance(getattr(each.spec, "thickness", 0), ModelThickness)]
    for kind in (Kind.SHELL, Kind.FRAME):
        if of_kind := [each for each in sized if kind_of(each.spec) == kind]:
            Layouts.of(of_kind, project.place)
    return sections


def _excluded(keys: ExclusionKeys, elements: Elements, place: str) -> Ints:
    if keys.kind:
        return select(keys.elements, elements, Kind[keys.kind.upper()], place)
    for selector in keys.elements:
        if selector.ids or (selector.ranges or "all").strip().lower() != "all":
            ids, counts = np.unique(elements.ids[select((selector,), elements, None, place)], return_counts=True)
            if (counts > 1).any():
                cause = f"a shell and a frame both have the id {listing(ids[counts > 1])}"
                raise InputError(place, cause, 'Add kind = "shell" or kind = "frame".')
    return select(keys.elements, elements, None, place)


def _smoothed(job: Job) -> Job:
    shells = job.part(Kind.SHELL)
    if shells is None:
        raise InputError(f"{job.project.place}, smoothing", "there are no shells to smooth", "Remove the table.")
    smoothed, raw = smooth(shells, job.elements, job.bar_x, job.bar_z, job.project.keys.smoothing, job.project.place)
    return replace(job, parts=[smoothed if part is shells else part for part in job.parts], unsmoothed=raw)


def _assign(
    project: Project, code: Code[Any], sections: list[Section], elements: Elements, options: ReadOptions
) -> tuple[Assignment, list[str]]:
    assignment = Assignment(elements, sections, project.place)
    left = np.bincount(assignment.section_of + 1, minlength=len(project.sections) + 1)[1:]
    notices = [
        f'Section "{spec.name}" is not used: later sections override it on all its elements.'
        for spec, count in zip(project.sections, left, strict=True)
        if not count
    ]
    for schedule in project.keys.schedules:
        notices += apply_schedule(assignment, schedule, project, options)
    for zone in project.zones:
        notices += assignment.add_zone(zone, code)
    return assignment, notices


def _add_part(job: Job, table: ForceTable, assignment: Assignment) -> None:
    cells = job.elements.of_table(table)
    rows = np.flatnonzero(job.status[cells] == Status.NO_FORCES)
    if not len(rows):
        return
    cells, place = cells[rows], job.project.place
    layouts, layout_of = assignment.layouts(cells, table.kind)
    specs, spec_of = layouts.specs, layouts.spec_of[layout_of]
    if table.kind == Kind.SHELL:
        bars = shell_bar_axes(job.elements, cells, table.axes, specs, spec_of, place)
    else:
        bars = frame_bar_axes(job.elements, cells, table.axes, specs, spec_of)
    if bars.x is not None and bars.z is not None:
        job.bar_x[cells], job.bar_z[cells] = np.nan_to_num(bars.x), np.nan_to_num(bars.z)
    sound = np.isfinite(bars.turns).all(axis=1)
    job.status[cells] = np.where(sound, Status.PASS, Status.BAD_GEOMETRY)
    if sound.any():
        job.parts.append(Part(table, layouts, rows, cells, layout_of, bars.turns).only(np.flatnonzero(sound)))
