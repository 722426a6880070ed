"""Tables and paragraphs as drawings."""

from collections.abc import Sequence
from typing import NamedTuple

from rcpost.output.drawings.drawing import Area, Drawing, rectangle, stacked
from rcpost.output.drawings.lettering import SIZE, shortened, width_of

# In mm: the height of a line of the usual size, and the room between columns.
LINE, _GAP = 3.4, 2.6
_MOST_LINES = 6


class Row(NamedTuple):
    """One text alone is a heading across the table. `colour` is that of a swatch behind the first cell."""

    cells: Sequence[str]
    colour: str = ""


def paragraph(text: str, width: float, size: float = SIZE, bold: bool = False) -> Drawing:
    lines, step = shortened(text, width, _MOST_LINES, size, bold), LINE * size / SIZE
    drawing = Drawing(max(width_of(line, size, bold) for line in lines), step * len(lines))
    for number, line in enumerate(reversed(lines)):
        drawing.text("NOTES", line, 0, step * (number + 0.25), size, bold=bold)
    return drawing


def tables(headers: Sequence[str], rows: Sequence[Row], width: float, height: float, wide: int) -> list[Drawing]:
    """One table, in pieces no higher than `height`.

    A header that starts with ">" is that of a column set flush right. The column `wide` takes the width that the
    others leave, and its texts are wrapped.
    """
    names, right = [name.removeprefix(">") for name in headers], [name.startswith(">") for name in headers]
    cells = [row.cells for row in rows if len(row.cells) > 1]
    widths = [max(width_of(text) for text in column) + _GAP for column in zip(names, *cells, strict=True)]
    widths[wide] = max(width - sum(widths) + widths[wide], min(widths[wide], 25))

    def strip(row: Row, header: bool = False) -> Drawing:
        whole = len(row.cells) == 1
        own = [sum(widths)] if whole else widths
        texts = [
            shortened(text, room - _GAP + 1e-6, _MOST_LINES, bold=whole)
            for text, room in zip(row.cells, own, strict=True)
        ]
        drawing, x = Drawing(sum(widths), LINE * max(map(len, texts)) + 1.2 * whole), 0.0
        for lines, room, flush in zip(texts, own, [False] if whole else right, strict=True):
            for number, line in enumerate(lines, 1):
                place = x + (room - _GAP / 2 if flush else _GAP / 2), drawing.height - 1.2 * whole - LINE * number + 0.8
                drawing.text("TABLES", line, *place, anchor=flush, bold=whole)
            x += room
        if header or row.colour:
            box = rectangle(0, 0, drawing.width if header else widths[0], drawing.height)
            drawing.areas.append(Area("TABLES", [box], row.colour or "#e3e6ea", mask=header))
        drawing.line("TABLES" if header or whole else "AXES", (0, 0), (drawing.width, 0))
        return drawing

    head, heading = strip(Row(names), header=True), list[Drawing]()
    pieces, used = [[head]], head.height
    for row in rows:
        own, is_heading = strip(row), len(row.cells) == 1
        if used + own.height + 2 * LINE * is_heading > height and len(pieces[-1]) > 2:
            pieces.append([head] if is_heading else [head, *heading])
            used = sum(each.height for each in pieces[-1])
        heading = [own] if is_heading else heading
        pieces[-1].append(own)
        used += own.height
    return [stacked(piece, 0) for piece in pieces]
