"""Markdown for the pages that are made from the code."""

from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MADE = "<!-- Made by docs/register/make.py. Edit {} instead. -->"


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> list[str]:
    return [
        "| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |"
        for row in (headers, ["---"] * len(headers), *rows)
    ]


def chapter(title: str, introduction: str, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> list[str]:
    return ["", f"## {title}", "", *([introduction, ""] if introduction else []), *table(headers, rows)]
