"""STKO's text file beside an MPCO file: local axes, names and beam profiles."""

import re
from pathlib import Path

import numpy as np

from rcpost.model.arrays import Floats, Ints, as_texts, positions
from rcpost.model.limits import check_file_size
from rcpost.model.text import read_text
from rcpost_adapters.common.damage import reading
from rcpost_adapters.grids.grid import CellSet, Grid, split_by
from rcpost_adapters.grids.tokens import number_rows, numbers

# After the element: its geometry, sub-geometry, physical property. Each name follows its id and its length.
_INFO = re.compile(r"(?m)^(\d+) \d+ (\d+ .*?) -?\d+ [A-Z][a-z]+ \d+ (\d+ .*)$")


def read(path: Path, grid: Grid) -> tuple[Floats, Floats]:
    """Add the file's sets to `grid`, and return each cell's x and z; NaN where the file has none."""
    with reading(path, "STKO's .cdata"):
        check_file_size(path)
        parts = re.split(r"(?m)^\*(\w+)[ \t]*$", re.sub(r"(?m)^#.*", "", read_text(path)))
        blocks: dict[str, list[str]] = {}
        for name, body in zip(parts[1::2], parts[2::2], strict=True):
            blocks.setdefault(name.upper(), []).append(body)
        if numbers("".join(blocks.get("SECTION_OFFSET", []))).reshape(-1, 3)[:, 1:].any():
            grid.notices.append("some beam sections are offset from their axes. Their forces are checked as given.")
        _add_names(grid, "".join(blocks.get("ELEMENT_INFO", [])))
        _add_profiles(grid, blocks)
        return _axes(grid, numbers("".join(blocks.get("LOCAL_AXES", []))).reshape(-1, 5))


def _cells(grid: Grid, tags: np.ndarray) -> Ints:
    return positions(as_texts(tags), np.asarray(grid.ids))


def _axes(grid: Grid, rows: Floats) -> tuple[Floats, Floats]:
    """From quaternions w, x, y, z."""
    cells = _cells(grid, rows[:, 0])
    quaternions = rows[cells >= 0, 1:] / np.linalg.norm(rows[cells >= 0, 1:], axis=1, keepdims=True)
    w, v = quaternions[:, :1], quaternions[:, 1:]
    axes = np.full((2, len(grid), 3), np.nan)
    for turned, axis in zip(axes, np.eye(3)[::2], strict=True):
        turned[cells[cells >= 0]] = axis + 2 * np.cross(v, np.cross(v, axis) + w * axis)
    return axes[0], axes[1]


def _add_names(grid: Grid, text: str) -> None:
    """Sets by geometry and by physical property."""
    rows = np.array(_INFO.findall(text), str).reshape(-1, 3)
    cells = _cells(grid, rows[:, 0])
    for column in (1, 2):
        for words, own in split_by(rows[:, column]):
            length, _, rest = words.partition(" ")
            name = rest[: int(length)]
            if name.strip():
                grid.sets.append(CellSet(name, cells[own][cells[own] >= 0]))


def _add_profiles(grid: Grid, blocks: dict[str, list[str]]) -> None:
    """Give a section its width and height if all its beams have one rectangular profile."""
    rectangles: dict[int, dict[str, float | str]] = {}
    values, starts = number_rows("".join(blocks.get("BEAM_PROFILE", [])).encode())
    line = 0
    while line < len(starts) - 1:
        counts = values[starts[line + 1] : starts[line + 2]].astype(int)
        corners = values[starts[line + 2] : starts[line + 2 + counts[0]]].reshape(-1, 2)
        width, height = np.ptp(corners, axis=0).tolist()
        if len(corners) == 4 and np.allclose(np.abs(corners - corners.mean(axis=0)), (width / 2, height / 2)):
            rectangles[int(values[starts[line]])] = {"shape": "rectangle", "width": width, "height": height}
        line += 2 + int(counts.sum())
    values, starts = number_rows("".join(blocks.get("BEAM_PROFILE_ASSIGNMENT", [])).encode())
    single = starts[:-1][values[starts[:-1] + 1] == 1]
    cells, profiles = _cells(grid, values[single]), np.full(len(grid), -1)
    profiles[cells[cells >= 0]] = values[single + 2][cells >= 0]
    for index, each in enumerate(grid.sets):
        used = np.unique(profiles[each.cells]).tolist()
        if each.is_property and len(used) == 1 and used[0] in rectangles:
            grid.sets[index] = each._replace(dimensions=rectangles[used[0]])
