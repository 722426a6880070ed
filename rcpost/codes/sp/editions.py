"""The two editions, their parameters and how they make materials."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

from rcpost.codes.base import Code
from rcpost.codes.sp import cracking, materials
from rcpost.model.materials import Concrete, Steel
from rcpost.model.settings import ANY_CASE, Number, Settings, within

Plasticity = Annotated[Number, within(1, 2, "multiples of the elastic section modulus")]


class Parameters(Settings):
    #: γ = W_pl/W in the cracking moment.
    gamma_pl: Plasticity
    #: "ignored" drops mxy and nxy, as a literal reading of SP 63 does. That can be unsafe.
    twist: Annotated[Literal["wood-armer", "ignored"], ANY_CASE] = "wood-armer"


class SpParameters(Parameters):
    gamma_pl: Plasticity = 1.3
    #: `false` takes ψ_s = 1.
    tension_stiffening: bool = True


class SnipParameters(Parameters):
    gamma_pl: Plasticity = 1.75
    #: The relief of the long-term width, for rectangles and strips with μ ≤ 0.008 in pure bending.
    light_reinforcement: bool = False


class Clauses(NamedTuple):
    tensile_strength: str
    cracking: str
    section_modulus: str
    bar_stress: str
    width: str
    width_limit: str


class RussianCode(Code[Any]):
    family = "sp"
    concretes: ClassVar[Mapping[int, tuple[float, ...]]]
    steels: ClassVar[tuple[Steel, ...]]
    clauses: ClassVar[Clauses]
    #: The width comes from a crack spacing and the linear bar stress; or from an empirical formula with its own stress.
    width_method: ClassVar[Literal["spacing", "empirical"]]
    long_term_meaning: ClassVar[str]

    @abstractmethod
    def strictness(self, fyk: float, wet_dry: bool) -> int:
        """The row of `WIDTH_LIMITS` that the bars and the climate call for."""

    def width_limits(self, tight: bool, fyk: float, wet_dry: bool) -> tuple[float, float]:
        """Long-term and short-term, mm. `tight` is where permeability is to be limited."""
        long_term, short_term = cracking.WIDTH_LIMITS[max(int(tight), self.strictness(fyk, wet_dry))]
        return long_term, short_term

    def concrete(self, name: str, given: Mapping[str, Any]) -> Concrete:
        concrete = replace(materials.concrete_class(name, self.concretes), **given)
        weakest, *_, strongest = (row[0] for row in self.concretes.values())
        if not weakest <= concrete.fck <= strongest:
            span = f"{weakest:g} to {strongest:g} MPa"
            raise ValueError(f"fck = {concrete.fck:g} MPa is outside {self.title}, whose R_b,ser runs from {span}.")
        return concrete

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
    clauses = Clauses("Table 6.7", "8.2.11", "8.2.12", "8.2.16", "8.2.7", "8.2.6")
    width_method = "spacing"
    long_term_meaning = "a_crc,1 = φ_1 a_brief"

    def unread_keys(self) -> set[str]:
        return {"moisture"}

    def strictness(self, fyk: float, wet_dry: bool) -> int:
        return (fyk > cracking.STRONGEST_USUAL_BARS) + (fyk > cracking.STRONGEST_STRICT_BARS)


class Snip(RussianCode):
    name, title = "snip-2.03.01-84", "SNiP 2.03.01-84"
    parameter_model = SnipParameters
    starter_defaults: ClassVar = {"concrete": "B25", "steel": "A-III"}
    concretes, steels = materials.SNIP_CONCRETES, materials.SNIP_STEELS
    clauses = Clauses("Table 12", "4.5, simplified", "4.5, simplified", "4.15", "4.14", "1.16")
    width_method = "empirical"
    long_term_meaning = "φ_l a_brief, or a_light if there is one and it is less"

    def strictness(self, fyk: float, wet_dry: bool) -> int:
        """Table 2."""
        return (fyk > cracking.STRONGEST_USUAL_BARS) + wet_dry
