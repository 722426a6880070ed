"""Real exports. Expected values are cells of those files, mapped by each program's published signs, or statics."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from rcpost.model import InputError, Kind, NeedsSetting
from support.shared import shared_file
from support.tables import axes_of, corners, frame, group, noticed, read, shell, write

TONF = 9.80665
KIP, KIP_FT = 4.4482216, 1.3558179


def export(name):
    return shared_file(f"exports/{name}")


def slope(source, element, case, first, second, moment, length):
    return (frame(source, element, case, second)[moment] - frame(source, element, case, first)[moment]) / length


@pytest.fixture(scope="module")
def walls():
    return read(export("etabs/walls_and_frames.xlsx"))


def test_etabs_forces_take_each_columns_unit_not_the_workbooks(walls):
    assert set(walls.units) == {"m", "tonf", "tonf-m", "tonf/m", "tonf-m/m"}
    values = shell(walls, "1", "Dead", "1")
    assert [values["nxx"], values["nyy"], values["nxy"]] == approx([-0.276 * TONF, -13.543, -0.009 * TONF], abs=1e-3)
    assert frame(walls, "1", "Dead", "0")["My"] == approx(-2.9863 * TONF)
    assert frame(walls, "1", "Dead", "3.6576")["My"] == approx(1.4932 * TONF)


def test_etabs_shear_is_minus_the_slope_of_the_moment(walls):
    shears = [frame(walls, "1", "Dead", station)["Vz"] for station in ("0", "0.6096")]
    assert np.mean(shears) == approx(-slope(walls, "1", "Dead", "0", "0.6096", "My", 0.6096), rel=1e-3)


def test_etabs_mesh_axes_and_groups(walls):
    assert (walls.program, len(walls.mesh.points), len(walls.mesh), walls.mesh.unit) == ("ETABS", 31, 14, 1000)
    assert_allclose(corners(walls.mesh, Kind.SHELL, "1")[2], [7.3152, 14.6304, 14.6304])
    x, z = axes_of(walls, Kind.SHELL, "1")
    assert_allclose(np.cross(z, x), [0, 0, 1], atol=1e-12)
    assert group(walls, "Wall1").dimensions == {"thickness": 304.8}
    assert group(walls, "ConcBm").dimensions == {"shape": "rectangle", "width": 457.2, "height": 609.6}
    assert len(walls.mesh.groups["Story4"]) == 13


def test_etabs_modes_and_totals_are_left_out_with_notices(walls):
    assert walls.table(Kind.SHELL).cases == ("Dead", "Live")
    assert walls.case_kinds == {"Dead": "case", "Live": "case"}
    assert noticed(walls, "528 modal rows")
    assert noticed(walls, "Pier Forces", "Element Stresses")


def test_etabs_shell_moments_keep_their_signs(tmp_path):
    """The walls bend only in their modes, so one mode's rows are relabelled as a static case."""
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_path(export("etabs/walls_and_frames.xlsx"))
    rows = book.get_sheet_by_name("Element Forces - Area Shells").to_python()
    rows[3:] = [[*row[:6], "M12", "LinStatic", "", "", *row[10:]] for row in rows[3:] if row[9] == 12]
    text = "".join("\t".join(map(str, row)) + "\n" for row in rows)
    values = shell(read(write(tmp_path / "f.txt", text)), "13", "M12", "16")
    assert [values["mxx"], values["mxy"]] == approx([-2.2133 * TONF, 16.5211 * TONF])


