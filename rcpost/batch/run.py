"""Checking a whole job."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import cast

import numpy as np

from rcpost.batch.checker import Checker
from rcpost.batch.executors import Pool
from rcpost.batch.remarks import checks_not_run, joined_tables, result_warnings
from rcpost.batch.results import Results
from rcpost.batch.verdicts import States, Verdicts
from rcpost.mapping.job import Job
from rcpost.mapping.part import Chunk, Part
from rcpost.structure import recognise
from rcpost.structure.listing import with_summed_members

# Enough to outweigh the Python calls of a chunk, which hold the interpreter lock; more would cost page faults.
CHUNK_STATES = 88_000
# The results of a point take the memory of this many states.
_LEAST_STATES = 10

# Called with the number of elements done so far, and their total.
Progress = Callable[[int, int], None]
StatesSink = Callable[[Part, States], None]


def run_job(
    job: Job, pool: Pool, progress: Progress | None = None, on_states: Sequence[StatesSink] = (),
    chunk_states: int = CHUNK_STATES,
) -> Results:  # fmt: skip
    """Check every element in every combination. Each of `on_states` gets each chunk's states, in order."""
    return run_jobs([job], pool, progress, on_states, chunk_states)[0]


def run_jobs(
    jobs: Sequence[Job], pool: Pool, progress: Progress | None = None, on_states: Sequence[StatesSink] = (),
    chunk_states: int = CHUNK_STATES,
) -> list[Results]:  # fmt: skip
    """Likewise for jobs that differ in their code alone, with each chunk of forces read once for all."""
    keep_freed_memory()
    jobs = [recognise(job) for job in jobs]
    first, every = jobs[0], [Results.empty(job) for job in jobs]
    checkers = [[Checker(job, part) for part in job.parts] for job in jobs]
    total, done = sum(len(part) for part in first.parts), 0
    raw: list[list[Verdicts]] = []
    for part, *of_part in zip(first.parts, *checkers, strict=True):
        for by_job in _check_part(of_part, part, pool, bool(on_states), chunk_states):
            for results, verdicts in zip(every, by_job, strict=True):
                results.add(verdicts)
                for sink in on_states:
                    sink(part, cast(States, verdicts.states))
            done += len(by_job[0].elements)
            if progress:
                progress(done, total)
        if first.unsmoothed and part.kind == first.unsmoothed.kind:
            raw = list(_check_part(of_part, first.unsmoothed, pool, False, chunk_states))
    for index, (results, own) in enumerate(zip(every, checkers, strict=True)):
        if raw:
            results.add_unsmoothed([by_job[index] for by_job in raw])
        results.not_run = checks_not_run(results.job, own)
        results.warnings = list(dict.fromkeys([*results.job.warnings, *result_warnings(results, own)]))
        results.tables = joined_tables(own)
        if members := with_summed_members(results.job, results.tables.get("members", {})):
            results.tables["members"] = members
    return every


def chunks(part: Part, states_per_point: int, chunk_states: int = CHUNK_STATES) -> Iterator[Chunk]:
    """Whole elements with all their combinations, so more combinations make smaller chunks, not more memory."""
    before = np.cumsum(part.table.counts[part.rows]) - part.table.counts[part.rows]
    starts = np.flatnonzero(np.diff(before // max(1, chunk_states // states_per_point), prepend=-1))
    return (part.chunk(slice(start, stop)) for start, stop in pairwise([*starts, len(part)]))


def chunks_for(checker: Checker, part: Part, chunk_states: int = CHUNK_STATES) -> Iterator[Chunk]:
    """Where every face is cracked, the cracks double the memory of a service state."""
    context = checker.context
    doubled = len(context.service) if context.options.cracking == "always" else 0
    return chunks(part, max(len(context.combinations) + doubled, len(part.table.cases), _LEAST_STATES), chunk_states)


def keep_freed_memory() -> None:
    """glibc keeps freed memory up to twice the largest block that it has seen, counting blocks under 32 MiB.

    Below that, every chunk would fault its arrays in anew, and threads would queue for the page table.
    """
    np.empty(33_000_000, np.uint8)


def _check_part(
    checkers: Sequence[Checker], part: Part, pool: Pool, with_states: bool, chunk_states: int
) -> Iterator[list[Verdicts]]:
    pieces = chunks_for(checkers[0], part, chunk_states)
    return pool.in_order(_check, ((checkers, chunk, with_states) for chunk in pieces))


def _check(checkers: Sequence[Checker], chunk: Chunk, with_states: bool) -> list[Verdicts]:
    in_memory = replace(chunk, values=chunk.read(), rows=np.arange(len(chunk.rows)), scales=None)
    return [checker(in_memory, with_states) for checker in checkers]
