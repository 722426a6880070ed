"""The Eurocode's limits on bar spacing."""

import math

from rcpost.checks.eurocode.faces import eurocode
from rcpost.checks.spacing import SpacingCheck, is_vertical_layer
from rcpost.codes.eurocode2 import detailing
from rcpost.mapping.bars.layouts import Layout
from rcpost.project.keys.sections import ShellKeys


class Detailing(SpacingCheck):
    families = ("eurocode",)

    def limits(self, layout: Layout, slot: int, diameter: float) -> tuple[float, float]:
        spec, parameters = layout.spec, eurocode(self.context).parameters
        margins = (parameters.clear_spacing_diameters, parameters.clear_spacing_margin)
        least = float(detailing.least_clear_spacing(diameter, spec.aggregate, *margins))
        if not isinstance(spec, ShellKeys):
            return least, math.inf
        return least, float(detailing.largest_spacing(spec.thickness, self._rule(layout, spec, slot)))

    def clauses(self) -> tuple[str, str]:
        code = eurocode(self.context)
        return code.clause("8.2(2)", "11.2"), code.clause("9.3.1.1(3), 9.6", "Tables 12.2, 12.4")

    def _rule(self, layout: Layout, spec: ShellKeys, slot: int) -> tuple[float, float]:
        if layout.member == "wall":
            return detailing.WALL_VERTICAL if is_vertical_layer(spec, slot) else detailing.WALL_HORIZONTAL
        code, areas = eurocode(self.context), layout.shell.areas
        given, main = code.parameters, areas[slot] >= areas[slot ^ 1]
        if main:
            stated, of_2004 = (given.peak_main_spacing, detailing.PEAK_MAIN_2004) if spec.peak_zone else (None, None)
        elif spec.peak_zone:
            stated, of_2004 = given.peak_secondary_spacing, detailing.PEAK_SECONDARY_2004
        else:
            stated, of_2004 = given.secondary_spacing, detailing.SECONDARY_2004
        return stated or (None if code.second_generation else of_2004) or given.main_spacing


CHECKS = (Detailing,)
