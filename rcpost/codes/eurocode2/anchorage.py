"""Anchorage and lap lengths of ribbed bars: 2004 8.4 and 8.7, 2023 11.4.2 and 11.5.2. mm, MPa."""

import numpy as np

from rcpost.codes.eurocode2.materials import fctm_2004
from rcpost.model.arrays import Values

BAR_ENDS = ("straight", "hook", "loop")


def fbd_2004(fctm: Values, diameter: Values, good: Values, alpha_ct: float, gamma_c: float) -> Values:
    """(8.2), with the tensile strength of C60 at most."""
    fctd = alpha_ct * 0.7 * np.minimum(fctm, fctm_2004(60.0)) / gamma_c
    return 2.25 * np.where(good, 1.0, 0.7) * np.minimum((132 - diameter) / 100, 1.0) * fctd


def lb_rqd_2004(diameter: Values, sigma: Values, fbd: Values) -> Values:
    """(8.3)."""
    return diameter * sigma / (4 * fbd)


def alphas_2004(diameter: Values, c_d: Values, bent: Values) -> Values:
    """alpha_1 alpha_2 of Table 8.2, in tension. The other factors are left at 1."""
    alpha_2 = np.clip(1 - 0.15 * (c_d / diameter - np.where(bent, 3, 1)), 0.7, 1.0)
    return np.where(bent & (c_d > 3 * diameter), 0.7, 1.0) * alpha_2


def lbd_2004(lb_rqd: Values, alphas: Values, diameter: Values) -> Values:
    """(8.4) and (8.6). With `alphas` = 1 it holds in compression, where (8.7) then never governs."""
    return np.maximum(np.maximum(alphas, 0.3) * lb_rqd, np.maximum(10 * diameter, 100))


def alpha_6_2004(lapped_share: Values) -> Values:
    """8.7.3(1)."""
    return np.clip(np.sqrt(4 * lapped_share), 1, 1.5)


def lap_2004(lb_rqd: Values, alphas: Values, alpha_6: Values, diameter: Values) -> Values:
    """(8.10) and (8.11)."""
    return np.maximum(np.maximum(alphas, 0.3) * alpha_6 * lb_rqd, np.maximum(15 * diameter, 200))


def k_lb(year: int, accidental: bool) -> float:
    return (39.0 if year == 2021 else 35.0) if accidental else 50.0


def lbd_2023(diameter: Values, sigma: Values, fck: Values, c_d: Values, good: Values, k_lb: float, year: int) -> Values:
    """(11.3), for a straight bar."""
    exponent = np.where((year == 2021) & (sigma <= 435), 1.0, 1.5)
    concrete = np.sqrt(np.maximum(25 / fck, 0.3 if year == 2023 else 0.0))
    size, cover = np.cbrt(np.maximum(diameter / 20, 0.6)), np.sqrt(1.5 / np.clip(c_d / diameter, 1e-6, 3.75))
    return diameter * np.maximum(
        k_lb * np.where(good, 1.0, 1.2) * (sigma / 435) ** exponent * concrete * size * cover, 10
    )


def with_end_2023(lbd: Values, diameter: Values, end: Values) -> Values:
    """11.4.4 and 11.4.6, in tension. `end` is an index into `BAR_ENDS`."""
    return np.maximum(lbd - np.choose(end, (0, 15, 20)) * diameter, 10 * diameter)


def lap_2023(lbd: Values, diameter: Values, k_ls: float) -> Values:
    """11.5.2."""
    return np.maximum(k_ls * lbd, 15 * diameter)
