"""Forces that stay in their file until a run of points is asked for."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rcpost.model import InputError
from rcpost.model.arrays import Floats
from rcpost_adapters.common import h5
from rcpost_adapters.common.damage import reading


@dataclass(frozen=True)
class StoredValues:
    """A (point, case, component) dataset. It holds no open file, so threads and processes can share it.

    Attributes:
        offset: Where contiguous data start in the file. They are read as plain bytes, which takes neither Python's
            lock nor h5py's. None for chunked data.
        stamp: The file's size and time, to notice that it was replaced.
    """

    path: Path
    dataset: str
    shape: tuple[int, ...]
    dtype: str
    offset: int | None
    stamp: tuple[int, int]

    @classmethod
    def of(cls, dataset: h5.Node, path: Path) -> "StoredValues":
        h5.check_inside(dataset)
        if dataset.dtype.kind not in "fiu":
            raise InputError(h5.place_of(dataset), "forces must be numbers")
        if not (h5.is_written(dataset) or h5.is_blank(dataset)):
            raise InputError(h5.place_of(dataset), "some of the forces were never written", "Write the file again.")
        plain = dataset.dtype.kind == "f" and dataset.dtype.itemsize in (4, 8) and not dataset.file.userblock_size
        offset = dataset.id.get_offset() if plain else None
        return cls(path.resolve(), dataset.name, dataset.shape, dataset.dtype.str, offset, _stamp(path))

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, points: slice, /) -> Floats:
        start, stop, step = points.indices(self.shape[0])
        if step != 1:
            raise IndexError("only runs of consecutive points can be read")
        run = np.empty((max(0, stop - start), *self.shape[1:]), self.dtype)
        if run.size:
            with reading(self.path, "a forces file"):
                self._fill(run, start)
        return run.astype(np.float64, copy=False)

    def _fill(self, run: Floats, start: int) -> None:
        if _stamp(self.path) != self.stamp:
            raise InputError(self.path, "the file changed while it was in use", "Run again.")
        if self.offset is None:
            import h5py

            with h5py.File(self.path, "r") as root:
                root[self.dataset].read_direct(run, np.s_[start : start + len(run)])
            return
        with self.path.open("rb") as file:
            file.seek(self.offset + start * run[0].nbytes)
            if file.readinto(run.data.cast("B") if run.dtype.isnative else run.view(np.uint8).data) != run.nbytes:
                raise EOFError("the forces end early")


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns
