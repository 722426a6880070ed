"""Deflection: more bars round the places that sag too far, for as long as that helps."""

from collections.abc import Callable

import numpy as np

from rcpost.batch.results import Results
from rcpost.batch.verdicts import PASS_LIMIT, UTILISATION
from rcpost.model.arrays import Bools, Floats
from rcpost.sizing.catalogue import LINKS
from rcpost.sizing.searching.search import at_least
from rcpost.sizing.shells.zoning import Zoning
from rcpost.sizing.thickness import Sizes, largest_by_section

_ROUNDS = 4
# A cracked member's deflection falls about as this power of its bars, and as this one of its depth. They set a step.
_BY_BARS, _BY_DEPTH = 0.5, 2.5
# Bars count towards stiffness if the forces ask for this share of them; and within this distance at least, mm.
_WORKING, _AROUND = 0.25, 3_000.0


def _excess(results: Results) -> Floats:
    """(element,) the utilisation in deflection where that fails; else 1."""
    found = results.columns.get(f"{UTILISATION}deflection", np.zeros(len(results.status)))
    return np.where(found > PASS_LIMIT, found, 1.0)


def stiffen(results: Results, rebuilt: Callable[[Floats], Results]) -> Results:
    """`rebuilt` checks the project with (element,) multiples of its bars. Sections that it cannot help get none."""
    multiples, section_of = np.ones(len(results.status)), results.job.section_of
    before, hopeless = np.full(section_of.max() + 1, np.inf), np.zeros(section_of.max() + 1, bool)
    for done in range(_ROUNDS + 2):
        excess, worst = _excess(results), np.ones(len(before))
        np.maximum.at(worst, section_of, excess)
        hopeless |= (worst > 1) & ((worst >= before) | (done >= _ROUNDS))
        steps = np.where(excess > 1, np.clip(worst ** (1 / _BY_BARS), 1.2, 2)[section_of], 1)
        wanted = np.where(hopeless[section_of], 1.0, multiples * steps)
        if (wanted == multiples).all():
            break
        multiples, before, results = wanted, worst, rebuilt(wanted)
    return results


def stiffen_shells(zoning: Zoning, before: Floats, multiples: Floats) -> None:
    """Raise the working bars round the entries with `multiples`, from their (entry, slot) steel `before`."""
    from scipy.spatial import KDTree

    floors, around = zoning.floors, np.ones(len(multiples))
    for panel in (panel for panels in floors.panels for panel in panels):
        sagging: Bools = multiples[panel.entries] > 1
        if sagging.any():
            distance, nearest = KDTree(panel.centres[sagging]).query(panel.centres)
            around[panel.entries] = np.where(distance <= _AROUND, multiples[panel.entries[sagging]][nearest], 1)
    wanted = before * around[:, None] * (floors.required.guess > _WORKING * before) * (around > 1)[:, None]
    zoning.for_stiffness[:, :LINKS] = at_least(zoning.problem.weights, zoning.problem.allowed, wanted)[:, :LINKS]
    zoning.confirm()


def depths_for_deflection(results: Results) -> Sizes:
    """By section, a rough thickness or height at which it would pass."""
    job, excess, found = results.job.raw, _excess(results), Sizes()
    for part in job.parts:
        own = excess[part.elements] > 1
        needed = part.layouts.height[part.layout_of] * excess[part.elements] ** (1 / _BY_DEPTH)
        found |= largest_by_section(job, part.elements[own], needed[own], ("thickness", "height")[part.kind])
    return found
