"""What a sheet says of the element as a whole: its verdict, its checks and its combinations."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rcpost.batch.remarks import checks_not_run
from rcpost.batch.verdicts import PASS_LIMIT, UTILISATION
from rcpost.checks import check_names
from rcpost.checks.base import UNBOUNDED
from rcpost.model.status import Status
from rcpost.output.sheet.content import Grid, ratio_text
from rcpost.output.sheet.working import NO_LOAD, Run, State

REASONS = {
    Status.EXCLUDED: "The project excludes it, or it is a point without a section.",
    Status.NOT_CHECKED: (
        "Either no check of its forces applies, for want of a combination of the right kind, or a punching joint here "
        "could not be checked: see the remark in punching.csv."
    ),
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


def without_verdict(status: Status, where: str = "") -> str:
    lead = "EXCLUDED" if status == Status.EXCLUDED else f"NO VERDICT: {status.label}"
    return f"{lead}{where}. {REASONS.get(status, '')}"


def verdict(run: Run) -> str:
    status, where = Status(run.verdicts.status[0]), f" in {run.name(run.decisive)}" if run.decisive else ""
    if status > Status.FAIL:
        return without_verdict(status, where if status != Status.NOT_CHECKED else "")
    check = check_names()[run.verdicts.check[0]]
    return f"{status.label.upper()}: utilisation {ratio_text(run.verdicts.utilisation[0])}, from {check}{where}."


def remarks(run: Run) -> Iterator[str]:
    """The checks not run, and the checks' warnings, less those on other sections."""
    reasons: dict[str, list[str]] = {}
    for name, reason in checks_not_run(replace(run.job, parts=[run.part]), [run.checker]).items():
        reasons.setdefault(reason, []).append(name)
    yield from (f"Not run: {', '.join(names)} ({reason})." for reason, names in reasons.items())
    if run.unsmoothed is not None:
        unsmoothed = run.checker(run.unsmoothed)
        result = f"{ratio_text(unsmoothed.utilisation[0])} ({Status(unsmoothed.status[0]).label})"
        yield f"Its forces are smoothed over a support. With the raw forces the utilisation is {result}."
    if any(found.value >= UNBOUNDED for found in run.governing.values()):
        yield f"Utilisations are cut off at {UNBOUNDED:g}, which is also what no resistance at all gives."
    ids = run.job.elements.ids[run.verdicts.elements]
    others = {f'"{spec.name}"' for spec in run.checker.context.layouts.specs}
    for check in run.checker.checks:
        for warning in check.warnings(run.verdicts.columns, ids):
            if f'"{run.layout.name}"' in warning or not any(name in warning for name in others):
                yield "Warning: " + warning.replace(f"1 element ({ids[0]})", "this element")


def checks_grid(run: Run) -> Grid:
    rows = []
    for name, (value, state, decides) in run.governing.items():
        result = "for information" if not decides else "fail" if value > PASS_LIMIT else "pass"
        where = "no state calls for it" if state is None else "any load" if state == NO_LOAD else run.name(state)
        if not value >= 0:
            result, where = "does not apply" if value < 0 else "no value", ""
        elif run.states.status.any() and state != NO_LOAD:
            result = "incomplete" if result == "pass" else result
        rows.append([name, ratio_text(value), result, where])
    return Grid("Checks", ["check", "utilisation", "result", "governed by"], rows, range(1, 2))


def states_grid(run: Run) -> Grid:
    """It shows which combination cracks the section, and how near the others come to governing."""
    states = run.states
    names = ["cracking_ratio", *(UTILISATION + name for name in check_names() if UTILISATION + name in states.deciding)]
    table = {name: states.columns[name].ravel() for name in names if name in states.columns}
    table = {name: values for name, values in table.items() if not np.isnan(values).all()}
    values = np.nan_to_num([np.where(states.status.ravel(), np.inf, 0), *table.values()], nan=-1)
    rank = values[[True, *(name in states.deciding for name in table)]].max(axis=0)
    rank[values.argmax(axis=1)[values.max(axis=1) > 0]] = np.inf  # the largest of every column stays
    filled = np.flatnonzero((values[0] > 0) | (values[1:] >= 0).any(axis=0))
    count, kept = len(filled), np.sort(filled[np.argsort(-rank[filled], kind="stable")[:_MOST_STATES]])
    rows, trouble = [], bool(states.status.any())
    for index in kept if count > 1 else ():
        state = State(*divmod(int(index), states.status.shape[1]))
        cells = [_cell(name, float(column[index])) for name, column in table.items()]
        note = [Status(states.status[state]).label if states.status[state] else ""] * trouble
        rows.append([run.name(state), *cells, *note])
    headers = ["combination", *(name.removeprefix(UTILISATION) for name in table), *["trouble"] * trouble]
    title = "Every combination checked" if count == len(kept) else f"The {len(kept)} most utilised of {count:,} states"
    return Grid(title, headers, rows, range(1, 1 + len(table)))


def _cell(name: str, value: float) -> str:
    return "" if np.isnan(value) else ratio_text(value) if name.startswith(UTILISATION) else f"{value:.3f}"
