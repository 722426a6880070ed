"""Where a rule or a check notes its working. This one keeps nothing; the calculation sheet passes one that does."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import TypeVar

Value = TypeVar("Value")


class Topic:
    """Call it with each value of one step of a check. It returns the value."""

    #: Whether values are kept. Work that serves only the sheet may be skipped if not.
    recording = False
    meanings: Mapping[str, str] = MappingProxyType({})

    def __call__(self, symbol: str, value: Value, unit: str = "", clause: str = "", meaning: str = "") -> Value:
        return value

    def with_meanings(self, meanings: Mapping[str, str]) -> "Topic":
        """Give the meaning of symbols that are noted without one."""
        self.meanings = meanings
        return self
