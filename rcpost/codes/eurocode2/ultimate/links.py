"""The least amount of links and their largest spacing: 2004 section 9 and 2023 section 12. mm, MPa."""

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.model.arrays import Values
from rcpost.model.notes import Topic


class LinkRules(Rules):
    ratio_clause: str
    spacing_clause: str
    ratio_formula = "{:g} √f_ck/f_yk"  # with `min_links_factor`
    follows_shear = False
    #: On the least ratio, by ductility class A, B, C.
    relief = (1.0, 1.0, 1.0)
    #: A determinate beam with a greater d needs links in any case.
    deepest_without = np.inf
    #: The largest spacing in a column, unless the parameters state it: in bar diameters, and in mm.
    usual_in_columns: tuple[float, float]
    #: Clauses of 2004, which all editions follow here (our choice).
    column_clause, end_clause, held_clause, slab_clause, wall_clause = (
        f"EN 1992-1-1:2004, {clause}"
        for clause in ("9.5.2, 9.5.3", "9.5.3(4)", "9.2.1.2(3)", "9.3.2(1)", "9.6.3, 9.6.4")
    )
    #: The thinnest bar of a column, and the furthest that it may lie from one that a link holds.
    thinnest_column_bar, furthest_from_held = 8.0, 150.0
    #: On a column's spacing next to a floor; and the spacing that holds a beam's compressed bar, in its diameters.
    end_factor, holding_diameters = 0.6, 15.0
    #: The thinnest slab with links, and the share of upright bars above which a wall needs them.
    thinnest_slab, wall_ratio_without = 200.0, 0.02

    def thinnest_column_link(self, largest_bar: Values) -> Values:
        """2004 9.5.3(1)."""
        return np.maximum(largest_bar / 4, 6.0)

    def least_ratio(self, fck: Values, fyk: Values, ductility: Values) -> Values:
        """2004 (9.5N), 2023 (12.4). `ductility` is an index into A, B, C."""
        return self.parameters.min_links_factor * np.sqrt(fck) / fyk * np.take(self.relief, ductility)

    def column_spacing(self, diameter: Values, least_side: Values) -> Values:
        """2004 9.5.3(3), 2023 Table 12.3."""
        diameters, cap = self.parameters.column_link_spacing or self.usual_in_columns
        return np.minimum(np.minimum(diameters * diameter, least_side), cap)

    def beam_spacings(self, d: Values) -> tuple[Values, Values]:
        """The largest along a beam, and between the legs across it."""
        along = self.parameters.beam_link_spacing * d
        return along, np.minimum(along, 600.0)

    def spacing_under_shear(self, h: Values, fck: Values, shear: Values, struts: Values, note: Topic) -> Values:
        """The largest along a beam, if `follows_shear`. `struts` is nu_1 fcd b_w z."""
        raise NotImplementedError

    def slab_spacings(self, d: Values) -> tuple[Values, Values]:
        """The same in a slab."""
        return self.parameters.beam_link_spacing * d, 1.5 * d


class Links2004(LinkRules):
    ratio_clause, spacing_clause = "(9.5N)", "9.2.2, 9.3.2, 9.5.3"
    usual_in_columns = (20.0, 400.0)


class Links2021(LinkRules):
    ratio_clause, spacing_clause = "(12.4)", "Tables 12.1 to 12.3"
    usual_in_columns = (20.0, 300.0)
    deepest_without = 500.0  # 8.2.1(2)


class Links2023(Links2021):
    ratio_formula = "{:g} √f_ck/f_yk, times 0.9 in class B and 0.8 in class C"
    relief = (1.0, 0.9, 0.8)
