"""What many bar layouts, sections or zones cost. Run: python benchmarks/layouts.py [OTHER_RCPOST] [--elements N]

Each job is a whole `rcpost check` of one flat slab with the same forces, so the work per element is the same.
OTHER_RCPOST is the `rcpost` program of another installation, against which the job with one layout is timed too.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import psutil
import tomli_w

import rcpost
from common import SLAB, project_of, report, source_of
from rcpost.model import Kind, Mesh

SECTIONS, ZONES = 2000, 500
LAYERS = ("bottom_x", "bottom_y", "top_x", "top_y")
SECTION = {**SLAB, "thickness": 260, "bottom": "14@150", "top": "14@150"}
COMBINATIONS = {
    "QP": {"kind": "quasi-permanent", "factors": {"C0": 1.0, "C1": 0.3}},
    "CH": {"kind": "characteristic", "factors": {"C0": 1.0, "C1": 1.0}},
    "ULS": {"kind": "ultimate", "factors": {"C0": 1.35, "C1": 1.5}},
}


def flat_slab(count: int) -> rcpost.Source:
    """A square of 0.5 m shells with the moments of 6 m bays."""
    side = int(np.ceil(count**0.5))
    row, column = np.divmod(np.arange(count), side)
    y, x = np.divmod(np.arange((side + 1) ** 2), side + 1)
    quads = (row * (side + 1) + column)[:, None] + [0, 1, side + 2, side + 1]
    mesh = Mesh.from_blocks(np.column_stack([x, y]) / 2, [("quad", quads)], unit=1000.0)
    u, v = np.cos(column * np.pi / 6), np.cos(row * np.pi / 6)
    forces = np.column_stack([0 * u, 0 * u, 0 * u, 30 * u, 30 * v, 4 * u * v, 20 * u, 20 * v])
    return source_of(Kind.SHELL, forces[:, None] * [[1.0], [0.4]], mesh)


def bars(layout: int) -> list[str]:
    """Four layers with 20 spacings each give 160,000 layouts."""
    return [f"14@{100 + 5 * (layout // 20**layer % 20)}" for layer in range(4)]


def schedule(file: Path, count: int, layouts: int) -> dict[str, Any]:
    rows = [("element", *LAYERS), *((str(index + 1), *bars(index % layouts)) for index in range(count))]
    file.write_text("".join(",".join(row) + "\n" for row in rows), encoding="utf-8")
    return {"schedules": [{"file": file.name}]}


def sections(count: int) -> dict[str, Any]:
    """Each has its own bars, on a range of ids."""
    tables = []
    for number, ids in enumerate(np.array_split(np.arange(1, count + 1), SECTIONS)):
        layers = bars(number)
        own = {"bottom": {"x": layers[0], "y": layers[1]}, "top": {"x": layers[2], "y": layers[3]}}
        tables.append({**SECTION, "name": f"slab {number + 1}", "elements": f"{ids[0]}-{ids[-1]}", **own})
    return {"sections": tables}


def zones(count: int) -> dict[str, Any]:
    """Squares on a grid, chosen in turn by each of the selectors of an area."""
    across = int(np.ceil(ZONES**0.5))
    pitch = (count**0.5 - 1) / 2 / across
    half, tables = max(pitch / 4, 0.5), []
    for number in range(ZONES):
        x, y = ((index + 0.5) * pitch for index in divmod(number, across))
        selectors = (
            {"box": [[x - half, y - half, -1], [x + half, y + half, 1]], "orientation": "horizontal"},
            {"near": {"points": [[x, y]], "distance": half}},
            {"polygon": [[x - half, y - half], [x + half, y - half], [x + half, y + half], [x - half, y + half]]},
            {"rectangle": {"centre": [x, y], "size": [2 * half, 2 * half]}},
        )
        top = f"12@{200 + 5 * (number % 20)}"
        tables.append({"name": f"zone {number + 1}", "elements": selectors[number % 4], "top": top})
    return {"zones": tables}


def measure(command: list[Any]) -> tuple[float, float]:
    """Seconds, and the peak resident memory in MB, of a process."""
    start, peak = time.perf_counter(), 0
    with psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while True:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            with suppress(psutil.TimeoutExpired):
                # A traceback exits with 1 too, but writes no results.
                assert process.wait(0.01) in (0, 1) and (command[-1] / "summary.json").exists(), command
                return time.perf_counter() - start, peak / 1e6


def run(folder: Path, count: int, repeats: int, other: str | None) -> None:
    rcpost.convert(flat_slab(count), folder / "forces.h5")
    one, scheduled = "one layout", "one layout in a schedule"
    each, many_sections, many_zones = "a layout each", f"{SECTIONS:,} sections", f"{ZONES} zones"
    tables = {
        one: {},
        scheduled: schedule(folder / "same.csv", count, 1),
        each: schedule(folder / "own.csv", count, count),
        many_sections: sections(count),
        many_zones: zones(count),
    }
    jobs = {}
    for number, (name, more) in enumerate(tables.items()):
        keys = project_of(SECTION, results={"files": ["forces.h5"]}, combinations=COMBINATIONS, **more)
        (project := folder / f"project-{number}.toml").write_text(tomli_w.dumps(keys), encoding="utf-8")
        jobs[name] = [sys.executable, "-m", "rcpost", "check", project]
    if other:
        jobs[other] = [other, "check", jobs[one][-1]]

    def once(name: str) -> tuple[float, float]:
        with tempfile.TemporaryDirectory() as out:
            return measure([*jobs[name], "--out", Path(out)])

    # The first run of an installation compiles its kernels.
    for name in filter(None, (one, other)):
        once(name)
    best = dict(zip(jobs, np.min([[once(name) for name in jobs] for _ in range(repeats)], axis=0), strict=True))
    print(f"{count:,} shells, the least of {repeats} runs in turn")
    for name, (seconds, megabytes) in best.items():
        print(f"  {name}: {seconds:.2f} s, {megabytes:,.0f} MB")
    pairs = [(each, one), (each, scheduled), (many_sections, one), (many_zones, one)]
    for name, base in pairs:
        for quantity, ratio in zip(("time", "memory"), best[name] / best[base], strict=True):
            report(f"{name} over {base}, {quantity}", ratio, 2, at_least=False)
    if other:
        report(f"{one} over {other}, time", best[one][0] / best[other][0], 1, at_least=False)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", nargs="?", metavar="OTHER_RCPOST")
    parser.add_argument("--elements", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    if arguments.elements < 5 * SECTIONS:
        parser.error(f"give at least {5 * SECTIONS} elements, so that the zones do not pile up")
    with tempfile.TemporaryDirectory() as scratch:
        run(Path(scratch), arguments.elements, arguments.repeats, arguments.other)
