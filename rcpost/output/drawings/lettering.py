"""The size of texts on paper, in mm. They are measured in DejaVu Sans, which comes with matplotlib and is wide."""

import unicodedata
from functools import cache
from typing import Any

# The usual height of capitals; and that height as a share of the font's size.
SIZE, CAPITALS = 1.8, 0.729
FAMILY = "DejaVu Sans"


def printable(text: str) -> str:
    """On one line, and without control characters."""
    return text if text.isprintable() else "".join(letter if letter.isprintable() else " " for letter in text)


def width_of(text: str, size: float = SIZE, bold: bool = False) -> float:
    return size / CAPITALS * sum(_advance(letter, bold) for letter in text)


def wrapped(text: str, width: float, size: float = SIZE, bold: bool = False) -> list[str]:
    """Broken at blanks, or within a word that is too long for a line."""
    lines, rest = list[str](), printable(text).strip()
    while width_of(rest, size, bold) > width:
        fits, used = 0, 0.0
        while (used := used + width_of(rest[fits], size, bold)) <= width or not fits:
            fits += 1
            if fits == len(rest):
                return [*lines, rest]
        cut = blank if (blank := rest.rfind(" ", 0, fits + 1)) > 0 else fits
        lines, rest = [*lines, rest[:cut]], rest[cut:].lstrip()
    return [*lines, rest]


def shortened(text: str, width: float, count: int = 1, size: float = SIZE, bold: bool = False) -> list[str]:
    """Wrapped into so many lines at most."""
    lines = wrapped(text[:2000], width, size, bold)
    return lines if len(lines) <= count else [*lines[: count - 1], lines[count - 1][:-2] + "…"]


@cache
def _advance(letter: str, bold: bool) -> float:
    """As a share of the font's size."""
    from matplotlib.font_manager import FontProperties, findfont, get_font

    font: Any = get_font(findfont(FontProperties(family=FAMILY, weight="bold" if bold else "normal")))
    if not font.get_char_index(ord(letter)):
        return 1.2 if unicodedata.east_asian_width(letter) in "WF" else 1.15
    font.set_size(100, 72)
    return float(font.load_char(ord(letter)).linearHoriAdvance) / 65536 / 100
