import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

import rcpost
from support.models import BEAM, SLAB, check_one, frames, project, section, shells
from support.published import reference_rows
from support.sheet import traced

EDITIONS = ["en1992-2004", "pren1992-2021", "en1992-2023"]
ONE_WAY_SLAB = section(SLAB, thickness=220, cover=24, concrete="C25/30", bottom={"x": "12@150"}, top=None)
SYMBOLS = {
    "x": "x", "sigma_s": "σ_s", "hc_eff": "h_c,eff", "eps_diff": "ε_sm − ε_cm", "sr_max": "s_r,max", "w_k": "w_k",
    "rho_eff": "ρ_eff", "k_fl": "k_fl", "sr_m_cal": "s_r,m,cal", "k_1r": "k_1/r", "k_fl_simpl": "k_fl,simpl",
    "k_1r_simpl": "k_1/r,simpl", "phi_max": "φ_max", "s_max": "s_max", "hc_eff_over_h": "h_c,eff/h",
}  # fmt: skip


def assert_example(name, edition, found, count):
    rows = [
        row for row in reference_rows("ec2_worked_examples.csv") if (row["example"], row["edition"]) == (name, edition)
    ]
    assert len(rows) == count
    for row in rows:
        assert_allclose(
            found[SYMBOLS[row["quantity"]]],
            float(row["printed"]),
            atol=float(row["abs_tolerance"]),
            err_msg=row["quantity"],
        )


def test_beam_of_the_european_concrete_platform_example_7_3():
    concrete = {"class": "C30/37", "fctm": 2.9, "Ecm": 200_000 / 15}
    beam = section(BEAM, width=400, height=600, cover=40, bottom="6x24", top="4x12", concrete=concrete, kt=0.6)
    found = traced(beam, {"My": 300}, code="en1992-2004")
    assert_example("01_beam_crack", "2004", found | {"h_c,eff/h": found["h_c,eff"] / 600}, 4)


@pytest.mark.parametrize(("edition", "count"), [("2004", 6), ("2023", 10)])
def test_slab_of_henri421s_crack_width_note(edition, count):
    assert_example("02_slab_crack", edition, traced(ONE_WAY_SLAB, {"mxx": 25}, code=f"en1992-{edition}"), count)


def textbook_strip(h, cover, diameter, spacing, moment, n=15):
    area, d = np.pi * diameter**2 / 4 * 1000 / spacing, h - cover - diameter / 2
    x = brentq(lambda x: 500 * x**2 - n * area * (d - x), 0, h)
    return area, d, x, moment * 1e6 / (area * (d - x / 3))


def random_strips(seed, count=25):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        h, cover, diameter = (
            int(rng.integers(180, 700)),
            int(rng.integers(20, 55)),
            int(rng.choice([10, 12, 16, 20, 25])),
        )
        spacing, fck = int(rng.integers(75, 300)), int(rng.choice([20, 30, 45, 60, 80]))
        moment = rng.uniform(120, 380) / textbook_strip(h, cover, diameter, spacing, 1)[3]
        keys = section(
            ONE_WAY_SLAB, thickness=h, cover=cover, bottom={"x": f"{diameter}@{spacing}"}, concrete=f"C{fck}"
        )
        yield keys, (h, cover, diameter, spacing, moment), fck


def test_2004_widths_equal_structuralcodes():
    peer = pytest.importorskip("structuralcodes.codes")
    for keys, (h, cover, diameter, spacing, moment), fck in random_strips(1):
        area, d, x, sigma_s = textbook_strip(h, cover, diameter, spacing, moment)
        rho = area / (1000 * peer.ec2_2004.hc_eff(h, d, x))
        close = spacing <= peer.ec2_2004.w_spacing(cover, diameter)
        sr = peer.ec2_2004.sr_max_close(cover, diameter, rho, 0.8, 0.5) if close else peer.ec2_2004.sr_max_far(h, x)
        alpha = 200_000 / peer.ec2_2004.Ecm(peer.ec2_2004.fcm(fck))
        expected = peer.ec2_2004.wk(
            sr, peer.ec2_2004.eps_sm_eps_cm(sigma_s, alpha, rho, 0.4, peer.ec2_2004.fctm(fck), 200_000)
        )
        row = check_one(keys, {"mxx": moment}, code="en1992-2004", cracking="always")
        assert_allclose([row.sigma_s, row.crack_width], [sigma_s, expected], rtol=1e-5)


