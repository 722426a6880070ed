import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from support.models import BEAM, SLAB, check_one, frames, project, section, shells
from support.sheet import traced

BOTH = ("quasi-permanent", "characteristic")
CREEPING = section(BEAM, modular_ratio=None, creep=2.0, concrete={"class": "C30/37", "Ecm": 33_000}, top=None)


def cracked_rectangle(n, moment, b=300, d=460, area=400 * np.pi):
    """sigma_s and sigma_c of a singly reinforced section."""
    x = n * area / b * (np.sqrt(1 + 2 * b * d / (n * area)) - 1)
    return moment * 1e6 / (area * (d - x / 3)), 2 * moment * 1e6 / (b * x * (d - x / 3))


@pytest.mark.parametrize(("code", "gain"), [("en1992-2004", 1.0), ("en1992-2023", 1.05)])
def test_quasi_permanent_stresses_use_the_effective_modulus_and_characteristic_ones_ecm(code, gain):
    states = rcpost.check(project(CREEPING, code=code, kinds=BOTH), frames(My=120), states=True).states
    expected = [cracked_rectangle(200 / 33 * 3 / gain, 120), cracked_rectangle(200 / 33, 120)]
    assert_allclose(states[["sigma_s", "sigma_c"]], expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("code", "keys", "limit"),
    [
        ("en1992-2004", {}, np.nan),
        ("en1992-2004", {"exposure": "XD1", "confined": True}, 18),
        ("en1992-2023", {"exposure": "XF1"}, 18),
        ("en1992-2023", {"exposure": "XS2", "confined": True}, 19.8),
    ],
)
def test_stress_limits(code, keys, limit):
    row = check_one(CREEPING | keys, {"My": 120}, code=code, kinds=["characteristic"])
    sigma_s, sigma_c = cracked_rectangle(200 / 33, 120)
    assert_allclose([row.util_steel_stress, row.util_concrete_stress], [sigma_s / 400, sigma_c / limit], rtol=1e-6)


@pytest.mark.parametrize(("code", "threshold"), [("en1992-2004", 0.45 * 30), ("en1992-2023", 0.4 * 38)])
def test_non_linear_creep_is_a_warning_and_no_failure(code, threshold):
    result = rcpost.check(project(section(BEAM, top="4x20"), code=code), frames(N=-3200))
    row = result.elements.iloc[0]
    assert row.creep_ratio == pytest.approx(3200e3 / (150_000 + 15 * 800 * np.pi) / threshold)
    assert result.passed
    assert any("Creep is non-linear" in warning for warning in result.summary["warnings"])


def test_bars_that_yield_in_service_fail_even_where_the_code_sets_no_limit():
    row = check_one(BEAM | {"w_lim": 2}, {"My": 290}, code="en1992-2004")
    assert (row.status, row.governing_check) == ("fail", "steel_stress")
    assert row.utilisation == pytest.approx(row.sigma_s / 500)


@pytest.mark.parametrize("n", [0, -300, 150, 700, 1200])
@pytest.mark.parametrize("h", [250, 600, 1200])
def test_minimum_steel_agrees_with_structuralcodes(n, h):
    peer = pytest.importorskip("structuralcodes.codes")
    slab = SLAB | {"thickness": h, "concrete": {"class": "C30/37", "fctm": 2.9}}
    forces = {"nxx": n, "mxx": 6 * h**2 / 6e3}
    found = traced(slab, forces, code="en1992-2004")
    k_c = peer.ec2_2004.kc_rect_area(h, 1000, 2.9, -n)
    depth = min(h, h / 2 * 2.9 / max(2.9 - n / h, 1e-9))
    assert found["A_s,min"] == pytest.approx(peer.ec2_2004.As_min(1000 * depth, 500, 2.9, peer.ec2_2004.k(h), k_c))
    expected = peer.ec2_2023.As_min_y(n, 1, h / 1000, 2.9, 500)[0] * 100
    assert traced(slab, forces)["A_s,min"] == pytest.approx(expected)


def test_minimum_steel_fails_a_cracked_face_and_spares_an_uncracked_one():
    thin_mesh = section(SLAB, thickness=400, bottom="8@300", top="8@300")
    found = rcpost.check(project(thin_mesh), shells(mxx=[40, 90])).elements
    assert_allclose(found.util_crack_steel, [0, 0.2 * 0.74 * 0.3 * 30 ** (2 / 3) * 400e3 / 500 / (16 * np.pi / 0.3)])


def test_the_2021_draft_asks_for_more_minimum_steel_of_thick_bars():
    thick = section(SLAB, thickness=500, bottom="25@250")
    draft, final = (
        check_one(thick, {"mxx": 150}, code=code).util_crack_steel for code in ("pren1992-2021", "en1992-2023")
    )
    assert draft > 1.5 * final


@pytest.mark.parametrize(
    ("code", "keys", "expected"),
    [
        ("en1992-2023", SLAB | {"thickness": 120, "cover": 20, "bottom": "10@380", "top": "none"}, 380 / 360),
        ("en1992-2023", SLAB | {"bottom": {"x": "16@150", "y": "10@420"}}, 420 / 400),
        ("en1992-2004", SLAB | {"bottom": {"x": "16@150", "y": "10@420"}}, 420 / 450),
        ("en1992-2004", SLAB | {"bottom": "16@300", "peak_zone": True}, 300 / 250),
        ("en1992-2004", SLAB | {"thickness": 120, "cover": 20, "bottom": {"x": "10@380"}, "member": "wall"}, 380 / 400),
        ("en1992-2023", BEAM | {"bottom": "6x25"}, 25 / 18),
        ("en1992-2023", BEAM | {"bottom": ["3x20", "3x20"], "row_gap": 20, "aggregate": 32}, 37 / 20),
    ],
)
def test_detailing_limits_on_spacing(code, keys, expected):
    row = check_one(keys, {}, code=code)
    assert row.util_detailing == pytest.approx(expected)
    assert row.status == ("fail" if expected > 1 else "pass")


