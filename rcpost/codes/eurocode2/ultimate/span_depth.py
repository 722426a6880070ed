"""Limits on span over effective depth: 2004 7.4.2 and 2023 9.3.2."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.model.arrays import Bools, Floats, Ints, Values
from rcpost.model.notes import Topic

SYSTEMS = ("simple", "end", "interior", "cantilever")
# Table 9.3 by system, omega_r and live share.
OMEGAS, LIVE_SHARES = (0.3, 0.2, 0.1), (0.6, 0.45, 0.3)
TABLE_2021 = np.array([
    [[15, 14, 13], [17, 16, 14], [24, 22, 21]], [[20, 18, 17], [22, 21, 18], [31, 29, 27]],
    [[23, 21, 20], [26, 24, 21], [36, 33, 32]], [[6, 5, 5], [6, 6, 5], [9, 8, 8]],
])  # fmt: skip
TABLE_2023 = np.array([
    [[15, 14, 12], [17, 15, 13], [22, 19, 17]], [[20, 18, 16], [22, 20, 17], [29, 25, 22]],
    [[23, 21, 18], [26, 23, 20], [33, 29, 26]], [[7, 7, 6], [8, 7, 6], [10, 9, 8]],
])  # fmt: skip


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


def table_ratio(table: Ints, system: Values, omega: Values, live_share: Values) -> Values:
    """Table 9.3, interpolated, and held at its edges. `system` is an index into `SYSTEMS`."""
    row, column = np.interp(omega, OMEGAS[::-1], (2, 1, 0)), np.interp(live_share, LIVE_SHARES[::-1], (2, 1, 0))
    i, j = np.minimum(row.astype(int), 1), np.minimum(column.astype(int), 1)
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


class Spans(NamedTuple):
    """An entry for each state that bends a span.

    Attributes:
        system: Index into `SYSTEMS`.
        aspect: l_min/l_max of a slab that is `flat` or `on_walls`.
        wide_flange: The compressed face is more than three webs wide.
        rho, required, provided: The ratio and area of the steel that the moment needs, and the area there is.
    """

    span: Floats
    system: Ints
    aspect: Floats
    flat: Bools
    on_walls: Bools
    live_share: Floats
    partitions: Bools
    wide_flange: Bools
    fck: Floats
    fyk: Floats
    rho: Floats
    required: Floats
    provided: Floats


class SpanDepthRules(Rules):
    #: The rule does not hold below this share of live load.
    least_live_share = 0.0

    @abstractmethod
    def limit(self, spans: Spans, note: Topic) -> tuple[Floats, Bools]:
        """l/d for a deflection of l/250; and the states that the rule does not cover."""

    def partition_factor(self, spans: Spans) -> Floats:
        flat = spans.flat & (spans.system != SYSTEMS.index("cantilever"))
        return np.where(spans.partitions, partition_factor_2004(spans.span, flat), 1.0)


class SpanDepth2004(SpanDepthRules):
    def limit(self, spans: Spans, note: Topic) -> tuple[Floats, Bools]:
        given, flat = self.parameters, spans.flat & (spans.system != SYSTEMS.index("cantilever"))
        k = np.take(given.span_depth_K, np.where(flat, 4, spans.system))
        basic = k * basic_ratio_2004(spans.rho, spans.fck)
        steel = steel_factor_2004(spans.provided, spans.required, spans.fyk, given.span_depth_steel_cap)
        factor = np.where(spans.wide_flange, 0.8, 1.0) * self.partition_factor(spans)
        note("A_s,prov", spans.provided, "mm²")
        note("K", k, "", "Table 7.4N")
        note("(l/d)_basic", basic, "", "(7.16)")
        note("310/σ_s", steel, "", "(7.17)", "500 A_s,prov/(f_yk A_s,req), up to its cap")
        note("k", factor, "", "7.4.2(2)", "for a wide flange, and for partitions")
        return basic * steel * factor, np.zeros(basic.shape, bool)


class SpanDepth2023(SpanDepthRules):
    least_live_share = LIVE_SHARES[-1]
    table, table_clause = TABLE_2023, "Table 9.3, recalled"

    def limit(self, spans: Spans, note: Topic) -> tuple[Floats, Bools]:
        strengths = self.edition.strengths
        omega = spans.rho * strengths.fyd(spans.fyk) / strengths.fcd(spans.fck)
        basic = table_ratio(self.table, spans.system, omega, spans.live_share)
        factors = flat_slab_factor(spans.aspect), four_walls_factor(spans.aspect)
        two_way = np.select([spans.flat, spans.on_walls], factors, 1.0)
        # The table knows nothing of partitions.
        long = self.partition_factor(spans)
        note("ω_r", omega, "", "Table 9.3", "ρ f_yd/f_cd; the table ends at 0.3")
        note("LL/TL", spans.live_share, "", "", "live share of the load")
        note("(l/d)_basic", basic, "", self.table_clause)
        note("k", two_way, "", "(9.21), (9.22)", "for a slab that spans both ways")
        if spans.partitions.any():
            note("k_p", long, "", "our choice, after 2004 7.4.2(2)", "7 m/l, or 8.5 m/l in a flat slab; at most 1")
        return basic * two_way * long, (omega > OMEGAS[0]) | (spans.live_share < self.least_live_share)


class SpanDepth2021(SpanDepth2023):
    table, table_clause = TABLE_2021, "Table 9.3"
