"""Minimum steel of members in pure tension, where the edition has such a rule."""

from collections.abc import Iterator

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.faces import eurocode
from rcpost.checks.eurocode.ultimate.sections import Chords, Strengths, UltimateCheck
from rcpost.codes.eurocode2.ultimate.least_steel import Ties
from rcpost.mapping.job import Job
from rcpost.mechanics.skew import along_bars
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.mesh import Kind
from rcpost.model.sections import by_direction

# Tension is pure while M/h and V, or a shell's m/h and n_xy, stay below this share of N.
_PURE = 0.02


class TieSteel(UltimateCheck):
    names = ("min_steel",)
    order = 134

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.strengths, self.chords = context.shared(Strengths), context.shared(Chords)
        layouts, self.shell = context.layouts, context.kind == Kind.SHELL
        # All the bars along a frame, or along x and along y of a shell.
        self.areas = (
            by_direction(layouts.shells.areas).sum(axis=(2, 3)) if self.shell else layouts.frames.steel_area[:, None]
        )
        self.determinate = layouts.stated(lambda spec: spec.determinate, bool)

    @classmethod
    def is_asked_for(cls, context: Context) -> bool:
        return eurocode(context).least_steel.has_ties

    def run(self, block: Block) -> Iterator[Outcome]:
        given, gross, combinations = self.strengths, self.chords.gross, self.context.ultimate
        least = self.code.parameters.tension_threshold * given.fctm * gross + 1e-9
        forces = (
            along_bars(block.ultimate, self.context.layouts.shells.skew[block.layout_of])
            if self.shell
            else block.ultimate
        )
        tension = forces[..., : self.areas.shape[1]]
        point, column, direction = np.nonzero(tension > least[block.layout_of, None, None])
        n, at, sizes = tension[point, column, direction], block.layout_of[point], np.abs(forces[point, column])
        if self.shell:
            moment = np.maximum(sizes[np.arange(len(n)), 3 + direction], sizes[:, 5])
            others = np.maximum(moment / self.chords.h[at, 0], sizes[:, 2])
        else:
            others = np.maximum(sizes[:, 4:6] / self.chords.h[at], sizes[:, 1:3]).max(axis=1)
        pure = others < _PURE * n
        states, n, at, direction = (point * len(combinations) + column)[pure], n[pure], at[pure], direction[pure]

        def labels() -> list[str]:
            return [f"{'xy'[axis]} bars" if self.shell else "all bars" for axis in direction]

        note = block.trace.topic("Minimum steel in pure tension", combinations, states, labels)
        scale, unit = (SHELL_WIDTH, "mm²/m") if self.shell else (1, "mm²")
        ties = Ties(
            scale * n, scale * gross[at], given.fctm[at], given.fyk[at], self.determinate[at], given.ductility[at]
        )
        needed = self.code.least_steel.tie_area(ties, unit, note)
        provided = note("A_s", scale * self.areas[at, direction], unit)
        ratio = utilisation(needed, provided)
        yield Outcome("util_min_steel", note("util_min_steel", ratio), combinations, states, NOT_APPLICABLE)


CHECKS = (TieSteel,)
