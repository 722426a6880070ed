"""How the calls take files."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

PathArgument = str | PathLike[str]
Files = PathArgument | Iterable[PathArgument]


def as_paths(files: Files) -> list[Path]:
    return [Path(files)] if isinstance(files, str | PathLike) else [Path(file) for file in files]
