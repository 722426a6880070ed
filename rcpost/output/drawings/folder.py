"""The folder of drawings is replaced as a whole, but what the user has put there stays."""

import re
import shutil
from pathlib import Path

_OURS = re.compile(r"plans\.pdf|(storey|ramp|wall)-\d+-((bottom|top)-[xy]|shear|members)\.dxf")


def keep_others(earlier: Path, folder: Path) -> None:
    """Carry over the files of the user's own from the folder that `folder` will replace."""
    others = [path for path in earlier.glob("*") if not _OURS.fullmatch(path.name)]
    if others:
        folder.mkdir(exist_ok=True)
    for path in others:
        if path.is_dir() and not path.is_symlink():
            shutil.copytree(path, folder / path.name, symlinks=True)
        else:
            shutil.copy2(path, folder / path.name, follow_symlinks=False)
