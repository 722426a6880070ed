"""What the ultimate checks need to know of each layout: design strengths, and the bars at each face."""

import numpy as np

from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.faces import EurocodeCheck, eurocode
from rcpost.codes.eurocode2.ultimate import shear, strengths
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mechanics.ultimate.failure_planes import NO_LIMIT, Shapes
from rcpost.model.arrays import Bools, Floats
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.mesh import Kind
from rcpost.model.sections import by_direction
from rcpost.project.keys.actions import CombinationKind
from rcpost.project.keys.sections import Spec

# D_lower where a section states neither it nor its aggregate, mm.
_USUAL_AGGREGATE = 16.0
# The mean compression, as a share of fcd, above which a frame is loaded as a column.
_COLUMN_STRESS = 0.1


class UltimateCheck(EurocodeCheck):
    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        return ("ultimate",)


def d_lower(spec: Spec) -> float:
    if spec.D_lower is not None:
        return spec.D_lower
    return spec.aggregate if "aggregate" in spec.model_fields_set else _USUAL_AGGREGATE


class Strengths:
    """Arrays of (layout,), in MPa and mm. Get it by `context.shared`."""

    def __init__(self, context: Context) -> None:
        self.code = eurocode(context)
        rules = self.code.strengths
        (self.fck, self.fctm, _), (self.fyk, self.es, _, self.ductility) = (
            context.layouts.concrete,
            context.layouts.steel,
        )
        self.k, self.eps_uk = np.array([strengths.DUCTILITY[name] for name in "ABC"])[self.ductility].T
        self.fcd, self.fcd_shear, self.fyd = rules.fcd(self.fck), rules.fcd_shear(self.fck), rules.fyd(self.fyk)
        self.nu, self.d_dg = rules.nu(self.fck), shear.d_dg(context.layouts.stated(d_lower), self.fck)

    def laws(self, characteristic_steel: bool = False) -> Floats:
        """(layout, field of `Laws`). Characteristic steel has a level branch at fyk."""
        rules, given = self.code.strengths, self.code.parameters
        eps_c2, eps_cu, exponent = rules.parabola(self.fck)
        depth, eta = rules.block(self.fck) if given.concrete_law == "block" else (0.0, 1.0)
        pivot = eps_c2 if rules.strain_points == 3 else NO_LIMIT
        fy, branch = self.fyk if characteristic_steel else self.fyd, (0.0, NO_LIMIT)
        if given.steel_branch == "rising" and not characteristic_steel:
            branch = rules.rising_branch(fy, self.es, self.k, self.eps_uk)
        fields = (eta * self.fcd, eps_c2, eps_cu, exponent, depth, pivot, fy, self.es, *branch)
        return np.column_stack(np.broadcast_arrays(*fields))


def strip_shapes(context: Context) -> Shapes:
    """The strips of shells, with their design strengths. Get them by `context.shared`."""
    return Shapes.of_strips(context.layouts.shells, context.shared(Strengths).laws())


class Chords:
    """The bars that a moment stretches, and the web that goes with them. Get it by `context.shared`.

    Attributes:
        area, d: (layout, direction, face). The directions are x and y of a shell, or z and y of a frame; face 0 is the
            one that a positive moment stretches. A shell's areas are per mm.
        width, h: (layout, direction) of the web, and the depth of the section.
        gross: (layout,) the area of the concrete.
    """

    def __init__(self, context: Context) -> None:
        layouts = context.layouts
        self.area, self.d = chords_of(layouts)
        if context.kind == Kind.SHELL:
            self.width, self.gross = np.ones((len(layouts), 2)), layouts.height
            self.h = np.repeat(layouts.height[:, None], 2, axis=1)
        else:
            outlines = layouts.frames.outlines
            self.width, self.h, self.gross = outlines.web, outlines.depth, outlines.area


def chords_of(layouts: Layouts) -> tuple[Floats, Floats]:
    """`area` and `d` of `Chords`. A face without bars has the depth that a thin bar would give it."""
    rows, h = layouts.sections.rows, layouts.sections.depths
    bare = np.maximum(h - layouts.per_face(lambda spec, face: spec.cover.at(face, max)) - 10, h / 2)
    area, d = rows.total, np.where(rows.total > 0, h - rows.mean_depth, bare)
    if layouts.kind == Kind.SHELL:
        return np.ascontiguousarray(by_direction(area / SHELL_WIDTH)), np.ascontiguousarray(by_direction(d))
    # A circle counts half its bars, at the centroid of their half ring.
    round, radius = layouts.round[:, None], h[:, :1] / 2 - rows.mean_depth[:, :1]
    area, d = np.where(round, area[:, :1] / 2, area), np.where(round, h / 2 + 2 / np.pi * radius, d)
    return area.reshape(-1, 2, 2), d.reshape(-1, 2, 2)


def unnamed_columns(block: Block) -> Bools:
    """(point,) frames that neither a mesh nor their section calls a beam or column, and that are pressed as columns."""
    context, at = block.context, block.layout_of
    compression = -block.ultimate[..., 0].min(axis=1)
    return np.asarray(compression > context.shared(_column_loads)[at])


def _column_loads(context: Context) -> Floats:
    unnamed = (context.layouts.traits.member < 0) & context.layouts.are("beam")
    return np.where(unnamed, _COLUMN_STRESS * context.shared(Strengths).fcd * context.shared(Chords).gross, np.inf)
