"""How an edition holds its rules: one small object per topic."""

from abc import ABC
from typing import TYPE_CHECKING, Generic, TypeVar

if TYPE_CHECKING:
    from rcpost.codes.eurocode2.editions import Eurocode


class Rules(ABC):  # noqa: B024
    """The formulas and clauses of one topic.

    Methods take arrays that broadcast together, in N, mm and MPa. Those that take a `note` record their working in it.
    An edition that differs in one formula or clause overrides that method or attribute alone.
    """

    def __init__(self, edition: "Eurocode") -> None:
        self.edition, self.parameters = edition, edition.parameters


Used = TypeVar("Used", bound=Rules, covariant=True)


class Uses(Generic[Used]):
    """`cracks = Uses(Cracks2004)` in an edition's class gives each edition those rules, with its own parameters."""

    def __init__(self, rules: type[Used]) -> None:
        self.rules = rules

    def __get__(self, edition: "Eurocode", owner: type | None = None) -> Used:
        return self.rules(edition)
