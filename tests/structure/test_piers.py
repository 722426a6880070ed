"""Piers and lintels of shells are members, whatever their mesh. Expected values are by statics and by hand."""

from functools import cache

import numpy as np
import pytest

import rcpost
from rcpost.mapping.job import prepare
from rcpost.model import Kind
from rcpost.structure.piers import find_piers
from support.models import table
from support.ribs_and_piers import DOOR, HEAD, PIER, PUSH, TOP, WEIGHT, plane_mesh, portal, wall_project

MESHES = [(1.0, False, 0), (0.5, False, 30), (0.25, False, 0), (0.5, True, 30)]
solved = cache(portal)


@cache
def members(mesh):
    """From the left: a pier, the lintel and a pier. Of each, its (band, end, component) cuts and its shells' rows."""
    piers = find_piers(prepare(wall_project(), solved(*mesh)))
    elements = rcpost.check(wall_project(), solved(*mesh), jobs=1).elements
    middles = piers.rectangles.start + piers.rectangles.along * piers.rectangles.length[:, None] / 2
    return [
        (piers.cuts[piers.member == at, :, 0], elements.iloc[piers.cells[piers.member[piers.band_of] == at]])
        for at in np.argsort(middles[:, 0])
    ]


@pytest.mark.parametrize("mesh", MESHES)
def test_the_feet_of_the_piers_balance_the_loads(mesh):
    (left, _), _, (right, _) = members(mesh)
    (n_left, n_right), moments = np.array([left[0, 0], right[0, 0]]).T[[0, 4]]
    assert (n_left + n_right) / 1e3 == pytest.approx(-2 * WEIGHT, rel=0.02)
    overturning = np.abs(moments).sum() / 1e6 + (n_left - n_right) / 1e3 * (PIER + DOOR) / 2
    assert overturning == pytest.approx(PUSH * (HEAD + TOP) / 2, rel=0.03)


@pytest.mark.parametrize("mesh", MESHES)
def test_utilisations_do_not_hang_on_the_mesh(mesh):
    for (_, rows), (_, fine) in zip(members(mesh), members(MESHES[2]), strict=True):
        assert rows.util_bending.max() == pytest.approx(fine.util_bending.max(), rel=0.1)
        assert rows.util_shear.max() == pytest.approx(fine.util_shear.max(), rel=0.1)
        assert (rows.status == "pass").all()


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_coarse_triangles_give_the_forces_of_a_fine_mesh(seed):
    """Half of what the moments lack is the solver's: its reactions fall by 6 % from the finest mesh to this."""
    for (cuts, _), (fine, _) in zip(members((1.0, True, 0, seed)), members(MESHES[2]), strict=True):
        assert np.abs(cuts[..., 4]).max() == pytest.approx(np.abs(fine[..., 4]).max(), rel=0.1)
        assert (np.abs(cuts[..., 2]).mean(axis=1) > 0.85 * np.abs(fine[..., 2]).mean()).all()


def test_a_lintel_resists_as_a_beam_with_its_bars_spread_over_its_depth():
    cuts, rows = members(MESHES[2])[1]
    # A_s f_yd (1 - x/h) h/2, where the block 0.8 x b f_cd balances the bars.
    steel, depth = 2 * 393 * 2 * 500 / 1.15, 2000
    x = steel / (0.8 * 200 * 20 + 2 * steel / depth)
    by_hand = steel * (1 - x / depth) * depth / 2
    assert rows.util_bending.max() == pytest.approx(np.abs(cuts[..., 4]).max() / by_hand, rel=0.05)


def blade(width=1.2, size=0.3, moment=300.0):
    """A free wall 3 m high, in pure bending within its plane."""
    flat, cells = plane_mesh((0, width), (0, 3), size, False)
    mesh = rcpost.Mesh.from_blocks(np.column_stack([flat[:, 0], 0 * flat[:, 0], flat[:, 1]]), [("quad", cells)])
    shells = table(Kind.SHELL, nyy=moment * (flat[cells, 0].mean(axis=1) - width / 2) * 12 / width**3)
    return rcpost.from_arrays(shells=shells, mesh=mesh, force_unit="kN", length_unit="m")


