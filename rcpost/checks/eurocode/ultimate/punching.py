"""Punching at the joints of slabs and columns. A joint's utilisation is shown on the slab elements round it."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, Table
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.ultimate.punching_rules import check_joints
from rcpost.checks.eurocode.ultimate.punching_sites import POSITIONS, punching_sites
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

_STATES_AT_ONCE = 50_000


class Punching(UltimateCheck):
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
        self.unchecked = (self.problems != "") & (sites.waived == "")
        self.checked = sites.checked & ~lacking
        self.element_ids = [np.where(cells < 0, "", ids[cells]) for cells in (joints.below, joints.above, joints.slab)]
        self.has_frames = bool((job.elements.kinds == Kind.FRAME).any())
        self.unit = (job.elements.mesh and job.elements.mesh.unit) or np.nan

    def _figures(self, joints: Ints, note: Topic) -> Figures:
        """For these joints in every ultimate combination, which varies fastest."""
        starts, cases, factors = self.terms
        loads, used = np.zeros((len(joints), len(starts) - 1, 4)), np.flatnonzero(np.diff(starts))
        if len(used):
            per_case = np.dstack([self.sites.joints.loads[joints], self.sites.stresses[joints]])
            terms = per_case[:, cases] * factors[:, None]
            loads[:, used] = np.add.reduceat(terms, starts[used], axis=1)
        return check_joints(self.code, self.sites, np.repeat(joints, loads.shape[1]), loads.reshape(-1, 4), note)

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

        def labels() -> list[str]:
            words = (f"{self.sites.joints.names[j]}, {POSITIONS[self.sites.position[j]]}" for j in joint)
            return [word for word in words for _ in combinations]

        ratio, note = np.zeros(0), block.trace.topic("Punching", combinations, states, labels)
        if note.recording and len(joint):
            ratio = note("util_punching", self._figures(joint, note).utilisation)
        elif len(joint):
            distinct, index = np.unique(joint, return_inverse=True)
            ratio = self._figures(distinct, note).utilisation.reshape(len(distinct), -1)[index].ravel()
        yield Outcome("util_punching", ratio, combinations, states, NOT_APPLICABLE, status=status)

    def tables(self) -> Mapping[str, Table]:
        sites, joints, combinations = self.sites, self.sites.joints, self.context.ultimate
        if not len(joints):
            return {}
        values, governing = np.full((len(Figures._fields), len(joints)), np.nan), np.full(len(joints), -1)
        checked, step = np.flatnonzero(self.checked), max(1, _STATES_AT_ONCE // len(combinations))
        for start in range(0, len(checked), step):
            chosen = checked[start : start + step]
            figures = np.array(self._figures(chosen, Topic())).reshape(len(values), len(chosen), -1)
            worst = figures[-1].argmax(axis=1)
            values[:, chosen], governing[chosen] = figures[:, np.arange(len(chosen)), worst], combinations[worst]
        found = Figures._make(values)
        verdicts = [sites.skipped, self.unchecked, ~self.checked, found.utilisation <= 1 + 1e-9]
        table = {
            "joint": joints.names,
            "position": np.array([*POSITIONS, "unclassed"])[sites.position],
            "status": np.select(verdicts, ["excluded", "not checked", "not needed", "pass"], "fail"),
            "utilisation": found.utilisation,
            "governing_combination": np.array([*(each.name for each in self.context.combinations), ""])[governing],
            **dict(zip("xyz", np.round(joints.centres.T / self.unit, 9) + 0.0, strict=True)),
            **dict(zip(("column_below", "column_above", "slab_element"), self.element_ids, strict=True)),
            "beams": np.bincount(joints.beams.joint, minlength=len(joints)).astype(float),
            "face": np.array([*FACES[:2], ""])[np.nan_to_num(found.face, nan=-1).astype(int)],
            "d": found.d, "rho_l": found.rho, "perimeter": found.perimeter, "V_Ed": found.force / 1e3,
            "beta": found.beta, "v_Ed": found.stress, "v_Rd_c": found.concrete_resistance, "legs": sites.steel.legs,
            "remark": np.where(sites.waived == "", self.problems, sites.waived).astype(str),
        }  # fmt: skip
        return {"punching": table}

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        names = self.sites.joints.names
        if self.has_frames and not len(names) and self.context.layouts.are("slab").any():
            yield "Punching is not checked: no column is known to meet a slab. List joints under [[punching]]."
        for problem in dict.fromkeys(self.problems[self.unchecked]):
            where = listing(names[self.unchecked & (self.problems == problem)], 3)
            yield f"Punching is not checked at {where}, because {problem}. See punching.csv."


CHECKS = (Punching,)
