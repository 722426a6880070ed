"""What the ultimate checks need to know of each layout: design strengths, and the bars at each face."""

import numpy as np

from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.faces import EurocodeCheck, eurocode
from rcpost.codes.eurocode2.ultimate import shear, strengths
from rcpost.mapping.bars.layouts import Layout
from rcpost.mechanics.ultimate.failure_planes import NO_LIMIT
from rcpost.model.arrays import Bools, Floats
from rcpost.model.mesh import Kind
from rcpost.model.sections import Row
from rcpost.project.keys.top_level import CombinationKind

# D_lower where a section states neither it nor its aggregate, mm.
_USUAL_AGGREGATE = 16.0
# The mean compression, as a share of fcd, above which a frame is loaded as a column.
_COLUMN_STRESS = 0.1


class UltimateCheck(EurocodeCheck):
    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        return ("ultimate",)


def d_lower(layout: Layout) -> float:
    spec = layout.spec
    if spec.D_lower is not None:
        return spec.D_lower
    return spec.aggregate if "aggregate" in spec.model_fields_set else _USUAL_AGGREGATE


class Strengths:
    """Arrays of (layout,), in MPa and mm. Get it by `context.shared`."""

    def __init__(self, context: Context) -> None:
        self.code = eurocode(context)
        rules = self.code.strengths
        self.fck, self.fctm, self.fyk, self.es, aggregate, self.k, self.eps_uk = context.per_layout(_materials).T
        self.ductility = np.array(["ABC".index(layout.steel.ductility) for layout in context.layouts])
        self.fcd, self.fyd = rules.fcd(self.fck), rules.fyd(self.fyk)
        self.nu, self.d_dg = rules.nu(self.fck), shear.d_dg(aggregate, self.fck)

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


def _materials(layout: Layout) -> tuple[float, ...]:
    concrete, steel = layout.concrete, layout.steel
    return concrete.fck, concrete.fctm, steel.fyk, steel.Es, d_lower(layout), *strengths.DUCTILITY[steel.ductility]


class Chords:
    """The bars that a moment stretches, and the web that goes with them. Get it by `context.shared`.

    Attributes:
        area, d: (layout, direction, face). The directions are x and y of a shell, or z and y of a frame; face 0 is the
            one that a positive moment stretches. A shell's areas are per mm.
        width, h: (layout, direction) of the web, and the depth of the section.
        gross: (layout,) the area of the concrete.
    """

    def __init__(self, context: Context) -> None:
        shell = context.kind == Kind.SHELL
        table = context.per_layout(shell_chords if shell else _frame_chords)
        self.area, self.d = table[..., 0], table[..., 1]
        sizes = context.per_layout(_shell_sizes if shell else _frame_sizes)
        self.width, self.h, self.gross = sizes[:, :2], sizes[:, 2:4], sizes[:, 4]


def unnamed_columns(block: Block) -> Bools:
    """(point,) frames that neither a mesh nor their section calls a beam or column, and that are pressed as columns."""
    context, at = block.context, block.layout_of
    compression = -block.ultimate[..., 0].min(axis=1)
    return np.asarray(compression > context.shared(_column_loads)[at])


def _column_loads(context: Context) -> Floats:
    unnamed = [each.spec.member is None and each.member == "beam" for each in context.layouts]
    return np.where(unnamed, _COLUMN_STRESS * context.shared(Strengths).fcd * context.shared(Chords).gross, np.inf)


def _chord(layout: Layout, rows: tuple[Row, ...], face: int, h: float) -> tuple[float, float]:
    """A face without bars has the depth that a thin bar would give it."""
    if not rows:
        return 0.0, max(h - layout.spec.cover.at(face, max) - 10, h / 2)
    area = sum(row.bars.area for row in rows)
    return area, h - sum(row.bars.area * row.depth for row in rows) / area


def shell_chords(layout: Layout) -> list[list[tuple[float, float]]]:
    """(direction, face, 2) the area of the bars per mm, and their effective depth."""
    section = layout.shell

    def chord(slot: int) -> tuple[float, float]:
        row = section.layers[slot]
        return section.areas[slot], _chord(layout, (row,) if row else (), slot // 2, section.thickness)[1]

    return [[chord(direction), chord(2 + direction)] for direction in range(2)]


def _frame_chords(layout: Layout) -> list[list[tuple[float, float]]]:
    """A circle counts half its bars, at the centroid of their half ring."""
    section = layout.frame
    if section.shape == "circle":
        half = float(section.bar_areas.sum()) / 2, section.height / 2 - 2 / np.pi * section.bars[0, 1]
        return [[half, half]] * 2
    sizes = (section.height, section.width)
    return [[_chord(layout, section.rows[f], f, sizes[axis]) for f in (2 * axis, 2 * axis + 1)] for axis in range(2)]


def _shell_sizes(layout: Layout) -> tuple[float, ...]:
    return 1.0, 1.0, layout.height, layout.height, layout.height


def _frame_sizes(layout: Layout) -> tuple[float, ...]:
    section = layout.frame
    widths = (section.area / section.height,) * 2 if section.shape == "circle" else (section.width, section.height)
    return *widths, section.height, section.width, section.area
