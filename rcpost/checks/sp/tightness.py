"""A watertight section that is wholly in tension may not crack: SP 63, 4.3, 8.2.2 and 8.2.3."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome
from rcpost.checks.context import Block, Context
from rcpost.checks.sp.faces import RussianCheck, face_topic, is_watertight, note_forces
from rcpost.checks.sp.formation import formation_under
from rcpost.model.arrays import Floats, Texts
from rcpost.project.keys.actions import CombinationKind


class Tightness(RussianCheck):
    """Wholly in tension is a section that a crack would run through."""

    names = ("tightness",)
    order = 70

    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        return ("ultimate", "characteristic", "frequent", "quasi-permanent")

    @classmethod
    def is_asked_for(cls, context: Context) -> bool:
        return any(map(is_watertight, context.layouts.specs))

    def run(self, block: Block) -> Iterator[Outcome]:
        context, sections = self.context, self.faces.sections
        tight = context.layouts.stated(is_watertight, bool)[block.layout_of]
        for forces, combinations in ((block.service, context.service), (block.ultimate, context.ultimate)):
            if not len(combinations):
                continue
            formation = formation_under(block, forces)
            (n, my, *_), (_, points, width) = formation.loads, formation.ratio.shape
            pulled = (np.abs(my) < n * sections.depth[formation.entries[0], None]) & tight[:, None]
            flat = np.flatnonzero(pulled & sections.exists[formation.entries][..., None])
            entry, loads = formation.entries.ravel()[flat // width], formation.loads_at(flat)
            # A section without equilibrium has no compression zone either.
            through = np.flatnonzero(~(sections.cracked(entry, loads).least_strain <= 0))
            flat, entry, loads = flat[through], entry[through], loads[:, through]
            states, ratio = flat % (points * width), np.maximum(formation.ratio.ravel()[flat], 0)
            note = face_topic(block, "Watertight and wholly in tension", states, entry, combinations)
            note_forces(note, block, loads[0], sections.own_moment(entry, loads))
            note("N_crc", self.faces.n_crc[entry] / 1e3, "kN", "SP 63 (8.127)", "A_red R_bt,ser; per metre in a shell")
            note("util_tightness", ratio, "", "SP 63, 4.3, 8.2.3", "max(σ_bt/(γ R_bt,ser), N/N_crc): it may not crack")
            yield Outcome("util_tightness", ratio, combinations, states, np.where(tight, 0, NOT_APPLICABLE))

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        if not len(self.context.ultimate) and (columns["util_tightness"] > 0).any():
            yield (
                "A watertight section wholly in tension may not crack under factored loads, but there is no ultimate "
                "combination: util_tightness is that of the service loads, and too low."
            )


CHECKS = (Tightness,)
