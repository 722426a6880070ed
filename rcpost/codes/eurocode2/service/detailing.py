"""Where bars may lie: cover, bond conditions and limits on spacing. Lengths in mm."""

from abc import abstractmethod

import numpy as np

from rcpost.codes.eurocode2.service.cover import CoverRules
from rcpost.model.arrays import Values

# A largest spacing: a multiple of the thickness, a cap, and perhaps a spacing that any thickness allows.
Spacing = tuple[float, ...]


def _largest(h: Values, rule: Spacing) -> Values:
    return np.clip(rule[0] * h, max(rule[2:], default=0), rule[1])


class DetailingRules(CoverRules):
    gap_clause: str
    spacing_clause: str
    #: In slabs; None for the spacing of main bars.
    secondary: Spacing | None = None
    peak_main: Spacing | None = None
    peak_secondary: Spacing | None = None
    wall_vertical: Spacing = (3.0, 400.0)
    wall_horizontal: Spacing = (np.inf, 400.0)

    @abstractmethod
    def good_bond(self, above_bottom: Values, h: Values) -> Values:
        """For level bars in a pour `h` deep."""

    def least_gap(self, diameter: Values, aggregate: Values) -> Values:
        """The clear distance between bars: 2004 8.2(2), 2023 11.2."""
        given = self.parameters
        by_size = np.maximum(given.clear_spacing_diameters * diameter, aggregate + given.clear_spacing_margin)
        return np.maximum(by_size, 20)

    def slab_spacing(self, h: Values, main: Values, peak_zone: Values) -> Values:
        """The largest: 2004 9.3.1.1(3), 2023 Table 12.2."""
        given, usual = self.parameters, self.parameters.main_spacing
        secondary = _largest(h, given.secondary_spacing or self.secondary or usual)
        peak_main = _largest(h, given.peak_main_spacing or self.peak_main or usual)
        peak_secondary = _largest(h, given.peak_secondary_spacing or self.peak_secondary or usual)
        at_peak, elsewhere = np.where(main, peak_main, peak_secondary), np.where(main, _largest(h, usual), secondary)
        return np.where(peak_zone, at_peak, elsewhere)

    def wall_spacing(self, h: Values, vertical: Values) -> Values:
        """The largest: 2004 9.6, 2023 Table 12.4."""
        return np.where(vertical, _largest(h, self.wall_vertical), _largest(h, self.wall_horizontal))


class Detailing2004(DetailingRules):
    gap_clause, spacing_clause = "8.2(2)", "9.3.1.1(3), 9.6"
    secondary, peak_main, peak_secondary = (3.5, 450.0), (2.0, 250.0), (3.0, 400.0)

    def good_bond(self, above_bottom: Values, h: Values) -> Values:
        """Figure 8.2."""
        return (above_bottom <= 250) | ((h > 600) & (h - above_bottom >= 300))


class Detailing2023(DetailingRules):
    gap_clause, spacing_clause = "11.2", "Tables 12.2, 12.4"
    cover_clause, durable_cover_clause = "as 2004 (4.2)", "2004 Tables 4.3N, 4.4N, our choice"
    slabs_need_less = False

    def good_bond(self, above_bottom: Values, h: Values) -> Values:
        """11.4.2."""
        return (above_bottom <= 300) | (h - above_bottom >= 300)
