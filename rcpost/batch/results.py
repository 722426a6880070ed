"""The results of a whole job, per element."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from rcpost.batch.verdicts import Verdicts
from rcpost.checks.base import Table
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Ints
from rcpost.model.status import Status


@dataclass(eq=False)
class Results:
    """Arrays in the order of the job's elements; the fields are those of `Verdicts`.

    Attributes:
        not_run: Why, for each check that did not run.
        tables: Further tables by name, such as the punching joints.
    """

    job: Job
    status: NDArray[np.int8]
    utilisation: Floats
    check: Ints
    combination: Ints
    point: Ints
    largest: Floats
    columns: dict[str, Floats] = field(default_factory=dict)
    combinations: dict[str, Ints] = field(default_factory=dict)
    deciding: set[str] = field(default_factory=set)
    not_run: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)

    @classmethod
    def empty(cls, job: Job) -> "Results":
        count = len(job.elements)
        # Until its verdict arrives, an element does not pass.
        status = np.where(job.status == Status.PASS, Status.NOT_CHECKED, job.status).astype(np.int8)
        check, combination, point = np.full((3, count), -1, np.int32)
        return cls(job, status, np.full(count, np.nan), check, combination, point, np.full((count, 2), np.nan))

    @property
    def passed(self) -> bool:
        """Something was checked, and everything that is not excluded passes."""
        return bool((self.status <= Status.PASS).all() and (self.status == Status.PASS).any())

    def add(self, verdicts: Verdicts) -> None:
        where: Ints | slice = verdicts.elements
        if (np.diff(verdicts.elements) == 1).all():
            where = slice(verdicts.elements[0], verdicts.elements[-1] + 1)
        self.deciding |= verdicts.deciding
        for name in ("status", "utilisation", "check", "combination", "point", "largest"):
            getattr(self, name)[where] = getattr(verdicts, name)
        for name, values in verdicts.columns.items():
            if name not in self.columns:
                self.columns[name] = np.full(len(self.status), np.nan)
            self.columns[name][where] = values
        for name, indices in verdicts.combinations.items():
            if name not in self.combinations:
                self.combinations[name] = np.full(len(self.status), -1, np.int16)
            self.combinations[name][where] = indices

    def add_unsmoothed(self, raw: Sequence[Verdicts]) -> None:
        """Keep what the raw forces give beside the smoothed result. Elsewhere the two are the same.

        Columns of elements.csv:
            smoothed: 1 where the forces were smoothed.
            utilisation_raw, crack_width_raw: What the forces give without smoothing.
        """
        smoothed, utilisation = np.zeros(len(self.status)), self.utilisation.copy()
        width = self.columns.get("crack_width", np.full(len(self.status), np.nan)).copy()
        for verdicts in raw:
            smoothed[verdicts.elements], utilisation[verdicts.elements] = 1, verdicts.utilisation
            width[verdicts.elements] = verdicts.columns.get("crack_width", np.nan)
        self.columns |= {"smoothed": smoothed, "utilisation_raw": utilisation, "crack_width_raw": width}