def test_2023_widths_equal_structuralcodes():
    peer = pytest.importorskip("structuralcodes.codes")
    for keys, (h, cover, diameter, spacing, moment), fck in random_strips(2):
        area, d, x, sigma_s = textbook_strip(h, cover, diameter, spacing, moment)
        hc = min(h - d + 5 * diameter, 10 * diameter, 3.5 * (h - d), h - x, h / 2)
        rho = area / (hc * 1000 * min(1, 10 * diameter / spacing))
        expected = peer.ec2_2023.wk_cal(
            kw=1.7, h=h, xg=h / 2, hc_eff=hc, c=cover, kb=0.9, phi=diameter, rho_eff=rho, x=x, sigma_s=sigma_s, kt=0.4,
            fct_eff=peer.ec2_2023.fctm(fck), alphae=200_000 / peer.ec2_2023.Ecm(peer.ec2_2023.fcm(fck)), Es=200_000,
        )[0]  # fmt: skip
        assert_allclose(check_one(keys, {"mxx": moment}, cracking="always").crack_width, expected, rtol=1e-5)


@pytest.mark.parametrize("code", EDITIONS)
@pytest.mark.parametrize(("n", "m"), [(0, 70), (0, -70), (-400, 110), (300, 40), (900, 10), (900, 0)])
def test_a_shell_under_one_way_load_equals_the_strip(code, n, m):
    mesh = {"x": "16@100", "y": "10@200"}
    strip = section(
        BEAM, width=1000, height=250, bottom="10x16", top="10x16", cover={"bottom": 42, "top": 42, "sides": 42}
    )
    slab = check_one(section(SLAB, bottom=mesh, top=mesh, cover=42), {"nxx": n, "mxx": m}, code=code)
    beam = check_one(strip, {"N": n, "My": m}, code=code)
    names = [
        "sigma_s",
        "sigma_c",
        "crack_width_bottom",
        "crack_width_top",
        "util_spacing",
        "util_diameter",
        "util_crack_steel",
    ]
    assert slab.crack_width > 0.05
    assert_allclose(slab[names].astype(float), beam[names].astype(float), rtol=1e-5, atol=1e-5)


def test_a_tie_of_2004_has_k2_of_1_and_no_neutral_axis():
    area, fct, alpha = 754, 2.9, 200_000 / 33_000
    concrete = {"class": "C30/37", "fctm": fct, "Ecm": 33_000}
    rho, sigma_s = area / (1000 * 2.5 * 36), 400e3 / (2 * area)
    expected = (
        (3.4 * 30 + 0.8 * 0.425 * 12 / rho) * max(sigma_s - 0.4 * fct / rho * (1 + alpha * rho), 0.6 * sigma_s) / 2e5
    )
    row = check_one(section(SLAB, concrete=concrete), {"nxx": 400}, code="en1992-2004", cracking="always")
    assert_allclose([row.crack_width_bottom, row.crack_width_top], expected, rtol=1e-3)
    assert row.crack_angle_top == 90


