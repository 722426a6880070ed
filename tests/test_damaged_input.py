"""Each parser, given valid input that is cut, padded or garbled, returns a result or a clear refusal."""

# ruff: noqa: E501

import random
import shutil
from contextlib import suppress

import meshio
import numpy as np
import pytest

from rcpost.mapping.job import prepare
from rcpost.model import COMPONENTS, InputError, Kind
from rcpost.model.units import parse_unit
from rcpost.project import notation
from rcpost.studies.request import load_request
from rcpost.studies.sweep.keys import StudyKeys
from rcpost.studies.sweep.plan import plans
from rcpost_adapters.tables.open import delimited
from support.damage import damaged
from support.solvers import FIXTURES, read
from support.tables import workbook

TRIALS = 24
SHELLS = "element,case,nxx,nyy,nxy,mxx,myy,mxy,vx,vy\n1,G,1.5,2,3,40,5,6,7,85\n2,G,1,2,3,4,5,6,7,125\n"
MESH = "node,x,y,z\n1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n5,2,0,0\n\nelement,node1,node2,node3,node4,group\n"
MESH += "1,1,2,3,4,slab\n2,2,5,3,,slab\n"
TEXTS = {
    "plain.csv": f"{MESH}\n{SHELLS}",
    "etabs.csv": "TABLE:  Element Forces - Beams\nStory;Unique Name;Output Case;Case Type;Step Type;Station;P;V2;V3;T;M2;M3\n"
    ";;;;;m;kN;kN;kN;kN-m;kN-m;kN-m\nL1;7;G;LinStatic;;0;1,5;2;3;4;5;6\nL1;7;G;LinStatic;;3;1;2;3;4;5;6\n"
    "L1;7;E;Combination;Max;0;1;2;3;4;5;6\n",
    "sap.s2k": 'TABLE:  "JOINT COORDINATES"\n'
    + "".join(f"  Joint={n}  XorR={n % 2}  Y={n // 2}  Z=0\n" for n in (1, 2, 3))
    + '\nTABLE:  "CONNECTIVITY - AREA"\n  Area=1  Joint1=1  Joint2=2  Joint3=3\n\nTABLE:  "ELEMENT FORCES - AREA SHELLS"\n'
    + "".join(f"  Area=1  AreaElem={n}  OutputCase=G  F11=1  F22=2  F12=3 _\n  M11=4  M22=5  M12=6  V13=7  V23=8\n" for n in (1, 2))
    + '\nTABLE:  "PROGRAM CONTROL"\n  ProgramName=SAP2000  Version=24  CurrUnits="KN, m, C"\n\nEND TABLE DATA\n',
    "robot.csv": "Bar/Node/Case;FX (kN);FY (kN);FZ (kN);MX (kNm);MY (kNm);MZ (kNm)\n 1/ 1/ 3 (C);1;2;3;4;5;6\n 1/ 2/ 3 (C);1;2;3;4;5;6\n",
    "staad.csv": "Node,X m,Y m,Z m\n1,0,3,0\n2,0,0,0\n\nBeam,Node A,Node B,Property Refn.,Beta\n1,2,1,1,0\n\n"
    "Beam,L/C,Node,Fx kN,Fy kN,Fz kN,Mx kNm,My kNm,Mz kNm\n1,1,1,-9,0,0,0,0,0\n,,2,9,0,0,0,0,0\n2,1,1,-9,0,0,0,0,0\n,,3,9,0,0,0,0,0\n",
    "lira.csv": "№ узла;X (м);Y (м);Z (м);X;Y;Z\n1;0;0;0;+;+;+\n2;1;0;0;-;-;-\n3;0;1;0;-;-;-\n4;1;1;0;-;-;-\n\n"
    "№ элем;Тип элем;Тип жестк;Угол м.осей;№№ узлов\n1;10;1;90; 1,2\n2;44;2;-; 1,2,3,4\n\n"
    "№ элем;№ сечен;Группа РСУ;Критерий;N (т);Mk (т*м);My (т*м);Qz (т);Mz (т*м);Qy (т)\n1;1;A1;1;0;1;0;2;3;4\n1;1;A1;2;0;1;0;2;3;4\n",
    "scia.csv": "Name;Mesh;Case;mx;my;mxy;vx;vy;nx;ny;nxy\nS1;Element: 1 Node: 2;U/1;0;0;0;1;2;3;4;0\n\n"
    "Name;dx [m];Case;N;Vy;Vz;Mx;My;Mz\nB1;2.5-;G;0;1;2;3;0;4\nB1;2.5+;G;0;1;2;3;0;4\n",
    "saf.csv": "Name;Coordinate X [m];Coordinate Y [m];Coordinate Z [m]\nN1;0;0;0\nN2;4;0;0\n\n"
    'Name;Nodes;Cross section;LCS;LCS Rotation;Coordinate X;Coordinate Y;Coordinate Z\nB1;"N1;N2";R;Z by vector;0;0;0;1\n\n'
    'Name;Material;Shape;Parameters [mm]\nR;C30/37;Rectangle;"500;300"\n\n'
    "Member;Load case;Section at [m];N;Vy;Vz;Mx;My;Mz\nB1;G;0;1;2;3;4;5;6\nB1;G;4;1;2;3;4;5;6\n",
    "opensees.xml": '<OpenSees>\n<ElementOutput eleType="ElasticBeam2d" eleTag="1" node1="1" node2="2">\n'
    + "".join(f"<ResponseType>{name}_{end}</ResponseType>\n" for end in (1, 2) for name in "NVM")
    + "</ElementOutput>\n<Data>\n-1 2 6 1 -2 0\n</Data>\n</OpenSees>\n",
    "series.pvd": '<VTKFile><Collection><DataSet timestep="1" file="text.vtu"/><DataSet timestep="2" file="packed.vtu"/>'
    "</Collection></VTKFile>",
}  # fmt: skip
GRIDS = {
    "text.vtu": {"binary": False}, "packed.vtu": {}, "text.vtk": {"binary": False}, "binary.vtk": {},
    "text.xdmf": {"data_format": "XML"},
}  # fmt: skip
SOLVER_FILES = (
    "gmsh22.msh", "gmsh41.msh", "gmsh22_binary.msh", "gmsh41_binary.msh", "gmsh.inp", "gmsh_long_fields.bdf",
    "kratos_cantilevers.vtk",
)  # fmt: skip
PROJECT = """format = 1
code = "en1992-2004"
annex = "annex.toml"
combination_tables = ["combinations.csv"]
[results]
files = ["plain.csv"]
force_unit = "kN"
length_unit = "m"
shell_axes = [1, 0, 0]
[combinations]
U = { kind = "ultimate", factors = { G = 1.35 } }
[actions]
G = "permanent"
[defaults]
concrete = "C30/37"
steel = "B500B"
exposure = "XC3"
creep = 2.0
cover = 30
[[sections]]
name = "slab"
elements = "1-2"
shape = "shell"
thickness = 250
bar_angle = 20
bottom = { x = ["16@150", "12@150"], y = "12@150 + 10@300" }
top = "12@150"
[[schedules]]
file = "schedule.csv"
[[zones]]
name = "peak"
elements = { box = [[0, 0, -1], [1, 1, 1]] }
top = "16@150"
"""
PROJECT_FILES = {
    "project.toml": PROJECT,
    "annex.toml": 'based_on = "UK"\n[parameters]\ngamma_C = 1.45\nalpha_cc = { value = 0.9, standing = "read" }\n'
    '[formulas]\ncrack_spacing = "de"\n[en1990]\nrule = "6.10ab"\n[psi]\nsnow = [0.7, 0.5, 0.2]\n',
    "schedule.csv": "element,bottom_x,top_y\n1,20@150,12@200\n2,16@100,10@200\n",
    "combinations.csv": "name,kind,G\nQ1,quasi-permanent,1.0\nU2,ultimate,1.1\n",
}


