"""The map through meshio, and the utilisation of the checks that depend on load."""

import meshio
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.checks import check_names
from rcpost.checks.base import LOAD_FREE
from rcpost.output import palette
from rcpost.output.maps.fields import Mapped
from support import buildings
from support.cli import run
from support.models import SLAB, grid, project, shells


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    rcpost.check(buildings.write_building(folder), out=folder / "out")
    return folder


def field(mesh, name):
    return np.concatenate(mesh.cell_data[name]).squeeze()


@pytest.mark.parametrize("suffix", ["vtu", "vtk", "xdmf"])
def test_meshio_reads_the_export_and_the_key_gives_the_names(folder, suffix):
    assert run("export", folder / "out", "--out", folder / f"map.{suffix}").exit_code == 0
    mesh, table = meshio.read(folder / f"map.{suffix}"), rcpost.load_results(folder / "out").elements
    key = pd.read_csv(folder / "map.names.csv", keep_default_na=False).set_index(["field", "code"]).name
    assert key["status"][field(mesh, "status")].tolist() == table.status.tolist()
    assert_allclose(field(mesh, "utilisation"), table.utilisation.where(table.status != "no forces", 999))
    assert_allclose(mesh.points, buildings.building().mesh.points)


def test_a_result_in_memory_gives_the_same_mesh_as_its_folder(folder):
    ours, loaded = rcpost.check(folder / "project.toml").to_meshio(), rcpost.load_results(folder / "out").to_meshio()
    assert buildings.SLAB_NAME in ours.info["section"]
    assert ours.info == loaded.info
    for name in ours.cell_data:
        assert_allclose(field(ours, name), field(loaded, name), atol=1e-6)


def test_a_mixed_mesh_is_sorted_by_type_and_keeps_its_rows():
    points, quads = grid(40, 30)
    blocks = [("triangle", quad[None, :3]) if row % 2 else ("quad", quad[None]) for row, quad in enumerate(quads)]
    result = rcpost.check(project(SLAB), shells(rcpost.Mesh.from_blocks(points, blocks), mxx=np.linspace(1, 30, 1200)))
    mesh = result.to_meshio()
    assert np.array_equal(mesh.cells_dict["triangle"], quads[1::2, :3])
    assert_allclose(field(mesh, "sigma_s"), result.elements.sigma_s[field(mesh, "row")])


@pytest.mark.parametrize(("name", "message"), [("map.stl", "no format"), ("out/utilisation.vtu", "is an input")])
def test_no_export_loses_the_results(folder, name, message):
    result = run("export", folder / "out", "--out", folder / name)
    assert result.exit_code == 2
    assert message in result.output


def test_there_is_no_export_without_a_mesh():
    with pytest.raises(rcpost.InputError, match="no mesh"):
        rcpost.check(project(SLAB), shells(mxx=1.0)).to_meshio()


def test_the_utilisation_under_load_leaves_out_detailing_whose_failure_stays_red(tmp_path):
    assert set(check_names()) >= LOAD_FREE
    points, quads = grid(2, 1)
    source = shells(rcpost.Mesh.from_blocks(points, [("quad", quads)], unit=1e3), mxx=[2.0, 4.0])
    keys = project(SLAB | {"bottom": "20@600"}, kinds=["ultimate"])
    result = rcpost.check(keys, source, out=tmp_path)
    table, classes = result.elements, Mapped.from_folder(tmp_path).classes("utilisation_load")
    assert (table.status == "fail").all()
    assert_allclose(table.utilisation_load, table.util_bending)
    assert (table.utilisation_load < 0.2).all()
    assert {classes.colours[index] for index in classes.of} == {palette.ABOVE_ONE}
    assert (field(result.to_meshio(), "utilisation_load") > 1).all()