def test_a_skew_crack_follows_annex_g():
    """EN 1992-1-1:2023 (G.22) to (G.26), by hand for pure shear on an equal mesh, where theta is 45 degrees."""
    concrete = {"class": "C30/37", "fctm": 2.9, "Ecm": 33_000}
    wall = section(SLAB, concrete=concrete, modular_ratio=200 / 33, bottom="16@100", top="16@100")
    area, shear = np.pi * 64 * 10, 1000
    sigma_s, strut = shear * 1e3 / (2 * area), 2 * shear / 250 / 33_000
    rho = np.array([area / (1000 * min(a + 80, 3.5 * a, 125)) for a in (38, 54)])
    spacings = 1.5 * np.array([30, 46]) + 0.9 / 7.2 * 16 / rho
    spacing = 1 / (np.sqrt(0.5) / spacings).sum()
    kt = 0.4 * spacing / (spacings * np.sqrt(0.5))
    differences = np.maximum(sigma_s - kt * 2.9 / rho * (1 + 200 / 33 * rho), 0.6 * sigma_s) / 200_000
    row = check_one(wall, {"nxy": shear})
    assert_allclose(row.crack_width, 1.7 * spacing * (differences.sum() + strut), rtol=1e-5)
    assert_allclose(row.crack_angle_bottom, 135)


@pytest.mark.parametrize("code", EDITIONS)
def test_a_trace_of_twist_does_not_narrow_the_cracks_of_equal_bending_both_ways(code):
    widths = rcpost.check(project(SLAB, code=code), shells(mxx=42, myy=40, mxy=[0, 0.5, 2, 5])).elements.crack_width
    assert (widths[1:] >= 0.999 * widths[0]).all()


def test_both_principal_directions_get_a_width():
    slab = section(SLAB, bottom={"x": "16@100", "y": "10@300"})
    both, across = (check_one(slab, {"mxx": mxx, "myy": 12}, cracking="always") for mxx in (130, 0))
    assert both.crack_width_bottom >= across.crack_width_bottom * 0.999 > 0


def two_cases(keys, quasi_permanent, characteristic):
    names = sorted(quasi_permanent | characteristic)
    forces = {name: [quasi_permanent.get(name, 0), characteristic.get(name, 0)] for name in names}
    source = (shells if keys["shape"] == "shell" else frames)(element=1, case=["QP", "CH"], **forces)
    combinations = {"QP": {"kind": "quasi-permanent"}, "CH": {"kind": "characteristic"}}
    return rcpost.check(project(keys) | {"combinations": combinations}, source).elements.iloc[0]


@pytest.mark.parametrize(("keys", "force"), [(SLAB, "mxx"), (BEAM, "My")])
def test_cracks_do_not_heal(keys, force):
    assert two_cases(keys, {force: 20}, {force: 25}).crack_width == 0
    cracked = two_cases(keys, {force: 20}, {force: 50})
    assert cracked.crack_width == pytest.approx(check_one(keys, {force: 20}, cracking="always").crack_width)
    assert cracked.crack_width > 0
    assert cracked.cracking_ratio > 1
    assert two_cases(keys, {force: 20}, {force: -50}).crack_width == 0  # the other face cracked


@pytest.mark.parametrize("code", EDITIONS)
@pytest.mark.parametrize("mxy", [0, 1])
def test_slight_hogging_does_not_fail_an_uncracked_top_without_bars(code, mxy):
    row = check_one(section(SLAB, top=None), {"mxx": 35, "myy": -2, "mxy": mxy}, code=code)
    assert (row.status, row.crack_width_top) == ("pass", 0)
    assert row.crack_width_bottom > 0.1


@pytest.mark.parametrize("code", EDITIONS)
@pytest.mark.parametrize(
    ("keys", "forces"), [(SLAB, {"mxx": -40}), (SLAB, {"nxx": -900, "mxx": -85}), (BEAM, {"My": -60})]
)
def test_a_cracked_face_without_bars_fails(code, keys, forces):
    assert check_one(section(keys, top=None), forces, code=code).status == "fail"


def test_a_crack_that_runs_through_has_a_width_at_the_uncracked_face():
    row = check_one(SLAB, {"nxx": 500, "mxx": 15})
    assert 500 / 250 - 15e3 * 6 / 250**2 < 2.9
    assert 0 < row.crack_width_top < row.crack_width_bottom


