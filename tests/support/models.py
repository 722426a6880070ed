"""Small projects and sources for tests, in kN and m."""

import numpy as np
import tomli_w

import rcpost
from rcpost.model import COMPONENTS, Kind

SLAB = {
    "name": "slab", "elements": "all", "shape": "shell", "thickness": 250, "concrete": "C30/37", "steel": "B500B",
    "exposure": "XC3", "modular_ratio": 15, "cover": 30,
    "bottom": {"x": "12@150", "y": "12@150"}, "top": {"x": "12@150", "y": "12@150"},
}  # fmt: skip
BEAM = {
    "name": "beam", "elements": "all", "shape": "rectangle", "width": 300, "height": 500, "concrete": "C30/37",
    "steel": "B500B", "exposure": "XC3", "modular_ratio": 15, "cover": 30, "bottom": "4x20", "top": "2x16",
}  # fmt: skip


def section(base, **changes):
    """`base` with some keys changed; None takes a key away."""
    return {key: value for key, value in (base | changes).items() if value is not None}


def project(*sections, code="en1992-2023", kinds=("quasi-permanent",), cracking="auto", **more):
    """A project with one combination of each of `kinds`, named after it, on the case "L"."""
    combinations = {kind: {"kind": kind, "factors": {"L": 1.0}} for kind in kinds}
    options = {"cracking": cracking, **more.pop("options", {})}
    return {"format": 1, "code": code, "combinations": combinations, "options": options, "sections": sections, **more}


def table(kind, **columns):
    """A plain table. Forces left out are 0, elements count from 1, and the case is "L"."""
    count = max(np.size(values) for values in (0, *columns.values()))
    return {"element": np.arange(1, count + 1), "case": "L", **dict.fromkeys(COMPONENTS[kind], 0.0), **columns}


def shells(mesh=None, **columns):
    return rcpost.from_arrays(shells=table(Kind.SHELL, **columns), mesh=mesh, force_unit="kN", length_unit="m")


def frames(mesh=None, **columns):
    return rcpost.from_arrays(frames=table(Kind.FRAME, **columns), mesh=mesh, force_unit="kN", length_unit="m")


def check_one(keys, forces, **settings):
    """The row of `elements.csv` for one element with the section `keys` under `forces`."""
    source = (shells if keys["shape"] == "shell" else frames)(**forces)
    return rcpost.check(project(keys, **settings), source).elements.iloc[0]


def grid(columns, rows, size=1.0):
    """Points and quads of a level plate at the origin, with normals up."""
    x, y = np.meshgrid(np.arange(columns + 1) * size, np.arange(rows + 1) * size)
    first = (np.arange(rows)[:, None] * (columns + 1) + np.arange(columns)).ravel()
    quads = np.column_stack([first, first + 1, first + columns + 2, first + columns + 1])
    return np.column_stack([x.ravel(), y.ravel(), np.zeros(x.size)]), quads


def write_project(path, content):
    path.write_text(tomli_w.dumps(content), encoding="utf-8")
    return path
