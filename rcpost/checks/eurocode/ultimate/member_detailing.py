"""What links must hold, and the least sizes that go with them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, UNBOUNDED, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.ultimate.sections import Strengths, UltimateCheck, unnamed_columns
from rcpost.codes.eurocode2.editions import Eurocode
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.job import Job
from rcpost.mechanics.ultimate.diagrams import Diagrams
from rcpost.mechanics.ultimate.failure_planes import Shapes
from rcpost.model.arrays import Floats
from rcpost.model.mesh import Kind
from rcpost.model.sections import FrameSections, by_direction


def thinnest_bars(frames: FrameSections) -> Floats:
    return np.where(frames.bars[..., 2] > 0, frames.bars[..., 2], 60).min(axis=1)


def end_spacings(code: Eurocode, layouts: Layouts) -> Floats:
    """The largest for a column's links next to a floor."""
    least_side = layouts.frames.outlines.depth.min(axis=1)
    return code.links.end_factor * code.links.column_spacing(thinnest_bars(layouts.frames), least_side)


class ColumnCage(UltimateCheck):
    """A column's bars, and the links that hold them.

    Columns of elements.csv, for detailing:
        util_member_detailing: The worst of the [rules for the cages of members](members.md#detailing).
    """

    names = ("member_detailing",)
    kinds = (Kind.FRAME,)
    order = 155

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        layouts, frames, rules = context.layouts, context.layouts.frames, self.code.links
        self.columns, self.thinnest, self.links = layouts.are("column"), thinnest_bars(frames), frames.links[:, 0]
        self.least_links = rules.thinnest_column_link(frames.bars[..., 2].max(axis=1))
        rows, in_rows = frames.rows[:, :, 0], ~layouts.round & ~layouts.stated(lambda spec: bool(spec.bars_at), bool)
        corners = layouts.stated(lambda spec: _convex_corners(spec.outline) if spec.outline else 4)
        self.bare_corner = np.where(
            in_rows, (rows.count[:, :2] < 2).any(axis=1), (frames.bar_areas > 0).sum(axis=1) < corners
        )
        # The legs hold bars as evenly as they can.
        legs = np.maximum(np.repeat(frames.links[:, 2:], 2, axis=1), 2)
        beyond = np.ceil(np.maximum(rows.count - 1, 0) / (legs - 1)) // 2
        self.from_held = np.maximum(beyond * rows.spacing - rows.largest, 0).max(axis=1) * in_rows
        self.at_ends = layouts.stated(lambda spec: spec.end_link_spacing or np.nan)
        self.most_at_ends = end_spacings(self.code, layouts)
        self.open = (self.columns & np.isnan(self.at_ends) & (frames.links[:, 1] > self.most_at_ends)).any()

    def run(self, block: Block) -> Iterator[Outcome]:
        points, rules = np.flatnonzero(self.columns[block.layout_of] | unnamed_columns(block)), self.code.links
        if not len(points):
            return
        note, at = block.trace.topic("Bars and links of a column", None, points), block.layout_of[points]
        thinnest, bare, from_held = self.thinnest[at], self.bare_corner[at], self.from_held[at]
        links, least_links = self.links[at], self.least_links[at]
        at_ends, most_at_ends = self.at_ends[at], self.most_at_ends[at]
        of_bars = np.maximum(rules.thinnest_column_bar / thinnest, UNBOUNDED * bare)
        of_links = (links > 0) * np.maximum(utilisation(least_links, links), from_held / rules.furthest_from_held)
        ratio = np.max([of_bars, of_links, np.nan_to_num(at_ends / most_at_ends)], axis=0)
        note("φ_min", thinnest, "mm", rules.column_clause, f"at least {rules.thinnest_column_bar:g} mm")
        note("a corner lacks a bar", bare, "", "", "four in a circle")
        note("φ_w,min", least_links, "mm", "", "max(6, φ_max/4)")
        note("φ_w", links, "mm")
        meaning = f"clear (our choice), from a bar to one that a leg holds; at most {rules.furthest_from_held:g} mm"
        note("a", from_held, "mm", "", meaning)
        note("s_end,max", most_at_ends, "mm", rules.end_clause, "0.6 s_l,max, next to a floor")
        note("s_end", at_ends, "mm")
        note("util_member_detailing", ratio)
        yield Outcome("util_member_detailing", ratio, None, points, NOT_APPLICABLE)

    def not_run(self) -> Mapping[str, str]:
        reason = "no end_link_spacing is stated; members.csv and the sheet give the spacing that they need"
        return {"closer links at the ends of columns": reason} if self.open else {}


def _convex_corners(outline: tuple[tuple[float, float], ...]) -> int:
    """Those that turn by more than 40 degrees, so that a polygon drawn for a curve has none."""
    edges = np.diff([*outline, outline[0]], axis=0) @ (1, 1j)
    turns = np.angle(edges[edges != 0] / np.roll(edges[edges != 0], 1))
    return max(int((turns * np.sign(turns.sum()) > 0.7).sum()), 3)


