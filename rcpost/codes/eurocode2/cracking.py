"""Crack formulas that all editions share. Stresses in MPa, lengths in mm."""

import numpy as np

from rcpost.model.arrays import Values


def strain_difference(
    sigma_s: Values, rho_eff: Values, kt: Values, fct: Values, alpha_e: Values, es: Values, floor: Values
) -> Values:
    """eps_sm - eps_cm: 2004 (7.9), where `floor` is 0.6, and 2023 (9.11), where it is 1 - kt."""
    return np.maximum(sigma_s - kt * fct * (1 / rho_eff + alpha_e), floor * sigma_s) / es


def skew_spacing(cos: Values, spacing: Values, sin: Values, second_spacing: Values) -> Values:
    """2004 (7.15), 2023 (G.22). `cos` and `sin` are of the angle between the first bars and the crack's normal."""
    return 1 / (cos / spacing + sin / second_spacing)


def skew_strain_difference(across: Values, bar_strains: Values, bar_differences: Values) -> Values:
    """eps_sm - eps_cm across a skew crack, from sums over the two bar directions.

    Where the other principal strain is a compression, `across` is the two bar strains plus its size, and this is
    2023 (G.23). Where it is a tension, the relief is scaled down so that equal tension both ways gives the one-way
    result; that part is our own rule.
    """
    relief = bar_strains - bar_differences
    return across - relief * across / np.maximum(np.maximum(bar_strains, across), np.finfo(float).tiny)
