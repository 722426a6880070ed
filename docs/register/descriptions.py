"""Reads the descriptions that stand in the code.

A key has a comment that starts with `#:` above its field. Columns, and the keys that adapters read by hand, are listed
in the docstring of what handles them, under a line such as `Columns of punching.csv:`.
"""

import ast
import inspect
import re
from collections import defaultdict
from functools import cache

from page_parts import ROOT

_PART = re.compile(r"^ *((?:Columns|Keys) of .+):\n((?: +\S.*\n?)+)", re.MULTILINE)
_ENTRY = re.compile(r"^( +)([\w*, ]+): (.*(?:\n\1 +.*)*)", re.MULTILINE)
_COMMENTED = re.compile(r"((?:^    #: .*\n)+)    (\w+):", re.MULTILINE)


@cache
def comments_in(model: type) -> dict[str, str]:
    """By the name of each field that the class itself describes."""
    found = _COMMENTED.findall(inspect.getsource(model))
    return {name: " ".join(comment.replace("#:", "").split()) for comment, name in found}


@cache
def listed() -> dict[str, list[tuple[list[str], str]]]:
    """By the line above them: names, and what they mean."""
    parts = defaultdict(list)
    # The output's own columns come before those of the checks.
    paths = sorted(
        ROOT.glob("rcpost/**/*.py"), key=lambda path: (path.parts[len(ROOT.parts) + 1] != "output", path.parts)
    )
    for path in (*paths, *sorted(ROOT.glob("adapters/**/*.py"), key=lambda path: path.parts)):
        if not re.search("(Columns|Keys) of .+:\n", source := path.read_text(encoding="utf-8")):
            continue
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.ClassDef | ast.FunctionDef):
                for title, body in _PART.findall(ast.get_docstring(node, clean=False) or ""):
                    parts[title] += [
                        (names.split(", "), " ".join(text.split())) for _, names, text in _ENTRY.findall(body)
                    ]
    return dict(parts)


def names_under(title: str) -> list[str]:
    """Those of every part whose line starts so."""
    return [name for line, rows in listed().items() if line.startswith(title) for names, _ in rows for name in names]


def rows_under(title: str) -> list[list[str]]:
    return [[", ".join(f"`{name}`" for name in names), text] for names, text in listed()[title]]
