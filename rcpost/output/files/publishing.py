"""Putting a set of files into a folder all at once, or not at all."""

import json
import logging
import os
import shutil
import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from rcpost.model.errors import InputError

# Hidden entries of the output folder: the lock, the files being written, and the old files while they are swapped.
_LOCK, _NEW, _OLD = ".rcpost.lock", ".rcpost-new", ".rcpost-old"
_INCOMING = "incoming.json"
_log = logging.getLogger(__name__)


@contextmanager
def publishing(
    folder: Path, replaces: Sequence[str], inputs: Iterable[Path] = (), earlier: Callable[[], Sequence[str]] = tuple
) -> Iterator[Path]:
    """Yield an empty folder to write into. If that succeeds, its content takes its place in `folder`.

    Until then the earlier files stay whole. Other runs into the folder wait their turn.

    Args:
        replaces: Names in `folder` that belong to the set. Those that are not written anew are removed.
        inputs: Files that must not be replaced.
        earlier: Gives more names to remove, once no other run can change the folder.
    """
    inputs = list(inputs)
    _protect(folder, replaces, inputs)
    if blocker := next((path for path in (folder, *folder.parents) if path.is_file()), None):
        raise InputError(blocker, "this is a file, and a folder is needed", "Choose another place for the output.")
    created = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _lock(folder):
            staging = folder / _NEW
            _restore(folder)
            shutil.rmtree(staging, ignore_errors=True)
            staging.mkdir()
            try:
                yield staging
                written = sorted(entry.name for entry in staging.iterdir())
                replaces = [*replaces, *earlier()]
                _protect(folder, [*written, *replaces], inputs)
                with _uninterrupted():
                    _swap(folder, written, replaces)
            finally:
                shutil.rmtree(staging, ignore_errors=True)
    except InputError as error:
        error.place = error.place.replace(str(folder / _NEW), str(folder))
        raise
    except OSError as error:
        name = Path(error.filename).name if isinstance(error.filename, str) else ""
        raise InputError(
            folder / name if name != folder.name and not name.startswith(".rcpost") else folder,
            f"cannot be written ({error.strerror or error})",
            "Earlier results are as they were. Close the file in other programs, or free some space.",
        ) from error
    finally:
        if created:
            with suppress(OSError):
                folder.rmdir()


@contextmanager
def publishing_file(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Likewise for one file: yields the path to write to."""
    with publishing(path.parent, [path.name], inputs) as staging:
        yield staging / path.name


def _protect(folder: Path, names: Iterable[str], inputs: Sequence[Path]) -> None:
    for target in (folder / name for name in names if (folder / name).exists()):
        for source in inputs:
            if source.exists() and (source.samefile(target) or target.resolve() in source.resolve().parents):
                raise InputError(
                    target, "this is an input, and would be overwritten", "Choose another place for the output."
                )


@contextmanager
def _lock(folder: Path) -> Iterator[None]:
    lock = FileLock(folder / _LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        _log.warning("Waiting for another run that is writing to %s.", folder)
        lock.acquire()
    try:
        yield
    finally:
        with suppress(OSError):  # Windows cannot, and removes it on release
            (folder / _LOCK).unlink()
        lock.release()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a request to terminate for a moment."""
    caught: list[int] = []
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                stack.callback(signal.signal, number, signal.signal(number, lambda number, _: caught.append(number)))
        yield
    for held in caught:
        signal.raise_signal(held)


def _swap(folder: Path, written: Sequence[str], replaces: Sequence[str]) -> None:
    """All old files leave before any new one comes, so the folder never holds some of each."""
    old = folder / _OLD
    (old / "files").mkdir(parents=True)
    try:
        for name in dict.fromkeys([*replaces, *written]):
            if os.path.lexists(folder / name):
                if (folder / name).is_dir() and ((folder / name).suffix or name not in replaces):
                    raise IsADirectoryError(0, "a folder has this name", str(folder / name))
                (folder / name).replace(old / "files" / name)
        (old / _INCOMING).write_text(json.dumps(written), encoding="utf-8")
        # What `replaces` lists first leaves first and comes last, so it can vouch for the rest.
        for name in sorted(written, key=lambda name: name in replaces[:1]):
            (folder / _NEW / name).replace(folder / name)
        old.replace(folder / _NEW / _OLD)
    except OSError:
        _restore(folder)
        raise


def _restore(folder: Path) -> None:
    """Undo a swap that failed or was killed."""
    old = folder / _OLD
    if not old.is_dir():
        return
    with suppress(FileNotFoundError, ValueError):
        for name in json.loads((old / _INCOMING).read_text(encoding="utf-8")):
            target = folder / Path(name).name
            if target.is_dir() and target.parent == folder and target.name not in ("", ".."):
                shutil.rmtree(target)
            else:
                target.unlink(missing_ok=True)
    (old / _INCOMING).unlink(missing_ok=True)
    for entry in (old / "files").glob("*"):
        entry.replace(folder / entry.name)
    shutil.rmtree(old)