def test_a_central_mesh_serves_both_faces():
    wall = section(SLAB, thickness=200, cover=94, top=None, bottom={"x": "12@100"})
    sagging, hogging = (check_one(wall, {"mxx": moment}) for moment in (22, -22))
    assert sagging.crack_width_bottom == pytest.approx(hogging.crack_width_top)
    assert sagging.util_crack_steel == pytest.approx(hogging.util_crack_steel)


@pytest.mark.parametrize("code", EDITIONS)
def test_a_square_column_cracks_alike_about_either_axis_and_more_about_both(code):
    column = section(BEAM, width=400, height=400, bottom="3x20", top="3x20", sides="1x20", member="column")
    found = rcpost.check(project(column, code=code), frames(N=-200, My=[90, 0, 0, 90], Mz=[0, 90, -90, 60])).elements
    assert_allclose(found.crack_width[:3], found.crack_width[0])
    assert found.crack_width_sides[1] == found.crack_width[1]
    assert found.crack_width[3] > 1.2 * found.crack_width[0]


def test_a_circle_cracks_alike_whichever_way_it_bends():
    column = section(BEAM, shape="circle", diameter=500, bars="6x20", width=None, height=None, bottom=None, top=None)
    angles = np.radians([0, 17, 30, 200])
    found = rcpost.check(project(column), frames(My=80 * np.cos(angles), Mz=80 * np.sin(angles))).elements
    assert_allclose(found[["crack_width", "sigma_s"]], found[["crack_width", "sigma_s"]].iloc[[0] * 4])
    assert found.crack_width[0] > 0.1


def test_a_tee_in_sagging_is_a_wide_rectangle_with_the_webs_tension_zone():
    tee = section(BEAM, shape="tee", flange_width=1000, flange_thickness=200, top=None)
    area, d, x, sigma_s = textbook_strip(500, 30, 20, 250, 120)
    found = traced(tee, {"My": 120}, code="en1992-2004")
    assert_allclose([found["x"], found["σ_s"], found["ρ_eff"]], [x, sigma_s, area / (300 * 2.5 * (500 - d))], rtol=1e-6)


@pytest.mark.parametrize(
    ("code", "keys", "limit"),
    [
        ("en1992-2004", {"exposure": "XC1"}, 0.4),
        ("en1992-2004", {"exposure": "XD3", "c_min_dur": 10}, 0.3),
        ("en1992-2023", {"exposure": "x0"}, 0.4),
        ("en1992-2023", {"exposure": ["XC1", "XF1"]}, 0.3),
        ("en1992-2023", {"c_min_dur": 15}, 0.3 * 30 / 25),
        ("en1992-2023", {"c_min_dur": 25}, 0.3),
        ("en1992-2023", {"c_min_dur": 10}, 0.4),
        ("en1992-2023", {"c_min_dur": 10, "appearance": False}, 0.45),
        ("en1992-2023", {"w_lim": {"bottom": 0.15, "top": 0.4}}, 0.15),
    ],
)
def test_width_limits_by_exposure(code, keys, limit):
    row = check_one(SLAB | keys, {"mxx": 40}, code=code)
    assert row.crack_width / row.util_crack == pytest.approx(limit)


@pytest.mark.parametrize(
    ("exposure", "settings", "limit"),
    [
        (["XC1", "XD3"], {"parameters": {"w_max": {"XC1": 0.4}}}, 0.3),
        (["XC3", "XS1"], {"parameters": {"w_max": {"XC": 0.4}}}, 0.3),
        ([], {"parameters": {"w_max": {"XC": 0.4, "XD": 0.4, "XS": 0.4}}}, 0.3),
        (["XC1", "XA2"], {"annex": "SE"}, 0.3),
        (["XC4", "XF1"], {"annex": "DK"}, 0.4),
    ],
)
def test_a_mild_class_with_its_own_width_does_not_lift_the_limit_of_another(exposure, settings, limit):
    row = check_one(SLAB | {"exposure": exposure}, {"mxx": 40}, code="en1992-2004", **settings)
    assert row.crack_width / row.util_crack == pytest.approx(limit)


