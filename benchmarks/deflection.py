"""What deflections cost, and what moves them. Run: python benchmarks/deflection.py [PART...]

The parts are cost, memory and sensitivity; all by default. The last needs OpenSeesPy.
"""

import sys
import tempfile
import time
import tomllib
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

import rcpost
from common import SLAB, project_of, report, source_of
from rcpost.model import Kind, Mesh
from whole_runs import SAMPLES, check

sys.path.append(str(Path(__file__).parents[1] / "tests"))
DEFLECTION = {"shrinkage": 0.0004}


def cost() -> None:
    office = tomllib.loads((SAMPLES / "office/project.toml").read_text(encoding="utf-8"))
    office["results"]["files"] = [str(SAMPLES / "office/forces.h5")]
    office.pop("deflection", None)
    times = np.zeros((4, 2))
    for index in np.ndindex(times.shape):
        start = time.process_time()
        rcpost.check(office | {"deflection": DEFLECTION} if index[1] else office, jobs=1)
        times[index] = time.process_time() - start
    alone, both = times.min(axis=0)
    print(f"The office: its check {alone:.2f} s, with deflections {both:.2f} s")
    report("  deflections, in checks", both / alone - 1, 5, at_least=False)


def endless_flat_slab(bays: int, per_bay: int, span: float, load: float) -> rcpost.Source:
    """A square cut from it along lines of columns, by Fourier series. kN and m."""
    count, size = bays * per_bay, span / per_bay
    x, y = np.meshgrid(*[size * np.arange(count + 1)] * 2)
    first = np.arange(x.size).reshape(x.shape)[:-1, :-1].reshape(-1, 1)
    quads = first + np.array([0, 1, count + 2, count + 1])
    mesh = Mesh.from_blocks(np.column_stack([x.ravel(), y.ravel()]), [("quad", quads)], unit=1000.0)
    # The waves of the columns' forces, each spread over 0.5 m.
    waves = 2 * np.pi / span * np.arange(-60, 61)
    a, b = np.meshgrid(waves, waves)
    squared = np.where((a == 0) & (b == 0), np.inf, a**2 + b**2)
    w = -load * np.sinc(a / 4 / np.pi) * np.sinc(b / 4 / np.pi) / squared**2
    phases = np.exp(1j * np.outer(size * (np.arange(per_bay) + 0.5), waves))
    forces = np.zeros((count**2, 1, 8))
    for component, factor in enumerate((a**2 + 0.2 * b**2, b**2 + 0.2 * a**2, 0.8 * a * b), 3):
        forces[:, 0, component] = np.tile((phases @ (factor * w) @ phases.T).real, (bays, bays)).ravel()
    return source_of(Kind.SHELL, forces, mesh)


def memory() -> None:
    bays, span = 23, 8.0
    supports = [[span * x, span * y, 0] for x, y in np.ndindex(bays + 1, bays + 1)]
    kinds = {"QP": ("quasi-permanent", 1.0), "CH": ("characteristic", 1.25)}
    project = project_of(
        SLAB | {"top": "16@100"},
        results={"files": ["forces.h5"]},
        combinations={name: {"kind": kind, "factors": {"C0": factor}} for name, (kind, factor) in kinds.items()},
        deflection=DEFLECTION | {"supports": supports},
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rcpost.convert(endless_flat_slab(bays, 14, span, 9.0), folder / "forces.h5")
        (folder / "project.toml").write_text(tomli_w.dumps(project), encoding="utf-8")
        seconds, peak = check(folder / "project.toml", folder / "out")
        found = rcpost.load_results(folder / "out").elements.deflection
    print(f"One cracked floor of {len(found):,} shells: {seconds:.0f} s, deflection {found.max():.1f} mm")
    report("  elements without a deflection", found.isna().sum(), 0, at_least=False)
    report("  peak memory", peak, 4000, at_least=False, unit=" MB")


def sensitivity() -> None:
    """Of a flat slab of 3 x 3 bays."""
    from support.floors import flat_slab, flat_slab_project

    sources = {count: flat_slab(count)[0] for count in (8, 12, 24)}

    def largest(per_bay: int = 12, slab: Any = (), column: Any = (), **keys: Any) -> np.ndarray:
        found = []
        for code in ("en1992-2004", "en1992-2023"):
            project = flat_slab_project(sources[per_bay], code=code, peak=11 / 8.9, **keys)
            for section, changes in zip(project["sections"], (slab, slab, column), strict=True):
                section.update(changes)
            found.append(rcpost.check(project, sources[per_bay]).elements.deflection.max())
        return np.array(found)

    usual = largest()
    print(f"The flat slab under 2004 and 2023: {usual.round(1)} mm")
    for label, changes in {
        "tensile strength x 0.7": {"tension_factor": 0.7},
        "tensile strength x 1.34, which is f_ctm,fl": {"tension_factor": 1.34},
        "cracked by the characteristic load": {"cracked_by": "characteristic"},
        "no shrinkage": {"shrinkage": 0},
        "creep + 0.5": {"slab": {"creep": 3.0}},
        "columns of 250": {"column": {"width": 250, "height": 250, "bottom": "2x20", "top": "2x20"}},
        "columns of 600": {"column": {"width": 600, "height": 600}},
        "8 elements a span": {"per_bay": 8},
        "24 elements a span": {"per_bay": 24},
    }.items():
        print(f"  {label}: {(100 * (largest(**changes) / usual - 1)).round()} %")


if __name__ == "__main__":
    for part in (cost, memory, sensitivity):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
