"""The calculation sheet of one element."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from rcpost.api.paths import PathArgument
from rcpost.model.source import Source
from rcpost.output.files.publishing import publishing_file
from rcpost.output.sheet.build import build_sheet
from rcpost.output.sheet.content import Content
from rcpost.output.sheet.text import sheet_text
from rcpost.project.file import ProjectLike
from rcpost.structure import recognise
from rcpost.structure.statics import prepare_proven

if TYPE_CHECKING:
    import pandas as pd

HTML_SUFFIXES = (".html", ".htm")


class Sheet:
    """What `explain` returns. A notebook shows it as HTML, and `print` as text.

    Attributes:
        status, utilisation: As in `elements.csv`: over all points and combinations, whichever are worked through.
        utilisations: Likewise, by check.
    """

    def __init__(self, content: Content) -> None:
        self.status, self.utilisation, self.utilisations = content.status, content.utilisation, content.utilisations
        self._content = content

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<rcpost sheet of {self._content.title}: {self.status}>"

    def _repr_html_(self) -> str:
        from markupsafe import escape

        return f'<iframe srcdoc="{escape(self.html)}" style="width: 100%; height: 40em; border: 0"></iframe>'

    @cached_property
    def text(self) -> str:
        return sheet_text(self._content)

    @cached_property
    def html(self) -> str:
        """A whole page, with the pictures."""
        from rcpost.output.pages import render

        return render("sheet.html", content=self._content)

    @cached_property
    def values(self) -> "pd.DataFrame":
        """A row for every value of the working, unrounded."""
        import pandas as pd

        rows = [
            (chapter.combination, chapter.point, step.title, label, line.symbol, value, line.unit, line.clause)
            for chapter in self._content.chapters
            for step in chapter.steps
            for line in step.quantities
            for label, value in zip(step.labels, line.values, strict=True)
        ]
        return pd.DataFrame(
            rows, columns=["combination", "point", "step", "place", "symbol", "value", "unit", "clause"]
        )


def explain(
    project: ProjectLike,
    source: Source | None = None,
    *,
    element: str | int,
    combination: str | None = None,
    point: str | None = None,
    kind: str | None = None,
    code: str | None = None,
    out: PathArgument | None = None,
) -> Sheet:
    """Work through one element, from its forces as read to each utilisation, with the code that `check` runs.

    Args:
        project, source, code: As for `check`.
        element: Its id, or "frame:12".
        combination, point: What to work through; * and ? are wildcards. By default, what governs each check.
        kind: "shell" or "frame", where both have this id.
        out: A file for the sheet: HTML if its name ends in .html, else text.

    Raises:
        InputError: The input is bad, or the file cannot be written.
    """
    job = recognise(prepare_proven(project, source, code))
    sheet = Sheet(build_sheet(job, job.elements.one_named(element, job.project.place, kind), combination, point))
    if out is not None:
        with publishing_file(Path(out), job.inputs) as path:
            path.write_text(sheet.html if path.suffix.lower() in HTML_SUFFIXES else sheet.text, encoding="utf-8")
    return sheet
