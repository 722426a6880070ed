"""The least concrete cover, EN 1992-1-1:2004, 4.4.1. Lengths in mm."""

from collections.abc import Sequence

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.model.arrays import Values

# By exposure: the fck from which Table 4.3N lowers the structural class, and Table 4.4N for S1 to S6.
_DURABILITY = {
    "X0": (30, (10, 10, 10, 10, 15, 20)),
    "XC1": (30, (10, 10, 10, 15, 20, 25)),
    "XC2": (35, (10, 15, 20, 25, 30, 35)),
    "XC3": (35, (10, 15, 20, 25, 30, 35)),
    "XC4": (40, (15, 20, 25, 30, 35, 40)),
    "XD1": (40, (20, 25, 30, 35, 40, 45)),
    "XS1": (40, (20, 25, 30, 35, 40, 45)),
    "XD2": (40, (25, 30, 35, 40, 45, 50)),
    "XS2": (45, (25, 30, 35, 40, 45, 50)),
    "XD3": (45, (30, 35, 40, 45, 50, 55)),
    "XS3": (45, (30, 35, 40, 45, 50, 55)),
}
# The tables have no column for these. Frost and chemical attack need moisture, so they count as XC3: our choice.
_STAND_INS = {"XF": "XC3", "XA": "XC3", "XM": "X0"}
# 4.4.1.2(13).
_ABRASION = {"XM1": 5.0, "XM2": 10.0, "XM3": 15.0}


class CoverRules(Rules):
    cover_clause = "(4.2)"
    durable_cover_clause = "Tables 4.3N, 4.4N"
    #: Δc_dev of 4.4.1.3(1).
    usual_deviation = 10.0
    slabs_need_less = True

    def durable_cover(self, exposure: Sequence[str], fck: float, slab_geometry: bool, structural_class: int) -> float:
        """c_min,dur of one section, whose `structural_class` is that before its strength and shape count."""
        lowered = structural_class - (slab_geometry and self.slabs_need_less)
        rows = (_DURABILITY[_STAND_INS.get(name[:2], name)] for name in exposure)
        return max((row[max(lowered - (fck >= strong), 1) - 1] for strong, row in rows), default=0)

    def bond_cover(self, diameter: Values, aggregate: Values) -> Values:
        """c_min,b of Table 4.2, and the 10 mm of (4.2)."""
        return np.maximum(diameter + 5.0 * (aggregate > 32), 10)

    def abrasion_cover(self, exposure: Sequence[str]) -> float:
        """The layer that may wear away."""
        return max((_ABRASION.get(name, 0.0) for name in exposure), default=0.0)
