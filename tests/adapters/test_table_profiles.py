"""Tables made for the test in layouts for which no real file was at hand, and the user's own profiles."""

import pytest
from numpy.testing import assert_allclose
from pytest import approx

from rcpost.model import InputError, Kind, NeedsSetting
from support.tables import axes_of, frame, group, noticed, read, shell, workbook, write

KN_M = ("kN", "m")
TONF = 9.80665


def read_with_placeholder(path, asked, **options):
    """As `rcpost init` does. `asked` are the components whose sign must be stated."""
    with pytest.raises(NeedsSetting) as raised:
        read(path, **options)
    assert (raised.value.key, " ".join(raised.value.placeholder)) == ("signs", asked)
    return read(path, signs=raised.value.placeholder, **options)


def test_midas_plates(tmp_path):
    text = (
        "Elem\tLoad\tNode\tFxx (kN/m)\tFyy (kN/m)\tFxy (kN/m)\tAngle ([deg])\tMxx (kN·m/m)\tMyy (kN·m/m)\tMxy (kN·m/m)"
        "\tAngle ([deg])\tVxx (kN/m)\tVyy (kN/m)\n"
    )
    text += "".join(f"1\t{load}\tCent\t1\t2\t3\t0\t4\t5\t6\t0\t7\t8\n" for load in ("DL(ST)", "E(max)", "RX(RS)"))
    source = read(write(tmp_path / "f.txt", text))
    assert list(shell(source, "1", "DL(ST)", "Cent").values()) == [1, 2, 3, 4, 5, 6, 7, 8]
    assert (source.forces[0].cases, source.forces[0].axes.rule) == (("DL(ST)",), "midside")


def test_robot_panels_in_utf16(tmp_path):
    text = "Painel/Nó/Caso;MXX (kNm/m);MYY (kNm/m);MXY (kNm/m);NXX (kN/m);NYY (kN/m);NXY (kN/m)\n"
    text += " 2/ 15/ ULS/3;-1,5;2;3;4;5;6\n 2/ 15/ ULS+;0;0;0;0;0;0\n"
    path = write(tmp_path / "f.csv", text, "utf-16")
    source = read_with_placeholder(path, "nxx nyy nxy mxy", zero=("vx", "vy"))
    assert list(shell(source, "2", "ULS/3", "15").values()) == [4, 5, 6, 1.5, -2, -3, 0, 0]
    assert noticed(source, "Max/Min", "ULS+")


def test_robot_modes_and_design_moments(tmp_path):
    text = "Bar/Node/Case/Mode;FX (kN);FY (kN);FZ (kN);MX (kNm);MY (kNm);MZ (kNm)\n"
    source = read(write(tmp_path / "f.csv", text + " 1/ 1/ 1;1;2;3;4;5;6\n 1/ 1/ 4/ 2;9;9;9;9;9;9\n"))
    assert (source.forces[0].cases, list(frame(source, "1", "1").values())) == (("1",), [-1, -2, -3, -4, 5, -6])
    with pytest.raises(InputError, match="Wood-Armer"):
        read(write(tmp_path / "w.csv", "Panel/Node/Case;MXX+ (W&A) (kNm/m);MYY+ (W&A) (kNm/m)\n1/ 1/ 1;2;3\n"))


def test_staad_plate_stresses_wait_for_a_thickness(tmp_path):
    stresses = "|".join(f"{name} (local) N/mm2" for name in ("SQX", "SQY", "SX", "SY", "SXY"))
    path = workbook(tmp_path / "f.xlsx", P=f"Plate|L/C|{stresses}|MX kNm/m|MY kNm/m|MXY kNm/m\n5|1 DL|1|2|3|4|5|6|7|8")
    table = read_with_placeholder(path, "mxx myy mxy").forces[0]
    assert table.stresses == ("nxx", "nyy", "nxy", "vx", "vy")
    assert table.values[0, 0].tolist() == [3, 4, 5, -6000, -7000, -8000, 1, 2]


STAAD_BEAMS = "Beam|L/C|Node|Fx kN|Fy kN|Fz kN|Mx kNm|My kNm|Mz kNm\n"


def test_staad_fixed_beam_hogs_at_both_ends_and_has_its_depth_along_y(tmp_path):
    """12 kN/m on 4 m: each support gives 24 kN upwards and a fixing moment of 16 kNm."""
    source = read(
        workbook(
            tmp_path / "f.xlsx",
            F=STAAD_BEAMS + "1|1|1|0|24|0|0|0|16\n||2|0|24|0|0|0|-16",
            N="Node|X m|Y m|Z m\n1|0|3|0\n2|4|3|0\n3|0|0|0",
            B="Beam|Node A|Node B|Property Refn.|Beta\n1|1|2|1|0\n2|3|1|2|0",
        )
    )
    start, end = frame(source, "1", "1", "1"), frame(source, "1", "1", "2")
    assert [start["My"], end["My"], start["Vz"], end["Vz"]] == [-16, -16, -24, 24]
    assert_allclose(axes_of(source, Kind.FRAME, "1")[1], [0, 1, 0])
    assert_allclose(axes_of(source, Kind.FRAME, "2")[1], [-1, 0, 0])


