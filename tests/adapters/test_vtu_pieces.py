"""VTU files that hold copies of cells, or several steps."""

import pytest

from rcpost.model import InputError, Kind
from support.solvers import forces, read
from support.tables import write

OTHERS = ("nxx", "nyy", "nxy", "myy", "mxy", "vx", "vy")


def array(name, values, more=""):
    return f'<DataArray type="Float64" Name="{name}" format="ascii" {more}>{values}</DataArray>'


def piece(*arrays):
    """Two triangles."""
    points = array("Points", "0 0 0 1 0 0 0 1 0 1 1 0", 'NumberOfComponents="3"')
    cells = array("connectivity", "0 1 2 1 3 2") + array("offsets", "3 6") + array("types", "5 5")
    data = "".join((array("element", "1 2"), *arrays, *(array(name, "0 0") for name in OTHERS)))
    return (
        f'<Piece NumberOfPoints="4" NumberOfCells="2"><Points>{points}</Points><Cells>{cells}</Cells>'
        f"<CellData>{data}</CellData></Piece>"
    )


def vtu(path, pieces, more=""):
    return write(path, f"<VTKFile><UnstructuredGrid {more}>{pieces}</UnstructuredGrid></VTKFile>")


def test_ghost_cells_are_dropped(tmp_path):
    pieces = [piece(array("vtkGhostType", ghosts), array("mxx", m)) for ghosts, m in (("0 1", "10 0"), ("1 0", "0 20"))]
    for number, text in enumerate(pieces):
        vtu(tmp_path / f"{number}.vtu", text)
    parallel = write(tmp_path / "G.pvtu", '<VTKFile><Piece Source="0.vtu"/><Piece Source="1.vtu"/></VTKFile>')
    for path in (parallel, vtu(tmp_path / "G.vtu", "".join(pieces))):
        assert [forces(read(path), Kind.SHELL, element)[0, 3] for element in (1, 2)] == [10, 20]


def test_each_time_step_is_a_case(tmp_path):
    steps = piece(array("mxx", "120 0", 'TimeStep="0"'), array("mxx", "10 0", 'TimeStep="1 2"'))
    path = vtu(tmp_path / "G.vtu", steps, 'TimeValues="0.5 1 2"')
    for file in (path, write(tmp_path / "G.pvtu", '<VTKFile><Piece Source="G.vtu"/></VTKFile>')):
        assert [forces(read(file), Kind.SHELL, 1, case)[0, 3] for case in ("0.5", "1", "2")] == [120, 10, 10]


def test_two_arrays_of_one_name_are_refused(tmp_path):
    with pytest.raises(InputError, match='two arrays are named "mxx"'):
        read(vtu(tmp_path / "G.vtu", piece(array("mxx", "120 0"), array("mxx", "10 0"))))


def test_thin_triangles_of_kratos_get_no_forces(tmp_path):
    def tensors(name, values):
        return array(name, values, 'NumberOfComponents="9"')

    thin, thick = "0 " * 9, "0 0 3 0 0 0 3 0 0"
    data = tensors("SHELL_FORCE", thin + thick), tensors("SHELL_MOMENT", "5 0 0 0 0 0 0 0 0 " * 2)
    source = read(vtu(tmp_path / "G.vtu", piece(*data)))
    assert [forces(source, Kind.SHELL, n)[0, 3] for n in (1, 2)] == pytest.approx([float("nan"), -5], nan_ok=True)