def test_indirect_control_is_shown_and_decides_only_on_request():
    slab = section(SLAB, thickness=400, cover=70, bottom="16@150", top=None)
    direct, indirect, both = (
        rcpost.check(project(slab, code="en1992-2004", options={"crack_control": way}), shells(mxx=100))
        for way in ("direct", "indirect", "both")
    )
    row = direct.elements.iloc[0]
    assert min(row.util_spacing, row.util_diameter) == row.util_indirect < 1 < row.util_crack
    assert row.indirect_unsafe == 1
    assert [result.passed for result in (direct, indirect, both)] == [False, True, False]
    assert any("indirect_unsafe" in warning for warning in indirect.summary["warnings"])


def test_where_the_spacing_formula_breaks_down_the_width_decides():
    thin = section(SLAB, thickness=140, cover=40, c_min_dur=30, bottom={"x": "10@150"}, top=None)
    row = check_one(thin, {"mxx": 16}, options={"crack_control": "indirect"})
    assert np.isnan([row.util_spacing, row.util_diameter]).all()
    assert (row.indirect_not_applicable, row.status) == (1, "fail")
    assert row.util_indirect == row.util_crack


def test_2004_tables_as_used_on_a_slab():
    found = traced(SLAB | {"concrete": {"class": "C30/37", "fctm": 2.9}}, {"mxx": 33}, code="en1992-2004")
    beyond_200 = (found["σ_s"] - 200) / 40
    assert 0 < beyond_200 < 1
    assert found["s_max"] == pytest.approx(250 - 50 * beyond_200)
    assert found["φ_max"] == pytest.approx((25 - 9 * beyond_200) * 0.4 * 125 / (2 * 36))


def test_tightness_class_1_limits_through_cracks_only():
    wall = SLAB | {"tightness": 1, "liquid_head": 5000, "bottom": "16@100", "top": "16@100"}
    found = rcpost.check(project(wall), shells(nxx=[900, 0], mxx=[0, 70])).elements
    assert found.crack_width.min() > 0.1
    assert_allclose(found.util_tightness, [found.crack_width[0] / (0.2 - 0.005 * (20 - 5)), 0])


def test_tightness_class_2_needs_a_compression_zone_and_class_3_a_liner():
    wall = SLAB | {"tightness": 2, "bottom": "16@100", "top": "16@100"}
    assert check_one(wall, {"mxx": 70}).util_tightness == pytest.approx(50 / traced(wall, {"mxx": 70})["x"])
    assert check_one(wall, {"nxx": 900}).status == "fail"
    assert check_one(wall, {"nxx": 100}).status == "pass"
    assert check_one(wall | {"tightness": 3}, {"nxx": 100}).status == "fail"
    assert check_one(wall | {"tightness": 3, "lined": True}, {"nxx": 100}).status == "pass"


def test_reversing_moments_make_a_through_crack():
    wall = SLAB | {"tightness": 2, "bottom": "16@100", "top": "16@100"}
    keys = project(wall)
    keys["combinations"]["back"] = {"kind": "characteristic", "factors": {"L": -1}}
    assert rcpost.check(keys, shells(mxx=70)).elements.governing_check[0] == "tightness"


def test_significant_torsion_is_said_to_be_unchecked():
    warnings = [rcpost.check(project(BEAM), frames(T=torque)).summary["warnings"] for torque in (2, 30)]
    assert [any("Torsion is not checked" in warning for warning in each) for each in warnings] == [False, True]


@pytest.mark.parametrize(("keys", "forces"), [(BEAM, {"N": -10_000}), (SLAB, {"nxx": -20_000})])
def test_concrete_beyond_its_strength_fails_in_any_exposure(keys, forces):
    row = check_one(keys, forces, kinds=["characteristic"])
    assert (row.status, row.governing_check) == ("fail", "concrete_stress")
    assert row.utilisation == pytest.approx(row.sigma_c / 30)


def test_minimum_steel_is_asked_for_where_the_concrete_cracks_and_not_where_the_bars_strain_most():
    slab = SLAB | {"bottom": {"x": "16@150", "y": "8@300"}, "top": "10@200"}
    found = rcpost.check(project(slab), shells(mxx=40, myy=[0, 6])).elements
    assert_allclose(found.util_crack_steel, 0.2 * 0.8 * 0.3 * 30 ** (2 / 3) * 250e3 / 500 / (64 * np.pi / 0.15))


def test_a_trace_of_tension_the_other_way_is_no_through_crack():
    found = rcpost.check(project(SLAB | {"tightness": 2}), shells(mxx=40, nyy=[0, 5, 900])).elements.util_tightness
    assert found[1] == pytest.approx(found[0])
    assert found[0] < 1 < found[2]


def test_without_a_width_limit_indirect_control_has_nothing_to_fail():
    slab = SLAB | {"exposure": "XC1", "appearance": False}
    assert check_one(slab, {"mxx": 65}, code="en1992-2004", options={"crack_control": "both"}).status == "pass"
