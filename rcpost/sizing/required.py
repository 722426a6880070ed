"""The lightest bars for each element alone, and for all the elements of a section together."""

from dataclasses import dataclass

import numpy as np

from rcpost.batch.verdicts import PASS_LIMIT
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.project.keys.sections import FrameKeys
from rcpost.sizing.catalogue import LINKS, Menu, frame_menu, layer_menu, shell_links
from rcpost.sizing.guess import first_guess, usual_least
from rcpost.sizing.judge import NO_ROOM, Choice, Judge
from rcpost.sizing.problem import Menus, Problem, passes, utilisations
from rcpost.sizing.proof import prove
from rcpost.sizing.search import Found, search

# So many elements of a section, per slot, are sized together before the rest are looked at.
_CRITICAL = 3


@dataclass(frozen=True)
class Required:
    """Per entry of the judge's part, which are the units of `problem`.

    Attributes:
        sections: (menu,) index into the project's sections.
        found: The lightest bars; or, where none pass, those that came nearest.
        proven: Everything lighter in the menu was tried.
        picks: As found; but where no bars pass, the lightest that satisfy the checks that can be satisfied.
        served: Some bars give it a verdict. Only these entries have a say in the final bars.
    """

    problem: Problem
    sections: Ints
    found: Found
    proven: Bools
    picks: Ints
    served: Bools

    @property
    def weights(self) -> Floats:
        """(entry, slot) of `picks`."""
        return self.problem.weights_of(self.picks) * self.served[:, None]


def size_elements(judge: Judge) -> Required:
    sections, first, menu_of = np.unique(judge.section_of, return_index=True, return_inverse=True)
    menus = Menus.of(_menus(judge, sections))
    screen(judge, menus, first)
    problem, guess = Problem.of_each(judge, menus, menu_of, np.arange(len(menu_of))), first_guess(judge)
    found = search(problem, guess, np.maximum(guess, usual_least(judge)))
    proven = prove(problem, found)
    picks, served = found.picks.copy(), found.status == 0
    if len(short := np.flatnonzero(~found.passed & served)):
        judge.waived[short] = found.values[short] > PASS_LIMIT
        relaxed = search(problem.only(short), guess[short])
        picks[short[relaxed.passed]] = relaxed.picks[relaxed.passed]
    return Required(problem, sections, found, proven, picks, served)


def _menus(judge: Judge, sections: Ints) -> list[Menu]:
    keys, layers = judge.job.project.keys.design, layer_menu(judge.job.project.keys.design)

    layouts = judge.part.layouts
    beams, linked = (
        set(layouts.traits.section[where].tolist()) for where in (~layouts.are("column"), layouts.bars.links[:, 0] > 0)
    )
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
    marks = judge(examples[places[:, 0]], choices, np.arange(len(choices)), ["detailing"])
    refused = (marks.status == NO_ROOM) | (marks.values[:, judge.names.index("detailing")] > PASS_LIMIT)
    menus.usable[tuple(places[refused].T)] = False


def size_together(required: Required, wanted: Ints) -> tuple[Ints, Bools]:
    """For each of the `wanted` menus, the lightest picks found that suit all its elements, and whether they pass.

    They are sized for the most demanding few; any other element that then fails joins those.
    """
    each, weights = required.problem, required.weights
    picks, passed = each.menus.usable.argmax(axis=2), np.ones(len(each.menus.menus), bool)
    guess = np.zeros(picks.shape)
    np.maximum.at(guess, each.menu_of, weights)
    entries = np.flatnonzero(required.served & np.isin(each.menu_of, wanted))
    critical = np.zeros(len(each), bool)
    for demand in weights.T:
        critical[_highest(each.menu_of, entries, demand[entries])] = True
    while len(entries):
        few = entries[critical[entries]]
        problem = Problem.of_menus(each.judge, each.menus, each.menu_of[few], few)
        found = search(problem, guess[problem.menu_of])
        prove(problem, found)
        picks[problem.menu_of], passed[problem.menu_of] = found.picks, found.passed
        entries = entries[passed[each.menu_of[entries]]]
        marks = each.marks(entries, picks[each.menu_of[entries]])
        failing = ~passes(marks) & ~critical[entries]
        critical[_highest(each.menu_of, entries[failing], utilisations(marks)[failing])] = True
        entries = entries[np.isin(each.menu_of[entries], each.menu_of[entries[failing]])]
    return picks[wanted], passed[wanted]


def _highest(menu_of: Ints, entries: Ints, values: Floats) -> Ints:
    """Of `entries`, those with the highest `values` in each menu."""
    ordered = entries[np.lexsort((-values, menu_of[entries]))]
    menus = menu_of[ordered]
    return ordered[np.arange(len(ordered)) - np.searchsorted(menus, menus) < _CRITICAL]
