"""One plate, solved by three programs, has the same utilisations as far as it has the same forces."""

from dataclasses import replace

import numpy as np
import pytest

import rcpost
from rcpost.model import Kind
from rcpost_adapters.opensees import OpenSeesModel
from support.opensees_models import build_plate, opensees, solve
from support.shared import shared_file
from support.solvers import SLAB, WALL, in_plate_axes, read

FILES = {"OpenSees": "opensees/plate_mitc4/pvd.pvd", "Kratos": "kratos/plate.vtu", "PyNite": "pynite/plate_quads.vtk"}
CHECKS = ["util_crack", "util_steel_stress", "util_concrete_stress"]


def checked(source):
    """Like bars everywhere, so that neither the axes nor the faces matter. Cracked throughout: no threshold."""
    bars, factors = {"x": "10@150", "y": "10@150"}, {source.table(Kind.SHELL).cases[0]: 1.0}
    section = {"name": "plate", "elements": "all", "shape": "shell", "thickness": 200, "bottom": bars, "top": bars}
    project = {
        "format": 1,
        "code": "en1992-2004",
        "combinations": {
            "QP": {"kind": "quasi-permanent", "factors": factors},
            "CH": {"kind": "characteristic", "factors": factors},
        },
        "options": {"cracking": "always"},
        "defaults": {"concrete": "C30/37", "steel": "B500B", "exposure": "XD1", "creep": 2.0, "cover": 25},
        "sections": [section],
    }
    return rcpost.check(project, source).elements


def from_file(program):
    return read(shared_file(f"solver_results/{FILES[program]}"))


def at_centres(source):
    """The mean of each element's points, since Kratos' file has no more."""
    table = source.table(Kind.SHELL)
    means = np.add.reduceat(table.values, table.starts[:-1]) / table.counts[:, None, None]
    count = len(means)
    table = replace(table, starts=np.arange(count + 1), points=np.full(count, ""), values=means)
    return replace(source, forces=[table])


@pytest.mark.parametrize("program", ["Kratos", "PyNite"])
def test_utilisations_differ_no_more_than_the_forces(program):
    """Over the plate, in the median and at worst. A single cracked element may magnify its own difference."""
    sources = [at_centres(from_file(name)) for name in ("OpenSees", program)]
    ours, theirs = (in_plate_axes(source, SLAB)[1][:, :6] for source in sources)
    theirs[:, :3] *= 200 if program == "PyNite" else 1
    # Forces are compared as face stresses, n / h + 6 m / h², against the element's largest.
    weights = np.repeat([1 / 0.2, 6 / 0.2**2], 3)
    difference = (np.abs(ours - theirs) @ weights) / (np.abs(ours) * weights).max(axis=1)
    first, second = (checked(source)[CHECKS].to_numpy(float) for source in sources)
    change = np.abs(second / first - 1).max(axis=1)
    assert np.median(change) <= np.median(difference) < 0.03
    assert change.max() <= difference.max()
    np.testing.assert_allclose(second.max(axis=0), first.max(axis=0), rtol=0.02)


def test_standing_the_plate_up_and_renumbering_it_changes_no_utilisation():
    ops, results = opensees(), []
    for frame, shuffled in ((SLAB, False), (WALL, True)):
        model = OpenSeesModel(ops, "kN", "m")
        build_plate(ops, "ShellMITC4", frame, shuffled, cells=6)
        solve(ops)
        model.record("G")
        results.append(checked(model.source())[CHECKS].to_numpy(float))
    ops.wipe()
    assert np.isfinite(results).all()
    np.testing.assert_allclose(*results, rtol=1e-4)
