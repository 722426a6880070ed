"""Working out the sheet of one element."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from rcpost.batch.verdicts import PASS_LIMIT, UNDER_LOAD, UTILISATION
from rcpost.mapping.job import Job
from rcpost.mapping.selection import matching_names
from rcpost.model.arrays import Bools
from rcpost.model.errors import InputError, nearest
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.output.drawings.joint_plan import joint_plans
from rcpost.output.sheet import choice, inputs, overview
from rcpost.output.sheet.content import Chapter, Content, Step, value_text
from rcpost.output.sheet.illustration import illustrate
from rcpost.output.sheet.sums import band_steps, sum_facts
from rcpost.output.sheet.working import NO_LOAD, Run, State


def build_sheet(
    job: Job, element: int, combination: str | None = None, point: str | None = None, brief: bool = False
) -> Content:
    """The sheet of one of the job's elements, in the states that govern among those named.

    A `brief` one works through the check that governs under load, and those that are higher or fail.
    """
    status = Status(job.status[element])
    combinations = _chosen(combination, [each.name for each in job.combinations], "combination")
    content = Content(
        element=str(job.elements.ids[element]),
        kind=Kind(job.elements.kinds[element]).label,
        section=str(job.section_names[job.section_of[element]]),
        project=job.project.keys.title or job.project.place,
        code=job.code.title,
        status=status.label,
        verdict=overview.without_verdict(status),
        facts=sum_facts(job, element) + inputs.place_facts(job, element),
    )
    for part in job.parts:
        if len(entry := np.flatnonzero(part.elements == element)):
            run = Run(job, part, entry)
            _add_overview(content, run, brief)
            allowed = np.outer(_chosen(point, run.points, "point"), combinations)
            content.chapters = _chapters(run, allowed, combination is not None, brief)
    for chapter in [each for each in content.chapters if any(step.title == "Punching" for step in each.steps)][:1]:
        chapter.plans = partial(joint_plans, job, element)
    return content


def _chosen(name: str | None, names: Sequence[str], what: str) -> Bools:
    if name is None:
        return np.ones(len(names), bool)
    if not (found := matching_names(name, names)):
        remedy = nearest(name, filter(None, names)) or "The element has one point, without a name."
        raise InputError(what, f'there is no {what} "{name}"', remedy)
    return np.isin(names, found)


def _add_overview(content: Content, run: Run, brief: bool) -> None:
    verdicts = run.verdicts
    content.status, content.utilisation = Status(verdicts.status[0]).label, float(verdicts.utilisation[0])
    content.utilisations = {name: float(verdicts.columns[UTILISATION + name][0]) for name in run.governing}
    content.verdict, content.remarks = overview.verdict(run), list(overview.remarks(run))
    content.layout, content.bars = run.layout, inputs.bars_grid(run.layout)
    content.facts[:0] = inputs.section_facts(run.layout)
    grids = [overview.checks_grid(run)] if brief else [overview.checks_grid(run), overview.states_grid(run)]
    content.overview = [grid for grid in grids if grid.rows]


def _chapters(run: Run, allowed: Bools, named: bool, brief: bool) -> list[Chapter]:
    workings = run.workings if allowed.all() else run.workings_among(allowed)
    shown = (choice.named_states if named else choice.governing_states)(run, workings, allowed)
    if brief and run.verdicts.status[0] <= Status.FAIL:
        overall = run.verdicts.utilisation[0], run.verdicts.columns[UNDER_LOAD][0] or np.nan
        shown = choice.reaching(shown, workings, float(np.nanmin([*overall, PASS_LIMIT])))
    chapters = (_chapter(run, state, sorted(checks)) for state, checks in shown.items())
    return [chapter for chapter in chapters if chapter.forces or chapter.steps]


def _chapter(run: Run, state: State, checks: list[int]) -> Chapter:
    steps = _steps(run, state, checks)
    if state == NO_LOAD:
        return Chapter("", "", "Whatever the load", steps=steps)
    combination, forces = run.job.combinations[state.combination], run.forces(state)
    chapter = Chapter(combination.name, run.points[state.point], f"{run.name(state)} ({combination.written_kind})")
    chapter.forces = inputs.forces_grid(run, state)
    if trouble := run.states.status[state]:
        chapter.remarks.append(overview.REASONS[Status(trouble)])
    elif governed := [name for name, found in run.governing.items() if found.state == state and found.value >= 0]:
        chapter.remarks.append(f"Governs {', '.join(governed)}.")
    if forces is None:
        return chapter
    if run.layout.spec.shape == "circle":
        moment = value_text(float(np.hypot(*forces[4:6])) / 1e6)
        chapter.remarks.append(f"A circle is turned so that the resultant moment, {moment} kNm, stretches its bottom.")
    chapter.steps = band_steps(run.job, int(run.chunk.elements[0]), combination.factors) + steps
    if steps and not trouble:
        chapter.profiles, chapter.caption = illustrate(run, state, checks, steps, forces)
    return chapter


def _steps(run: Run, state: State, checks: list[int]) -> list[Step]:
    """Checks that share an analysis each hold its steps. They are shown once, where the first check has them."""
    # Where there is a verdict, a line without values belongs to a branch that was not taken.
    by_check = [working.steps(state, blanks=run.verdicts.status[0] > Status.FAIL) for working in run.workings]
    wanted = {repr(step) for index in checks for step in by_check[index]}
    return list({repr(step): step for steps in by_check for step in steps if repr(step) in wanted}.values())
