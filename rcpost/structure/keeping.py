"""Working something out once for a job."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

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
