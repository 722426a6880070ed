"""The size of the torsion, so that the user is told where it matters and is not checked."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import Check, Outcome
from rcpost.checks.context import Block, Context
from rcpost.checks.naming import about_elements
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Texts
from rcpost.model.mesh import Kind

# Below a quarter of the cracking torque, torsion is customarily ignored.
SIGNIFICANT = 0.25


def cracking_torque(layouts: Layouts) -> Floats:
    """2 A_k t_ef fctm of the thin-walled section of EN 1992-1-1:2004, 6.3.2, with t_ef = A/u; of a tee's web. Nmm."""
    (h, b), box_wall = layouts.frames.outlines.depth.T, layouts.stated(lambda spec: spec.wall_thickness or np.inf)
    b = np.where(layouts.frames.outlines.free, layouts.frames.outlines.web[:, 0], b)
    wall = np.minimum(b * h / (2 * (b + h)), box_wall)
    return 2 * (b - wall) * (h - wall) * np.where(layouts.round, np.pi / 4, 1) * wall * layouts.concrete.fctm


class TorsionRatio(Check):
    """How near a frame is to cracking in torsion. It gives no verdict.

    Columns of elements.csv, in service:
        torsion_ratio: The torque over the cracking torque.
    """

    kinds = (Kind.FRAME,)
    order = 900

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.torques = cracking_torque(context.layouts)
        self.checked = context.code.family == "eurocode" and any(each.kind == "ultimate" for each in job.combinations)

    def run(self, block: Block) -> Iterator[Outcome]:
        for forces, combinations in ((block.service, self.context.service), (block.ultimate, self.context.ultimate)):
            if len(combinations):
                note = block.trace.topic("Size of the torsion", combinations)
                torque = self.torques[block.layout_of, None]
                note("T_cr", torque / 1e6, "kNm", "EN 1992-1-1:2004, 6.3.2", "cracking torque")
                yield Outcome("torsion_ratio", note("T/T_cr", np.abs(forces[..., 3]) / torque), combinations)

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        if not self.checked:
            wording = "Torsion is not checked, and exceeds a quarter of the cracking torque in {}: see torsion_ratio."
            yield from about_elements(wording, columns.get("torsion_ratio"), SIGNIFICANT, ids)


CHECKS = (TorsionRatio,)
