"""Ultimate bending: speed against structuralcodes, and memory against the number of states.

Run `python benchmarks/bending.py`. It needs the development dependencies. Times are processor times on one thread.
"""

import sys
import time
import tracemalloc
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from common import report
from rcpost.batch.checker import Checker
from rcpost.batch.run import chunks
from rcpost.mapping.job import Job, prepare
from support.models import BEAM, SLAB, frames, project, section, shells
from support.ultimate import CIRCLE, peer_section

COLUMN = section(BEAM, width=400, height=600, bottom="4x20", top="4x20", sides="2x20", links="8@200")
TEE = section(BEAM, shape="tee", flange_width=1200, flange_thickness=150, links="8@200")
# The mean and the spread of each force, in kN and m.
FRAME = {"N": (-800, 700), "Vy": (0, 30), "Vz": (0, 80), "My": (0, 150), "Mz": (0, 80)}
FLOOR = {"nxx": (0, 10), "nyy": (0, 10), "nxy": (0, 5), "mxx": (0, 25), "myy": (0, 25), "mxy": (0, 8), "vx": (0, 40)}
WALL = {"nxx": (0, 60), "nyy": (-800, 500), "nxy": (0, 100), "mxx": (0, 3), "myy": (0, 10), "mxy": (0, 1), "vy": (0, 9)}


def random_job(keys: dict, spreads: dict, elements: int, combinations: int = 1) -> Job:
    rng = np.random.default_rng(0)
    forces = {name: rng.normal(*spread, elements) for name, spread in spreads.items()}
    kinds = {f"U{i}": {"kind": "ultimate", "factors": {"L": 1 + i / combinations}} for i in range(combinations)}
    return prepare(project(keys) | {"combinations": kinds}, (shells if keys is SLAB else frames)(**forces))


def run(job: Job, check: str) -> float:
    """Seconds per state, from the forces of the cases to the verdicts."""
    part, start = job.parts[0], time.process_time()
    checker = Checker(job, part, [check])
    for chunk in chunks(part, len(job.combinations)):
        checker(chunk)
    return (time.process_time() - start) / len(part) / len(job.combinations)


def best(job: Job, check: str) -> float:
    return min(run(job, check) for _ in range(3))


def peer_seconds(job: Job, integrator: str) -> float:
    """For one bending resistance at a given axial force and angle of the neutral axis, once the section is set up."""
    calculator = peer_section(job.parts[0].layouts[0], 2023, rising=True, integrator=integrator).section_calculator
    calculator.calculate_bending_strength(0.1, 0)
    start = time.process_time()
    for angle, n in zip(np.linspace(0.2, 6, 12), np.linspace(0, -1.6e6, 12), strict=True):
        calculator.calculate_bending_strength(angle, n)
    return (time.process_time() - start) / 12


def main() -> None:
    print("One biaxial utilisation against one resistance of structuralcodes")
    for name, keys in (("rectangle", COLUMN), ("tee", TEE), ("circle", CIRCLE)):
        job = random_job(keys, FRAME, 10_000, 10)
        ours, default, fibre = best(job, "bending"), peer_seconds(job, "marin"), peer_seconds(job, "fiber")
        report(f"  {name}, {1e6 * ours:.1f} µs against {1e3 * default:.0f} ms", default / ours, 1000, unit=" times")
        print(f"    against its fibre integrator, {1e3 * fibre:.0f} ms: {fibre / ours:,.0f} times")
    print("Shell states")
    for name, spreads in (("floor", FLOOR), ("wall", WALL)):
        job = random_job(SLAB, spreads, 20_000, 10)
        print(f"  {name:10}" + ", ".join(f"{c} {1e6 * best(job, c):.2f} µs" for c in ("bending", "shear", "min_steel")))
    print("Peak memory of the bending check, above that of the forces")
    for combinations in (10, 200):
        job = random_job(SLAB, FLOOR, 20_000, combinations)
        tracemalloc.start()
        run(job, "bending")
        print(f"  {20_000 * combinations:>9,} states {tracemalloc.get_traced_memory()[1] / 1e6:6.1f} MB")
        tracemalloc.stop()


if __name__ == "__main__":
    main()
