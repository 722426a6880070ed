"""Whatever goes wrong, the output folder holds one whole run."""

import errno
import importlib
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

import rcpost
from rcpost import InputError
from support.models import BEAM, SLAB, frames, project, write_project
from support.shared import ROOT

posix_only = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if not path.name.startswith(".")}


@pytest.fixture
def earlier(tmp_path):
    out = tmp_path / "out"
    rcpost.check(project(BEAM), frames(My=50), out=out, states=True)
    (out / "notes.txt").write_text("mine", encoding="utf-8")
    return out, contents(out)


def test_a_new_run_replaces_all_of_the_old_and_nothing_else(earlier):
    out, before = earlier
    rcpost.check(project(BEAM), frames(My=100), out=out)
    assert sorted(path.name for path in out.iterdir()) == sorted(before.keys() - {"states.csv"})
    assert [name for name, data in contents(out).items() if data == before[name] and name != "anchorage.csv"] == [
        "notes.txt"
    ]


def test_the_users_own_files_stay_even_if_rcpost_has_files_of_that_name(tmp_path):
    for name in ("view.py", "punching.csv", "states.csv"):
        (tmp_path / name).write_text("mine", encoding="utf-8")
    for _ in range(2):
        rcpost.check(project(BEAM), frames(My=100), out=tmp_path)
    assert list(contents(tmp_path).values()).count(b"mine") == 3
    with pytest.raises(InputError, match="this is a file, and a folder is needed"):
        rcpost.check(project(BEAM), frames(My=100), out=tmp_path / "view.py/out")


def test_a_full_disk_leaves_the_earlier_results(earlier, monkeypatch):
    def full(path, *_):
        path.write_bytes(b"half")
        raise OSError(errno.ENOSPC, "No space left on device", str(path))

    out, before = earlier
    monkeypatch.setattr(importlib.import_module("rcpost.api.check"), "write_results", full)
    with pytest.raises(InputError, match=r"results\.h5: cannot be written \(No space"):
        rcpost.check(project(BEAM), frames(My=100), out=out)
    assert contents(out) == before
    assert len(list(out.iterdir())) == len(before)


@pytest.mark.parametrize("failing_move", range(1, 11))
def test_a_locked_file_at_any_step_of_the_swap_leaves_the_earlier_results(earlier, monkeypatch, failing_move):
    out, before = earlier
    moves, replace = [], Path.replace

    def locked_once(path, target):
        moves.append(path)
        if len(moves) == failing_move:
            raise PermissionError(errno.EACCES, "The file is in use", str(path))
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked_once)
    with pytest.raises(InputError, match="in use"):
        rcpost.check(project(BEAM), frames(My=100), out=out)
    assert contents(out) == before


@pytest.mark.parametrize("moves", [2, 6])
def test_a_kill_in_the_middle_of_the_swap_mixes_nothing_and_the_next_run_restores(earlier, moves):
    out, before = earlier
    script = f"""
import itertools, os, sys
from pathlib import Path
from rcpost.output.files.publishing import publishing
count, replace = itertools.count(), Path.replace
Path.replace = lambda path, target: os._exit(9) if next(count) == {moves} else replace(path, target)
with publishing(Path(sys.argv[1]), {sorted(before.keys() - {"notes.txt"}, reverse=True)}) as folder:
    for name in ("summary.json", "elements.csv", "results.h5"):
        (folder / name).write_text("new")
"""
    assert subprocess.run([sys.executable, "-c", script, out], check=False).returncode == 9
    left = {data == b"new" for name, data in contents(out).items() if name != "notes.txt"}
    assert len(left) == 1
    assert "summary.json" not in contents(out)
    with pytest.raises(ZeroDivisionError):
        rcpost.check(project(BEAM), frames(My=1), out=out, progress=lambda *_: 1 / 0)
    assert contents(out) == before


def test_runs_into_one_folder_take_turns(tmp_path):
    def check(count):
        return rcpost.check(project(BEAM), frames(My=[50] * count), out=tmp_path, states=count % 2 == 0)

    with ThreadPoolExecutor(4) as threads:
        assert all(result.passed for result in threads.map(check, range(1, 9)))
    count = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))["elements"]
    assert len(pd.read_csv(tmp_path / "elements.csv")) == len(rcpost.load_results(tmp_path).elements) == count
    assert (tmp_path / "states.csv").exists() == (count % 2 == 0)


def test_an_input_is_never_overwritten(tmp_path):
    shutil.copy(ROOT / "sample_models/beam/frames.csv", tmp_path / "elements.csv")
    keys = project(BEAM, results={"files": ["elements.csv"], "force_unit": "kN", "length_unit": "m"})
    path = write_project(tmp_path / "project.toml", keys | {"combinations": {"G": {"kind": "frequent"}}})
    before = contents(tmp_path)
    with pytest.raises(InputError, match="this is an input"):
        rcpost.check(path, out=tmp_path)
    with pytest.raises(InputError, match="this is an input"):
        rcpost.convert(tmp_path / "elements.csv", tmp_path / "elements.csv", force_unit="kN", length_unit="m")
    assert contents(tmp_path) == before


@posix_only
@pytest.mark.parametrize(("stop", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_stopping_a_long_run_leaves_the_earlier_results(earlier, stop, status):
    out, before = earlier
    combinations = {f"C{n}": {"kind": "quasi-permanent", "factors": {"G": 1 + n / 1e4}} for n in range(5000)}
    keys = project(SLAB, results={"files": [str(ROOT / "sample_models/office/forces.h5")]}) | {
        "combinations": combinations
    }
    command = [
        sys.executable,
        "-m",
        "rcpost",
        "check",
        write_project(out.parent / "long.toml", keys),
        "--out",
        out,
        "--states",
    ]
    states = out / ".rcpost-new/states.csv"
    # A shell starts its background jobs with Ctrl-C ignored, and children inherit that.
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        while process.poll() is None and not (states.exists() and states.stat().st_size):
            time.sleep(0.02)
        process.send_signal(getattr(signal, stop))
        assert b"Traceback" not in process.communicate()[1]
    assert process.returncode == status
    assert contents(out) == before


def test_kernels_work_where_no_cache_can_be_written(monkeypatch):
    from numba.core import caching

    from rcpost.mechanics.compiled import kernel

    def refuse(_):
        raise PermissionError

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)
    assert kernel(lambda number: 2 * number)(21) == 42
