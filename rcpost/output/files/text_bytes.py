"""Text columns as UTF-8 bytes, without a Python loop over their rows."""

import numpy as np
from numpy.typing import NDArray

from rcpost.model.arrays import Ints, Texts


def utf8(texts: Texts) -> NDArray[np.bytes_]:
    points = np.ascontiguousarray(texts).view(np.uint32)
    if texts.itemsize and points.max(initial=0) < 128:
        return points.astype(np.uint8).view(f"S{texts.itemsize // 4}")
    return np.strings.encode(texts, "utf-8", "replace")


def utf8_runs(labels: Texts, codes: Ints | None = None, terminated: bool = False) -> tuple[NDArray[np.uint8], Ints]:
    """The bytes of `labels[codes]` one after another, and how many each has. `terminated` ends each with a zero."""
    encoded = utf8(labels)
    lengths = np.strings.str_len(encoded) + terminated
    padded = encoded.astype(f"S{encoded.itemsize + 1}")
    grid = padded.view(np.uint8).reshape(len(padded), padded.itemsize)
    used = np.arange(padded.itemsize) < lengths[:, None]
    if codes is not None:
        grid, used, lengths = grid.take(codes, axis=0), used.take(codes, axis=0), lengths.take(codes)
    return grid.ravel()[used.ravel()], lengths
