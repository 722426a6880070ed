"""Numbers in cells, with either decimal mark and with thousands separators."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.model.arrays import Floats
from rcpost.model.errors import InputError

Cells = NDArray[np.object_]

_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPS = r"[-+]?[1-9]\d{{0,2}}(?:[{} ']\d{{3}})+(?:[{}]\d*)?"
_GROUPED = {".": re.compile(_GROUPS.format(",", ".")), ",": re.compile(_GROUPS.format(".", ","))}
# A mark that cannot separate thousands: not three digits after it, or a lone zero or four digits before it.
_DECIMAL = r"[{0}](?:\d{{0,2}}(?![\d ])|\d{{4}}|\d+[eE])|(?:(?<![\d.,])0?|\d{{4}}|[{1}]\d{{3}})[{0}]\d"
_SHOWS = {".": re.compile(_DECIMAL.format(".", ",")), ",": re.compile(_DECIMAL.format(",", "."))}
_BOTH = re.compile(r"[.,]\d{3}[.,]")


class NumberReader:
    """Reads the numbers of one table, learning its decimal mark from the cells that leave no doubt."""

    def __init__(self, stated: str | None = None) -> None:
        self.stated = stated
        self.shown: set[str] = set()
        self.has_thousands = False

    @property
    def mark(self) -> str:
        """The decimal mark as far as it is known."""
        return self.stated or ("," if self.shown == {","} else ".")

    @property
    def sure(self) -> bool:
        """Whether no two cells have shown different marks, or the user has settled it."""
        return bool(self.stated) or len(self.shown) < 2

    def read(
        self, columns: Mapping[str, Cells], place: Callable[[str, int], str], lenient: tuple[str, ...] = ()
    ) -> dict[str, Floats]:
        """Each column as floats, with NaN for blanks. Other text is an error, or NaN in the `lenient` columns."""
        numbers, texts = {}, {}
        for name, cells in columns.items():
            types = set(map(type, cells))
            if types <= {float, int}:
                numbers[name] = cells.astype(float)
            else:
                joined = "\n".join(cells if types == {str} else filter(str.__instancecheck__, cells))
                texts[name] = joined, types == {str}
                if name not in lenient:
                    self.learn(joined)
        for name, (joined, all_text) in texts.items():
            cells = columns[name]
            values = self._at_once(joined, len(cells)) if all_text else None
            if values is None:
                values = np.full(len(cells), np.nan)
                for row in np.flatnonzero(cells != "").tolist():
                    try:
                        values[row] = self.number(cells[row])
                    except InputError as error:
                        if name not in lenient:
                            raise InputError(place(name, row), error.cause, error.remedy) from None
            numbers[name] = values
        return numbers

    def learn(self, text: str) -> None:
        """Take note of the marks in cells that are joined by line ends."""
        self.shown |= {mark for mark in ".," if mark not in self.shown and mark in text and _SHOWS[mark].search(text)}
        self.has_thousands = self.has_thousands or ("," in text and "." in text and bool(_BOTH.search(text)))

    def number(self, cell: Any) -> float:
        if type(cell) in (float, int):
            return float(cell)
        text = unicodedata.normalize("NFKC", str(cell)).replace("−", "-").replace("’", "'").strip(" \t\r\n\0")
        if not text:
            return np.nan
        if isinstance(cell, str) and "_" not in text:
            with suppress(ValueError):
                return float(self._with_point(text) if not _EITHER.fullmatch(text) else "")
            if _EITHER.fullmatch(text):
                return self._either(text)
        raise InputError("", f'"{text[:40]}" is not a number', "Correct the cell, or leave it empty.")

    def _at_once(self, joined: str, count: int) -> Floats | None:
        """The usual case: every cell has the table's decimal mark and nothing else."""
        other = "," if self.mark == "." else "."
        if other in joined or "_" in joined or not self.sure:
            return None
        parts = joined.replace(",", ".").split("\n")
        with suppress(ValueError):
            if len(parts) == count:
                return np.fromiter(map(float, parts), float, count)
        return None

    @staticmethod
    def _with_point(text: str) -> str:
        for mark, pattern in _GROUPED.items():
            if pattern.fullmatch(text):
                return re.sub(rf"[^-+\d{mark}]", "", text).replace(",", ".")
        return text.replace(",", ".")

    def _either(self, text: str) -> float:
        """A number such as 1,234, whose mark may be a decimal mark or separate thousands."""
        mark, decimal, whole = text[-4], float(text.replace(",", ".")), float(text[:-4] + text[-3:])
        if self.stated or (len(self.shown) == 1 and self.has_thousands):
            return decimal if mark == self.mark else whole
        if self.shown == {mark} or (mark == "." and not self.shown):
            return decimal
        raise InputError(
            "",
            f'"{text}" is ambiguous: it may be {decimal:g} or {whole:.0f}',
            'State the decimal mark with decimal = "," or "." under [results], or save without thousands separators.',
        )
