"""Minimum steel against brittle failure, where the ultimate forces stretch a face; and that of columns and walls."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.faces import eurocode
from rcpost.checks.eurocode.ultimate.sections import Chords, Strengths, UltimateCheck, strip_shapes, unnamed_columns
from rcpost.codes.eurocode2.ultimate.least_steel import BentFaces
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.job import Job
from rcpost.mechanics.service.face_bars import FaceBars
from rcpost.mechanics.skew import along_bars, mesh_share
from rcpost.mechanics.ultimate.diagrams import Diagrams
from rcpost.mechanics.ultimate.failure_planes import Shapes
from rcpost.mechanics.ultimate.stretching import stretched_faces
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic
from rcpost.model.outlines import ACROSS, FACES
from rcpost.model.sections import by_direction

# A stress below this share of fctm is the solver's round-off.
_ROUND_OFF = 1e-3


def _moduli(layouts: Layouts) -> Floats:
    """(layout, direction, face) of the gross section, as in `Chords`."""
    if layouts.kind == Kind.SHELL:
        return np.broadcast_to(layouts.height[:, None, None] ** 2 / 6, (len(layouts), 2, 2))
    outlines = layouts.frames.outlines
    return (outlines.inertia[:, ACROSS, ACROSS] / outlines.to_extreme).reshape(-1, 2, 2)


def _upright_first(layouts: Layouts) -> Floats:
    """(layout, direction, face) a shell's areas per metre, the vertical bars of a wall first."""
    areas = by_direction(layouts.shells.rows.total)
    return np.where(layouts.upright[:, :1, None], areas, areas[:, ::-1])


