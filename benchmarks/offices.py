"""The office sample several times side by side, in 393 combinations generated to EN 1990."""

import shutil
import tomllib
from pathlib import Path

import h5py
import numpy as np
import tomli_w

OFFICE = Path(__file__).parents[1] / "sample_models" / "office"
APART = 50.0
WIND, ALTERNATE = {"type": "wind", "reversible": True}, {"type": "office", "exclusive": "odd"}
ACTIONS = {"G": "permanent", "Q1": ALTERNATE, "Q2": "office", "S": "snow", "WX": WIND, "WY": WIND, "Q3": ALTERNATE}


def offices(folder: Path, copies: int, project: Path = OFFICE / "project.toml") -> Path:
    """Write the forces and one of the office's projects for them into a new folder, and return the project's path."""
    folder.mkdir(parents=True)
    with h5py.File(shutil.copyfile(OFFICE / "forces.h5", folder / "forces.h5"), "r+") as file:
        for name, values in _repeated(file, copies).items():
            del file[name]
            file[name] = values
        del file["case_kinds"]
    keys = tomllib.loads(project.read_text(encoding="utf-8")) | {"actions": ACTIONS}
    del keys["combinations"]
    for section in keys["sections"]:
        if near := section["elements"].get("near"):
            near["points"] = [[x + APART * copy, y] for copy in range(copies) for x, y in near["points"]]
    (folder / project.name).write_text(tomli_w.dumps(keys), encoding="utf-8")
    return folder / project.name


def _repeated(file: h5py.File, copies: int) -> dict[str, object]:
    def shifted(values: np.ndarray, step: object) -> np.ndarray:
        return np.concatenate([values + copy * np.asarray(step) for copy in range(copies)])

    def starts(name: str) -> np.ndarray:
        return np.append(0, np.cumsum(np.tile(np.diff(file[name]), copies)))

    cells, groups = len(file["mesh/ids"]), np.split(file["groups/members"][:].astype(int), file["groups/starts"][1:-1])
    new = {
        "mesh/ids": shifted(file["mesh/ids"][:].astype(int), cells),
        "mesh/points": shifted(file["mesh/points"][:], (APART, 0, 0)),
        "mesh/connectivity": shifted(file["mesh/connectivity"][:], len(file["mesh/points"])),
        "mesh/cell_types": np.tile(file["mesh/cell_types"], copies),
        "mesh/offsets": starts("mesh/offsets"),
        "groups/members": np.concatenate([shifted(group, cells) for group in groups]),
        "groups/starts": file["groups/starts"][:] * copies,
    }
    for kind in ("shells", "frames"):
        # The live loads are halved into patterns, and a tenth of their sum is snow.
        g, q1, q2, wx, wy = np.tile(file[f"{kind}/values"], (copies, 1, 1)).transpose(1, 0, 2)
        new[f"{kind}/values"] = np.stack([g, q1 / 2, q2 / 2, q1 / 2, (q1 + q2) / 10, wx, wy], axis=1)
        new[f"{kind}/cases"] = ["G", "Q1", "Q2", "Q3", "S", "WX", "WY"]
        new[f"{kind}/elements"] = shifted(file[f"{kind}/elements"][:].astype(int), cells)
        new[f"{kind}/starts"] = starts(f"{kind}/starts")
        new[f"{kind}/points"] = np.tile(file[f"{kind}/points"][:].astype("S"), copies)
    return new
