import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rcpost

KERNEL = """
from rcpost.mechanics.compiled import kernel
from rcpost.mechanics.helper import factor

@kernel
def value():
    return factor
"""
SCRIPT = """
from rcpost.mechanics.compiled import on_compiling
from rcpost.mechanics.example import value
with on_compiling(lambda: print("compiling")):
    print(value())
"""
AHEAD = """
import sys
from rcpost.mechanics import compilers
from rcpost.mechanics.compiled import on_compiling, rehearsal
from rcpost.mechanics.example import value
compilers.core_count, sys.executable = lambda: 2, sys.argv[1]
with rehearsal():
    value()
for thread in list(compilers._attendants):
    thread.join()
with on_compiling(lambda: print("compiling")):
    print(value())
"""


@pytest.fixture
def mechanics(tmp_path):
    """That folder in a copy of the package, with one more kernel."""
    unwanted = shutil.ignore_patterns("__pycache__", "sample_models")
    folder = shutil.copytree(Path(rcpost.__file__).parent, tmp_path / "rcpost", ignore=unwanted) / "mechanics"
    (folder / "example.py").write_text(KERNEL, encoding="utf-8")
    return folder


@pytest.mark.parametrize(("python", "said"), [(sys.executable, []), ("python-that-is-missing", ["compiling"])])
def test_another_process_compiles_ahead_if_one_can_be_started(mechanics, tmp_path, python, said):
    (mechanics / "helper.py").write_text("factor = 7\n", encoding="utf-8")
    settings = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    printed = subprocess.check_output([sys.executable, "-c", AHEAD, python], cwd=tmp_path, text=True, env=settings)
    assert printed.split() == [*said, "7"]


def test_a_kernel_is_cached_until_a_file_that_it_imports_changes(mechanics, tmp_path):
    printed = []
    settings = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    for factor in (1, 1, 22):
        (mechanics / "helper.py").write_text(f"factor = {factor}\n", encoding="utf-8")
        printed.append(
            subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=tmp_path, text=True, env=settings).split()
        )
    assert printed == [["compiling", "1"], ["1"], ["compiling", "22"]]
