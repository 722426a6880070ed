"""Compiling kernels on the other cores, ahead of their first call.

numba compiles one function at a time in a process. So other processes do, and leave the kernels in its cache. If one
of them fails, nothing is lost: its kernel is compiled when it is called.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

# Each takes 300 MB, and more would not finish before the slowest kernel does.
_MOST_PROCESSES = 5
_SERVE = f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); import {__name__} as own; own.serve()"


class _Order(NamedTuple):
    module: str
    name: str
    signature: tuple[Any, ...]
    compile_here: Callable[[tuple[Any, ...]], Any]
    done: threading.Event


_lock = threading.Lock()
_orders: dict[tuple[str, str], _Order] = {}
_waiting: deque[_Order] = deque()
_attendants: list[threading.Thread] = []


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def order(module: str, name: str, signature: tuple[Any, ...], compile_here: Callable[[tuple[Any, ...]], Any]) -> None:
    """Have a kernel compiled. Within another program, such as ParaView, there may be no Python to start."""
    has_python = Path(sys.executable or "").name.lower().startswith("python")
    with _lock:
        if (module, name) in _orders:
            return
        _orders[module, name] = _Order(module, name, signature, compile_here, threading.Event())
        _waiting.append(_orders[module, name])
        if has_python and len(_attendants) < min(core_count() - 1, _MOST_PROCESSES):
            _attendants.append(threading.Thread(target=_attend, daemon=True))
            _attendants[-1].start()


def wait_for(module: str, name: str) -> None:
    """Until no other process is compiling this kernel. Meanwhile, compile others that are waiting."""
    with _lock:
        wanted = _orders.get((module, name))
        if wanted and wanted in _waiting:
            _waiting.remove(wanted)
            wanted.done.set()
    # Windows delivers Ctrl-C only between waits.
    while wanted and not wanted.done.wait(0.01):
        if other := _take():
            other.done.set()
            other.compile_here(other.signature)


def _take() -> _Order | None:
    with _lock:
        return _waiting.popleft() if _waiting else None


def _attend() -> None:
    """Start a process, and hand it orders until none is left."""
    options: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    options["creationflags"] = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    try:
        with suppress(OSError), subprocess.Popen([sys.executable, "-P", "-c", _SERVE], **options) as process:
            answered = _ask(process, sys.path)
            while answered and (taken := _take()):
                try:
                    answered = _ask(process, taken[:3])
                finally:
                    taken.done.set()
    finally:
        with _lock:
            _attendants.remove(threading.current_thread())


def _ask(process: Any, request: object) -> bool:
    pickle.dump(request, process.stdin)
    process.stdin.flush()
    return bool(process.stdout.readline())


def serve() -> None:
    """In the other process: answer with a line when ready for an order."""
    answers, sys.stdout = sys.stdout, sys.stderr
    with suppress(EOFError):
        while True:
            print(file=answers, flush=True)
            module, name, signature = pickle.load(sys.stdin.buffer)
            getattr(import_module(module), name).compile(signature)
    os._exit(0)  # the cache is written, and a tidy end takes a second