def test_a_pier_is_as_strong_as_the_same_frame_and_fails_with_it():
    rows = rcpost.check(wall_project(), blade(), jobs=1).elements
    frame = {"name": "pier", "elements": "all", "shape": "rectangle", "width": 200, "height": 1200}
    frame |= {"bottom": "2x10", "top": "2x10", "sides": "4x10", "links": "10@200"}
    forces = rcpost.from_arrays(frames=table(Kind.FRAME, My=[300.0]), force_unit="kN", length_unit="m")
    alone = rcpost.check(wall_project() | {"sections": [frame]}, forces, jobs=1).elements
    assert rows.util_bending.to_numpy() == pytest.approx(alone.util_bending[0], rel=0.01)
    assert (rows.status == "fail").all()


def test_a_pier_has_the_partial_factors_of_an_accident():
    given = {"combinations": {"L": "accidental"}}, {"parameters": {"situation": "accidental"}}, {}
    kind, stated, persistent = (rcpost.check(wall_project() | keys, blade()).elements.util_bending for keys in given)
    assert kind.to_numpy() == pytest.approx(stated) and (kind < 0.9 * persistent).all()


def test_bars_at_the_edges_count_for_the_whole_pier():
    edges = [{"box": [[x - 0.1, -1, 0], [x + 0.1, 1, 3]]} for x in (0.15, 1.05)]
    zone = {"elements": edges, "bottom": {"y": "16@200"}, "top": {"y": "16@200"}}
    plain, edged = (rcpost.check(wall_project(zones=zones), blade(), jobs=1).elements for zones in ([], [zone]))
    # 603 mm² more in each edge strip, about 1 m from the compression.
    gain = 300 / edged.util_bending.max() - 300 / plain.util_bending.max()
    assert gain == pytest.approx(603 * 0.435 * 1.0, rel=0.1)


def test_keys_turn_the_summing_off_or_widen_it():
    assert find_piers(prepare(wall_project(piers={"summed": False}), blade())) is None
    assert find_piers(prepare(wall_project(piers=[{"elements": "1", "summed": False}]), blade())) is None
    assert find_piers(prepare(wall_project(), blade(width=2.4))) is None
    assert find_piers(prepare(wall_project(piers={"widest": 2500}), blade(width=2.4))).names.tolist() == ["pier 1"]


def test_a_pier_one_element_wide_is_named_and_left_to_its_shells():
    summary = rcpost.check(wall_project(), blade(size=1.2), jobs=1).summary
    assert any("one element wide" in warning for warning in summary["warnings"])


def test_the_sheet_sums_the_shells_of_a_band():
    values = rcpost.explain(wall_project(), blade(), element=1, combination="U").values
    shells = values[values.step == "The shells of its band"].pivot(index="place", columns="symbol", values="value")
    sums = values[values.step.str.startswith("Their sums")].set_index("symbol").value
    assert -sums["k"] * (shells["n"] * shells["z"] * shells["Δz"]).sum() / 1e6 == pytest.approx(sums["My"])
    assert abs(sums["My"]) == pytest.approx(300)


def test_a_design_gives_a_pier_enough_bars(tmp_path):
    rcpost.design(wall_project(design={"search": "quick"}), blade(), out=tmp_path, jobs=1)
    elements = rcpost.check(tmp_path / "project.toml", jobs=1).elements
    assert (elements.status == "pass").all()
    assert elements.utilisation.max() > 0.7


@pytest.mark.parametrize("code", ["en1992-2023", "sp63"])
def test_a_pier_is_listed_and_cracks_under_other_codes(code):
    result = rcpost.check(wall_project(), blade(), code=code, jobs=1)
    assert result.tables["members"][["member", "kind", "height"]].to_numpy().tolist() == [["pier 1", "pier", 1200]]
    assert (result.elements.member == "pier 1").all()
    assert (result.elements.util_crack > 1).all()
