"""Finding the crack height at which K_I = K_Ic."""

import numpy as np
from scipy import optimize

from rcpost.studies.fracture.model import Beam, CrackedBeam, Load, Solution

# Crack heights that are tried in turn, as shares of the depth.
_STEPS = np.array([0.98, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.03])
_HEIGHT_TOLERANCE = 0.05


class CrackRunsThrough(ArithmeticError):
    """K_I exceeds K_Ic even with next to no concrete left above the crack."""


class _Trials:
    """Solutions under one load by crack height, each started from the nearest one so far."""

    def __init__(self, beam: Beam, load: Load) -> None:
        self.beam, self.load = beam, load
        self._found: dict[float, Solution] = {}

    def at(self, height: float) -> Solution:
        if height not in self._found:
            start = min(self._found.values(), key=lambda other: abs(other.height - height), default=None)
            self._found[height] = CrackedBeam(self.beam, height).solve(self.load, start)
        return self._found[height]

    def excess(self, height: float) -> float:
        return self.at(height).stress_intensity() - self.beam.toughness


def stable_crack(beam: Beam, load: Load) -> Solution | None:
    """The crack that grows no further under `load`, or None if there is none.

    Under one moment K_I rises with the height and then falls, so it meets K_Ic twice or never. The upper crack is
    the stable one.
    """
    trials = _Trials(beam, load)
    bracket = _bracket(trials)
    if bracket is None:
        return None
    found = trials.at(optimize.brentq(trials.excess, *bracket, xtol=_HEIGHT_TOLERANCE))
    if load.kind == "stress":
        # A low steel stress is also met by the lower crack, which would run on under the same moment.
        higher = CrackedBeam(beam, found.height + 0.005 * beam.depth).solve(Load("moment", found.moment), found)
        if higher.stress_intensity() > found.stress_intensity():
            return None
    return found


def _bracket(trials: _Trials) -> tuple[float, float] | None:
    """A height at which the crack would grow, and the next above at which it would not."""
    heights = (_STEPS * trials.beam.depth).tolist()
    for step in range(1, len(heights)):
        if trials.excess(heights[step]) > 0:
            if trials.excess(heights[step - 1]) > 0:
                raise CrackRunsThrough
            return heights[step], heights[step - 1]
    # Just above the least moment that holds a crack open, the two roots may lie between two steps.
    best = max(range(1, len(heights) - 1), key=lambda step: trials.excess(heights[step]))
    low, high = heights[best + 1], heights[best - 1]
    peak = optimize.minimize_scalar(lambda height: -trials.excess(height), bounds=(low, high), options={"xatol": 1.0})
    return (peak.x, high) if peak.fun < 0 else None
