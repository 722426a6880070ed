"""The limits of SP 63 on bar spacing, which serve SNiP too."""

import numpy as np

from rcpost.checks.spacing import SpacingCheck
from rcpost.codes.sp import detailing
from rcpost.mapping.bars.layouts import Layouts
from rcpost.model.arrays import Floats, Values
from rcpost.model.mesh import Kind


class Detailing(SpacingCheck):
    families = ("sp",)

    def limits(self, layouts: Layouts, diameter: Floats) -> tuple[Values, Values]:
        shell, h = layouts.kind == Kind.SHELL, layouts.height[:, None]
        face = np.arange(4) // (2 if shell else 1)
        wall, column = layouts.are("wall")[:, None], layouts.are("column")[:, None]
        upright = wall & layouts.upright if shell else np.False_
        on_top = wall | (face == 1) | layouts.round[:, None]
        gap = np.select([column | upright, on_top], [detailing.GAP_UPRIGHT, detailing.GAP_TOP], detailing.GAP_BOTTOM)
        spacing = np.select(
            [upright, wall | column, face > 1],
            [detailing.largest_vertical_spacing(h), detailing.LARGEST_SPACING, np.inf],
            detailing.largest_spacing_in_bending(h),
        )
        return np.maximum(gap, diameter), spacing

    def clauses(self) -> tuple[str, str]:
        return "SP 63, 10.3.5", "SP 63, 10.3.8"


CHECKS = (Detailing,)
