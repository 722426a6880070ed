"""What a run has to say besides its numbers: checks not run, warnings and further tables."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from rcpost.batch.checker import Checker
from rcpost.batch.results import Results
from rcpost.batch.verdicts import PASS_LIMIT
from rcpost.checks import all_checks, check_names
from rcpost.checks.base import Table
from rcpost.checks.naming import joined
from rcpost.checks.situations import tables_of
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Ints
from rcpost.model.errors import listing
from rcpost.model.mesh import Kind
from rcpost.model.status import Status

# In N and mm. Forces and moments below this are what solvers print for nothing.
_NIL = 1e-3


def checks_not_run(job: Job, checkers: Sequence[Checker]) -> dict[str, str]:
    """The reason by check. Options that no section takes up are not listed."""
    ran = {name for checker in checkers for check in checker.checks for name in check.names}
    waiting = {name: kinds for checker in checkers for name, kinds in checker.waiting.items()}
    known = {name for c in all_checks() if c.serves(job.code) for name in c.names}
    reasons = {}
    for name in check_names():
        if name not in known:
            reasons[name] = f"rcpost has no such check for {job.code.title}"
        elif name in waiting and name not in ran:
            reasons[name] = f"there is no {' or '.join(waiting[name])} combination"
    if "shear" in ran and (count := sum(np.count_nonzero(~part.table.has_shear[part.rows]) for part in job.parts)):
        reasons["shear"] = f"the program gives no usable shear forces for {count:,} of the shells"
    for check in (check for checker in checkers for check in checker.checks):
        reasons |= check.not_run()
    return reasons


def result_warnings(results: Results, checkers: Sequence[Checker]) -> Iterator[str]:
    job = results.job
    yield from _unloaded(results)
    yield from _missing_rows(results)
    if job.unsmoothed:
        rescued = (results.status == Status.PASS) & ~(results.columns["utilisation_raw"] <= PASS_LIMIT)
        yield (
            f"Peaks over supports are smoothed in {len(job.unsmoothed):,} elements, of which {rescued.sum():,} pass "
            "only so: see utilisation_raw."
        )
    yield from joined(_of_checks(results, checkers))


def _of_checks(results: Results, checkers: Sequence[Checker]) -> Iterator[tuple[Kind, str]]:
    for part, checker in zip(results.job.parts, checkers, strict=True):
        columns, ids = _Columns(results.columns, part.elements), results.job.elements.ids[part.elements]
        for check in checker.checks:
            yield from ((part.kind, warning) for warning in check.warnings(columns, ids))


def joined_tables(checkers: Sequence[Checker]) -> dict[str, Table]:
    pieces: dict[str, list[Table]] = {}
    for checker in checkers:
        for name, table in tables_of(checker.checks):
            pieces.setdefault(name, []).append(table)
    return {
        name: {key: np.concatenate([t[key] for t in tables]) for key in tables[0]} for name, tables in pieces.items()
    }


class _Columns(Mapping[str, Floats]):
    """Some elements' columns, cut out only when asked for."""

    def __init__(self, columns: Mapping[str, Floats], elements: Ints) -> None:
        self.columns, self.elements = columns, elements

    def __getitem__(self, name: str) -> Floats:
        return self.columns[name][self.elements]

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)


def _missing_rows(results: Results) -> Iterator[str]:
    """Elements that the results have, but not in every case: often a misspelt point or case."""
    job = results.job
    for part in job.parts:
        own = part.elements
        lacking = own[(results.status[own] == Status.NO_FORCES) & (results.point[own] >= 0)]
        if len(lacking):
            first = lacking[0]
            point, combination = part.table.points[results.point[first]], job.combinations[results.combination[first]]
            where = f' at point "{point}"' if point else ""
            yield (
                f"{part.table.origin} has no forces of {part.kind.label} {job.elements.ids[first]}{where} "
                f'for "{combination.name}" ({len(lacking):,} such in all). Every point needs a row in each case.'
            )


def _unloaded(results: Results) -> Iterator[str]:
    """Whole sections or groups that would pass for no reason."""
    job, elements = results.job, results.job.elements
    has_forces = np.isin(results.status, (Status.PASS, Status.FAIL))
    nil = results.largest < _NIL
    if not nil[has_forces, 1].any():
        return
    slabs = np.zeros(len(elements), bool)
    for part in job.parts:
        slabs[part.elements] = part.layouts.are("slab")[part.layout_of]
    unbent = slabs & nil[:, 1]
    sets: dict[str, Ints] = {
        f'section "{name}"': members for name, members in zip(job.section_names, job.section_members(), strict=True)
    }
    sets |= {f'group "{name}"': members for name, members in elements.groups.items()}
    checked = {name: members[has_forces[members]] for name, members in sets.items() if has_forces[members].any()}
    if names := [name for name, members in checked.items() if nil[members].all()]:
        yield f"All forces are zero in {listing(names)}. Check that they were exported."
    if elements.mesh is not None:
        flat = [name for name, members in checked.items() if name not in names and unbent[members].all()]
        if flat:
            yield f"All moments are zero in the slabs of {listing(flat)}. Were they modelled as membranes or decks?"
