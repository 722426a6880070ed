"""Anchorage and lap lengths of every set of bars, checked where a section states the length provided."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, Table, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.faces import EurocodeCheck, eurocode, good_bond
from rcpost.codes.eurocode2 import Eurocode
from rcpost.codes.eurocode2.ultimate import anchorage
from rcpost.mapping.bars.layouts import MEMBERS, Layouts
from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Floats, Ints, Texts, distinct_rows, padded, ranges
from rcpost.model.bars import SHELL_LAYERS
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic
from rcpost.project.keys.sections import Spec


class BarSets(NamedTuple):
    """An entry for each diameter in each row of bars.

    `name` is a code for `_names`, and `end` indexes `BAR_ENDS`. Lengths that are not stated are NaN.
    """

    layout: Ints
    name: Ints
    diameter: Floats
    c_d: Floats
    good: Bools
    stress: Floats
    fck: Floats
    fctm: Floats
    ribbed: Floats
    end: Floats
    lapped_share: Floats
    compressed: Floats
    anchorage: Floats
    lap: Floats


def bar_sets(context: Context, wanted: Bools, once: bool = False) -> BarSets:
    """Those of the `wanted` layouts. The layouts of a schedule repeat one another's, which may be listed `once`."""
    layouts, rows = context.layouts, context.layouts.sections.rows
    diameters = np.sort(_diameters(layouts), axis=3) * wanted[:, None, None, None]
    layout, slot, row, _ = found = np.nonzero(np.diff(diameters, prepend=0.0) > 0)
    at = layout, slot, row
    c_d = np.minimum(rows.clear[at], np.minimum(rows.gap[at], rows.spacing[at] - rows.largest[at]) / 2)
    several = np.count_nonzero(rows.area, axis=2)[layout, slot] > 1
    if context.kind == Kind.FRAME:
        spacing = layouts.height / (layouts.bars.sets[:, 2, 0, :, 0].sum(axis=1) + 2)
        c_d = np.where(slot == 2, np.minimum(rows.cover[at], (spacing - diameters[:, 2, 0, -1])[layout] / 2), c_d)
    name = np.where(layouts.round[layout], 4, slot) + 5 * (row + 1) * several
    good, diameter = context.shared(good_bond)[layout, slot], diameters[found]
    if once and len(layout):
        alike = (each[layout] for each in (layouts.traits.additions, layouts.member))
        sizes = (np.searchsorted(np.unique(each), each) for each in (diameter, c_d))
        kept = np.sort(distinct_rows([*alike, name, good.astype(np.int8), *sizes])[0])
        layout, slot, name = layout[kept], slot[kept], name[kept]
        diameter, c_d, good = diameter[kept], c_d[kept], good[kept]
    stress = layouts.stated(lambda spec: spec.anchorage_stress or np.nan)
    stress = np.where(np.isnan(stress), eurocode(context).strengths.fyd(layouts.steel.fyk), stress)
    keys = layouts.stated(lambda spec: (anchorage.BAR_ENDS.index(spec.bar_end), spec.lapped_share))
    shared = (stress, *layouts.concrete[:2], layouts.steel.ribbed, *keys.T, layouts.are("column", "wall"))
    provided = layouts.per_face(_provided)[layout, slot].T
    return BarSets._make((layout, name, diameter, c_d, good, *(each[layout] for each in shared), *provided))


def _diameters(layouts: Layouts) -> Floats:
    """(layout, slot, row, set) with a frame's side bars in slot 2. Of a polygon's row, only the thickest counts."""
    stated = layouts.bars.sets[..., 1] * np.sqrt(layouts.bars.sets[..., 2])
    if layouts.kind == Kind.SHELL:
        return stated
    frames = layouts.frames
    stated = padded(stated, (*stated.shape[:2], max(stated.shape[2], frames.rows.area.shape[2]), stated.shape[3]))
    bottom, top, sides, ring, flange = stated.swapaxes(0, 1)
    placed = padded(frames.rows.largest[:, :3, :, None], (len(stated), 3, stated.shape[2], 1)).copy()
    placed[:, 2] *= frames.has_side_bars[:, None, None]
    placed *= layouts.stated(lambda spec: bool(spec.bars_at))[:, None, None, None]
    return np.concatenate([np.stack([bottom, top, sides], 1), np.stack([ring, flange, 0 * ring], 1), placed], axis=3)


def _provided(spec: Spec, face: int) -> list[float]:
    return [
        (stated and stated.at(2 if spec.shape == "circle" else face)) or np.nan for stated in (spec.anchorage, spec.lap)
    ]


