"""Restraint, cover, slenderness, ribs, piers and deflection take part; and where bars cannot help, a size is given."""

import numpy as np
import pytest

import rcpost
from support.floors import beam, floor_project, strip
from support.models import BEAM, SLAB, frames, project, section, shells
from support.ribs_and_piers import BREADTH, PRESSURE, SPAN, portal, ribbed_floor, wall_project
from support.ribs_and_piers import floor_project as ribbed_project

QUICK = {"search": "quick"}


def ultimate(keys, source, **design):
    return rcpost.design(project(keys, code="en1992-2004", kinds=["ultimate"], design=QUICK | design), source)


def test_a_restrained_wall_gets_the_bars_that_cross_its_cracks():
    # EN 1992-1-1:2004 (7.1) with k = 0.86 at 500 mm: 0.86 × 250,000 × f_ct,eff/500, which is 730 mm²/m at 1.7 MPa.
    held = {"kind": "end", "along": "x", "method": "en1992-3", "R": 0.8, "T1": 30, "drying_shrinkage": 0}
    wall = section(SLAB, thickness=500, member="wall")
    free, restrained = (
        rcpost.design(project(keys, code="en1992-2004", design=QUICK), shells(mxx=[1.0]))
        for keys in (wall, section(wall, restraint=held))
    )
    row = restrained.elements.iloc[0]
    assert restrained.passed and row.governing_check == "restraint"
    assert min(row.provided_bottom_x, row.provided_top_x) > 730 > free.elements.provided_top_x[0]
    assert row.provided_top_y == free.elements.provided_top_y[0]


def test_a_cover_too_thin_for_its_exposure_is_raised_aloud():
    # EN 1992-1-1:2004, Table 4.4N: XD3 asks a beam for 45 mm, and a slab for 40; and 4.4.1.3 for 10 more.
    slab = ultimate(section(SLAB, exposure="XD3", cover={"bottom": 30, "top": 45}), shells(mxx=[30.0]))
    assert slab.passed and slab.project["sections"][0]["cover"] == {"bottom": 50, "top": 45}
    assert any("is raised: now bottom 50, top 45 mm" in warning for warning in slab.summary["warnings"])
    frame = ultimate(section(BEAM, exposure="XD3", cover_deviation=5, links="8@200"), frames(My=[50.0]))
    assert frame.passed and frame.project["sections"][0]["cover"] == {"bottom": 50, "top": 50, "sides": 50}
    assert ultimate(SLAB, shells(mxx=[30.0])).project["sections"][0]["cover"] == SLAB["cover"]


def test_a_slender_column_gets_bars_for_its_second_order_moment():
    # 5.8.8: at l_0 = 5 m, e_2 is about 0.7 × 0.00217/(0.45 × 250) × 5000²/10 = 34 mm, which adds 34 kNm to 50.
    column = section(BEAM, member="column", width=300, height=300, links="8@200")
    short, slender = (
        ultimate(section(column, effective_length=length), frames(N=[-1000.0], My=50.0)) for length in (1000, 5000)
    )
    assert slender.passed and slender.tonnage.mean_after[0] > 2 * short.tonnage.mean_after[0]


def test_a_rib_gets_the_bars_of_its_tee():
    design = rcpost.design(ribbed_project("web alone", design=QUICK), ribbed_floor("web alone", 1.0))
    by_hand = 1e6 * PRESSURE * BREADTH / 2 * SPAN**2 / 8 / (435 * 540)
    assert design.passed and 0.8 * by_hand < design.elements.provided_bottom.max() < 1.5 * by_hand


def test_piers_and_a_lintel_pass_as_members():
    design = rcpost.design(wall_project(design=QUICK), portal(0.5))
    assert design.passed and design.tonnage.tonnes_after[0] < 2 * design.tonnage.tonnes_required[0]


def sagging_strip(thickness):
    source, lines = strip(lambda x: 7.5 * x * (5 - x) / 2, 5)
    keys = floor_project(section(SLAB, thickness=thickness, cover=25, exposure="XC1"), support_lines=lines(0, 5))
    keys |= {"results": {"shell_axes": [1, 0, 0]}, "design": QUICK}
    return rcpost.design(keys, source), rcpost.design({k: v for k, v in keys.items() if k != "deflection"}, source)


def test_a_slab_gets_bars_against_deflection_as_far_as_they_help():
    design, plain = sagging_strip(180)
    assert design.passed and 0.75 < design.check.elements.util_deflection.max() <= 1
    assert design.elements.provided_bottom_x.max() > 1.2 * plain.elements.provided_bottom_x.max()
    thin, plain = sagging_strip(120)
    (shortfall,) = thin.summary["shortfalls"]
    assert shortfall["check"] == "deflection" and sagging_strip(shortfall["size"]["thickness"])[0].passed
    assert thin.tonnage.tonnes_after[0] == pytest.approx(plain.tonnage.tonnes_after[0])


def test_a_beam_gets_bars_against_deflection():
    source = beam(lambda x, _: 8 * x * (8 - x), lambda x, _: 16 * (x - 4), np.linspace(0, 8, 9))
    keys = floor_project(section(BEAM, exposure="XC1", links="8@200")) | {"design": QUICK}
    design = rcpost.design(keys, source)
    assert design.passed and design.check.elements.util_deflection.max() > 0.75
    assert design.elements.provided_bottom.max() > 1.2 * design.elements.required_bottom.max()


@pytest.mark.parametrize(
    ("keys", "source"),
    [(SLAB, shells(mxx=[30.0], vx=400.0)), (section(BEAM, links="8@200"), frames(My=[1500.0], Vz=100.0))],
)
def test_the_size_that_is_suggested_does_and_a_fifth_less_does_not(keys, source):
    (shortfall,) = ultimate(keys, source).summary["shortfalls"]
    assert ultimate(section(keys, **shortfall["size"]), source).passed
    assert not ultimate(section(keys, **{key: 0.8 * size for key, size in shortfall["size"].items()}), source).passed


@pytest.mark.parametrize("angle", [45, 60, 135])
def test_skew_bars_are_found_for_a_moment_across_them(angle):
    # Bars at 45° carry a moment across the x bars with half their strength, and need the x bars of the other face.
    source = shells(mxx=[10.0, 0, 40, -20], myy=[30.0, 25, 5, -30], mxy=[0, -10.0, 10, 5])
    design = ultimate(section(SLAB, angle_between=angle), source)
    assert design.passed and design.elements.required_bottom_y[0] > 30e6 / (435 * 220) / np.sin(np.radians(angle)) ** 2


def test_skew_bars_are_found_where_one_layer_must_be_far_heavier(monkeypatch):
    monkeypatch.setattr("rcpost.sizing.searching.search._AT_A_TIME", 1)
    keys = project(section(SLAB, exposure="XC1", angle_between=60), code="en1992-2004", design=QUICK)
    moments = np.array([-98.0, -104, -110])
    assert rcpost.design(keys, shells(mxx=moments, myy=moments)).elements.required_top_y.notna().all()


def test_a_slab_too_thin_for_links_gets_none_and_the_thickness_for_them():
    # EN 1992-1-1:2004, 9.3.2(1): a slab with links is 200 mm deep at least.
    design = ultimate(section(SLAB, thickness=180), shells(mxx=[20.0, 20], vx=[200.0, 20]), shell_links=True)
    (shortfall,) = design.summary["shortfalls"]
    assert (shortfall["check"], shortfall["elements"], shortfall["size"]) == ("shear", 1, {"thickness": 200})
    assert not design.elements.provided_shear_links.any()
