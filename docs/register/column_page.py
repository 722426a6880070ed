"""docs/columns.md."""

import re
from collections import Counter
from collections.abc import Iterator

from descriptions import listed, names_under, rows_under
from page_parts import MADE, ROOT, chapter
from rcpost.checks import all_checks, check_names

FILES = {
    "elements.csv": "A row for each element, in the mesh's order. The map has the same fields. Each number is the "
    "largest over the element's points and combinations. An empty cell means that a check was not run or does not "
    "apply. A utilisation is 0 without load and stops at 99, which also stands for no resistance at all.",
    "elements.csv, in service": "See [Service checks](eurocode-service.md) and [SP 63 and SNiP](sp-snip.md).",
    "elements.csv, in the long term": "See [Restraint](restraint.md) and [Deflection](deflection.md).",
    "elements.csv, at the ultimate limit state": "See [Ultimate checks](eurocode-ultimate.md), [Members](members.md) "
    "and [Punching](punching.md).",
    "elements.csv, for detailing": "",
    "states.csv": "With `--states`: a row for each element, point and combination.",
    "punching.csv": "A row for each [joint](punching.md).",
    "members.csv": "A row for each [beam, column](members.md), [rib, pier and lintel](ribs.md).",
    "anchorage.csv": "A row for each diameter in each row of bars. Rows that a schedule repeats are listed once.",
    "deflection_supports.csv": "A row for each place where a floor is held.",
    "required.csv": "From [`design`](design.md): a row for each element. `required.vtu` has the same fields.",
    "tonnage.csv": "From `design`: a row for each section.",
    "schedule.csv": "From `design`: a row for each [bar mark](drawings.md#the-schedule).",
    "compare.csv": "From [`compare`](compare.md): a row for each element. `changes.csv` has the same columns.",
    "a study": "From [`study`](study.md): `NAME.csv` has the varied inputs, and those of these that the code has.",
    "fracture.csv": "From [`fracture`](fracture.md): a row for each stress, and one for the moment.",
}


def faults() -> Iterator[str]:
    """What can be told without a run. The tests of the manual hold every file that they write to this page too."""
    described = Counter(names_under("Columns of elements.csv"))
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("rcpost/checks/**/*.py"))
    yielded = {*re.findall(r'Outcome\(\s*"(\w+)"', source), *(f"util_{name}" for name in check_names())}
    yield from (f"the column {name} has no description" for name in sorted(yielded - described.keys()))
    yield from (f"the column {name} is described twice" for name, count in described.items() if count > 1)
    yield from (f"there is no column {name}" for name in described if name.startswith("util_") and name not in yielded)
    files = {f"{name}.csv" for check in all_checks() for name in check.table_names}
    files |= {title.removeprefix("Columns of ") for title in listed() if title.startswith("Columns")}
    yield from (f"{name} is not among the FILES of column_page.py" for name in sorted(files - FILES.keys()))


def columns_page() -> str:
    lines = ["# Columns of the results", "", MADE.format("the docstrings of what writes them"), ""]
    lines += ["This page describes every column of the [result files](output.md#files)."]
    for name, introduction in FILES.items():
        lines += chapter(
            name if ".csv" in name else name.capitalize(),
            introduction,
            ["Column", "Meaning"],
            rows_under(f"Columns of {name}"),
        )
    return "\n".join(lines) + "\n"
