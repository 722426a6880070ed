"""The loads that statics finds, as a table of text for `inspect` and the report."""

from collections.abc import Iterable, Mapping
from typing import Any

HEADERS = ("part", "case", "load", "direction", "usual range", "misfit")
NUMERIC = ("load", "usual range", "misfit")


def load_rows(loads: Iterable[Mapping[Any, Any]]) -> list[list[str]]:
    """Floors are listed in every case, and other parts where they carry something."""
    return [
        [
            row["part"],
            row["case"],
            f"{row['load']:,.2f} {row['unit']}",
            row["direction"],
            f"{row['low']:,.1f} to {row['high']:,.1f}".replace("-0.0", "0.0"),
            f"{row['misfit']:.3f}" if row["misfit"] is not None and row["misfit"] >= 0 else "",
        ]
        for row in loads
        if row["direction"] or row["part"].startswith("floor")
    ]
