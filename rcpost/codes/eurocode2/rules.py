"""How an edition holds its rules: one small object per topic."""

from abc import ABC
from functools import cache
from typing import TYPE_CHECKING, Any, Generic, TypeVar

if TYPE_CHECKING:
    from rcpost.codes.eurocode2.editions import Eurocode


class Rules(ABC):  # noqa: B024
    """The formulas and clauses of one topic.

    Methods take arrays that broadcast together, in N, mm and MPa. Those that take a `note` record their working in it.
    An edition that differs in one formula or clause overrides that method or attribute alone.
    """

    def __init__(self, edition: "Eurocode") -> None:
        self.edition, self.parameters = edition, edition.parameters

    def __reduce__(self) -> tuple[Any, ...]:
        return _made, (getattr(self, "_own", type(self)), self.edition)


Used = TypeVar("Used", bound=Rules, covariant=True)


class Uses(Generic[Used]):
    """`cracks = Uses(Cracks2004)` in an edition's class gives each edition those rules, with its own parameters.

    The edition's `national_rules` of the same topic override them.
    """

    def __init__(self, rules: type[Used]) -> None:
        self.rules = rules

    def __get__(self, edition: "Eurocode", owner: type | None = None) -> Used:
        return _made(self.rules, edition)


def _made(rules: type[Used], edition: "Eurocode") -> Used:
    made: Used = _overridden(rules, edition.national_rules)(edition)
    return made


@cache
def _overridden(own: type[Rules], national: tuple[type[Rules], ...]) -> type:
    fitting = [each for each in national if issubclass(own, _overrides(each))]
    return type(own.__name__, (*fitting, own), {"_own": own}) if fitting else own


def _overrides(national: type[Rules]) -> type:
    """The edition's class that a national one derives from."""
    return next(base for base in national.__mro__ if ".annexes." not in base.__module__)
