"""What the command line prints. Users' names are never read as markup."""

import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table
from rich.text import Text

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_VERDICT_STYLES = {"pass": "bold green", "fail": "bold red", "incomplete": "bold yellow"}
# Output that goes to a file or a pipe is not folded.
_UNFOLDED = 10_000
# A longer table is not folded either, which takes a second for 2,000 rows.
_FOLDED_ROWS = 200
# In ASCII, which survives any code page.
_RULED_HEAD = box.Box("    \n    \n -- \n" + "    \n" * 5, ascii=True)


def say(text: str = "", style: str = "", stderr: bool = False) -> None:
    _console(stderr).print(_text(text, style), soft_wrap=True)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]], numeric: Iterable[str] = ()) -> None:
    cells = [[f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row] for row in rows]
    if len(cells) > _FOLDED_ROWS:
        return _print_unfolded([headers, *cells], [header in numeric for header in headers])
    table = Table(box=_RULED_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for header in headers:
        table.add_column(_text(header), justify="right" if header in numeric else "left", overflow="fold")
    for row in cells:
        table.add_row(*map(_text, row))
    _console(False).print(table)


def _print_unfolded(rows: Sequence[Sequence[str]], to_right: Sequence[bool]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.rjust if right else str.ljust for right in to_right]
    lines = ["  ".join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)) for row in rows]
    say("\n".join([lines[0], "-" * len(lines[0]), *lines[1:]]))


@contextmanager
def progress_bar(title: str) -> Iterator[Any]:
    """Yields a callback that takes the work done and its total. Without a terminal, it prints each quarter."""
    console = _console(stderr=True)
    if console.is_terminal:
        with Progress(console=console, transient=True) as bar:
            task = bar.add_task(title, total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    shown = 0

    def report(done: int, total: int) -> None:
        nonlocal shown
        if (quarter := 4 * done // max(total, 1)) > shown:
            shown = quarter
            say(f"{title}: {100 * done // total}%", stderr=True)

    yield report


def print_summary(summary: Mapping[str, Any]) -> None:
    size = counted(summary["elements"], "element"), counted(len(summary["combinations"]), "combination")
    say(f"{summary['code_title']}: {' in '.join(size)}\n")
    print_tallies("section", ((section["name"] or "(none)", section) for section in summary["sections"]))
    say()
    reasons: dict[str, list[str]] = {}
    for name, reason in summary["not_run"].items():
        reasons.setdefault(reason, []).append(name)
    for reason, names in reasons.items():
        say(f"Not run: {', '.join(names)} ({reason}).")
    say(f"Never checked: {'; '.join(summary['never_checked'])}.")
    for warning in summary["warnings"]:
        say(f"Warning: {warning}", "yellow")
    counts = ", ".join(f"{count:,} {status}" for status, count in summary["counts"].items())
    say(f"{summary['verdict'].upper()}: {counts}.", _VERDICT_STYLES[summary["verdict"]])


def print_tallies(title: str, tallies: Iterable[tuple[str, Mapping[str, Any]]]) -> None:
    """A row of counts and the worst element for each section or project."""
    rows = []
    for name, tally in tallies:
        counts, worst = tally["counts"], tally["worst"]
        passed, failed = counts.get("pass", 0), counts.get("fail", 0)
        unchecked = tally["elements"] - passed - failed - counts.get("excluded", 0)
        governing = ["excluded" if "excluded" in counts and len(counts) == 1 else "", "", "", ""]
        if worst:
            governing = [utilisation_text(worst["utilisation"]), worst["element"], worst["check"], worst["combination"]]
        rows.append([name, passed, failed, unchecked, *governing])
    headers = [title, "pass", "fail", "no verdict", "worst", "element", "check", "combination"]
    print_table(headers, rows, headers[1:5])


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def utilisation_text(value: float) -> str:
    """Two decimals, rounded up, so that no failure shows as 1.00."""
    return f"{-((1e-7 - 100 * value) // 1) / 100 + 0.0:.2f}"


def _console(stderr: bool) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    return Console(file=stream, width=None if stream.isatty() else _UNFOLDED, highlight=False)


def _text(text: str, style: str = "") -> Text:
    return Text(_CONTROL.sub("?", text), style)
