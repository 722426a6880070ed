"""What sizing costs in processor time, and how light its steel is. Run: python benchmarks/sizing.py [PART ...]

The parts are block, offices and quality.
"""

import sys
import tempfile
import time
import tomllib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from scipy.spatial.transform import Rotation

import rcpost
from common import report
from offices import OFFICE, offices

BLOCK = OFFICE.parent / "block"
SMALL_CATALOGUE = {"diameters": [10, 16], "spacings": [100, 200], "zones": 0, "layers": 1}
TURN = 47.0

Answer = TypeVar("Answer")


def timed(function: Callable[[], Answer]) -> tuple[float, Answer]:
    start, answer = time.process_time(), function()
    return time.process_time() - start, answer


def turned_block() -> tuple[dict[str, Any], rcpost.Source]:
    """With its mesh, the axes of its forces and its bars."""
    project = tomllib.loads((BLOCK / "bare.toml").read_text(encoding="utf-8"))
    source, turn = rcpost.read(BLOCK / "forces.h5"), Rotation.from_euler("z", TURN, degrees=True).as_matrix().T
    for section in project["sections"]:
        if "bar_angle" in section:
            section["bar_angle"] += TURN
        if "top_face" in section:
            section["top_face"] = {key: (point @ turn).tolist() for key, point in section["top_face"].items()}
    forces = []
    for table in source.forces:
        vectors = {name: each @ turn for name in "xz" if (each := getattr(table.axes, name)) is not None}
        forces.append(replace(table, axes=replace(table.axes, **vectors)))
    mesh = replace(source.mesh, points=source.mesh.points @ turn)
    return project | {"results": {}}, replace(source, mesh=mesh, forces=forces)


def block() -> None:
    rcpost.check(BLOCK / "project.toml")
    size, design = timed(lambda: rcpost.design(BLOCK / "bare.toml", jobs=1))
    check = min(timed(lambda: rcpost.check(design.project, jobs=1))[0] for _ in range(2))
    tonnes, turned = design.summary["tonnes"], rcpost.design(*turned_block()).summary
    amounts = ", ".join(f"{name} {value:.2f} t" for name, value in tonnes.items() if value)
    print(f"The block: check {check:.1f} s, design {size:.1f} s; {design.summary['verdict']}; {amounts}")
    report("  sizing it", size / check, 12, at_least=False, unit=" checks")
    report("  steel after over required", tonnes["after"] / tonnes["required"], 1.4, at_least=False)
    change = 100 * abs(turned["tonnes"]["total"] / tonnes["total"] - 1)
    report(f"  turned by {TURN:g}° ({turned['verdict']}), its steel changes by", change, 3, at_least=False, unit=" %")


def ten_offices() -> None:
    with tempfile.TemporaryDirectory() as name:
        one, ten = (offices(Path(name, str(copies)), copies, OFFICE / "lean.toml") for copies in (1, 10))
        rcpost.check(one)
        (small, first), (large, second) = (timed(lambda path=path: rcpost.design(path, jobs=1)) for path in (one, ten))
    verdicts = first.summary["verdict"], second.summary["verdict"]
    print(f"Sizing one office {small:.0f} s ({verdicts[0]}), and ten {large:.0f} s ({verdicts[1]})")
    report("  ten over one", large / small, 11, at_least=False)


def quality() -> None:
    project = tomllib.loads((OFFICE / "lean.toml").read_text(encoding="utf-8"))
    project["results"]["files"] = [str(OFFICE / "forces.h5")]
    steel = {}
    for search in ("quick", "exhaustive"):
        elements = rcpost.design(project | {"design": {**SMALL_CATALOGUE, "search": search}}).elements
        steel[search] = elements.filter(regex="required_(bottom|top)_").sum(axis=1)[elements.kind == "shell"]
    same, excess = np.isclose(*steel.values()).mean(), steel["quick"].sum() / steel["exhaustive"].sum() - 1
    print(f"Quick search on 256 meshes: the lightest in {same:.2%} of the office's shells, {excess:.3%} more steel")


if __name__ == "__main__":
    parts = {"block": block, "offices": ten_offices, "quality": quality}
    for part in sys.argv[1:] or parts:
        parts[part]()