class CompressedBars(UltimateCheck):
    """A beam that needs its bars in compression must hold them. Others may have their links further apart."""

    names = ("member_detailing",)
    kinds = (Kind.FRAME,)
    order = 156

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        frames, laws = context.layouts.frames, context.shared(Strengths).laws()
        self.spacing = np.where(frames.links[:, 0] > 0, frames.links[:, 1], np.inf)
        # Under sagging and under hogging: the bars of the compressed half that the links do not hold.
        pressed = np.array([frames.bars[..., 1] > 0, frames.bars[..., 1] < 0]) & (frames.bars[..., 2] > 0)
        holding = self.code.links.holding_diameters * frames.bars[..., 2]
        loose = pressed & (self.spacing[:, None] > holding) & context.layouts.are("beam")[:, None]
        self.most = np.where(loose, holding, np.inf).min(axis=2)
        kept = (replace(frames, bars=frames.bars * ~each[..., None]) for each in loose)
        self.diagrams = [Diagrams(Shapes.of_frames(each, laws)) for each in (*kept, frames)]

    def run(self, block: Block) -> Iterator[Outcome]:
        combinations, rules = self.context.ultimate, self.code.links
        for side, sign in enumerate((1, -1)):
            loose = np.isfinite(self.most[side, block.layout_of]) & ~unnamed_columns(block)
            states = np.flatnonzero(loose[:, None] & (sign * block.ultimate[..., 4] > 0))
            at, (n, m) = (
                block.layout_of[states // len(combinations)],
                block.ultimate.reshape(-1, 6)[states][:, [0, 4]].T,
            )
            without = self.diagrams[side].utilisation(at, n, m)
            needed = np.flatnonzero(without > 1)
            needed = needed[self.diagrams[2].utilisation(at[needed], n[needed], m[needed]) <= 1]
            if len(needed):
                note, at = block.trace.topic("Bars in compression", combinations, states[needed]), at[needed]
                note("E_d/R_d", without[needed], "", "", "under N and My, without the bars that the links do not hold")
                most = note("s_max", self.most[side, at], "mm", rules.held_clause, "15 φ")
                spacing = note("s", self.spacing[at], "mm")
                ratio = np.minimum(utilisation(spacing, most), without[needed])
                note("util_member_detailing", ratio, "", "", "the lesser of s/s_max and E_d/R_d")
                yield Outcome("util_member_detailing", ratio, combinations, states[needed], NOT_APPLICABLE)


class ShellLinks(UltimateCheck):
    names = ("member_detailing",)
    kinds = (Kind.SHELL,)
    order = 157

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        layouts, rules, rows = context.layouts, self.code.links, context.layouts.shells.rows
        self.walls, self.h, (self.links, *spacings) = layouts.are("wall"), layouts.height, layouts.bars.links.T
        self.slabs, self.spacing, upright = ~self.walls & (self.links > 0), np.min(spacings, axis=0), layouts.upright
        self.bare_face = (by_direction(rows.total * ~upright).sum(axis=1) == 0).any(axis=1)
        self.ratio = (layouts.shells.areas.sum(axis=2) * upright).sum(axis=1) / self.h
        bars = rows.largest * upright[..., None]
        self.least_links = rules.thinnest_column_link(bars.max(axis=(1, 2)))
        self.most_spacing = rules.column_spacing(np.where(bars > 0, bars, 60).min(axis=(1, 2)), self.h)

    def run(self, block: Block) -> Iterator[Outcome]:
        rules = self.code.links
        if len(points := np.flatnonzero(self.slabs[block.layout_of])):
            note = block.trace.topic("Thickness of a slab with links", None, points)
            least = note("h_min", rules.thinnest_slab, "mm", rules.slab_clause)
            h = note("h", self.h[block.layout_of[points]], "mm")
            ratio = note("util_member_detailing", least / h)
            yield Outcome("util_member_detailing", ratio, None, points, NOT_APPLICABLE)
        if len(points := np.flatnonzero(self.walls[block.layout_of])):
            note, at = block.trace.topic("Bars and links of a wall", None, points), block.layout_of[points]
            bare = note("a face lacks level bars", self.bare_face[at], "", rules.wall_clause)
            meaning = f"above {rules.wall_ratio_without:g}, the wall needs the links of a column"
            upright = note("A_s,v/A_c", self.ratio[at], "", "", meaning)
            ratio = upright / rules.wall_ratio_without
            if self.links[at].any():
                least = note("φ_w,min", self.least_links[at], "mm", "", "max(6, φ_max/4)")
                links = note("φ_w", self.links[at], "mm")
                most = note("s_max", self.most_spacing[at], "mm")
                spacing = note("s", self.spacing[at], "mm")
                ratio = np.minimum(ratio, np.maximum(utilisation(least, links), spacing / most))
            ratio = note("util_member_detailing", np.maximum(ratio, UNBOUNDED * bare))
            yield Outcome("util_member_detailing", ratio, None, points, NOT_APPLICABLE)


CHECKS = (ColumnCage, CompressedBars, ShellLinks)
