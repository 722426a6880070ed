"""Design strengths and stress-strain laws: 2004 3.1.6, 3.1.7 and 3.2.7; 2023 5.1.6, 5.2.4 and 8.1. MPa."""

from typing import NamedTuple

import numpy as np

from rcpost.codes.eurocode2.editions import Eurocode
from rcpost.model.arrays import Values

# ft/fy and eps_uk by ductility class.
DUCTILITY = {"A": (1.05, 0.025), "B": (1.08, 0.05), "C": (1.15, 0.075)}


class PartialFactors(NamedTuple):
    concrete: float
    steel: float
    shear: float


def partial_factors(code: Eurocode) -> PartialFactors:
    """2004 Table 2.1N, 2023 Table 4.3."""
    given = code.parameters
    accidental = (1.15 if code.second_generation else 1.2, 1.0, 1.15)
    concrete, steel, shear = accidental if given.situation == "accidental" else (1.5, 1.15, 1.4)
    return PartialFactors(given.gamma_C or concrete, given.gamma_S or steel, given.gamma_V or shear)


def eta_cc(fck: Values) -> Values:
    """2023 (5.4)."""
    return np.minimum(np.cbrt(40 / fck), 1.0)


def fcd(code: Eurocode, fck: Values) -> Values:
    """2004 (3.15), 2023 (5.3)."""
    factor = eta_cc(fck) * code.parameters.k_tc if code.second_generation else code.parameters.alpha_cc
    return factor * fck / partial_factors(code).concrete


def fyd(code: Eurocode, fyk: Values) -> Values:
    return fyk / partial_factors(code).steel


def _above_c50(code: Eurocode, fck: Values) -> Values:
    """Only 2004 changes its laws for strong concrete."""
    return np.clip(fck - 50, 0, 0 if code.second_generation else 40)


def parabola(code: Eurocode, fck: Values) -> tuple[Values, Values, Values]:
    """eps_c2, eps_cu and the exponent: 2004 Table 3.1, 2023 (8.4)."""
    above = _above_c50(code, fck)
    q = ((40 - above) / 100) ** 4
    eps_cu = np.where(above > 0, 2.6 + 35 * q, 3.5) / 1000
    return np.minimum((2 + 0.085 * above**0.53) / 1000, eps_cu), eps_cu, np.where(above > 0, 1.4 + 23.4 * q, 2.0)


def block(code: Eurocode, fck: Values) -> tuple[Values, Values]:
    """lambda and eta: 2004 (3.19) to (3.22)."""
    above = _above_c50(code, fck)
    return 0.8 - above / 400, 1 - above / 200


def rising_branch(code: Eurocode, fy: Values, es: Values, k: Values, eps_uk: Values) -> tuple[Values, Values]:
    """Its slope, and eps_ud: 2004 Figure 3.8, 2023 Figure 5.2."""
    factor = code.parameters.eps_ud_factor or (1 / partial_factors(code).steel if code.year == 2023 else 0.9)
    return (k - 1) * fy / (eps_uk - fy / es), factor * eps_uk


def strain_points(code: Eurocode) -> int:
    """3 if a section wholly in compression is held to eps_c2, as in 2004 Figure 6.1; else 2."""
    return code.parameters.strain_points or (2 if code.second_generation else 3)


def least_eccentricity(h: Values) -> Values:
    """2004 6.1(4), 2023 (8.1). mm."""
    return np.maximum(h / 30, 20.0)


def nu(code: Eurocode, fck: Values) -> Values:
    """The share of fcd that is left to struts in cracked concrete: 2004 (6.6N), 2023 8.2.3."""
    return (code.parameters.nu or (0.5 if code.second_generation else 0.6 * (1 - fck / 250))) + 0 * fck