def _names(kind: Kind, codes: Ints) -> Texts:
    slots = [name.replace("_", " ") for name in SHELL_LAYERS] if kind == Kind.SHELL else ["bottom", "top", "sides", ""]
    rows = range(codes.max(initial=0) // 5 + 1)
    return np.array([name + f" row {row}" * bool(row) for row in rows for name in (*slots, "bars")])[codes]


def lengths(code: Eurocode, sets: BarSets, note: Topic) -> tuple[Floats, ...]:
    """The anchorage and then the lap of straight bars, each in tension and in compression; and the utilisation.

    The bars of columns and walls need the longer of the two, and others that for tension.
    """
    rules = code.anchorage
    phi = note("φ", sets.diameter, "mm")
    good = note("good bond", sets.good)
    c_d = note("c_d", sets.c_d, "mm", "", "least of the covers and half the clear spacing")
    sigma = note("σ_sd", sets.stress, "MPa", "", "f_yd, unless stated")
    bars = anchorage.Bars(phi, c_d, good, sigma, sets.fck, sets.fctm, sets.end.astype(int), sets.lapped_share)
    found = np.where(sets.ribbed, rules.lengths(bars, note), np.nan)
    needed, stated = np.where(sets.compressed, found[1::2], found[::2]), np.array([sets.anchorage, sets.lap])
    note("l_bd", needed[0], "mm", rules.anchorage_clause, "in tension; in columns and walls, compression")
    note("l_lap", needed[1], "mm", rules.lap_clause, "of straight bars, likewise")
    note("l_bd,prov", sets.anchorage, "mm")
    note("l_lap,prov", sets.lap, "mm")
    # The formulas do not cover plain bars, for which no stated length will do.
    return *found, np.fmax(*utilisation(np.where(sets.ribbed, needed, np.inf), stated))


class Anchorage(EurocodeCheck):
    """The lengths that straight, hooked and lapped bars need.

    Columns of elements.csv, for detailing:
        util_anchorage: The anchorage or lap needed, over that which the section states.

    Columns of anchorage.csv:
        section, additions, member: The section, its zones and schedules, and the kind of member.
        bars, diameter: The row or layer, and the diameter in it.
        bond, c_d, sigma_sd: The bond condition, the cover that counts in mm, and the bars' stress in MPa.
        anchorage_tension, anchorage_compression, lap_tension, lap_compression: The lengths needed, in mm.
        anchorage_provided, lap_provided, utilisation: The lengths that the section states, and the worst ratio.
    """

    names = ("anchorage",)
    table_names = ("anchorage",)
    order = 170

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        stated = context.layouts.stated(lambda spec: bool(spec.anchorage or spec.lap), bool)
        self.sets = bar_sets(context, stated) if stated.any() else None

    def run(self, block: Block) -> Iterator[Outcome]:
        if (sets := self.sets) is None:
            return
        first, last = np.searchsorted(sets.layout, [block.layout_of, block.layout_of + 1])
        points = np.repeat(np.arange(len(block)), last - first)
        if len(points):
            chosen = ranges(first, last - first)
            note = block.trace.topic(
                "Anchorage and laps", None, points, lambda: _names(self.context.kind, sets.name[chosen]).tolist()
            )
            ratio = lengths(self.code, BarSets._make(values[chosen] for values in sets), note)[-1]
            ratio = note("util_anchorage", np.nan_to_num(ratio, nan=NOT_APPLICABLE), "", "", "needed over provided")
            yield Outcome("util_anchorage", ratio, None, points, NOT_APPLICABLE)

    def tables(self) -> Mapping[str, Table]:
        layouts = self.context.layouts
        sets, traits = bar_sets(self.context, np.ones(len(layouts), bool), once=True), layouts.traits
        if not len(sets.layout):
            return {}
        tension, compression, lap, pressed_lap, ratio = lengths(self.code, sets, Topic())
        table = {
            "section": layouts.names[sets.layout], "member": np.array(MEMBERS)[layouts.member[sets.layout]],
            "additions": layouts.addition_texts[traits.additions[sets.layout]],
            "bars": _names(layouts.kind, sets.name), "diameter": sets.diameter,
            "bond": np.where(sets.good, "good", "poor"), "c_d": sets.c_d, "sigma_sd": sets.stress,
            "anchorage_tension": tension,
            "anchorage_compression": compression, "lap_tension": lap, "lap_compression": pressed_lap,
            "anchorage_provided": sets.anchorage, "lap_provided": sets.lap, "utilisation": ratio,
        }  # fmt: skip
        return {"anchorage": table}


CHECKS = (Anchorage,)
