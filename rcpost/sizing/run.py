"""Sizing a whole job."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rcpost.batch.executors import Pool
from rcpost.batch.results import Results
from rcpost.batch.run import run_job
from rcpost.mapping.job import Job, prepare
from rcpost.model.mesh import Kind
from rcpost.project.file import Project, load_project
from rcpost.sizing.base_meshes import zone_shells
from rcpost.sizing.catalogue import with_bars
from rcpost.sizing.joints import mend_joints
from rcpost.sizing.judge import Choice, Judge
from rcpost.sizing.required import Required, size_elements, size_together
from rcpost.sizing.rewriting import with_new_bars
from rcpost.sizing.zone_tables import zone_tables
from rcpost.sizing.zoning import Zoning


@dataclass(frozen=True)
class Sized:
    """Attributes:
    job: As it was given.
    required: One for each of its parts.
    content: Of the sized project, with file names as the given project has them.
    results: Of a check of `content`.
    """

    job: Job
    required: list[Required]
    content: dict[str, Any]
    results: Results


def size_job(job: Job, pool: Pool, progress: Callable[[int, int], None] = lambda done, total: None) -> Sized:
    """Size each element alone, make that buildable, and check the outcome."""
    steps = 2 * len(job.parts) + 1
    required: list[Required] = []
    chosen: dict[int, Choice] = {}
    zoning = None
    for part in job.parts:
        required.append(each := size_elements(Judge(job, part, pool)))
        progress(2 * len(required) - 1, steps)
        if part.kind == Kind.SHELL:
            zoning = zone_shells(each)
        else:
            picks = size_together(each, np.arange(len(each.sections)))[0].tolist()
            chosen |= {int(at): each.problem.menus.choice(menu, picks[menu]) for menu, at in enumerate(each.sections)}
        progress(2 * len(required), steps)
    if zoning is not None:
        mend_joints(zoning, lambda: _job_of(_content(job.project, chosen, zoning), job))
    content = _content(job.project, chosen, zoning)
    results = run_job(_job_of(content, job), pool)
    progress(steps, steps)
    return Sized(job, required, content, results)


def _content(project: Project, frames: dict[int, Choice], zoning: Zoning | None) -> dict[str, Any]:
    chosen, zones = dict(frames), []
    if zoning is not None:
        floors = zoning.floors
        zones = zone_tables(zoning) if floors.keys.zones else []
        for menu, section in enumerate(floors.required.sections.tolist()):
            # Where no zones are wanted, any extra bars run through the whole section.
            picks = zoning.given[floors.members[menu][0]] * (not floors.keys.zones)
            chosen[section] = zoning.problem.menus.choice(menu, picks.tolist())
    sections = [with_bars(spec, chosen[n]) if n in chosen else spec for n, spec in enumerate(project.sections)]
    return with_new_bars(project.written, sections, zones)


def _job_of(content: dict[str, Any], job: Job) -> Job:
    return prepare(load_project(content, job.project.path), job.source)
