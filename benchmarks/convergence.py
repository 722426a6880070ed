"""Counts unsolved states among random ones that have a solution. Run: python benchmarks/convergence.py [SEED]

A shell with bars both ways, at any level, carries any forces: the bars pull and the concrete pushes back on either side
of them. The same holds for a frame with one bar. So every state here has a solution.
"""

import sys

import numpy as np

from common import BEAM, SLAB, project_of
from rcpost.mapping.bars.layouts import Layouts, Section
from rcpost.mechanics.service.analysis import ServiceAnalysis
from rcpost.mechanics.service.states import Materials
from rcpost.project.file import load_project

SECTIONS, STATES = 50, 4_000
SHELL_LOADS = {
    "general": [1, 1, 1, 1, 1, 1], "bending": [0, 0, 0, 1, 1, 1], "membrane": [1, 1, 1, 0, 0, 0],
    "pure tension": [1, 1, 0, 0, 0, 0], "pure twist": [0, 0, 0, 0, 0, 1], "one-way": [1, 0, 0, 1, 0, 0],
    "zero": [0] * 6, "sizes 1e-8 to 1": None, "one-way, turned": None,
}  # fmt: skip


def random_shell(rng: np.random.Generator, bars: str) -> dict:
    def face() -> dict:
        return {axis: f"{rng.choice([8, 10, 12, 16, 25])}@{rng.integers(75, 300)}" for axis in "xy"}

    thickness = int(rng.integers(180, 1200))
    cover = thickness / 2 - 12 if bars == "one central mesh" else int(rng.integers(15, 40))
    return SLAB | {
        "thickness": thickness,
        "cover": cover,
        "bottom": face(),
        "top": face() if bars == "both faces" else {},
    }


def random_frame(rng: np.random.Generator, shape: str) -> dict:
    size = int(rng.integers(300, 1500))
    if shape == "circle":
        keys = {key: value for key, value in BEAM.items() if key not in ("width", "height", "bottom", "top")}
        return keys | {"shape": shape, "diameter": size, "bars": f"{rng.integers(4, 16)}x20"}
    flange = {"flange_width": int(rng.integers(700, 3000)), "flange_thickness": 120} if shape == "tee" else {}
    bars = {"bottom": f"{rng.integers(1, 6)}x20", "top": f"{rng.integers(0, 4)}x12"}
    return BEAM | {"shape": shape, "width": int(rng.integers(200, 600)), "height": size} | flange | bars


def random_forces(rng: np.random.Generator, load: str) -> np.ndarray:
    forces = rng.normal(size=(SECTIONS, STATES, 6))
    if load == "sizes 1e-8 to 1":
        return forces * 10 ** rng.uniform(-8, 0, forces.shape) * (rng.random(forces.shape) > 0.3)
    if load == "one-way, turned":
        angle = rng.uniform(0, np.pi, forces.shape[:2]) * 10 ** rng.uniform(-6, 0, forces.shape[:2])
        along = np.stack([np.cos(angle) ** 2, np.sin(angle) ** 2, np.cos(angle) * np.sin(angle)], axis=-1)
        return np.concatenate([forces[..., :1] * along, forces[..., 3:4] * along], axis=-1)
    return (np.abs(forces) if load == "pure tension" else forces) * SHELL_LOADS[load]


def unsolved(rng: np.random.Generator, keys: list[dict], forces: np.ndarray) -> int:
    stated = [Section.without_materials(load_project(project_of(each)).sections[0]) for each in keys]
    sections = Layouts.of(stated, "benchmark").sections
    moduli = np.repeat(rng.uniform(7_000, 45_000, (SECTIONS, 1)), 3, axis=1)
    analysis = ServiceAnalysis(sections, Materials(np.full(SECTIONS, 2e5), moduli, np.ones(SECTIONS)), True)
    return int(np.count_nonzero(analysis.stresses(forces, np.arange(SECTIONS), np.zeros(STATES)).status))


def main() -> None:
    rng, counts = np.random.default_rng(int(sys.argv[1]) if sys.argv[1:] else 1), {}
    for bars in ("both faces", "no top bars", "one central mesh"):
        for load in SHELL_LOADS:
            keys = [random_shell(rng, bars) for _ in range(SECTIONS)]
            counts["shell", bars, load] = unsolved(rng, keys, random_forces(rng, load) * np.repeat([300, 5e4], 3))
    for shape in ("rectangle", "tee", "circle"):
        for load in ("general", "sizes 1e-8 to 1"):
            keys = [random_frame(rng, shape) for _ in range(SECTIONS)]
            counts["frame", shape, load] = unsolved(rng, keys, random_forces(rng, load) * np.repeat([5e5, 1e8], 3))
    for name, count in counts.items():
        if count:
            print(f"  {', '.join(name)}: {count} unsolved")
    for kind in ("shell", "frame"):
        found = [count for name, count in counts.items() if name[0] == kind]
        print(f"{kind}s: {sum(found)} unsolved of {len(found) * SECTIONS * STATES:,} states (target 0)")


if __name__ == "__main__":
    main()
