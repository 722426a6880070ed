"""How the calls take files."""

import os
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

PathArgument = str | PathLike[str]
Files = PathArgument | Iterable[PathArgument]


def as_paths(files: Files) -> list[Path]:
    return [Path(files)] if isinstance(files, str | PathLike) else [Path(file) for file in files]


def relative_name(path: Path, folder: Path) -> str:
    """How a project file in `folder` names `path`."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another Windows drive
        return path.resolve().as_posix()
