"""The crack width of SP 63.13330, 8.2. N, mm and MPa."""

import numpy as np

from rcpost.model.arrays import Values

# phi_1 of 8.2.15; it is 1 for a short action.
LONG_ACTION = 1.4


def tension_zone_depth(y_t: Values, n: Values, n_crc: Values, a: Values, h: Values) -> Values:
    """x_t of 8.2.17: the depth in tension as the face cracks under `n`. Its elastic form is derived.

    `y_t` is the depth of the uncracked centroid.
    """
    return np.minimum(np.maximum(y_t / np.maximum(1 - n / n_crc, 1e-6), 2 * a), 0.5 * h)


def crack_spacing(tension_area: Values, steel_area: Values, d: Values) -> Values:
    """l_s of 8.2.17. Where a floor and a cap conflict, the cap wins."""
    at_least = np.maximum(0.5 * tension_area / steel_area * d, np.maximum(10 * d, 100))
    return np.minimum(at_least, np.minimum(40 * d, 400))


def bar_factor(ribbed: Values) -> Values:
    """phi_2 of 8.2.15."""
    return np.where(ribbed, 0.5, 0.8)


def strain_share(sigma_s: Values, sigma_s_crc: Values) -> Values:
    """psi_s of 8.2.18. The floor, which it has at the cracking load, holds below that load too: our own rule."""
    return np.clip(1 - 0.8 * sigma_s_crc / np.maximum(sigma_s, 1e-12), 0.2, 1)


def crack_width(phi_2: Values, phi_3: Values, psi_s: Values, sigma_s: Values, es: Values, l_s: Values) -> Values:
    """8.2.15, for a short action."""
    return phi_2 * phi_3 * psi_s * sigma_s / es * l_s
