"""National choices, each with where it comes from and how well it is confirmed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

# "stated" is the word of whoever wrote the file. "derived" follows from mechanics, or from other rules.
Standing = Literal["read", "two sources", "one source", "recalled", "derived", "our choice", "stated"]
STANDINGS: tuple[Standing, ...] = get_args(Standing)
# In place of a value: the country keeps what the standard recommends.
RECOMMENDED = "recommended"


class Entry(NamedTuple):
    value: Any
    standing: Standing
    source: str
    note: str = ""


class Gap(NamedTuple):
    """A national rule that is not applied. It matters where one of `checks` ran, on one of `members` if any."""

    text: str
    checks: tuple[str, ...]
    members: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Annex:
    """An annex file, with those that it is based on.

    Attributes:
        code: The edition that it is for, or None for any of the Eurocode's.
        parameters, formulas, en1990, psi: Its tables. What they lack is unknown, not recommended.
        files: Those of the user. There are none in an annex that comes with rcpost.
    """

    name: str
    title: str
    code: str | None
    place: str
    files: tuple[Path, ...] = ()
    parameters: Mapping[str, Entry] = field(default_factory=dict)
    formulas: Mapping[str, Entry] = field(default_factory=dict)
    en1990: Mapping[str, Entry] = field(default_factory=dict)
    psi: Mapping[str, Entry] = field(default_factory=dict)
    gaps: tuple[Gap, ...] = ()
    sources: Mapping[str, str] = field(default_factory=dict)


def values_of(entries: Mapping[str, Entry]) -> dict[str, Any]:
    """Those that depart from the recommended ones."""
    return {key: entry.value for key, entry in entries.items() if entry.value != RECOMMENDED}


def laid_over(under: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """A table within both keeps the entries of `under` that `over` lacks, unless that is empty."""
    merged = {**under, **over}
    for key in under.keys() & over.keys():
        if isinstance(under[key], Mapping) and isinstance(over[key], Mapping) and over[key]:
            merged[key] = {**under[key], **over[key]}
    return merged


class Setting(NamedTuple):
    """A value in force.

    Attributes:
        origin: "project", "annex", "recommended" (by the standard) or "default" (of an option).
        entry: The annex's, if that is the origin.
        checks, members: What uses it; all if empty.
    """

    name: str
    value: Any
    origin: str
    clause: str = ""
    entry: Entry | None = None
    checks: tuple[str, ...] = ()
    members: tuple[str, ...] = ()
