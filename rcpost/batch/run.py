"""Checking a whole job."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import cast

import numpy as np

from rcpost.batch.checker import Checker
from rcpost.batch.executors import Pool
from rcpost.batch.remarks import checks_not_run, joined_tables, result_warnings
from rcpost.batch.results import Results
from rcpost.batch.verdicts import States, Verdicts
from rcpost.project.job import Job
from rcpost.project.part import Chunk, Part

# Enough to outweigh the Python calls of a chunk, and few enough to stay in the processor's cache.
CHUNK_STATES = 50_000

# Called with the number of elements done so far, and their total.
Progress = Callable[[int, int], None]
StatesSink = Callable[[Part, States], None]


def run_job(
    job: Job, pool: Pool, progress: Progress | None = None, on_states: Sequence[StatesSink] = (),
    chunk_states: int = CHUNK_STATES,
) -> Results:  # fmt: skip
    """Check every element in every combination. Each of `on_states` gets each chunk's states, in order."""
    results = Results.empty(job)
    checkers = [Checker(job, part) for part in job.parts]
    total, done = sum(len(part) for part in job.parts), 0
    raw: list[Verdicts] = []
    for part, checker in zip(job.parts, checkers, strict=True):
        for verdicts in check_part(checker, part, pool, bool(on_states), chunk_states):
            results.add(verdicts)
            for sink in on_states if verdicts.states else ():
                sink(part, cast(States, verdicts.states))
            done += len(verdicts.elements)
            if progress:
                progress(done, total)
        if job.unsmoothed and part.kind == job.unsmoothed.kind:
            raw = list(check_part(checker, job.unsmoothed, pool, chunk_states=chunk_states))
    if raw:
        results.add_unsmoothed(raw)
    results.not_run = checks_not_run(job, checkers)
    results.warnings = list(dict.fromkeys([*job.warnings, *result_warnings(results, checkers)]))
    results.tables = joined_tables(checkers)
    return results


def check_part(
    checker: Checker, part: Part, pool: Pool, with_states: bool = False, chunk_states: int = CHUNK_STATES
) -> Iterator[Verdicts]:
    """The verdicts on a part, chunk by chunk and in order."""
    per_point = max(len(checker.context.combinations), len(part.table.cases))
    return pool.in_order(_check, ((checker, chunk, with_states) for chunk in chunks(part, per_point, chunk_states)))


def chunks(part: Part, states_per_point: int, chunk_states: int = CHUNK_STATES) -> Iterator[Chunk]:
    """Whole elements with all their combinations, so more combinations make smaller chunks, not more memory."""
    before = np.cumsum(part.table.counts[part.rows]) - part.table.counts[part.rows]
    starts = np.flatnonzero(np.diff(before // max(1, chunk_states // states_per_point), prepend=-1))
    return (part.chunk(slice(start, stop)) for start, stop in pairwise([*starts, len(part)]))


def _check(checker: Checker, chunk: Chunk, with_states: bool) -> Verdicts:
    return checker(chunk, with_states)
