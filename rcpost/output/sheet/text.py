"""A calculation sheet as plain text."""

import re
from collections.abc import Container, Iterator, Sequence

from rcpost.output.sheet.content import Content, Grid, Step

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def sheet_text(content: Content) -> str:
    return "".join(_CONTROL.sub("?", line).rstrip() + "\n" for line in _lines(content))


def _lines(content: Content) -> Iterator[str]:
    yield from (content.title, "=" * len(content.title), f"{content.project}, to {content.code}", "", content.verdict)
    yield from content.remarks
    if content.facts:
        yield from ("", *_aligned(content.facts, ()))
    for grid in filter(None, [content.bars, *content.overview]):
        yield from _grid(grid)
    for chapter in content.chapters:
        yield from ("", "", chapter.title, "-" * len(chapter.title), *chapter.remarks)
        if chapter.forces:
            yield from _grid(chapter.forces)
        for step in chapter.steps:
            yield from _step(step)


def _grid(grid: Grid) -> Iterator[str]:
    """A unit goes on a line below its header, which keeps the table narrow."""
    names, _, units = zip(*(header.partition(", ") for header in grid.headers), strict=True)
    yield from ("", grid.title, *_aligned([names, *[units] * any(units), *grid.rows], grid.numeric))


def _step(step: Step) -> Iterator[str]:
    count = len(step.labels)
    rows = [[q.symbol, *q.texts, q.unit, q.clause, q.meaning] for q in step.quantities]
    yield ""
    if count == 1:
        yield ": ".join(filter(None, [step.title, step.labels[0]]))
    else:
        yield step.title
        short = max(map(len, step.labels)) <= 10
        marks = step.labels if short else [f"[{number}]" for number in range(1, count + 1)]
        yield from (f"  {mark} {label}" for mark, label in zip(marks, step.labels, strict=True) if not short)
        rows.insert(0, ["", *marks, "", "", ""])
    yield from _aligned(rows, range(1, count + 1))


def _aligned(rows: Sequence[Sequence[str]], right: Container[int]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = ((cell.rjust if i in right else cell.ljust)(widths[i]) for i, cell in enumerate(row) if widths[i])
        yield "  " + "  ".join(cells)
