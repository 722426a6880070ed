"""Finding light bars that pass: up from a guess until they do, then down one slot at a time while they still do.

All units move at once, a step a round, so the Python loops run over rounds.
"""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from rcpost.batch.verdicts import PASS_LIMIT
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.sizing.catalogue import LINKS, SLOTS
from rcpost.sizing.searching.judge import NO_ROOM, Marks
from rcpost.sizing.searching.problem import Problem, passes, utilisations

# Units searched together, and their options in one slot, which bounds the memory.
_BATCH, _BATCH_OPTIONS = 50_000, 2_000_000
# More steel does not cure these checks. Bars that fail one rank behind all that do not. A frame's bars are screened
# for room beforehand, and what is left of its detailing asks for more bars or links.
_TOO_MUCH = ("max_steel", "anchorage", "cover")
_CROWDING = {Kind.FRAME: _TOO_MUCH, Kind.SHELL: (*_TOO_MUCH, "detailing")}
_FOR_LINKS = ("shear", "torsion", "link_spacing")
# In a shell these resistances grow no faster than a layer's area, to within `_LEVER_GAIN`, whatever the spacing.
_BY_AREA = ("bending", "shear", "min_steel", "steel_stress")
_LEVER_GAIN = 1.05
# A failure by less than this is tried again after another slot has changed.
_NEAR_MISS, _WORTH_A_TRADE = 1.02, 1.15
# Shells that fail by less than this with all their layers alike are searched further. So are the others, so many at a
# time from the nearest, while that helps any: skew bars can want one layer far heavier than the rest.
_WITHIN_REACH, _AT_A_TIME = 1.15, 100
_FAR, _NO_VERDICT = 1e3, 1e6


@dataclass(frozen=True)
class Found:
    """For each unit, the lightest passing picks found; or else those that came nearest.

    Attributes:
        values, status: The `Marks` of those picks.
        rank: The lower the nearer to passing; 0 for picks that pass.
    """

    picks: Ints
    values: Floats
    status: NDArray[np.int8]
    rank: Floats

    @classmethod
    def nothing(cls, problem: Problem) -> "Found":
        marks = Marks.without_room(len(problem), len(problem.judge.names))
        return cls(problem.least.copy(), marks.values, marks.status, np.full(len(problem), np.inf))

    @property
    def passed(self) -> Bools:
        return self.rank == 0

    def put(self, units: Ints | slice, other: "Found") -> None:
        for field in fields(self):
            getattr(self, field.name)[units] = getattr(other, field.name)

    def only(self, units: Ints | Bools) -> "Found":
        return Found(*(getattr(self, field.name)[units] for field in fields(self)))


