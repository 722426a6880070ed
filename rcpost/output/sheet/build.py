"""Working out the sheet of one element."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from rcpost.batch.checker import Checker
from rcpost.batch.remarks import checks_not_run
from rcpost.batch.verdicts import PASS_LIMIT, UTILISATION, States
from rcpost.checks import check_names
from rcpost.model.errors import InputError, nearest
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.output.sheet import inputs
from rcpost.output.sheet.content import Chapter, Content, Grid, ratio_text, value_text
from rcpost.output.sheet.profiles import service_profiles
from rcpost.output.sheet.working import NO_LOAD, Governing, State, Working
from rcpost.project.job import Job
from rcpost.project.part import Part
from rcpost.project.selection import matching_names

REASONS = {
    Status.EXCLUDED: "The project excludes it, or it is a point without a section.",
    Status.NOT_CHECKED: "No check of its forces applies to it. Add a combination of a kind that the checks need.",
    Status.OUT_OF_RANGE: "It lies outside the range of a rule, so that a utilisation has no value.",
    Status.NO_CONVERGENCE: "The search for its strains did not converge. Check its bars and the size of its forces.",
    Status.NO_EQUILIBRIUM: "Its cracked section cannot carry the forces. As a rule, a face in tension lacks bars.",
    Status.INVALID_FORCES: "Some of its forces are not finite numbers. Export them again.",
    Status.NO_FORCES: "The results lack its forces in some case, or in all. Export them, or exclude the element.",
    Status.BAD_GEOMETRY: "It has no length or area, or its axes cannot be found. Mend the mesh.",
    Status.NO_SECTION: "No section of the project selects it. Add it to one, or exclude it.",
}
# Rows of the table of all states. Beyond that the most utilised are shown.
_MOST_STATES = 16


def build_sheet(job: Job, element: int, combination: str | None = None, point: str | None = None) -> Content:
    """The sheet of one of the job's elements, in the states that govern among those named."""
    status, names = Status(job.status[element]), [each.name for each in job.combinations]
    combinations = _chosen(combination, names, "combination")
    content = Content(
        element=str(job.elements.ids[element]),
        kind=Kind(job.elements.kinds[element]).label,
        section=str(job.section_names[job.section_of[element]]),
        project=job.project.keys.title or job.project.place,
        code=job.code.title,
        status=status.label,
        verdict=_without_verdict(status),
        facts=inputs.place_facts(job, element),
    )
    for part in job.parts:
        if len(entry := np.flatnonzero(part.elements == element)):
            run = _Run(job, part, entry)
            run.fill(content, np.outer(_chosen(point, run.points, "point"), combinations), combination is not None)
    return content


def _chosen(name: str | None, names: Sequence[str], what: str) -> np.ndarray:
    if name is None:
        return np.ones(len(names), bool)
    if not (found := matching_names(name, names)):
        remedy = nearest(name, filter(None, names)) or "The element has one point, without a name."
        raise InputError(what, f'there is no {what} "{name}"', remedy)
    return np.isin(names, found)


def _without_verdict(status: Status, where: str = "") -> str:
    lead = "EXCLUDED" if status == Status.EXCLUDED else f"NO VERDICT: {status.label}"
    return f"{lead}{f' in {where}' if where else ''}. {REASONS.get(status, '')}"