@pytest.mark.parametrize(
    ("thickness", "keys", "k_b"),
    [(250, {}, 0.9), (400, {}, 1.2), (400, {"member": "wall"}, 0.9), (250, {"bond": "poor"}, 1.2)],
)
def test_top_bars_of_a_deep_pour_have_poor_bond(thickness, keys, k_b):
    assert traced(SLAB | {"thickness": thickness} | keys, {"mxx": -100})["k_b"] == k_b


def test_national_parameters_take_effect():
    usual, national = (
        check_one(SLAB, {"mxx": 40}, parameters=given) for given in ({}, {"K_W": 1.3, "w_durability": 0.2})
    )
    assert national.crack_width == pytest.approx(usual.crack_width * 1.3 / 1.7)
    assert national.util_crack == pytest.approx(national.crack_width / 0.2)


@pytest.mark.parametrize("code", EDITIONS)
@pytest.mark.parametrize(
    ("keys", "forces"),
    [
        (section(BEAM, top=None), {"N": 300, "My": 61}),
        (BEAM | {"bottom": ["3x25", "3x25"], "top": "2x10", "sides": "2x10"}, {"N": 362, "My": 26, "Mz": 7}),
        (section(SLAB, bottom="16@150", top=None), {"nxx": 350, "mxx": 29}),
    ],
)
def test_a_tension_inside_the_bars_opens_the_other_face(code, keys, forces):
    row = check_one(keys, forces, code=code)
    assert row.crack_width_top > 0.4
    assert row.status == "fail"


@pytest.mark.parametrize("nyy", [1, 20])
def test_a_slight_tension_the_other_way_does_not_open_a_top_without_bars(nyy):
    row = check_one(section(SLAB, top=None), {"mxx": 35, "nyy": nyy})
    assert (row.status, row.crack_width_top) == ("pass", 0)


def test_turning_a_symmetric_beam_over_does_not_change_its_bond():
    beam = BEAM | {"height": 600, "bottom": "3x20", "top": "3x20"}
    upright, over = (rcpost.check(project(beam | {"roll": roll}), frames(My=[130, -130])).elements for roll in (0, 180))
    assert_allclose(over.crack_width, upright.crack_width)
    assert upright.crack_width[1] > 1.1 * upright.crack_width[0]


def test_each_of_a_frames_widely_spaced_bars_has_its_own_width_of_concrete():
    found = traced(BEAM | {"width": 1000, "height": 600, "bottom": "3x20"}, {"My": 80}, cracking="always")
    assert found["b_c,eff/b"] == pytest.approx((200 + 2 * min(40 + 100, 200, 3.5 * 40)) / 1000)


def test_a_tee_cracks_at_the_underside_of_its_flange_tip():
    tee = BEAM | {"shape": "tee", "height": 600, "flange_width": 1500, "flange_thickness": 250, "top": "6x12"}
    row = check_one(tee, {"My": 40, "Mz": 300})
    assert row.cracking_ratio == pytest.approx((300e6 * 750 / 7.11e10 + 40e6 * 59 / 1.27e10) / 2.9, rel=0.03)
    assert row.crack_width > 0


def test_a_beams_width_grows_steadily_with_a_small_sideways_moment():
    beam = BEAM | {"height": 600, "bottom": "3x20", "top": "3x20"}
    widths = rcpost.check(project(beam), frames(My=100, Mz=np.arange(20))).elements.crack_width.to_numpy()
    assert (np.abs(widths[1:] / widths[:-1] - 1.02) < 0.021).all()