def search(problem: Problem, guess: Floats, start: Floats | None = None) -> Found:
    """`guess` is the (unit, slot) weights that the forces seem to need; `start` is where to begin, if not there."""
    found = Found.nothing(problem)
    # Units that are alike try the same layouts, which cost more to set up than to check.
    order = np.lexsort((*np.log2(guess + 100).round().T, problem.menu_of))
    batch = min(_BATCH, _BATCH_OPTIONS // problem.menus.weights.shape[2])
    for first in range(0, len(problem), batch):
        units = order[first : first + batch]
        some = problem.only(units)
        best = _climb(some, (guess if start is None else start)[units])
        _sweep(some, best)
        _wander(some, best)
        _lighten(some, best, guess[units])
        found.put(units, best)
    return found


def attempt(problem: Problem, found: Found, units: Ints, picks: Ints) -> Marks:
    """Try a row of `picks` on each of `units`, which may repeat, and keep in `found` what is better."""
    marks = problem.marks(units, picks)
    excess = np.maximum(marks.values - PASS_LIMIT, 0)
    # Links in a slab too thin for them are no way out either.
    forbidden = _failing(problem, marks, ("member_detailing",)) & (problem.judge.part.kind == Kind.SHELL)
    rank = excess.sum(axis=1) + _FAR * (_crowded(problem, marks) | forbidden)
    rank = np.where(marks.status > 0, _NO_VERDICT + marks.status.astype(float), rank)
    weight = problem.weights_of(picks, units).sum(axis=1)
    order = np.lexsort((weight, rank, units))
    best = order[np.flatnonzero(np.diff(units[order], prepend=-1))]
    held = units[best]
    lighter = weight[best] < problem.weights_of(found.picks[held], held).sum(axis=1)
    best = best[(rank[best] < found.rank[held]) | ((rank[best] == found.rank[held]) & lighter)]
    found.put(units[best], Found(picks, marks.values, marks.status, rank).only(best))
    return marks


def _failing(problem: Problem, marks: Marks, names: tuple[str, ...]) -> Bools:
    return _largest(problem, marks, names) > PASS_LIMIT


def _crowded(problem: Problem, marks: Marks) -> Bools:
    return _failing(problem, marks, _CROWDING[problem.judge.part.kind])


def _largest(problem: Problem, marks: Marks, names: tuple[str, ...]) -> Floats:
    return marks.values[:, np.isin(problem.judge.names, names)].max(axis=1, initial=0)


def at_least(weights: Floats, among: Bools, wanted: Floats) -> Ints:
    """The lightest option `among` those of the last axis with the `wanted` weight; else the heaviest."""
    enough = among & (weights >= wanted[..., None] * (1 - 1e-9))
    heaviest = among.shape[-1] - 1 - among[..., ::-1].argmax(axis=-1)
    return np.where(enough.any(axis=-1), enough.argmax(axis=-1), heaviest)


def _has_forces(status: NDArray[np.int8]) -> Bools:
    return (status < Status.INVALID_FORCES) | (status == NO_ROOM)


def _climb(problem: Problem, guess: Floats) -> Found:
    """Raise the slots by about the utilisation, and ever faster, until the bars pass, crowd or run out."""
    found, units, least_step = Found.nothing(problem), np.arange(len(problem)), 0.05
    picks = at_least(problem.weights, problem.allowed, guess)
    for_bars = tuple(name for name in problem.judge.names if name not in _FOR_LINKS)
    while len(units):
        marks = attempt(problem, found, units, picks)
        hopeful = ~passes(marks) & (marks.status < Status.INVALID_FORCES) & ~_crowded(problem, marks)
        wanted = (problem.weights_of(picks, units) + 1e-6) * np.clip(utilisations(marks)[:, None], 1 + least_step, 2)
        raised = at_least(problem.weights[units], problem.allowed[units], wanted)
        linked = (problem.judge.part.kind == Kind.FRAME) | (picks[:, LINKS] > 0)
        for_links = _failing(problem, marks, (*_FOR_LINKS, "member_detailing"))
        for_links |= linked & _failing(problem, marks, ("min_steel", "detailing"))
        raised[:, LINKS] = np.where(for_links, raised[:, LINKS], picks[:, LINKS])
        links_alone = (raised[:, LINKS] != picks[:, LINKS]) & ~_failing(problem, marks, for_bars)
        raised[links_alone, :LINKS] = picks[links_alone, :LINKS]
        moved = hopeful & (raised != picks).any(axis=1)
        units, picks, least_step = units[moved], raised[moved], min(2 * least_step, 1)
    return found


def _sweep(problem: Problem, found: Found) -> None:
    """Where that failed, go through all the slots in step, from their lightest options to their heaviest."""
    units = np.flatnonzero(~found.passed & _has_forces(found.status))
    if len(units):
        allowed = problem.allowed[units]
        counts, order = allowed.sum(axis=2), np.argsort(~allowed, axis=2, kind="stable")
        places = np.rint((counts[..., None] - 1) * np.linspace(0, 1, counts.max())).astype(int)
        picks = np.take_along_axis(order, places, axis=2).transpose(0, 2, 1).reshape(-1, SLOTS)
        attempt(problem, found, np.repeat(units, counts.max()), picks)


def _wander(problem: Problem, found: Found) -> None:
    """Where that failed too, try every change of one slot, for as long as the best of them comes nearer."""
    units = np.flatnonzero(~found.passed & _has_forces(found.status))
    near = (found.values[units].max(axis=1) < _WITHIN_REACH) | (found.rank[units] >= _FAR)
    near |= problem.judge.part.kind == Kind.FRAME
    others = units[~near][np.argsort(found.rank[units[~near]], kind="stable")]
    _come_nearer(problem, found, np.append(units[near], others[:_AT_A_TIME]))
    for first in range(_AT_A_TIME, len(others), _AT_A_TIME):
        if not found.passed[others[first - _AT_A_TIME : first]].any():
            break
        _come_nearer(problem, found, others[first : first + _AT_A_TIME])


def _come_nearer(problem: Problem, found: Found, units: Ints) -> None:
    while len(units):
        before = found.rank[units]
        row, slot, option = np.nonzero(problem.allowed[units])
        picks = found.picks[units[row]]
        picks[np.arange(len(row)), slot] = option
        attempt(problem, found, units[row], picks)
        units = units[~found.passed[units] & (found.rank[units] % _FAR < 0.8 * (before % _FAR))]


def _lighten(problem: Problem, found: Found, guess: Floats) -> None:
    """Descend, then trade steel between two slots; and again wherever a trade paid."""
    units = np.flatnonzero(found.passed)
    while len(units):
        some, best = problem.only(units), found.only(units)
        misses = _descend(some, best, guess[units])
        before = best.picks.copy()
        _trade(some, best, misses)
        found.put(units, best)
        units, guess = units[(best.picks != before).any(axis=1)], problem.weights_of(found.picks)


def _trade(problem: Problem, found: Found, misses: Bools) -> None:
    """Try each option that nearly passed again, with most of the steel that it saves put into one other slot."""
    held = problem.weights_of(found.picks)
    unit, slot, option = np.nonzero(misses & (problem.weights < held[..., None]))
    saved = held[unit, slot] - problem.weights[unit, slot, option]
    affordable = problem.allowed[unit] & (problem.weights[unit] < (held[unit] + (1 - 1e-6) * saved[:, None])[..., None])
    raised = at_least(problem.weights[unit], affordable, np.full((len(unit), SLOTS), np.inf))
    row, other = np.nonzero((raised > found.picks[unit]) & (np.arange(SLOTS) != slot[:, None]))
    picks, trials = found.picks[unit[row]], np.arange(len(row))
    picks[trials, slot[row]], picks[trials, other] = option[row], raised[row, other]
    attempt(problem, found, unit[row], picks)


def _descend(problem: Problem, found: Found, guess: Floats) -> Bools:
    """Lighten the picks that pass, until no lighter option of any one slot is left untried or not ruled out.

    A failure rules out the lighter options of its own chain only, so no spacing speaks for another.
    Returns the (unit, slot, option) that came within `_WORTH_A_TRADE` of passing.
    """
    weights, options = problem.weights, np.arange(problem.weights.shape[2])
    untried, (near, misses) = problem.allowed.copy(), np.zeros((2, *weights.shape), bool)
    doubted = 0.9 * guess  # slots are expected to fail below this
    units = np.arange(len(problem))
    while True:
        held = problem.weights_of(found.picks[units], units)
        untried[units] &= weights[units] < held[..., None] * (1 - 1e-9)
        spare = np.where(untried[units].any(axis=2), held / (doubted[units] + 1), -1)
        busy = spare.max(axis=1) >= 0
        units, slot, held = units[busy], spare[busy].argmax(axis=1), held[busy]
        if not len(units):
            return misses
        rows, here = np.arange(len(units)), (units, slot)
        row_weights, low = weights[here], doubted[here]
        lightest = row_weights[rows, untried[here].argmax(axis=1)]
        option = at_least(row_weights, untried[here], np.where(low < lightest, 0, (low + held[rows, slot]) / 2))
        picks, weight = found.picks[units], row_weights[rows, option]
        picks[rows, slot] = option
        marks = attempt(problem, found, units, picks)
        passed, ratio = passes(marks), np.minimum(utilisations(marks), 2)
        too_little = ~passed & (marks.status != NO_ROOM) & ~_crowded(problem, marks)

        chains = problem.menus.chains[problem.menu_of[units], slot]
        weaker = (chains == chains[rows, option, None]) & (options <= option[:, None])
        if problem.judge.part.kind == Kind.SHELL:
            short = _largest(problem, marks, _BY_AREA)
            limit = np.where(short > PASS_LIMIT, weight * short / _LEVER_GAIN, 0)
            weaker |= row_weights < limit[:, None]
        untried[here] &= ~(weaker & too_little[:, None])
        untried[units, slot, option] = False
        untried[units[passed]] |= near[units[passed]]
        near[units[passed]] = False
        near[units, slot, option] = ~passed & (ratio < _NEAR_MISS)
        misses[units, slot, option] = too_little & (ratio < _WORTH_A_TRADE) & ~_failing(problem, marks, ("min_steel",))
        doubted[here] = np.where(
            passed, np.where(weight <= low, 0.6 * weight, low), np.maximum(low, weight * ratio * too_little)
        )
