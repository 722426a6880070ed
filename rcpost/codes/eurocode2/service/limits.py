"""Service limits that depend on exposure, and the tightness classes of EN 1992-3:2006. Lengths in mm."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Literal

import numpy as np

from rcpost.codes.eurocode2.exposure import EXPOSURE_CLASSES, needs_durability_limit
from rcpost.codes.eurocode2.materials import fcm
from rcpost.codes.eurocode2.rules import Rules
from rcpost.model.arrays import Values


class LimitRules(Rules):
    width_clause: str
    steel_stress_clause: str
    concrete_stress_clause: str
    linear_creep_clause: str
    #: The kinds of combination in which the bars' stress is limited.
    steel_stress_kinds: tuple[Literal["characteristic", "quasi-permanent"], ...]
    #: Whether a stated modular ratio serves the characteristic stresses too, or crack widths alone.
    modular_ratio_for_stresses = True
    #: What the user should know of the tightness rules under this edition.
    tightness_warnings: tuple[str, ...] = ()

    def durable_width(self, exposure: Sequence[str]) -> float:
        """The least crack width that these classes allow, before `surface_factor`; infinite if they set no limit.

        National tables go by the classes of corrosion. So frost, chemicals and wear that they leave out ask no more.
        """
        if not exposure:
            return min(self.durable_width([name]) for name in EXPOSURE_CLASSES)
        by_class, durable = self.parameters.w_max, list(filter(needs_durability_limit, exposure))
        corroding = [name for name in durable if name[:2] in ("XC", "XD", "XS")]
        unlisted = any(name not in by_class for name in corroding or durable)
        usual = self.parameters.w_durability if unlisted else np.inf
        return min([usual, *(by_class[name] for name in exposure if name in by_class)])

    def width(self, appearance: Values, durable: Values, cover: Values, c_min_dur: Values, stated: Values) -> Values:
        """The crack width allowed, or infinity. Where not known, `c_min_dur` is 0 and the section's `stated` is NaN."""
        seemly = np.where(appearance, self.parameters.w_appearance or np.inf, np.inf)
        return np.where(np.isnan(stated), np.minimum(seemly, self.surface_factor(cover, c_min_dur) * durable), stated)

    def surface_factor(self, cover: Values, c_min_dur: Values) -> Values:
        """On the width allowed for durability."""
        return 1.0

    def steel_stress_factor(self, characteristic: Values) -> Values:
        """The share of fyk that is allowed."""
        return np.where(characteristic, self.parameters.steel_stress_factor, 1.0)

    def concrete_stress(self, fck: Values, exposed: Values, confined: Values) -> Values:
        """The characteristic compression allowed, MPa; infinite unless `exposed` to chlorides or frost."""
        limited = np.logical_or(exposed, self.parameters.concrete_stress_always)
        return np.where(limited, fck * self.concrete_stress_factor(confined), np.inf)

    def concrete_stress_factor(self, confined: Values) -> Values:
        return self.parameters.concrete_stress_factor

    @abstractmethod
    def linear_creep(self, fck: Values) -> Values:
        """The quasi-permanent compression up to which creep is linear, MPa."""

    def through_crack_width(self, head: Values, h: Values) -> Values:
        """w_k1 of EN 1992-3, 7.3.1(111): largest at a liquid head of 5 h, and least at 35 h."""
        return np.interp(head / h, (5, 35), (self.parameters.w_k1_max, self.parameters.w_k1_min))

    def least_compression_depth(self, h: Values) -> Values:
        """x_min of EN 1992-3, 7.3.1(112): with less, a crack counts as running through."""
        return np.minimum(50, 0.2 * h)


class Limits2004(LimitRules):
    width_clause, linear_creep_clause = "Table 7.1N", "7.2(3)"
    steel_stress_clause, concrete_stress_clause = "7.2(5)", "7.2(2)"
    steel_stress_kinds = ("characteristic",)

    def linear_creep(self, fck: Values) -> Values:
        return (self.parameters.linear_creep_factor or 0.45) * fck


class Limits2023(LimitRules):
    width_clause, linear_creep_clause = "Tables 9.1, 9.2", "5.1.5"
    steel_stress_clause, concrete_stress_clause = "Table 9.1", "Table 9.2"
    steel_stress_kinds = ("characteristic", "quasi-permanent")
    modular_ratio_for_stresses = False  # 9.1(5)
    tightness_warnings = ("Tightness is checked by the rules of EN 1992-3:2006, not by Annex H of this edition.",)

    def surface_factor(self, cover: Values, c_min_dur: Values) -> Values:
        """k_surf of Table 9.2: a wider crack at the surface is allowed over a deeper cover."""
        return np.where(c_min_dur > 0, np.clip(cover / (10 + c_min_dur), 1.0, 1.5), 1.0)

    def concrete_stress_factor(self, confined: Values) -> Values:
        return np.where(confined, self.parameters.confined_stress_factor, self.parameters.concrete_stress_factor)

    def linear_creep(self, fck: Values) -> Values:
        return (self.parameters.linear_creep_factor or 0.40) * fcm(fck)
