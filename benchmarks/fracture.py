"""A seven-point fracture curve of beam BI-3, in sparse solves on its own mesh. Run: python benchmarks/fracture.py

The curve is the whole call of `rcpost.fracture`, with the codes' widths. A solve is scipy's `spsolve` on the assembled
stiffness matrix, factorisation included.
"""

import numpy as np
from scipy.sparse.linalg import spsolve

import rcpost
from common import best_times, report
from rcpost.studies.fracture.model import Beam, CrackedBeam

SECTION = {
    "width": 144, "height": 395, "cover": 21.133, "bottom": "2x17.734",
    "concrete": {"class": "C35/45", "fck": 36, "Ecm": 36000}, "steel": {"class": "B500B", "Es": 190000},
}  # fmt: skip


def main() -> None:
    equations = CrackedBeam(Beam(144, 365, 494, 111.4, 36000, 190000, 22, 8, 25, 100), 250)
    cells = np.arange(len(equations.grid.cells))
    matrix = equations.stiffness(cells, equations.elastic_constants)
    load = np.ones(matrix.shape[0])

    assert (rcpost.fracture(section=SECTION)["status"] == "ok").sum() == 7
    fifty, curve = best_times(
        lambda: [spsolve(matrix, load) for _ in range(50)], lambda: rcpost.fracture(section=SECTION), repeats=3
    )
    solve = fifty / 50
    print(f"{len(cells):,} elements, {len(load):,} unknowns: a solve takes {1e3 * solve:.1f} ms, a curve {curve:.2f} s")
    report("Seven-point fracture curve", curve / solve, 400, at_least=False, unit=" solves")


if __name__ == "__main__":
    main()
