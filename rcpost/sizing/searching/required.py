"""The lightest bars for each element alone, and for all the elements of a section together."""

from dataclasses import dataclass, replace

import numpy as np

from rcpost.batch.verdicts import PASS_LIMIT
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.project.keys.sections import FrameKeys
from rcpost.sizing.catalogue import LINKS, SLOTS, Menu, frame_menu, layer_menu, shell_links
from rcpost.sizing.searching.governing import governing
from rcpost.sizing.searching.guess import first_guess, sample_step, usual_least
from rcpost.sizing.searching.judge import Choice, Judge
from rcpost.sizing.searching.problem import Menus, Problem, passes, utilisations
from rcpost.sizing.searching.proof import is_proved, prove
from rcpost.sizing.searching.search import Found, search

# So many elements of a section, per slot, are sized together before the rest are looked at.
_CRITICAL = 3
# Trials have all of so few combinations.
_FEW_COMBINATIONS = 10


@dataclass(frozen=True)
class Required:
    """Per entry of the judge's part, which are the units of `problem`.

    Attributes:
        sections: (menu,) index into the project's sections.
        found: The lightest bars; or, where none pass, those that came nearest.
        proven: Everything lighter in the menu was tried.
        picks: As found; but where no bars pass, the lightest that satisfy the checks that can be satisfied.
        served: Some bars give it a verdict. Only these entries have a say in the final bars.
        guess: (entry, slot) about what the forces ask for.
    """

    problem: Problem
    sections: Ints
    found: Found
    proven: Bools
    picks: Ints
    served: Bools
    guess: Floats

    @property
    def weights(self) -> Floats:
        """(entry, slot) of `picks`."""
        return self.problem.weights_of(self.picks) * self.served[:, None]


def size_elements(judge: Judge) -> Required:
    sections, first, menu_of = np.unique(judge.section_of, return_index=True, return_inverse=True)
    menus = Menus.of(_menus(judge, sections))
    screen(judge, menus, first)
    problem, (guess, demands) = Problem.of_each(judge, menus, menu_of, np.arange(len(menu_of))), first_guess(judge)
    _leave_out_combinations(judge, demands)
    found = search(problem, guess, np.maximum(guess, usual_least(judge)))
    again = problem.refuted(np.arange(len(problem)), found.picks)
    found.put(again, search(problem.only(again), guess[again], problem.weights_of(found.picks[again], again)))
    proven = prove(problem, found)
    picks, served = found.picks.copy(), found.status == 0
    if len(short := np.flatnonzero(~found.passed & served)):
        judge.waived[short] = found.values[short] > PASS_LIMIT
        relaxed = search(problem.only(short), guess[short])
        picks[short[relaxed.passed]] = relaxed.picks[relaxed.passed]
    return Required(problem, sections, found, proven, picks, served, guess)


def _leave_out_combinations(judge: Judge, demands: Floats) -> None:
    """Of shells only: a frame's checks look along it, and across its combinations."""
    job, part = judge.job, judge.part
    if part.kind == Kind.SHELL and not is_proved(job) and len(job.combinations) > _FEW_COMBINATIONS:
        usual = np.tile(usual_least(judge)[:: sample_step(judge), 0], len(demands))
        few = governing(demands.reshape(-1, len(job.combinations)), usual, job.combinations)
        if len(few) < 0.7 * len(job.combinations):
            judge.try_with(few)


def _menus(judge: Judge, sections: Ints) -> list[Menu]:
    keys, layouts = judge.job.project.keys.design, judge.part.layouts
    layers = layer_menu(keys)
    beams = set(layouts.traits.section[~layouts.are("column")].tolist())
    linked = set(layouts.traits.section[layouts.bars.links[:, 0] > 0].tolist())
    menus: list[Menu] = []
    for number in sections.tolist():
        spec, for_shear = judge.job.project.sections[number], "shear" in judge.active
        if isinstance(spec, FrameKeys):
            menus.append(frame_menu(spec, keys, number not in beams, for_shear))
        else:
            if not isinstance(spec.thickness, float):
                spec = spec.model_copy(update={"thickness": layouts.height[layouts.traits.section == number].mean()})
            wanted = number in linked if keys.shell_links is None else keys.shell_links
            menus.append((*layers, shell_links(spec, keys, for_shear and wanted)))
    return menus


def screen(judge: Judge, menus: Menus, examples: Ints) -> None:
    """Mark as not usable the bars that are too close or too wide even alone. `examples` has an entry per menu."""
    frames = judge.part.kind == Kind.FRAME
    places = np.argwhere(menus.usable[:, :LINKS] & (menus.weights[:, :LINKS] > 0))
    choices: list[Choice] = [
        (menus.menus[menu][slot][option], *menus.menus[menu][LINKS][:frames]) for menu, slot, option in places.tolist()
    ]
    refused = ~judge.are_well_spaced(examples[places[:, 0]], choices)
    menus.usable[tuple(places[refused].T)] = False


def size_together(required: Required, group_of: Ints, among: Bools | None = None) -> tuple[Ints, Bools]:
    """For each group of entries, the lightest picks found that suit them all, and whether they pass.

    They are sized for the most demanding few; any other element that then fails joins those. An entry of the group -1
    takes no part. `among` is the (group, slot, option) picks allowed.
    """
    each, weights, count = required.problem, required.weights, group_of.max() + 1
    picks = np.zeros((count, SLOTS), int)
    passed = np.ones(count, bool)
    guess = np.zeros((count, SLOTS))
    entries = np.flatnonzero(group_of >= 0)
    picks[group_of[entries]] = each.menus.usable.argmax(axis=2)[each.menu_of[entries]]
    np.maximum.at(guess, group_of[entries], weights[entries])
    entries, critical = entries[required.served[entries]], np.zeros(len(each), bool)
    for demand in weights.T:
        critical[_highest(group_of, entries, demand[entries])] = True
    while len(entries):
        few = entries[critical[entries]]
        problem, groups = each.grouped(few, group_of[few]), np.unique(group_of[few])
        found = search(problem if among is None else replace(problem, among=among[groups]), guess[groups])
        if among is None and not each.judge.is_narrowed:
            prove(problem, found)
        picks[groups], passed[groups] = found.picks, found.passed
        entries = entries[passed[group_of[entries]]]
        others = entries[~critical[entries]]
        marks = each.marks(others, picks[group_of[others]])
        failing = others[~passes(marks)]
        critical[_highest(group_of, failing, utilisations(marks)[~passes(marks)])] = True
        entries = entries[np.isin(group_of[entries], group_of[failing])]
    return picks, passed


def _highest(group_of: Ints, entries: Ints, values: Floats) -> Ints:
    """Of `entries`, those with the highest `values` in each group."""
    ordered = entries[np.lexsort((-values.round(6), group_of[entries]))]
    groups = group_of[ordered]
    return ordered[np.arange(len(ordered)) - np.searchsorted(groups, groups) < _CRITICAL]
