"""How each frame and wall is held: as recognised, unless its section or a `[[members]]` table says otherwise."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.mapping.selection import matching_names, select
from rcpost.model.arrays import Bools, Columns, Floats, Ints, sorted_positions
from rcpost.model.errors import InputError, nearest
from rcpost.model.mesh import Kind
from rcpost.project.keys.members import MemberKeys
from rcpost.structure.keeping import kept_per_job
from rcpost.structure.members.recognition import find_members
from rcpost.structure.members.sway import UNKNOWN_ENDS
from rcpost.structure.members.walls import find_panels

# The least effective length of an unbraced member over its clear length, by EN 1992-1-1:2004, (5.16) with k = 0.1.
_SWAYS = 1.2


@dataclass(frozen=True, eq=False)
class Holding(Columns):
    """For the frames or the walls of a job, in rising order of `elements`. Lengths are in mm, and NaN if not known.

    Attributes:
        length, effective: (entry, axis) the clear length, and the effective length where that is stated.
        braced: (entry, axis)
        flexibility: (entry, axis, end) k.
        second_order, imperfect: The forces include second-order effects; and imperfections.
        compatibility: Its torsion is not needed for equilibrium.
        assumed, bracing_stated: Neither an effective length nor the bracing is stated; and the bracing is.
    """

    elements: Ints
    length: Floats
    effective: Floats
    braced: Bools
    flexibility: Floats
    second_order: Bools
    imperfect: Bools
    compatibility: Bools
    assumed: Bools
    bracing_stated: Bools

    @classmethod
    def unknown(cls, elements: Ints) -> "Holding":
        count = len(elements)
        length, effective = np.full((2, count, 2), np.nan)
        second_order, imperfect, compatibility, bracing_stated = np.zeros((4, count), bool)
        return cls(
            elements, length, effective, np.ones((count, 2), bool), np.tile(UNKNOWN_ENDS, (count, 2, 1)),
            second_order, imperfect, compatibility, np.ones(count, bool), bracing_stated,
        )  # fmt: skip

    def rows(self, elements: Ints) -> Ints:
        """The entry of each of the job's `elements`, or -1."""
        return sorted_positions(elements, self.elements)


def find_holding(job: Job, kind: Kind) -> Holding:
    return _holdings(job.raw).get(kind) or Holding.unknown(np.zeros(0, int))


@kept_per_job
def _holdings(job: Job) -> dict[Kind, Holding]:
    found = {part.kind: _of_part(job, part) for part in job.parts}
    for number, keys in enumerate(job.project.keys.members, 1):
        place = f"{job.project.place}, members {number}"
        chosen = _chosen(job, keys, place)
        rows = {kind: (at := holding.rows(chosen))[at >= 0] for kind, holding in found.items()}
        if not any(len(at) for kind, at in rows.items() if kind == Kind.FRAME or keys.torsion is None):
            what = "beam or column" if keys.torsion else "beam, column or wall"
            raise InputError(place, f"none of its elements is a {what} that is checked", "Check the selector.")
        for kind, at in rows.items():
            _state(found[kind], at, keys)
    for holding in found.values():
        holding.braced[:] &= holding.bracing_stated[:, None] | ~(holding.effective > _SWAYS * holding.length)
    return found


def _of_part(job: Job, part: Part) -> Holding:
    entries = np.argsort(part.elements)
    if part.kind == Kind.SHELL:
        entries = entries[part.layouts.are("wall")[part.layout_of[entries]]]
    holding = Holding.unknown(elements := part.elements[entries])
    if part.kind == Kind.FRAME and len(members := find_members(job)):
        holding.length[:], holding.braced[:] = members.sways[elements].clear, ~members.unbraced[elements]
        holding.flexibility[:] = members.flexibility[elements]
    elif part.kind == Kind.SHELL and len(elements):
        panels = find_panels(job)
        _, own, theirs = np.intersect1d(elements, panels.elements, assume_unique=True, return_indices=True)
        holding.length[own], holding.braced[own] = panels.height[theirs, None], ~panels.free_top[theirs, None]
    spec_of = part.layouts.spec_of[part.layout_of[entries]]
    for number, spec in _stating(part):
        _state(holding, np.flatnonzero(spec_of == number), spec)
    return holding


def _stating(part: Part) -> Iterator[tuple[int, Any]]:
    keys = {"length", "effective_length", "braced", "forces_include", "torsion"}
    return ((number, spec) for number, spec in enumerate(part.layouts.specs) if keys & spec.model_fields_set)


def _state(holding: Holding, rows: Ints, keys: Any) -> None:
    if keys.length is not None:
        holding.length[rows] = keys.length
    if keys.effective_length is not None:
        holding.effective[rows], holding.assumed[rows] = keys.effective_length, False
    if keys.braced is not None:
        holding.braced[rows], holding.assumed[rows], holding.bracing_stated[rows] = keys.braced, False, True
    if keys.forces_include is not None:
        holding.second_order[rows] = "second-order" in keys.forces_include
        holding.imperfect[rows] = "imperfections" in keys.forces_include
    if getattr(keys, "torsion", None) is not None:
        holding.compatibility[rows] = keys.torsion == "compatibility"


def _chosen(job: Job, keys: MemberKeys, place: str) -> Ints:
    """An element stands for all of its member."""
    members = find_members(job)
    if keys.elements is not None:
        chosen = select(keys.elements, job.elements, None, place)
        numbers = members.member_of[chosen]
        return np.union1d(chosen, np.flatnonzero(np.isin(members.member_of, numbers[numbers >= 0])))
    names, wanted = members.names.tolist(), []
    for name in keys.name or ():
        if not (found := matching_names(name, names)):
            remedy = nearest(name, names) if names else "Members are named only in a mesh: give elements."
            raise InputError(place, f'there is no member "{name}"', remedy)
        wanted += found
    return np.flatnonzero(np.isin(members.member_of, np.flatnonzero(np.isin(members.names, wanted))))
