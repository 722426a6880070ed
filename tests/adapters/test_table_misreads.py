"""Tables that could be taken for something else. Expected values follow from statics and the programs' signs."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import rcpost
from rcpost.mapping.job import prepare
from rcpost.model import InputError, Kind, NeedsSetting
from support.shared import shared_file
from support.tables import axes_of, corners, frame, group, noticed, read, shell, workbook, write

KN_M, TONF = ("kN", "m"), 9.80665
PLAIN = "element,case,N,Vy,Vz,T,My,Mz\n"
SECTION = {"name": "s", "elements": "all", "concrete": "C30/37", "steel": "B500B", "exposure": "XC1", "cover": 30}


def project(path, factors, **section):
    return {
        "format": 1,
        "code": "en1992-2004",
        "results": {"files": [str(path)]},
        "combinations": {"U": {"kind": "ultimate", "factors": factors}},
        "sections": [SECTION | {"creep": 2.0} | section],
    }


@pytest.mark.parametrize(
    ("text", "asked"),
    [
        ("Member,Node,Case,Fx,Fy,Fz,Mx,My,Mz\n1,1,G,900,0,0,0,0,0\n", "N"),
        ("Panel,Node,Case,NXX,NYY,NXY,MXX,MYY,MXY,QXX,QYY\n1,1,G,0,0,0,900,0,0,0,0\n", "mxx"),
    ],
)
def test_robots_signs_need_its_packed_key_or_its_name(tmp_path, text, asked):
    path = write(tmp_path / "f.csv", text)
    with pytest.raises(NeedsSetting, match='program = "robot"') as raised:
        read(path, units=KN_M)
    assert raised.value.placeholder == {asked: 1}
    look_up = frame if asked == "N" else shell
    assert look_up(read(path, units=KN_M, signs={asked: 1}), "1", "G")[asked] == 900
    assert look_up(read(path, units=KN_M, program="robot"), "1", "G")[asked] == -900


@pytest.mark.parametrize(("high", "low"), [("ULS_Max", "ULS_Min"), ("max.ULS", "MIN.uls"), ("РСН макс", "РСН мин")])
def test_the_halves_of_an_envelope_are_known_in_any_spelling_and_across_files(tmp_path, high, low):
    first = write(tmp_path / "a.csv", f"{PLAIN}1,G,1,0,0,0,0,0\n1,{high},1,0,0,0,0,0\n1,Mining max,1,0,0,0,0,0\n")
    source = read(first, write(tmp_path / "b.csv", f"{PLAIN}1,{low},1,0,0,0,0,0\n"), units=KN_M)
    assert source.forces[0].cases == ("G", "Mining max")
    assert noticed(source, "envelope", low)


def test_a_last_line_without_a_line_break_draws_a_notice(tmp_path):
    text = f"{PLAIN}1,G,0,0,0,0,0,25"
    assert noticed(read(write(tmp_path / "f.csv", text), units=KN_M), "cut short")
    assert not read(write(tmp_path / "f.csv", text + "\r\n"), units=KN_M).notices


def test_etabs_edge_constraints_are_no_frames(tmp_path):
    source = read(
        workbook(
            tmp_path / "m.xlsx",
            J="Element Name|Global X|Global Y|Global Z\n1|0|0|3\n2|6|0|3\n3|2|0|3",
            F="Element Name|Object Type|Object Name|Elm JtI|Elm JtJ\n@LC-1|Shell|5|1|3\n"
            "7|Frame|7|1|2\n@LC-1|Shell|5|3|2",
        )
    )
    assert source.mesh.ids.tolist() == ["7"]


def test_nonlinear_cases_draw_a_warning_only_when_factored_or_added(tmp_path):
    text = "Frame,Output Case,Case Type,Station,P (kN),V2 (kN),V3 (kN),T (kNm),M2 (kNm),M3 (kNm)\n"
    path = write(tmp_path / "f.csv", text + "1,G,NonStatic,0,0,0,0,0,0,1\n1,Q,LinStatic,0,0,0,0,0,0,1\n")
    beam = {"shape": "rectangle", "width": 300, "height": 500, "bottom": "4x20", "top": "2x16", "links": "8@200"}

    def warns(**factors):
        return any("non-linear" in warning for warning in prepare(project(path, factors, **beam)).warnings)

    assert [warns(G=1), warns(Q=1.5), warns(G=1.35), warns(G=1, Q=1)] == [False, False, True, True]


def divided_slab(path, outline):
    """An area with these corners, in two elements whose own nodes no table gives."""
    joints = [f"Joint={n} XorR={x} Y={y} Z=3" for n, (x, y) in enumerate(outline)]
    rows = [range(len(outline))[start : start + 4] for start in range(0, len(outline), 4)]
    areas = ["Area=1 " + " ".join(f"Joint{slot}={n}" for slot, n in enumerate(row, 1)) for row in rows]
    forces = [f"Area=1 AreaElem={n} OutputCase=G F11=0 F22=0 F12=0 M11=-60 M22=0 M12=0 V13=0 V23=0" for n in (1, 2)]
    tables = {
        "JOINT COORDINATES": joints,
        "CONNECTIVITY - AREA": areas,
        "ELEMENT FORCES - AREA SHELLS": forces,
        "PROGRAM CONTROL": ['ProgramName=SAP2000 Version=24 CurrUnits="KN, m, C"'],
    }
    text = "".join(f'TABLE:  "{title}"\n   ' + "\n   ".join(lines) + "\n\n" for title, lines in tables.items())
    return write(path, text + "END TABLE DATA\n")


# The second outline is an L whose first three corners turn against it.
@pytest.mark.parametrize(
    "outline", [[(0, 0), (6, 0), (6, 1), (0, 1)], [(6, 1), (1, 1), (1, 6), (0, 6), (0, 0), (6, 0)]]
)
@pytest.mark.parametrize("sense", [1, -1])
def test_a_divided_slab_is_turned_over_if_it_was_drawn_clockwise(tmp_path, outline, sense):
    path = divided_slab(tmp_path / "m.s2k", outline[::sense])
    (stored,) = rcpost.convert(path, tmp_path / "m.h5")
    slab = {"shape": "shell", "thickness": 250, "bottom": "10@200", "top": "16@100"}
    for file in (path, stored):
        assert_allclose(prepare(project(file, {"G": 1}, **slab)).parts[0].turns, [[1, 0, sense]] * 2)


def test_axis_2_of_a_level_csi_shell_is_global_y_whichever_way_it_looks(tmp_path):
    source = read(
        workbook(
            tmp_path / "m.xlsx",
            J="Joint|Global X|Global Y|Global Z\n1|0|0|0\n2|0|1|0\n3|1|0|0",
            A="AreaElem|ElemJt1|ElemJt2|ElemJt3\n1|1|2|3",
            F="AreaElem|OutputCase|F11|F22|F12|M11|M22|M12|V13|V23\n1|G|0|0|0|0|0|0|1|0",
        ),
        units=KN_M,
    )
    assert_allclose(axes_of(source, Kind.SHELL, "1"), [[-1, 0, 0], [0, 0, -1]])


STAAD = "Beam|L/C|Node|Fx kN|Fy kN|Fz kN|Mx kNm|My kNm|Mz kNm\n"
# A cantilever of 3 m, fixed at its start node 2, with 10 kN across its tip and 900 kN along it.
ROOT, TIP = "1|1|2|900|10|0|0|0|30\n", "1|1|1|-900|-10|0|0|0|0\n"


@pytest.mark.parametrize("rows", [ROOT + TIP, TIP + ROOT])
def test_the_table_of_beams_tells_which_end_is_the_start(tmp_path, rows):
    geometry = {"N": "Node|X m|Y m|Z m\n1|3|0|0\n2|0|0|0", "B": "Beam|Node A|Node B|Beta\n1|2|1|0"}
    source = read(workbook(tmp_path / "f.xlsx", F=STAAD + rows, **geometry))
    assert source.forces[0].points.tolist() == ["2", "1"]
    assert [frame(source, "1", "1", "2")[name] for name in ("N", "My")] == [-900, -30]
    with pytest.raises(InputError, match="neither end"):
        read(workbook(tmp_path / "f.xlsx", F=STAAD + rows.replace("1|1|1|", "1|1|7|"), **geometry))


def test_without_a_table_of_beams_statics_shows_ends_that_are_swapped(tmp_path):
    assert frame(read(workbook(tmp_path / "f.xlsx", F=STAAD + ROOT + TIP)), "1", "1", "1")["N"] == -900
    with pytest.raises(InputError, match="end node is listed before the start node"):
        read(workbook(tmp_path / "f.xlsx", F=STAAD + TIP + ROOT))


def test_points_named_after_nodes_keep_their_order_along_each_frame(tmp_path):
    parts = {1: ["I[1]", "2/4", "J[2]"], 2: ["I[2]", "2/4", "J[3]"]}
    rows = [f"{n},DL,{part},{-10 * n - at},0,0,0,0,0\n" for n in parts for at, part in enumerate(parts[n])]
    text = "Elem,Load,Part,Axial,Shear-y,Shear-z,Torsion,Moment-y,Moment-z\n" + "".join(rows)
    table = read(write(tmp_path / "f.csv", text), units=KN_M).forces[0]
    assert table.points.tolist() == parts[1] + parts[2]
    assert (table.values[:, 0, 0] / 1e3).tolist() == [-10, -11, -12, -20, -21, -22]


def test_midas_plates_by_max_value_are_concurrent_sets(tmp_path):
    text = "Elem,Load,Node,Component,Fxx,Fyy,Fxy,Mxx,Myy,Mxy,Vxx,Vyy\n"
    text += "1,MV(max),Cent,Fxx,80,5,2,20,4,1,0,0\n1,MV(max),Cent,Mxx,30,4,1,60,12,3,0,0\n"
    values = shell(read(write(tmp_path / "f.csv", text), units=KN_M), "1", "MV(max) #2")
    assert [values[name] for name in ("nxx", "mxx", "mxy")] == [30, 60, 3]


def rsu(*rows):
    head = "№ элем|№ сечен|Группа РСУ|Критерий|N (кН)|Mk (кН*м)|My (кН*м)|Qz (кН)|Mz (кН*м)|Qy (кН)\n"
    return head + "".join(f"{element}|1|B2|{criterion}|{force}|0|0|0|0|0\n" for element, criterion, force in rows)


def test_total_and_long_term_tables_stay_apart(tmp_path):
    total, long = rsu((1, 1, -20), (2, 1, -40), (2, 2, -60)), rsu((1, 1, -15), (2, 1, -30), (2, 2, -45))
    sheets = read(workbook(tmp_path / "f.xlsx", total=total, long=long), signs={"N": 1})
    files = read(workbook(tmp_path / "total.xlsx", S=total), workbook(tmp_path / "long.xlsx", S=long), signs={"N": 1})
    for source in (sheets, files):
        assert [frame(source, "1", f"РСУ B2 ({name}) #2")["N"] for name in ("total", "long")] == [-20, -15]
    with pytest.raises(InputError, match="two tables both list РСУ B2"):
        read(workbook(tmp_path / "f.xlsx", S=total + long), signs={"N": 1})


def test_a_table_that_goes_on_in_the_next_sheet_is_one(tmp_path):
    path = workbook(tmp_path / "f.xlsx", A=rsu((1, 1, -20), (2, 1, -40)), B=rsu((2, 2, -60), (3, 1, -5)))
    assert read(path, signs={"N": 1}).forces[0].cases == ("РСУ B2 #1", "РСУ B2 #2")


PLACES = "1|0|0|0|#|#|#\n2|2|0|0\n3|0|1|0\n4|2|1|0\n5|0|0|3"
MESHES = {
    "lira": {
        "N": f"Таблица узлов\n|Координаты|||Связи\n№ узла|X (м)|Y (м)|Z (м)|X|Y|Z\n{PLACES}",
        "E": "№ элем|Тип элем|Тип жестк|Угол м.осей|№№ узлов\n1|44|1|-|1,2,3,4\n2|44|1|-|1,2,4,3\n3|10|2|90|1,5\n"
        "4|32|3|-|1,2,3,5\n5|55|4|-|2,5",
    },
    "scad": {
        "N": f"Единицы измерения:\n- Линейные размеры: м\nНомер узла|Координаты|||Связи\n|X|Y|Z|X|Y|Z\n{PLACES}",
        "E": "Элементы\nНомер элемента|Тип элемента|Тип жесткости|Узлы\n1|44|1|1|2|3|4\n2|44|1|1|2|4|3\n3|5|2|1|5\n"
        "4|32|3|1|2|3|5\n5|55|4|2|5",
    },
}


@pytest.mark.parametrize("program", MESHES)
def test_meshes_of_lira_and_scad(tmp_path, program):
    source = read(workbook(tmp_path / "m.xlsx", **MESHES[program]))
    mesh = source.mesh
    assert (mesh.ids.tolist(), mesh.unit) == (["1", "2", "3"], 1000)
    assert_allclose(mesh.area_vectors(np.arange(2)), [[0, 0, 2]] * 2)
    assert_allclose(corners(mesh, Kind.FRAME, "3"), [[0, 0, 0], [0, 0, 3]])
    assert group(source, "Property 2").ids.tolist() == ["3"]


def test_a_list_of_nodes_that_became_a_number_is_refused(tmp_path):
    sheets = MESHES["lira"] | {"E": "№ элем|Тип элем|№№ узлов\n1|10|1.5"}
    with pytest.raises(InputError, match="has become a number"):
        read(workbook(tmp_path / "m.xlsx", **sheets))


def test_liras_real_tables():
    names = ("nodes.xlsx", "elements.xlsx", "rsu_design.xlsx")
    source = read(*(shared_file(f"exports/lira/{name}") for name in names), signs={"N": 1, "My": 1})
    assert_allclose(corners(source.mesh, Kind.FRAME, "6"), [[76.25, 23, 0], [76.25, 23, 9.4]])
    assert_allclose(np.abs(axes_of(source, Kind.FRAME, "22")[1]), [0, 1, 0], atol=1e-9)
    source = read(shared_file("exports/lira/rsn_as_written.xls"), signs={"N": 1, "My": 1})
    assert frame(source, "443", "РСН 1", "1")["N"] == approx(-145.37619 * TONF)


def test_scads_real_solids_are_named():
    with pytest.raises(InputError, match="solid elements"):
        read(shared_file("exports/scad/solid_stresses.xls"))
    assert noticed(read(shared_file("exports/scad/solid_mesh.xlsx")), "no elements that are shells or frames")


def test_sofistik_tables(tmp_path):
    path = workbook(
        tmp_path / "f.xlsx",
        Q="LC |NR |mxx [kNm/m]|myy [kNm/m]|mxy [kNm/m]|vx [kN/m]|vy [kN/m]|nx [kN/m]|ny [kN/m]|nxy [kN/m]\n"
        "1|7|1|2|3|4|5|6|7|8",
        B="LC|NR|X [m]|N [kN]|VY [kN]|VZ [kN]|MT [kNm]|MY [kNm]|MZ [kNm]\n1|9|0.5|1|2|3|4|5|6",
    )
    with pytest.raises(NeedsSetting, match="SOFiSTiK") as raised:
        read(path)
    source = read(path, signs=raised.value.placeholder)
    assert list(shell(source, "7", "1").values()) == [6, 7, 8, -1, -2, -3, 4, 5]
    assert list(frame(source, "9", "1", "0.5").values()) == [1, -2, -3, 4, 5, -6]


def test_scia_tables(tmp_path):
    path = workbook(
        tmp_path / "f.xlsx",
        S="Name|Mesh|Case|mx|my|mxy|vx|vy|nx|ny|nxy\nS1|Element: 12; Node: 34|ULS/1|1|2|3|4|5|6|7|8\n"
        "S1|Element: 12; Node: 34|ULS/7|9|2|3|4|5|6|7|8",
        B="Name|dx [m]|Case|N|Vy|Vz|Mx|My|Mz\nB1|2.500-|LC1|1|2|3|4|5|6\nB1|2.500+|LC1|1|2|-3|4|5|6\n"
        "B1|5|LC1|1|2|-3|4|0|6",
    )
    with pytest.raises(NeedsSetting, match="SCIA") as raised:
        read(path, units=KN_M)
    source = read(path, units=KN_M, signs=raised.value.placeholder)
    assert list(shell(source, "12", "ULS #2", "34").values()) == [6, 7, 8, 9, 2, 3, 4, 5]
    assert [frame(source, "B1", "LC1", point)["Vz"] for point in ("2.5", "2.5 (2)")] == [-3, 3]
    assert group(source, "S1").ids.tolist() == ["12"]


def test_a_dash_in_rfem_is_unknown_unless_declared_zero(tmp_path):
    path = workbook(tmp_path / "f.xlsx", LC1="Surface No.|Grid Point|mx|my|mxy|vx|vy|nx|ny|nxy\n1|1|5|0|0|0|0|-|0|0")
    assert np.isnan(shell(read(path, units=KN_M, signs={"mxx": 1}), "1", "LC1")["nxx"])
    assert shell(read(path, units=KN_M, signs={"mxx": 1}, zero=("nxx",)), "1", "LC1")["nxx"] == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Shell\tElem\tNode\tSigma x'\tSigma y'\nW.1\t1\t-\t0.5\t-1\n", "stresses at a face"),
        ("Элемент;Сечение;Загружение;sX;sY;sZ;txy;txz;tyz\n1;Центр;1;1;2;3;4;5;6\n", "solid elements"),
        ("Elem,Load,Node,Ma,Mb,Mab,Ma,Mb,Mab\n1,G,1,1,2,3,4,5,6\n", "Wood-Armer"),
        ("TABLE:  Element Forces - Frames\nFrame,Station,P,M3\n1,0,-60,65\n", '"Output Case" and "V3"'),
        ('TABLE:  "ELEMENT FORCES - FRAMES"\n  Frame=1  Station=0  P=1\n\nEND TABLE DATA\n', '"Output Case"'),
    ],
)
def test_a_refusal_names_the_true_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(write(tmp_path / "f.txt", text))


def test_joint_loads_of_a_model_are_not_taken_for_forces_that_lack_a_column(tmp_path):
    text = 'TABLE:  "JOINT COORDINATES"\n  Joint=1  XorR=0  Y=0  Z=0\n\nTABLE:  "JOINT LOADS"\n'
    text += "  Joint=1  FX=0  FY=0  FZ=1  MX=0  MY=0  MZ=0\n\nEND TABLE DATA\n"
    assert not noticed(read(write(tmp_path / "m.f2k", text)), "missing")
