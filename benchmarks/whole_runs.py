"""Whole runs of `rcpost check`, from process start to files written. Run: python benchmarks/whole_runs.py [PART...]

The parts are speed, memory and start; all by default. They take a few minutes and 4 GB of temporary files.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import psutil
import tomli_w

import rcpost
from common import SLAB, best_times, project_of, report, report_threads, source_of
from rcpost.model import Kind, Mesh

SAMPLES = Path(__file__).parents[1] / "sample_models"
DEPENDENCIES = "numpy, scipy, meshio, pandas, h5py, click, numba, pydantic, rich, pyarrow, python_calamine"


def flat_slab(count: int, cases: int) -> rcpost.Source:
    """A slab of 0.5 m shells with the moments of 6 m bays. Each case is another size of that, with its own noise."""
    rng, columns = np.random.default_rng(1), 1000 if count > 200_000 else 400
    row, column = np.divmod(np.arange(count), columns)
    x, y = np.meshgrid(np.arange(columns + 1) / 2, np.arange(row[-1] + 2) / 2)
    quads = (row * (columns + 1) + column)[:, None] + [0, 1, columns + 2, columns + 1]
    mesh = Mesh.from_blocks(np.column_stack([x.ravel(), y.ravel()]), [("quad", quads)], unit=1000.0)
    u, v = np.pi * (column + 0.5) / 6, np.pi * (row + 0.5) / 6
    moments = [-np.cos(u) * (1 + np.cos(v) / 2), -np.cos(v) * (1 + np.cos(u) / 2), 0.4 * np.sin(u) * np.sin(v)]
    shears = [-np.pi / 3 * np.sin(a) * (1 + 0.9 * np.cos(b)) for a, b in ((u, v), (v, u))]  # v = -div m
    shape = np.column_stack([0 * u, 0 * u, 0 * u, *moments, *shears]) * 27
    forces = rng.standard_normal((count, cases, 8)) * [20, 20, 10, 1, 1, 1, 2, 2]
    forces += shape[:, None] * rng.uniform(0.7, 1, (cases, 1))
    return source_of(Kind.SHELL, forces.round(3), mesh)


def write_project(folder: Path, name: str, forces: str, combinations: dict) -> Path:
    keys = project_of(SLAB, results={"files": [forces]}, combinations=combinations)
    (folder / name).write_text(tomli_w.dumps(keys), encoding="utf-8")
    return folder / name


def superposed(count: int) -> dict:
    """Half quasi-permanent and half characteristic, each from all 10 cases."""
    factors = np.random.default_rng(2).dirichlet(np.ones(10), count) * 1.15
    kinds = ("quasi-permanent", "characteristic")
    return {
        f"K{i}": {"kind": kinds[i % 2], "factors": {f"C{c}": float(f) for c, f in enumerate(row)}}
        for i, row in enumerate(factors)
    }


def measure(*arguments: object) -> tuple[float, float]:
    """Seconds, and the peak resident memory in MB, of a Python process."""
    start, peak = time.perf_counter(), 0
    with psutil.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        while True:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            with suppress(psutil.TimeoutExpired):
                assert process.wait(0.01) in (0, 1), arguments
                return time.perf_counter() - start, peak / 1e6


def check(project: Path, out: Path, *options: object) -> tuple[float, float]:
    return measure("-m", "rcpost", "check", project, "--out", out, *options)


def speed(folder: Path) -> None:
    source = flat_slab(100_000, 50)
    rcpost.convert(source, folder / "forces.h5")
    rcpost.convert(source, folder / "forces.csv")
    kinds = ("quasi-permanent", "characteristic")
    project = write_project(folder, "project.toml", "forces.h5", {f"C{c}": {"kind": kinds[c % 2]} for c in range(50)})
    share = (rcpost.check(project).elements.cracking_ratio > 1).mean()
    print(f"100,000 shells in 50 stored combinations, {share:.0%} cracked")
    read_csv = f"import pandas; pandas.read_csv({str(folder / 'forces.csv')!r})"
    own, peer = best_times(partial(check, project, folder / "out"), partial(measure, "-c", read_csv))
    print(f"  rcpost check {own:.2f} s; a process running pandas.read_csv {peer:.2f} s")
    report("  time over that of pandas", own / peer, 1, at_least=False)
    cracked = project_of(SLAB, options={"cracking": "always"})
    one, two = (partial(rcpost.check, cracked, source, jobs=jobs) for jobs in (1, 2))
    report_threads(", all cracked, set-up included", one, two, repeats=5)


def memory(folder: Path) -> None:
    for name, count in (("small.h5", 100_000), ("large.h5", 1_000_000)):
        rcpost.convert(flat_slab(count, 10), folder / name)
    runs = {}
    for name, forces, count, options in (
        ("100,000 x 200", "small.h5", 200, ()), ("1,000,000 x 20", "large.h5", 20, ()),
        ("1,000,000 x 200", "large.h5", 200, ()), ("100,000 x 20 --states", "small.h5", 20, ("--states",)),
        ("100,000 x 200 --states", "small.h5", 200, ("--states",)),
    ):  # fmt: skip
        runs[name] = check(write_project(folder, "project.toml", forces, superposed(count)), folder / "out", *options)
        print(f"{name}: {runs[name][0]:.1f} s, {runs[name][1]:,.0f} MB")
    seconds, megabytes = runs["1,000,000 x 200"]
    report("  memory at 1,000,000 x 200", megabytes, 1000, at_least=False, unit=" MB")
    report("  time for ten times the elements", seconds / runs["100,000 x 200"][0], 11, at_least=False)
    report("  time for ten times the combinations", seconds / runs["1,000,000 x 20"][0], 11, at_least=False)
    print(f"  memory for ten times the combinations: {megabytes / runs['1,000,000 x 20'][1]:.2f}", end="")
    print(f"; with --states {runs['100,000 x 200 --states'][1] / runs['100,000 x 20 --states'][1]:.2f}")


def start(folder: Path) -> None:
    beam = partial(check, SAMPLES / "beam/project.toml", folder / "out")
    own, imports = best_times(beam, partial(measure, "-c", f"import {DEPENDENCIES}"), repeats=10)
    print(f"beam sample {own:.2f} s; importing {DEPENDENCIES} {imports:.2f} s")
    report("  time over that of the imports", own / imports, 2, at_least=False)
    seconds, megabytes = min(check(SAMPLES / "office/project.toml", folder / "out") for _ in range(3))
    print(f"--help {min(measure('-m', 'rcpost', '--help')[0] for _ in range(3)):.2f} s; office sample {seconds:.1f} s")
    report("  memory of the office", megabytes, 1000, at_least=False, unit=" MB")


if __name__ == "__main__":
    for part in (speed, memory, start):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            with tempfile.TemporaryDirectory() as scratch:
                part(Path(scratch))
