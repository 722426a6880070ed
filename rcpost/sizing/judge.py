"""Trying bars on elements, with the batch's own checks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from rcpost.batch.checker import Checker
from rcpost.batch.executors import Pool
from rcpost.batch.run import chunks
from rcpost.batch.verdicts import UTILISATION
from rcpost.checks import check_names
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.model.arrays import Floats, Ints, distinct_rows
from rcpost.model.status import Status
from rcpost.sizing.catalogue import Option, reinforcement_of

# Checks that depend on the bars of several elements. They cannot judge one alone.
JOINT_CHECKS = ("punching",)
# In place of a status, for bars that the section has no room for.
NO_ROOM = 100

Choice = tuple[Option, ...]


@dataclass(frozen=True)
class Marks:
    """Per trial.

    Attributes:
        values: (trial, check) the utilisations that count in a verdict; 0 where there is none.
        status: Why there is no verdict: a `Status` or `NO_ROOM`; else 0.
    """

    values: Floats
    status: NDArray[np.int8]


class Judge:
    """Of the shells, or of the frames. An entry is an index into the part.

    Attributes:
        section_of: (entry,) index into the project's sections.
        template_of: (entry,) index into `templates`: the traits of layouts that differ in more than their bars.
        names: The checks that `Marks` has, and `active` those of them that run.
        waived: (entry, check) which no bars can satisfy, and which therefore no longer count.
    """

    def __init__(self, job: Job, part: Part, pool: Pool) -> None:
        self.job, self.part, self.pool = job, part, pool
        self.names = [name for name in check_names() if name not in JOINT_CHECKS]
        self.checker = Checker(job, part, self.names)
        self.active = {name for check in self.checker.checks for name in check.names}
        traits = part.layouts.traits
        varying = [np.unique(each, return_inverse=True)[1] for each in (traits.thickness, traits.fan)]
        first, template_of = distinct_rows([traits.section, traits.member + 1, *varying])
        self.templates, self.template_of = traits[first], template_of[part.layout_of]
        self.section_of = traits.section[part.layout_of]
        self.waived = np.zeros((len(part), len(self.names)), bool)

    def __call__(
        self, entries: Ints, choices: Sequence[Choice], choice_of: Ints, only: Sequence[str] | None = None
    ) -> Marks:
        """Each of `entries`, which may repeat, with the bars `choices[choice_of]`."""
        marks = Marks(np.zeros((len(entries), len(self.names))), np.full(len(entries), NO_ROOM, np.int8))
        if not len(entries):
            return marks
        pairs, pair_of = np.unique(self.template_of[entries] * len(choices) + choice_of, return_inverse=True)
        own, (template, choice) = self.part.layouts, np.divmod(pairs, len(choices))
        bars = reinforcement_of(choices, self.part.kind)[choice]
        layouts, misfits = Layouts.placed(own.project_sections, self.templates[template], bars, own.addition_texts)
        fits = ~misfits.found
        trials = np.flatnonzero(fits[pair_of])
        if not len(trials):
            return marks
        trials = trials[np.argsort(entries[trials], kind="stable")]
        layouts = layouts if fits.all() else layouts.only(np.flatnonzero(fits))
        part = replace(
            self.part.only(entries[trials]), layouts=layouts, layout_of=(np.cumsum(fits) - 1)[pair_of[trials]]
        )
        checker, done = Checker(self.job, part, only or self.names), 0
        pieces = chunks(part, max(len(self.job.combinations), len(part.table.cases)))
        for verdicts in self.pool.in_order(checker, ((chunk,) for chunk in pieces)):
            rows = trials[done : (done := done + len(verdicts.status))]
            marks.status[rows] = np.where(verdicts.status > Status.FAIL, verdicts.status, 0)
            for column, name in enumerate(self.names):
                if UTILISATION + name in verdicts.deciding:
                    marks.values[rows, column] = np.fmax(verdicts.columns[UTILISATION + name], 0)
        marks.values[self.waived[entries]] = 0
        return marks
