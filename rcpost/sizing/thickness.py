"""Where no bars suffice: the size of concrete at which some would. The forces are taken as they are."""

from copy import copy
from dataclasses import replace

import numpy as np

from rcpost.model.arrays import Ints
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.sizing.required import Required
from rcpost.sizing.search import search

# The multiples of a section's size that are tried; and on so many of its worst elements.
MULTIPLES, _WORST = 1.075 ** np.arange(1, 16), 4


def rounded(size: float) -> float:
    return float(np.ceil(size / 10) * 10)


def sizes_for_elements(required: Required) -> dict[str, dict[str, float]]:
    """By section, the keys with which its worst elements can pass, if up to three times its size will do."""
    found, problem, sizes = required.found, required.problem, dict[str, dict[str, float]]()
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
        keys = {"thickness": rounded(multiple * layouts.height[at].max())}
        judge.templates = replace(judge.templates, thickness=np.full(len(judge.templates), keys["thickness"]))
    else:
        spec = sections[number].spec
        names = ("diameter", "height", *["width"] * int(layouts.are("column")[at].all() and spec.shape == "rectangle"))
        keys = {name: rounded(multiple * getattr(spec, name)) for name in names if getattr(spec, name)}
        sections[number] = sections[number]._replace(spec=spec.model_copy(update=keys))
        judge.part = replace(judge.part, layouts=replace(layouts, project_sections=sections))
    problem = replace(required.problem.only(entries), judge=judge)
    return bool(search(problem, problem.weights_of(required.found.picks[entries]) / multiple).passed.all()), keys
