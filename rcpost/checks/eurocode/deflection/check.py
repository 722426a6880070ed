"""Deflection against its limits. The floors are solved once, and each block looks its elements up."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, Table
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.faces import EurocodeCheck
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Ints, Texts
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.errors import InputError, listing
from rcpost.model.mesh import Kind
from rcpost.model.status import Status

if TYPE_CHECKING:
    from rcpost.checks.eurocode.deflection._sags import Sags


def calculated_elements(job: Job) -> Ints:
    """Those whose deflection is calculated, so that span over depth no longer decides."""
    if job.project.keys.deflection is None or not Deflection.serves(job.code):
        return np.zeros(0, int)
    from rcpost.structure.floors import find_floors

    return found.elements if (found := find_floors(job)) else np.zeros(0, int)


class Deflection(EurocodeCheck):
    """The sag of each floor, which is solved once when the check is made.

    Columns of elements.csv, in the long term:
        util_deflection: The sag, less any precamber, over its limit. With `partitions`, also what follows them over its
            own limit.
        deflection: In mm, downwards, under quasi-permanent load with creep and shrinkage.
        deflection_after_partitions: The part of it that comes after the partitions are built.
        deflection_span: The span that the limit is taken from, in mm.

    Columns of deflection_supports.csv:
        kind: What holds the floor there, such as `column`, `wall`, `line` or `stated`.
        x, y, z: Its place, in the mesh's unit.
        size_1, size_2: Its size in plan, in mm.
    """

    names = ("deflection",)
    table_names = ("deflection_supports",)
    order = 165

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.combinations, self.keys = (
            context.service[context.service_columns("quasi-permanent")],
            job.project.keys.deflection,
        )
        self.partitions, self.precamber, self.limit = context.layouts.stated(
            lambda spec: (spec.partitions, spec.precamber, spec.deflection_limit)
        ).T
        self.sags: Sags | None = None
        self.unsupported = np.zeros(0, int)
        self.supports: Table = {}
        self.remarks: list[str] = []
        self.idle = False
        if self.keys is not None:
            self._solve(job)

    def _solve(self, job: Job) -> None:
        # SciPy's solvers are slow to import, and most runs do without them.
        from rcpost.checks.eurocode.deflection._sags import find_deflections
        from rcpost.structure.floors import find_floors

        context = self.context
        if not len(self.combinations):
            raise InputError(
                f"{job.project.place}, [deflection]", "there is no quasi-permanent combination", "Add one."
            )
        found = find_floors(job)
        self.idle = found is None or not len(found.elements) + len(found.unsupported)
        if found is not None:
            self.unsupported = found.unsupported[job.elements.kinds[found.unsupported] == context.kind]
        if found is not None and len(found.elements):
            sags, nodes = find_deflections(job).sags, found.nodes
            own = job.elements.kinds[sags.elements] == context.kind
            self.sags = sags[own] if own.any() else None
            if own[0]:
                places = dict(zip("xyz", nodes.slabs.in_mesh(found.holds.places).T, strict=True))
                sizes = dict(zip(("size_1", "size_2"), np.round(found.holds.sizes.T), strict=True))
                self.supports = {"kind": found.holds.kinds, **places, **sizes}
        troubled = self.sags.status.max(axis=1) if self.sags else np.zeros(0)
        groups = {
            "no support of their floor is known, or one is hidden by elements that are not checked. List them as "
            "supports or support_lines under [deflection]": self.unsupported,
            "some elements of their floor lack forces": self._elements[troubled == Status.NOT_CHECKED],
            "the cracked floor does not settle. Look for a face that cracks and has no bars":
                self._elements[troubled == Status.NO_CONVERGENCE],
        }  # fmt: skip
        self.remarks = [
            f"There is no deflection for {context.kind.label} {listing(job.elements.ids[elements], 3)}, because {why}."
            for why, elements in groups.items()
            if len(elements)
        ]
        if self.supports and (count := np.count_nonzero(self.supports["kind"] == "line")):
            self.remarks.append(
                f"For deflection, {count:,} nodes are taken as lines of support, because the forces show load leaving "
                "there. See deflection_supports.csv; support_lines under [deflection] take their place."
            )

    @property
    def _elements(self) -> Ints:
        return self.sags.elements if self.sags else np.zeros(0, int)

    def run(self, block: Block) -> Iterator[Outcome]:
        if self.keys is None:
            return
        combinations, status = self.combinations, np.zeros((len(block), len(self.combinations)), np.int8)
        if (lost := np.isin(block.elements, self.unsupported)).any():
            status[lost] = Status.NOT_CHECKED
            block.trace.topic("Deflection is not checked, because no support is known")("checked", ~lost)
        points = np.flatnonzero(np.isin(block.elements, self._elements))
        states = (points[:, None] * len(combinations) + np.arange(len(combinations))).ravel()
        if self.sags is None or not len(points):
            yield Outcome("util_deflection", np.zeros(0), combinations, states, NOT_APPLICABLE, status=status)
            return
        own, rules = self.sags[np.searchsorted(self._elements, block.elements[points])], self.code.deflection
        status[points], layout = own.status, np.repeat(block.layout_of[points], len(combinations))
        self._show_curvatures(block, own, states)
        solved, note = own.status.ravel() == 0, block.trace.topic("Deflection", combinations, states)
        note("deflection", own.deflection.ravel(), "mm", "", "fitted to the curvatures of the whole floor")
        note("sag", own.sag.ravel(), "mm", "", "from the supports, or from the beams or beam ends if that is worse")
        note("l", own.span.ravel(), "mm", "a choice", "the span there: a bay's diagonal, or twice a cantilever")
        note("precamber", self.precamber[layout], "mm", rules.limit_clause, "counts up to l/250")
        note("sag_lim", own.span.ravel() / self.limit[layout], "mm", rules.limit_clause, "l/deflection_limit")
        note("sag_later", own.later_sag.ravel(), "mm", "a choice", "what follows the partitions")
        ratio, brittle = own.ratio.ravel(), self.partitions[layout] > 0
        if brittle.any():
            limit = own.later_span.ravel() / self.keys.partition_limit
            note("sag_later,lim", limit, "mm", rules.limit_clause, "l/partition_limit")
            ratio = np.where(brittle, np.maximum(ratio, own.later_ratio.ravel()), ratio)
        note(
            "util_deflection", ratio, "", "", "(sag − precamber)/sag_lim; with partitions, sag_later/sag_later,lim too"
        )
        states = states[solved]
        yield Outcome("util_deflection", ratio[solved], combinations, states, NOT_APPLICABLE, status=status)
        # An outcome is never negative, so what rises goes out as the companion of one that only ranks the states.
        for name, values in (("deflection", own.deflection), ("deflection_after_partitions", own.later)):
            kept = values.ravel()[solved]
            yield Outcome(
                name, kept - kept.min(initial=0), combinations, states, NOT_APPLICABLE, companions={name: kept.take}
            )
        yield Outcome(
            "deflection_span", own.span[np.arange(len(points)), own.ratio.argmax(axis=1)], None, points, NOT_APPLICABLE
        )

    def _show_curvatures(self, block: Block, own: "Sags", states: Ints) -> None:
        shell, clause = self.context.kind == Kind.SHELL, self.code.deflection.method_clause
        names, scale, per = (["x", "y", "xy"], SHELL_WIDTH, "/m") if shell else ([""], 1, "")
        title, entries = "Mean curvature where the element is most bent", np.repeat(states, len(names))
        if not (note := block.trace.topic(title, self.combinations, entries, lambda: names * len(states))).recording:
            return
        creep, modulus, shrinkage = np.repeat(own.age, len(self.combinations) * len(names), axis=0).T
        imported, moment, curvature, zeta, cracks, *rest = own.working[:, :, : len(names)].reshape(len(entries), -1).T
        note("φ", creep, "", "", "creep")
        note("E_c,eff", modulus, "MPa", clause)
        note("ε_cs", 1e6 * shrinkage, "10⁻⁶", "", "shrinkage")
        note("M_linear", scale * imported / 1e6, "kNm" + per, "", "from the raw forces; sagging is positive")
        note("M", scale * moment / 1e6, "kNm" + per, "", "after redistribution over the floor")
        note("M_cr", scale * cracks / 1e6, "kNm" + per, "a choice", "of the face in tension, with its bars and E_cm")
        note("λ", np.repeat(own.peak, len(names)), "", "", "the floor's load that cracked it, over this one")
        note(
            "ζ", zeta, "", clause, "1 − 0.5 (M_cr/(λ M))², less within a support" + "; of the principal moment" * shell
        )
        for state, stiffness, shrinks in zip(("I", "II"), rest[:2], rest[2:], strict=True):
            note(f"EI_{state}", scale * stiffness / 1e9, "kNm²" + per, "", "uncracked" if state == "I" else "cracked")
            note(f"1/r_cs,{state}", 1e6 * shrinks, "1/km", clause, "ε_cs E_s S/EI")
        meaning = (
            "M/EI + 1/r_cs: ζ of II and 1 − ζ of I" + "; in the principal directions, with Poisson's ratio" * shell
        )
        note("1/r", 1e6 * curvature, "1/km", clause, meaning)

    def not_run(self) -> Mapping[str, str]:
        return {"deflection": "there is no slab or beam, but for those on the ground"} if self.idle else {}

    def tables(self) -> Mapping[str, Table]:
        return {"deflection_supports": self.supports} if self.supports else {}

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        yield from self.remarks


CHECKS = (Deflection,)
