"""The anchorage and the lap of straight bars at their design strength, under any edition. mm, MPa."""

from typing import Any

import numpy as np

from rcpost.codes.base import Code
from rcpost.codes.eurocode2 import Eurocode
from rcpost.codes.eurocode2.ultimate.anchorage import Bars
from rcpost.model.arrays import Floats, Values
from rcpost.model.materials import Concrete, Steel
from rcpost.model.notes import Topic

# The Eurocode gives plain bars no length. They get this multiple of a ribbed bar's, the 2.25 of (8.2): our choice.
_PLAIN = 2.25


def has_good_bond(code: Code[Any], above_bottom: Values, depth: Values) -> Values:
    """Of level bars in a pour. SP and SNiP make no difference."""
    return code.detailing.good_bond(above_bottom, depth) if isinstance(code, Eurocode) else True


def bond_lengths(
    code: Code[Any], concrete: Concrete, steel: Steel, diameter: Values, c_d: Values, good: Values, share: float = 1.0
) -> tuple[Floats, Floats]:
    """In tension. `c_d` is the lesser of the cover and half the clear gap, and `share` of the bars lap in one place."""
    diameter, c_d, good = np.broadcast_arrays(diameter, c_d, good)
    if not isinstance(code, Eurocode):
        return _sp_lengths(concrete, steel, diameter, share)
    stress, ones = code.strengths.fyd(steel.fyk), np.ones(diameter.shape)
    straight = np.zeros(diameter.shape, int)
    bars = Bars(diameter, c_d, good, stress * ones, concrete.fck * ones, concrete.fctm * ones, straight, share * ones)
    lengths, factor = code.anchorage.lengths(bars, Topic()), 1 if steel.ribbed else _PLAIN
    return factor * lengths.tension, factor * lengths.lap_tension


def _sp_lengths(concrete: Concrete, steel: Steel, diameter: Floats, share: float) -> tuple[Floats, Floats]:
    """SP 63, 10.3.24, 10.3.25 and 10.3.30, with the partial factors of 6.1.11 and 6.2.8."""
    eta_1, gamma_s = (2.0, 1.2) if steel.name.startswith("B") else (2.5, 1.15)  # B and Bp are cold-worked
    bond = (eta_1 if steel.ribbed else 1.5) * np.where(diameter > 32, 0.9, 1.0) * concrete.fctm / 1.5
    basic = steel.fyk / gamma_s * diameter / (4 * bond)
    lap = np.interp(share, (0.5 if steel.ribbed else 0.25, 1), (1.2, 2.0)) * basic
    return np.maximum(basic, np.maximum(15 * diameter, 200)), np.maximum(lap, np.maximum(20 * diameter, 250))
