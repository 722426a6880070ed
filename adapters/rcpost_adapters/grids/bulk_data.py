"""The mesh of a Nastran deck in small, large or free fields."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.model import InputError
from rcpost.model.arrays import Floats, Ints
from rcpost_adapters.grids.grid import Grid, offsets_of
from rcpost_adapters.grids.includes import text_with_includes
from rcpost_adapters.grids.nastran_model import ELEMENTS, SYSTEMS, model_grid

_INCLUDE = re.compile(r"""^[ \t]*include[ \t]*['"]([^'"]+)['"].*$""", re.IGNORECASE | re.MULTILINE)
_PROPERTIES = (b"PSHELL", b"PCOMP", b"PBAR", b"PBARL", b"PBEAM", b"PBEAML", b"PROD")
Bytes = NDArray[np.bytes_]


def read(path: Path) -> list[Grid]:
    text, files = text_with_includes(path, _INCLUDE)
    text = re.sub(r"\$.*", "", text).upper().expandtabs(8)
    sections = re.split(r"(?m)^ *BEGIN +BULK.*", text)
    bulk, *rest = re.split(r"(?m)^ *ENDDATA", sections[-1])
    if len(sections) > 1 and not rest:
        raise EOFError("ENDDATA is missing")
    if len(sections) > 2 or re.search(r"(?m)^ *(BEGIN |=)", bulk):
        raise InputError(path, "superelements, modules and replicated cards cannot be read", "Write one plain deck.")
    grid = model_grid(_Deck(bulk).cards())
    grid.files = files
    return [grid]


class _Deck:
    """All data fields in a row, and where each card's fields start."""

    def __init__(self, bulk: str) -> None:
        lines = np.array(re.findall(rb"(?m)^ *\S.*", bulk.encode("ascii", "replace")) or [b""], "S160")
        free = np.strings.find(lines, b",") >= 0
        fixed = lines.astype("S72").view("S8").reshape(-1, 9)
        names, fields = fixed[:, 0].copy(), fixed[:, 1:].astype("S24")
        rest = lines[free]
        if free.any():
            first, _, rest = np.char.partition(rest, b",").T
            names[free] = np.strings.strip(first)
        large = np.strings.find(names, b"*") >= 0
        fields[large, :4] = np.ascontiguousarray(fixed[large, 1:]).view("S16")
        for column in range(8 if free.any() else 0):
            fields[free, column], _, rest = np.char.partition(rest, b",").T
        widths = np.where(large, 4, 8)
        self.fields = np.append(np.strings.strip(fields[np.arange(8) < widths[:, None]]), b"")
        names = np.strings.strip(names, b" *")
        firsts = np.flatnonzero((names != b"") & ~np.strings.startswith(names, b"+") & (lines.astype("S1") != b"*"))
        self.names, self.starts = names[firsts], offsets_of(widths)[np.append(firsts, len(lines))]

    def text(self, rows: Ints, *columns: int) -> Bytes:
        places = self.starts[rows, None] + np.array(columns)
        return self.fields[np.where(places < self.starts[rows + 1, None], places, -1)]

    def ints(self, rows: Ints, *columns: int, blank: int = 0) -> Ints:
        text = self.text(rows, *columns)
        return np.where(text == b"", str(blank).encode(), text).astype(np.int64)

    def floats(self, rows: Ints, *columns: int) -> Floats:
        """Nastran may leave the E out: 1.5-3."""
        text = np.strings.replace(self.text(rows, *columns), b"D", b"E")
        for sign in (b"+", b"-"):
            text = np.strings.replace(text, sign, b"E" + sign)
        text = np.strings.lstrip(np.strings.replace(text, b"EE", b"E"), b"E")
        return np.where(text == b"", b"0", text).astype(np.float64)

    def cards(self) -> dict[str, dict[str, NDArray[Any]]]:
        rows = {name.decode(): np.flatnonzero(self.names == name) for name in np.unique(self.names)}
        default = int(self.ints(rows["GRDSET"], 1)[0, 0]) if "GRDSET" in rows else 0
        known = np.flatnonzero(np.isin(self.names, _PROPERTIES))
        defined = self.ints(known, 0)[:, 0]
        cards: dict[str, dict[str, NDArray[Any]]] = {}
        for name, at in rows.items():
            if name == "GRID":
                systems = self.ints(at, 1, blank=default)[:, 0]
                cards[name] = {"ID": self.ints(at, 0)[:, 0], "CP": systems, "X": self.floats(at, 2, 3, 4)}
            elif name in SYSTEMS:
                labels = [f"{point}{axis}" for point in "ABC" for axis in "123"]
                cards[name] = dict(zip(["CID", "RID"], self.ints(at, 0, 1).T, strict=True))
                cards[name] |= dict(zip(labels, self.floats(at, *range(2, 11)).T, strict=True))
            elif name == "PSHELL":
                cards[name] = {"PID": self.ints(at, 0)[:, 0], "T": self.floats(at, 2)[:, 0]}
            elif name in ELEMENTS:
                ids, first = self.ints(at, 0)[:, 0], 1 if name == "CONROD" else 2
                cards[name] = {"EID": ids, "ORDER": at, "G": self.ints(at, *range(first, first + ELEMENTS[name][3]))}
                if name != "CONROD":
                    # A blank property is the one with the element's own id, if there is such.
                    properties = self.ints(at, 1)[:, 0]
                    cards[name]["PID"] = np.where((properties == 0) & np.isin(ids, defined), ids, properties)
        return cards
