"""CSI tables made for the test, in the layouts of ETABS and SAP2000. Axes follow CSI's sign convention."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from rcpost.model import InputError, Kind
from support.tables import axes_of, corners, frame, group, noticed, read, shell, workbook, write

TEXT = """File slab.s2k was saved on 1/2/24

TABLE:  "ELEMENT FORCES - AREA SHELLS"
   Area=A1   AreaElem=1   Joint=1   OutputCase="Dead load"   CaseType=LinStatic   F11=1,5   F22=2   F12=3 _
        M11=4   M22=5   M12=6   V13=7   V23=8
   Area=A1   AreaElem=1   Joint=1   OutputCase=MODAL   CaseType=LinModal   StepType=Mode   StepNum=1   F11=9   F22=9 _
        F12=9   M11=9   M22=9   M12=9   V13=9   V23=9

TABLE:  "CONNECTIVITY - AREA"
   Area=A1   Joint1=1   Joint2=2   Joint3=3

TABLE:  "JOINT COORDINATES"
   Joint=1   CoordSys=GLOBAL   CoordType=Cartesian   XorR=0   Y=0   Z=0
   Joint=2   CoordSys=GLOBAL   CoordType=Cartesian   XorR=1000   Y=1000   Z=0
   Joint=3   CoordSys=GLOBAL   CoordType=Cartesian   XorR=0   Y=1000   Z=0

TABLE:  "AREA LOCAL AXES ASSIGNMENTS 1 - TYPICAL"
   Area=A1   Angle=90   AdvanceAxes=No

TABLE:  "GROUPS 2 - ASSIGNMENTS"
   GroupName="Level 1"   ObjectType=Area   ObjectLabel=A1
   GroupName=Supports   ObjectType=Joint   ObjectLabel=A1

TABLE:  "PROGRAM CONTROL"
   ProgramName=SAP2000   Version=24.1.0   CurrUnits="N, mm, C"

END TABLE DATA
"""
FRAMES = """TABLE:  Element Forces - Columns
    Story|Column|Unique Name|Output Case|Case Type|Step Type|Step Number|Station|P|V2|V3|T|M2|M3
    |||||||m|kN|kN|kN|kN-m|kN-m|kN-m
