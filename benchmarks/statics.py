"""The share of statics in the processor time of a whole run. Run: python benchmarks/statics.py"""

import subprocess
import sys
import tempfile
from pathlib import Path

import rcpost
from common import report
from whole_runs import flat_slab, write_project

TIMED = """
import sys, time
import rcpost
from rcpost.structure import statics

def timed(*arguments, examine=statics.examine, **more):
    global spent
    start = time.thread_time()  # another thread is hashing the input
    found = examine(*arguments, **more)
    spent = time.thread_time() - start
    return found

statics.examine = timed
assert rcpost.check(sys.argv[1], out=sys.argv[2]).summary["statics"]
print(spent, time.process_time())
"""

with tempfile.TemporaryDirectory() as scratch:
    folder, kinds = Path(scratch), ("quasi-permanent", "characteristic")
    rcpost.convert(flat_slab(100_000, 50), folder / "forces.h5")
    project = write_project(folder, "project.toml", "forces.h5", {f"C{c}": {"kind": kinds[c % 2]} for c in range(50)})
    runs = [subprocess.check_output([sys.executable, "-c", TIMED, project, folder / "out"]) for _ in range(4)]
    own, whole = min(([float(word) for word in run.split()] for run in runs), key=lambda times: times[1])
    print(f"100,000 shells in 50 stored combinations: statics {own:.3f} s of {whole:.2f} s")
    report("  share", 100 * own / whole, 5, at_least=False, unit=" %")
