"""Files of solvers and of rcpost, garbled inside, give a result or a clear refusal."""

import random
import shutil

import pytest

import rcpost
from rcpost.model import InputError
from support.damage import damage_hdf5, damaged
from support.shared import shared_file
from support.solvers import FIXTURES

TRIALS = 12
OWN = ("solvers/gmsh.med", "solvers/kratos_wall.vtu", "format-1/forces.h5", "format-1/results.h5")
REAL = (
    "code_aster/static_line_cantilever_code_aster.rmed", "code_aster/static_shell_cantilever_code_aster.rmed",
    "nastran/static_solid_shell_bar.h5", "opensees_mpco/stko_frame.mpco", "opensees_mpco/stko_frame.mpco.cdata",
    "opensees_mpco/alpaca_building.mpco", "opensees/plate_mitc4/stresses.out", "pynite/cantilever_members.vtk",
)  # fmt: skip


def load(path):
    if path.name == "results.h5":
        return rcpost.load_results(path).elements
    settings = {"recorder": {"type": "ShellMITC4", "elements": "1-144"}} if path.suffix == ".out" else {}
    return rcpost.inspect(path, force_unit="kN", length_unit="m", **settings)


def copies(original, path, seed, count):
    """Leaves another damaged copy at `path` each time."""
    data, generator = original.read_bytes(), random.Random(seed)
    is_hdf5 = data.startswith(b"\x89HDF")
    for content in [data] * count if is_hdf5 else damaged(data, generator, count):
        path.write_bytes(content)
        if is_hdf5:
            damage_hdf5(path, generator)
        yield


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", [*OWN, *REAL])
def test_a_damaged_file_is_read_or_refused_by_name(tmp_path, name):
    original = FIXTURES.parent / name if name in OWN else shared_file(f"solver_results/{name}")
    path = shutil.copyfile(original, tmp_path / original.name)
    if original.suffix == ".cdata":
        shutil.copyfile(original.with_suffix(""), path.with_suffix(""))
    load(path)
    for _ in copies(original, path, name, TRIALS):
        try:
            load(path)
        except InputError as error:
            assert error.place and error.cause
