"""One model under several design codes, read once."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from rcpost.codes.base import Code
from rcpost.mapping.idle_keys import idle_keys
from rcpost.mapping.job import Job, prepare, sections_under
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
    prepare_first: Callable[[Project, Source | None], Job],
) -> list[list[Job]]:  # fmt: skip
    """A job for each code, in groups that share their elements, bars and forces and so can be run together.

    The bars of an anchored zone count in more elements under one code than under another, so each is then alone.
    """
    project = load_project(given)
    if annexes:
        names = [f"{split_code(name)[0]}+{annex}" for name in names or [project.keys.code] for annex in annexes]
    names = [suited(project, name) for name in names]
    codes = [code_of(project, name) for name in names]
    distinct = {code.label for code in codes}
    if len(distinct) < max(len(codes), 2):
        cause = "two of these names mean one code" if len(distinct) < len(codes) else "a comparison needs two codes"
        raise InputError("codes", cause, "Name each once, as in --codes en1992-2023,sp63 or --annexes UK,DE.")
    job = prepare_first(project, source)
    files = [file for code in codes if code.annex for file in code.annex.files]
    job = replace(job, inputs=[*job.inputs, *files])
    if any(zone.anchored for zone in project.zones):
        return [[_as_compared(job, prepare(project, job.source, name))] for name in names]
    return [[_as_compared(job, _under(job, code)) for code in codes]]


def _as_compared(first: Job, job: Job) -> Job:
    unused = first.code.annex if not job.code.annex else None
    notices = [f"The project's annex {unused.name} is not used."] if unused else []
    return replace(job, inputs=first.inputs, statics=first.statics, warnings=[*notices, *job.warnings])


def _under(job: Job, code: Code[Any]) -> Job:
    project, equivalents = with_equivalents(job.project, code)
    sections = sections_under(project, code)
    layouts = {part.kind: replace(part.layouts, project_sections=sections) for part in job.parts}
    options = read_options(project.keys.results, f"{project.place}, [results]")
    idle_before = set(idle_keys(job.project, job.code))
    kept = [warning for warning in job.warnings if warning not in idle_before]

    def recoded(part: Part) -> Part:
        return replace(part, layouts=layouts[part.kind])

    return replace(
        job,
        project=project,
        code=code,
        combinations=resolve_combinations(project, job.source, options, code),
        parts=[recoded(part) for part in job.parts],
        unsmoothed=job.unsmoothed and recoded(job.unsmoothed),
        warnings=[*equivalents, *kept, *idle_keys(project, code)],
    )
