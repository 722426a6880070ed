"""What is searched: units, each of one or more elements that get the same bars from a menu."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rcpost.batch.verdicts import PASS_LIMIT
from rcpost.model.arrays import Bools, Floats, Ints, ranges
from rcpost.sizing.catalogue import SLOTS, Menu
from rcpost.sizing.searching.judge import Choice, Judge, Marks


@dataclass(frozen=True, eq=False)
class Menus:
    """Some menus, and their options as (menu, slot, option) arrays.

    Attributes:
        weights: Infinite beyond a slot's last option.
        usable: Worth trying in a search.
    """

    menus: Sequence[Menu]
    weights: Floats
    chains: Ints
    usable: Bools

    @classmethod
    def of(cls, menus: Sequence[Menu]) -> "Menus":
        shape = (len(menus), SLOTS, max(len(options) for menu in menus for options in menu))
        weights, chains = np.full(shape, np.inf), np.full(shape, -1, np.int16)
        for number, menu in enumerate(menus):
            for slot, options in enumerate(menu):
                labels = [option.chain for option in options]
                weights[number, slot, : len(options)] = [option.weight for option in options]
                chains[number, slot, : len(options)] = [labels.index(label) for label in labels]
        return cls(menus, weights, chains, np.isfinite(weights))

    def choice(self, menu: int, picks: Sequence[int]) -> Choice:
        return tuple(options[pick] for options, pick in zip(self.menus[menu], picks, strict=True))

    def distinct(self, menu_of: Ints, picks: Ints) -> tuple[list[Choice], Ints]:
        """The distinct choices among (row, slot) picks, and that of each row."""
        sizes = (len(self.menus), *[self.weights.shape[2]] * SLOTS)
        codes, choice_of = np.unique(np.ravel_multi_index((menu_of, *picks.T), sizes), return_inverse=True)
        rows = np.column_stack(np.unravel_index(codes, sizes)).tolist()
        return [self.choice(menu, row) for menu, *row in rows], choice_of


@dataclass(frozen=True, eq=False)
class Problem:
    """A pick is the index of an option in its slot.

    Attributes:
        menu_of, starts, counts: (unit,) its menu, and its run in `entries`.
        least: (unit, slot) the lightest pick allowed.
        among: (unit, slot, option) if given, no other pick is allowed.
    """

    judge: Judge
    menus: Menus
    menu_of: Ints
    entries: Ints
    starts: Ints
    counts: Ints
    least: Ints
    among: Bools | None = None

    @classmethod
    def of_each(cls, judge: Judge, menus: Menus, menu_of: Ints, entries: Ints) -> "Problem":
        """Every entry is a unit."""
        count = len(entries)
        least = np.zeros((count, SLOTS), int)
        return cls(judge, menus, menu_of, entries, np.arange(count), np.ones(count, int), least)

    def grouped(self, units: Ints, group_of: Ints) -> "Problem":
        """Some units of one entry each. Those of a group, which have one menu, become a unit."""
        _, first, counts = np.unique(group_of, return_index=True, return_counts=True)
        entries = self.entries[self.starts[units[np.argsort(group_of, kind="stable")]]]
        leaders, starts = units[first], np.cumsum(counts) - counts
        return Problem(self.judge, self.menus, self.menu_of[leaders], entries, starts, counts, self.least[leaders])

    def __len__(self) -> int:
        return len(self.menu_of)

    def only(self, units: Ints | slice) -> "Problem":
        names = ("menu_of", "starts", "counts", "least", *["among"] * (self.among is not None))
        return replace(self, **{name: getattr(self, name)[units] for name in names})

    @cached_property
    def weights(self) -> Floats:
        """(unit, slot, option)"""
        return self.menus.weights[self.menu_of]

    @cached_property
    def allowed(self) -> Bools:
        """(unit, slot, option)"""
        options, least = np.arange(self.menus.weights.shape[2]), self.least[..., None]
        allowed = self.menus.usable[self.menu_of] & (options >= least) & (True if self.among is None else self.among)
        return allowed | ((options == least) & ~allowed.any(axis=2, keepdims=True))

    def weights_of(self, picks: Ints, units: Ints | slice = slice(None)) -> Floats:
        """(row, slot)"""
        return self.menus.weights[self.menu_of[units, None], np.arange(SLOTS), picks]

    def marks(self, units: Ints, picks: Ints) -> Marks:
        """The worst over the elements of each of `units`, which may repeat, with its row of `picks`."""
        if not len(units):
            return Marks.without_room(0, len(self.judge.names))
        choices, choice_of = self.menus.distinct(self.menu_of[units], picks)
        counts = self.counts[units]
        marks = self.judge(self.entries[ranges(self.starts[units], counts)], choices, np.repeat(choice_of, counts))
        if counts.max() == 1:
            return marks
        firsts = np.cumsum(counts) - counts
        return Marks(np.maximum.reduceat(marks.values, firsts), np.maximum.reduceat(marks.status, firsts))

    def refuted(self, units: Ints, picks: Ints) -> Ints:
        """Of some units of one entry each, those that fail in a combination that their trials left out.

        From here on their trials have every combination.
        """
        judge, entries = self.judge, self.entries[self.starts[units]]
        units, picks, entries = (each[~judge.thorough[entries]] for each in (units, picks, entries))
        judge.thorough[entries] = True
        judge.thorough[entries] = failing = ~passes(self.marks(units, picks))
        return units[failing]


def utilisations(marks: Marks) -> Floats:
    """(trial,) the governing one; infinite without a verdict."""
    return np.where(marks.status > 0, np.inf, marks.values.max(axis=1))


def passes(marks: Marks) -> Bools:
    return utilisations(marks) <= PASS_LIMIT
