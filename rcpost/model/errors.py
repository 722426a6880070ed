"""Errors that a user can mend, worded as place, cause and remedy."""

import difflib
from collections.abc import Iterable, Sequence
from typing import Any


class InputError(ValueError):
    """Bad input. The command line prints it without a traceback and exits with status 2.

    Args:
        place: The file, and the line, sheet or key in it.
        cause: What is wrong there.
        remedy: What to do about it.
    """

    def __init__(self, place: object, cause: str, remedy: str = "") -> None:
        super().__init__(str(place), cause, remedy)
        self.place, self.cause, self.remedy = str(place), cause, remedy

    def __str__(self) -> str:
        text = f"{self.place}: {self.cause}" if self.place else self.cause
        return f"{text}. {self.remedy}" if self.remedy else text


class NeedsSetting(InputError):
    """A file cannot be read until the user states a key of `[results]`, such as a unit or a sign.

    `inspect` and `init` read on with `placeholder` as the key's value, and say that they did.
    """

    def __init__(self, place: object, cause: str, remedy: str = "", key: str = "", placeholder: Any = None) -> None:
        super().__init__(place, cause, remedy)
        self.key, self.placeholder = key, placeholder


def nearest(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown name: the most similar known one, or else the known ones."""
    names = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(word.casefold(), names, n=1, cutoff=0.5)
    if close:
        return f'Did you mean "{names[close[0]]}"?'
    return f"Known: {listing(list(names.values()), 20)}." if names else ""


def listing(names: Sequence[Any] | Any, most: int = 5) -> str:
    """The first few names, and how many follow."""
    shown = ", ".join(str(name) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
