"""Service stresses, and their limit in the bars."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from rcpost.checks.base import Outcome, utilisation
from rcpost.checks.context import SERVICE_KINDS, Block, Context
from rcpost.checks.naming import about_elements
from rcpost.checks.sp.cracks import cracked_states
from rcpost.checks.sp.faces import Faces, RussianCheck, russian
from rcpost.checks.sp.formation import crack_formation, largest_of
from rcpost.checks.sp.snip_widths import snip_stresses
from rcpost.model.arrays import Floats, Texts
from rcpost.model.mesh import Kind
from rcpost.project.keys.actions import CombinationKind


class LargestStresses(NamedTuple):
    """(point, combination) bar tension and concrete compression in MPa, both positive; NaN without a result."""

    sigma_s: Floats
    sigma_c: Floats


def largest_stresses(block: Block) -> LargestStresses:
    """Of the cracked section where a cracked face is stretched, else of the uncracked one. By `block.shared`."""
    faces, formation, states = block.context.shared(Faces), block.shared(crack_formation), block.shared(cracked_states)
    sections, cracked = faces.sections, states.sigma_s.copy()
    if russian(block.context).width_method == "empirical":
        # A frame's open crack speaks for its whole section, whose other faces hold the linear stress.
        state = states.flat % states.status.size
        cracked[np.isin(state, states.cracks.state) & (block.context.kind == Kind.FRAME)] = 0
        cracked[states.is_open] = block.shared(snip_stresses)
    at_bars = sections.bar_stress * ((faces.steel > 0) & sections.exists)[:, None, None]
    found = []
    for per_load, values in ((at_bars, cracked), (-sections.concrete_stress[:, sections.ends :], states.sigma_c)):
        stress = largest_of(per_load, formation.entries, formation.loads)
        if block.context.kind == Kind.FRAME:
            stress.reshape(4, -1)[:, states.flat % states.status.size] = 0
        stress.flat[states.flat] = values
        found.append(np.where(states.status > 0, np.nan, stress.max(axis=0, initial=0.0)))
    note = block.trace.topic("Largest stresses", block.context.service)
    how = "of the cracked section if a cracked face is stretched, else uncracked with E_b"
    note("σ_s", found[0], "MPa", "", f"bar tension: {how}")
    note("σ_c", found[1], "MPa", "", how)
    return LargestStresses(*found)


class Stresses(RussianCheck):
    """The stresses themselves, and where a face cracks without bars.

    Columns of elements.csv, in service:
        cracked_without_bars: SP and SNiP: 1 where the status is `out of range` because a face without bars cracks.
    """

    state_fields = ("sigma_s", "sigma_c", "cracking_ratio")
    order = 5

    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        return SERVICE_KINDS

    def run(self, block: Block) -> Iterator[Outcome]:
        service, states, stresses = self.context.service, block.shared(cracked_states), block.shared(largest_stresses)
        yield Outcome("sigma_s", stresses.sigma_s, service, status=states.status)
        yield Outcome("sigma_c", stresses.sigma_c, service)
        yield Outcome("cracking_ratio", block.shared(crack_formation).ratio.max(axis=0, initial=0.0), service)
        if states.without_bars.any():
            note = block.trace.topic("Outside the method", service)
            note("cracked_without_bars", states.without_bars, "", "", "a cracked face without bars has no width")
        yield Outcome("cracked_without_bars", states.without_bars.astype(float), service)

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        if self.context.kind == Kind.SHELL:
            ignored = self.code.parameters.twist == "ignored"
            how = "ignored, which can be unsafe" if ignored else "added by Wood and Armer's rule"
            yield f"Shells are checked as strips along the bars, with twist and in-plane shear {how}."
        if any(spec.modular_ratio for spec in self.context.layouts.specs):
            yield f"modular_ratio is not used: {self.code.title} sets its own."
        wording = "A face without bars cracks in {}, which the method does not cover: see cracked_without_bars."
        yield from about_elements(wording, columns.get("cracked_without_bars"), 0, ids)


class SteelStress(RussianCheck):
    names = ("steel_stress",)
    order = 40

    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        return SERVICE_KINDS

    def run(self, block: Block) -> Iterator[Outcome]:
        sigma_s = block.shared(largest_stresses).sigma_s
        note, clause = block.trace.topic("Steel stress", self.context.service), self.code.clauses.bar_stress
        limit = note("R_s,ser", self.faces.rs[4 * block.layout_of, None], "MPa", clause, "strength of the bars")
        ratio = note("util_steel_stress", utilisation(sigma_s, limit), "", "", "σ_s/R_s,ser")
        yield Outcome("util_steel_stress", ratio, self.context.service)


CHECKS = (Stresses, SteelStress)
