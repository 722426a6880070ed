"""What sizing the office costs, in checks of it; and how near the quick search comes to exhaustive search."""

import tempfile
import tomllib
from functools import partial
from pathlib import Path

import numpy as np

import rcpost
from common import best_times, report

OFFICE = Path(__file__).parents[1] / "sample_models" / "office"
SMALL_CATALOGUE = {"diameters": [10, 16], "spacings": [100, 200], "zones": 0}


def cost() -> None:
    with tempfile.TemporaryDirectory() as folder:
        check, size = best_times(
            partial(rcpost.check, OFFICE / "lean.toml", out=Path(folder) / "checked"),
            partial(rcpost.design, OFFICE / "lean.toml", out=Path(folder) / "sized"),
        )
    print(f"The lean office: check {check:.2f} s, design {size:.2f} s")
    report("Sizing it", size / check, 30, at_least=False, unit=" checks")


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
    cost()
    quality()
