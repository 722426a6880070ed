"""Bars as engineers write them: "12@150", "Ø12/150", "4x20", "4H20"."""

import re
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import Any

from rcpost.model.bars import SHELL_WIDTH, Bars, BarSet, Links, SlotBars
from rcpost.model.limits import MAX_NAME_LENGTH

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_SIGN = r"(?:[øØ⌀∅φϕфΦ#]|%%c|ha|phi|[dhtybnr])"
_SPACED = rf"{_SIGN}?{_NUMBER}(?:mm)?(?:@|/|-|–|s=?|c/?c?|шаг|ш\.?){_NUMBER}(?:mm)?(?:c/?c|crs)?"
_COUNT = rf"(\d+)(?:[x×х*-]{_SIGN}?|{_SIGN})"
_BUNDLED = rf"(?:([1-9]\d*)[x×х*])?{_SPACED}"
# EN 1992-1-1:2004, 8.9.1(2): the most bars in a bundle, and its largest equivalent diameter.
_MOST_BUNDLED, _LARGEST_BUNDLE = 3, 55
_LONG_NUMBER = re.compile(r"(?<![\d.,])\d{7}")
# Blanks count for nothing, but must not make one number of two, as in "2 8@200". They may mark thousands.
_TWO_NUMBERS = re.compile(r"\d\s+\d(?!\d\d(?!\d))|\d\d\s+\d")
_NO_BARS = ("", "-", "0", "none")
_SMALLEST, _LARGEST, _MOST_BARS = 3, 60, 5000


def shell_bars(text: Any) -> Bars | None:
    """A layer such as "12@150 + 16@300", or "2x25@150" for pairs; None for no bars. Raises ValueError."""
    sets = []
    for bundle, diameter, spacing in _terms(text, _BUNDLED, '"12@150" or "12@150 + 16@300"'):
        if spacing <= diameter:
            raise ValueError(f'"{text}": bars of {diameter:g} mm do not fit at {spacing:g} mm. Give the spacing in mm')
        if bundle > _MOST_BUNDLED or (bundle > 1 and diameter * bundle**0.5 > _LARGEST_BUNDLE):
            cause = f"a bundle has {_MOST_BUNDLED} bars at most, and no more area than one of {_LARGEST_BUNDLE} mm"
            raise ValueError(f'"{text}": {cause}. Put the bars in several layers')
        sets.append(BarSet(SHELL_WIDTH / spacing, _diameter(diameter, text), bundle or 1))
    return Bars(tuple(sets)) if sets else None


def frame_bars(text: Any) -> Bars | None:
    """A row such as "2x20 + 1x16"; None for no bars. Raises ValueError."""
    terms = _terms(text, rf"{_COUNT}{_NUMBER}(?:mm)?", '"4x20" or "2x20 + 2x16"')
    if any(count > _MOST_BARS for count, _ in terms):
        raise ValueError(f'"{text}": so many bars do not fit. Give the count, then the diameter')
    sets = tuple(BarSet(count, _diameter(diameter, text)) for count, diameter in terms if count)
    return Bars(sets) if sets else None


_remembered = lru_cache(4096)(lambda parse, text: parse(text))


def _parsed(parse: Callable[[Any], Bars | None], value: Any) -> Bars | None:
    """Many sections repeat a few texts."""
    return _remembered(parse, value) if isinstance(value, str) else parse(value)


def rows(value: Any, parse: Callable[[Any], Bars | None], gaps: bool = False) -> SlotBars:
    """Rows from the outside in: a list, or a text parted by "|". With `gaps`, an outer one may be empty."""
    items = value if isinstance(value, list | tuple) else value.split("|") if isinstance(value, str) else [value]
    found = [row if isinstance(row, Bars | None) else _parsed(parse, row) for row in items]
    if not gaps and any(inner and not outer for outer, inner in pairwise(found)):
        raise ValueError("an empty row cannot come before one with bars. List the rows from the outside in")
    while found and not found[-1]:
        found.pop()
    return tuple(found)


def links(text: Any) -> Links | None:
    """Two-legged links "8@200", or "4x8@200" for four legs along z. Raises ValueError."""
    terms = _terms(text, rf"(?:{_COUNT}(?=.*\d\D+\d))?{_SPACED}", '"8@200", or "4x8@200" for four legs')
    if not terms:
        return None
    legs, diameter, spacing = terms[0]
    if len(terms) > 1 or spacing <= diameter:
        raise ValueError(f'"{text}" is not one set of links. Write one diameter and spacing in mm, as in "8@200"')
    if legs > _MOST_BARS:
        raise ValueError(f'"{text}": so many legs do not fit. Give their count, then the diameter and the spacing')
    return Links(_diameter(diameter, text), spacing, int(legs) or 2)


def shell_text(bars: Bars | None) -> str:
    sets = bars.sets if bars else ()
    return " + ".join(f"{bundle:g}x" * (bundle > 1) + f"{d:g}@{SHELL_WIDTH / n:.6g}" for n, d, bundle in sets) or "none"


def frame_text(bars: Bars | None) -> str:
    return " + ".join(f"{count:g}x{d:g}" for count, d, _ in bars.sets) if bars else "none"


def rows_text(rows: SlotBars, text: Callable[[Bars | None], str]) -> str:
    return " | ".join(map(text, rows)) or "none"


def links_text(bars: Links | None) -> str:
    return f"{f'{bars.legs}x' if bars.legs != 2 else ''}{bars.diameter:g}@{bars.spacing:g}" if bars else "none"


def _terms(text: Any, pattern: str, example: str) -> list[tuple[float, ...]]:
    plain = "".join(str(text).split())
    if plain.lower() in _NO_BARS:
        return []
    if len(plain) > MAX_NAME_LENGTH or _LONG_NUMBER.search(plain):
        raise ValueError(f'"{plain[:24]}..." is too long for bars, or has a number above 999,999')
    matches = [re.fullmatch(pattern, term, re.IGNORECASE) for term in plain.split("+")]
    if not all(matches) or _TWO_NUMBERS.search(str(text)):
        cause = "the bars are still to be filled in" if plain == "?" else f'"{text}" cannot be read as bars'
        raise ValueError(f"{cause}. Write them as {example}, in mm")
    return [tuple(float((part or "0").replace(",", ".")) for part in match.groups()) for match in matches if match]


def _diameter(value: float, text: Any) -> float:
    if not _SMALLEST <= value <= _LARGEST:
        raise ValueError(f'"{text}": {value:g} is no bar diameter. Give one from {_SMALLEST} to {_LARGEST} mm')
    return value
