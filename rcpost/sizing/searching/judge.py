"""Trying bars on elements, with the batch's own checks."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from rcpost.batch.checker import Checker
from rcpost.batch.executors import Pool
from rcpost.batch.run import chunks
from rcpost.batch.verdicts import PASS_LIMIT, UTILISATION
from rcpost.checks import check_names
from rcpost.checks.context import Context
from rcpost.checks.spacing import SpacingCheck
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import Combination
from rcpost.mapping.part import Part
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.status import Status
from rcpost.sizing.catalogue import Option, reinforcement_of

# Checks that depend on the bars of several elements. They cannot judge one alone.
JOINT_CHECKS = ("punching", "deflection")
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

    @classmethod
    def without_room(cls, trials: int, checks: int) -> "Marks":
        return cls(np.zeros((trials, checks)), np.full(trials, NO_ROOM, np.int8))


class Judge:
    """Of the shells, or of the frames. An entry is an index into the part.

    Attributes:
        section_of: (entry,) index into the project's sections.
        template_of: (entry,) index into `templates`: the traits of layouts that differ in more than their bars.
        names: The checks that `Marks` has, and `active` those of them that run.
        waived: (entry, check) which no bars can satisfy, and which therefore no longer count.
        thorough: (entry,) its trials have every combination, and not only the few that govern most elements.
    """

    def __init__(self, job: Job, part: Part, pool: Pool) -> None:
        self.job, self.part, self.pool = job, part, pool
        self.names = [name for name in check_names() if name not in JOINT_CHECKS]
        self.checker = Checker(job, part, self.names)
        self.active = {name for check in self.checker.checks for name in check.names}
        traits = part.layouts.traits
        first, template_of = traits.alike()
        self.templates, self.template_of = traits[first], template_of[part.layout_of]
        self.section_of = traits.section[part.layout_of]
        self.waived = np.zeros((len(part), len(self.names)), bool)
        self.thorough, self._few, self._brief_job = np.ones(len(part), bool), job.combinations, job
        self._only: Sequence[str] | None = None

    @property
    def is_narrowed(self) -> bool:
        return self._only is not None

    @contextmanager
    def narrowed(self, names: Sequence[str]) -> Iterator[None]:
        """Within it, only these checks judge."""
        self._only = names
        try:
            yield
        finally:
            self._only = None

    def try_with(self, few: list[Combination]) -> None:
        """Leave the other combinations out of trials."""
        self.thorough[:], self._few = False, few
        self.move_to(self.job)

    def move_to(self, job: Job) -> None:
        """Judge within a job that has other bars, on which the places where shear is checked depend."""
        self.job, self._brief_job = job, replace(job, combinations=self._few)

    def __call__(self, entries: Ints, choices: Sequence[Choice], choice_of: Ints) -> Marks:
        """Each of `entries`, which may repeat, with the bars `choices[choice_of]`."""
        marks = Marks.without_room(len(entries), len(self.names))
        for job, trials in ((self.job, self.thorough[entries]), (self._brief_job, ~self.thorough[entries])):
            if trials.any():
                found = self._marks(job, entries[trials], choices, choice_of[trials])
                marks.values[trials], marks.status[trials] = found.values, found.status
        return marks

    def are_well_spaced(self, entries: Ints, choices: Sequence[Choice]) -> Bools:
        """Whether each entry has room for its choice, which keeps the code's limits on spacing."""
        found = np.zeros(len(entries), bool)
        if len(entries):
            part, trials = self.trial_part(entries, choices, np.arange(len(choices)))
            found[trials] = True
        for kind in (type(check) for check in self.checker.checks if isinstance(check, SpacingCheck) and found.any()):
            job = self.job
            check = kind(Context(job.code, job.project.keys.options, job.combinations, part.kind, part.layouts), job)
            beyond = (check.least > check.gap * PASS_LIMIT) | (check.spacing > check.largest * PASS_LIMIT)
            found[trials] &= ~(beyond & check.present).any(axis=1)[part.layout_of]
        return found

    def trial_part(self, entries: Ints, choices: Sequence[Choice], choice_of: Ints) -> tuple[Part, Ints]:
        """The trials whose bars fit, as a part, and which those are."""
        pairs, pair_of = np.unique(self.template_of[entries] * len(choices) + choice_of, return_inverse=True)
        own, (template, choice) = self.part.layouts, np.divmod(pairs, len(choices))
        used, choice = np.unique(choice, return_inverse=True)
        bars = reinforcement_of([choices[number] for number in used.tolist()], self.part.kind)[choice]
        layouts, misfits = Layouts.placed(own.project_sections, self.templates[template], bars, own.addition_texts)
        fits = ~misfits.found
        trials = np.flatnonzero(fits[pair_of])
        trials = trials[np.argsort(entries[trials], kind="stable")]
        layouts = layouts if fits.all() else layouts.only(np.flatnonzero(fits))
        layout_of = (np.cumsum(fits) - 1)[pair_of[trials]]
        return replace(self.part.only(entries[trials]), layouts=layouts, layout_of=layout_of), trials

    def _marks(self, job: Job, entries: Ints, choices: Sequence[Choice], choice_of: Ints) -> Marks:
        marks = Marks.without_room(len(entries), len(self.names))
        part, trials = self.trial_part(entries, choices, choice_of)
        if not len(trials):
            return marks
        checker, done = Checker(job, part, self._only or self.names), 0
        pieces = chunks(part, max(len(job.combinations), len(part.table.cases)))
        for verdicts in self.pool.in_order(checker, ((chunk,) for chunk in pieces)):
            rows = trials[done : (done := done + len(verdicts.status))]
            marks.status[rows] = np.where(verdicts.status > Status.FAIL, verdicts.status, 0)
            marks.status[rows] *= (marks.status[rows] != Status.NOT_CHECKED) | (not self.is_narrowed)
            for column, name in enumerate(self.names):
                if UTILISATION + name in verdicts.deciding and name in (self._only or self.names):
                    marks.values[rows, column] = np.fmax(verdicts.columns[UTILISATION + name], 0)
        marks.values[self.waived[entries]] = 0
        return marks
