"""One model under several design codes, read and mapped once."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from rcpost.codes import make_code
from rcpost.codes.base import Code
from rcpost.mapping.job import Job, prepare, sections_under
from rcpost.mapping.part import Part
from rcpost.model.errors import InputError
from rcpost.model.source import Source
from rcpost.project.equivalents import with_equivalents
from rcpost.project.file import Project, ProjectLike, load_project


def prepare_codes(given: ProjectLike, source: Source | None, names: Sequence[str]) -> list[Job]:
    """A job for each code. They share their elements and forces, and differ in their layouts' materials."""
    project = load_project(given)
    codes = [make_code(name, project.keys.parameters, project.place) for name in names]
    distinct = {code.name for code in codes}
    if len(distinct) < max(len(codes), 2):
        cause = "two of these names mean one code" if len(distinct) < len(codes) else "a comparison needs two codes"
        raise InputError("codes", cause, "Name each once, as in en1992-2023,sp63.")
    job = prepare(project, source)
    return [_under(job, code, *with_equivalents(project, code)) for code in codes]


def _under(job: Job, code: Code[Any], project: Project, equivalents: list[str]) -> Job:
    sections = sections_under(project, code)
    layouts = {part.kind: replace(part.layouts, project_sections=sections) for part in job.parts}

    def recoded(part: Part) -> Part:
        return replace(part, layouts=layouts[part.kind])

    return replace(
        job,
        project=project,
        code=code,
        parts=[recoded(part) for part in job.parts],
        unsmoothed=job.unsmoothed and recoded(job.unsmoothed),
        warnings=[*equivalents, *job.warnings],
    )
