"""Torsion of a thin-walled tube, with shear: 2004 6.3 and 9.2.3; 2023 8.3. N, mm, MPa."""

from abc import abstractmethod

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.model.arrays import Floats, Values


def best_angle(links: Floats, bars: Floats, struts: Floats, least: Values, most: Values) -> Floats:
    """The cot θ at which the largest of links/cot θ, bars cot θ and struts (cot θ + tan θ) is least."""
    bars, struts = np.maximum(bars, 1e-12), np.maximum(struts, 1e-12)
    steepest, flattest = (np.sqrt(np.maximum(each / struts - 1, 1)) for each in (bars, links))
    return np.clip(np.clip(np.sqrt(links / bars), 1 / steepest, flattest), least, most)


class TorsionRules(Rules):
    tube_clause: str
    resistance_clause: str
    sum_clause: str
    cracking_clause: str
    spacing_clause: str
    #: A section with links may leave small torsion and shear to its concrete.
    concrete_suffices: bool
    #: Torsion may be taken at an angle of its own, and added to the shear that the concrete carries.
    adds_to_concrete: bool
    #: Between the longitudinal bars.
    bar_spacing: float

    @abstractmethod
    def nu(self, of_shear: Values) -> tuple[Values, Values]:
        """At any angle, and at 45 degrees."""

    def lost_cover(self, sides: Floats, cover: Floats) -> Values:
        """How much of the cover does not count, in sections with these (section, 2) sides."""
        return 0 * cover


class Torsion2004(TorsionRules):
    tube_clause, resistance_clause, sum_clause = "6.3.2(1)", "(6.26) to (6.30)", "(6.29)"
    cracking_clause, spacing_clause = "(6.31)", "9.2.3"
    concrete_suffices, adds_to_concrete, bar_spacing = True, False, 350.0

    def nu(self, of_shear: Values) -> tuple[Values, Values]:
        return of_shear, of_shear


class Torsion2023(TorsionRules):
    tube_clause, resistance_clause, sum_clause = "8.3.2", "(8.79) to (8.85)", "(8.86)"
    cracking_clause, spacing_clause = "our choice, after 2004 (6.31)", "Table 12.1"
    concrete_suffices, adds_to_concrete, bar_spacing = False, True, np.inf

    def nu(self, of_shear: Values) -> tuple[Values, Values]:
        return 0.4, 0.6

    def lost_cover(self, sides: Floats, cover: Floats) -> Values:
        least = sides.min(axis=1)
        return np.maximum(cover - 0.07 * least, 0) * (sides.max(axis=1) < 1.5 * least)
