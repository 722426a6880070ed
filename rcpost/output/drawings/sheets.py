"""The set of drawings that a design hands on: one PDF, a DXF file for each figure, and the schedule."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from rcpost.batch.results import Results
from rcpost.checks.scope import never_checked
from rcpost.output.drawings.drawing import Drawing, beside, stacked
from rcpost.output.drawings.dxf import write_dxf
from rcpost.output.drawings.ground import Ground, Site
from rcpost.output.drawings.key_plan import key_plan
from rcpost.output.drawings.lettering import shortened
from rcpost.output.drawings.member_bars import MemberFigures
from rcpost.output.drawings.pdf import write_pdf
from rcpost.output.drawings.schedule import Schedule
from rcpost.output.drawings.shell_bars import ShellFigures
from rcpost.output.drawings.tables import Row, paragraph, tables
from rcpost.output.maps.views import View
from rcpost.version import __version__

PLANS = "plans.pdf"
PURPOSE = "The engineer's instructions to a detailer. These are not shop drawings."
_NOTES = (
    "Sizes are in mm and places in m. Plans are seen from above, for the bottom bars too. Grey supports stand below "
    "the slab, and dashed ones on it. Green lines are control perimeters for punching.",
    'A double arrow is a mesh that covers its whole part. "~" marks a mean length, with laps and anchorages at edges.',
    'A shaded zone holds extra bars, of which one is drawn: "8 Ø16@200" is 8 bars of 16 mm, 200 apart, between those '
    'of the mesh. "L2" is a second layer, further in.',
    "A zone is the whole extent of its bars, with their anchorage. A tick at an edge is a bend, which takes up the "
    "rest of the length. The table gives each zone's place along the two axes of its drawing.",
    "A stretch of a beam or column is where its bars are needed. Laps and anchorages lie beyond it, and are in the "
    "length. Members that are alike share a type, such as C1. Its table counts the bars of one, the schedule of all.",
    "The detailer adds shapes and bends, the places of laps, edge and trimming bars, starters, chairs and ties. Those "
    "further bars are not in the weights.",
)
# Sizes in mm. The smallest is taken on which each plan has the scale 1 : `_SMALLEST` or a larger one.
_PAPERS, _SMALLEST = {"A3": (420, 297), "A2": (594, 420), "A1": (841, 594), "A0": (1189, 841)}, 150
# In mm: the margins to the left and elsewhere, the height of the title block, and the room between things.
_BINDING, _BORDER, _STRIP, _GAP = 20.0, 10.0, 27.0, 4.0
# In mm: the least and the greatest width of a figure's table, and the room for its title.
_TABLE, _WIDE_TABLE, _TITLE = 104.0, 125.0, 10.0


class _Page(NamedTuple):
    title: str
    content: Drawing
    view: View | None = None


def write_drawings(folder: Path, results: Results, schedule: Schedule) -> None:
    """This gives the schedule its marks."""
    folder.mkdir(exist_ok=True)
    sheets = _Sheets(Site(results))
    sources = ShellFigures(sheets.site, schedule), MemberFigures(sheets.site, schedule)
    pages = [page for view in sheets.site.views for page in sheets.of_view(view, sources, folder)]
    count = len(front := sheets.front(schedule, pages, 1))
    pages = [*(front if count == 1 else sheets.front(schedule, pages, count)), *pages]
    framed = (sheets.framed(page, f"{number} of {len(pages)}") for number, page in enumerate(pages, 1))
    write_pdf(folder / PLANS, framed, f"{sheets.entries['Project']}: reinforcement")


class _Sheets:
    def __init__(self, site: Site) -> None:
        self.site, project = site, site.job.project
        self.entries = project.keys.title_block.entries(project.keys.title or Path(project.place).name)
        for self.paper, (self.width, self.height) in _PAPERS.items():
            self.room = self.width - _BINDING - _BORDER - 2 * _GAP, self.height - 2 * _BORDER - _STRIP - 2 * _GAP
            if all(self._scale(view) <= _SMALLEST for view in site.views if view.is_plan):
                break
        verdict = "" if site.results.passed else "These bars do NOT pass everywhere: see required.csv."
        self.remarks = list(filter(None, [PURPOSE, verdict, site.building.turn_note]))

    def _scale(self, view: View) -> float:
        """A wall or ramp is drawn smaller if that puts four or two of its figures on one sheet."""
        shares = [] if view.is_storey else [[(1, 4), (2, 2)], [(1, 2), (2, 1)]]
        for ways in (*shares, [(1, 1)]):
            rooms = ((self.room[0] / a - _TABLE - 2 * _GAP, self.room[1] / b - _TITLE) for a, b in ways)
            if (scale := min(self.site.scale_for(view, room) for room in rooms)) < _SMALLEST:
                break
        return scale

    def of_view(self, view: View, sources: Sequence[ShellFigures | MemberFigures], folder: Path) -> Iterator[_Page]:
        """Writes the DXF files on the way."""
        ground, blocks = Ground(self.site, view, self._scale(view)), []
        spare = self.room[0] - ground.size[0] - _GAP
        width = min(spare, _WIDE_TABLE) if view.is_plan else _TABLE
        for figure in (figure for source in sources for figure in source.of(ground)):
            first, *rest = tables(figure.headers, figure.rows, width, self.room[1] - _TITLE, len(figure.headers) - 1)
            body = beside([figure.drawing, first], _GAP)
            whole = ground.titled(body, figure.what)
            notes = [paragraph(text, whole.width) for text in (self.entries["Project"], *self.remarks)]
            file = beside([stacked([*notes, whole], 1), *rest], _GAP)
            above = sum(note.height + 1 for note in notes) + whole.height - body.height
            origin = ground.origin[0], ground.origin[1] + file.height - above - figure.drawing.height
            write_dxf(folder / f"{figure.name}.dxf", file, ground.scale, origin, figure.key)
            more = paragraph(f"{figure.what.capitalize()}, continued", width, bold=True)
            blocks += [(figure.what, each) for each in (whole, *(stacked([more, table], 1) for table in rest))]
        for whats, content in self._packed(blocks):
            yield _Page(view.short_title + (f": {whats[0]}" if len(set(whats)) == 1 else ""), content, view)

    def _packed(self, blocks: list[tuple[str, Drawing]]) -> Iterator[tuple[list[str], Drawing]]:
        """In rows, from the top left. Yields the names of each page's blocks too."""
        page = Drawing(*self.room)
        names = list[str]()
        x = 0.0
        top = self.room[1]
        bottom = self.room[1]
        for name, block in blocks:
            if x and (x + block.width > self.room[0] or block.height > top):
                x, top = 0.0, bottom - _GAP
            if names and block.height > top:
                yield names, page
                page, names, top, bottom = Drawing(*self.room), [], self.room[1], self.room[1]
            page.add(block, x, top - block.height)
            names.append(name)
            x, bottom = x + block.width + _GAP, min(bottom, top - block.height)
        if names:
            yield names, page

    def front(self, schedule: Schedule, pages: list[_Page], count: int) -> list[_Page]:
        """Notes, quantities and contents, for a set that starts with `count` such pages."""
        width = (_PAPERS["A3"][0] - _BINDING - _BORDER - 8 * _GAP) / 3 - 0.1
        height = self.room[1] - _TITLE
        code = self.site.job.code
        scope = f"Sized to {code.title}. Never checked: {'; '.join(never_checked(code, self.site.job.project))}."
        notes = [paragraph(f"{number}. {text}", width) for number, text in enumerate((PURPOSE, *_NOTES, scope), 1)]
        contents = [Row([str(number), page.title]) for number, page in enumerate(pages, count + 1)]
        sections = tables(("section", ">concrete, m³", ">steel, t", ">kg/m³"), schedule.by_section(), width, height, 0)
        diameters = tables(("bar", ">no.", ">length, m", ">steel, t"), schedule.by_diameter(), width, height, 0)
        if sections[-1].height + diameters[0].height + _GAP < height:
            sections.append(stacked([sections.pop(), diameters.pop(0)], _GAP))
        parts = {
            "Notes": [stacked(notes, 1.5)],
            "Quantities, as in schedule.csv": [*sections, *diameters],
            "Sheets": tables((">no.", "title"), contents, width, height, 1),
        }
        blocks = [
            (title, stacked([paragraph(title, width, 2.6, bold=True), Drawing(width + _GAP, 0), part], 1))
            for title, own in parts.items()
            for part in own
        ]
        return [_Page("Notes, quantities and sheets", content) for _, content in self._packed(blocks)]

    def framed(self, page: _Page, number: str) -> Drawing:
        sheet, right, top = Drawing(self.width, self.height), self.width - _BORDER, _BORDER + _STRIP
        sheet.box("OUTLINE", _BINDING, _BORDER, right, self.height - _BORDER)
        sheet.line("OUTLINE", (_BINDING, top), (right, top))
        sheet.add(page.content, _BINDING + _GAP, top + _GAP)
        values = self.entries | {"Title": page.title, "Sheet": number, "Paper": self.paper}
        rows = (
            {"Project": 150, "Number": 50},
            {"Title": 150, "Sheet": 32, "Paper": 18},
            {"Author": 55, "Checker": 55, "Date": 40, "Revision": 50},
        )
        for count, row in enumerate(rows, 1):
            x, y = right - 200, top - count * _STRIP / 3
            for name, width in row.items():
                sheet.box("NOTES", x, y, x + width, y + _STRIP / 3)
                sheet.text("AXES", name, x + 1.2, y + 6.4, 1.4)
                _fit(sheet, values[name], x + 1.2, y, width - 2.4, bold=name == "Title")
                x += width
        made = f"Bars sized by rcpost {__version__} to {self.site.job.code.title}. See the notes on sheet 1."
        plain = made, self.site.building.turn_note
        lines = [paragraph(text, right - _BINDING - 255, bold=text not in plain) for text in (*self.remarks, made)]
        sheet.add(notes := stacked(lines, 0.6), _BINDING + 2, top - 2 - notes.height)
        if page.view and not page.view.is_storey:
            sheet.add(key_plan(self.site, page.view, (48, _STRIP)), right - 250, _BORDER)
        return sheet


def _fit(sheet: Drawing, text: str, x: float, y: float, width: float, bold: bool) -> None:
    """Large on one line, or small on two."""
    size = 2.5 if len(shortened(text, width, 2, 2.5, bold)) == 1 else 1.6
    for number, line in enumerate(reversed(shortened(text, width, 2, size, bold))):
        sheet.text("NOTES", line, x, y + (size - 0.7) + 2.5 * number, size, bold=bold)
