"""rcpost's own forces file, described in docs/hdf5-format.md."""

from collections.abc import Sequence
from pathlib import Path

from rcpost.model import Adapter, ReadOptions, Source
from rcpost.model.merging import merge
from rcpost_adapters.common import h5
from rcpost_adapters.hdf5.reader import read_source
from rcpost_adapters.hdf5.writer import write_source

__all__ = ["Hdf5Adapter"]


class Hdf5Adapter(Adapter):
    """Stores a whole `Source`, and reads its forces back in runs of points."""

    def claims(self, path: Path, options: ReadOptions) -> int:
        if h5.root_passes(path, lambda root: h5.text(root.attrs.get("content", "")) in ("forces", "results")):
            return 2
        return int(h5.is_hdf5(path) or path.suffix.lower() in (".h5", ".hdf5"))

    def read(self, paths: Sequence[Path], options: ReadOptions) -> Source:
        return merge([read_source(path) for path in paths], paths)

    def write(self, source: Source, path: Path, compact: bool = False) -> None:
        """Store `source` atomically. `compact` rounds the forces to single floats and compresses everything."""
        write_source(source, Path(path), compact)
