"""Files that list VTU files: a PVD series, and the pieces of a PVTU."""

from pathlib import Path

from rcpost.model import InputError
from rcpost.model.forces import check_case_count
from rcpost_adapters.common.damage import holds, reading
from rcpost_adapters.grids import read_steps
from rcpost_adapters.grids.grid import Grid, companion, join_grids
from rcpost_adapters.grids.tokens import parse_xml, plain_bytes


def read(path: Path) -> list[Grid]:
    steps, listed = [], listed_files(path)
    for step, files in listed.items():
        # A file may hold several steps itself.
        inner = list(zip(*map(read_steps, files), strict=True))
        for pieces in inner:
            grid = join_grids(pieces)
            grid.step = step if len(inner) == 1 else grid.step if len(listed) == 1 else f"{step} {grid.step}"
            grid.files = [*files, *grid.files]
            steps.append(grid)
    return steps


def listed_files(path: Path) -> dict[str, list[Path]]:
    """The files of each step, by the name that they all have, or else by its time."""
    root = parse_xml(plain_bytes(path), path)
    allowed = (".vtu", ".vtp") if path.suffix.lower() == ".pvtu" else (".vtu", ".vtp", ".vtk", ".pvtu")
    files: dict[str, list[Path]] = {}
    names: dict[str, set[str]] = {}
    for entry in [*root.iter("DataSet"), *root.iter("Piece")]:
        file = companion(path, entry.get("file") or entry.attrib["Source"])
        if file.suffix.lower() not in allowed:
            raise InputError(path, f'it lists "{file.name}", which is not a VTU file', "Save the steps as .vtu.")
        time = time_label(entry.get("timestep", "0"))
        files.setdefault(time, []).append(file)
        names.setdefault(time, set()).add(entry.get("name", ""))
    if not files:
        raise InputError(path, "it lists no files", "Export it again.")
    check_case_count(len(files), path)
    return dict(zip(step_labels(names), files.values(), strict=True))


def mentions(path: Path, *words: bytes) -> bool:
    """Whether a VTK file, or the first step of a series, holds any of `words`. It tells which program wrote it."""
    if path.suffix.lower() in (".vtk", ".vtu", ".pvtu"):
        return holds(path, *words)
    try:
        with reading(path, "PVD"):
            files = next(iter(listed_files(path).values())) if path.suffix.lower() == ".pvd" else []
    except InputError:
        return False
    return any(holds(file, *words) for file in files)


def time_label(time: str | float) -> str:
    """meshio writes whatever it is given as a time, such as a case's name."""
    try:
        return f"{float(time):.12g}"
    except ValueError:
        return str(time).strip()


def step_labels(names: dict[str, set[str]]) -> list[str]:
    """From the names found at each time: those names if they tell the steps apart, or else the times."""
    single = [next(iter(found)) if len(found) == 1 else "" for found in names.values()]
    return single if all(single) and len(set(single)) == len(single) else list(names)
