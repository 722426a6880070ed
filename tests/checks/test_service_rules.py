"""Rules read in the texts of EN 1992-1-1:2004 and SP 63, against hand calculations."""

import numpy as np
import pytest
from pytest import approx

import rcpost
from rcpost.model.errors import InputError
from support.models import BEAM, SLAB, check_one, frames, project, section, shells
from support.sheet import traced
from support.sp import SNIP, SP_BEAM, SP_SLAB, one, paired_project, working

OLD, NEW = "en1992-2004", "en1992-2023"
CREEPS = {"modular_ratio": None, "creep": 2.0}
WALL = section(SLAB, member="wall", bottom="16@150", top="16@150", **CREEPS)
DEEP = section(BEAM, width=400, height=1600, cover=35, bottom="6x25", **CREEPS)
TEE = section(BEAM, shape="tee", flange_width=1500, flange_thickness=150, bottom="3x16", top="8x12")


def loaded(keys, lasting, total, code=OLD):
    forces = {name: [lasting.get(name, 0), total.get(name, 0)] for name in lasting | total}
    source = (shells if keys["shape"] == "shell" else frames)(element=1, case=["QP", "CH"], **forces)
    combinations = {"QP": "quasi-permanent", "CH": "characteristic"}
    return rcpost.check(project(keys, code=code) | {"combinations": combinations}, source).elements.iloc[0]


@pytest.mark.parametrize("moment", [0, 0.001])
def test_a_central_mesh_serves_both_tension_zones_of_a_tie_at_once(moment):
    wall = section(WALL, thickness=120, cover=54, bottom="12@100", top=None)
    spacing = 3.4 * 54 + 0.8 * 0.425 * 12 / (1131 / 120_000)
    found = loaded(wall, {"nxx": 230, "mxx": moment}, {"nxx": 400})
    assert found.crack_width == approx(spacing * 0.6 * 230e3 / 1131 / 200_000, rel=2e-3)


def test_the_sides_of_a_tie_crack_between_its_corner_bars():
    tie = section(BEAM, width=500, height=700, cover=35, bottom="6x25", top="6x25")
    assert loaded(tie, {"N": 1100}, {"N": 1400}).crack_width_sides == approx(1.3 * 500 * 0.6 * 186.7 / 2e5, rel=1e-3)


@pytest.mark.parametrize("across", [450, 790])
@pytest.mark.parametrize("shear", [0, 0.01])
def test_a_trace_of_shear_does_not_turn_a_crack(shear, across):
    found = loaded(WALL, {"nxx": 520, "nyy": 300, "nxy": shear}, {"nxx": 800, "nyy": across, "nxy": shear})
    assert found.crack_width == approx(0.284, abs=0.001)


@pytest.mark.parametrize("twist", [0, 1])
def test_hoop_tension_and_a_slight_twist_leave_a_tank_tight(twist):
    found = loaded(
        WALL | {"thickness": 300, "tightness": 2}, *({"nxx": 6 * m, "myy": m, "mxy": twist} for m in (50, 55))
    )
    assert found.util_tightness == approx(50 / 82, rel=0.1)
    assert found.status == "pass"


@pytest.mark.parametrize("code", [OLD, NEW])
def test_an_uncracked_top_without_bars_carries_slight_hogging(code):
    slab = section(SLAB, cover=25, top=None, **CREEPS)
    with_it, without = (loaded(slab, {"mxx": 28, "myy": 0.7 * myy}, {"mxx": 40, "myy": myy}, code) for myy in (-10, 0))
    assert (with_it.sigma_s, with_it.sigma_c, with_it.status) == (
        approx(without.sigma_s),
        approx(without.sigma_c),
        "pass",
    )


def test_a_beam_cracked_in_sagging_is_uncracked_under_slight_hogging():
    beam = section(BEAM, top=None)
    found, whole = loaded(beam, {"My": -15}, {"My": 60}), check_one(beam, {"My": -15}, code=OLD)
    assert (found.crack_width, found.status) == (0, "pass")
    assert whole.sigma_c < found.sigma_c < 10


def test_a_deep_beam_of_2004_needs_skin_bars():
    assert check_one(DEEP, {"My": 1150}, code=OLD).status == "fail"
    found = traced(DEEP | {"sides": "6x12"}, {"My": 1150}, code=OLD)
    assert found["A_s,skin"] == approx(0.4 * 0.5 * 2.896 * 400 * 800 / 500, rel=1e-3)
    assert check_one(DEEP | {"sides": "6x12"}, {"My": 1150}, code=OLD).util_crack_steel < 1
    assert check_one(DEEP | {"height": 990}, {"My": 600}, code=OLD).util_crack_steel < 1


