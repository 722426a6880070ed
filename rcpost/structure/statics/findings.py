"""What statics says of an import: the reader's doubts settled, an objection or a warning, and the implied loads."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rcpost.mapping.elements import Elements
from rcpost.mapping.loads.combinations import case_names
from rcpost.mapping.reading.case_guesses import guess_action
from rcpost.mapping.reading.corrections import composed, corrected
from rcpost.mapping.reading.survey import force_ranges
from rcpost.model.errors import InputError, NeedsSetting, listing
from rcpost.model.forces import COMPONENTS
from rcpost.model.mesh import Kind
from rcpost.model.source import Source
from rcpost.project.keys.top_level import ReadingKeys
from rcpost.structure.statics import readings
from rcpost.structure.statics.loads import Load, implied_loads, implied_up, incredible_load, overall_misfits
from rcpost.structure.statics.readings import Sieve, Swaps
from rcpost.structure.statics.sample import Sample
from rcpost.structure.statics.witnesses import NAMES, SHEARS, Layout

MOST_NODES, MOST_CASES = 1000, 8
_TURN_OFF = "To go on regardless, set statics = false under [results]."
# Signs that the joints alone tell, and that no section's resistance depends on. They never stop a run.
_HARMLESS = ({"T"}, {"Vy", "Mz"}, {"Vy", "Mz", "T"})
# A force that stays below this is rounding, whatever its sign; kN and m.
_NIL = 0.005
_POOR = 0.5


@dataclass(frozen=True, eq=False)
class Findings:
    """Attributes:

    source: With the settled signs and axes, and no doubts left.
    settled: Keys of `[results]` that state what was settled.
    notices: What was settled, and misfits that no reading explains.
    question: The signs that are still open.
    objection: Another reading fits clearly better.
    """

    source: Source
    loads: Sequence[Load] = ()
    settled: Mapping[str, Any] = field(default_factory=dict)
    notices: Sequence[str] = ()
    question: NeedsSetting | None = None
    objection: InputError | None = None

    @property
    def remarks(self) -> tuple[str, ...]:
        return (*self.notices, *[f'"rcpost check" will stop. {self.objection}'] * bool(self.objection))

    def accepted(self) -> Source:
        """The source, if it can be relied on, with the notices."""
        if error := self.objection or self.question:
            raise error
        return replace(self.source, notices=list(dict.fromkeys([*self.source.notices, *self.notices])))


def examine(
    source: Source, keys: ReadingKeys, most_nodes: int = MOST_NODES, most_cases: int = MOST_CASES,
    permanent: Collection[str] = (),
) -> Findings:  # fmt: skip
    """Where no case is named as weight, the heaviest is taken for it if the project declares it `permanent`."""
    cases = _states(source, permanent)[:most_cases]
    if not keys.statics or source.mesh is None or source.mesh.unit is None or not cases:
        return _unexamined(source)
    weight = [index for index, case in enumerate(cases) if guess_action(case) == "permanent"]
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        layout = Layout.of(Sample.of(Elements.of(source), cases, most_nodes), weight)
        if permanent and not weight and cases[layout.heaviest] in permanent:
            layout = replace(layout, weight_cases=[layout.heaviest])
        return _examine(source, keys, layout)


def _unexamined(source: Source) -> Findings:
    question = next((doubt.question for doubt in source.doubts if doubt.question), None)
    return Findings(replace(source, doubts=()), question=question)


def _states(source: Source, permanent: Collection[str]) -> list[str]:
    """The cases whose forces act together all over the model: those of weight first, and combinations last."""
    kinds = source.case_kinds
    names = [name for name in case_names(source) if kinds.get(name) != "envelope" and not re.search(r" #\d+$", name)]
    names.sort(key=lambda name: name not in permanent)
    return sorted(names, key=lambda name: (kinds.get(name) == "combination", guess_action(name) != "permanent"))


def _examine(source: Source, keys: ReadingKeys, layout: Layout) -> Findings:
    found, layout = _with_best_axes(source, keys, layout)
    source, place = found.source, listing(list(dict.fromkeys(table.origin for table in source.forces)))
    weight = layout.weight_cases
    if not weight and any(doubt.question for doubt in source.doubts):
        layout = replace(layout, weight_cases=[layout.heaviest])
    guessed = {name: sign for doubt in source.doubts for name, sign in doubt.signs.items()}
    if scale := readings.wrong_scale(layout):
        return replace(found, loads=implied_loads(layout), objection=_scale_error(place, *scale))
    swaps = readings.better_swaps(layout)
    layout = layout if swaps else readings.without_noisy_shear(layout)
    best = readings.swapped(layout, swaps) if swaps else layout
    sieve = readings.sift(best)
    within_doubts = sieve.changing_only([*guessed, "T"])
    if swaps or not (within_doubts.allowed.any() or set(sieve.nearest(guessed)) - set(guessed) in _HARMLESS):
        if readings.is_no_solution(best):
            return replace(_unexamined(source), loads=implied_loads(layout), notices=[_misfit_warning(["slabs"])])
        objection = _objection(place, layout, best, sieve, swaps, keys, guessed)
        return replace(found, loads=implied_loads(layout), objection=objection)
    if guessed:
        sieve = within_doubts if within_doubts.allowed.any() else sieve
        found, layout = _with_best_signs(found, layout, sieve, guessed, weight)
    loads = implied_loads(layout)
    notices = [*found.notices, *_warnings(layout)]
    return replace(found, source=replace(found.source, doubts=()), loads=loads, notices=notices)


def _with_best_axes(source: Source, keys: ReadingKeys, layout: Layout) -> tuple[Findings, Layout]:
    table = source.table(Kind.SHELL)
    rules = list(dict.fromkeys(rule for doubt in source.doubts for rule in doubt.shell_axes))
    if table is None or keys.shell_axes is not None or not rules:
        return Findings(source), layout
    others = [readings.in_axes(layout, replace(table.axes, rule=rule)) for rule in rules]
    if (index := readings.best_of(layout, others)) is None:
        return Findings(source), layout
    axes = replace(table.axes, rule=rules[index])
    source = replace(source, forces=[replace(each, axes=axes) if each is table else each for each in source.forces])
    notice = f'By statics, the shell forces are in the axes "{axes.rule}" rather than "{table.axes.rule}".'
    # The key would drop the elements' own angles.
    stated = {} if axes.angles is not None and axes.angles.any() else {"shell_axes": axes.rule}
    return Findings(source, settled=stated, notices=[notice]), others[index]


def _with_best_signs(
    found: Findings, layout: Layout, sieve: Sieve, guessed: Mapping[str, int], weight: Sequence[int]
) -> tuple[Findings, Layout]:
    source, cases = found.source, layout.weight_cases or [layout.heaviest]
    likeliest = sieve.after([layout.slabs_loaded_down(cases, layout.floors >= 0)])
    flips = [name for name in likeliest.nearest(guessed) if name in guessed]
    # A lone slab could be a raft, unless the reader's guess of its shears also gives a load that points down.
    if layout.bending[0] in sieve.heard and not set(flips) & set(SHEARS):
        sieve = likeliest
    signs = {name: -sign if name in flips else sign for name, sign in guessed.items()}
    told = {name: sign for name, sign in signs.items() if sieve.tells(name)}
    if any(doubt.question and doubt.signs.keys() - told.keys() for doubt in source.doubts):
        told |= {name: signs[name] for name in _nil_components(source) if name in signs}
    question = None
    for doubt in source.doubts:
        if doubt.question and (untold := [name for name in doubt.signs if name not in told]):
            asked, wanted = doubt.question, {name: signs[name] for name in untold}
            remedy = f"{asked.remedy.partition(' Probably')[0]} Probably: signs = {_table(wanted)}."
            cause = f"{asked.cause}, and statics cannot tell that of {listing(untold, 14)}"
            question = NeedsSetting(asked.place, cause, remedy, asked.key, wanted)
    flips = [name for name in flips if name in told]
    if told and (flips or any(doubt.question for doubt in source.doubts)):
        premise = "" if weight else f' Case "{layout.sample.cases[cases[0]]}" is taken to be weight.'
        notice = f"The signs that the reader could not confirm are taken from statics: signs = {_table(told)}.{premise}"
        found = replace(found, settled={**found.settled, "signs": told}, notices=[*found.notices, notice])
    source = corrected(source, {name: f"-{name}" for name in flips})
    return replace(found, source=source, question=question), readings.negated(layout, flips)


def _nil_components(source: Source) -> Iterator[str]:
    for table in source.forces:
        largest = np.nan_to_num(np.abs(force_ranges(table))).max(axis=(0, 1))
        yield from (name for name, size in zip(COMPONENTS[table.kind], largest, strict=True) if size < _NIL)


def _objection(
    place: str, layout: Layout, best: Layout, sieve: Sieve, swaps: Swaps, keys: ReadingKeys, guessed: Mapping[str, int]
) -> InputError:
    stated = {**guessed, **(keys.model_extra or {}).get("signs", {})}
    likeliest = sieve.after([*best.gravity([best.heaviest]), best.slabs_loaded_down([best.heaviest], best.floors >= 0)])
    flips = likeliest.nearest(stated)
    other = {a: b for pair in swaps for a, b in (pair, pair[::-1])}
    changes = {name: "-" * (name in flips) + other.get(name, name) for name in NAMES if name in flips or name in other}
    words = [f"{a} and {b} are swapped" for a, b in swaps] + [f"{listing(flips, 14)} negated"] * bool(flips)
    if not swaps:
        words = [f"{listing(flips, 14)} {'is' if len(flips) == 1 else 'are'} negated"]
    mended = readings.negated(best, flips)
    tests = zip(*([*each.bending, *each.spans, *each.membrane] for each in (layout, mended)), strict=True)
    before, after = max(tests, key=lambda pair: np.nan_to_num(pair[0].medians[0] - pair[1].medians[0]))
    if before.medians[0] > 2 * after.medians[0] + 0.02 or not sieve.objections:
        proof = f"The misfit of {before.what} then falls from {before.medians[0]:.2f} to {after.medians[0]:.2f}."
    else:
        proof = f"As read, they fail the test of {sieve.objections[0].what}."
    if not swaps and set(flips) <= stated.keys():
        key = f"signs = {_table({name: -sign if name in flips else sign for name, sign in stated.items()})}"
    else:
        key = f"correct = {_table(composed(keys.correct, changes))}"
    remedy = [proof, *_about_vertical(mended), f"Mend the export, or state under [results]: {key}."]
    if {("mxx", "myy"), ("vx", "vy")} <= set(swaps):
        remedy += ["That is a quarter turn of the shells' axes: check shell_axes."]
    if not all(map(sieve.tells, flips)):
        remedy += [
            'The opposite signs fit too, so see that "rcpost inspect" then shows the loads in their true direction.'
        ]
    cause = f"the forces are not in equilibrium as read, but statics holds if {' and '.join(words)}"
    return InputError(place, cause, " ".join([*remedy, _TURN_OFF]))


def _scale_error(place: str, kind: str, factor: float) -> InputError:
    size = f"{float(f'{max(factor, 1 / factor):.2g}'):,g} times too {'large' if factor > 1 else 'small'}"
    cause = f"by statics, the {kind}s' moments are about {size} for their shears and the size of the mesh"
    return InputError(place, cause, f"Check the units of the moments, the shears and the coordinates. {_TURN_OFF}")


def _warnings(layout: Layout) -> Iterator[str]:
    if poor := [f"{part} ({value:.2f})" for part, value in overall_misfits(layout).items() if value > _POOR]:
        yield _misfit_warning(poor)
    if found := incredible_load(layout):
        yield (
            f'By statics, the largest load on the floors is {float(f"{found[1]:.2g}"):,g} kN/m², in case "{found[0]}". '
            "Check the units of the forces and of the coordinates."
        )
    yield from _about_vertical(layout)


def _misfit_warning(parts: Sequence[str]) -> str:
    return (
        f"The forces do not satisfy statics, and no other signs or axes explain the misfit: {listing(parts)}. "
        "Check that mesh and forces are of one model, and that the forces act together."
    )


def _about_vertical(layout: Layout) -> list[str]:
    up = implied_up(layout)
    return [f'By statics, weight acts as if {up.upper()} pointed up. If so, state up = "{up}" under [results].'] * bool(
        up
    )


def _table(pairs: Mapping[str, int | str]) -> str:
    items = (f'{name} = "{value}"' if isinstance(value, str) else f"{name} = {value}" for name, value in pairs.items())
    return f"{{ {', '.join(items)} }}"
