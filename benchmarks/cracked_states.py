"""Cracked states with their crack width, on one core, beside two peers. Run: python benchmarks/cracked_states.py

The states are random and unrelated, with all their components. rcpost's time covers turning the forces, the cracked
analysis, the width of every crack and the envelope. The peers get the first of the same states.
"""

import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import genkai
import numpy as np
from structuralcodes.geometry import ShellGeometry, ShellReinforcement
from structuralcodes.materials import constitutive_laws as laws
from structuralcodes.materials.basic import ElasticMaterial, GenericMaterial
from structuralcodes.sections import ShellSection

from common import BEAM, SLAB, best_times, project_of, report, report_threads, source_of
from rcpost.batch.checker import Checker
from rcpost.batch.executors import open_pool
from rcpost.batch.run import chunks_for, run_job
from rcpost.mapping.job import Job, prepare
from rcpost.model import Kind

ELEMENTS, CASES = 10_000, 20
Run = Callable[[], object]


def cracked_job(section: dict, kind: Kind, forces: np.ndarray) -> Job:
    return prepare(project_of(section, code="en1992-2004", options={"cracking": "always"}), source_of(kind, forces))


def own_runs(section: dict, kind: Kind, forces: np.ndarray) -> list[Run]:
    """Of all the states: for the width alone, and with every other service check."""
    job = cracked_job(section, kind, forces)
    checkers = (Checker(job, job.parts[0], only=["crack"]), Checker(job, job.parts[0]))
    pieces = list(chunks_for(checkers[0], job.parts[0]))
    assert all((checker(chunk).columns["crack_width"] > 0).all() for chunk in pieces for checker in checkers)
    return [lambda checker=checker: [checker(chunk) for chunk in pieces] for checker in checkers]


def genkai_run(forces: np.ndarray) -> tuple[Run, int]:
    """And the number of states in it."""
    steel = genkai.SteelMaterial.eurocode(500)
    outline = [(-150, -250), (150, -250), (150, 250), (-150, 250)]
    section = genkai.ConcreteSection(outline, genkai.ConcreteMaterial.eurocode(30))
    section.add_bar_array_dia([(y, -210) for y in np.linspace(-110, 110, 4)], 20, steel)
    section.add_bar_array_dia([(y, 212) for y in np.linspace(-112, 112, 4)], 16, steel)
    states = []
    for state in (forces[:, [0, 4, 5]] * [1e3, -1e6, -1e6]).tolist():
        with suppress(genkai.GenkaiError):  # it is timed on those that it can solve
            section.crack_width_section(*state)
            states.append(state)
    return lambda: [section.crack_width_section(*state).w_k for state in states], len(states)


def shell_section_runs(forces: np.ndarray) -> list[Run]:
    """One for each state, with its default of 20 layers."""
    no_tension = laws.UserDefined([-1.0, 0.0, 1.0], [-11_500.0, 0.0, 0.0])
    concrete = laws.ConcreteSmearedCracking(
        no_tension, laws.GeneralVecchioCollins(1, 0), laws.ConstantPoissonReduction(0)
    )
    geometry = ShellGeometry(250, GenericMaterial(2500, concrete))
    steel = ElasticMaterial(200_000, 7850)
    layers = ((-89, 0), (-77, np.pi / 2), (89, 0), (77, np.pi / 2))
    geometry.add_reinforcement([ShellReinforcement(z, 1, 150, 12, steel, angle) for z, angle in layers])
    calculator = ShellSection(geometry).section_calculator

    def solve(state: np.ndarray) -> None:
        with suppress(StopIteration):
            calculator.calculate_strain_profile(*state[:3], *1e3 * state[3:6])

    return [partial(solve, state) for state in forces]


def compare(name: str, own: list[Run], peer: str, peer_runs: list[Run], states_a_run: int, target: float) -> None:
    """In processor time. The peer's is the median of its runs, so that states on which it stalls do not flatter us."""
    width, every_check, *theirs = best_times(*own, *peer_runs, repeats=7, clock=time.process_time)
    width, every_check = width / (ELEMENTS * CASES), every_check / (ELEMENTS * CASES)
    peer_time = float(np.median(theirs)) / states_a_run
    print(f"{name}: {1e6 * width:.2f} µs a state, {1e6 * every_check:.2f} with all service checks")
    report(f"  times as fast as {peer} ({1e6 * peer_time:,.1f} µs)", peer_time / width, target)


def threads(section: dict, kind: Kind, forces: np.ndarray) -> None:
    """Five times the states, through the batch with every service check."""
    job = cracked_job(section, kind, np.tile(forces, (5, 1, 1)))
    with open_pool(1) as single, open_pool(2) as pair:
        report_threads("", partial(run_job, job, single), partial(run_job, job, pair), repeats=9)


def main() -> None:
    warnings.simplefilter("ignore")
    rng = np.random.default_rng(1)
    forces = rng.normal(size=(ELEMENTS, CASES, 6)) * [100, 0, 0, 0, 80, 15]
    run, count = genkai_run(forces[:500].reshape(-1, 6))
    compare("frames", own_runs(BEAM, Kind.FRAME, forces), "genkai", [run], count, 15)
    threads(BEAM, Kind.FRAME, forces)
    forces = rng.normal(size=(ELEMENTS, CASES, 8)) * [100, 100, 50, 30, 30, 15, 0, 0]
    compare("shells", own_runs(SLAB, Kind.SHELL, forces), "ShellSection", shell_section_runs(forces[0]), 1, 100_000)
    threads(SLAB, Kind.SHELL, forces)


if __name__ == "__main__":
    main()
