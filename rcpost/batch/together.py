"""Checking one model under several codes, with each chunk of forces read once for all."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rcpost.batch.checker import Checker
from rcpost.batch.executors import Pool
from rcpost.batch.remarks import checks_not_run, result_warnings
from rcpost.batch.results import Results
from rcpost.batch.run import Progress, chunks
from rcpost.batch.verdicts import Verdicts
from rcpost.project.job import Job
from rcpost.project.part import Chunk, Part


def run_together(jobs: Sequence[Job], pool: Pool, progress: Progress | None = None) -> list[Results]:
    """The jobs come from `prepare_codes`. Their results have no further tables."""
    first, every = jobs[0], [Results.empty(job) for job in jobs]
    checkers = [[Checker(job, part) for part in job.parts] for job in jobs]
    total, done = sum(len(part) for part in first.parts), 0
    raw: list[list[Verdicts]] = []
    for part, *of_part in zip(first.parts, *checkers, strict=True):
        for by_code in _check_part(of_part, part, pool):
            for results, verdicts in zip(every, by_code, strict=True):
                results.add(verdicts)
            done += len(by_code[0].elements)
            if progress:
                progress(done, total)
        if first.unsmoothed and part.kind == first.unsmoothed.kind:
            raw = list(_check_part(of_part, first.unsmoothed, pool))
    for index, (results, own) in enumerate(zip(every, checkers, strict=True)):
        if raw:
            results.add_unsmoothed([by_code[index] for by_code in raw])
        results.not_run = checks_not_run(results.job, own)
        results.warnings = list(dict.fromkeys([*results.job.warnings, *result_warnings(results, own)]))
    return every


def _check_part(checkers: Sequence[Checker], part: Part, pool: Pool) -> Iterator[list[Verdicts]]:
    per_point = max(len(checkers[0].context.combinations), len(part.table.cases))
    return pool.in_order(_check, ((checkers, chunk) for chunk in chunks(part, per_point)))


def _check(checkers: Sequence[Checker], chunk: Chunk) -> list[Verdicts]:
    read = replace(chunk, values=chunk.read(), rows=np.arange(len(chunk.rows)), scales=None)
    return [checker(read) for checker in checkers]
