"""What recognising the structure costs, in processor time. Run: python benchmarks/structure.py"""

import tempfile
import time
from pathlib import Path

import rcpost
from common import report
from offices import offices
from rcpost.checks.eurocode.ultimate.punching.sites import punching_sites
from rcpost.mapping.job import prepare
from rcpost.model import Kind
from rcpost.structure import recognise
from rcpost.structure.members.stated import find_holding
from rcpost.structure.shear_cuts import shear_cuts


def recognition(project: Path) -> float:
    """Members, ribs, piers, supports, their perimeters, and the cuts for shear."""
    job, start = prepare(project), time.process_time()
    job = recognise(job)
    for kind in Kind:
        find_holding(job, kind)
    shear_cuts(job, 3, punching_sites(job).across)
    return time.process_time() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        one, ten = (offices(Path(name, str(copies)), copies) for copies in (1, 10))
        rcpost.check(one)
        small, large = (min(recognition(project) for _ in range(2)) for project in (one, ten))
        start = time.process_time()
        rcpost.check(ten, out=Path(name, "out"), jobs=1)
        whole = time.process_time() - start
    print(f"Recognising one office {small:.2f} s, and ten {large:.2f} s; checking ten {whole:.1f} s")
    report("  ten over one", large / small, 10, at_least=False)
    report("  share of the whole run", large / whole, 0.2, at_least=False)


if __name__ == "__main__":
    main()
