"""What the rest of rcpost asks of a design code."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

from rcpost.model.materials import Concrete, Steel
from rcpost.model.settings import Settings

Parameters = TypeVar("Parameters", bound=Settings)

# Cyrillic capitals that look like Latin ones, as in "В25" or "С30/37".
_LOOKALIKES = str.maketrans("АВСЕНКМОРТХ", "ABCEHKMOPTX")


def class_name(text: str) -> str:
    """A material or exposure class in Latin capitals, without spaces."""
    return "".join(text.upper().translate(_LOOKALIKES).split())


@dataclass(frozen=True)
class Code(ABC, Generic[Parameters]):
    """One edition of a design code, with its parameters set.

    A package under `rcpost.codes` lists its editions in `EDITIONS`, and is found by that alone.
    """

    parameters: Parameters

    #: Its name in the project file, other accepted names, and its name in print.
    name: ClassVar[str]
    aliases: ClassVar[tuple[str, ...]] = ()
    title: ClassVar[str]
    #: Editions of one family share material classes and checks.
    family: ClassVar[str]
    #: The keys of `[parameters]`.
    parameter_model: ClassVar[type[Settings]]
    #: Usual section keys, which `init` writes under `[defaults]`.
    starter_defaults: ClassVar[Mapping[str, str | float]] = {"concrete": "?", "steel": "?"}

    @property
    def crack_symbols(self) -> Mapping[str, str]:
        """The meaning or formula of each symbol of its crack rules, for the calculation sheet."""
        return {}

    @abstractmethod
    def concrete(self, name: str, given: Mapping[str, float]) -> Concrete:
        """The class `name`, with the `given` fields of `Concrete` in place of its own. ValueError if unknown."""

    @abstractmethod
    def steel(self, name: str, given: Mapping[str, float | str]) -> Steel:
        """Likewise for bars."""

    @abstractmethod
    def service_moduli(
        self, concrete: Concrete, steel: Steel, creep: float | None, modular_ratio: float | None
    ) -> tuple[float, float]:
        """The concrete's modulus for short-term and for long-term service stresses, MPa."""
