"""The outcome of sizing as named columns: per element, and per section."""

from collections import defaultdict
from typing import Any

import numpy as np

from rcpost.batch.verdicts import UTILISATION
from rcpost.checks import check_names
from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.model.arrays import Floats
from rcpost.model.bars import SHELL_LAYERS, SHELL_WIDTH, Reinforcement, bar_area
from rcpost.model.forces import Coded
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.output.summaries.columns import STATUS_LABELS, Column, plain
from rcpost.project.notation import frame_text, links_text, rows_text, shell_text
from rcpost.sizing.catalogue import keys_of, reinforcement_of
from rcpost.sizing.placed import KG_PER_METRE, Joint, Member, Surface
from rcpost.sizing.quantities import extents, steel_of, tonnes_per_steel
from rcpost.sizing.run import Sized
from rcpost.sizing.searching.judge import JOINT_CHECKS, Choice
from rcpost.sizing.searching.required import Required

NO_BARS = "no bars suffice"
_PLACES = {Kind.SHELL: (*SHELL_LAYERS, "shear_links"), Kind.FRAME: ("bottom", "top", "sides", "bars", "links")}


def _areas(bars: Reinforcement, kind: Kind) -> Floats:
    """(layout, place) at each of `_PLACES`: mm² per metre for layers and links, per m² for a grid, else mm²."""
    count, diameter, bundle = np.moveaxis(bars.sets[:, :4], -1, 0)
    leg, spacing, third = bars.links.T
    legs = SHELL_WIDTH / np.maximum(third, 1) if kind == Kind.SHELL else third
    links = legs * bar_area(leg) * SHELL_WIDTH / np.maximum(spacing, 1)
    return np.column_stack([(count * bundle * bar_area(diameter)).sum(axis=(2, 3)), links])


def _texts(choice: Choice, kind: Kind) -> list[str]:
    """Likewise, the bars as they are written."""
    keys = keys_of(choice)
    rows = [rows_text(keys.get(place, ()), (shell_text, frame_text)[kind]) for place in _PLACES[kind][:4]]
    if grid := keys.get("shear_links"):
        return [*rows, f"{grid.diameter:g}@{'x'.join(f'{s:g}' for s in grid.spacing)}"]
    return [*rows, links_text(keys.get("links"))]


def required_columns(sized: Sized) -> dict[str, Column]:
    """The columns of `required.csv`, with a row for each of the job's elements.

    Columns of required.csv:
        element, section, kind: As in `elements.csv`.
        status: That in the sized project, or `no bars suffice`.
        required_*, lightest_*: The area and the notation of the element's own lightest bars; empty if none in the
            catalogue pass. For shells `*` is `bottom_x`, `bottom_y`, `top_x`, `top_y` (mm²/m) or `shear_links`
            (mm²/m²). For frames it is `bottom`, `top`, `sides` (each side), `bars` (mm²) or `links` (mm²/m of legs
            along z).
        provided_*: The area in the sized project.
        governing_check, utilisation: With those lightest bars. Where none pass, with those that came nearest; where
            only the sized project fails, with its bars.
        util_sized: The utilisation in the sized project.
        proven: 1 if every lighter candidate was tried.
    """
    job = sized.job
    columns: dict[str, Column] = {"element": job.elements.ids, "section": Coded(job.section_of, job.section_names)}
    columns |= _verdicts(sized)
    final = {part.kind: part for part in sized.results.job.parts}
    for required in sized.required:
        columns |= _bars(job, required) | provided_columns(job, final[required.problem.judge.part.kind])
    return columns | {"kind": Coded(job.elements.kinds, np.array([kind.label for kind in Kind]))}


def provided_columns(job: Job, part: Part) -> dict[str, Column]:
    provided = _areas(part.layouts.bars, part.kind)[part.layout_of]
    named = zip(_PLACES[part.kind], provided.T, strict=True)
    return {f"provided_{place}": _spread(job, part.elements, areas) for place, areas in named}


def _spread(job: Job, cells: Any, values: Any, blank: Any = np.nan) -> Any:
    column = np.full(len(job.elements), blank)
    column[cells] = values
    return column


def _bars(job: Job, required: Required) -> dict[str, Column]:
    problem, passed = required.problem, np.flatnonzero(required.found.passed)
    part, places = problem.judge.part, _PLACES[problem.judge.part.kind]
    choices, choice_of = problem.menus.distinct(problem.menu_of[passed], required.found.picks[passed])
    row_of = _spread(job, part.elements[passed], choice_of + 1, 0)
    areas = _areas(reinforcement_of([(), *choices], part.kind), part.kind)
    areas[0], texts = np.nan, np.array([[""] * len(places), *(_texts(choice, part.kind) for choice in choices)])
    needed: dict[str, Column] = {f"required_{place}": areas[row_of, i] for i, place in enumerate(places)}
    return needed | {f"lightest_{place}": Coded(row_of, texts[:, i]) for i, place in enumerate(places)}


