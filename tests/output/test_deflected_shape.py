"""The deflected floors in their file, on the plans and in ParaView."""

import meshio
import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import rcpost
from rcpost.output import palette
from rcpost.output.maps.contours import draw_contours
from rcpost.output.maps.fields import Mapped
from rcpost.output.maps.views import Building
from support.floors import floor_project, strip
from support.models import SLAB, section
from support.real_paraview import pvbatch, share_of, why_not

# 5 q l^4/(384 E I) of plain concrete, which bars this thin change by a trace.
MIDDLE = 5 * 6.6 * 5000**4 / (384 * 32_837 * 1000 * 200**3 / 12)


def write(folder, **changes):
    source, lines = strip(lambda x: 3.3 * x * (5 - x), 5)
    keys = section(SLAB, thickness=200, creep=0, bottom="6@400", top="6@400")
    project = floor_project(keys, shrinkage=0, tension_factor=100, support_lines=lines(0, 5)) | changes
    rcpost.check({key: value for key, value in project.items() if value is not None}, source, out=folder)
    return folder


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write(tmp_path_factory.mktemp("deflected") / "results")


def test_the_file_has_the_shape_in_the_unit_of_the_mesh_and_the_supports(folder):
    mesh = meshio.read(folder / "deflection.vtu")
    share = mesh.points[:, 0] / 5
    expected = 3.2 * MIDDLE * (share - 2 * share**3 + share**4)
    assert mesh.point_data["deflection"] == approx(expected, abs=0.02 * MIDDLE)
    assert mesh.point_data["displacement"][:, 2] == approx(-mesh.point_data["deflection"] / 1000)
    assert set(mesh.points[mesh.cells_dict["vertex"], 0].ravel()) == {0, 5}


def test_a_plan_has_contours_and_supports(folder):
    mapped, axes = Mapped.from_folder(folder), Figure().add_subplot()
    assert "Contours" in draw_contours(axes, mapped, next(Building(mapped.elements).plans()), "deflection")
    supports, lines = axes.collections
    assert len(supports.get_offsets()) == 6
    # The line of 2 mm crosses the strip where the elastic curve says.
    share = lines.get_paths()[list(lines.levels).index(2)].vertices[:, 0] / 5
    assert 3.2 * MIDDLE * (share - 2 * share**3 + share**4) == approx(np.full(len(share), 2), rel=0.03)


def test_a_run_without_deflection_takes_the_old_shape_away(tmp_path):
    write(write(tmp_path / "results"), deflection=None)
    assert not list((tmp_path / "results").glob("deflection*"))


@pytest.mark.skipif(bool(why_not()), reason=why_not())
def test_paraview_warps_the_floors_and_marks_the_supports(folder):
    done = pvbatch(folder / "view.py", picture := folder.parent / "warped.png", "--deflected")
    assert done.returncode == 0, done.stderr
    assert share_of(picture, palette.BANDS[-1]) > 0.005
    assert share_of(picture, palette.ABOVE_ONE) > 1e-4
