"""The three editions and how they make materials."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

from rcpost.codes.base import Code
from rcpost.codes.eurocode2 import crack_symbols, materials
from rcpost.codes.eurocode2.parameters import Parameters
from rcpost.model.materials import Concrete, Steel

# Used, with a warning, where a section gives neither creep nor a modular ratio.
ASSUMED_CREEP = 2.5


class Eurocode(Code[Parameters]):
    family = "eurocode"
    parameter_model = Parameters
    starter_defaults: ClassVar = {"concrete": "C30/37", "steel": "B500B", "exposure": "XC3", "creep": ASSUMED_CREEP}
    year: ClassVar[int]

    @property
    def second_generation(self) -> bool:
        return self.year > 2004

    @property
    def crack_symbols(self) -> Mapping[str, str]:
        return crack_symbols.OF_2023 if self.second_generation else crack_symbols.OF_2004

    def clause(self, of_2004: str, of_2023: str) -> str:
        """The reference that suits this edition."""
        return of_2023 if self.second_generation else of_2004

    def concrete(self, name: str, given: Mapping[str, float]) -> Concrete:
        full, fck = materials.concrete_class(name, 100 if self.second_generation else 90)
        fck = given.get("fck", fck)
        if self.second_generation:
            fctm, ecm = materials.fctm_2023(fck), materials.ecm_2023(fck, self.parameters.k_E)
        else:
            fctm, ecm = materials.fctm_2004(fck), materials.ecm_2004(fck)
        return Concrete(full, fck, given.get("fctm", float(fctm)), given.get("Ecm", float(ecm)))

    def steel(self, name: str, given: Mapping[str, Any]) -> Steel:
        return replace(materials.steel_class(name, 700 if self.second_generation else 600), **given)

    def service_moduli(
        self, concrete: Concrete, steel: Steel, creep: float | None, modular_ratio: float | None
    ) -> tuple[float, float]:
        if modular_ratio is not None:
            return (steel.Es / modular_ratio,) * 2
        effective = materials.effective_modulus_2023 if self.second_generation else materials.effective_modulus_2004
        return concrete.Ecm, effective(concrete.Ecm, ASSUMED_CREEP if creep is None else creep)


class Edition2004(Eurocode):
    name, title, year = "en1992-2004", "EN 1992-1-1:2004", 2004


class Edition2021(Eurocode):
    name, title, year = "pren1992-2021", "prEN 1992-1-1:2021 (draft)", 2021


class Edition2023(Eurocode):
    name, title, year = "en1992-2023", "EN 1992-1-1:2023", 2023
