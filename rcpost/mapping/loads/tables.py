"""Combinations kept in a CSV file or a workbook."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from rcpost.mapping.reading.adapters import read_records
from rcpost.model.errors import InputError
from rcpost.model.settings import validate
from rcpost.model.source import ReadOptions
from rcpost.project.keys.top_level import CombinationKeys

_NAME_HEADERS = ("combination", "name", "combo")


def tabled_combinations(
    path: Path, sheet: str | None, options: ReadOptions, cases: Iterable[str]
) -> list[tuple[str, str, CombinationKeys]]:
    """Place, name and keys of each combination.

    The table has a row per combination and a column per case; or a row per term, with columns `case` and `factor`.
    A column that is none of the `cases` and holds no number is a remark.
    """
    records = read_records(path, _NAME_HEADERS, options, sheet)
    if not len(records.lines):
        raise InputError(records.place, "the table has a header but no rows", "Add the combinations.")
    headers = {header.casefold(): header for header in records.columns}
    name_header = next(headers.pop(header) for header in _NAME_HEADERS if header in headers)
    if "kind" not in headers:
        raise InputError(records.place, 'there is no column "kind"', "Add one that gives each combination's kind.")
    kind_header, pair_header = headers.pop("kind"), headers.pop("long_term", "")
    by_term = {"case", "factor"} <= headers.keys()
    for key, header in list(headers.items()):
        is_case = key in {case.casefold() for case in cases} or any(map(_is_number, records.columns[header]))
        if not by_term and not is_case:
            del headers[key]
    found: dict[str, tuple[str, dict[str, Any]]] = {}
    name = ""
    for number, line in enumerate(records.lines):
        row = {header: str(column[number]) for header, column in records.columns.items()}
        place = f"{records.place}, line {line}"
        name = row[name_header] or (name if by_term else "")
        if not name or (name in found and not by_term):
            raise InputError(place, "the combination has no name of its own", "Give it one.")
        keys = found.setdefault(name, (place, {"kind": row[kind_header], "long_term": row.get(pair_header) or None}))[1]
        if row[kind_header].casefold() not in ("", keys["kind"].casefold()):
            raise InputError(place, f'"{name}" has two kinds', "Give it one.")
        terms = [(row[headers["case"]], row[headers["factor"]])] if by_term else [(h, row[h]) for h in headers.values()]
        for case, factor in terms:
            if case in keys.get("factors", ()):
                raise InputError(place, f'"{name}" has the case "{case}" twice', "Delete one row.")
            if by_term or factor not in ("", "-"):
                keys.setdefault("factors", {})[case] = factor
    return [(place, name, validate(CombinationKeys, keys, place)) for name, (place, keys) in found.items()]


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?|#ERROR", text))
