"""A key of `[results]` changes what is read, or is refused, or draws a notice."""

import meshio
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.model import COMPONENTS, InputError, Kind
from support.cli import run
from support.tables import axes_of, noticed, write

UNITS = {"force_unit": "kN", "length_unit": "m"}
# The shell's first side runs along global Y.
TABLES = (
    "node,x,y,z\n1,1,0,0\n2,1,1,0\n3,0,1,0\n\nelement,node1,node2,node3\n1,1,2,3\n\n"
    "element,case,nxx,nyy,nxy,mxx,myy,mxy,vx,vy\n1,U,0,0,0,80,0,0,0,0\n"
)


@pytest.fixture
def table(tmp_path):
    return write(tmp_path / "f.csv", TABLES)


def grid(path):
    data = {name: [[1.0]] for name in COMPONENTS[Kind.SHELL]}
    meshio.write(path, meshio.Mesh([(0.0, 0, 0), (1, 0, 0), (0, 1, 0)], [("triangle", [[0, 1, 2]])], cell_data=data))
    return path


def test_read_and_convert_keep_stated_axes_and_the_vertical(table, tmp_path):
    stated = {"shell_axes": "edge", "up": "-z"}
    options = ["--force-unit=kN", "--length-unit=m", "--set=shell_axes=edge", "--set=up=-z"]
    assert run("convert", table, "--out", tmp_path / "a.h5", *options).exit_code == 0
    rcpost.convert(rcpost.read(table, **UNITS), tmp_path / "b.h5", **stated)
    for source in (rcpost.read(table, **UNITS, **stated), *(rcpost.read(tmp_path / f"{name}.h5") for name in "ab")):
        assert source.up == (0, 0, -1)
        assert_allclose(axes_of(source, Kind.SHELL, "1")[0], [0, 1, 0])


def test_convert_refuses_what_it_cannot_honour(table, tmp_path):
    with pytest.raises(InputError, match="a table cannot hold shell_axes"):
        rcpost.convert(table, tmp_path / "out.csv", shell_axes="edge", **UNITS)
    with pytest.raises(InputError, match="signs has no effect"):
        rcpost.convert(rcpost.read(table, **UNITS), tmp_path / "out.h5", signs={"mxx": -1})


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"read_cases": ["U"]}, "read_cases: it would have no effect"),
        ({"fields": {"mxx": "M"}}, "fields: it would have no effect"),
        ({"sheets": ["Forces"]}, 'no workbook has a sheet "Forces"'),
        ({"program": "robt"}, '"robt" is not known. Did you mean "Robot"'),
        ({"shell_axes": "egde"}, 'Did you mean "edge"'),
        ({"shell_axes": {"rule": "edge", "vector": [1, 0, 0]}}, "exclude each other"),
    ],
)
def test_keys_that_do_not_suit_a_table_are_refused(table, setting, message):
    with pytest.raises(InputError, match=message):
        rcpost.read(table, **UNITS, **setting)


def test_signs_are_refused_where_the_forces_come_from_a_mesh_file(tmp_path):
    with pytest.raises(InputError, match="signs: it would have no effect"):
        rcpost.read(grid(tmp_path / "G.vtu"), signs={"mxx": -1}, **UNITS)


@pytest.mark.parametrize(
    "setting", [{"zero": ["mxx"]}, {"program": "etabs"}, {"program": "kratos"}, {"frame_axes": [0, 1, 0]}]
)
def test_idle_keys_draw_a_notice(table, tmp_path, setting):
    for path in (table, grid(tmp_path / "G.vtu")):
        assert noticed(rcpost.read(path, **UNITS, **setting), *setting)


def test_the_halves_of_an_envelope_may_be_mesh_files(tmp_path):
    paths = [grid(tmp_path / f"ULS_{side}.vtu") for side in ("max", "min")]
    with pytest.raises(InputError, match="Max/Min envelope"):
        rcpost.read(paths, **UNITS)
    assert set(rcpost.read(paths, envelopes=True, **UNITS).case_kinds.values()) == {"envelope"}
