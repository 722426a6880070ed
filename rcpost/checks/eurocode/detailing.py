"""The Eurocode's limits on bar spacing."""

import math

from rcpost.checks.eurocode.faces import eurocode
from rcpost.checks.spacing import SpacingCheck, is_vertical_layer
from rcpost.mapping.bars.layouts import Layout
from rcpost.project.keys.sections import ShellKeys


class Detailing(SpacingCheck):
    families = ("eurocode",)

    def limits(self, layout: Layout, slot: int, diameter: float) -> tuple[float, float]:
        spec, rules = layout.spec, eurocode(self.context).detailing
        least = float(rules.least_gap(diameter, spec.aggregate))
        if not isinstance(spec, ShellKeys):
            return least, math.inf
        if layout.member == "wall":
            return least, float(rules.wall_spacing(spec.thickness, is_vertical_layer(spec, slot)))
        areas = layout.shell.areas
        return least, float(rules.slab_spacing(spec.thickness, areas[slot] >= areas[slot ^ 1], spec.peak_zone))

    def clauses(self) -> tuple[str, str]:
        rules = eurocode(self.context).detailing
        return rules.gap_clause, rules.spacing_clause


CHECKS = (Detailing,)