class TensionSteel(UltimateCheck):
    """Shells along both directions of their bars, beams for My, and in some editions columns for My and Mz.

    Columns of elements.csv, for detailing:
        util_min_steel: The least bars and links, over those provided.
    """

    names = ("min_steel",)
    order = 130

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.strengths, self.chords = context.shared(Strengths), context.shared(Chords)
        layouts = context.layouts
        self.shell, self.moduli, self.round = context.kind == Kind.SHELL, _moduli(layouts).copy(), layouts.round
        self.walls, columns = layouts.are("wall"), layouts.are("column")
        rules = self.code.least_steel
        self.applies = np.column_stack([~columns | rules.covers_columns, columns & rules.covers_columns])
        self.applies |= self.shell
        self.determinate = layouts.stated(lambda spec: spec.determinate, bool)
        if self.shell:
            self.by_secondary = np.ascontiguousarray(utilisation(*self._secondary()))
        if rules.by_cracking_moment:
            self.diagrams = self._diagrams(self.strengths.laws(characteristic_steel=True))
            self.design_diagrams = self._diagrams(self.strengths.laws()) if self.determinate.any() else self.diagrams

    def _secondary(self) -> tuple[Floats, Floats]:
        """(layout, direction, face) the bars across those of a slab's bottom: needed, and provided."""
        main = self.chords.area * (~self.walls[:, None, None] & (np.arange(2) == 0))
        return SHELL_WIDTH * self.code.least_steel.secondary_share * main, SHELL_WIDTH * self.chords.area[:, ::-1]

    def _diagrams(self, laws: Floats) -> Diagrams:
        if self.shell:
            return Diagrams(self.context.shared(strip_shapes)).with_laws(np.repeat(laws, 2, axis=0))
        return Diagrams(Shapes.of_frames(self.context.layouts.frames, laws), axes=2)

    def run(self, block: Block) -> Iterator[Outcome]:
        combinations, (n, m) = self.context.ultimate, self._forces(block)
        stretched = self._stretched(block, n, m)
        faces: tuple[Any, ...]
        forces: tuple[Any, ...]
        # A row is a face of a point in all combinations, so that its section is looked up once. The sheet lists only
        # the states that stretch it.
        if block.largest_only:
            (direction, face, point), columns = np.nonzero(stretched.any(axis=3)), np.arange(len(combinations))
            faces, forces = (direction, face, point), (direction, point)
        else:
            direction, face, point, column = np.nonzero(stretched)
            faces, forces = (direction, face, point, column, None), (direction, point, column, None)
            columns = column[:, None]
        slots, layout = 2 * direction + face, block.layout_of[point, None]
        states, entry = point[:, None] * len(combinations) + columns, 4 * layout + slots[:, None]

        def labels() -> list[str]:
            return [f"{FACES[slot % 2]} {'xy'[slot // 2]}" if self.shell else f"{FACES[slot]} face" for slot in slots]

        note = block.trace.topic("Minimum steel of a face in tension", combinations, states, labels)
        if self.code.least_steel.by_cracking_moment:
            ratio = self._by_moment(note, entry, n[forces], m[forces])
        else:
            ratio = self._by_area(note, layout, direction[:, None], face[:, None])
        if self.shell and self.context.layouts.shells.skew[block.layout_of].any():
            loads = np.moveaxis(block.ultimate, 2, 0)[:, point[:, None], columns]
            ratio = utilisation(ratio, self._skew_share(note, layout, face[:, None], loads))
        if self.shell:
            ratio = np.maximum(ratio, self.by_secondary.take(entry))
            if note.recording:
                needed, secondary = (each.take(entry) for each in self._secondary())
                clause = self.code.least_steel.secondary_clause
                note("A_s,sec,min", needed, "mm²/m", clause, "0.2 A_s, at a slab's bottom")
                note("A_s,sec", secondary, "mm²/m")
        ratio = note("util_min_steel", np.where(stretched[faces], ratio, NOT_APPLICABLE))
        yield Outcome("util_min_steel", ratio.ravel(), combinations, states.ravel(), NOT_APPLICABLE)

    def _forces(self, block: Block) -> tuple[Floats, Floats]:
        """(3, point, combination) the axial force and the moment of each direction, then a shell's n_xy and m_xy."""
        if self.shell:
            planes = np.moveaxis(along_bars(block.ultimate, self.context.layouts.shells.skew[block.layout_of]), 2, 0)
            return planes[:3], planes[3:6]
        (n, _, _, _, my, mz), none = np.moveaxis(block.ultimate, 2, 0), np.zeros(block.ultimate.shape[:2])
        m = np.array([my, mz, none])
        if (circle := self.round[block.layout_of]).any():
            m[0, circle], m[1, circle] = np.hypot(my[circle], mz[circle]), 0
        return np.array([n, n, none]), m

    def _stretched(self, block: Block, n: Floats, m: Floats) -> Bools:
        """(direction, face, point, combination) the bars are needed, or the tension passes the threshold."""
        at, rules = block.layout_of, self.code.least_steel
        fctm, mean, per_moment = self.strengths.fctm[at], n / self.chords.gross[at, None], (1, -1) / self.moduli[at]
        threshold = self.code.parameters.tension_threshold * fctm + 1e-9
        for_bars = np.where(self.chords.area[at] > 0, _ROUND_OFF * fctm[:, None, None], np.inf)
        stretched = stretched_faces(mean, m, per_moment, threshold, for_bars)
        wall, fcd = self.walls[at, None] & self.shell, self.strengths.fcd[at, None]
        for face in range(2):
            bending = m[:2] * per_moment[..., face].T[..., None]
            stretched[:, face] &= rules.needs_tension_steel(wall, mean[:2], bending, threshold[:, None], fcd)
        return stretched & self.applies[at].T[:, None, :, None]

    def _skew_share(self, note: Topic, layout: Ints, face: Ints, loads: Floats) -> Floats:
        """`loads` are the components, in square axes."""
        xx, yy, xy = loads[:3] + (1 - 2 * face) * 6 / self.chords.gross[layout] * loads[3:6]
        twice = np.arctan2(2 * xy, xx - yy)
        share = mesh_share(np.cos(twice), np.sin(twice), self.context.layouts.shells.skew[layout])
        return note("k_skew", share, "", "", "on A_s: Σ cos² from the bars to the principal tension ≤ 1")

    def _by_area(self, note: Topic, layout: Ints, direction: Ints, face: Ints) -> Floats:
        given, chords, scale = self.strengths, self.chords, SHELL_WIDTH if self.shell else 1
        width = 1.0 if self.shell else self.context.shared(_tension_widths)[layout, face]
        d, provided = chords.d[layout, direction, face], scale * chords.area[layout, direction, face]
        needed = self.code.least_steel.tension_area(given.fctm[layout], given.fyk[layout], scale * width, d, note)
        note("A_s", provided, "mm²")
        return utilisation(needed, provided)

    def _by_moment(self, note: Topic, entry: Ints, n: Floats, m: Floats) -> Floats:
        """`entry` is 4 * layout + 2 * direction + face."""
        layout, strip, sign = entry >> 2, entry >> 1, 1.0 - 2 * (entry & 1)
        gross = self.chords.gross[layout]
        force, width = (("kN/m", 1.0), gross) if self.shell else (("kN", 1e3), 1.0)
        faces = BentFaces(
            n, sign * m, gross, self.moduli.take(entry), self.strengths.fctm[layout],
            self.determinate[layout], self.strengths.ductility[layout],
            lambda n, m: self.diagrams.utilisation(strip, n * width, m * (sign * width)),
            lambda n, m: self.design_diagrams.utilisation(strip, n * width, m * (sign * width)),
        )  # fmt: skip
        return self.code.least_steel.cracking_ratio(faces, force, note)


def _tension_widths(context: Context) -> Floats:
    """(layout, face) the mean width of the concrete between the centroid and the bottom, or the top."""
    layouts = context.layouts
    outlines, entries = layouts.frames.outlines, 4 * np.arange(len(layouts))[:, None] + np.arange(2)
    depth = outlines.to_face[:, :2]
    mean = FaceBars.of(layouts.sections).zone_area(entries.ravel(), depth.ravel()).reshape(-1, 2) / depth
    return np.where(layouts.round[:, None], outlines.web[:, :1], mean)


