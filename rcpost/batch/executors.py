"""Where chunks run: on threads, or on the workers of a Dask scheduler."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from rcpost.mechanics.compilers import core_count
from rcpost.model.errors import InputError

Answer = TypeVar("Answer")
_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Pool:
    executor: Executor
    workers: int

    def in_order(self, function: Callable[..., Answer], calls: Iterable[tuple[Any, ...]]) -> Iterator[Answer]:
        """`function(*arguments)` for each. Only a few are under way at a time, which bounds the memory."""
        pending: deque[Future[Answer]] = deque()
        try:
            for arguments in calls:
                pending.append(self.executor.submit(function, *arguments))
                if len(pending) > 2 * self.workers:
                    yield _answer(pending.popleft())
            while pending:
                yield _answer(pending.popleft())
        finally:
            for future in pending:
                future.cancel()


def _answer(future: Future[Answer]) -> Answer:
    # Windows delivers Ctrl-C only between waits.
    while not future.done():
        wait([future], timeout=0.2)
    return future.result()


@contextmanager
def open_pool(jobs: int | None = None, scheduler: str | Executor | None = None) -> Iterator[Pool]:
    """`jobs` threads, by default one per core; or the Dask scheduler at an address; or an executor of one's own."""
    if jobs is not None and jobs < 1:
        raise InputError("jobs", f"{jobs} is no number of threads", "Give 1 or more.")
    if isinstance(scheduler, Executor):
        yield Pool(scheduler, jobs or core_count())
    elif scheduler is not None:
        with _connect(scheduler) as client:
            yield Pool(client.get_executor(pure=False), jobs or sum(client.nthreads().values()))
    else:
        threads = ThreadPoolExecutor(jobs or core_count(), "rcpost")
        try:
            yield Pool(threads, jobs or core_count())
        finally:
            threads.shutdown(wait=False, cancel_futures=True)


def _connect(address: str) -> Any:
    place = f"scheduler {address}"
    try:
        from distributed import Client
    except ImportError:
        raise InputError(place, "Dask is not installed", 'Install rcpost with its extra "[dask]".') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(place, f"cannot be reached ({error})", "Check the address, and that it is running.") from None
    try:
        client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
    except TimeoutError:
        client.close()
        raise InputError(place, "it has no workers", f'Start some with "dask worker {address}".') from None
    return client
