"""The two editions, their parameters and how they make materials."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal

from rcpost.codes.base import Code
from rcpost.codes.sp import materials
from rcpost.model.materials import Concrete, Steel
from rcpost.model.settings import ANY_CASE, Number, Settings, within

Plasticity = Annotated[Number, within(1, 2, "multiples of the elastic section modulus")]


class Parameters(Settings):
    """See docs/sp-snip.md for each."""

    gamma_pl: Plasticity
    twist: Annotated[Literal["wood-armer", "ignored"], ANY_CASE] = "wood-armer"


class SpParameters(Parameters):
    gamma_pl: Plasticity = 1.3
    tension_stiffening: bool = True


class SnipParameters(Parameters):
    gamma_pl: Plasticity = 1.75
    light_reinforcement: bool = False


class RussianCode(Code[Any]):
    family = "sp"
    concretes: ClassVar[Mapping[int, tuple[float, ...]]]
    steels: ClassVar[tuple[Steel, ...]]

    def clause(self, of_sp: str, of_snip: str) -> str:
        """The reference that suits this edition."""
        return of_snip if isinstance(self, Snip) else of_sp

    def concrete(self, name: str, given: Mapping[str, Any]) -> Concrete:
        return replace(materials.concrete_class(name, self.concretes), **given)

    def steel(self, name: str, given: Mapping[str, Any]) -> Steel:
        return replace(materials.steel_class(name, self.steels), **given)

    def service_moduli(
        self, concrete: Concrete, steel: Steel, creep: float | None, modular_ratio: float | None
    ) -> tuple[float, float]:
        return (materials.reduced_modulus(concrete.fck),) * 2


class Sp63(RussianCode):
    name, aliases, title = "sp63", ("sp52-101",), "SP 63.13330 / SP 52-101-2003"
    parameter_model = SpParameters
    starter_defaults: ClassVar = {"concrete": "B25", "steel": "A500"}
    concretes, steels = materials.SP_CONCRETES, materials.SP_STEELS


class Snip(RussianCode):
    name, title = "snip-2.03.01-84", "SNiP 2.03.01-84"
    parameter_model = SnipParameters
    starter_defaults: ClassVar = {"concrete": "B25", "steel": "A-III"}
    concretes, steels = materials.SNIP_CONCRETES, materials.SNIP_STEELS
