"""What the rest of rcpost asks of a design code."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, TypeVar

from rcpost.codes.annex import Annex, Gap, Setting
from rcpost.model.materials import Concrete, Steel
from rcpost.model.settings import Settings

Parameters = TypeVar("Parameters", bound=Settings)

# Cyrillic capitals that look like Latin ones, as in "В25" or "С30/37".
_LOOKALIKES = str.maketrans("АВСЕНКМОРТХ", "ABCEHKMOPTX")


def class_name(text: str) -> str:
    """A material or exposure class in Latin capitals, without spaces."""
    return "".join(text.upper().translate(_LOOKALIKES).split())


@dataclass(frozen=True, eq=False)
class Code(ABC, Generic[Parameters]):
    """One edition of a design code, with its parameters set.

    A package under `rcpost.codes` lists its editions in `EDITIONS`, and is found by that alone.
    """

    parameters: Parameters
    annex: Annex | None = None
    #: The parameters that the project itself gives.
    stated: Mapping[str, Any] = field(default_factory=dict)
    #: It came from `with_second_width_limit`.
    is_second_width_limit: bool = False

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

    def __post_init__(self) -> None:
        if self.annex:
            object.__setattr__(self, "title", f"{type(self).title} with annex {self.annex.name}")

    @property
    def label(self) -> str:
        """Its name in a comparison."""
        return f"{self.name}+{self.annex.name}" if self.annex else self.name

    @classmethod
    def under(cls, annex: Annex, stated: Mapping[str, Any]) -> Mapping[str, Any]:
        """The parameters that result when a project states these over an annex."""
        return stated

    def without_effect(self) -> Mapping[str, str]:
        """The parameters that a chosen formula has no use for, each with the formula's key."""
        return {}

    def unread_keys(self) -> set[str]:
        """The parameters, formulas and keys of sections that only other editions of its family read."""
        return set()

    def settings(self) -> Iterator[Setting]:
        """Each parameter that this edition uses, with its value and origin."""
        for name, value in self.parameters.model_dump().items():
            yield Setting(name, value, "project" if name in self.stated else "default")

    def gaps(self) -> tuple[Gap, ...]:
        """The national rules that are not applied."""
        return self.annex.gaps if self.annex else ()

    def in_accidents(self) -> "Code[Any]":
        """The same code, for accidental combinations."""
        return self

    def with_second_width_limit(self) -> "Code[Any] | None":
        """The same code with the crack widths that it allows under frequent load, if it limits those as well."""
        return None

    def without_frequent_load(self) -> "Code[Any] | None":
        """If its annex limits widths under frequent load alone: the same code, with those limits on lasting load."""
        return None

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
