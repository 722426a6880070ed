"""Through-cracks from restrained contraction: their width, the least steel, and what they mean for tightness."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, ClassVar, NamedTuple

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, UNBOUNDED, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.faces import EurocodeCheck, Faces, eurocode
from rcpost.checks.eurocode.widths import crack_widths
from rcpost.codes.eurocode2.service import restraint as rules
from rcpost.mapping.ageing import INDOORS, drying_of
from rcpost.mapping.job import Job
from rcpost.mechanics.service.face_bars import serving_rows
from rcpost.model.arrays import Bools, Floats, Ints, Texts
from rcpost.model.bars import SHELL_LAYERS
from rcpost.model.errors import InputError, listing
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic
from rcpost.project.keys.actions import CombinationKind
from rcpost.project.keys.long_term import RestraintKeys, WallRestraint
from rcpost.project.keys.sections import ShellKeys
from rcpost.structure.lifts import Lifts, find_lifts

_IMPOSED_STRAIN = re.compile("shrink|temp|therm|schwind|усад|темп", re.IGNORECASE)
_AGES = (", early", ", long term")
# Degrees from the horizontal from which a shell can be a wall on a base.
_STEEP = 30


class _Found(NamedTuple):
    """One restraint of one section at a block's points. Arrays are (age, face), and each face has a point."""

    points: Ints
    rows: Ints
    cracks: rules.RestraintCracks
    area: Floats
    note: Topic


