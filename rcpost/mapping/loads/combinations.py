"""Load combinations as factors on the cases of the results."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rcpost.codes.base import Code
from rcpost.mapping.loads.actions import en1990_keys, kinds_to_generate, permanent_sources
from rcpost.mapping.loads.en1990 import check_actions, generated_combinations
from rcpost.mapping.loads.tables import tabled_combinations
from rcpost.mapping.selection import matching_names
from rcpost.mechanics.combine import Terms
from rcpost.model.errors import InputError, nearest
from rcpost.model.forces import check_case_count
from rcpost.model.source import ReadOptions, Source
from rcpost.project.file import Project
from rcpost.project.keys.actions import CombinationKind
from rcpost.project.keys.top_level import CombinationKeys


@dataclass(frozen=True)
class Combination:
    """`long_term` names the quasi-permanent combination that SP and SNiP pair with a characteristic one.

    An `accidental` one is of the kind "ultimate", and is checked with the partial factors of that situation.
    """

    name: str
    kind: CombinationKind
    factors: Mapping[str, float]
    long_term: str | None = None
    accidental: bool = False

    @property
    def written_kind(self) -> str:
        return "accidental" if self.accidental else self.kind


def terms_of(combinations: Sequence[Combination], cases: Sequence[str]) -> Terms:
    """The combinations as arrays, for a force table with these cases."""
    index = {case: number for number, case in enumerate(cases)}
    return Terms(
        np.cumsum([0, *(len(combination.factors) for combination in combinations)], dtype=np.int64),
        np.array([index.get(case, -1) for each in combinations for case in each.factors], np.int64),
        np.array([factor for each in combinations for factor in each.factors.values()], np.float64),
    )


def case_names(source: Source) -> list[str]:
    return list(dict.fromkeys(case for table in source.forces for case in table.cases))


def resolve_combinations(project: Project, source: Source, options: ReadOptions, code: Code[Any]) -> list[Combination]:
    """Those written in the project, then those from its tables, then those generated from its actions."""
    cases = dict.fromkeys(case_names(source))
    entries = [
        (f"{project.place}, combinations.{name}", name, keys) for name, keys in project.keys.combinations.items()
    ]
    for table in project.keys.combination_tables:
        entries += tabled_combinations(project.resolve(table.file), table.sheet, options, cases)
    if actions := project.keys.actions:
        check_actions(actions, project.place)
        factors, kinds = en1990_keys(project, code.annex), kinds_to_generate(project, code)
        entries += generated_combinations(actions, permanent_sources(actions, source), factors, kinds, project.place)
    found: dict[str, Combination] = {}
    for place, name, keys in entries:
        for combination in _combinations(name, keys, cases, source, place):
            if combination.name in found:
                cause = f'there is already a combination "{combination.name}"'
                raise InputError(place, cause, "Rename one, or narrow the pattern.")
            found[combination.name] = combination
    if not found:
        remedy = 'Add one under [combinations], such as QP = { kind = "quasi-permanent", factors = { G = 1.0 } }.'
        raise InputError(project.place, "there are no combinations to check", remedy)
    check_case_count(len(found), project.place)
    return list(found.values())


def _combinations(
    name: str, keys: CombinationKeys, cases: Mapping[str, None], source: Source, place: str
) -> Iterator[Combination]:
    def labelled(name: str, factors: Mapping[str, float]) -> Combination:
        enveloped = any(source.case_kinds.get(case) == "envelope" for case in factors)
        suffix = " (envelope)" if enveloped and "envelope" not in name.lower() else ""
        if keys.kind == "accidental":
            return Combination(name + suffix, "ultimate", factors, accidental=True)
        return Combination(name + suffix, keys.kind, factors, keys.long_term)

    if keys.factors is None and (keys.match or (name not in cases and ("*" in name or "?" in name))):
        for pattern in keys.match or (name,):
            yield from (labelled(case, {case: 1.0}) for case in _cases(pattern, cases, source, place))
        return
    factors: dict[str, float] = {}
    for written, factor in (keys.factors or {name: 1.0}).items():
        case, *others = _cases(written, cases, source, place)
        if others or case in factors:
            cause = f'"{written}" does not name one case of its own'
            raise InputError(place, cause, "Write each case once, in the letter case of the results.")
        if factor:
            factors[case] = factor
    yield labelled(name, factors)


def _cases(pattern: str, cases: Mapping[str, None], source: Source, place: str) -> list[str]:
    found = [pattern] if pattern in cases else matching_names(pattern, cases)
    if not found:
        named = re.compile(rf"(?<!\w){re.escape(pattern)}(?!\w)", re.IGNORECASE)
        left_out = [notice for notice in source.notices if "left out" in notice and named.search(notice)]
        raise InputError(place, f'the results have no case "{pattern}"', " ".join(left_out) or nearest(pattern, cases))
    return found
