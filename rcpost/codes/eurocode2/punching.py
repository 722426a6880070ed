"""Punching: 2004 6.4 and 2023 8.4. N, mm, MPa."""

import numpy as np

from rcpost.model.arrays import Values

# In multiples of d: the control perimeters; the band beside a column whose bars count; and how near an opening matters.
CONTROL_2004, CONTROL_2023, BAND, OPENINGS = 2.0, 0.5, 3.0, 6.0
# In multiples of d: the first ring of punching steel; the largest radial spacing; and the largest length of the outer
# perimeter that one leg makes effective.
FIRST_RING, RADIAL_SPACING, PER_LEG_2004, PER_LEG_2023 = 0.5, 0.75, 2.0, 3.0
# 2023 Table 8.3.
BETA_WALL_END, BETA_WALL_CORNER = 1.4, 1.2


def u0_2004(c1: Values, c2: Values, d: Values, free_edges: Values) -> Values:
    """6.4.5(3). c1 is square to a single free edge."""
    at_edge, at_corner = c2 + np.minimum(3 * d, 2 * c1), np.minimum(3 * d, c1 + c2)
    return np.choose(free_edges, (2 * (c1 + c2), at_edge, at_corner))


def reduced_side_2004(c: Values, d: Values) -> Values:
    """What u1* keeps of a side that runs to a free edge, Figure 6.20."""
    return np.minimum(c / 2, 1.5 * d)


def eccentricity_term_2004(e_1: Values, e_2: Values, b_1: Values, b_2: Values) -> Values:
    """beta - 1 of (6.43). e_1 and the perimeter's width b_1 lie along one axis."""
    return 1.8 * np.hypot(e_1 / b_2, e_2 / b_1)


def round_eccentricity_term_2004(e: Values, diameter: Values, d: Values) -> Values:
    """beta - 1 of (6.42)."""
    return 0.6 * np.pi * e / (diameter + 4 * d)


def with_tension_2004(v_rdc: Values, tension: Values, k_1: float) -> Values:
    """The last term of (6.47), where sigma_cp is a tension. A trace is left to divide by."""
    return np.maximum(v_rdc - k_1 * tension, 1e-9)


def fywd_ef_2004(d: Values, fywd: Values) -> Values:
    """6.4.5(1)."""
    return np.minimum(250 + 0.25 * d, fywd)


def v_rdcs_2004(v_rdc: Values, d: Values, s_r: Values, ring_area: Values, fywd_ef: Values, u1: Values) -> Values:
    """(6.52), for upright legs."""
    return 0.75 * v_rdc + 1.5 * (d / s_r) * ring_area * fywd_ef / (u1 * d)


def side_limit_2023(d: Values, to_free_edge: Values) -> Values:
    """The most that a straight side adds to b_0, 8.4.2."""
    return np.where(to_free_edge, 1.5, 3.0) * d


def e_b_2023(e_1: Values, e_2: Values, free_edges: Values) -> Values:
    """Table 8.3. e_1 is square to a single free edge."""
    e_1, e_2 = np.abs(e_1), np.abs(e_2)
    return np.choose(free_edges, (np.hypot(e_1, e_2), 0.5 * e_1 + e_2, 0.27 * (e_1 + e_2)))


def beta_e_2023(e_b: Values, b_b: Values) -> Values:
    """Table 8.3."""
    return np.maximum(1 + 1.1 * e_b / b_b, 1.05)


def k_pb(b_0: Values, b_05: Values) -> Values:
    """(8.96)."""
    return np.clip(3.6 * np.sqrt(1 - b_0 / b_05), 1, 2.5)


def k_pp(tension: Values, fck: Values, b_0: Values, b_05: Values) -> Values:
    """8.4.3: the factor on k_pb for in-plane tension. Recalled, not confirmed."""
    return (1 + 0.47 * tension / ((1 - b_0 / b_05) * np.sqrt(fck))) ** -0.5


def a_pd(a_p: Values, d: Values) -> Values:
    """(8.97), which takes the place of d_v where it is the smaller."""
    return np.minimum(np.sqrt(np.maximum(a_p, d) * d / 8), d)


def tau_rdc_2023(k_pb: Values, rho: Values, fck: Values, d_dg: Values, d: Values, gamma_v: float, year: int) -> Values:
    """(8.94). The draft's cap is 0.6 where that of 2023 is 0.5."""
    cap = 0.6 if year == 2021 else 0.5
    return np.minimum(0.6 * k_pb * np.cbrt(100 * rho * fck * d_dg / d), cap * np.sqrt(fck)) / gamma_v


def eta_s(d: Values, diameter: Values, d_dg: Values, eta_c: Values, k_pb: Values) -> Values:
    """(8.106)."""
    return np.minimum(d / (150 * diameter) + np.sqrt(15 * d_dg / d) * np.maximum(eta_c * k_pb, 1e-9) ** -1.5, 0.8)


def tau_rdcs_2023(tau_rdc: Values, eta_c: Values, eta_s: Values, legs_strength: Values) -> Values:
    """(8.104). `legs_strength` is rho_w fywd."""
    return np.maximum(eta_c * tau_rdc + eta_s * legs_strength, legs_strength)


def eta_sys(b_0: Values, d: Values, studs: Values) -> Values:
    """(8.110) and (8.111)."""
    return np.maximum(np.where(studs, 0.7, 0.5) + 0.63 * (b_0 / d) ** 0.25, 1.0)


def b_out_2023(b_05: Values, d: Values, d_out: Values, eta_c: Values) -> Values:
    """(8.112)."""
    return b_05 * (d / (d_out * np.maximum(eta_c, 1e-9))) ** 2