class _Run:
    """One element, checked as the batch checks it."""

    def __init__(self, job: Job, part: Part, entry: np.ndarray) -> None:
        self.job, self.table, self.layout = job, part.table, part.layouts[part.layout_of[entry[0]]]
        self.checker, self.chunk = Checker(job, part), part.chunk(entry)
        self.verdicts = self.checker(self.chunk, with_states=True)
        self.states = cast(States, self.verdicts.states)
        self.block, self.forces_status, _ = self.checker.block(self.chunk)
        self.points: list[str] = part.table.points[self.chunk.points].tolist()

    def fill(self, content: Content, allowed: np.ndarray, named: bool) -> None:
        """`allowed` (point, combination) may be shown; if they were `named`, each combination is, with all checks."""
        verdicts, status = self.verdicts, Status(self.verdicts.status[0])
        checks, everywhere = self.checker.checks, np.ones_like(allowed)
        workings = [Working.of(check, self.checker, self.chunk, everywhere) for check in checks]
        governing = _governing(workings) if not self.forces_status.any() else {}
        point = np.flatnonzero(self.chunk.points == verdicts.point[0])
        decisive = State(int(point[0]), int(verdicts.combination[0])) if len(point) else None
        content.status, content.utilisation, content.layout = status.label, float(verdicts.utilisation[0]), self.layout
        content.utilisations = {name: float(verdicts.columns[UTILISATION + name][0]) for name in governing}
        content.verdict = self._verdict(status, decisive)
        content.facts[:0], content.bars = inputs.section_facts(self.layout), inputs.bars_grid(self.layout)
        content.remarks = list(self._remarks())
        content.overview = [grid for grid in (self._checks(governing), self._every_state()) if grid.rows]
        if not allowed.all():
            workings = [Working.of(check, self.checker, self.chunk, allowed) for check in checks]
        shown = self._shown(workings, allowed, named, decisive)
        content.chapters = [self._chapter(state, among, workings, governing) for state, among in shown.items()]
        content.chapters = [chapter for chapter in content.chapters if chapter.forces or chapter.steps]

    def _verdict(self, status: Status, state: State | None) -> str:
        if status > Status.FAIL:
            return _without_verdict(status, self._name(state) if state and status != Status.NOT_CHECKED else "")
        verdicts, where = self.verdicts, f" in {self._name(state)}" if state else ""
        check = check_names()[verdicts.check[0]]
        return f"{status.label.upper()}: utilisation {ratio_text(verdicts.utilisation[0])}, from {check}{where}."

    def _remarks(self) -> Iterator[str]:
        reasons: dict[str, list[str]] = {}
        known = checks_not_run(self.job, [self.checker])
        for name, reason in known.items():
            reasons.setdefault(reason, []).append(name)
        yield from (f"Not run: {', '.join(names)} ({reason})." for reason, names in reasons.items())

    def _name(self, state: State) -> str:
        point = self.points[state.point]
        return self.job.combinations[state.combination].name + (f", point {point}" if point else "")

    def _checks(self, governing: dict[str, Governing]) -> Grid:
        rows = []
        for name, (value, state, decides) in governing.items():
            verdict = "fail" if value > PASS_LIMIT else "pass" if value >= 0 else "no value"
            where = "nothing to check" if state is None else "any load" if state == NO_LOAD else self._name(state)
            if value < 0:
                verdict, where = "does not apply", ""
            elif not decides:
                verdict = "for information"
            rows.append([name, ratio_text(value), verdict, where if not np.isnan(value) else ""])
        return Grid("Checks", ["check", "utilisation", "result", "governed by"], rows, range(1, 2))

    def _every_state(self) -> Grid:
        """It shows which combination cracks the section, and how near the others come."""
        states = self.states
        names = ["cracking_ratio", *(UTILISATION + name for name in check_names())]
        names = [name for name in names if name in {"cracking_ratio", *states.deciding} & states.columns.keys()]
        table = {name: states.columns[name].ravel() for name in names if not np.isnan(states.columns[name]).all()}
        count, kept = states.status.size, np.arange(states.status.size)
        if count > _MOST_STATES:
            values = np.nan_to_num([np.where(states.status.ravel(), np.inf, 0), *table.values()], nan=-1)
            rank = values[[0, *(i for i, name in enumerate(table, 1) if name in states.deciding)]].max(axis=0)
            rank[values.argmax(axis=1)[values.max(axis=1) > 0]] = np.inf
            kept = np.sort(np.argsort(-rank, kind="stable")[:_MOST_STATES])
        rows, trouble = [], bool(states.status.any())
        for index in kept if count > 1 else ():
            state = State(*divmod(int(index), states.status.shape[1]))
            cells = [_cell(name, float(column[index])) for name, column in table.items()]
            note = [Status(states.status[state]).label if states.status[state] else ""] * trouble
            rows.append([self._name(state), *cells, *note])
        headers = ["combination", *(name.removeprefix(UTILISATION) for name in table), *["trouble"] * trouble]
        title = "Every combination" if count == len(kept) else f"The {len(kept)} most utilised of {count:,} states"
        return Grid(title, headers, rows, range(1, 1 + len(table)))

    def _shown(
        self, workings: list[Working], allowed: np.ndarray, named: bool, decisive: State | None
    ) -> dict[State, set[int]]:
        """The states to work through, the decisive one first, and the checks that each shows."""
        everything, trouble = set(range(len(workings))), np.where(allowed, self.states.status, 0)
        shown: dict[State, set[int]] = {decisive: set()} if decisive and allowed[decisive] else {}
        if trouble.any():
            return {_largest_at(trouble): everything, NO_LOAD: everything}
        # An uncracked section is best understood where it comes nearest to cracking.
        cracking = np.nan_to_num(self.states.columns.get("cracking_ratio", np.zeros(allowed.shape)), nan=-0.5)
        cracking = np.where(allowed, cracking, -1)
        for index, working in enumerate(workings):
            for value, state, _ in working.utilisations.values():
                if state and state != NO_LOAD and not value < 0 and allowed[state]:
                    shown.setdefault(state, set()).add(index)
                elif state is None and value == 0:
                    shown.setdefault(_largest_at(cracking), set()).add(index)
        for combination in np.flatnonzero(allowed.any(axis=0)) if named else ():
            if all(state.combination != combination for state in shown):
                shown[State(int(cracking[:, combination].argmax()), int(combination))] = set()
        if not shown:
            shown[_largest_at(cracking)] = set()
        informing = {index for index, working in enumerate(workings) if not working.utilisations}
        shown = {state: everything if named else among | informing for state, among in shown.items()}
        return shown | {NO_LOAD: everything}

    def _chapter(
        self, state: State, among: set[int], workings: list[Working], governing: dict[str, Governing]
    ) -> Chapter:
        governed = [name for name, found in governing.items() if found.state == state and found.value >= 0]
        steps = {repr(step): step for index in sorted(among) for step in workings[index].steps(state)}
        chapter = Chapter("", "", "Whatever the load", steps=list(steps.values()))
        if state == NO_LOAD:
            return chapter
        combination, context, block = self.job.combinations[state.combination], self.checker.context, self.block
        chapter = replace(chapter, combination=combination.name, point=self.points[state.point])
        chapter.title = f"{self._name(state)} ({combination.kind})"
        chapter.remarks = [f"Governs {', '.join(governed)}."] * bool(governed)
        if trouble := self.states.status[state]:
            chapter.remarks.append(REASONS[Status(trouble)])
        service = combination.kind != "ultimate"
        column = int(np.searchsorted(context.service if service else context.ultimate, state.combination))
        turned = (
            None if self.forces_status[state] else (block.service if service else block.ultimate)[state.point, column]
        )
        read, turn = self.chunk.read()[state.point], self.chunk.turns[state.point]
        chapter.forces = inputs.forces_grid(self.table.kind, self.table.cases, read, combination, turn, turned)
        if turned is None:  # the checks ran on zeros in their place
            chapter.steps = []
        elif service and chapter.steps:
            chapter.profiles = service_profiles(block, state.point, column)
        if self.layout.spec.shape == "circle" and turned is not None:
            moment = value_text(float(np.hypot(*turned[4:6])) / 1e6)
            chapter.remarks.append(
                f"A circle is turned so that the resultant moment, {moment} kNm, stretches its bottom."
            )
        return chapter


def _governing(workings: list[Working]) -> dict[str, Governing]:
    """By utilisation, in the order of the columns. Several checks may yield the same."""
    found: dict[str, Governing] = {}
    for name, each in (pair for working in workings for pair in working.utilisations.items()):
        if name not in found or each.value > found[name].value or np.isnan(each.value):
            found[name] = each
    return {name: found[name] for name in check_names() if name in found}


def _cell(name: str, value: float) -> str:
    return "" if np.isnan(value) else ratio_text(value) if name.startswith(UTILISATION) else f"{value:.3f}"


def _largest_at(values: np.ndarray) -> State:
    return State(*divmod(int(values.argmax()), values.shape[1]))