def test_staad_rows_that_were_sorted_are_refused(tmp_path):
    rows = "\n".join(f"1|{case}|{node}|0|1|0|0|0|0" for case, node in ((1, 1), (1, 2), (2, 2), (2, 1)))
    with pytest.raises(InputError, match="start node first"):
        read(workbook(tmp_path / "f.xlsx", F=STAAD_BEAMS + rows))


def test_femdesign_blocks_take_their_cases_from_titles(tmp_path):
    head = "ID\tx\tN\tTy'\tTz'\tMt\tMy'\tMz'\n[-]\t[m]\t[kN]\t[kN]\t[kN]\t[kNm]\t[kNm]\t[kNm]\n"
    rows = "B.1\t0.000\t1.000\t0\t0\t0\t2.000\t0\n\t1.000\t3.000\t0\t0\t0\t4.000\t0\n\n"
    text = f"Bars, Internal forces, Ultimate - Load case: DL\n{head}{rows}"
    text += "Bars, Displacements, Ultimate - Load case: DL\nID\tx\tex'\tey'\n[-]\t[m]\t[mm]\t[mm]\nB.1\t0\t1\t2\n\n"
    text += f"Bars, Internal forces, Quasi-permanent - Load comb.: SLS 1\n{head}{rows}"
    source = read_with_placeholder(write(tmp_path / "f.csv", text), "N My")
    assert source.case_kinds == {"DL": "case", "SLS 1": "combination"}
    assert frame(source, "B.1", "SLS 1", "1")["My"] == 4
    assert noticed(source, "Displacements")


def test_rfem_members_with_two_header_rows(tmp_path):
    sheet = """Member|Node|Location|Forces [kN]|||Moments [kNcm]||
        No.|No.|x [m]|N|Vy|Vz|MT|My|Mz
        1|1|0|1|2|3|400|500|600
        |2|4|1|2|3|400|900|600
        |Max My|4|1|2|3|400|900|600"""
    source = read(workbook(tmp_path / "f.xlsx", CO1__Members=sheet, RC1__Members=sheet))
    assert frame(source, "1", "CO1", "4") == {"N": 1, "Vy": -2, "Vz": -3, "T": 4, "My": 9, "Mz": -6}
    assert source.forces[0].values.shape == (2, 1, 6)
    assert noticed(source, "Max/Min", "RC1")


def test_rfem_surfaces(tmp_path):
    sheet = """Surface|Grid|Grid Point Coordinates [m]|||Moments [kNm/m]|||Shear Forces [kN/m]||Axial Forces [kN/m]||
        No.|Point|X|Y|Z|mx|my|mxy|vx|vy|nx|ny|nxy
        1|1|0|0|0|1|2|3|4|5|6|7|8
        |2|1|0|0|9|2|3|4|5|6|7|8"""
    source = read_with_placeholder(workbook(tmp_path / "f.xlsx", LC2__Surfaces=sheet), "nxx nyy nxy mxx myy mxy")
    assert list(shell(source, "1", "LC2", "2").values()) == [6, 7, -8, 9, 2, -3, -4, 5]


def test_scad_units_block_and_modal_rows(tmp_path):
    sheet = """Величины усилий
        Единицы измерения:
        - Силы: Т
        - Единицы длины для силовых факторов: м
        Элемент|Сечение|Загружение|Номер формы|Значение
        ||||sX|sY|txy|Mx|My|Mxy|Qx|Qy
        15|Центр|2||100|0|0|2|0|0|3|0
        15|Центр|3|M1|9|9|9|9|9|9|9|9"""
    table = read_with_placeholder(workbook(tmp_path / "f.xlsx", S=sheet), "nxx nyy nxy mxx myy mxy").forces[0]
    assert (table.cases, table.stresses) == (("2",), ("nxx", "nyy", "nxy"))
    assert_allclose(table.values[0, 0], [TONF / 10, 0, 0, 2000 * TONF, 0, 0, 3 * TONF, 0])


def test_lira_design_combinations_fill_every_set(tmp_path):
    text = '№ элем;№ сечен;Группа РСУ;Критерий;"N\n(т)";Mk (т*м);My (т*м);Qz (т);Mz (т*м);Qy (т)\n'
    text += "1;1;A1;1;-1,5;0;2;0;0;0\n;1;A1;2;-2,5;0;3;0;0;0\n2;1;A1;1;-7;0;4;0;0;0\n"
    source = read_with_placeholder(write(tmp_path / "f.csv", text, "cp1251"), "N My")
    table = source.forces[0]
    assert table.cases == ("РСУ A1 #1", "РСУ A1 #2")
    assert_allclose(table.values[..., 0] / 1e3 / TONF, [[-1.5, -2.5], [-7, -7]])


