"""Limits on span over effective depth: 2004 7.4.2 and 2023 9.3.2."""

import numpy as np

from rcpost.model.arrays import Values

SYSTEMS = ("simple", "end", "interior", "cantilever")
# Table 9.3 by system, omega_r and live share. Of 2023 only the 17 of a simple span is confirmed.
OMEGAS, LIVE_SHARES = (0.3, 0.2, 0.1), (0.6, 0.45, 0.3)
TABLES = {
    2021: np.array([
        [[15, 14, 13], [17, 16, 14], [24, 22, 21]], [[20, 18, 17], [22, 21, 18], [31, 29, 27]],
        [[23, 21, 20], [26, 24, 21], [36, 33, 32]], [[6, 5, 5], [6, 6, 5], [9, 8, 8]],
    ]),
    2023: np.array([
        [[15, 14, 12], [17, 15, 13], [22, 19, 17]], [[20, 18, 16], [22, 20, 17], [29, 25, 22]],
        [[23, 21, 18], [26, 23, 20], [33, 29, 26]], [[7, 7, 6], [8, 7, 6], [10, 9, 8]],
    ]),
}  # fmt: skip


def required_omega(mu: Values) -> Values:
    """A_s fyd/(b d fcd) that a rectangular block needs for mu = M/(b d² fcd); 1 if none will do."""
    return 1 - np.sqrt(np.maximum(1 - 2 * mu, 0))


def basic_ratio_2004(rho: Values, fck: Values) -> Values:
    """(7.16a) and (7.16b) for K = 1, without compression steel."""
    root = np.sqrt(fck)
    share = root / 1000 / np.maximum(rho, 1e-9)
    return 11 + 1.5 * root * share + 3.2 * root * np.maximum(share - 1, 0) ** 1.5


def steel_factor_2004(provided: Values, required: Values, fyk: Values, cap: float) -> Values:
    """(7.17)."""
    return np.minimum(500 * provided / (fyk * np.maximum(required, 1e-9)), cap)


def partition_factor_2004(span: Values, flat_slab: Values) -> Values:
    """7.4.2(2), for spans in mm that carry brittle partitions."""
    return np.minimum(np.where(flat_slab, 8500, 7000) / span, 1.0)


def table_ratio(year: int, system: Values, omega: Values, live_share: Values) -> Values:
    """Table 9.3, interpolated, and held at its edges. `system` is an index into `SYSTEMS`."""
    row, column = np.interp(omega, OMEGAS[::-1], (2, 1, 0)), np.interp(live_share, LIVE_SHARES[::-1], (2, 1, 0))
    i, j, table = np.minimum(row.astype(int), 1), np.minimum(column.astype(int), 1), TABLES[year]
    first, second = (
        table[system, k, j] + (column - j) * (table[system, k, j + 1] - table[system, k, j]) for k in (i, i + 1)
    )
    return first + (row - i) * (second - first)


def flat_slab_factor(aspect: Values) -> Values:
    """(9.21), for l_max/d. `aspect` is l_min/l_max."""
    return (1 + aspect**4) ** -0.25


def four_walls_factor(aspect: Values) -> Values:
    """(9.22), for l_min/d."""
    return (1 - 0.65 * aspect) ** -0.25