def test_etabs_max_and_min_rows_are_left_out_beside_ordinary_ones():
    path = export("etabs/building_frames_piers.xlsx")
    source = read(path)
    assert len(source.table(Kind.FRAME).elements) == 67
    assert set(source.case_kinds.values()) == {"combination"}
    assert frame(source, "1574", "1.2D+1.6L+1.0LR", "0")["N"] == approx(-0.4997 * TONF)
    assert noticed(source, "4,008 Max/Min")
    source = read(path, envelopes=True)
    values = frame(source, "1681", "1.4X+1.2D+1.0L Min", "0")
    assert [values["N"], values["Vz"]] == approx([-0.3137 * TONF, 0.1525 * TONF])
    assert source.case_kinds["1.4X+1.2D+1.0L Min"] == "envelope"
    # The column's first element is 0.3125 long.
    assert frame(source, "1574", "1.2D+1.6L+1.0LR", "0")["Vy"] == approx(
        -slope(source, "1574", "1.2D+1.6L+1.0LR", "0", "0.3125", "Mz", 0.3125), rel=0.01
    )


def test_sap2000_envelope_needs_opting_in():
    path = export("sap2000/frames_envelope.xlsx")
    with pytest.raises(InputError, match=r"772 Max/Min.*envelopes = true"):
        read(path)
    values = frame(read(path, envelopes=True), "10 dia bar - 636", "Connections Max", "2.28237")
    assert [values["N"], values["Mz"], values["My"]] == approx([76.489, -8.6088, 6.9838])


def test_sap2000_text_model():
    source = read(export("sap2000/slab_model_only.$2k"))
    assert (len(source.mesh.points), len(source.mesh), source.mesh.unit, len(source.forces)) == (35, 24, 1000, 0)
    assert source.mesh.points[34].tolist() == [6, 4, 0]
    assert source.mesh.connectivity[:4].tolist() == [0, 5, 6, 1]
    assert (source.mesh.ids[0], group(source, "LOSA").dimensions) == ("A0_0", {"thickness": 100})


def test_sap2000_workbook_model():
    mesh = read(export("sap2000/canopy_model_only.xlsx")).mesh
    assert (len(mesh.points), np.bincount(mesh.kinds).tolist(), mesh.unit) == (50, [25, 51], 1)
    assert mesh.points[0].tolist() == [0, 0, 0]
    # The workbook lists this area's centroid and size beside its joints.
    assert_allclose(corners(mesh, Kind.SHELL, "4").mean(axis=0), [20312.5, 10480, 0])
    assert np.linalg.norm(mesh.area_vectors(mesh.find(Kind.SHELL, np.array(["4"])))) == approx(3.025e7)


def test_saf_frame():
    source = read(export("saf/scia_frame_2.1.0.xlsx"))
    table = source.table(Kind.FRAME)
    assert (len(source.mesh.points), len(source.mesh), source.up) == (24, 31, (0, 0, 1))
    assert frame(source, "B1", "LC1", "0")["N"] == approx(-2.03648, abs=1e-5)
    start, middle = frame(source, "B13", "LC1", "0"), frame(source, "B13", "LC1", "2")
    assert [start["My"], middle["My"], start["Vz"]] == approx([-0.248, 0.256, -0.553], abs=1e-3)
    assert_allclose(axes_of(source, Kind.FRAME, "B1"), [[0, 0, 1], [-1, 0, 0]], atol=1e-12)
    # 16,430 rows: 530 for each of 3 cases, and 14 sets of 530 for each of 2 combinations.
    assert table.values.shape == (530, 3 + 2 * 14, 6)
    assert np.isfinite(table.values).all()
    assert "Combi1" not in table.cases
    assert (source.case_kinds["LC1"], source.case_kinds["Combi2 #14"]) == ("case", "combination")


def test_saf_edges():
    source = read(export("saf/house_2.2.0.xlsx"))
    values = shell(source, "S8", "LC1", "4 at 0")
    assert [values["nxx"], values["nyy"], values["nxy"]] == approx([-1.05, -19.36, 0.05])
    assert group(source, "250 mm C20/25").ids.tolist() == ["S6"]
    assert noticed(source, "along edges only")
    # B1 runs along Z with its y along Y.
    assert_allclose(axes_of(source, Kind.FRAME, "B1"), [[0, 0, 1], [-1, 0, 0]], atol=1e-12)


