"""All the checks of one kind of element, applied to a chunk."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rcpost.batch.verdicts import Tally, Verdicts
from rcpost.checks import all_checks, check_names
from rcpost.checks.context import Block, Context
from rcpost.checks.situations import in_situations, kinds_in, outcomes
from rcpost.checks.trace import Trace
from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import terms_of
from rcpost.mapping.part import Chunk, Part
from rcpost.mechanics.combine import combine
from rcpost.model.arrays import Floats


class Checker:
    """Picklable, and safe to call from several threads.

    Args:
        only: If given, the names of the utilisations wanted; checks that yield none of them are left out.

    Attributes:
        waiting: For each check that lacks its combinations, the kinds that it needs.
    """

    def __init__(self, job: Job, part: Part, only: Sequence[str] | None = None) -> None:
        whole = self.context = Context(job.code, job.project.keys.options, job.combinations, part.kind, part.layouts)
        self.checks, self.waiting = [], {}
        for context, check in in_situations(whole, all_checks()):
            foreign = part.kind not in check.kinds or not check.serves(job.code)
            unwanted = only is not None and check.names and not set(check.names) & set(only)
            if foreign or unwanted or not check.is_asked_for(context):
                continue
            needs = check.needs(context)
            if not needs or kinds_in(context) & set(needs):
                self.checks.append(check(context, job))
            else:
                self.waiting.update(dict.fromkeys(check.names, needs))
        groups = ([job.combinations[index] for index in group] for group in (whole.service, whole.ultimate))
        self.terms = [terms_of(group, part.table.cases) for group in groups]
        self.names = check_names()

    def block(self, chunk: Chunk, trace: Trace | None = None) -> tuple[Block, NDArray[np.int8], Floats]:
        """The chunk's combined forces; the (point, job combination) status of those; and their largest sizes."""
        values, context = chunk.read(), self.context
        service = combine(values, self.terms[0], chunk.turns)
        ultimate = combine(values, self.terms[1], chunk.turns, by_component=True)
        status = np.zeros((len(values), len(context.combinations)), np.int8)
        for combined, combinations in ((service, context.service), (ultimate, context.ultimate)):
            if combined.status.any():
                status[:, combinations] = combined.status
        forces, trace = (service.forces, ultimate.forces), trace or Trace()
        block = Block(context, chunk.elements, chunk.layout_of, *forces, trace, chunk.has_shear, chunk.points)
        return block, status, np.maximum(service.largest, ultimate.largest)

    def __call__(self, chunk: Chunk, with_states: bool = False, trace: Trace | None = None) -> Verdicts:
        block, status, sizes = self.block(chunk, trace)
        block.largest_only = not with_states and trace is None
        tally = Tally(chunk, status, [n for check in self.checks for n in check.state_fields] if with_states else None)
        for check in self.checks:
            for outcome in outcomes(check, block):
                tally.add(outcome)
        verdicts = tally.verdicts(self.names, sizes)
        for check in self.checks:
            verdicts.columns.update(check.derived(verdicts.columns))
        return verdicts
