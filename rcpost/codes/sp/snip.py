"""The bar stress and crack width of SNiP 2.03.01-84, 4.14 to 4.15. N, mm and MPa; tension is positive."""

from typing import NamedTuple

import numpy as np

from rcpost.model.arrays import Values

LARGEST_RATIO, LIGHT_RATIO = 0.02, 0.008
# phi_l of concrete that is not at its natural moisture.
MOIST_FACTORS = {"saturated": 1.2, "wet-dry": 1.75}
_TINY = 1e-12


class Section(NamedTuple):
    """Web, compression flange (b and 0 in a rectangle), tension bars, and the other bars at `ac` from their face."""

    b: Values
    h0: Values
    bf: Values
    hf: Values
    steel: Values
    other_steel: Values
    ac: Values
    alpha: Values
    rb: Values


class Zone(NamedTuple):
    """The compression zone: the width and flange depth that count, the terms of (161), and its relative depth."""

    b: Values
    hf: Values
    phi_f: Values
    lam: Values
    delta_m: Values
    xi: Values


def compression_zone(section: Section, m_s: Values, n: Values) -> Zone:
    """(161) to (164), with `m_s` about the tension bars. A zone within the flange is that of a rectangle as wide."""
    whole = _zone(section, m_s, n)
    within = whole.xi < section.hf / section.h0
    if not np.any(within):
        return whole
    rectangle = _zone(section._replace(b=section.bf, hf=0.0), m_s, n)
    return Zone._make(np.where(within, new, old) for new, old in zip(rectangle, whole, strict=True))


def _zone(section: Section, m_s: Values, n: Values) -> Zone:
    b, h0, bf, flange, steel, other_steel, ac, alpha, rb = section
    hf = np.where(flange > 0, flange, 2 * ac * (other_steel > 0))
    phi_f = ((bf - b) * flange + alpha * other_steel / (2 * 0.45)) / (b * h0)
    lam, delta_m = phi_f * (1 - hf / (2 * h0)), np.maximum(m_s, 0) / (b * h0**2 * rb)
    bent = 1 / (1.8 + (1 + 5 * (delta_m + lam)) / (10 * alpha * steel / (b * h0)))
    e = eccentricity(m_s, n) / h0
    axial = (1.5 + phi_f) / np.where(n < 0, 11.5 * np.maximum(e, 0.5) - 5, -11.5 * e - 5)
    return Zone(b, hf, phi_f, lam, delta_m, np.clip(bent + axial, 0, 1))


def eccentricity(m_s: Values, n: Values) -> Values:
    """e_s, from the axial force to the tension bars."""
    return np.abs(m_s) / np.maximum(np.abs(n), _TINY)


def lever_arm(zone: Zone, h0: Values, m_s: Values, n: Values) -> Values:
    """z of (166)."""
    z = h0 * (1 - (zone.phi_f * zone.hf / h0 + zone.xi**2) / np.maximum(2 * (zone.phi_f + zone.xi), _TINY))
    return np.where(n < 0, np.minimum(z, 0.97 * eccentricity(m_s, n)), z)


def is_mainly_tension(m: Values, n: Values, h0: Values) -> Values:
    """4.15: the lever arm is then the distance between the two layers of bars. `m` is about mid-depth."""
    return (n > 0) & (m < 0.8 * h0 * n)


def bar_stress(m_s: Values, n: Values, z: Values, steel: Values) -> Values:
    """(146) to (148) in one."""
    return np.maximum(m_s / np.maximum(z, _TINY) + n, 0) / steel


def row_factor(h0: Values, xi: Values, rows_offset: Values) -> Values:
    """delta_n of 4.15, for an outer row `rows_offset` beyond the bars' centroid.

    It has no bound as the compression zone nears the bars, so their distance counts as 0.1 h0 at least: our own rule.
    """
    return 1 + rows_offset / (h0 * np.maximum(1 - xi, 0.1))


def bar_factor(ribbed: Values) -> Values:
    """eta of (144), for hot-rolled bars."""
    return np.where(ribbed, 1.0, 1.3)


def long_action_factor(mu: Values) -> Values:
    """phi_l of (144), for heavy concrete at its natural moisture."""
    return 1.6 - 15 * mu


def crack_width(delta: Values, eta: Values, sigma_s: Values, es: Values, mu: Values, d: Values) -> Values:
    """(144), for a short action. It is empirical: `d` and the width are in mm."""
    return delta * eta * sigma_s / es * 20 * (3.5 - 100 * mu) * np.cbrt(d)


def deep_cover_factor(a2: Values, h: Values) -> Values:
    """On every width, where the outer row lies more than 0.2 h from the face."""
    return np.clip((20 * a2 / h - 1) / 3, 1, 3)


def relief_moments(b: Values, h: Values, rbt: Values, mu: Values, alpha: Values, eta: Values) -> tuple[Values, Values]:
    """M_crc of the plain concrete, and M_0, below which a lightly reinforced member in bending has narrower cracks."""
    m_crc = 1.75 * rbt * b * h**2 / 6
    return m_crc, m_crc + np.minimum(15 * mu * alpha / eta, 0.6) * b * h**2 * rbt


def relieved_width(at_m0: Values, phi_l: Values, m_long: Values, m: Values, m_crc: Values, m0: Values) -> Values:
    """The long-term width of such a member under the total moment `m`, from its short-term width at M_0."""
    return at_m0 * (m - m_crc) / (m0 - m_crc) * phi_l * np.maximum(1, 1.8 * m_crc / m) * m_long / m
