"""Strength with age, shrinkage and creep. Ages in days, sizes in mm, strains in parts of 1."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from rcpost.codes.eurocode2.materials import fcm
from rcpost.codes.eurocode2.rules import Rules
from rcpost.model.arrays import Values

CEMENTS = ("S", "N", "R")


class Drying(NamedTuple):
    """A concrete in its surroundings. `cement` is an index into `CEMENTS`, and `h0` is 2 A_c/u."""

    fck: Values
    cement: Values
    humidity: Values
    h0: Values
    start: Values


def _by_cement(cement: Values, slow: float, normal: float, rapid: float) -> Values:
    return np.array([slow, normal, rapid])[cement]


def _adjusted_age(loaded_at: Values, cement: Values) -> Values:
    """2004 (B.9), and the same in 2023."""
    return np.maximum(0.5, loaded_at * (9 / (2 + loaded_at**1.2) + 1) ** _by_cement(cement, -1, 0, 1))


def _hydrated(age: Values) -> Values:
    """2004 (3.13), and the same in 2023."""
    return 1 - np.exp(-0.2 * np.sqrt(age))


class AgeingRules(Rules):
    growth_clause: str
    shrinkage_clause: str

    @abstractmethod
    def growth(self, fck: Values, cement: Values, age: Values) -> tuple[Values, Values]:
        """fctm(t)/fctm and Ecm(t)/Ecm, up to 28 days."""

    @abstractmethod
    def autogenous_shrinkage(self, fck: Values, cement: Values, age: Values) -> Values:
        """Called basic shrinkage in 2023."""

    @abstractmethod
    def drying_shrinkage(self, drying: Drying, age: Values) -> Values:
        """Since drying began."""

    @abstractmethod
    def creep(self, drying: Drying, loaded_at: Values, age: Values) -> Values:
        """φ(t, t0)."""

    def shrinkage(self, drying: Drying, age: Values) -> Values:
        return self.autogenous_shrinkage(drying.fck, drying.cement, age) + self.drying_shrinkage(drying, age)


class Ageing2004(AgeingRules):
    growth_clause, shrinkage_clause = "2004 (3.4), (3.5)", "2004 3.1.4(6), B.2"

    def growth(self, fck: Values, cement: Values, age: Values) -> tuple[Values, Values]:
        beta_cc = np.exp(_by_cement(cement, 0.38, 0.25, 0.20) * (1 - np.sqrt(28 / age)))
        return beta_cc, beta_cc**0.3

    def autogenous_shrinkage(self, fck: Values, cement: Values, age: Values) -> Values:
        """(3.11), (3.12)."""
        return 2.5e-6 * np.maximum(fck - 10, 0) * _hydrated(age)

    def drying_shrinkage(self, drying: Drying, age: Values) -> Values:
        """(3.9), (3.10), (B.11), (B.12)."""
        fck, cement, humidity, h0, start = drying
        by_strength = np.exp(-_by_cement(cement, 0.13, 0.12, 0.11) * fcm(fck) / 10)
        basic = 0.85e-6 * (220 + 110 * _by_cement(cement, 3, 4, 6)) * by_strength * 1.55 * (1 - (humidity / 100) ** 3)
        k_h, days = np.interp(h0, (100, 200, 300, 500), (1, 0.85, 0.75, 0.70)), np.maximum(age - start, 0)
        return k_h * basic * days / (days + 0.04 * h0**1.5)

    def creep(self, drying: Drying, loaded_at: Values, age: Values) -> Values:
        """(B.1) to (B.8)."""
        fck, cement, humidity, h0, _ = drying
        f, days = np.minimum(35 / fcm(fck), 1), np.maximum(age - loaded_at, 0)
        phi_rh = (1 + f**0.7 * (1 - humidity / 100) / (0.1 * h0 ** (1 / 3))) * f**0.2
        beta_h = np.minimum(1.5 * (1 + (0.012 * humidity) ** 18) * h0 + 250 * np.sqrt(f), 1500 * np.sqrt(f))
        notional = phi_rh * 16.8 / np.sqrt(fcm(fck)) / (0.1 + _adjusted_age(loaded_at, cement) ** 0.2)
        return notional * (days / (beta_h + days)) ** 0.3


class Ageing2023(AgeingRules):
    growth_clause, shrinkage_clause = "2023 B.4", "2023 B.6"

    def growth(self, fck: Values, cement: Values, age: Values) -> tuple[Values, Values]:
        s_c = _by_cement(cement, 0.6, 0.5, 0.3) - 0.1 * (fck > 35) - 0.1 * (fck >= 60)
        beta_cc = np.exp(s_c * (1 - np.sqrt(28 / age)))
        return beta_cc**0.6, beta_cc ** (1 / 3)

    def autogenous_shrinkage(self, fck: Values, cement: Values, age: Values) -> Values:
        return 1e-6 * _by_cement(cement, 800, 700, 600) * (fcm(fck) / (60 + fcm(fck))) ** 2.5 * _hydrated(age)

    def drying_shrinkage(self, drying: Drying, age: Values) -> Values:
        """Swelling, in air damper than the concrete, is taken as 0."""
        fck, cement, humidity, h0, start = drying
        inside, days = 99 * np.minimum(35 / fcm(fck), 1) ** 0.1, np.maximum(age - start, 0)
        notional = 1e-6 * (220 + 110 * _by_cement(cement, 3, 4, 6)) * np.exp(-0.012 * fcm(fck))
        return notional * 1.55 * np.maximum(1 - (humidity / inside) ** 3, 0) * np.sqrt(days / (0.035 * h0**2 + days))

    def creep(self, drying: Drying, loaded_at: Values, age: Values) -> Values:
        fck, cement, humidity, h0, _ = drying
        root, days, t0 = np.sqrt(35 / fcm(fck)), np.maximum(age - loaded_at, 0), _adjusted_age(loaded_at, cement)
        basic = 1.8 / fcm(fck) ** 0.7 * np.log((30 / t0 + 0.035) ** 2 * days + 1)
        notional = 412 / fcm(fck) ** 1.4 * (1 - humidity / 100) / (h0 / 1000) ** (1 / 3) / (0.1 + t0**0.2)
        beta_h = np.minimum(1.5 * h0 + 250 * root, 1500 * root)
        return basic + notional * (days / (beta_h + days)) ** (1 / (2.3 + 3.5 / np.sqrt(t0)))