def write_samples(folder):
    for name, text in (TEXTS | PROJECT_FILES).items():
        (folder / name).write_text(text, encoding="utf-8")
    data = {name: [[1.5], [25.0]] for name in COMPONENTS[Kind.SHELL]} | {"element": [[1], [2]]}
    points = [(0.0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (2, 0, 0)]
    for name, options in GRIDS.items():
        mesh = meshio.Mesh(points, [("quad", [[0, 1, 2, 3]]), ("triangle", [[1, 4, 2]])], cell_data=data)
        meshio.write(folder / name, mesh, **options)
    for name in SOLVER_FILES:
        shutil.copy(FIXTURES / name, folder)
    workbook(folder / "book.xlsx", Forces=SHELLS.replace(",", "|"))
    shutil.copy(FIXTURES.parent / "release-1/studies/beam.toml", folder / "study.toml")
    return folder


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    return write_samples(tmp_path_factory.mktemp("samples"))


def load(path):
    if path.name in PROJECT_FILES:
        return prepare(path.with_name("project.toml"))
    if path.name == "study.toml":
        return plans(load_request(StudyKeys, path, {}), {}, (), {"vary": None, "show": None})
    return [table.values[0 : len(table.points)] for table in read(path).forces]


NAMES = [*TEXTS, *GRIDS, *SOLVER_FILES, "book.xlsx", *PROJECT_FILES, "study.toml"]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", NAMES)
def test_a_damaged_file_is_read_or_refused_by_name(samples, tmp_path, name):
    path = shutil.copytree(samples, tmp_path / "copy") / name
    load(path)
    refusals = []
    for data in damaged(path.read_bytes(), random.Random(name), TRIALS):
        path.write_bytes(data)
        try:
            load(path)
        except InputError as error:
            refusals.append(error)
    assert refusals
    assert all(error.place and error.cause for error in refusals)


@pytest.mark.parametrize("suffix", ["mdpa", "ply", "off", "tec"])
def test_a_cut_file_does_not_send_meshio_round_for_ever(tmp_path, suffix):
    path = tmp_path / f"m.{suffix}"
    meshio.write(path, meshio.Mesh(np.eye(3), [("triangle", np.array([[0, 1, 2]], np.int32))]))
    whole = path.read_bytes()
    assert len(read(path).mesh) == 1
    for length in range(1, len(whole), 7):
        path.write_bytes(whole[:length])
        with suppress(InputError):
            assert len(read(path).mesh) == 1


def test_a_table_cut_within_a_line_is_never_read_in_silence(tmp_path):
    path = tmp_path / "f.csv"
    for length in (length for length in range(1, len(SHELLS)) if SHELLS[length - 1] != "\n"):
        path.write_text(SHELLS[:length], encoding="utf-8")
        with suppress(InputError):
            assert "cut short" in " ".join(read(path).notices)


@pytest.mark.parametrize("name", ["plain.csv", "sap.s2k"])
def test_the_compiled_reader_agrees_with_the_plain_one_on_damaged_text(tmp_path, monkeypatch, name):
    path, text = tmp_path / name, TEXTS["sap.s2k"]
    if name == "plain.csv":
        text = SHELLS + "".join(f"{number},G,1.25,-2,3e2,4,5,6,7,8\n" for number in range(3, 200))
    monkeypatch.setattr(delimited, "_SMALLEST_PIECE", 64)

    def outcome(large_bytes):
        monkeypatch.setattr(delimited, "LARGE_BYTES", large_bytes)
        try:
            return np.concatenate([np.zeros(0), *map(np.ravel, load(path))])
        except InputError:
            return np.zeros(0)

    for data in damaged(text.encode(), random.Random(name), TRIALS):
        path.write_bytes(data)
        np.testing.assert_allclose(outcome(100), outcome(2**21), rtol=1e-14, strict=True)


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        (notation.shell_bars, "2x25@150 + Ø12/300"),
        (notation.frame_bars, "4x20 + 2H16"),
        (notation.links, "4x8@200"),
        (parse_unit, "kN·m/m2"),
    ],
)
def test_damaged_notation_gives_finite_numbers_or_is_refused(parse, text):
    assert parse(text)
    for data in damaged(text.encode(), random.Random(text), 20 * TRIALS):
        with suppress(ValueError):
            result = parse(data.decode(errors="replace"))
            assert not {"inf", "nan"} & set(repr(result).replace("=", " ").replace(",", " ").replace(")", " ").split())
            assert np.all([bars.count > 0 for bars in getattr(result, "sets", ())])