class Restraint(EurocodeCheck):
    """Cracks from cooling and shrinkage. It needs no forces.

    Columns of elements.csv, in the long term:
        util_restraint: The greater of the width from restraint over its limit, and the least steel for it over that
            provided.
        crack_width_restraint, crack_width_restraint_early: In mm, at the worse face: the wider of the two ages, and
            that at early age.
    """

    names: ClassVar[tuple[str, ...]] = ("restraint",)
    kinds = (Kind.SHELL,)
    order = 72

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        layouts, faces = context.layouts, context.shared(Faces)
        self.w_lim, self.faces = faces.w_lim, _faces(context, faces.good_bond)
        self.walls = _walls(job)
        self.tightness = layouts.stated(lambda spec: 0 if spec.lined else spec.tightness)
        self.w_k1 = self.code.limits.through_crack_width(layouts.stated(lambda s: s.liquid_head or 0), layouts.height)
        imposed = {
            case for case, action in job.project.keys.actions.items() if action.type in ("temperature", "shrinkage")
        }
        cases = (case for index in context.service.tolist() for case in context.combinations[index].factors)
        self.imposed = [case for case in dict.fromkeys(cases) if case in imposed or _IMPOSED_STRAIN.search(case)]

    @classmethod
    def is_asked_for(cls, context: Context) -> bool:
        return any(spec.restraint for spec in context.layouts.specs)

    def run(self, block: Block) -> Iterator[Outcome]:
        for points, rows, cracks, area, note in self._found(block):
            limit = note("w_lim", self.w_lim[rows], "mm", self.code.limits.width_clause)
            ratio = np.maximum(utilisation(cracks.width, limit), utilisation(cracks.least_area, area))
            note("util_restraint", ratio, "", "", "the greater of w_k/w_lim and A_s,min/A_s")
            yield _outcome("util_restraint", ratio, points)
            yield _outcome("crack_width_restraint", cracks.width, points)
            yield _outcome("crack_width_restraint_early", cracks.width[:1], points)

    def _found(self, block: Block) -> Iterator[_Found]:
        layouts = self.context.layouts
        spec_of = layouts.spec_of[block.layout_of]
        for number in np.unique(spec_of).tolist():
            for keys in layouts.specs[number].restraint:
                yield self._cracks(block, np.flatnonzero(spec_of == number), layouts.specs[number], keys)

    def _cracks(self, block: Block, chosen: Ints, spec: Any, keys: RestraintKeys) -> _Found:
        slots = [slot for slot, layer in enumerate(SHELL_LAYERS) if layer[-1] in keys.along]
        points = np.repeat(chosen, len(slots))
        rows = 4 * block.layout_of[points] + np.tile(slots, len(chosen))
        method, faces = rules.METHODS[keys.method](self.code), rules.Restrained._make(x[rows] for x in self.faces)

        title = f"{keys.kind.capitalize()} restraint, {method.title}"
        note = _Pairs(block.trace.topic(title, None, np.tile(points, 2), partial(_labels, rows, _AGES)), len(points))
        for symbol, value in (("h", faces.h), ("c", faces.cover), ("φ", faces.diameter)):
            note(symbol, value, "mm")
        note("A_s", faces.area, "mm²", "", "per metre; half of a mesh that serves both faces")
        degree = None if keys.R is None else np.outer([keys.R[0], keys.R[-1]], np.ones(len(points)))
        if keys.wall is not None:
            degree = _wall_degree(keys.wall, self.walls, block.elements[points], faces.h, note)
        contraction = rules.Contraction(
            keys.kind == "end", degree, keys.includes_creep or (keys.wall is not None and not keys.wall.is_elastic),
            (1e-6 * keys.alpha * (keys.T1 or 0), 1e-6 * keys.alpha * keys.T2),
            drying_of(spec, self.context.layouts.concrete.fck[rows // 4], faces.h), keys.drying_shrinkage,
            keys.cracks_at, (spec.ageing or INDOORS).life,
        )  # fmt: skip
        cracks = method.cracks(faces, contraction, self.context.options.cracking == "always", note)
        if keys.with_load:
            of_load = note("w_k,load", np.outer([0, 1], _widest_from_load(block)[points, rows % 4]), "mm")
            cracks = cracks._replace(width=cracks.width + of_load)
            note("w_k + w_k,load", cracks.width, "mm", "a choice")
        return _Found(points, rows, cracks, faces.area, note)

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        if self.imposed:
            yield (
                f"{listing(self.imposed)} may be shrinkage or temperature, which restraint counts as well. Forces from "
                "an uncracked model overstate them: leave such cases out of the service combinations."
            )


class RestraintTightness(Restraint):
    """EN 1992-3, 7.3.1. Class 1 limits the width of a through-crack, and class 2 allows none."""

    names = ("tightness",)
    order = 73

    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        return (eurocode(context).parameters.crack_combination,)

    @classmethod
    def is_asked_for(cls, context: Context) -> bool:
        return any(spec.restraint and spec.tightness and not spec.lined for spec in context.layouts.specs)

    def run(self, block: Block) -> Iterator[Outcome]:
        for points, rows, cracks, _, _ in self._found(block):
            tightness, width, risk = self.tightness[rows // 4], cracks.width.max(axis=0), cracks.risk[1]
            w_k1 = self.w_k1[rows // 4]
            ratio = np.select(
                [tightness == 0, tightness == 1],
                [NOT_APPLICABLE, utilisation(width, w_k1)],
                np.minimum(risk, UNBOUNDED),
            )
            note = block.trace.topic("Tightness of restraint cracks", None, points, partial(_labels, rows, ("",)))
            note("class", tightness, "", "EN 1992-3, Table 7.105")
            note("w_k", width, "mm", "", "the wider of the two ages")
            note("w_k1", w_k1, "mm", "EN 1992-3, 7.3.1(111)", "limit of a through-crack in class 1")
            note("util_tightness", ratio, "", "", "class 1: w_k/w_k1; class 2: ε_r/ε_ctu, since it must not crack")
            yield _outcome("util_tightness", ratio[None], points)


class _Pairs(Topic):
    """Notes (age, face) values in a topic whose entries are the faces at early age, then in the long term."""

    def __init__(self, topic: Topic, faces: int) -> None:
        self.topic, self.shape, self.recording = topic, (2, faces), topic.recording

    def __call__(self, symbol: str, value: Any, unit: str = "", clause: str = "", meaning: str = "") -> Any:
        if self.recording:
            self.topic(symbol, np.broadcast_to(value, self.shape).ravel(), unit, clause, meaning)
        return value


def _labels(rows: Ints, endings: tuple[str, ...]) -> list[str]:
    return [SHELL_LAYERS[row % 4].replace("_", " ") + ending for ending in endings for row in rows]


def _outcome(name: str, values: Floats, points: Ints) -> Outcome:
    return Outcome(name, values.max(axis=0), None, points, NOT_APPLICABLE)


def _faces(context: Context, good_bond: Bools) -> rules.Restrained:
    """An entry for each layout and slot."""
    layouts = context.layouts
    own, rows = layouts.shells.rows.total, serving_rows(layouts.sections)
    borrows = (own == 0) & (rows.total > 0)
    areas = rows.area * np.where(borrows | borrows[:, [2, 3, 0, 1]], 0.5, 1)[..., None]
    diameter = np.maximum(4 / np.pi * rows.total / np.maximum(rows.girth.sum(axis=2), 1e-100), 1)
    concrete, steel = layouts.concrete, layouts.steel
    h, ribbed, *materials = (
        np.repeat(each, 4)
        for each in (
            layouts.height, steel.ribbed, concrete.fctm, concrete.Ecm, steel.Es, steel.fyk,
            layouts.stated(lambda spec: spec.kt),
        )
    )  # fmt: skip
    return rules.Restrained(
        h, areas.sum(axis=2).ravel(), rows.depth.reshape(len(h), -1), areas.reshape(len(h), -1),
        np.maximum(rows.mean_depth, 1).ravel(), rows.cover[..., 0].ravel(), diameter.ravel(),
        np.where(rows.total > 0, rows.spacing[..., 0], np.inf).ravel(), ribbed, good_bond, *materials,
    )  # fmt: skip


def _walls(job: Job) -> Lifts | None:
    """Per element of the job, in mm, where the mesh tells; NaN for others."""
    wanting = {
        spec.name: all(each.wall.length and each.wall.height for each in spec.restraint if each.wall)
        for spec in job.project.sections
        if isinstance(spec, ShellKeys) and any(each.wall for each in spec.restraint)
    }
    elements, place = job.elements, f"{job.project.place}, section " + listing([f'"{name}"' for name in wanting])
    if all(wanting.values()) and not (wanting and elements.mesh and elements.mesh.unit):
        return None
    if elements.mesh is None or not elements.mesh.unit:
        remedy = "Give wall = { length = ..., height = ... } in mm, or a mesh with its length_unit."
        raise InputError(f"{place}, restraint", "the size of the wall cannot be measured", remedy)
    unit = elements.mesh.unit

    def measured() -> Lifts:
        walls = np.flatnonzero(
            np.isin(job.section_names, list(wanting))[job.section_of] & (elements.kinds == Kind.SHELL)
        )
        if len(level := walls[elements.slopes(place)[walls] < _STEEP]):
            cause = f"element {listing(elements.ids[level])} does not stand upright, so it is no wall on a base"
            raise InputError(f"{place}, restraint", cause, "State R.")
        found = np.full((4, len(elements)), np.nan)
        if len(walls):
            found[:, walls] = unit * np.array(find_lifts(elements, walls, place))
        return Lifts(*found)

    return elements.kept(("lifts", *wanting), measured)


def _wall_degree(keys: WallRestraint, walls: Lifts | None, elements: Ints, h: Floats, note: Topic) -> Floats:
    """The pair of R, at whichever of the element's foot and top has more; without a mesh, of the wall's."""
    own = (
        np.outer([0, 0, 0, keys.height or 0], np.ones(len(elements))) if walls is None else [x[elements] for x in walls]
    )
    length, height, levels = keys.length or own[0], keys.height or own[1], np.array(own[2:])
    if keys.height:
        # A wall taller than its stated lifts has a joint at every such height.
        levels = levels - keys.height * np.floor(levels[0] / keys.height + 1e-6)
        levels = np.where(levels[1] > keys.height * (1 + 1e-6), np.array([[0], [keys.height]]), np.maximum(levels, 0))
    shares = (rules.share_of_joint_degree if keys.is_elastic else rules.tabulated_degree)(length, height, levels)
    share = shares.max(axis=0)
    note("L", length, "mm", "", "length of the wall between joints")
    note("H", height, "mm", "", "height of the lift")
    note("y", np.take_along_axis(levels, shares.argmax(axis=0)[None], 0), "mm", "", "level above the base")
    if not keys.is_elastic:
        return note("R(y)", np.stack([share, share]), "", "EN 1992-3, Table L.1", "with creep; as in mid-length")
    joint = np.full((2, 1), keys.at_joint) if keys.base is None else rules.joint_degree(h * height, np.prod(keys.base))
    note("R_j", joint, "", "C766 A5", "as stated, or 1/(1 + (E_n/E_o) h H/A_base), with E_n/E_o = 0.75, later 1")
    meaning = "1.372 (y/L)² − 2.543 y/L + 1 + 0.044 (L/H − 1.969) (y/H)^1.349, with y ≥ 0.1 L; from 0 to 1"
    note("R/R_j", share, "", "C766 A5", meaning)
    return np.asarray(joint * share)


def _widest_from_load(block: Block) -> Floats:
    """(point, slot) the widest crack from load that those bars cross."""
    widest, count = np.zeros((len(block), 4)), len(block.context.service)
    if count:
        widths = block.shared(crack_widths)
        for rows in (widths.cracks.row, widths.cracks.second_row):
            crossed = rows >= 0
            np.maximum.at(widest, (widths.cracks.state[crossed] // count, rows[crossed] % 4), widths.width[crossed])
    return widest


CHECKS = (Restraint, RestraintTightness)
