"""Defaults that a call can tell from the same value where a caller states it."""


class Unstated(str):
    __slots__ = ()
