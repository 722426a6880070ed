"""Input decks that include other files."""

import re
from pathlib import Path

from rcpost.model import InputError
from rcpost.model.limits import MAX_NESTING
from rcpost.model.text import read_text
from rcpost_adapters.grids.grid import companion


def text_with_includes(path: Path, statement: re.Pattern[str]) -> tuple[str, list[Path]]:
    """A deck with each `statement` replaced by the file that its first group names, and those files."""
    files: list[Path] = []

    def expand(file: Path, depth: int = 0) -> str:
        def included(match: re.Match[str]) -> str:
            name = "".join(part.strip() for part in match[1].splitlines())
            nearby = (file.parent / name).is_file() if file != path and not Path(name).is_absolute() else False
            target = companion(file if nearby else path, name)
            if files.count(target) >= 100 or target.samefile(path):
                raise InputError(file, f'"{name}" is included again and again', "Remove the circular include.")
            if depth >= MAX_NESTING:
                raise InputError(file, f"includes are nested deeper than {MAX_NESTING}", "Is one of them circular?")
            files.append(target)
            return expand(target, depth + 1)

        return statement.sub(included, read_text(file))

    return expand(path), list(dict.fromkeys(files))
