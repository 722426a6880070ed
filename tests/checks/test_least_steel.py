"""Minimum and maximum steel and the spacing of links, against the code's formulas worked by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.checks.base import UNBOUNDED
from support.models import BEAM, SLAB, check_one, frames, project, section
from support.ultimate import CIRCLE, EDITIONS, ULTIMATE, checked, job_of, traced

OLD, NEW = "en1992-2004", "en1992-2023"
FCTM = 0.3 * 30 ** (2 / 3)
LIGHT = section(BEAM, bottom="2x10", top=None)
COLUMN = section(BEAM, member="column", width=400, height=400, bottom="2x16", top="2x16")
WALL = section(SLAB, member="wall", bottom={"x": "8@250", "y": "10@200"}, top={"x": "8@250", "y": "10@200"})


def least(keys, forces, code=NEW):
    """Of the bars alone, where the section has no links."""
    return checked(keys, forces, code=code, parameters={"links_required": False}).util_min_steel.to_numpy()


def resistance(area, d, fy):
    return area * fy * (d - 99 / 238 * area * fy / (17 / 21 * 17 * 300))


def test_2004_asks_for_a_share_of_b_d():
    assert_allclose(least(LIGHT, {"My": 20}, OLD), 0.26 * FCTM / 500 * 300 * 465 / (50 * np.pi))
    assert_allclose(least(section(LIGHT, concrete="C20"), {"My": 20}, OLD), 0.0013 * 300 * 465 / (50 * np.pi))


def test_links_of_the_jrc_example():
    """JRC89037, 3.2.1: 200 mm²/m in a web of 250 mm, C25."""
    sheet = traced(job_of(section(BEAM, width=250, concrete="C25", links="8@200"), {}, code=OLD), "min_steel")
    assert sheet["ρ_w,min"] * 250 * 1000 == pytest.approx(200)


def test_2023_asks_for_the_cracking_moment_or_k_dc_times_the_moment():
    cracking, area = FCTM * 300 * 500**2 / 6, 50 * np.pi
    full = cracking / resistance(area, 465, 500)
    assert_allclose(least(LIGHT, {"My": [20, 50]}), full, rtol=1e-3)
    relieved = least(section(LIGHT, determinate=True), {"My": [20, 35, 50]})
    assert_allclose(relieved, [1.1 * 20e6 / resistance(area, 465, 500 / 1.15), full, full], rtol=1e-3)


def test_a_tie_needs_the_cracking_force():
    assert_allclose(least(SLAB, {"nxx": 2000}), 250 * FCTM / (0.48 * np.pi * 500), rtol=1e-6)


@pytest.mark.parametrize("code", EDITIONS)
def test_only_faces_in_tension_need_steel(code):
    found = least(section(SLAB, top=None), {"mxx": [30, 30, 0, -20], "myy": [0, -2, 0, 0]}, code)
    assert found[0] == found[1] < 1 and np.isnan(found[2]) and found[3] > 1


def test_twisting_stretches_both_faces_and_a_slab_needs_secondary_bars():
    assert least(section(SLAB, top=None), {"mxy": 10}, OLD) == UNBOUNDED
    assert_allclose(least(section(SLAB, bottom={"x": "20@100", "y": "10@200"}), {"mxx": 50}), 0.2 * 8)


@pytest.mark.parametrize("code", EDITIONS)
def test_columns(code):
    assert_allclose(least(COLUMN, {"N": [-100, -3000]}, code), np.array([320, 690]) / (256 * np.pi))


def test_walls():
    vertical, horizontal, forces = 125 * np.pi, 64 * np.pi, {"nyy": -500}
    assert_allclose(least(WALL, forces, OLD), max(500 / 2 / vertical, 250 / 2 / horizontal))
    assert_allclose(least(WALL, forces), 0.25 * 250e3 * FCTM / 500 / horizontal)
    assert_allclose(least(section(WALL, in_plane=False), forces), 250 / vertical)
    assert_allclose(least(section(WALL, bar_angle=90), forces, OLD), 500 / 2 / horizontal)


def test_stated_wall_ratios_hold_since_2021_where_they_ask_for_more():
    def ratio(ratios):
        return checked(WALL, {"nyy": -500}, code=NEW, parameters={"min_wall_ratios": ratios}).util_min_steel

    assert_allclose(ratio([0.002, 0.004]), 0.002 * 250e3 / (64 * np.pi))
    assert_allclose(ratio([0.002, 0.001]), 0.25 * 250e3 * FCTM / 500 / (64 * np.pi))


def test_each_face_of_a_wall_has_half_the_least_vertical_steel():
    lopsided = section(WALL, bottom={"x": "10@150", "y": "16@200"}, top={"x": "10@150", "y": "6@200"})
    assert_allclose(least(lopsided, {"nyy": -500}, OLD), 250 / (45 * np.pi))


@pytest.mark.parametrize(("shear", "spacing"), [({"vx": 200}, 150), ({"vy": 200}, 300), ({"vy": 20}, 150)])
def test_the_legs_in_a_slab_are_closer_along_a_shear_that_needs_them(shear, spacing):
    keys = section(SLAB, shear_links={"diameter": 8, "spacing": [150, 300]})
    assert_allclose(checked(keys, shear, code=OLD).util_link_spacing, spacing / (0.75 * 214))


def test_most_steel_is_a_rule_of_2004_unless_stated():
    heavy, ratio = section(CIRCLE, bars="12x32"), 12 * 32**2 / 500**2
    assert_allclose(checked(heavy, {}, code=OLD).util_max_steel, ratio / 0.04)
    assert checked(heavy, {}).util_max_steel.isna().all()
    assert_allclose(checked(heavy, {}, parameters={"max_steel_ratio": 0.08}).util_max_steel, ratio / 0.08)


@pytest.mark.parametrize(
    ("keys", "code", "expected"),
    [
        (section(BEAM, links="8@400"), NEW, 400 / (0.75 * 452)),
        (section(BEAM, width=800, links="8@100"), OLD, 732 / (0.75 * 452)),
        (section(COLUMN, links="8@350"), OLD, 350 / 320), (section(COLUMN, links="8@350"), NEW, 350 / 300),
        (section(SLAB, shear_links={"diameter": 8, "spacing": [150, 400]}), NEW, 400 / (1.5 * 214)),
    ],
)  # fmt: skip
def test_link_spacing(keys, code, expected):
    assert_allclose(checked(keys, {}, code=code).util_link_spacing, expected)


def test_a_beam_without_links_draws_a_warning_and_a_deep_determinate_one_fails():
    result = rcpost.check(project(section(BEAM, minor=True), kinds=ULTIMATE), frames(My=50, Vz=20))
    assert result.passed and any("no links" in warning for warning in result.summary["warnings"])
    assert least(section(BEAM, height=600, determinate=True), {"My": 50}) == UNBOUNDED


@pytest.mark.parametrize("code", EDITIONS)
def test_nothing_here_touches_a_project_without_ultimate_combinations(code):
    row = check_one(section(LIGHT, links="6@900"), {"My": 5}, code=code)
    assert row.status == "pass" and row[["util_min_steel", "util_link_spacing", "util_bending"]].isna().all()


def test_a_tie_needs_the_cracking_force_however_little_it_is_pulled():
    """(12.2). The tension is a third of the cracking force."""
    tie, cracking = section(BEAM, bottom="2x16", top="2x16"), 300 * 500 * FCTM
    assert_allclose(least(tie, {"N": cracking / 3e3}), cracking / (256 * np.pi * 500))
    assert least(tie, {"N": cracking / 3e3, "My": 20}) < 1
    assert_allclose(least(SLAB, {"nyy": 250 * FCTM / 3}), 250 * FCTM / (0.48 * np.pi * 500))
    relieved = traced(job_of(section(tie, determinate=True), {"N": 100}), "min_steel")
    assert relieved["k_dc N_Ed/f_yd"] == pytest.approx(1.1 * 100e3 * 1.15 / 500)


def test_without_a_mesh_a_frame_that_is_pressed_as_a_column_has_its_rules():
    """0.1 Ac fcd is 720 kN."""
    thin = section(BEAM, width=600, height=600, bottom="2x12", top="2x12", links="8@300")
    rows = checked(thin, {"N": [-700, -4000]}, code=OLD)
    assert_allclose(rows.util_min_steel[1], 0.1 * 4e6 * 1.15 / 500 / (144 * np.pi))
    assert_allclose([rows.util_link_spacing[1], rows.util_max_steel[1]], [300 / 240, 144 * np.pi / 14_400])
    assert rows.util_max_steel[0] == pytest.approx(72 * np.pi / 14_400)
    assert checked(section(COLUMN, member=None, links="8@200"), {"N": -1500}).status[0] == "pass"
    assert checked(section(thin, member="beam"), {"N": -4000}, code=OLD).util_min_steel[0] == rows.util_min_steel[0]


@pytest.mark.parametrize(("keys", "status"), [(BEAM, "fail"), (COLUMN, "fail"), (SLAB, "pass")])
def test_a_project_can_require_links_in_every_frame(keys, status):
    assert checked(keys, {}, parameters={"links_required": True}).status[0] == status
