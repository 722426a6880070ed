"""Mesh files as VTK, Gmsh and meshio write them, and decks written out here by hand."""

import h5py
import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose

from rcpost.model import COMPONENTS, InputError, Kind
from support.solvers import FIXTURES, forces, read, said

SHELL = COMPONENTS[Kind.SHELL]
POINTS = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (2, 0, 0)], float)


def groups(source):
    return {group.name: sorted(group.ids.tolist()) for group in source.groups}


def write(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


@pytest.fixture(scope="module")
def vtk():
    pytest.importorskip("vtkmodules")
    from vtkmodules import vtkCommonCore, vtkCommonDataModel, vtkIOLegacy, vtkIOXML

    return type(
        "vtk",
        (),
        {k: v for m in (vtkCommonCore, vtkCommonDataModel, vtkIOLegacy, vtkIOXML) for k, v in vars(m).items()},
    )


def vtk_grid(vtk, polygons=False):
    """A poly-line, a polygon and a triangle with text ids, text field data, and forces as named components."""
    grid, points = vtk.vtkPolyData() if polygons else vtk.vtkUnstructuredGrid(), vtk.vtkPoints()
    for point in POINTS:
        points.InsertNextPoint(*point)
    grid.SetPoints(points)
    grid.Allocate(3)
    for cell_type, nodes in ((4, (0, 4)), (7, (0, 1, 2, 3)), (5, (1, 4, 2))):
        grid.InsertNextCell(cell_type, len(nodes), nodes)
    for data, name in ((grid.GetCellData(), "element"), (grid.GetFieldData(), "title")):
        texts = vtk.vtkStringArray()
        texts.SetName(name)
        for text in ("B 1", "Плита", "x" * 70):
            texts.InsertNextValue(text)
        data.AddArray(texts)
    array = vtk.vtkFloatArray()
    array.SetName("Dead load")
    array.SetNumberOfComponents(8)
    for index, name in enumerate(reversed(SHELL)):
        array.SetComponentName(index, name)
    for cell in range(3):
        array.InsertNextTuple(np.arange(8.0)[::-1] + 10 * cell)
    grid.GetCellData().AddArray(array)
    return grid


@pytest.mark.parametrize(
    ("writer", "suffix", "calls"),
    [
        ("XMLUnstructuredGrid", "vtu", {"SetDataModeToAscii": ()}),
        ("XMLUnstructuredGrid", "vtu", {"SetDataModeToBinary": (), "SetByteOrderToBigEndian": ()}),
        ("XMLUnstructuredGrid", "vtu", {"SetDataModeToBinary": (), "SetCompressorTypeToNone": ()}),
        ("XMLUnstructuredGrid", "vtu", {"SetHeaderTypeToUInt64": (), "SetBlockSize": (16,)}),
        ("XMLUnstructuredGrid", "vtu", {"EncodeAppendedDataOff": ()}),
        ("XMLUnstructuredGrid", "vtu", {"EncodeAppendedDataOff": (), "SetCompressorTypeToNone": ()}),
        ("XMLPolyData", "vtp", {}),
        ("UnstructuredGrid", "vtk", {}),
        ("UnstructuredGrid", "vtk", {"SetFileTypeToBinary": ()}),
        ("UnstructuredGrid", "vtk", {"SetFileTypeToBinary": (), "SetFileVersion": (42,)}),
        ("PolyData", "vtk", {}),
    ],
)
def test_every_way_in_which_vtk_writes_a_grid(vtk, tmp_path, writer, suffix, calls):
    path, output = tmp_path / f"m.{suffix}", getattr(vtk, f"vtk{writer}Writer")()
    output.SetFileName(str(path))
    output.SetInputData(vtk_grid(vtk, "Poly" in writer))
    for name, arguments in calls.items():
        getattr(output, name)(*arguments)
    output.Write()
    source = read(path)
    assert (source.mesh.ids.tolist(), source.mesh.cell_types.tolist()) == (["B 1", "Плита", "x" * 70], [3, 9, 5])
    assert_allclose(forces(source, Kind.SHELL, "Плита", "Dead load"), [np.arange(10, 18)])


def write_step(path, cells, factor, first_id=1):
    data = {name: [[factor * (place + 1.0)]] for place, name in enumerate(SHELL)}
    meshio.write(path, meshio.Mesh(POINTS, [cells], cell_data=data | {"element": [[first_id]]}))


def test_a_pvd_series_with_two_parts_a_step(tmp_path):
    lines = []
    for time in (1, 2):
        for part, cells in enumerate([("quad", [[0, 1, 2, 3]]), ("triangle", [[1, 4, 2]])]):
            write_step(tmp_path / f"{time}{part}.vtu", cells, time * 10**part, part + 5)
            lines.append(f'<DataSet timestep="{time}.0" part="{part}" file="{time}{part}.vtu"/>')
    source = read(write(tmp_path / "s.pvd", f"<VTKFile><Collection>{''.join(lines)}</Collection></VTKFile>"))
    assert_allclose(forces(source, Kind.SHELL, 6, "2"), [20 * np.arange(1, 9)])
    assert_allclose(source.mesh.centres[:, 0], (0.5, 4 / 3))
    assert len(source.files) == 5


@pytest.mark.parametrize(("name", "message"), [("../outside.vtu", "outside its own folder"), ("gone.vtu", "not there")])
def test_a_series_reads_only_files_that_lie_with_it(tmp_path, name, message):
    write_step(tmp_path / "outside.vtu", ("quad", [[0, 1, 2, 3]]), 1)
    (tmp_path / "run").mkdir()
    with pytest.raises(InputError, match=message):
        read(write(tmp_path / "run" / "s.pvd", f'<VTKFile><Collection><DataSet file="{name}"/></Collection></VTKFile>'))


@pytest.fixture
def series(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with meshio.xdmf.TimeSeriesWriter("s.xdmf") as writer:
        writer.write_points_cells(POINTS, [("quad", [[0, 1, 2, 3]]), ("triangle", [[1, 4, 2]])])
        for time in (0.0, 1.5):
            data = {name: [np.array([time + place]), np.array([-time])] for place, name in enumerate(SHELL)}
            writer.write_data(time, cell_data=data)
    return tmp_path / "s.xdmf"


def test_each_step_of_an_xdmf_series_is_a_case(series):
    source = read(series)
    assert source.table(Kind.SHELL).cases == ("0", "1.5")
    assert_allclose(forces(source, Kind.SHELL, 1, "1.5"), [1.5 + np.arange(8)])
    assert series.with_suffix(".h5") in source.files
    assert_allclose(forces(read(series, read_cases={"1.5": "Q"}), Kind.SHELL, 2, "Q"), -1.5)


def test_external_links_behind_an_xdmf_are_not_followed(series):
    with h5py.File(series.with_suffix(".h5"), "a") as file:
        del file["data3"]
        file["data3"] = h5py.ExternalLink("other.h5", "/data")
    with pytest.raises(InputError, match="external links are not followed"):
        read(series)


def test_xdmf_with_named_steps_references_and_lines_among_quads(tmp_path):
    def step(name, factor, mesh):
        values = [
            f'<Attribute Name="{c}" Center="Cell"><DataItem Dimensions="2">0 {factor}</DataItem></Attribute>'
            for c in SHELL
        ]
        return f'<Grid Name="{name}">{mesh}{"".join(values)}</Grid>'

    mesh = """<Topology TopologyType="Mixed"><DataItem NumberType="Int" Dimensions="9">
        2 2 0 1 5 0 1 2 3</DataItem></Topology>
        <Geometry GeometryType="XY"><DataItem Dimensions="4 2">0 0 1 0 1 1 0 1</DataItem></Geometry>"""
    again = "".join(f'<{tag} Reference="/Xdmf/Domain/Grid/Grid[1]/{tag}"/>' for tag in ("Topology", "Geometry"))
    grids = (
        f'<Grid GridType="Collection" CollectionType="Temporal">{step("G", 3, mesh)}{step("Ветер", 4, again)}</Grid>'
    )
    source = read(write(tmp_path / "s.xmf", f"<Xdmf><Domain>{grids}</Domain></Xdmf>", "utf-16"))
    assert source.mesh.cell_types.tolist() == [3, 9]
    assert_allclose(forces(source, Kind.SHELL, 2, "Ветер"), 4)


@pytest.mark.parametrize(
    "name", ["gmsh41.msh", "gmsh41_binary.msh", "gmsh22.msh", "gmsh22_binary.msh", "gmsh.inp", "gmsh.med"]
)
def test_one_model_as_gmsh_writes_it(name):
    """A 2 x 1 slab of two quads with a triangular balcony, on a 3 m column. The balcony is in two groups."""
    source = read(FIXTURES / name, units=(None, None))
    mesh, named = source.mesh, {name.replace("_", " "): cells for name, cells in source.mesh.groups.items()}
    assert len(mesh) == 4
    assert_allclose(mesh.centres[named["column"]], [(0, 0, -1.5)])
    assert_allclose(mesh.centres[named["Балкон"]], [(7 / 3, 1 / 3, 0)])
    assert mesh.area_vectors(named["Slab L1"])[:, 2].sum() == pytest.approx(2.5)
    assert groups(source)["column"] == ["101" if name.endswith("msh") else "1"]


def test_gmsh_views_go_by_element_tag(tmp_path):
    views = [f'$ElementData\n1\n"{c}"\n0\n3\n0\n1\n2\n104 4\n102 2\n$EndElementData\n' for c in SHELL]
    source = read(write(tmp_path / "G.msh", (FIXTURES / "gmsh41.msh").read_text("utf-8") + "".join(views)))
    assert_allclose(source.table(Kind.SHELL).values[:, 0, 0], (2, np.nan, 4))


ABAQUS = """*Heading
** Zwei Decken, gedreht
*Part, name=Floor
*Node
1, 0., 0.
2, 2., 0., 0.
*NODE, NSET=more
3, 2., 1., 0.
4, , 1.D0, 0.
5, 1., 0., 0.
*include, input=cells.inp
*Elset, elset="Slab, all", generate
10, 30, 20
*Elset, elset=both
"SLAB, ALL", 20,
*Shell Section, elset="Slab, all",
 material=C30
0.25, 5
*End Part
*Assembly, name=A
*Instance, name=L1, part=Floor
*End Instance
*Instance, name=L2, part=FLOOR
1., 0., 3.
1., 0., 3., 1., 0., 4., 90.
*End Instance
*Elset, elset=roof, instance=L2
10
*End Assembly
*Node Output
U
"""
ABAQUS_CELLS = (
    "*Element, type=S4R\n10, 1, 2, 3, 4\n*Element, type=B32, elset=Träger\n20, 1, 5, 2\n*Element, type=MASS\n9, 1\n"
)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_abaqus_assembly(tmp_path, encoding):
    write(tmp_path / "cells.inp", ABAQUS_CELLS, encoding)
    source = read(write(tmp_path / "m.inp", ABAQUS.replace("\n", "\r\n"), encoding))
    assert source.mesh.ids.tolist() == ["L1.10", "L1.20", "L2.10", "L2.20"]
    assert_allclose(source.mesh.centres, [(1, 0.5, 0), (1, 0, 0), (0.5, 1, 3), (1, 1, 3)], atol=1e-12)
    assert groups(source)["roof"] == ["L2.10"]
    assert groups(source)["Träger"] == ["L1.20", "L2.20"]
    assert source.mesh.groups["both"].tolist() == [0, 1, 2, 3]
    assert [(g.name, g.dimensions) for g in source.groups if g.is_property] == [("Slab, all", {"thickness": 250})]
    assert said(source, "MASS")


@pytest.mark.parametrize("option", ["nodal thickness", "shell thickness=tapered"])
def test_an_abaqus_section_whose_thickness_lies_elsewhere_gives_none(tmp_path, option):
    write(tmp_path / "cells.inp", ABAQUS_CELLS, "utf-8")
    source = read(write(tmp_path / "m.inp", ABAQUS.replace("material=C30", f"material=C30, {option}"), "utf-8"))
    assert [group.dimensions for group in source.groups if group.is_property] == [{}]


NASTRAN = """SOL 101
CEND
BEGIN BULK
$ A cylindrical system whose origin lies at (10, 0, 0).
CORD2C         5       0     10.      0.      0.     10.      0.      1.+C
+C           11.      0.      0.
GRID           1              0.      0.      0.
grid,2,,2.0,,
GRID*                  3                        2000.0-3           1.0D0*G3
*G3                 -0.0
GRID\t4\t\t0.\t.1+1
GRID           9       5      2.     90.     -3.
CQUAD4        70       4       1       2       3       4    45.0     0.1
CBAR,31,8,1,9,0.,0.,1.
CTRIA3        12       4       1       2       3
                              .2      .2      .2
PSHELL         4       1   2.5-1
ENDDATA
"""


@pytest.mark.parametrize("name", ["m.bdf", "m.dat"])
def test_a_nastran_deck_in_all_three_field_formats(tmp_path, name):
    source = read(write(tmp_path / name, NASTRAN))
    assert source.mesh.ids.tolist() == ["70", "31", "12"]
    assert_allclose(source.mesh.points, [(0, 0, 0), (2, 0, 0), (2, 1, 0), (0, 1, 0), (10, 2, -3)], atol=1e-12)
    assert groups(source) == {"property 4": ["12", "70"], "property 8": ["31"]}
    assert source.groups[0].dimensions == {"thickness": 250}


def test_a_nastran_deck_from_gmsh():
    assert_allclose(read(FIXTURES / "gmsh_long_fields.bdf").mesh.centres.sum(axis=0), (13 / 3, 4 / 3, -1.5), atol=1e-6)


def test_other_formats_come_through_meshio(tmp_path):
    meshio.write(tmp_path / "m.ply", meshio.Mesh(POINTS, [("triangle", np.array([[1, 4, 2]], np.int32))]))
    source = read(tmp_path / "m.ply")
    assert_allclose(source.mesh.centres, [(4 / 3, 1 / 3, 0)])
    assert said(source, "count from 1")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.bdf", NASTRAN.replace("ENDDATA", ""), "cut short"),
        ("m.bdf", NASTRAN.replace("CORD2C", "CORD1C"), "coordinate system 5"),
        ("m.bdf", NASTRAN.replace("1,9,", "1,99,"), "node 99"),
        ("m.inp", "*NODE\n1,0,0\n*NGEN\n1,5", "NGEN"),
        ("m.inp", "*NODE\n1,0,0\n*ELEMENT,TYPE=S4\n1,1,1,1,1\n2,1", "cut short"),
        ("m.inp", "*INCLUDE,INPUT=m.inp\n", "again and again"),
        ("m.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 4 1 4\n2 1 0", "cut short"),
        ("m.vtu", '<VTKFile type="ImageData"><ImageData/></VTKFile>', "no unstructured grid"),
        ("m.ply", "not a mesh", "damaged"),
    ],
)
def test_bad_meshes_are_refused_by_name(tmp_path, name, text, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read(write(tmp_path / name, text))
