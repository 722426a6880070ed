"""Punching at the joints of slabs. A joint's utilisation is shown on the slab elements round it."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, Table
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.ultimate.punching.areas import AREA_NAMES
from rcpost.checks.eurocode.ultimate.punching.controls import matches
from rcpost.checks.eurocode.ultimate.punching.sites import POSITIONS, punching_sites
from rcpost.checks.eurocode.ultimate.punching.states import check_perimeters
from rcpost.checks.eurocode.ultimate.sections import UltimateCheck
from rcpost.codes.eurocode2.ultimate.punching import Figures
from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import case_names, terms_of
from rcpost.model.arrays import Floats, Ints, Texts, ranges
from rcpost.model.errors import listing
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic
from rcpost.model.outlines import FACES
from rcpost.model.status import Status
from rcpost.structure.joints.joint import ASSUMED_SIZE
from rcpost.structure.joints.listing import slab_supports

_STATES_AT_ONCE = 50_000


class Punching(UltimateCheck):
    """Every perimeter of every joint.

    Columns of elements.csv, at the ultimate limit state:
        util_punching: That of the joint, on the slab elements round it.

    Columns of punching.csv:
        joint, x, y, z: Its name, and its place in the mesh's unit.
        support, position: `column`, `pier`, `wall`, `point` or `listed`; and its class, such as `edge`.
        status, remark: `pass`, `fail`, `not checked`, `not needed` or `excluded`; and why, or which perimeter governs.
        utilisation, governing_combination: The worst. The figures below are for that combination and perimeter.
        column_below, column_above, slab_element: Element ids. `explain` on the slab element shows every step.
        beams: The number of beams that are deeper than the slab.
        face, d, rho_l: The bars that count, their effective depth in mm, and their ratio.
        distance, perimeter: The perimeter's distance from the loaded area, and its length, in mm.
        V_Ed, beta: The force in kN, and the factor for its eccentricity.
        v_Ed, v_Rd_c: The stress and the concrete's resistance, in MPa.
        legs: In each ring of stated punching steel.
    """

    names = ("punching",)
    table_names = ("punching",)
    kinds = (Kind.SHELL,)
    order = 120

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.sites = sites = punching_sites(job)
        self.terms = terms_of(
            [context.combinations[index] for index in context.ultimate.tolist()], case_names(job.source)
        )
        joints, ids = sites.joints, job.elements.ids
        lacking = np.isnan(joints.loads[:, np.unique(self.terms.cases)]).any(axis=(1, 2))
        self.problems = np.where(lacking & (joints.problems == ""), "a column or beam lacks forces", joints.problems)
        self.unchecked = (self.problems != "") & (joints.waived == "")
        self.checked = sites.checked & ~lacking
        self.element_ids = [np.where(cells < 0, "", ids[cells]) for cells in (joints.below, joints.above, joints.slab)]
        held, has_frames = slab_supports(job), (job.elements.kinds == Kind.FRAME).any()
        # For each joint that has been run, its governing perimeter and ultimate combination; else -1.
        self._governing = np.full((len(joints), 2), -1)
        self.supports_unknown = not len(held[1].walls.nodes) if held else bool(has_frames)

    def loads_on(self, control: Ints) -> Floats:
        """(perimeter, ultimate combination, 6) as in `Sites`."""
        starts, cases, factors = self.terms
        loads, used = np.zeros((len(control), len(starts) - 1, 6)), np.flatnonzero(np.diff(starts))
        if len(used):
            loads[:, used] = np.add.reduceat(
                self.sites.loads[control][:, cases] * factors[:, None], starts[used], axis=1
            )
        return loads

    def _figures(self, control: Ints, note: Topic, column: Ints | None = None) -> Figures:
        """For these perimeters in every ultimate combination, which varies fastest; or each in that of one column."""
        loads = self.loads_on(control)
        if column is not None:
            return check_perimeters(self.code, self.sites, control, loads[np.arange(len(control)), column], note)
        return check_perimeters(self.code, self.sites, np.repeat(control, loads.shape[1]), loads.reshape(-1, 6), note)

    def _worst(self, joints: Ints) -> tuple[Floats, Ints]:
        """(joint, combination) the utilisation of checked joints, and the perimeter that gives it. The worst of each
        joint is kept for the table."""
        owner, pair = matches(joints, self.sites.served[0])
        distinct, index = np.unique(self.sites.served[1][pair], return_inverse=True)
        ratios = np.nan_to_num(self._figures(distinct, Topic()).utilisation.reshape(len(distinct), -1)[index], nan=-1)
        starts = np.searchsorted(owner, np.arange(len(joints)))
        worst = np.maximum.reduceat(ratios, starts)
        perimeters = np.maximum.reduceat(np.where(ratios == worst[owner], distinct[index, None], -1), starts)
        column = worst.argmax(axis=1)
        self._governing[joints] = np.column_stack([perimeters[np.arange(len(joints)), column], column])
        return worst, perimeters

    def _perimeter_name(self, control: int) -> str:
        sites, controls = self.sites, self.sites.controls
        words = POSITIONS[sites.positions[control]], AREA_NAMES[sites.areas.kind[controls.area[control]]]
        return ", ".join(filter(None, words))

    def run(self, block: Block) -> Iterator[Outcome]:
        carriers, combinations = self.sites.carriers, self.context.ultimate
        first, last = np.searchsorted(carriers.element, [block.elements, block.elements + 1])
        point, joint = np.repeat(np.arange(len(block)), last - first), carriers.joint[ranges(first, last - first)]
        if not len(point):
            return
        status = np.zeros((len(block), len(combinations)), np.int8)
        if (unchecked := self.unchecked[joint]).any():
            status[point[unchecked]] = Status.NOT_CHECKED
            reasons = [f"{self.sites.joints.names[j]}: {self.problems[j]}" for j in np.unique(joint[unchecked])]
            block.trace.topic(f"Punching is not checked ({listing(reasons)})")("checked", ~status.any(axis=1))
        point, joint = point[self.checked[joint]], joint[self.checked[joint]]
        states = (point[:, None] * len(combinations) + np.arange(len(combinations))).ravel()
        ratio = np.zeros(0)
        if len(joint):
            distinct, index = np.unique(joint, return_inverse=True)
            ratios, perimeters = self._worst(distinct)
            ratio, control = ratios[index].ravel(), perimeters[index].ravel()
            names = self.sites.joints.names[np.repeat(joint, len(combinations))]

            def labels() -> list[str]:
                return [
                    f"{name}, {self._perimeter_name(each)}" for name, each in zip(names, control.tolist(), strict=True)
                ]

            if (note := block.trace.topic("Punching", combinations, states, labels)).recording:
                note("util_punching", self._figures(control, note, states % len(combinations)).utilisation)
        yield Outcome("util_punching", ratio, combinations, states, NOT_APPLICABLE, status=status)

    def tables(self) -> Mapping[str, Table]:
        sites, joints, combinations = self.sites, self.sites.joints, self.context.ultimate
        if not len(joints):
            return {}
        values, governing = np.full((len(Figures._fields), len(joints)), np.nan), np.full(len(joints), -1)
        checked, control = np.flatnonzero(self.checked), np.full(len(joints), -1)
        step = max(1, _STATES_AT_ONCE * len(joints) // (len(combinations) * len(sites.controls)))
        for start in range(0, len(checked), step):
            chosen = checked[start : start + step]
            if len(not_run := chosen[self._governing[chosen, 0] < 0]):
                self._worst(not_run)
            control[chosen], worst = self._governing[chosen].T
            governing[chosen] = combinations[worst]
            values[:, chosen] = self._figures(control[chosen], Topic(), worst)
        area = np.append(sites.areas.kind[sites.controls.area], 0)[control]
        remarks = np.where(sites.assumed, f"taken as {ASSUMED_SIZE:g} mm square", np.array(AREA_NAMES)[area])
        remarks = np.select([joints.waived != "", self.unchecked], [joints.waived, self.problems], remarks)
        found = Figures._make(values)
        verdicts = [sites.skipped, self.unchecked, ~self.checked, found.utilisation <= 1 + 1e-9]
        table = {
            "joint": joints.names,
            "position": np.array(POSITIONS)[np.where(control < 0, sites.position, sites.positions[control])],
            "status": np.select(verdicts, ["excluded", "not checked", "not needed", "pass"], "fail"),
            "utilisation": found.utilisation,
            "governing_combination": np.array([*(each.name for each in self.context.combinations), ""])[governing],
            **dict(zip("xyz", sites.places.T, strict=True)),
            **dict(zip(("column_below", "column_above", "slab_element"), self.element_ids, strict=True)),
            "beams": np.bincount(sites.beams.joint, minlength=len(joints)).astype(float),
            "face": np.array([*FACES[:2], ""])[np.nan_to_num(found.face, nan=-1).astype(int)],
            "d": found.d, "rho_l": found.rho, "perimeter": found.perimeter, "V_Ed": found.force / 1e3,
            "beta": found.beta, "v_Ed": found.stress, "v_Rd_c": found.concrete_resistance, "legs": sites.steel.legs,
            "remark": remarks.astype(str),
            "support": joints.kinds, "distance": found.distance,
        }  # fmt: skip
        return {"punching": table}

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        names = self.sites.joints.names
        if not len(names) and self.supports_unknown and self.context.layouts.are("slab").any():
            yield "Punching is not checked: no column or point support was found. List any under [[punching]]."
        if (skipped := self.sites.skipped).any():
            yield f"Punching is skipped at {listing(names[skipped])}, as the project asks."
        if (assumed := self.sites.assumed & self.checked).any():
            yield (
                f"The forces show a support or load that the mesh lacks: {listing(names[assumed], 3)}. For punching it "
                f"is taken as {ASSUMED_SIZE:g} mm square: give its size under [[punching]]."
            )
        if (unsure := np.isnan(self.sites.soil_shown) & self.checked).any():
            yield (
                f"The mesh round {listing(names[unsure], 3)} is too coarse to tell soil from piles, so no soil "
                "relieves punching there. If it bears on soil, refine the mesh or state soil = true under [[punching]]."
            )
        on_links = (self.sites.grid[: len(names), 0] > 1) & (self.sites.steel.legs == 0)
        if on_links.any() and (failed := on_links & (self.tables()["punching"]["status"] == "fail")).any():
            yield (
                f"Punching fails at {listing(names[failed], 3)} in spite of the slab's links. Try rings of studs as "
                "steel under [[punching]], more bars in the stretched face, or a drop panel."
            )
        for problem in dict.fromkeys(self.problems[self.unchecked]):
            where = listing(names[self.unchecked & (self.problems == problem)], 3)
            yield f"Punching is not checked at {where}, because {problem}. See punching.csv."


CHECKS = (Punching,)
