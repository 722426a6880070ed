"""Compiled loops over the bytes of a large text table. They take tidy data lines only, and stop at any other."""

import logging
from typing import Any

import numpy as np
from numba import njit
from numba.core import event
from numpy.typing import NDArray

from rcpost.model.arrays import Floats, Ints

Bytes = NDArray[np.uint8]

_LF, _CR, _SPACE, _QUOTE, _PLUS, _MINUS, _ZERO, _LOWER_E, _UNDERSCORE = b'\n\r "+-0e_'
# Up to 10**22 a power of ten is exact, so a number of up to 15 digits is rounded once, as `float` rounds it.
_POWERS = np.array([float(f"1e{power}") for power in range(300)])
_MOST_DIGITS = 18
# Unsigned indices spare the compiler the test for counting from the end.
_at: Any = np.uint64
# Nothing here allocates, so numba need not count references to the arrays.
_OPTIONS: Any = {"error_model": "numpy", "_nrt": False}
_inlined: Any = njit(forceinline=True, **_OPTIONS)


class _Announcer(event.Listener):
    """Says once that a loop of this module is not in numba's cache."""

    has_spoken = False

    def on_start(self, started: event.Event) -> None:
        if not self.has_spoken and started.data["dispatcher"].py_func.__module__ == __name__:
            self.has_spoken = True
            logging.getLogger(__name__).warning("Compiling the reader of large tables. This takes a few seconds.")

    def on_end(self, _: event.Event) -> None:
        """numba asks for both hooks."""


event.register("numba:compile", _Announcer())


def _compiled(function: Any) -> Any:
    try:
        return njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # there is no folder to which the cache can be written
        return njit(nogil=True, **_OPTIONS)(function)


@_compiled
def count_lines(data: Bytes) -> int:
    count = 0
    for index in range(len(data)):
        count += data[index] == _LF
    return count


@_inlined
def _digits(data: Bytes, at: int, mantissa: Any) -> tuple[int, Any]:
    """Append the digits at `at` to `mantissa`. Returns where they end, too."""
    digit = _at(data[_at(at)]) - _at(_ZERO)
    while digit < _at(10):
        mantissa = 10 * mantissa + np.int64(digit)
        at += 1
        digit = _at(data[_at(at)]) - _at(_ZERO)
    return at, mantissa


@_inlined
def _number(data: Bytes, start: int, mark: int) -> tuple[int, float]:
    """Where the number at `start` ends, and its value; `start` and NaN if there is none."""
    negative = data[_at(start)] == _MINUS
    first = start + (negative | (data[_at(start)] == _PLUS))
    at, mantissa = _digits(data, first, 0)
    count, power = at - first, 0
    if data[_at(at)] == mark:
        point = at + 1
        at, mantissa = _digits(data, point, mantissa)
        count, power = count + at - point, point - at
    size = float(mantissa)
    if count > _MOST_DIGITS:  # the integer may have overflowed
        size = 0.0
        for index in range(first, at):
            size = size if data[index] == mark else 10 * size + (data[index] - _ZERO)
    if data[_at(at)] | 32 == _LOWER_E:
        falls = data[_at(at + 1)] == _MINUS
        first = at + 1 + (falls | (data[_at(at + 1)] == _PLUS))
        at, exponent = _digits(data, first, 0)
        power += -exponent if falls else exponent
        count *= first < at < first + 5
    if count == 0 or abs(power) >= len(_POWERS):
        return start, np.nan
    size = size / _POWERS[_at(-power)] if power <= 0 else size * _POWERS[_at(power)]
    return at, size * (1 - 2 * negative)


@_compiled
def parse_lines(
    data: Bytes, at: int, separator: int, mark: int, number_slots: Ints, text_slots: Ints, numbers: Floats, spans: Ints
) -> tuple[int, int]:
    """Read lines from `at` until `numbers` is full. Returns how many, and where the next starts.

    Args:
        data: Holds at least as many line ends after `at` as `numbers` has rows.
        number_slots, text_slots: (column,) each column's place in `numbers` or `spans`, or -1.
        numbers: (row, slot), NaN for an empty cell.
        spans: (row, slot, 2) where each text starts and ends.
    """
    last = len(number_slots) - 1
    for row in range(len(numbers)):
        line, has_number = at, False
        for column in range(last + 1):
            quoted = False
            if data[_at(at)] <= _QUOTE:
                while data[_at(at)] == _SPACE:
                    at += 1
                quoted = data[_at(at)] == _QUOTE
                at += quoted
            start = at
            if number_slots[column] >= 0:
                at, numbers[row, _at(number_slots[column])] = _number(data, at, mark)
                has_number |= at > start
            else:
                closer = _QUOTE if quoted else separator
                while (data[_at(at)] != closer) & (data[_at(at)] != _LF) & (data[_at(at)] != _CR):
                    at += 1
                if text_slots[column] >= 0:
                    spans[row, _at(text_slots[column]), 0], spans[row, _at(text_slots[column]), 1] = start, at
            ender = _LF if column == last else separator
            if quoted or data[_at(at)] != ender:
                if quoted and data[_at(at)] != _QUOTE:
                    return row, line
                at += quoted
                while data[_at(at)] == _SPACE:
                    at += 1
                at += column == last and data[_at(at)] == _CR
                if data[_at(at)] != ender:
                    return row, line
            at += 1
        if not has_number:
            return row, line
    return len(numbers), at


