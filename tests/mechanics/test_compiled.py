import shutil
import subprocess
import sys
from pathlib import Path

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


def test_a_kernel_is_cached_until_a_file_that_it_imports_changes(tmp_path):
    mechanics = tmp_path / "rcpost/mechanics"
    shutil.copytree(
        Path(rcpost.__file__).parent, mechanics.parent, ignore=shutil.ignore_patterns("__pycache__", "sample_models")
    )
    (mechanics / "example.py").write_text(KERNEL, encoding="utf-8")
    printed = []
    for factor in (1, 1, 22):
        (mechanics / "helper.py").write_text(f"factor = {factor}\n", encoding="utf-8")
        printed.append(subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=tmp_path, text=True).split())
    assert printed == [["compiling", "1"], ["1"], ["compiling", "22"]]
