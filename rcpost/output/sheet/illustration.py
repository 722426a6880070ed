"""Which strains and stresses go with a state. A picture is drawn only of an analysis that the working shows."""

import numpy as np

from rcpost.model.arrays import Floats
from rcpost.model.mesh import Kind
from rcpost.output.sheet.content import Step
from rcpost.output.sheet.profiles import Profile, cracked_profile, failure_profiles, service_profiles
from rcpost.output.sheet.working import Run, State


def illustrate(
    run: Run, state: State, checks: list[int], steps: list[Step], forces: Floats
) -> tuple[list[Profile], str]:
    """The profiles and their caption."""
    service, column = run.column(state)
    shell = run.table.kind == Kind.SHELL
    for step in steps if service else ():
        lines = {line.symbol: line.values for line in step.quantities}
        if step.title == "Service stresses":
            caption = "Strains and stresses along each direction of bars." if shell else "Strains and stresses."
            return service_profiles(run.block, state.point, column), caption
        if "E_b,red" in lines and not shell:  # SP 63's section at a crack
            profile = cracked_profile(run.layout.alone.sections, forces, lines["E_b,red"][0], run.layout.steel.Es)
            return [profile], "Strains and stresses at the crack."
        if "E_b,red" in lines:
            return _strips(run, step.labels, lines), "Strips along the bars at each crack, under the N and M below."
    for index in () if service else checks:
        # A check that finds a failure plane keeps its stress-strain laws, a row for each layout.
        if (laws := getattr(run.checker.checks[index], "laws", None)) is not None:
            what = "Strips along the bars, without nxy and mxy," if shell else "The section"
            caption = f"{what} at failure, when these forces have grown or shrunk in proportion."
            return failure_profiles(run.layout.alone.sections, laws[run.chunk.layout_of[0]], forces), caption
    return [], ""


def _strips(run: Run, labels: list[str], lines: dict[str, list[float]]) -> list[Profile]:
    """One for each column of a step, whose N and M are in kN and m, with M stretching the face of its label."""
    profiles = []
    for label, n, m, modulus in zip(labels, lines["N"], lines["M"], lines["E_b,red"], strict=True):
        direction, forces = int("y" in label.replace(",", "").split()), np.zeros(8)
        forces[[direction, 3 + direction]] = n, 1e3 * m * (-1 if label.startswith("top") else 1)
        profiles.append(cracked_profile(run.layout.alone.sections, forces, modulus, run.layout.steel.Es, direction))
    return profiles
