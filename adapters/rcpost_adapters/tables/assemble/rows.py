"""The rows of a force table that are states of stress, each with its own element, point and case."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.errors import listing
from rcpost.model.forces import Coded
from rcpost.model.source import ReadOptions
from rcpost_adapters.common.ranks import place_in_run, rank_in
from rcpost_adapters.tables.assemble.force_columns import read_values
from rcpost_adapters.tables.assemble.keys import SORTS, Keys
from rcpost_adapters.tables.find.profile import Profile, Sort
from rcpost_adapters.tables.parse import text_columns
from rcpost_adapters.tables.parse.table import Table

# An element's end and a point load may fall on one station.
_MOST_SIDES = 4
_PLAIN_STEPS = ("step by step", "step", "time", "single value", "last step")
_WHY_LEFT_OUT: dict[Sort, str] = {
    "modal": "modal rows, whose scale is arbitrary",
    "spectrum": "response spectrum rows, which have lost their signs",
    "summary": "rows that list extremes or that the profile excludes",
    "envelope": "Max/Min envelope rows, whose forces do not act together",
}


@dataclass(eq=False)
class Rows:
    """(row,) each.

    Attributes:
        sides: 0, or 1, 2, ... for the further sides of a jump at a station.
        rows: The row of `table` that each came from.
        far: Of end forces, the rows of end nodes.
    """

    table: Table
    profile: Profile
    keys: Keys
    sides: Ints
    values: Floats
    stresses: tuple[str, ...]
    rows: Ints
    far: Bools | None = None


def left_out(table: Table, keys: Keys, options: ReadOptions) -> tuple[Bools, list[str]]:
    """The rows that are no states of stress, and a phrase for each sort of them."""
    dropped, phrases = np.zeros(len(table), bool), []
    for sort, why in _WHY_LEFT_OUT.items():
        rows = keys.are(sort)
        if rows.any() and not (sort == "envelope" and options.envelopes):
            dropped |= rows
            phrases.append(f"{rows.sum():,} {why} ({listing(text_columns.take(keys.case, rows).labels, 3)})")
    return dropped, phrases


def name_steps(table: Table, keys: Keys) -> None:
    """Give each step of a case its own name, as "Wind #2" or "ENV Max"."""
    if not table.texts.keys() & {"step", "step_number"}:
        return
    step = text_columns.rename(table.column("step"), lambda name: "" if name.casefold() in _PLAIN_STEPS else name)
    step = text_columns.where(keys.are("envelope"), step, text_columns.rename(step, lambda name: name and f"#{name}"))
    number = text_columns.rename(table.column("step_number"), lambda name: name and f"#{name}")
    # Access and the API give the step number 0 to a case that has no steps.
    stepless = text_columns.is_blank(table.column("step")) & text_columns.matches(number, "^#0$")
    number = text_columns.where(stepless, text_columns.constant("", len(table)), number) if stepless.any() else number
    name = text_columns.combine(text_columns.combine(keys.case, step, " "), number, " ")
    keys.case = text_columns.where(keys.are("modal", "spectrum"), keys.case, name)


def read_rows(
    table: Table, profile: Profile, keys: Keys, keep: Bools, options: ReadOptions, signs: Mapping[str, int]
) -> Rows:
    if not keep.all():
        element, point, case = (text_columns.take(column, keep) for column in (keys.element, keys.point, keys.case))
        keys = Keys(element, point, case, keys.sorts[keep])
    values, stresses = read_values(table, profile, options, signs, slice(None) if keep.all() else keep)
    return Rows(table, profile, keys, _sides(keys, profile), values, stresses, np.flatnonzero(keep))


def group_of(*columns: Coded | Ints) -> Ints:
    """(row,) a number that rows share when they are equal in every column."""
    groups = np.zeros(1, np.int64)
    for column in columns:
        codes = column.codes if isinstance(column, Coded) else column
        size = int(codes.max()) + 1
        if (int(groups.max()) + 1) * size >= 2**62:
            groups = np.unique(groups, return_inverse=True)[1]
        groups = groups * size + codes
    return groups


def _sides(keys: Keys, profile: Profile) -> Ints:
    """Where a combination may also repeat a station for each set of forces, only neighbouring rows are sides."""
    if not profile.jumps:
        return np.zeros(len(keys.sorts), np.int8)
    groups = group_of(keys.element, keys.point, keys.case)
    sides = rank_in(groups)
    if profile.concurrent:
        in_sets = keys.sorts != SORTS.index("case")
        in_run = place_in_run(groups)
        sides = np.where(in_sets, in_run if in_run[in_sets].max(initial=0) < 2 else 0, sides)
    # A case with every station twice has no jumps but duplicates, such as Max and Min rows that lost their labels.
    firsts, seconds = (np.bincount(keys.case.codes, sides == side) for side in (0, 1))
    doubled = (firsts == seconds) & (firsts > 1)
    return np.where(doubled[keys.case.codes], 0, np.minimum(sides, _MOST_SIDES - 1))
