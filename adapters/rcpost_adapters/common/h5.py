"""Opening HDF5 files so that nothing outside them is read."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.model import InputError
from rcpost.model.arrays import Texts, as_texts
from rcpost.model.limits import MAX_FILE_BYTES, check_texts
from rcpost.model.text import decode
from rcpost_adapters.common.damage import head, reading

# h5py has no type annotations.
Node = Any
_FEW_BYTES = 2**26
_SELF_CONTAINED = "Save the file with all its data inside."


def is_hdf5(path: Path) -> bool:
    start = head(path, 4104)
    return any(start.startswith(b"\x89HDF\r\n\x1a\n", at) for at in (0, 512, 1024, 2048, 4096))


def root_passes(path: Path, test: Callable[[Node], bool]) -> bool:
    """Whether `path` is a sound HDF5 file whose root passes `test`, which may look at names and attributes only."""
    if not is_hdf5(path):
        return False
    import h5py

    try:
        with reading(path, "HDF5"), h5py.File(path, "r") as file:
            return test(file)
    except InputError:
        return False


@contextmanager
def open_hdf5(path: Path, what: str) -> Iterator[Node]:
    """The root of a file that has no link to another."""
    import h5py

    inside = (h5py.h5l.TYPE_HARD, h5py.h5l.TYPE_SOFT)
    with reading(path, what), h5py.File(path, "r") as file:
        link = file.id.links.visit(lambda name, info: None if info.type in inside else name, info=True)
        if link is not None:
            raise InputError(f"{path}, {text(link)}", "external links are not followed", _SELF_CONTAINED)
        yield file


def place_of(node: Node) -> str:
    return f"{node.file.filename}, {node.name}"


def check_inside(dataset: Node) -> None:
    if dataset.external or dataset.is_virtual:
        cause = "data in other files (external storage or a virtual dataset) are not followed"
        raise InputError(place_of(dataset), cause, _SELF_CONTAINED)


def array(dataset: Node) -> NDArray[Any]:
    """A whole dataset."""
    check_inside(dataset)
    size = prod(dataset.shape) * dataset.dtype.itemsize
    if size > MAX_FILE_BYTES:
        cause = f"its {size / 2**20:,.0f} MB are more than the limit of {MAX_FILE_BYTES / 2**20:,.0f} MB"
        raise InputError(place_of(dataset), cause, "Write fewer results to the file.")
    if not is_written(dataset) and (size > _FEW_BYTES or not is_blank(dataset)):
        cause = f"it declares {prod(dataset.shape):,} values, but not all were written"
        raise InputError(place_of(dataset), cause, "Write the file again.")
    return np.asarray(dataset[()])


def is_written(dataset: Node) -> bool:
    """HDF5 gives a fill value for storage that was never written. Usually that is zero, which passes every check."""
    if not dataset.size:
        return True
    if dataset.chunks is None:
        return bool(dataset.id.get_storage_size())
    chunks = prod(-(-size // chunk) for size, chunk in zip(dataset.shape, dataset.chunks, strict=True))
    return bool(dataset.id.get_num_chunks() == chunks)


def is_blank(dataset: Node) -> bool:
    """Whether what was never written reads as unknown."""
    return dataset.dtype.kind == "f" and bool(np.isnan(dataset.fillvalue))


def text(value: Any) -> str:
    """A string attribute or dataset, however it is stored."""
    if isinstance(value, np.ndarray):
        value = value.ravel()[0] if value.size else ""
    return decode(value.split(b"\0")[0], "HDF5 text") if isinstance(value, bytes) else str(value)


def texts(values: NDArray[Any]) -> Texts:
    """Stored strings or whole numbers as text. ASCII is widened in one step."""
    if values.dtype == object:
        check_texts(values.ravel().tolist(), "HDF5 text", names=False)
        values = values.astype(bytes)
    if values.dtype.kind == "S":
        codes = np.ascontiguousarray(values).view(np.uint8)
        if codes.max(initial=0) < 128:
            return codes.astype(np.uint32).view(f"U{values.itemsize}").reshape(values.shape)
    return as_texts(values)


def utf8(values: Any) -> NDArray[np.bytes_]:
    """Text as HDF5 strings of fixed length."""
    import h5py

    wide = np.ascontiguousarray(values, str)
    codes = wide.view(np.uint32)
    if codes.max(initial=0) < 128:
        narrow = codes.astype(np.uint8).view(f"S{wide.itemsize // 4}").reshape(wide.shape)
    else:
        narrow = np.strings.encode(wide, "utf-8")
    return narrow.view(h5py.string_dtype("utf-8", narrow.itemsize))
