"""What the benchmarks share: timing, and synthetic models."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from rcpost import Source
from rcpost.model import ForceTable, Kind, Mesh, unit_factors

Clock = Callable[[], float]
MATERIALS = {"elements": "all", "concrete": "C30/37", "steel": "B500B", "exposure": "XC3", "creep": 2.0, "cover": 30}
SLAB = {"name": "slab", "shape": "shell", "thickness": 250, "bottom": "12@150", "top": "12@150", **MATERIALS}
BEAM = {"name": "beam", "shape": "rectangle", "width": 300, "height": 500, "bottom": "4x20", "top": "4x16", **MATERIALS}


def best_time(function: Callable[[], Any], repeats: int = 5, clock: Clock = time.perf_counter) -> float:
    """Seconds, of the quickest of several calls."""
    times = []
    for _ in range(repeats):
        start = clock()
        function()
        times.append(clock() - start)
    return min(times)


def best_times(*functions: Callable[[], Any], repeats: int = 5, clock: Clock = time.perf_counter) -> list[float]:
    """Likewise for several, called in turn, so that a slow spell of the machine does not fall on one alone."""
    return np.min([[best_time(function, 1, clock) for function in functions] for _ in range(repeats)], axis=0).tolist()


def report_threads(label: str, one: Callable[[], Any], two: Callable[[], Any], repeats: int) -> None:
    """The median of paired runs, with their range: a shared machine does not always have its second core free."""
    ratios = [best_time(one, 1) / best_time(two, 1) for _ in range(repeats)]
    report(f"  two threads over one{label} ({min(ratios):.2f} to {max(ratios):.2f})", float(np.median(ratios)), 1.7)


def report(label: str, value: float, target: float, at_least: bool = True, unit: str = "") -> None:
    met = value >= target if at_least else value <= target
    figure = f"{value:,.0f}" if value >= 100 else f"{value:.2f}"
    print(
        f"{label}: {figure}{unit} (target {'>=' if at_least else '<='} {target:,g}{unit}: {'met' if met else 'MISSED'})"
    )


def source_of(kind: Kind, forces: np.ndarray, mesh: Mesh | None = None) -> Source:
    """From (element, case, component) forces in kN and m. The cases are C0, C1, ..."""
    cases = [f"C{case}" for case in range(forces.shape[1])]
    table = ForceTable.from_array(kind, np.arange(1, len(forces) + 1), cases, forces * unit_factors(kind, 1e3, 1e3))
    return Source("benchmark", mesh, [table])


def project_of(section: dict[str, Any], **more: Any) -> dict[str, Any]:
    """Every case is a quasi-permanent combination, unless `more` says otherwise."""
    combinations = {"C*": {"kind": "quasi-permanent"}}
    return {"format": 1, "code": "en1992-2023", "combinations": combinations, "sections": [section], **more}
