"""Several codes side by side: the columns, why verdicts differ, and the summary."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import combinations
from typing import Any

import numpy as np

from rcpost.batch.results import Results
from rcpost.batch.verdicts import PASS_LIMIT, UTILISATION
from rcpost.model.arrays import Floats, Ints
from rcpost.model.forces import Coded
from rcpost.model.status import Status
from rcpost.output.summaries.columns import Column, element_columns
from rcpost.output.summaries.summary import summarise

# Why an element's verdict is not the same under all codes. Of several causes, the last is given.
CAUSES = ("", "missing checks", "no verdict", "rules")
_MISSING_CHECKS, _NO_VERDICT, _RULES = 1, 2, 3
_OF_EACH = (
    "status", "utilisation", "governing_check", "governing_combination", "crack_width", "crack_width_short",
    "util_crack",
)  # fmt: skip
_RATIOS = ("crack_width", "util_crack", "utilisation", "util_shared")
_ABOUT_EACH = (
    "code_title", "annex", "verdict", "counts", "worst", "parameters", "parameters_used", "combinations", "not_run",
    "warnings",
)  # fmt: skip


def shared_checks(every: Sequence[Results]) -> set[str]:
    """The utilisations that count in a verdict, and that every one of these codes ran."""
    return _deciding(every).difference(*map(_not_run, every))


def _deciding(every: Sequence[Results]) -> set[str]:
    return set.union(*(results.deciding for results in every))


def _not_run(results: Results) -> set[str]:
    return {UTILISATION + name for name in results.not_run} - results.deciding


def _largest(results: Results, names: set[str]) -> Floats:
    largest = np.full(len(results.status), np.nan)
    for name in names & results.deciding:
        largest = np.fmax(largest, results.columns[name])
    return np.where(results.status > Status.FAIL, np.nan, largest)


def change_causes(every: Sequence[Results]) -> Ints:
    """An index into `CAUSES` for each element. Every two codes are judged on the checks that both ran."""
    causes = np.zeros(len(every[0].status), np.int8)
    for one, other in combinations(every, 2):
        shared = shared_checks([one, other])
        by_rules = (_largest(one, shared) > PASS_LIMIT) != (_largest(other, shared) > PASS_LIMIT)
        cases = [one.status == other.status, np.maximum(one.status, other.status) > Status.FAIL, by_rules]
        causes = np.maximum(causes, np.select(cases, [0, _NO_VERDICT, _RULES], _MISSING_CHECKS).astype(np.int8))
    return causes


def compared_columns(every: Sequence[Results], causes: Ints) -> dict[str, Column]:
    """The columns of `compare.csv`. Ratios are to the first code, and empty where that has 0.

    Columns of compare.csv:
        element, section, kind: As in `elements.csv`.
        verdict_change: [Why the verdict changes](compare.md#why-a-verdict-changes); empty if it does not.
        status_*, utilisation_*, governing_check_*, governing_combination_*, util_crack_*: As in `elements.csv`, where
            `*` is the code.
        crack_width_*, crack_width_short_*: The width under the long-term load, and the short-term width of SP and SNiP,
            in mm.
        util_shared_*: The largest utilisation among the checks that all the codes ran.
        crack_width_ratio_*, util_crack_ratio_*, utilisation_ratio_*, util_shared_ratio_*: Over the first code's value;
            empty where that is 0.
    """
    shared = shared_checks(every)
    by_code: dict[str, Any] = {
        results.job.code.label: element_columns(results) | {"util_shared": _largest(results, shared)}
        for results in every
    }
    first, *_ = by_code.values()
    columns = {name: first[name] for name in ("element", "section", "kind")}
    columns["verdict_change"] = Coded(causes, np.array(CAUSES))
    for name in (*_OF_EACH, "util_shared"):
        columns |= {f"{name}_{code}": own[name] for code, own in by_code.items() if name in own}
    for name in _RATIOS:
        base = np.where(first[name] > 0, first[name], np.nan)
        columns |= {f"{name}_ratio_{code}": own[name] / base for code, own in by_code.items() if own is not first}
    return columns


def comparison_summary(
    every: Sequence[Results], columns: dict[str, Any], causes: Ints, inputs: list[dict[str, Any]]
) -> dict[str, Any]:
    """The content of `compare.json`."""
    summaries, shared = [summarise(results, inputs) for results in every], shared_checks(every)
    codes = []
    for results, summary in zip(every, summaries, strict=True):
        name = results.job.code.label
        ratios = columns.get(f"crack_width_ratio_{name}", np.zeros(0))
        widths, ratios = columns[f"crack_width_{name}"], ratios[ratios > 0]
        codes.append({
            "code": name,
            **{key: summary[key] for key in _ABOUT_EACH},
            "lacks": _names(_deciding(every) & _not_run(results)),
            "fail_on_shared_checks": int((columns[f"util_shared_{name}"] > PASS_LIMIT).sum()),
            "cracked": int((widths > 0).sum()),
            "largest_width": float(np.nanmax(widths)) if (widths >= 0).any() else None,
            "median_width_ratio": float(np.median(ratios)) if len(ratios) else None,
            "materials": _materials(results),
        })  # fmt: skip
    counts = np.bincount(causes, minlength=len(CAUSES)).tolist()
    return {
        **{key: summaries[0][key] for key in ("format", "rcpost", "title", "inputs", "elements", "combinations")},
        "shared_checks": _names(shared),
        "changes": dict(zip(CAUSES[:0:-1], counts[:0:-1], strict=True)),
        "codes": codes,
    }


def _names(utilisations: set[str]) -> list[str]:
    return sorted(name.removeprefix(UTILISATION) for name in utilisations)


def _materials(results: Results) -> dict[str, list[dict[str, Any]]]:
    sections = [section for part in results.job.parts for section in part.layouts.used_sections]
    return {
        kind: [asdict(material) for material in dict.fromkeys(getattr(section, kind) for section in sections)]
        for kind in ("concrete", "steel")
    }
