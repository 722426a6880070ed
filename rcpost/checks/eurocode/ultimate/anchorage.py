"""Anchorage and lap lengths of every set of bars, checked where a section states the length provided."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, Table, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.faces import EurocodeCheck, face_of, has_good_bond
from rcpost.checks.spacing import rows_at
from rcpost.codes.eurocode2 import Eurocode
from rcpost.codes.eurocode2.ultimate import anchorage
from rcpost.mapping.bars.layouts import Layout
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, ranges
from rcpost.model.notes import Topic
from rcpost.model.sections import FACES, SHELL_LAYERS, Row


class BarSets(NamedTuple):
    """An entry for each diameter in each row of bars. `end` indexes `BAR_ENDS`; lengths not stated are NaN."""

    layout: Floats
    diameter: Floats
    c_d: Floats
    good: Floats
    stress: Floats
    fck: Floats
    fctm: Floats
    ribbed: Floats
    end: Floats
    lapped_share: Floats
    compressed: Floats
    anchorage: Floats
    lap: Floats

    @classmethod
    def of(cls, code: Eurocode, layouts: Sequence[Layout], chosen: Sequence[int]) -> tuple["BarSets", list[str]]:
        """Those of the chosen layouts, and their names."""
        found = [(name, (index, *values)) for index in chosen for name, values in _sets(code, layouts[index])]
        return cls(*np.array([values for _, values in found], float).reshape(-1, len(cls._fields)).T), [
            n for n, _ in found
        ]


def _rows(layout: Layout) -> Iterator[tuple[str, int, Row]]:
    spec = layout.spec
    for slot in range(4 if spec.shape == "shell" else 2):
        name = "bars" if spec.shape == "circle" else (SHELL_LAYERS if spec.shape == "shell" else FACES)[slot]
        for number, row in enumerate(rows := rows_at(layout, slot), 1):
            yield name.replace("_", " ") + f" row {number}" * (len(rows) > 1), slot, row
    if sides := getattr(spec, "sides", None):
        yield "sides", 2, Row(sides, layout.frame.rows[2][0].cover, layout.height / (sides.count + 2))


def _sets(code: Eurocode, layout: Layout) -> Iterator[tuple[str, tuple[float, ...]]]:
    spec, concrete, steel = layout.spec, layout.concrete, layout.steel
    for name, slot, row in _rows(layout):
        c_d = min(row.cover, (row.spacing - row.bars.largest) / 2)
        if spec.shape in ("rectangle", "tee") and row.bars.count > 1:
            c_d = min(c_d, layout.frame.rows[2][0].cover)
        face, stress = 2 if spec.shape == "circle" else face_of(layout, slot), spec.anchorage_stress
        provided = [(stated and stated.at(face)) or np.nan for stated in (spec.anchorage, spec.lap)]
        common = (
            c_d, has_good_bond(code, layout, slot), stress or code.strengths.fyd(steel.fyk), concrete.fck,
            concrete.fctm, steel.ribbed, anchorage.BAR_ENDS.index(spec.bar_end), spec.lapped_share,
            layout.member in ("column", "wall"), *provided,
        )  # fmt: skip
        yield from ((name, (diameter, *common)) for diameter in sorted({d for _, d in row.bars.sets}))


def lengths(code: Eurocode, sets: BarSets, note: Topic) -> tuple[Floats, ...]:
    """The anchorage and then the lap of straight bars, each in tension and in compression; and the utilisation.

    The bars of columns and walls need the longer of the two, and others that for tension.
    """
    rules, phi, good = code.anchorage, note("φ", sets.diameter, "mm"), note("good bond", sets.good > 0)
    c_d = note("c_d", sets.c_d, "mm", "", "least of the covers and half the clear spacing")
    sigma = note("σ_sd", sets.stress, "MPa", "", "f_yd, unless stated")
    bars = anchorage.Bars(phi, c_d, good, sigma, sets.fck, sets.fctm, sets.end.astype(int), sets.lapped_share)
    found = np.where(sets.ribbed, rules.lengths(bars, note), np.nan)
    needed, meaning = (
        np.where(sets.compressed, found[1::2], found[::2]),
        "in tension; in columns and walls, compression",
    )
    note("l_bd", needed[0], "mm", rules.anchorage_clause, meaning)
    note("l_lap", needed[1], "mm", rules.lap_clause, "of straight bars, likewise")
    stated = np.array([note("l_bd,prov", sets.anchorage, "mm"), note("l_lap,prov", sets.lap, "mm")])
    # The formulas do not cover plain bars, for which no stated length will do.
    return *found, np.fmax(*utilisation(np.where(sets.ribbed, needed, np.inf), stated))


class Anchorage(EurocodeCheck):
    names = ("anchorage",)
    table_names = ("anchorage",)
    order = 170

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        stated = [index for index, layout in enumerate(context.layouts) if layout.spec.anchorage or layout.spec.lap]
        self.sets, self.set_names = BarSets.of(self.code, context.layouts, stated)

    def run(self, block: Block) -> Iterator[Outcome]:
        first, last = np.searchsorted(self.sets.layout, [block.layout_of, block.layout_of + 1])
        points = np.repeat(np.arange(len(block)), last - first)
        if len(points):
            chosen = ranges(first, last - first)
            note = block.trace.topic("Anchorage and laps", None, points, lambda: [self.set_names[i] for i in chosen])
            ratio = lengths(self.code, BarSets._make(values[chosen] for values in self.sets), note)[-1]
            ratio = note("util_anchorage", np.nan_to_num(ratio, nan=NOT_APPLICABLE), "", "", "needed over provided")
            yield Outcome("util_anchorage", ratio, None, points, NOT_APPLICABLE)

    def tables(self) -> Mapping[str, Table]:
        layouts = self.context.layouts
        sets, names = BarSets.of(self.code, layouts, range(len(layouts)))
        if not names:
            return {}
        owners = [layouts[int(index)] for index in sets.layout]
        tension, compression, lap, pressed_lap, ratio = lengths(self.code, sets, Topic())
        table = {
            "section": np.array([layout.name for layout in owners]),
            "member": np.array([layout.member for layout in owners]),
            "additions": np.array([", ".join(layout.additions) for layout in owners]),
            "bars": np.array(names), "diameter": sets.diameter, "bond": np.where(sets.good, "good", "poor"),
            "c_d": sets.c_d, "sigma_sd": sets.stress, "anchorage_tension": tension,
            "anchorage_compression": compression, "lap_tension": lap, "lap_compression": pressed_lap,
            "anchorage_provided": sets.anchorage, "lap_provided": sets.lap, "utilisation": ratio,
        }  # fmt: skip
        return {"anchorage": table}


CHECKS = (Anchorage,)
