"""Where no bars suffice: the size of concrete at which some would. The forces are taken as they are."""

from copy import copy
from dataclasses import replace

import numpy as np

from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.sizing.quantities import rounded_up
from rcpost.sizing.searching.required import Required
from rcpost.sizing.searching.search import search

# The multiples of a section's size that are tried, each rounded up to a step in mm.
MULTIPLES, STEP = 1.075 ** np.arange(1, 16), 10
# They are tried on so many of its worst elements.
_WORST = 4
# By the name of a section, its keys such as "thickness".
Sizes = dict[str, dict[str, float]]


def largest_by_section(job: Job, cells: Ints, sizes: Floats, key: str) -> Sizes:
    """From the size that each of some elements needs."""
    names = job.section_names[job.section_of[cells]]
    return {name: {key: float(sizes[names == name].max())} for name in np.unique(names).tolist() if name}


def sizes_for_elements(required: Required) -> Sizes:
    """By section, the keys with which its worst elements can pass, if up to three times its size will do."""
    found, problem, sizes = required.found, required.problem, Sizes()
    short = ~found.passed & np.isin(found.status, (0, Status.NO_EQUILIBRIUM))
    for menu in np.unique(problem.menu_of[short]).tolist():
        own = np.flatnonzero(short & (problem.menu_of == menu))
        worst, number = own[np.argsort(-found.rank[own], kind="stable")[:_WORST]], int(required.sections[menu])
        low, high, keys = 0, len(MULTIPLES), dict[str, float]()
        while low < high:
            passed, tried = _enlarged(required, worst, number, MULTIPLES[middle := (low + high) // 2])
            low, high, keys = (low, middle, tried) if passed else (middle + 1, high, keys)
        if keys:
            sizes[problem.judge.job.project.sections[number].name] = keys
    return sizes


def _enlarged(required: Required, entries: Ints, number: int, multiple: float) -> tuple[bool, dict[str, float]]:
    judge = copy(required.problem.judge)
    layouts, judge.waived = judge.part.layouts, np.zeros_like(judge.waived)
    at, sections = judge.part.layout_of[entries], list(layouts.project_sections)
    if judge.part.kind == Kind.SHELL:
        keys = {"thickness": rounded_up(multiple * layouts.height[at].max(), STEP)}
        judge.templates = replace(judge.templates, thickness=np.full(len(judge.templates), keys["thickness"]))
    else:
        spec = sections[number].spec
        names = ("diameter", "height", *["width"] * int(layouts.are("column")[at].all() and spec.shape == "rectangle"))
        keys = {name: rounded_up(multiple * getattr(spec, name), STEP) for name in names if getattr(spec, name)}
        sections[number] = sections[number]._replace(spec=spec.model_copy(update=keys))
        judge.part = replace(judge.part, layouts=replace(layouts, project_sections=sections))
    problem = replace(required.problem.only(entries), judge=judge)
    return bool(search(problem, problem.weights_of(required.found.picks[entries]) / multiple).passed.all()), keys
