"""Shear: 2004 6.2 and 2023 8.2. N, mm, MPa. Stresses of 2004 act on b_w d, those of 2023 on b_w z."""

import numpy as np

from rcpost.model.arrays import Values

# z/d
LEVER = 0.9


def size_factor_2004(d: Values) -> Values:
    """k of (6.2)."""
    return np.minimum(1 + np.sqrt(200 / d), 2.0)


def v_min_2004(k: Values, fck: Values, factor: float) -> Values:
    """(6.3N)."""
    return factor * k * np.sqrt(k * fck)


def v_rdc_2004(k: Values, rho: Values, fck: Values, c_rdc: float) -> Values:
    """(6.2a) and (6.47), without axial force and before the floor v_min."""
    return c_rdc * k * np.cbrt(100 * np.minimum(rho, 0.02) * fck)


def d_dg(d_lower: Values, fck: Values) -> Values:
    """8.2.1(4)."""
    return np.minimum(16 + d_lower * np.minimum((60 / fck) ** 2, 1.0), 40.0)


def tau_rdc_min(fck: Values, fyd: Values, d_dg: Values, d: Values, gamma_v: float) -> Values:
    """(8.20)."""
    return 11 / gamma_v * np.sqrt(fck / fyd * d_dg / d)


def tau_rdc(rho: Values, fck: Values, d_dg: Values, d: Values, gamma_v: float) -> Values:
    """(8.27), before the floor (8.20)."""
    return 0.66 / gamma_v * np.cbrt(100 * rho * fck * d_dg / d)


def a_cs(moment: Values, shear: Values, d: Values) -> Values:
    """(8.30)."""
    return np.maximum(np.abs(moment / shear), d)


def a_v(a_cs: Values, d: Values) -> Values:
    """(8.29), which takes the place of d where it is the smaller."""
    return np.minimum(np.sqrt(a_cs * d / 4), d)


def k_vp(n: Values, shear: Values, d: Values, a_cs: Values) -> Values:
    """(8.31). Tension is positive."""
    return np.maximum(1 + n / np.abs(shear) * d / (3 * a_cs), 0.1)


def cot_theta_limit_2023(usual: float, n: Values, shear: Values, class_a: Values) -> Values:
    """(8.41), without its rise under compression."""
    return np.maximum((usual - 0.1 * np.maximum(n, 0) / np.abs(shear)) * np.where(class_a, 0.8, 1.0), 1.0)


def best_cot_theta(links: Values, struts: Values, limit: Values) -> Values:
    """The angle at which links of strength rho_w fywd and struts of strength nu fcd fail together, within its range."""
    return np.minimum(np.sqrt(np.maximum(struts / np.maximum(links, 1e-12) - 1, 1.0)), limit)


def tau_links(links: Values, cot_theta: Values) -> Values:
    """2004 (6.8), 2023 (8.42): upright links, on b_w z."""
    return links * cot_theta


def tau_struts(struts: Values, cot_theta: Values) -> Values:
    """2004 (6.9), 2023 (8.44), on b_w z."""
    return struts / (cot_theta + 1 / cot_theta)


def slab_depth(cos2: Values, d_x: Values, d_y: Values) -> Values:
    """(8.22) to (8.24). `cos2` is cos² of the angle from the x bars to the principal shear."""
    return np.where(cos2 >= 0.8, d_x, np.where(cos2 <= 0.2, d_y, (d_x + d_y) / 2))


def slab_ratio(cos2: Values, rho_x: Values, rho_y: Values) -> Values:
    """(8.38) to (8.40)."""
    return np.where(cos2 >= 0.8, rho_x, np.where(cos2 <= 0.2, rho_y, rho_x * cos2**2 + rho_y * (1 - cos2) ** 2))
