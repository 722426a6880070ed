"""Combinations generated to EN 1990:2002, 6.4.3.2, 6.4.3.3 and 6.5.3, from what each case is."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rcpost.model.errors import InputError, nearest
from rcpost.model.forces import check_case_count
from rcpost.project.keys.actions import PSI, ActionKeys, En1990Keys, KindName
from rcpost.project.keys.top_level import CombinationKeys

PERMANENT = ("permanent", "finishes", "earth", "water")
# They come with time, if at all, and so are tried absent too.
DEFORMATIONS = ("shrinkage", "settlement")
_IMPOSED = ("domestic", "office", "congregation", "shopping", "storage", "light-traffic", "heavy-traffic")
_TYPES = (*PERMANENT, *DEFORMATIONS, *PSI, "variable", "accidental")
_PREFIXES = {"quasi-permanent": "QP", "frequent": "FR", "characteristic": "CH", "ultimate": "ULS", "accidental": "ACC"}
_Terms = tuple[tuple[str, float], ...]


class _Acting(NamedTuple):
    """One way in which a case can act. Variable cases of one `action` lead together."""

    case: str
    sign: float
    type: str
    psi: tuple[float, float, float] = (1.0, 1.0, 1.0)
    action: str = ""


class _Row(NamedTuple):
    """One formula with one leading action: on unfavourable and favourable permanent cases, and on the others."""

    unfavourable: float
    favourable: float
    others: list[float]


def check_actions(actions: Mapping[str, ActionKeys], file: str) -> None:
    for case, action in actions.items():
        place = f"{file}, [actions], {case}"
        if action.type not in _TYPES:
            raise InputError(place, f'unknown action type "{action.type}"', nearest(action.type, _TYPES))
        if action.type == "variable" and action.psi is None:
            raise InputError(place, "a variable action needs its factors", "Add psi = [psi_0, psi_1, psi_2].")
        if action.source and action.type not in PERMANENT:
            raise InputError(place, "only a permanent action has a source", "Remove it, or use exclusive.")
        # The first release took psi on the type "permanent", where it now draws a warning.
        if action.psi and action.type in (*PERMANENT[1:], *DEFORMATIONS, "accidental"):
            raise InputError(place, f"{action.type} is not a variable action, and has no psi", "Remove it.")


def generated_combinations(
    actions: Mapping[str, ActionKeys],
    sources: Mapping[str, str],
    keys: En1990Keys,
    kinds: Sequence[KindName],
    file: str,
) -> list[tuple[str, str, CombinationKeys]]:
    """Place, name and keys of each distinct combination. Every variable case is tried both present and absent.

    Of exclusive cases one acts at a time: always one if any of them is permanent, and the accident where it is one.

    Args:
        sources: That of each permanent case. Each source is tried as unfavourable and as favourable.
    """
    place = f"{file}, [actions]"
    group_of = {case: _group(case, action) for case, action in actions.items()}
    always = {group_of[case] for case in sources}
    choices: dict[tuple[str | None, str], list[_Acting | None]] = {}
    accidents: list[_Acting] = []
    for case, action in actions.items():
        if action.type == "accidental":
            accidents += _ways(case, action, keys)
        else:
            absent: list[_Acting | None] = [] if group_of[case] in always else [None]
            choices.setdefault(group_of[case], absent).extend(_ways(case, action, keys))
    check_case_count(math.prod(map(len, choices.values())) * 2 ** max(len(set(sources.values())) - 1, 0), place)
    patterns = [[v for v in pattern if v] for pattern in itertools.product(*choices.values())]

    def terms_of(kind: KindName, pattern: list[_Acting]) -> Iterator[_Terms]:
        for accident in [[each] for each in accidents] if kind == "accidental" else [[]]:
            acting = [v for v in pattern if all(group_of[v.case] != group_of[each.case] for each in accident)]
            lasting, passing = [v for v in acting if v.case in sources], [v for v in acting if v.case not in sources]
            for row in _rows(kind, passing, keys):
                others = [(v.case, v.sign * factor) for v, factor in zip(passing, row.others, strict=True)]
                others += [(each.case, each.sign) for each in accident]
                for permanent in _permanent_terms(kind, row, lasting, sources, keys):
                    yield tuple((case, round(factor, 9)) for case, factor in permanent + others if factor)

    result = []
    for kind in dict.fromkeys(kinds):
        # Each distinct combination, and the quasi-permanent one of the same cases.
        distinct: dict[_Terms, _Terms] = {}
        for pattern in patterns:
            distinct |= dict.fromkeys(terms_of(kind, pattern), next(terms_of("quasi-permanent", pattern)))
            check_case_count(len(distinct), place)
        distinct.pop((), None)
        for terms, lasting in distinct.items():
            paired = kind == "characteristic" and lasting and "quasi-permanent" in kinds
            long_term = _name("quasi-permanent", lasting) if paired else None
            combination = CombinationKeys(kind=kind, factors=dict(terms), long_term=long_term)
            result.append((place, _name(kind, terms), combination))
    return result


def _name(kind: KindName, terms: _Terms) -> str:
    return f"{_PREFIXES[kind]} " + " ".join(f"{factor:+g} {case}" for case, factor in terms).removeprefix("+")


def _group(case: str, action: ActionKeys) -> tuple[str | None, str]:
    """Of the cases that share this key, one acts at a time. Wind cases do unless the project groups them itself."""
    group = action.exclusive or ("wind" if action.type == "wind" else None)
    return (group, "") if group else (None, case)


def _ways(case: str, action: ActionKeys, keys: En1990Keys) -> list[_Acting]:
    signs = (1.0, -1.0) if action.reversible else (1.0,)
    psi = action.psi or keys.psi.get(action.type) or PSI.get(action.type)
    if not psi or action.type in PERMANENT:
        return [_Acting(case, sign, action.type) for sign in signs]
    together = "imposed" if action.type in _IMPOSED else case if action.type == "variable" else action.type
    return [_Acting(case, sign, action.type if action.psi is None else "variable", psi, together) for sign in signs]


def _permanent_terms(
    kind: KindName, row: _Row, permanent: list[_Acting], sources: Mapping[str, str], keys: En1990Keys
) -> Iterator[list[tuple[str, float]]]:
    names, usual = list(dict.fromkeys(sources[v.case] for v in permanent)), (row.unfavourable, row.favourable)
    finishes = usual
    if kind == "ultimate" and keys.gamma_finishes:
        most, least = keys.gamma_finishes
        finishes = most * row.unfavourable / keys.gamma_G[keys.consequence_class - 1], least
    for sides in itertools.product(range(2 if kind == "ultimate" else 1), repeat=len(names)):
        yield [
            (v.case, v.sign * (finishes if v.type == "finishes" else usual)[sides[names.index(sources[v.case])]])
            for v in permanent
        ]


def _rows(kind: KindName, pattern: list[_Acting], keys: En1990Keys) -> Iterator[_Row]:
    for leader in list(dict.fromkeys(v.action for v in pattern if v.action)) or [""]:
        leading = [v.type for v in pattern if v.action == leader]
        characteristic = [1.0 if v.action == leader else _psi_0(v, leading, keys) for v in pattern]
        if kind == "ultimate":
            yield from _ultimate_rows(pattern, characteristic, keys)
        elif kind == "characteristic":  # (6.14b)
            yield _Row(1.0, 1.0, characteristic)
        else:  # (6.16b), (6.15b) and (6.11b)
            index = {"quasi-permanent": 2, "frequent": 1, "accidental": keys.accidental_psi}[kind]
            yield _Row(1.0, 1.0, [v.psi[index if v.action == leader else 2] for v in pattern])


def _psi_0(variable: _Acting, leading: list[str], keys: En1990Keys) -> float:
    beside = keys.psi_0_beside.get(variable.type, {})
    return max((beside.get(other, variable.psi[0]) for other in leading), default=variable.psi[0])


def _ultimate_rows(pattern: list[_Acting], characteristic: list[float], keys: En1990Keys) -> Iterator[_Row]:
    at = keys.consequence_class - 1
    k_fi = keys.K_FI[at]
    gamma_g, gamma_q = k_fi * keys.gamma_G[at], k_fi * keys.gamma_Q[at]

    def row(unfavourable: float, favourable: float, shares: list[float]) -> _Row:
        own = {"shrinkage": keys.gamma_shrinkage, "settlement": unfavourable}
        factors = [own.get(v.type, gamma_q * share) for v, share in zip(pattern, shares, strict=True)]
        return _Row(unfavourable, favourable, factors)

    if keys.rule == "6.10":
        yield row(gamma_g, keys.gamma_G_inf, characteristic)
        return
    reduced = k_fi * keys.gamma_G_b[at] if keys.gamma_G_b else keys.xi * gamma_g
    yield row(
        reduced, keys.gamma_G_inf if keys.gamma_G_inf_b is None else keys.gamma_G_inf_b, characteristic
    )  # (6.10b)
    yield row(gamma_g, keys.gamma_G_inf, [v.psi[0] * (keys.rule == "6.10ab") for v in pattern])  # (6.10a)
