"""Crack control without a width calculation, EN 1992-1-1:2004, 7.3.3. Stresses in MPa, lengths in mm."""

import numpy as np

from rcpost.codes.eurocode2.service import crack_steel
from rcpost.codes.eurocode2.service.faces import FaceTable
from rcpost.codes.eurocode2.service.indirect import IndirectRules, StressedBars
from rcpost.model.arrays import Floats, Values
from rcpost.model.notes import Topic

_STRESSES = np.array([160.0, 200, 240, 280, 320, 360, 400, 450])
_WIDTHS = np.array([0.2, 0.3, 0.4])
_NONE = np.nan
_TABLE_7_2N = np.array([
    [25, 16, 12, 8, 6, 5, 4, _NONE],
    [32, 25, 16, 12, 10, 8, 6, 5],
    [40, 32, 20, 16, 12, 10, 8, 6],
])  # fmt: skip
_TABLE_7_3N = np.array([
    [200, 150, 100, 50, _NONE, _NONE, _NONE, _NONE],
    [300, 250, 200, 150, 100, 50, _NONE, _NONE],
    [300, 300, 250, 200, 150, 100, _NONE, _NONE],
])  # fmt: skip


def table_diameter(sigma_s: Values, w_lim: Values) -> Values:
    """phi* of Table 7.2N; 0 where the table has no value."""
    return _look_up(_TABLE_7_2N, sigma_s, w_lim)


def max_spacing(sigma_s: Values, w_lim: Values) -> Values:
    """Table 7.3N; 0 where the table has no value."""
    return _look_up(_TABLE_7_3N, sigma_s, w_lim)


def max_diameter(table: Values, fct: Values, k_c: Values, h_cr: Values, a: Values, through: Values) -> Values:
    """(7.6N), or (7.7N) in a section wholly in tension (`through`). `a` is h - d."""
    return table * fct / 2.9 * np.where(through, 1 / 8, k_c / 2) * h_cr / a


def _look_up(table: Floats, sigma_s: Values, w_lim: Values) -> Values:
    """Linear both ways. Below 160 MPa and above 0.4 mm the edge holds; beyond the other edges nothing does."""
    total: Values = 0.0
    for column, hat in zip(table, np.eye(3), strict=True):
        weight = np.interp(w_lim, _WIDTHS, hat, left=_NONE)
        known = ~np.isnan(column)
        total = total + np.where(
            weight == 0, 0, weight * np.interp(sigma_s, _STRESSES[known], column[known], right=_NONE)
        )
    return np.nan_to_num(total)


class Indirect2004(IndirectRules):
    def limits(self, faces: FaceTable, bars: StressedBars, note: Topic) -> tuple[Floats, Floats]:
        row, sigma_s, w_lim, through, mean = bars
        fct, h, a = faces.fct[row], faces.h[row], faces.outer_depth[row]
        h_cr = crack_steel.tension_depth_at_cracking(h, faces.centroid[row], mean, fct)
        k_c, table = crack_steel.stated_k_c(faces, row, mean), table_diameter(sigma_s, w_lim)
        spacing, diameter = max_spacing(sigma_s, w_lim), max_diameter(table, fct, k_c, h_cr, a, through)
        note("N/A_c", mean, "MPa", "", "at cracking, tension positive")
        note("h_cr", h_cr, "mm", "7.3.3(2)")
        note("k_c", k_c, "", "(7.2)")
        note("φ*", table, "mm", "Table 7.2N")
        note("h − d", a, "mm")
        note("φ_max", diameter, "mm", "(7.6N), (7.7N)")
        note("s_max", spacing, "mm", "Table 7.3N")
        return spacing, diameter