"""
MODEL = {
    "Joints": """TABLE:  Objects and Elements - Joints
        Element Name|Global X|Global Y|Global Z
        |m|m|m
        1|0|0|0
        2|0|0|3
        ~3|0|0|1
        4|4|0|3
        5|4|4|3
        6|0|4|3""",
    "Frames": """TABLE:  Objects and Elements - Frames
        Story|Element Name|Object Type|Object Name|Elm JtI|Elm JtJ
        L1|9-2|Frame|9|~3|2
        L1|9-1|Frame|9|1|~3""",
    "Areas": """TABLE:  Objects and Elements - Areas
        Story|Element Name|Object Type|Object Name|Elm Jt1|Elm Jt2|Elm Jt3|Elm Jt4
        L1|9-1|Floor|9|2|4|5|
        L1|9-2|Floor|9|2|5|6|""",
    "A": "TABLE:  Area Assignments - Section Properties\nUniqueName|Section Property\n9|S250",
    "B": "TABLE:  Slab Property Definitions\nName|Material|Slab Thickness\n||mm\nS250|C30/37|250",
    "C": "TABLE:  Frame Assignments - Local Axes\nUniqueName|Angle\n|deg\n9|90",
    "D": "TABLE:  Frame Assignments - Section Properties\nUniqueName|Section Property\n9|D500",
    "E": "TABLE:  Frame Section Property Definitions - Concrete Circle\nName|Diameter\n|m\nD500|0.5",
}


@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_text_tables_with_late_units_and_turned_axes(tmp_path, line_end):
    source = read(write(tmp_path / "m.s2k", TEXT.replace("\n", line_end)))
    assert_allclose(list(shell(source, "1", "Dead load").values()), [1.5, 2, 3, 0.004, 0.005, 0.006, 7, 8])
    assert_allclose(axes_of(source, Kind.SHELL, "1"), [[0, 1, 0], [0, 0, 1]], atol=1e-12)
    assert [(each.name, each.ids.tolist()) for each in source.groups] == [("Level 1", ["1"])]
    assert (source.program, source.mesh.unit) == ("SAP2000", 1)
    assert noticed(source, "1 modal")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("END TABLE DATA", "", "cut short"),
        ("F22=9", "F22=x", 'line 6, column "F22"'),
        ("AdvanceAxes=No", "AdvanceAxes=Yes", "advanced local axes"),
        ("Joint=2   CoordSys=GLOBAL", "Joint=2   CoordSys=CSYS1", "line 14: the joint is not in global"),
        ("Joint3=3", "Joint3=8", 'uses node "8"'),
    ],
)
def test_bad_text_tables(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path / "m.s2k", TEXT.replace(old, new)))


def test_a_divided_area_needs_the_analysis_mesh(tmp_path):
    more = "   Area=A1   AreaElem=2   Joint=~9   OutputCase=Q   F11=0 F22=0 F12=0 M11=0 M22=0 M12=0 V13=0 V23=0\n"
    source = read(write(tmp_path / "m.s2k", TEXT.replace('SHELLS"\n', f'SHELLS"\n{more}')))
    assert source.mesh is None
    assert noticed(source, "mesh is left out", "Objects and Elements")


def test_geometry_and_forces_from_two_files(tmp_path):
    forces = workbook(tmp_path / "f.xlsx", F=FRAMES + "L1|C1|9|G|LinStatic|||0|1|2|3|4|5|6")
    source = read(forces, workbook(tmp_path / "m.xlsx", **MODEL))
    assert frame(source, "9", "G") == {"N": 1, "Vy": -3, "Vz": 2, "T": 4, "My": 6, "Mz": -5}
    assert corners(source.mesh, Kind.FRAME, "9").tolist() == [[0, 0, 0], [0, 0, 3]]
    # A column's axis 2 lies along X, and a quarter turn about Z brings it to Y.
    assert_allclose(axes_of(source, Kind.FRAME, "9"), [[0, 0, 1], [0, 1, 0]], atol=1e-12)
    assert group(source, "D500").dimensions == {"shape": "circle", "diameter": 500}
    slab = group(source, "S250")
    assert (slab.ids.tolist(), slab.dimensions) == (["9-1", "9-2"], {"thickness": 250, "concrete": "C30/37"})
    assert len(source.mesh.groups["L1"]) == 3


def test_steps_become_cases_and_a_jump_in_one_case_leaves_no_gap_in_another(tmp_path):
    rows = ["G|LinStatic|||0|1", "G|LinStatic|||1|2", "G|LinStatic|||1|3", "EQ|LinRespSpec|Max||0|9"]
    rows += [f"W|LinStatic|Step By Step|{step}|{x}|{10 * step + x}" for step in (1, 2) for x in (1, 0)]
    source = read(workbook(tmp_path / "f.xlsx", F=FRAMES + "\n".join(f"L1|C1|9|{row}|0|0|0|0|0" for row in rows)))
    table = source.forces[0]
    assert (table.cases, table.points.tolist()) == (("G", "W #1", "W #2"), ["0", "1", "1 (2)"])
    assert (table.values[..., 0] / 1e3).tolist() == [[1, 10, 20], [2, 11, 21], [3, 11, 21]]
    assert noticed(source, "response spectrum", "EQ")


def test_a_force_table_that_lost_a_key_column_is_not_passed_over_silently(tmp_path):
    good = FRAMES + "L1|C1|9|G|LinStatic|||0|1|2|3|4|5|6"
    source = read(workbook(tmp_path / "f.xlsx", Good=good, Edited=good.replace("Station", "x")))
    assert noticed(source, 'sheet "Edited": left out', '"Station" is missing')


def test_every_station_twice_is_no_jump(tmp_path):
    rows = "\n".join(f"L1|C1|9|ENV|Combination|||{x}|{n}|0|0|0|0|0" for n in (1, -1) for x in (0, 3))
    with pytest.raises(InputError, match="row 6: duplicate of row 4"):
        read(workbook(tmp_path / "f.xlsx", F=FRAMES + rows))


def test_old_etabs_names_its_steps_in_the_case(tmp_path):
    text = "Story,Beam,Load Case/Combo,Station,P,V2,V3,T,M2,M3\n"
    text += "".join(f"{key},0,1,0,0,0,0,0\n" for key in ("L1,B1,G", "L2,B1,G", "L1,B1,E Max", "L1,B1,Modal 1"))
    table = read(write(tmp_path / "f.csv", text), units=("kN", "m")).forces[0]
    assert (table.elements.tolist(), table.cases) == (["L1/B1", "L2/B1"], ("G",))


def test_several_tables_in_one_csv(tmp_path):
    blocks = [*MODEL.values(), "TABLE:  Base Reactions\nCase|FX\nG|1", FRAMES + "L1|C1|9|G|LinStatic|||0|1|2|3|4|5|6"]
    text = "\n\n".join("\n".join(line.strip() for line in block.splitlines()) for block in blocks)
    source = read(write(tmp_path / "f.csv", text.replace("|", ",") + "\n"))
    assert (len(source.mesh), frame(source, "9", "G")["My"]) == (3, 6)
    assert np.array_equal(group(source, "S250").ids, ["9-1", "9-2"])


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("Pier Forces", "Story|Pier|Output Case|Location|P|V2|V3|T|M2|M3"),
        ("Spandrel Forces", "Story|Spandrel|Output Case|Location|P|V2|V3|T|M2|M3"),
        ("Element Stresses", "Unique Name|Shell Element|Joint|Output Case|S11 Top|S22 Top|S12 Top"),
        ("Element Joint Forces", "Unique Name|Shell Element|Joint|Output Case|F1|F2|F3|M1|M2|M3"),
        ("Joint Displacements", "Unique Name|Output Case|Ux|Uy|Uz"),
    ],
)
def test_other_results_are_refused_by_name(tmp_path, name, header):
    path = workbook(tmp_path / "f.xlsx", S=f"TABLE:  {name}\n{header}\n" + "|".join("1" * (header.count("|") + 1)))
    with pytest.raises(InputError, match=name):
        read(path)