def test_a_downstand_above_600_needs_web_bars_since_2021():
    beam = DEEP | {"height": 900}
    assert check_one(beam, {"My": 500}).status == "fail"
    found = traced(beam | {"sides": "2x12"}, {"My": 500})
    assert found["A_s,skin"] == approx(0.2 * 2.896 / 500 * 400 * (852.5 - found["x"] - 150), rel=1e-3)
    assert check_one(beam | {"sides": "2x12"}, {"My": 500}).util_crack_steel < 1
    assert check_one(beam | {"sides": "1x16"}, {"My": 500}).util_crack_steel > 1


def test_a_flange_takes_k_from_its_width_and_needs_bars_of_its_own():
    assert check_one(TEE, {"My": -120}, code=OLD).util_crack_steel == approx((92 + 339) / 905, abs=0.002)
    in_web = TEE | {"top": "3x20", "top_in_web": True}
    assert check_one(in_web, {"My": -120}, code=OLD).util_crack_steel > 1


def test_a_stated_k_c_replaces_the_formula():
    usual, stated = (check_one(SLAB | keys, {"mxx": 40}, code=OLD) for keys in ({}, {"k_c": 1}))
    assert stated.util_crack_steel == approx(usual.util_crack_steel / 0.4)
    assert any("no effect under EN 1992-1-1:2023: k_c" in line for line in warnings_of(SLAB | {"k_c": 1}))


def warnings_of(keys, **settings):
    return rcpost.check(project(keys, **settings), shells(mxx=20)).summary["warnings"]


def test_cracking_judged_without_a_characteristic_load_is_said():
    def said(**settings):
        return any("without a characteristic" in line for line in warnings_of(SLAB, **settings))

    assert (said(), said(cracking="always"), said(kinds=("quasi-permanent", "characteristic"))) == (True, False, False)


@pytest.mark.parametrize(
    ("keys", "code", "least"),
    [
        (SLAB, OLD, 20),
        (SLAB, NEW, 25),
        (BEAM, OLD, 25),
        (BEAM | {"concrete": "C35/45"}, OLD, 20),
        (BEAM | {"exposure": "XS3"}, OLD, 45),
        (BEAM | {"exposure": ["XC4", "XD1"], "structural_class": 6}, OLD, 45),
        (SLAB | {"exposure": ["XC3", "XM2"]}, OLD, 30),
        (SLAB | {"cover_deviation": 10}, OLD, 30),
        (SLAB | {"c_min_dur": {"bottom": 15, "top": 40}}, OLD, 40),
        (SLAB | {"exposure": "X0", "bottom": "32@200", "aggregate": 40}, OLD, 37),
        (BEAM | {"exposure": "X0", "bottom": "2x32", "links": "10@200"}, OLD, 30 * 32 / 40),
        (SP_SLAB, "sp63", 20),
    ],
)
def test_cover_for_bond_and_durability(keys, code, least):
    assert check_one(keys, {}, code=code).util_cover == approx(least / 30)


def test_a_cover_without_room_for_deviation_is_said():
    said = [any("cover_deviation" in line for line in warnings_of(SLAB | {"cover": cover})) for cover in (30, 35)]
    assert said == [True, False]


def test_the_exposure_gives_k_surf_its_least_cover():
    row = check_one(SLAB | {"cover": 42}, {"mxx": 40})
    assert row.crack_width / row.util_crack == approx(0.3 * 42 / (10 + 25))


@pytest.mark.parametrize(
    ("concrete", "code", "cause"),
    [
        ({"class": "C90/105", "fck": 95}, OLD, "fck = 95 MPa is outside"),
        ({"class": "C12/15", "fck": 8}, NEW, "fck = 8 MPa is outside"),
        ({"class": "B60", "fck": 80}, "sp63", "fck = 80 MPa is outside"),
        ("lc 30/33", OLD, "lightweight"),
    ],
)
def test_concrete_that_the_code_does_not_cover_is_refused(concrete, code, cause):
    with pytest.raises(InputError, match=cause):
        check_one(SLAB | {"concrete": concrete}, {"mxx": 10}, code=code)


