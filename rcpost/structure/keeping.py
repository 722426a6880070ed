"""Working something out once for a job."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from rcpost.mapping.job import Job

Owner = TypeVar("Owner")
Kept = TypeVar("Kept")


def kept_per_job(make: Callable[[Owner], Kept]) -> Callable[[Owner], Kept]:
    """The result lives as long as the job, so it must not refer to it. Nobody may change it."""
    known: WeakKeyDictionary[Owner, Kept] = WeakKeyDictionary()

    @wraps(make)
    def kept(job: Owner) -> Kept:
        if job not in known:
            known[job] = make(job)
        return known[job]

    return kept


def kept_for_raw_job(make: Callable[[Job], Kept]) -> Callable[[Job], Kept]:
    """Made from the job with its forces as read, and kept with its elements, so that it may refer to that job."""
    return wraps(make)(lambda job: job.raw.elements.kept((make, job.raw), lambda: make(job.raw)))
