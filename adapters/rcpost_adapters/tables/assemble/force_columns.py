"""The force columns of a table in N and mm, with rcpost's signs."""

from collections.abc import Mapping, Sequence

import numpy as np

from rcpost.model.arrays import Bools, Floats
from rcpost.model.errors import InputError, NeedsSetting, listing
from rcpost.model.forces import COMPONENTS, unit_factors
from rcpost.model.source import Doubt, ReadOptions
from rcpost.model.units import millimetres, newtons
from rcpost_adapters.tables.find.profile import Profile
from rcpost_adapters.tables.parse.table import Table

_STRESS = (1, -2)
_PER_LENGTH = {(1, -1): "kN/m", _STRESS: "MPa"}
_EXPECTED: dict[str, Mapping[tuple[int, int], str]] = {
    **dict.fromkeys(("nxx", "nyy", "nxy", "vx", "vy"), _PER_LENGTH),
    **{name: {(1, 0): "kNm/m"} for name in ("mxx", "myy", "mxy")},
    **{name: {(1, 0): "kN"} for name in ("N", "Vy", "Vz")},
    **{name: {(1, 1): "kNm"} for name in ("T", "My", "Mz")},
}


def check_columns(table: Table, profile: Profile, options: ReadOptions) -> None:
    missing = [name for name in COMPONENTS[profile.kind] if name not in table.numbers and name not in options.zero]
    if missing:
        headers = [profile.number_headers.get(name, name).split("|")[0] for name in missing]
        zero = ", ".join(f'"{name}"' for name in (*options.zero, *missing))
        raise InputError(
            table.place,
            f"the {profile.kind.label} force column {listing(headers, 8)} is missing",
            f"Add it, or, if it is truly zero, declare that under [results]: zero = [{zero}].",
        )


def doubts(tables: Sequence[tuple[Table, Profile]], stated: Mapping[str, int]) -> list[Doubt]:
    """The signs and axes that are only recalled. Signs that change results are asked for in one question."""
    asked, assumed = (_unstated(tables, stated, sort) for sort in ("unconfirmed", "assumed"))
    found = [Doubt(shell_axes=rules) for rules in dict.fromkeys(p.other_axes for _, p in tables) if rules]
    if assumed.keys() - asked.keys():
        found.append(Doubt({name: profile.sign(name) for name, (_, profile) in assumed.items() if name not in asked}))
    if not asked:
        return found
    used = {name: profile.sign(name) for name, (_, profile) in asked.items()}
    signs, (table, profile) = {**stated, **used}, next(iter(asked.values()))
    columns = [f"{each.header.names[name]} (rcpost's {name})" for name, (each, _) in asked.items()]
    question = NeedsSetting(
        table.place,
        f"the sign that {profile.program} gives {listing(columns, 14)} is not confirmed",
        "Look at a place whose sign you know: in rcpost tension is positive, and a positive moment stretches the "
        "bottom (-z) face. Then state under [results] 1 to keep each column or -1 to negate it. Probably: "
        f"signs = {{ {', '.join(f'{name} = {sign}' for name, sign in signs.items())} }}. {profile.hint}".strip(),
        "signs",
        signs,
    )
    return [Doubt(used, question), *found]


def _unstated(
    tables: Sequence[tuple[Table, Profile]], stated: Mapping[str, int], sort: str
) -> dict[str, tuple[Table, Profile]]:
    """The first table in which each component of that sort holds more than zeros."""
    found: dict[str, tuple[Table, Profile]] = {}
    for table, profile in tables:
        for name in getattr(profile, sort):
            if name not in stated and name not in found and np.any(np.abs(table.number(name)) > 0):
                found[name] = table, profile
    return found


def check_signs(tables: Sequence[tuple[Table, Profile]], stated: Mapping[str, int], notices: list[str]) -> None:
    """A stated sign must be one that is open, or agree with the program's."""
    if idle := [name for name in stated if tables and not any(name in table.numbers for table, _ in tables)]:
        notices.append(f"No table has a column for {listing(idle, 14)}, so its entry in signs has no effect.")
    for name, sign in stated.items():
        having = [profile for _, profile in tables if name in profile.forces]
        if having and not any(_is_open(each, name) or each.sign(name) == sign for each in having):
            raise InputError(
                f"[results] signs.{name}",
                f"the sign of {name} is fixed for {having[0].program}",
                "Delete it. For a table with other signs, write a profile under [results.profiles].",
            )


def _is_open(profile: Profile, name: str) -> bool:
    return name in profile.unconfirmed or name in profile.assumed


def read_values(
    table: Table, profile: Profile, options: ReadOptions, signs: Mapping[str, int], keep: Bools | slice
) -> tuple[Floats, tuple[str, ...]]:
    """(kept row, component) values, and the components that are stresses, in MPa. It may overwrite `table`."""
    names = COMPONENTS[profile.kind]
    factors, stresses = np.zeros(len(names)), []
    for index, name in enumerate(names):
        if name in table.numbers:
            size, is_stress = _size(table, profile, options, name)
            sign = signs.get(name, profile.sign(name)) if _is_open(profile, name) else profile.sign(name)
            factors[index] = sign * size
            stresses += [name] * is_stress
    present = [index for index, name in enumerate(names) if name in table.numbers]
    values = table.matrix[keep, : len(present)]
    if len(present) < len(names):
        values, given = np.zeros((len(values), len(names))), values
        values[:, present] = given
    for index in (index for index in present if names[index] in options.zero):
        values[np.isnan(values[:, index]), index] = 0.0
    # In blocks that fit the cache, and with a factor for every cell, so that numpy's inner loops are long.
    tiled = np.tile(factors, (4096, 1))
    with np.errstate(over="ignore"):
        for block in np.split(values, range(len(tiled), len(values), len(tiled))):
            block *= tiled[: len(block)]
            block += 0.0  # a negated zero would print as -0
            if not np.isfinite(block).all():
                block[np.isinf(block)] = np.nan
    return values, tuple(stresses)


def _size(table: Table, profile: Profile, options: ReadOptions, name: str) -> tuple[float, bool]:
    if unit := table.unit(name, _EXPECTED[name]):
        return unit.size, unit.powers == _STRESS
    stated = table.own_units or ("", "")
    force = newtons(stated[0], table.place) if stated[0] else options.newtons(table.place)
    length = millimetres(stated[1], table.place) if stated[1] else options.millimetres(table.place)
    if name in profile.stresses:
        return force / length**2, True
    return float(unit_factors(profile.kind, force, length)[COMPONENTS[profile.kind].index(name)]), False


def stated_units(table: Table) -> list[str]:
    """The units of forces or coordinates, as the file writes them."""
    layout = table.layout
    if isinstance(layout, Profile):
        units = [table.header.units.get(name, "") for name in layout.forces]
    elif layout.holds == "nodes":
        units = [table.header.units[axis] for axis in "xyz"]
    else:
        return []
    return [unit for unit in (*units, *(table.own_units or ())) if unit]
