"""Cutting, padding and garbling valid input."""

import re

import h5py
import numpy as np

_PADDING = (
    b" ", b"\0", b"\n", b"\r", b"\t", b",", b";", b'"', b"'", b"[", b"{", b"(", b"-", b"9", b"0", b".", b"=", b"x",
    b"\xff", b"\xd0\x96", b"\\", b"*", b"<a>",
)  # fmt: skip
_ODD_WORDS = (
    b"", b"0", b"-1", b"1e308", b"-1e308", b"1e-320", b"nan", b"inf", b"2147483648", b"300000000", b"9" * 19,
    b"9" * 400, b"9" * 5000, b"1,5", b"-", b"true", b"[]", b"{}", b'""', b"x" * 2000,
)  # fmt: skip


def cut(data, random):
    """Without its end, its start or a piece."""
    start, stop = sorted(random.randrange(len(data) + 1) for _ in range(2))
    return random.choice((data[:stop], data[:stop], data[start:], data[:start] + data[min(stop, start + 40) :]))


def pad(data, random):
    """With a run of one character, or with a line again."""
    at, lines = random.randrange(len(data) + 1), data.splitlines(keepends=True)
    if random.random() < 0.25:
        lines.insert(random.randrange(len(lines)), random.choice(lines))
        return b"".join(lines)
    return data[:at] + random.choice(_PADDING) * random.choice((1, 1, 3, 700, 20_000)) + data[at:]


def garble(data, random):
    """With other bytes, or with an odd word in place of a word or a number."""
    words = list(re.finditer(random.choice((rb"-?\d[\d.]*", rb"-?\d[\d.]*", rb"[\w.]+", rb'"[^"\n]*"')), data))
    if words and random.random() < 0.7:
        word = random.choice(words)
        return data[: word.start()] + random.choice(_ODD_WORDS) + data[word.end() :]
    changed = bytearray(data)
    for _ in range(random.choice((1, 1, 4))):
        changed[random.randrange(len(data))] = random.randrange(256)
    return bytes(changed)


def damaged(data, random, count):
    for number in range(count):
        yield (cut, pad, garble, garble)[number % 4](data, random)


def damage_hdf5(path, random):
    """Drop, cut, pad, garble or retype one array or attribute. The file itself stays sound."""
    with h5py.File(path, "r+") as file:
        names = []
        file.visit(names.append)
        item = file[random.choice(names)] if random.random() < 0.95 else file
        if item.attrs and (random.random() < 0.4 or not isinstance(item, h5py.Dataset)):
            key = random.choice(sorted(item.attrs))
            del item.attrs[key]
            if (value := random.choice((None, -1, 2**40, np.nan, "x", np.zeros(0), np.ones((2, 2))))) is not None:
                item.attrs[key] = value
        elif item != file:
            name, attributes = item.name, dict(item.attrs)
            values = np.atleast_1d(item[()]) if isinstance(item, h5py.Dataset) else None
            del file[name]
            if values is not None and values.size and random.random() < 0.85:
                file.create_dataset(name, data=_odd_array(values, random)).attrs.update(attributes)


def _odd_array(values, random):
    garbled = values.copy()
    column = garbled[random.choice(garbled.dtype.names)] if garbled.dtype.names else garbled
    odd = {"i": (-1, 0, 2**31 - 1), "u": (0, 255), "f": (np.nan, np.inf, -1e30)}.get(column.dtype.kind)
    column.flat[random.randrange(column.size)] = np.array(random.choice(odd)).astype(column.dtype) if odd else b"\xff"
    others = (values[:-1], values[:0], values[..., 1:], np.concatenate([values, values]), values[None], b"text", 1.5)
    return garbled if random.random() < 0.4 else random.choice(others)
