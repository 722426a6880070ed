"""Drawings as the pages of a PDF file, with texts that can be searched and copied."""

import warnings
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, get_font_names
from matplotlib.path import Path as Outline
from matplotlib.transforms import Affine2D

from rcpost.model.arrays import Floats
from rcpost.output.drawings.drawing import PENS, Area, Drawing
from rcpost.output.drawings.lettering import CAPITALS, FAMILY, printable
from rcpost.version import __version__

_POINTS = 72 / 25.4
# For letters that DejaVu lacks, whichever of these are installed.
_OTHER_FAMILIES = ("Microsoft YaHei", "Malgun Gothic", "Nirmala UI", "Arial Unicode MS", "Noto Sans CJK JP")
_STYLE: Any = {"pdf.fonttype": 42, "pdf.use14corefonts": False, "savefig.bbox": "standard", "path.simplify": False}


def write_pdf(path: Path, pages: Iterable[Drawing], title: str) -> None:
    about = {"Title": printable(title), "Creator": f"rcpost {__version__}", "CreationDate": None}
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(), PdfPages(path, metadata=about) as file:
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        for page in pages:
            figure = Figure((page.width / 25.4, page.height / 25.4))
            figure.add_artist(_Page(page))
            file.savefig(figure, facecolor="white")


class _Page(Artist):
    """Draws straight on the renderer: an artist for each line and text would take ten times as long."""

    def __init__(self, drawing: Drawing) -> None:
        super().__init__()
        self.drawing = drawing

    def draw(self, renderer: Any) -> None:
        for areas, layers in self.drawing.coats():
            for area in areas:
                _fill(renderer, area)
            for layer, own in layers.items():
                _stroke(renderer, layer, own)
        for text in self.drawing.texts:
            context = renderer.new_gc()
            context.set_foreground(PENS[text.layer].colour)
            font, place = _font(text.size, text.bold), (text.x * _POINTS, text.y * _POINTS)
            renderer.draw_text(context, *place, text.text, font, 90 * text.upright, ismath=False)


def _fill(renderer: Any, area: Area) -> None:
    context = renderer.new_gc()
    context.set_linewidth(0)
    renderer.draw_path(context, _outline(area.rings), Affine2D().scale(_POINTS), to_rgba(area.colour, area.opacity))


def _stroke(renderer: Any, layer: str, lines: list[Floats]) -> None:
    context, pen = renderer.new_gc(), PENS[layer]
    context.set_foreground(pen.colour)
    context.set_linewidth(pen.weight * _POINTS)
    context.set_dashes(0, [each * _POINTS for each in pen.dashes] or None)
    context.set_capstyle("butt" if pen.dashes else "round")
    renderer.draw_path(context, _outline(lines), Affine2D().scale(_POINTS))


def _outline(lines: list[Floats]) -> Outline:
    codes = np.full(sum(map(len, lines)), Outline.LINETO)
    codes[np.cumsum([0, *map(len, lines[:-1])])] = Outline.MOVETO
    return Outline(np.concatenate(lines), codes)


@cache
def _font(size: float, bold: bool) -> FontProperties:
    families = [FAMILY, *(name for name in _OTHER_FAMILIES if name in get_font_names())]
    return FontProperties(
        family=families, style="normal", weight="bold" if bold else "normal", size=size / CAPITALS * _POINTS
    )
