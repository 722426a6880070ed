"""Anchorage and lap lengths of ribbed bars: 2004 8.4 and 8.7, 2023 11.4.2 and 11.5.2. mm, MPa."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.model.arrays import Bools, Floats, Ints, Values
from rcpost.model.notes import Topic

BAR_ENDS = ("straight", "hook", "loop")


def fbd_2004(fctd: Values, diameter: Values, good: Values) -> Values:
    """(8.2)."""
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


def with_end_2023(lbd: Values, diameter: Values, end: Values) -> Values:
    """11.4.4 and 11.4.6, in tension. `end` is an index into `BAR_ENDS`."""
    return np.maximum(lbd - np.choose(end, (0, 15, 20)) * diameter, 10 * diameter)


def lap_2023(lbd: Values, diameter: Values, k_ls: float) -> Values:
    """11.5.2."""
    return np.maximum(k_ls * lbd, 15 * diameter)


class Bars(NamedTuple):
    """Bars to be anchored at `stress`. `c_d` is their least cover or half gap; `end` is an index into `BAR_ENDS`."""

    diameter: Floats
    c_d: Floats
    good_bond: Bools
    stress: Floats
    fck: Floats
    fctm: Floats
    end: Ints
    lapped_share: Floats


class Lengths(NamedTuple):
    """Anchorage, and laps of straight bars."""

    tension: Floats
    compression: Floats
    lap_tension: Floats
    lap_compression: Floats


class AnchorageRules(Rules):
    anchorage_clause: str
    lap_clause: str

    @abstractmethod
    def lengths(self, bars: Bars, note: Topic) -> Lengths:
        """Of ribbed bars."""


class Anchorage2004(AnchorageRules):
    anchorage_clause, lap_clause = "(8.4)", "(8.10)"

    def lengths(self, bars: Bars, note: Topic) -> Lengths:
        # 8.4.2(2) counts the tensile strength of C60 at most.
        phi, fctm = bars.diameter, np.minimum(bars.fctm, self.edition.materials.fctm(60.0))
        fbd = fbd_2004(self.edition.strengths.fctd(fctm), phi, bars.good_bond)
        basic, alpha_6 = lb_rqd_2004(phi, bars.stress, fbd), alpha_6_2004(bars.lapped_share)
        alphas, straight = alphas_2004(phi, bars.c_d, bars.end > 0), alphas_2004(phi, bars.c_d, np.False_)
        note("f_bd", fbd, "MPa", "(8.2)", "2.25 η_1 η_2 f_ctd")
        note("l_b,rqd", basic, "mm", "(8.3)", "φ σ_sd/(4 f_bd)")
        note("α_1 α_2", alphas, "", "Table 8.2")
        note("α_6", alpha_6, "", "8.7.3(1)")
        laps = lap_2004(basic, straight, alpha_6, phi), lap_2004(basic, 1.0, alpha_6, phi)
        return Lengths(lbd_2004(basic, alphas, phi), lbd_2004(basic, 1.0, phi), *laps)


class Anchorage2023(AnchorageRules):
    anchorage_clause, lap_clause = "11.4", "11.5.2"
    persistent_k_lb, accidental_k_lb = 50.0, 35.0
    #: The least 25/fck of (11.3).
    least_strength_ratio = 0.3

    @property
    def k_lb(self) -> float:
        given = self.parameters
        return given.k_lb or (self.accidental_k_lb if given.situation == "accidental" else self.persistent_k_lb)

    def stress_exponent(self, sigma: Values) -> Values:
        return 1.5

    def straight(self, diameter: Values, sigma: Values, fck: Values, c_d: Values, good: Values) -> Values:
        """(11.3)."""
        stress = (sigma / 435) ** self.stress_exponent(sigma)
        concrete = np.sqrt(np.maximum(25 / fck, self.least_strength_ratio))
        size, cover = np.cbrt(np.maximum(diameter / 20, 0.6)), np.sqrt(1.5 / np.clip(c_d / diameter, 1e-6, 3.75))
        return diameter * np.maximum(self.k_lb * np.where(good, 1.0, 1.2) * stress * concrete * size * cover, 10)

    def lengths(self, bars: Bars, note: Topic) -> Lengths:
        straight = self.straight(bars.diameter, bars.stress, bars.fck, bars.c_d, bars.good_bond)
        lap = lap_2023(straight, bars.diameter, self.parameters.k_ls)
        formula = "k_lb k_cp φ (σ_sd/435)^n √(25/f_ck) (φ/20)^⅓ √(1.5 φ/c_d) ≥ 10 φ"
        note("k_lb", self.k_lb, "", "11.4.2")
        note("l_bd,straight", straight, "mm", "(11.3)", formula)
        note("k_ls", self.parameters.k_ls, "", "11.5.2")
        return Lengths(with_end_2023(straight, bars.diameter, bars.end), straight, lap, lap)


class Anchorage2021(Anchorage2023):
    accidental_k_lb, least_strength_ratio = 39.0, 0.0

    def stress_exponent(self, sigma: Values) -> Values:
        return np.where(sigma <= 435, 1.0, 1.5)
