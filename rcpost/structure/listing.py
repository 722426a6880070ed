"""Ribs, piers and lintels among the members of `members.csv`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.mapping.job import Job
from rcpost.model.arrays import Ints, Texts
from rcpost.model.mesh import Kind
from rcpost.structure.members import find_members
from rcpost.structure.piers import find_piers
from rcpost.structure.ribs import find_ribs

Table = Mapping[str, NDArray[Any]]


def with_summed_members(job: Job, frames: Table) -> Table:
    """The table of the frames' members, which may be empty, with its ribs marked and rows for piers and lintels.

    Columns of members.csv:
        height, flange_width: The depth of a rib, pier or lintel, and the greatest width of a rib's flange, in mm.
    """
    table, ribs, piers = dict(frames), find_ribs(job), find_piers(job)
    if table and ribs:
        member, flanges = find_members(job.raw).member_of[ribs.tees.elements], ribs.tees.flanges
        sizes = np.full((len(table["member"]), 2), np.nan)
        np.fmax.at(sizes, member, np.column_stack([ribs.tees.fit.height, ribs.tees.web + 2 * flanges.outstand]))
        table["kind"] = np.where(np.isnan(sizes[:, 0]), table["kind"], "rib")
        table |= {"height": sizes[:, 0], "flange_width": sizes[:, 1]}
    if piers is None:
        return table
    member = piers.member[piers.band_of]
    order = np.lexsort((piers.cells, member))
    firsts = np.flatnonzero(np.diff(member[order], prepend=-1))
    first, last = piers.cells[order[firsts]], piers.cells[order[np.append(firsts[1:], len(order)) - 1]]
    rows = {
        "member": piers.names,
        "kind": np.where(piers.upright, "pier", "lintel"),
        "section": job.section_names[job.section_of[first]],
        "elements": np.bincount(member),
        "first_element": job.elements.ids[first],
        "last_element": job.elements.ids[last],
        "length": piers.rectangles.length.round(1),
        "clear_length": piers.rectangles.length.round(1),
        "height": piers.rectangles.width.round(1),
    }
    if not table:
        return rows
    return {
        key: np.concatenate([each.get(key, _blanks(like, len(each["member"]))) for each in (table, rows)])
        for key, like in (table | rows).items()
    }


def _blanks(like: NDArray[Any], count: int) -> NDArray[Any]:
    return np.full(count, "" if like.dtype.kind == "U" else np.nan)


def all_members(job: Job) -> tuple[Ints, Texts]:
    """The member of each of the job's elements, or -1; and the names of the frames' members, piers and lintels."""
    piers = find_piers(job)
    if piers is None and not any(part.kind == Kind.FRAME for part in job.parts):
        return np.full(len(job.elements), -1, np.int8), np.zeros(0, str)
    members = find_members(job.raw)
    if piers is None:
        return members.member_of, members.names
    member_of = members.member_of.copy()
    member_of[piers.cells] = len(members) + piers.member[piers.band_of]
    return member_of, np.append(members.names, piers.names)
