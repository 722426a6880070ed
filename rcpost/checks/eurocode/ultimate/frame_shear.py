"""Shear of beams and columns."""

from collections.abc import Iterator

import numpy as np

from rcpost.checks.base import UNBOUNDED, Outcome
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.ultimate.punching.sites import punching_sites
from rcpost.checks.eurocode.ultimate.shear import Shear
from rcpost.codes.eurocode2.ultimate.shear import Web
from rcpost.mapping.job import Job
from rcpost.model.mesh import Kind


class FrameShear(Shear):
    kinds = (Kind.FRAME,)

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.round, covers = context.layouts.round, context.layouts.frames.rows.cover[..., 0].reshape(-1, 2, 2)
        self.covers = np.where(covers > 0, covers, np.nan)
        if job.project.keys.punching:
            punching_sites(job)  # refuses listed joints in a model without slabs, where nothing else would see them

    def webs(self, block: Block) -> Iterator[Web]:
        """Along z and along y. A circle takes the resultants along z."""
        at, (n, vy, vz, _, my, mz) = block.layout_of[:, None], np.moveaxis(block.ultimate, 2, 0)
        if (circle := self.round[at]).any():
            vz, vy, my = np.where(circle, np.hypot(vy, vz), vz), vy * ~circle, np.where(circle, np.hypot(my, mz), my)
        for axis, (v, m) in enumerate(((np.abs(vz), my), (np.abs(vy), mz))):
            face = self.stretched_face(at, axis, v, m)
            chord = self.chords.d[at, axis, face], self.rho[at, axis, face]
            yield Web(
                v, n, m, self.chords.width[at, axis], *chord, self.rho_w[at, axis], self.covers[at, axis, 1 - face]
            )

    def run(self, block: Block) -> Iterator[Outcome]:
        combinations, squares = self.context.ultimate, np.zeros(block.ultimate.shape[:2])
        for name, web in zip("zy", self.webs(block), strict=True):
            if web.v.any():
                note = block.trace.topic(f"Shear along {name}", combinations)
                own = self.ratio(note, block.layout_of[:, None], web)
                squares += own**2
                note(f"u_{name}", own)
        note = block.trace.topic("Shear", combinations)
        ratio = note("util_shear", np.minimum(np.sqrt(squares), UNBOUNDED), "", "", "√(u_z² + u_y²)")
        yield Outcome("util_shear", ratio, combinations)


CHECKS = (FrameShear,)
