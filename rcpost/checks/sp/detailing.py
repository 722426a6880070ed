"""The limits of SP 63 on bar spacing, which serve SNiP too."""

import math

from rcpost.checks.spacing import SpacingCheck, is_vertical_layer
from rcpost.codes.sp import detailing
from rcpost.mapping.bars.layouts import Layout
from rcpost.project.keys.sections import ShellKeys


class Detailing(SpacingCheck):
    families = ("sp",)

    def limits(self, layout: Layout, slot: int, diameter: float) -> tuple[float, float]:
        gap, spacing = self._rule(layout, slot)
        return max(gap, diameter), float(spacing)

    def clauses(self) -> tuple[str, str]:
        return "SP 63, 10.3.5", "SP 63, 10.3.8"

    def _rule(self, layout: Layout, slot: int) -> tuple[float, float]:
        spec = layout.spec
        if layout.member == "column":
            return detailing.GAP_UPRIGHT, detailing.LARGEST_SPACING
        if isinstance(spec, ShellKeys) and layout.member == "wall":
            if is_vertical_layer(spec, slot):
                return detailing.GAP_UPRIGHT, detailing.largest_vertical_spacing(spec.thickness)
            return detailing.GAP_TOP, detailing.LARGEST_SPACING
        face = slot // 2 if spec.shape == "shell" else slot
        if face > 1:
            return detailing.GAP_BOTTOM, math.inf
        gap = detailing.GAP_TOP if face or spec.shape == "circle" else detailing.GAP_BOTTOM
        return gap, detailing.largest_spacing_in_bending(layout.height)


CHECKS = (Detailing,)
