"""One model under several design codes, read and mapped once."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from rcpost.codes.base import Code
from rcpost.mapping.job import Job, sections_under
from rcpost.mapping.loads.combinations import resolve_combinations
from rcpost.mapping.part import Part
from rcpost.mapping.reading.adapters import read_options
from rcpost.model.errors import InputError
from rcpost.model.source import Source
from rcpost.project.annexes import code_of, split_code, suited
from rcpost.project.equivalents import with_equivalents
from rcpost.project.file import Project, ProjectLike, load_project


def prepare_codes(
    given: ProjectLike, source: Source | None, names: Sequence[str], annexes: Sequence[str],
    prepare: Callable[[Project, Source | None], Job],
) -> list[Job]:  # fmt: skip
    """A job for each code. They share their elements and forces, and differ in materials and generated combinations."""
    project = load_project(given)
    if annexes:
        names = [f"{split_code(name)[0]}+{annex}" for name in names or [project.keys.code] for annex in annexes]
    codes = [code_of(project, suited(project, name)) for name in names]
    distinct = {code.label for code in codes}
    if len(distinct) < max(len(codes), 2):
        cause = "two of these names mean one code" if len(distinct) < len(codes) else "a comparison needs two codes"
        raise InputError("codes", cause, "Name each once, as in --codes en1992-2023,sp63 or --annexes UK,DE.")
    job = prepare(project, source)
    files = [file for code in codes if code.annex for file in code.annex.files]
    job = replace(job, inputs=[*job.inputs, *files])
    return [_under(job, code, *with_equivalents(project, code)) for code in codes]


def _under(job: Job, code: Code[Any], project: Project, equivalents: list[str]) -> Job:
    sections = sections_under(project, code)
    layouts = {part.kind: replace(part.layouts, project_sections=sections) for part in job.parts}

    options = read_options(project.keys.results, f"{project.place}, [results]")
    if job.code.annex and not code.annex:
        equivalents = [f"The project's annex {job.code.annex.name} is not used.", *equivalents]

    def recoded(part: Part) -> Part:
        return replace(part, layouts=layouts[part.kind])

    return replace(
        job,
        project=project,
        code=code,
        combinations=resolve_combinations(project, job.source, options, code),
        parts=[recoded(part) for part in job.parts],
        unsmoothed=job.unsmoothed and recoded(job.unsmoothed),
        warnings=[*equivalents, *job.warnings],
    )