def test_midas_girders():
    path = export("midas/girders_with_geometry.xlsx")
    with pytest.raises(NeedsSetting, match="force unit"):
        read(path)
    source = read(path, units=("kN", "m"))
    assert (len(source.mesh.points), len(source.mesh)) == (568, 567)
    start = frame(source, "568", "G1", "I[569]")
    assert [start["Vz"], start["My"], frame(source, "583", "G1", "J[585]")["My"]] == approx([-923.26, 0, 6378.16])
    assert frame(source, "568", "Tandem_Max(max) #2", "I[569]")["Vz"] == approx(105.94)


def test_midas_plate_mesh():
    mesh = read(export("midas/plate_mesh_nodes.csv"), export("midas/plate_mesh_elements.csv")).mesh
    assert (len(mesh.points), len(mesh), mesh.points[1].tolist()) == (1604, 1507, [6.9, 0, 0])
    listed = np.loadtxt(export("midas/plate_mesh_nodes.csv"), delimiter=",", skiprows=1, encoding="utf-8")
    expected = [listed[listed[:, 0] == node][0, 1:] for node in (310, 316, 317, 311)]
    assert_allclose(corners(mesh, Kind.SHELL, "329"), expected)


def test_robot_counts_compression_positive():
    source = read(export("robot/concrete_beams.xlsx"))
    values = frame(source, "139", "101 (C)", "66711")
    assert [values["N"], values["Vz"], values["My"]] == approx([-80.57, -169.02, -151.38])
    assert frame(source, "139", "302 (C)", "66710")["My"] == approx(-81.4)
    assert len(source.forces[0].cases) == 34 - 8
    assert noticed(source, "32 response spectrum rows")
    assert source.groups[0].dimensions == {"shape": "rectangle", "width": 300, "height": 500, "concrete": "C30/37"}


def test_staad_end_actions_become_section_forces():
    source = read(export("staad/beam_end_forces.xlsx"))
    start, end = (frame(source, "1", "100 1.4DLO", node) for node in ("9", "19"))
    assert [start["N"], end["N"]] == approx([-12.782 * KIP, -12.064 * KIP])
    assert [start["My"], end["My"]] == approx([-4.299 * KIP_FT, -5.219 * KIP_FT])
    # The beam is 3.25 ft long and has no load across it.
    for shear, moment in (("Vz", "My"), ("Vy", "Mz")):
        assert start[shear] == approx(-slope(source, "1", "100 1.4DLO", "9", "19", moment, 0.9906), rel=2e-3)
    assert source.forces[0].values.shape == (20, 95, 6)


def test_femdesign_shell_signs_must_be_stated():
    path = export("femdesign/shell_forces_excerpt.txt")
    with pytest.raises(NeedsSetting) as raised:
        read(path)
    assert (raised.value.key, list(raised.value.placeholder)) == ("signs", ["mxx", "myy", "mxy"])
    values = shell(read(path, signs={"mxx": -1, "myy": -1, "mxy": 1}), "1", "DL", "-")
    assert [values["mxx"], values["mxy"]] == approx([0.878529, -0.638091])


def test_femdesign_bars_keep_both_sides_of_a_station():
    source = read(export("femdesign/bar_forces_excerpt.txt"), signs={"N": 1, "My": 1})
    values = frame(source, "B.1.1", "IL", "0")
    assert [values["N"], values["Vz"], values["My"]] == approx([-0.202, 6.572, 1.786])
    assert len(source.forces[0].points) == 9


def test_femdesign_truss():
    source = read(export("femdesign/truss_nodes.csv"), export("femdesign/truss_bar_elements.csv"))
    mesh = source.mesh
    assert (len(mesh.points), len(mesh), mesh.points[0].tolist()) == (42, 40, [4.191, 6.199, 0])
    assert (mesh.connectivity[2:4] + 1).tolist() == [4, 6]
    assert "2" in group(source, "B.1.1").ids
