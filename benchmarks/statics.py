"""What statics adds to a large run. Run: python benchmarks/statics.py"""

import tempfile
import time
from pathlib import Path

import rcpost
from common import report
from rcpost.project.keys.top_level import ReadingKeys
from rcpost.structure.statics import examine
from whole_runs import flat_slab, write_project


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rcpost.convert(flat_slab(100_000, 50), folder / "forces.h5")
        project = write_project(folder, "project.toml", "forces.h5", {"C*": {"kind": "quasi-permanent"}})
        source = rcpost.read(folder / "forces.h5")
        calls = [lambda: examine(source, ReadingKeys()), lambda: rcpost.check(project, out=folder / "out", jobs=1)]
        times = []
        for call in calls * 2:  # the first round loads the kernels
            start = time.process_time()
            call()
            times.append(time.process_time() - start)
    print(f"100,000 shells in 50 stored combinations: statics {times[2]:.2f} s, the check {times[3]:.1f} s")
    report("  statics adds", 100 * times[2] / (times[3] - times[2]), 5, at_least=False, unit=" %")


if __name__ == "__main__":
    main()