@pytest.mark.parametrize(("code", "same"), [(OLD, False), ("pren1992-2021", True), (NEW, True)])
def test_since_2021_a_modular_ratio_does_not_serve_the_limits_on_stress(code, same):
    stated, plain = (
        check_one(section(BEAM, exposure="XD1", **keys), {"My": 120}, code=code, kinds=("characteristic",))
        for keys in ({}, CREEPS)
    )
    assert (stated.util_concrete_stress == approx(plain.util_concrete_stress)) == same


@pytest.mark.parametrize(
    ("keys", "forces", "symbol", "b", "bars"),
    [
        (BEAM, {"My": 120}, "I_cr", 300, [(1256.6, 460), (402.1, 38)]),
        (SLAB | {"top": {"x": "12@150"}, "cover": 20}, {"mxx": 40}, "I_cr,x", 1000, [(754, 224), (754, 26)]),
    ],
)
def test_the_sheet_has_the_cracked_inertia_and_the_stress_of_compression_bars(keys, forces, symbol, b, bars):
    (area, depth), (moment,), found = np.transpose(bars), forces.values(), traced(keys, forces)
    x = np.roots([b / 2, 15 * area.sum(), -15 * area @ depth]).max()
    inertia = b * x**3 / 3 + 15 * area @ (depth - x) ** 2
    assert (found[symbol], found["σ_sc"]) == approx((inertia, 15e6 * moment * (x - depth[1]) / inertia), rel=1e-3)


def test_the_sheet_of_sp_has_them_too():
    ratio, area, depth = 200_000 * 0.0015 / 18.5, np.array([1256.6, 402.1]), np.array([460, 38])
    x = np.roots([150, ratio * area.sum(), -ratio * area @ depth]).max()
    inertia, found = 100 * x**3 + ratio * area @ (depth - x) ** 2, working(SP_BEAM, {"My": 120})
    assert (found["I_cr"], found["σ_sc"]) == approx((inertia, ratio * 120e6 * (x - 38) / inertia), rel=1e-3)


def test_sp_allows_no_crack_in_a_watertight_tie_under_factored_loads():
    wall = SP_SLAB | {"member": "wall", "bottom": "16@100", "top": "16@100", "watertight": True}
    n_crc = (250_000 + 200 / 30 * 4021) * 1.55 / 1e3
    assert one(wall, {"nxx": 600}, {"nxx": 650}).util_tightness == approx(650 / n_crc, rel=1e-3)
    assert one(wall, {"mxx": 60}).util_tightness == 0
    factors = {"quasi-permanent": 1, "ultimate": 1.2}
    given = paired_project(wall) | {"combinations": {k: {"kind": k, "factors": {"L": f}} for k, f in factors.items()}}
    found = rcpost.check(given, shells(nxx=400)).elements.iloc[0]
    assert (found.util_tightness, found.status) == (approx(480 / n_crc, rel=1e-3), "fail")


def test_sp_takes_the_tension_zone_under_the_axial_force():
    column = SP_BEAM | {"member": "column", "width": 400, "bottom": "5x28", "top": "5x28"}
    found = working(column, {"N": -1500, "My": 330})
    assert (found["y"], found["l_s"]) == approx((2 * 44, 10 * 28))


@pytest.mark.parametrize(
    ("steel", "code", "strength", "limit"),
    [
        ("A400", "sp63", 390, 0.3),
        ("Вр500", "sp63", 500, 0.3),
        ("Вр-I", "sp63", 500, 0.3),
        ("Bp1400", "sp63", 1400, 0.2),
        ("Bp1500", "sp63", 1500, 0.1),
        ("A-V", SNIP, 788, 0.2),
    ],
)
def test_sp_strengths_and_width_limits_by_class(steel, code, strength, limit):
    found = working(SP_SLAB | {"steel": steel}, {"mxx": 40}, code=code)
    row = one(SP_SLAB | {"steel": steel}, {"mxx": 40}, code=code)
    assert (row.sigma_s / row.util_steel_stress, found["a_ult"]) == approx((strength, limit))


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"bottom": ["2x20"] * 3}, 50 / 25),
        ({"bottom": "1x32", "cover": 35}, 2),
        ({"height": 900}, (900 - 40 - 38) / 400),
        ({"height": 900, "width": 400, "sides": "2x6"}, 0.001 * 274 * 200 / 28.27),
    ],
)
def test_sp_rows_single_bars_and_side_bars(keys, expected):
    assert one(SP_BEAM | keys, {"My": 30}).util_detailing == approx(expected, rel=1e-3)