@_inlined
def _key_at(data: Bytes, at: int, keys: Bytes, starts: Ints, likely: int) -> int:
    """Which of `keys`, each with its equals sign, stands at `at`; -1 if none does."""
    count = len(starts) - 1
    for tried in range(likely, likely + count):
        key = tried - count * (tried >= count)
        here, there = at, starts[_at(key)]
        while there < starts[_at(key + 1)] and data[_at(here)] == keys[_at(there)]:
            here, there = here + 1, there + 1
        if there == starts[_at(key + 1)]:
            return key
    return -1


@_compiled
def parse_pairs(
    data: Bytes, keys: Bytes, starts: Ints, mark: int, number_slots: Ints, text_slots: Ints, numbers: Floats,
    spans: Ints, lines: Ints,
) -> tuple[int, int]:  # fmt: skip
    """Read rows of Key=Value pairs; " _" continues a line. Returns how many, and where it had to stop.

    Args:
        data: Ends in a line end.
        keys, starts: The known keys one after the other, and (key + 1,) where each starts.
        numbers, spans: As in `parse_lines`, but left as they are where a row lacks the key.
        lines: (row,) receives the line on which each starts, from 0.
    """
    at = row = line = likely = 0
    while at < len(data):
        if data[_at(at)] <= _SPACE:
            if data[_at(at)] == _LF:
                row, line, likely = row + (likely > 0), line + 1, 0
            at += 1
        elif data[_at(at)] == _UNDERSCORE and data[_at(at + 1)] == _LF:
            at, line = at + 2, line + 1
        else:
            key = _key_at(data, at, keys, starts, likely)
            if key < 0:
                return row, at
            if likely == 0:
                lines[row] = line
            likely, pair = key + 1, at
            at += starts[_at(key + 1)] - starts[_at(key)]
            if number_slots[_at(key)] >= 0:
                at, numbers[row, _at(number_slots[_at(key)])] = _number(data, at, mark)
            else:
                quoted = data[_at(at)] == _QUOTE
                start = at = at + quoted
                while (data[_at(at)] != _QUOTE) & (data[_at(at)] != _LF) if quoted else data[_at(at)] > _SPACE:
                    at += 1
                if text_slots[_at(key)] >= 0:
                    spans[row, _at(text_slots[_at(key)]), 0], spans[row, _at(text_slots[_at(key)]), 1] = start, at
                at += data[_at(at)] == _QUOTE
            if data[_at(at)] > _SPACE:
                return row, pair
    return row, at


@_inlined
def _same(data: Bytes, one: int, other: int, length: int) -> bool:
    while length > 0 and data[_at(one + length - 1)] == data[_at(other + length - 1)]:
        length -= 1
    return length == 0


@_compiled
def factorize_spans(data: Bytes, spans: Ints, slot: int, buckets: Ints, codes: Ints, firsts: Ints) -> int:
    """Write a code for each row's text, and the first row with each code. Returns how many codes there are.

    `buckets` holds 2**n zeros, more than there are rows.
    """
    count, mask = 0, np.uint64(len(buckets) - 1)
    for row in range(len(spans)):
        start: Any = np.int64(spans[row, slot, 0])
        length: Any = np.int64(spans[row, slot, 1]) - start
        digest = np.uint64(0)
        at = start
        while at < start + length:
            digest = digest * np.uint64(31) + np.uint64(data[_at(at)])
            at += 1
        probes = 0
        while True:
            code = buckets[digest & mask] - 1
            if code < 0:
                code, firsts[count] = count, row
                count += 1
                buckets[digest & mask] = count
                break
            other = np.int64(spans[_at(firsts[_at(code)]), slot, 0])
            if spans[_at(firsts[_at(code)]), slot, 1] - other == length and _same(data, start, other, length):
                break
            probes += 1
            digest += np.uint64(probes * 40_503)
        codes[row] = code
    return count