def _verdicts(sized: Sized) -> dict[str, Column]:
    results, names = sized.results, check_names()
    statuses, checks = np.append(STATUS_LABELS, NO_BARS), np.array(["", *names, "equilibrium"])
    status = results.status - min(Status)
    check = results.check + 1
    utilisation = results.utilisation.copy()
    proven = np.full(len(status), np.nan)
    for required in sized.required:
        found, judge = required.found, required.problem.judge
        cells, judged = judge.part.elements, found.status == 0
        # An element that could pass alone, but fails in the sized project, keeps that project's verdict.
        own = judged & ~(found.passed & (results.status[cells] != Status.PASS))
        numbers = np.array([names.index(name) for name in judge.names])
        check[cells[own]] = 1 + numbers[found.values[own].argmax(axis=1)]
        utilisation[cells[own]] = found.values[own].max(axis=1)
        unbalanced = found.status == Status.NO_EQUILIBRIUM
        check[cells[unbalanced]], utilisation[cells[unbalanced]] = len(checks) - 1, np.nan
        hopeless = (~found.passed & judged) | unbalanced
        status[cells[hopeless & (results.status[cells] != Status.PASS)]] = len(statuses) - 1
        proven[cells] = required.proven
    at_joint = np.isin(checks[check], JOINT_CHECKS) & (results.status == Status.FAIL)
    status[at_joint] = len(statuses) - 1
    return {
        "status": Coded(status, statuses),
        "governing_check": Coded(check, checks),
        "utilisation": utilisation,
        f"{UTILISATION}sized": results.utilisation,
        "proven": proven,
    }


def tonnage_columns(sized: Sized, had_bars: bool) -> dict[str, Column]:
    """The columns of `tonnage.csv`, with a row for each section.

    Columns of tonnage.csv:
        section, elements: The section, and how many elements it has.
        tonnes_before, tonnes_required, tonnes_after: The steel of the given project, of each element's own lightest
            bars, and of the sized project. They need the mesh's unit.
        mean_before, mean_required, mean_after, mean_unit: The same in kg/m² or kg/m.
        tonnes_laps: What is placed beyond `tonnes_after`: laps, anchorages, the shift, hooks, overlaps and rounding.
        tonnes_punching: The studs and links at joints.
        tonnes_total: Those two and `tonnes_after` together, which is the weight of the schedule.
    """
    job, rows = sized.job, []
    given_parts, parts = ({part.kind: part for part in each.raw.parts} for each in (job, sized.results.job))
    placed = defaultdict[tuple[str, type], float](float)
    for owner, group in sized.placed.groups():
        placed[owner.section, type(owner)] += group.kg / 1000
    for required in sized.required:
        kind = required.problem.judge.part.kind
        given, part = given_parts[kind], parts[kind]
        sizes = extents(job, part)
        before, after = (steel_of(each.layouts)[each.layout_of] for each in (given, part))
        steels = (before * (1 if had_bars else np.nan), required.weights.sum(axis=1), after)
        section_of = job.section_of[part.elements]
        sums: Floats = np.array([np.bincount(section_of, steel * sizes) for steel in (1, *steels)])
        for section, count in zip(*np.unique(section_of, return_counts=True), strict=True):
            size, totals = sums[0, section], sums[1:, section]
            unit = "kg/m2" if part.kind == Kind.SHELL else "kg/m"
            tonnes, means = totals * tonnes_per_steel(job, part.kind), totals / size * KG_PER_METRE
            name = job.section_names[section]
            cut, studs = placed[name, (Surface, Member)[kind]], placed[name, Joint] * (kind == Kind.SHELL)
            beyond = np.full(3, np.nan) if np.isnan(tonnes[2]) else (cut - tonnes[2], studs, cut + studs)
            rows.append((name, count, *tonnes, *means, unit, *beyond))
    names = (
        "section", "elements", "tonnes_before", "tonnes_required", "tonnes_after", "mean_before", "mean_required",
        "mean_after", "mean_unit", "tonnes_laps", "tonnes_punching", "tonnes_total",
    )  # fmt: skip
    return {name: np.array([row[number] for row in rows]) for number, name in enumerate(names)}


def shortfalls(columns: dict[str, Column]) -> list[dict[str, Any]]:
    """The elements that do not pass, counted by section, status and check, each with its worst."""
    status = plain(columns["status"])
    rows = np.flatnonzero((status != Status.PASS.label) & (status != Status.EXCLUDED.label))
    values = plain(columns["utilisation"])
    rows = rows[np.argsort(-values[rows], kind="stable")]
    keys = np.column_stack([plain(columns[name])[rows] for name in ("section", "status", "governing_check")])
    groups, first, counts = np.unique(keys, axis=0, return_index=True, return_counts=True)
    return [
        {
            **dict(zip(("section", "status", "check"), group, strict=True)),
            "elements": int(count),
            "worst_element": str(plain(columns["element"])[row]),
            "utilisation": None if np.isnan(values[row]) else float(values[row]),
        }
        for group, row, count in zip(groups.tolist(), rows[first], counts, strict=True)
    ]
