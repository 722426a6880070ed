"""What the line charts of the studies share."""

import re
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

# Okabe and Ito's colours, less the pale yellow. Each has its own marker, for print in grey.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_MARKERS = "os^Dv<>PX*hp"
_STYLE = {
    "text.parse_math": False, "font.size": 10, "axes.grid": True, "grid.color": "#e4e4e4", "axes.axisbelow": True,
    "axes.spines.top": False, "axes.spines.right": False, "legend.frameon": False, "lines.markersize": 5,
    "axes.formatter.useoffset": False,
}  # fmt: skip
# About how many characters of the title and of the caption fit in an inch.
_TITLE_CHARACTERS, _CAPTION_CHARACTERS = 9.5, 14


@contextmanager
def chart(path: Path, size: tuple[float, float], title: str, caption: str) -> Iterator[Figure]:
    """Yield a figure of `size` inches to draw on, and save it. No text is read as mathtext."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(size, layout="constrained")
        figure.suptitle(_folded(title, size[0] * _TITLE_CHARACTERS), x=0.01, ha="left", fontweight="bold")
        figure.supxlabel(_folded(caption, size[0] * _CAPTION_CHARACTERS), x=0.01, ha="left", size=9, color="#404040")
        yield figure
        figure.savefig(path, dpi=130)


def curve_style(number: int) -> dict[str, Any]:
    return {"color": _COLOURS[number % len(_COLOURS)], "marker": _MARKERS[number % len(_MARKERS)]}


def _folded(text: str, width: float) -> str:
    lines = (re.sub(r"[\x00-\x1f\x7f]", " ", line) for line in text.split("\n"))
    return "\n".join(textwrap.fill(line, int(width), max_lines=4) for line in lines)
