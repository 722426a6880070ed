"""The three editions: which rules each has for every topic."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

from rcpost.codes.annex import Annex, Gap, Setting
from rcpost.codes.base import Code
from rcpost.codes.eurocode2.annexes import in_force
from rcpost.codes.eurocode2.annexes.formulas import national_rules
from rcpost.codes.eurocode2.materials import MaterialRules, Materials2004, Materials2023, concrete_class, steel_class
from rcpost.codes.eurocode2.parameters import Parameters
from rcpost.codes.eurocode2.rules import Rules, Uses
from rcpost.codes.eurocode2.service.ageing import Ageing2004, Ageing2023, AgeingRules
from rcpost.codes.eurocode2.service.crack_steel import CrackSteel2004, CrackSteel2021, CrackSteel2023, CrackSteelRules
from rcpost.codes.eurocode2.service.cracking import CrackRules
from rcpost.codes.eurocode2.service.cracking_2004 import Cracks2004
from rcpost.codes.eurocode2.service.cracking_2023 import Cracks2023
from rcpost.codes.eurocode2.service.deflection import Deflection2004, Deflection2023, DeflectionRules
from rcpost.codes.eurocode2.service.detailing import Detailing2004, Detailing2023, DetailingRules
from rcpost.codes.eurocode2.service.indirect import IndirectRules
from rcpost.codes.eurocode2.service.indirect_2004 import Indirect2004
from rcpost.codes.eurocode2.service.indirect_2023 import Indirect2023
from rcpost.codes.eurocode2.service.limits import LimitRules, Limits2004, Limits2023
from rcpost.codes.eurocode2.ultimate.anchorage import Anchorage2004, Anchorage2021, Anchorage2023, AnchorageRules
from rcpost.codes.eurocode2.ultimate.least_steel import LeastSteel2004, LeastSteel2023, LeastSteelRules
from rcpost.codes.eurocode2.ultimate.links import LinkRules, Links2004, Links2021, Links2023
from rcpost.codes.eurocode2.ultimate.punching import PunchingRules
from rcpost.codes.eurocode2.ultimate.punching_2004 import Punching2004
from rcpost.codes.eurocode2.ultimate.punching_2023 import Punching2021, Punching2023
from rcpost.codes.eurocode2.ultimate.shear import Shear2004, Shear2023, ShearRules
from rcpost.codes.eurocode2.ultimate.slenderness import Slenderness2004, Slenderness2023, SlendernessRules
from rcpost.codes.eurocode2.ultimate.span_depth import SpanDepth2004, SpanDepth2021, SpanDepth2023, SpanDepthRules
from rcpost.codes.eurocode2.ultimate.strengths import StrengthRules, Strengths2004, Strengths2021, Strengths2023
from rcpost.codes.eurocode2.ultimate.torsion import Torsion2004, Torsion2023, TorsionRules
from rcpost.model.materials import Concrete, Steel

# Used, with a warning, where a section gives neither creep nor a modular ratio.
ASSUMED_CREEP = 2.5


class Eurocode(Code[Parameters]):
    family = "eurocode"
    parameter_model = Parameters
    # The cover is c_min,dur of that exposure with the usual allowance for deviation.
    starter_defaults: ClassVar = {
        "concrete": "C30/37", "steel": "B500B", "exposure": "XC3", "creep": ASSUMED_CREEP, "cover": 35,
    }  # fmt: skip

    materials: Uses[MaterialRules]
    ageing: Uses[AgeingRules]
    deflection: Uses[DeflectionRules]
    cracks: Uses[CrackRules]
    crack_steel: Uses[CrackSteelRules]
    indirect: Uses[IndirectRules]
    limits: Uses[LimitRules]
    detailing: Uses[DetailingRules]
    strengths: Uses[StrengthRules]
    shear: Uses[ShearRules]
    torsion: Uses[TorsionRules]
    slenderness: Uses[SlendernessRules]
    punching: Uses[PunchingRules]
    least_steel: Uses[LeastSteelRules]
    links: Uses[LinkRules]
    anchorage: Uses[AnchorageRules]
    span_depth: Uses[SpanDepthRules]

    @property
    def crack_symbols(self) -> Mapping[str, str]:
        return self.cracks.symbols

    @cached_property
    def national_rules(self) -> tuple[type[Rules], ...]:
        return national_rules(self.parameters.formulas, self.is_second_width_limit)

    @classmethod
    def under(cls, annex: Annex, stated: Mapping[str, Any]) -> Mapping[str, Any]:
        return in_force.national_values(annex, stated)

    def without_effect(self) -> Mapping[str, str]:
        return in_force.replaced(self)

    def unread_keys(self) -> set[str]:
        return in_force.unread(self)

    def settings(self) -> Iterator[Setting]:
        return in_force.settings_of(self)

    def gaps(self) -> tuple[Gap, ...]:
        return *super().gaps(), *in_force.gaps_of(self)

    def in_accidents(self) -> "Eurocode":
        if self.parameters.situation == "accidental":
            return self
        persistent = dict.fromkeys(in_force.PERSISTENT_FACTORS)
        return self._with({"situation": "accidental", **persistent})

    def with_second_width_limit(self) -> "Eurocode | None":
        given = self.parameters
        if not given.w_max_frequent:
            return None
        changes = {"crack_combination": "frequent", "w_max": given.w_max_frequent, "w_max_frequent": {}}
        return replace(self._with(changes), is_second_width_limit=True)

    def without_frequent_load(self) -> "Eurocode | None":
        by_annex = self.parameters.crack_combination == "frequent" and "crack_combination" not in self.stated
        return self._with({"crack_combination": "quasi-permanent"}) if by_annex else None

    def _with(self, changes: Mapping[str, Any]) -> "Eurocode":
        parameters: Any = self.parameters.model_copy(update=changes)
        return replace(self, parameters=parameters)

    def concrete(self, name: str, given: Mapping[str, float]) -> Concrete:
        rules = self.materials
        full, fck = concrete_class(name, rules.strongest_concrete)
        fck = rules.covered(given.get("fck", fck))
        return Concrete(full, fck, given.get("fctm", float(rules.fctm(fck))), given.get("Ecm", float(rules.ecm(fck))))

    def steel(self, name: str, given: Mapping[str, Any]) -> Steel:
        return replace(steel_class(name, self.materials.strongest_steel), **given)

    def service_moduli(
        self, concrete: Concrete, steel: Steel, creep: float | None, modular_ratio: float | None
    ) -> tuple[float, float]:
        if modular_ratio is not None:
            return (steel.Es / modular_ratio,) * 2
        return concrete.Ecm, self.materials.effective_modulus(concrete.Ecm, ASSUMED_CREEP if creep is None else creep)


class Edition2004(Eurocode):
    name, title = "en1992-2004", "EN 1992-1-1:2004"

    materials = Uses(Materials2004)
    ageing = Uses(Ageing2004)
    deflection = Uses(Deflection2004)
    cracks = Uses(Cracks2004)
    crack_steel = Uses(CrackSteel2004)
    indirect = Uses(Indirect2004)
    limits = Uses(Limits2004)
    detailing = Uses(Detailing2004)
    strengths = Uses(Strengths2004)
    shear = Uses(Shear2004)
    torsion = Uses(Torsion2004)
    slenderness = Uses(Slenderness2004)
    punching = Uses(Punching2004)
    least_steel = Uses(LeastSteel2004)
    links = Uses(Links2004)
    anchorage = Uses(Anchorage2004)
    span_depth = Uses(SpanDepth2004)

    def unread_keys(self) -> set[str]:
        aggregate = () if self.parameters.formulas.get("plain_shear") == "no" else ("D_lower",)
        return super().unread_keys() | {"a_p", "confined", "determinate", "in_plane", "live_share", *aggregate}


class Edition2023(Eurocode):
    name, title = "en1992-2023", "EN 1992-1-1:2023"

    materials = Uses(Materials2023)
    ageing = Uses(Ageing2023)
    deflection = Uses(Deflection2023)
    cracks = Uses(Cracks2023)
    crack_steel = Uses(CrackSteel2023)
    indirect = Uses(Indirect2023)
    limits = Uses(Limits2023)
    detailing = Uses(Detailing2023)
    strengths = Uses(Strengths2023)
    shear = Uses(Shear2023)
    torsion = Uses(Torsion2023)
    slenderness = Uses(Slenderness2023)
    punching = Uses(Punching2023)
    least_steel = Uses(LeastSteel2023)
    links: Uses[LinkRules] = Uses(Links2023)
    anchorage = Uses(Anchorage2023)
    span_depth = Uses(SpanDepth2023)

    def unread_keys(self) -> set[str]:
        given = self.parameters
        peak = () if given.peak_main_spacing or given.peak_secondary_spacing else ("peak_zone",)
        return super().unread_keys() | {"k_c", "lapped_share", *peak}


class Edition2021(Edition2023):
    name, title = "pren1992-2021", "prEN 1992-1-1:2021 (draft)"

    crack_steel = Uses(CrackSteel2021)
    strengths = Uses(Strengths2021)
    punching = Uses(Punching2021)
    links = Uses(Links2021)
    anchorage = Uses(Anchorage2021)
    span_depth = Uses(SpanDepth2021)
