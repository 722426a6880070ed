"""`members.csv`: the beams and columns as they were recognised, and what is assumed of them."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import Check, Outcome, Table
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.faces import eurocode
from rcpost.checks.eurocode.ultimate.member_detailing import end_spacings
from rcpost.checks.eurocode.ultimate.slenderness import effective_lengths
from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Floats, Ints, Texts
from rcpost.model.errors import listing
from rcpost.model.mesh import Kind
from rcpost.structure.members import HOLDERS, find_members
from rcpost.structure.members.contacts import SUPPORT
from rcpost.structure.members.stated import find_holding


class MemberList(Check):
    """It checks nothing, and only writes its table.

    Columns of members.csv:
        member, section: It is named after its first element, as in `column 12`.
        kind: `beam`, `column`, `rib`, `pier` or `lintel`.
        elements, first_element, last_element: How many it has, and the ids at its ends.
        length, clear_length: Between the centres and between the faces of its supports, in mm.
        start, end: What holds each end.
        effective_length_y, effective_length_z: l_0 for bending about each axis, in mm; empty for a beam that a slab
            holds.
        braced_y, braced_z, bracing: Whether it is braced, and whether that is `stated` or `assumed`.
        forces_include, torsion: As the project states them.
        end_link_spacing_max: The largest spacing of a column's links next to the floors, in mm.
    """

    table_names = ("members",)
    kinds = (Kind.FRAME,)
    order = 890

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        members, holding, part = find_members(job), find_holding(job, Kind.FRAME), job.part(Kind.FRAME)
        self.table: Table = {}
        self.unbraced: Texts = np.zeros(0, str)
        if not len(members) or part is None or part.layouts is not context.layouts:
            return
        elements, member = holding.elements, members.member_of[holding.elements]
        order = np.lexsort((members.along[elements].sum(axis=1), member))
        firsts = np.flatnonzero(np.diff(member[order], prepend=-1))
        first, last = order[firsts], order[np.append(firsts[1:], len(order)) - 1]

        def over(join: np.ufunc, values: Floats | Ints | Bools) -> Floats:
            return join.reduceat(values[order], firsts)

        effective, at_ends = np.full((len(elements), 2), np.nan), np.full(len(elements), np.nan)
        braced, holders = over(np.logical_and, holding.braced), np.array(HOLDERS)[members.spans.holders]
        if context.code.family == "eurocode":
            effective = effective_lengths(job, holding, Kind.FRAME)
            at_ends[holding.rows(part.elements)] = end_spacings(eurocode(context), part.layouts)[part.layout_of]
            unseen = members.unwalled[elements[first]] | (members.spans.holders[:, 1] == SUPPORT)
            assumed = members.columns & unseen & braced.all(axis=1) & holding.assumed[first]
            self.unbraced = members.names[assumed & bool(len(context.ultimate))]
        effective, included = (
            over(np.fmax, np.where(effective > 0, effective, np.nan)),
            np.column_stack([holding.second_order, holding.imperfect])[first],
        )
        self.table = {
            "member": members.names,
            "kind": np.where(members.columns, "column", "beam"),
            "section": job.section_names[job.section_of[elements[first]]],
            "elements": np.bincount(member),
            "first_element": job.elements.ids[elements[first]],
            "last_element": job.elements.ids[elements[last]],
            "length": members.spans.length.round(1),
            "clear_length": members.spans.clear.round(1),
            "start": holders[:, 0],
            "end": holders[:, 1],
            **{f"effective_length_{name}": effective[:, axis].round(1) for axis, name in enumerate("yz")},
            **{f"braced_{name}": np.where(braced[:, axis], "yes", "no") for axis, name in enumerate("yz")},
            "bracing": np.where(holding.assumed[first], "assumed", "stated"),
            "forces_include": np.array(["", "second-order", "imperfections", "both"])[included @ (1, 2)],
            "torsion": np.where(holding.compatibility[first], "compatibility", "equilibrium"),
            "end_link_spacing_max": np.where(members.columns, over(np.fmin, at_ends), np.nan),
        }

    def run(self, block: Block) -> Iterator[Outcome]:
        yield from ()

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        if len(self.unbraced):
            yield (
                f"The mesh shows no wall or brace that keeps the top of {listing(self.unbraced, 3)} from swaying. For "
                "slenderness they are taken as braced: state braced = true or false."
            )

    def tables(self) -> Mapping[str, Table]:
        return {"members": self.table} if self.table else {}


CHECKS = (MemberList,)