class ColumnSteel(UltimateCheck):
    names = ("min_steel",)
    kinds = (Kind.FRAME,)
    order = 131

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.fyd, self.gross = context.shared(Strengths).fyd, context.shared(Chords).gross
        self.columns, self.areas = context.layouts.are("column"), context.layouts.frames.steel_area

    def run(self, block: Block) -> Iterator[Outcome]:
        at, rules = block.layout_of[:, None], self.code.least_steel
        columns = self.columns[at] | unnamed_columns(block)[:, None]
        if columns.any():
            note = block.trace.topic("Minimum steel of a column", self.context.ultimate)
            needed = rules.column_area(-block.ultimate[..., 0], self.fyd[at], self.gross[at])
            given = self.code.parameters
            formula = f"{given.min_column_force_share:g} |N_Ed|/f_yd ≥ {given.min_column_ratio:g} A_c"
            note("A_s,min", needed, "mm²", rules.column_clause, formula)
            provided = note("A_s", self.areas[at], "mm²")
            ratio = np.where(columns, utilisation(needed, provided), NOT_APPLICABLE)
            yield Outcome("util_min_steel", note("util_min_steel", ratio), self.context.ultimate)


class WallSteel(UltimateCheck):
    names = ("min_steel",)
    kinds = (Kind.SHELL,)
    order = 132

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.walls, given, h = context.layouts.are("wall"), context.shared(Strengths), context.shared(Chords).gross
        bars, area = _upright_first(context.layouts), SHELL_WIDTH * h
        in_plane = context.layouts.stated(lambda spec: spec.in_plane, bool)
        self.fyd = given.fyd
        self.needed, self.provided = self.code.least_steel.wall_areas(bars, area, given.fctm, given.fyk, in_plane)

    def run(self, block: Block) -> Iterator[Outcome]:
        at, rules = block.layout_of, self.code.least_steel
        if self.walls[at].any():
            note = block.trace.topic(f"Minimum steel of a wall, {rules.wall_faces}")
            needed = self.needed[at]
            if share := rules.wall_force_share:
                n = np.where(self.context.layouts.upright[at, :1], block.ultimate[..., 0], block.ultimate[..., 1])
                by_force = share * SHELL_WIDTH * np.maximum(-n.min(axis=1), 0) / self.fyd[at]
                note("A_s,N", by_force, "mm²/m", "annex, 9.6.2(1)", f"{share:g} |n_Ed|/f_yd, for the largest n_Ed")
                needed[:, 0] = np.maximum(needed[:, 0], by_force)
            for axis, name in enumerate(("v", "h")):
                note(f"A_s,{name},min", needed[:, axis], "mm²/m", rules.wall_clause)
                note(f"A_s,{name}", self.provided[at, axis], "mm²/m", "", ("vertical", "horizontal")[axis])
            ratio = np.where(self.walls[at], utilisation(needed, self.provided[at]).max(axis=1), NOT_APPLICABLE)
            yield Outcome("util_min_steel", note("util_min_steel", ratio))


class MostSteel(UltimateCheck):
    """All bars of a column, the vertical bars of a wall, and the fullest face of a beam or slab. Laps are left out.

    Columns of elements.csv, for detailing:
        util_max_steel: The bars provided, over the most allowed.
    """

    names = ("max_steel",)
    order = 140

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        chords, scale = context.shared(Chords), SHELL_WIDTH if context.kind == Kind.SHELL else 1
        self.limits = (self.code.least_steel.most_ratio or np.inf) * scale * chords.gross
        layouts, faces = context.layouts, context.layouts.sections.rows.total
        if context.kind == Kind.SHELL:
            upright = _upright_first(layouts)[:, 0].sum(axis=1)
            self.areas = self.as_column = np.where(layouts.are("wall"), upright, faces.max(axis=1))
        else:
            self.as_column = layouts.frames.steel_area
            self.areas = np.where(layouts.are("column"), self.as_column, faces[:, :2].max(axis=1))

    @classmethod
    def is_asked_for(cls, context: Context) -> bool:
        return eurocode(context).least_steel.most_ratio is not None

    def run(self, block: Block) -> Iterator[Outcome]:
        note, at = block.trace.topic("Maximum steel"), block.layout_of
        limit = note("A_s,max", self.limits[at], "mm²", self.code.least_steel.most_clause)
        areas = np.where(unnamed_columns(block), self.as_column[at], self.areas[at])
        ratio = utilisation(areas, limit)
        note("A_s", areas, "mm²", "", "per metre in a shell")
        yield Outcome("util_max_steel", note("util_max_steel", ratio, "", "", "A_s/A_s,max"))


CHECKS = (TensionSteel, ColumnSteel, WallSteel, MostSteel)
