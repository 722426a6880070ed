"""Combinations generated to EN 1990:2002, 6.4.3.2 and 6.5.3, from what each case is."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from rcpost.model.errors import InputError, nearest
from rcpost.model.forces import check_case_count
from rcpost.project.keys.top_level import ActionKeys, CombinationKeys, CombinationKind, En1990Keys

# psi_0, psi_1 and psi_2 of Table A1.1.
PSI = {
    "domestic": (0.7, 0.5, 0.3), "office": (0.7, 0.5, 0.3), "congregation": (0.7, 0.7, 0.6),
    "shopping": (0.7, 0.7, 0.6), "storage": (1.0, 0.9, 0.8), "light-traffic": (0.7, 0.7, 0.6),
    "heavy-traffic": (0.7, 0.5, 0.3), "roof": (0.0, 0.0, 0.0), "snow": (0.5, 0.2, 0.0),
    "high-snow": (0.7, 0.5, 0.2), "wind": (0.6, 0.2, 0.0), "temperature": (0.6, 0.5, 0.0),
}  # fmt: skip
_IMPOSED = ("domestic", "office", "congregation", "shopping", "storage", "light-traffic", "heavy-traffic")
_PREFIXES = {"quasi-permanent": "QP", "frequent": "FR", "characteristic": "CH", "ultimate": "ULS"}
_Terms = tuple[tuple[str, float], ...]


class _Variable(NamedTuple):
    """One way in which a variable case can act. Cases of one `action` lead together."""

    case: str
    sign: float
    psi: tuple[float, float, float]
    action: str


def generated_combinations(
    actions: Mapping[str, ActionKeys], keys: En1990Keys, file: str
) -> list[tuple[str, str, CombinationKeys]]:
    """Place, name and keys of each distinct combination. Every variable case is tried both present and absent."""
    if not actions:
        return []
    place = f"{file}, [actions]"
    permanent = [case for case, action in actions.items() if action.type == "permanent"]
    choices: dict[tuple[str | None, str], list[_Variable | None]] = {}
    for case, action in actions.items():
        if action.type != "permanent":
            choices.setdefault(_choice(case, action), [None]).extend(_variables(case, action, f"{place}, {case}"))
    check_case_count(math.prod(len(choice) for choice in choices.values()), place)
    patterns = [[v for v in pattern if v] for pattern in itertools.product(*choices.values())]
    result = []
    for kind in dict.fromkeys(keys.kinds):
        # Each distinct combination, and the quasi-permanent one of the same cases.
        distinct: dict[_Terms, _Terms] = {}
        for pattern in patterns:
            lasting = next(_terms("quasi-permanent", permanent, pattern, keys))
            distinct |= dict.fromkeys(_terms(kind, permanent, pattern, keys), lasting)
        distinct.pop((), None)
        check_case_count(len(distinct), place)
        for terms, lasting in distinct.items():
            paired = kind == "characteristic" and lasting and "quasi-permanent" in keys.kinds
            long_term = _name("quasi-permanent", lasting) if paired else None
            combination = CombinationKeys(kind=kind, factors=dict(terms), long_term=long_term)
            result.append((place, _name(kind, terms), combination))
    return result


def _terms(kind: CombinationKind, permanent: list[str], pattern: list[_Variable], keys: En1990Keys) -> Iterator[_Terms]:
    for on_permanent, on_variables in _factors(kind, pattern, keys):
        terms = [(case, on_permanent) for case in permanent]
        terms += [(v.case, v.sign * factor) for v, factor in zip(pattern, on_variables, strict=True)]
        yield tuple((case, round(factor, 9)) for case, factor in terms if factor)


def _name(kind: CombinationKind, terms: _Terms) -> str:
    return f"{_PREFIXES[kind]} " + " ".join(f"{factor:+g} {case}" for case, factor in terms).removeprefix("+")


def _choice(case: str, action: ActionKeys) -> tuple[str | None, str]:
    """Of the cases that share this key, one acts at a time. Wind cases do unless the project groups them itself."""
    group = action.exclusive or ("wind" if action.type == "wind" else None)
    return (group, "") if group else (None, case)


def _variables(case: str, action: ActionKeys, place: str) -> list[_Variable]:
    if action.type not in (*PSI, "variable"):
        known = ["permanent", *PSI, "variable"]
        raise InputError(place, f'unknown action type "{action.type}"', nearest(action.type, known))
    psi = action.psi or PSI.get(action.type)
    if psi is None:
        raise InputError(place, "a variable action needs its factors", "Add psi = [psi_0, psi_1, psi_2].")
    together = "imposed" if action.type in _IMPOSED else case if action.type == "variable" else action.type
    return [_Variable(case, sign, psi, together) for sign in ((1.0, -1.0) if action.reversible else (1.0,))]


def _factors(kind: CombinationKind, pattern: list[_Variable], keys: En1990Keys) -> Iterator[tuple[float, list[float]]]:
    """The factor on the permanent cases and those on the variable ones, for each leading action."""
    for leader in list(dict.fromkeys(v.action for v in pattern)) or [""]:
        characteristic = [1.0 if v.action == leader else v.psi[0] for v in pattern]
        if kind == "quasi-permanent":  # (6.16b)
            yield 1.0, [v.psi[2] for v in pattern]
        elif kind == "frequent":  # (6.15b)
            yield 1.0, [v.psi[1 if v.action == leader else 2] for v in pattern]
        elif kind == "characteristic":  # (6.14b)
            yield 1.0, characteristic
        else:
            design = [keys.gamma_Q * factor for factor in characteristic]
            yield keys.gamma_G * (1.0 if keys.rule == "6.10" else keys.xi), design  # (6.10) or (6.10b)
            yield keys.gamma_G_inf, design
            if keys.rule == "6.10ab":  # (6.10a)
                yield keys.gamma_G, [keys.gamma_Q * v.psi[0] for v in pattern]
