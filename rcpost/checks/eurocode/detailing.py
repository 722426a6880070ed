"""The Eurocode's limits on bar spacing."""

import numpy as np

from rcpost.checks.eurocode.faces import eurocode
from rcpost.checks.spacing import SpacingCheck
from rcpost.mapping.bars.layouts import Layouts
from rcpost.model.arrays import Floats, Values
from rcpost.model.mesh import Kind


class Detailing(SpacingCheck):
    families = ("eurocode",)

    def limits(self, layouts: Layouts, diameter: Floats) -> tuple[Values, Values]:
        rules = eurocode(self.context).detailing
        least = rules.least_gap(diameter, layouts.stated(lambda spec: spec.aggregate)[:, None])
        if layouts.kind == Kind.FRAME:
            return least, np.inf
        h, areas, peak = layouts.height[:, None], layouts.shells.rows.total, layouts.stated(lambda spec: spec.peak_zone)
        in_slabs = rules.slab_spacing(h, areas >= areas[:, [1, 0, 3, 2]], peak[:, None] > 0)
        return least, np.where(layouts.are("wall")[:, None], rules.wall_spacing(h, layouts.upright), in_slabs)

    def clauses(self) -> tuple[str, str]:
        rules = eurocode(self.context).detailing
        return rules.gap_clause, rules.spacing_clause


CHECKS = (Detailing,)
