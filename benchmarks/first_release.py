"""Whole runs beside those of release 0.1.0. Run: python benchmarks/first_release.py PYTHON [PART...]

PYTHON is the interpreter of an environment that has that release. The parts are compiling and offices; both by default.
Each release checks its own project of the office sample, with all that it checks by default.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from common import report
from offices import OFFICE, offices


def run(python: str, folder: Path, *arguments: object, cache: Path | None = None) -> tuple[float, float]:
    """Seconds by the clock; and of the processors, which Windows does not count for other processes."""
    hidden = ("NUMBA_",) if cache else ()
    hidden += () if python == sys.executable else ("PYTHONPATH", "NUMBA_")
    settings = {key: value for key, value in os.environ.items() if not key.startswith(hidden)}
    settings |= {"NUMBA_CACHE_DIR": str(cache)} if cache else {}

    def now() -> np.ndarray:
        used = psutil.Process().cpu_times()
        return np.array([time.perf_counter(), used.children_user + used.children_system])

    start, command = now(), [python, "-m", "rcpost", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, env=settings, capture_output=True, text=True, check=False)
    assert done.returncode in (0, 1), done.stderr
    return tuple(now() - start)


def compare(label: str, own: tuple[float, float], earlier: tuple[float, float]) -> None:
    (clock, used), (their_clock, their_used) = own, earlier
    print(f"{label}: {clock:.1f} s, {used:.1f} s of the processors; release 0.1.0 {their_clock:.1f}, {their_used:.1f}")
    report("  time over that of the release", clock / their_clock, 1, at_least=False)


def compiling(release: str, folder: Path) -> None:
    for sample in ("office", "beam"):
        projects = ((sys.executable, OFFICE.with_name(sample)), (release, folder / sample))
        found = [
            run(python, folder, "check", at / "project.toml", "--out", "out", cache=folder / f"{sample}-{number}")
            for number, (python, at) in enumerate(projects)
        ]
        compare(f"The {sample} with nothing cached", *found)


def ten_offices(release: str, folder: Path) -> None:
    own, earlier = offices(folder / "own", 10), offices(folder / "earlier", 10, folder / "office/project.toml")
    pairs = (sys.executable, own), (release, earlier)
    # The first round may have to compile.
    rounds = [
        [run(python, folder, "check", at, "--out", at.with_name("out")) for python, at in pairs] for _ in range(3)
    ]
    compare("Ten offices in 393 combinations", *map(min, zip(*rounds, strict=True)))


def main(release: str, *parts: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        for sample in ("office", "beam"):
            run(release, Path(name), "example", sample)
        for part, measure in (("compiling", compiling), ("offices", ten_offices)):
            if part in parts or not parts:
                measure(release, Path(name))


if __name__ == "__main__":
    main(str(Path(sys.argv[1]).absolute()), *sys.argv[2:])
