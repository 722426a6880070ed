"""A check of the concrete cover, which no load changes. Each code supplies its least values."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from rcpost.checks.base import Check, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.spacing import slot_topic
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Values
from rcpost.model.mesh import Kind


class Covers(NamedTuple):
    """(layout, slot) clear covers in mm, or the least that are allowed.

    Attributes:
        bars, links: For bond, to any face. Without links, both are of the bars.
        outermost: For durability, from the slot's own face.
    """

    bars: Floats
    links: Floats
    outermost: Floats


def stated_durable_cover(spec: Any, face: int) -> float:
    """The section's own `c_min_dur`, or NaN. A circle has the largest of its faces."""
    faces = range(3) if spec.shape == "circle" else [face]
    return max(spec.c_min_dur.at(each, max) for each in faces) if spec.c_min_dur else np.nan


class CoverCheck(Check):
    """What the codes' checks of cover share.

    Columns of elements.csv, for detailing:
        util_cover: The least cover for bond and durability, over that given.
    """

    names = ("cover",)
    order = 35

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        layouts = context.layouts
        rows = layouts.sections.rows
        self.present = rows.total > 0
        # Of a slot's rows, the one whose bars are thickest for their cover.
        worst = (rows.largest / np.maximum(rows.clear, 1e-9)).argmax(axis=2)[..., None]
        diameter, clear = (np.take_along_axis(each, worst, axis=2)[..., 0] for each in (rows.largest, rows.clear))
        link, outermost = np.zeros((len(layouts), 1)), rows.clear[..., 0]
        if context.kind == Kind.FRAME:
            link = layouts.frames.links[:, :1]
            stated = layouts.per_face(lambda spec, face: spec.cover.at(face, max))
            outermost = np.where((link > 0) & ~layouts.round[:, None], stated, rows.cover[..., 0] - link)
        self.given = Covers(clear, np.where(link > 0, outermost, clear), outermost)
        self.for_bond = self.bond(layouts, diameter), self.bond(layouts, np.where(link > 0, link, diameter))
        self.for_durability = np.broadcast_to(self.durability(layouts, link > 0), clear.shape)
        self.added = np.broadcast_to(self.additions(layouts), clear.shape)

    @abstractmethod
    def bond(self, layouts: Layouts, diameter: Floats) -> Floats:
        """(layout, slot) the least cover of bars this thick."""

    @abstractmethod
    def durability(self, layouts: Layouts, has_links: Values) -> Values:
        """The least cover of the outermost steel."""

    def additions(self, layouts: Layouts) -> Values:
        """To both."""
        return layouts.stated(lambda spec: spec.cover_deviation or 0)[:, None]

    @abstractmethod
    def clauses(self) -> tuple[str, str]:
        """Of bond and of durability."""

    def least(self) -> Covers:
        return Covers._make(each + self.added for each in (*self.for_bond, self.for_durability))

    def run(self, block: Block) -> Iterator[Outcome]:
        point, slot = np.nonzero(self.present[block.layout_of])
        at, note = (block.layout_of[point], slot), slot_topic(block, "Cover", point, slot)
        bars, links, outermost = (each[at] for each in self.given)
        for_bars, for_links, durable, added = (each[at] for each in (*self.for_bond, self.for_durability, self.added))
        bond = np.maximum(utilisation(for_bars + added, bars), utilisation(for_links + added, links))
        ratio = np.maximum(bond, utilisation(durable + added, outermost))
        bond_clause, durability_clause = self.clauses()
        note("c_bars", bars, "mm", "", "clear cover of these bars, to the nearest face")
        note("c_min,b", for_bars, "mm", bond_clause, "for their bond; links need their own diameter likewise")
        note("c_outer", outermost, "mm", "", "clear cover of the outermost bar or link")
        note("c_min,dur", durable, "mm", durability_clause, "for durability, unless the section states it")
        note("Δc", added, "mm", "", "cover_deviation, if stated, and any layer for abrasion")
        note("util_cover", ratio, "", "", "max((c_min,b + Δc)/c_bars, (c_min,dur + Δc)/c_outer)")
        yield Outcome("util_cover", ratio, None, point)
