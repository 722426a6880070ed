"""Tables of published figures. fixtures/published/README.md gives their sources."""

import csv

from support.shared import ROOT


def reference_rows(name):
    with (ROOT / "tests/fixtures/published" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