def test_saf_with_other_section_axes_needs_signs(tmp_path):
    results = "Member|Load case|Section at [m]|N [kN]|Vy [kN]|Vz [kN]|Mx [kNm]|My [kNm]|Mz [kNm]\nB1|LC1|0|1|2|3|4|5|6"
    model = "Global coordinate system|minus Z vertical\nLCS of cross-section|"
    path = workbook(tmp_path / "f.xlsx", Model=model + "MinusZMinusYX", R=results)
    assert read_with_placeholder(path, "My Mz").up == (0, 0, -1)
    with pytest.raises(InputError, match="depth lies along y"):
        read(workbook(path, Model=model + "MinusYZX", R=results))


OWN = "Plate,LC,Knot,t,sx,sy,sxy,m-xx,m-yy,m-xy\nP1,G,1,200,1,2,3,4,5,6\nP1,Mode 1,1,200,9,9,9,9,9,9\n"
PROFILE = {
    "element": "Plate", "case": "LC", "point": "Knot", "nxx": "sx", "nyy": "sy", "nxy": "sxy",
    "mxx": "-m-xx", "myy": "-m-yy", "mxy": "-m-xy", "leave_out": ["mode *"], "axes": "edge",
    "units": {"nxx": "MPa", "nyy": "MPa", "nxy": "MPa"},
}  # fmt: skip


def read_own(path, **changes):
    return read(path, units=KN_M, zero=("vx", "vy"), profiles={"mine": PROFILE | changes})


def test_a_users_profile_turns_stresses_into_forces(tmp_path):
    path = write(tmp_path / "f.csv", OWN)
    assert read_own(path).forces[0].stresses == ("nxx", "nyy", "nxy")
    source = read_own(path, thickness="t", units=PROFILE["units"] | {"thickness": "mm"})
    assert list(shell(source, "P1", "G", "1").values()) == approx([200, 400, 600, -4, -5, -6, 0, 0])
    table = source.forces[0]
    assert (source.program, table.cases, table.stresses, table.axes.rule) == ("mine", ("G",), (), "edge")
    assert group(source, "200 mm").dimensions == {"thickness": 200}


def test_a_users_profile_goes_before_the_plain_table_and_a_mistyped_one_is_refused(tmp_path):
    path = write(tmp_path / "f.csv", "element,case,N,Vy,Vz,T,My,Mz\n1,G,1,2,3,4,5,6\n")
    same = {name: name for name in ("element", "case", "Vy", "Vz", "T", "My", "Mz")}
    assert frame(read(path, units=KN_M, profiles={"p": same | {"N": "-N"}}), "1", "G")["N"] == -1
    with pytest.raises(InputError, match=r'profiles\.p: no table has the columns.*"Nx"'):
        read(path, units=KN_M, profiles={"p": same | {"N": "-Nx"}})
    with pytest.raises(InputError, match=r"signs\.N: the sign of N is fixed"):
        read(path, units=KN_M, signs={"N": -1})


def test_chosen_sheets_each_name_a_case(tmp_path):
    sheet = "Bar|M\n1|5"
    path = workbook(tmp_path / "f.xlsx", Dead=sheet, Live=sheet, Old=sheet)
    options = {"zero": ("N", "Vy", "Vz", "T", "Mz"), "profiles": {"p": {"element": "Bar", "My": "M"}}}
    assert read(path, units=KN_M, sheets=["dead", "L*"], **options).forces[0].cases == ("Dead", "Live")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"decimal": ";"}, "decimal: ';' is not allowed"),
        ({"encoding": "latin-99"}, "not a known encoding"),
        ({"signs": {"mxx": 2}}, r"signs\.mxx: 2 is not allowed\. Use 1 or -1"),
        ({"signs": {"MXX": 1}}, 'Did you mean "mxx"'),
        ({"signs": "bottom"}, "is not a table of keys"),
        ({"profiles": {"p": PROFILE | {"elment": "a"}}}, 'Did you mean "element"'),
        ({"profiles": {"p": PROFILE | {"My": "a"}}}, "either shells or frames"),
        ({"profiles": {"p": PROFILE | {"axes": "up"}}}, r'profiles\.p\.axes.*"edge"'),
        ({"profiles": {"p": PROFILE | {"case": 3}}}, r"profiles\.p\.case: 3 is not a name"),
        ({"profiles": {"p": PROFILE | {"units": {"nxx": "bar"}}}}, '"bar" is not a known unit'),
    ],
)
def test_bad_settings_name_their_key(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path / "f.csv", OWN), **settings)
