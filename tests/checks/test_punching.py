"""Punching resistances of joints listed by hand, against published examples and the code's formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.mapping.job import prepare
from rcpost.model.errors import InputError
from support.models import BEAM, SLAB, frames, project, section, shells
from support.ultimate import EDITIONS, ULTIMATE, traced

OLD, NEW = "en1992-2004", "en1992-2023"


def slab(d_x, d_y, area_x, area_y, **more):
    """Top bars with these effective depths and areas per metre."""
    diameter = d_x - d_y
    x, y = (f"{diameter}@{250 * np.pi * diameter**2 / area:.6f}" for area in (area_x, area_y))
    return section(SLAB, thickness=d_x + 30 + diameter / 2, top={"x": x, "y": y}, **more)


def joint(force, size=(300, 300), position="interior", **more):
    return section({"elements": "1", "size": size, "position": position, "forces": {"L": force}}, **more)


def content(keys, listed, **settings):
    return project(keys, kinds=ULTIMATE, punching=[listed], **settings)


def sheet_of(keys, listed, **settings):
    return traced(prepare(content(keys, listed, **settings), shells()), "punching")


THIN = slab(205, 190, 1026, 1026)
RINGS = {"diameter": 10, "legs": 10, "spacing": 140, "rings": 6}


@pytest.mark.parametrize(
    ("code", "keys", "listed", "printed"),
    [
        # The Concrete Centre, Worked Examples to Eurocode 2 (2009), 3.4.10; 4.224 is with the corrected 0.4 ν fcd
        (OLD, slab(260, 240, 8.5 * 260, 4.8 * 240), joint(1204.8, (400, 400)),
         {"u_1": 4741, "v_Ed": 1.17, "v_Rd,c": 0.61, "v_Rd,max": 4.224, "util_punching": 1.1688 / 0.60834}),
        # Muttoni, Simões, Faria and Fernández Ruiz (2023), doi:10.33586/hya.2022.3091
        (NEW, slab(290, 270, 9.1 * 290, 9.1 * 270, concrete={"class": "C40", "fck": 42.8}, D_lower=32),
         joint(1167, (500, 500)), {"b_0.5": 2880, "τ_Ed": 1.66, "k_pb": 1.99, "τ_Rd,c": 1.51, "d_dg": 40}),
        # henri421 (2026), two articles on punching
        (OLD, THIN, joint(379.2), {"u_1": 3682, "v_Rd,c": 0.600, "util_punching": 1}),
        (OLD, THIN, joint(480, steel=RINGS), {"v_Rd,cs": 1.134, "k_max v_Rd,c": 0.899}),
        (NEW, THIN, joint(480), {"b_0.5": 1820, "k_pb": 2.10, "τ_Rdc,min": 0.831, "τ_Rd,c": 1.227}),
        (NEW, THIN, joint(480, a_p=1320), {"τ_Rd,c": 1.264}),
        (NEW, THIN, joint(480, steel=RINGS),
         {"η_c": 0.799, "η_s": 0.80, "τ_Rd,cs": 2.052, "τ_Rd,max": 1.827, "u_inside": 1.227 / 0.799 / 1.827}),
        (NEW, THIN, joint(480, steel=RINGS | {"kind": "studs"}), {"τ_Rd,max": 2.072}),
    ],
)  # fmt: skip
def test_published_examples(code, keys, listed, printed):
    sheet = sheet_of(keys, listed, code=code)
    assert_allclose([sheet[symbol] for symbol in printed], list(printed.values()), rtol=0.003)


def test_the_crushing_limit_before_the_corrigendum_is_a_parameter():
    """The Concrete Centre prints 5.28 MPa."""
    sheet = sheet_of(THIN, joint(100), code=OLD, parameters={"punching_crushing_factor": 0.5})
    assert sheet["v_Rd,max"] == pytest.approx(5.28)


@pytest.mark.parametrize(
    ("position", "u_1", "u_0", "b_0", "turn", "beta"),
    [
        ("interior", 2100, 2100, 2 * 592.5 + 700, 2, 1.15), ("edge", 1750, 350 + 592.5, 350 + 592.5, 1, 1.4),
        ("corner", 1050, 592.5, 592.5, 0.5, 1.5), ("wall-end", 1750, 942.5, 942.5, 1, 1.4),
        ("wall-corner", 1050, 592.5, 592.5, 0.5, 1.2),
    ],
)  # fmt: skip
def test_perimeters_of_a_column_700_by_350(position, u_1, u_0, b_0, turn, beta):
    old, new = (sheet_of(THIN, joint(100, (700, 350), position), code=code) for code in (OLD, NEW))
    assert_allclose([old["u_1"], old["u_0"], old["β"]], [u_1 + turn * np.pi * 395, u_0, beta])
    assert_allclose([new["b_0"], new["b_0.5"], new["β"]], [b_0, b_0 + turn * np.pi * 197.5 / 2, beta])


def test_beta_follows_the_moments():
    rectangle, circle = joint([500, 30, -40], (400, 300)), joint([500, 30, -40], None, diameter=400)
    found = [sheet_of(THIN, listed, code=code)["β"] for code in (OLD, NEW) for listed in (rectangle, circle)]
    expected = [
        1.8 * np.hypot(60 / 1090, 80 / 1190),
        0.6 * np.pi * 100 / 1190,
        110 / np.sqrt(597.5 * 497.5),
        110 / 597.5,
    ]
    assert_allclose(np.subtract(found, 1), expected)
    assert sheet_of(THIN, rectangle, parameters={"punching_beta": "simplified"})["β"] == 1.15
    assert sheet_of(THIN, joint([500, 50, 20], position="edge"))["e_b"] == pytest.approx(50 + 40)


def test_the_cap_of_the_draft_is_higher():
    keys = slab(212, 180, 8000, 8000, D_lower=32)
    found = [sheet_of(keys, joint(500, (150, 150)), code=code)["τ_Rd,c"] for code in EDITIONS[1:]]
    assert_allclose(found, np.array([0.6, 0.5]) * np.sqrt(30) / 1.4)


@pytest.mark.parametrize("code", [OLD, NEW])
def test_steel_that_stops_short_or_lies_too_far_apart_does_not_pass(code):
    """The third ring is 3,580 mm long, so 13 legs keep 1.5 d. (9.11) asks for 22 mm² a leg; 2023 allows 10.9 mm."""
    wrong_size = {"diameter": 4, "legs": 20} if code == OLD else {"diameter": 12}
    changes = ({}, {"rings": 2, "spacing": 60}, {"spacing": 200}, {"legs": 12}, wrong_size)
    sheets = [sheet_of(THIN, joint(500, steel=RINGS | {"legs": 13} | each), code=code) for each in changes]
    assert sheets[0]["util_punching"] < 1 < min(sheet["util_punching"] for sheet in sheets[1:])
    assert sheets[0]["s_t/(1.5 d)"] == pytest.approx((1200 + 2 * np.pi * (98.75 + 280)) / 13 / 296.25)


@pytest.mark.parametrize("code", EDITIONS)
@pytest.mark.parametrize("force", [0, [0, 50, 0], -300, 1e9])
def test_no_force_no_steel_and_overload_give_numbers(code, force):
    result = rcpost.check(content(section(SLAB, top=None), joint(force, steel=RINGS), code=code), shells())
    row = result.tables["punching"].iloc[0]
    assert row.utilisation == result.elements.util_punching[0] and (row.utilisation > 0) == (force != 0)
    assert row.face == ("bottom" if force == -300 else "top") and (row.status == "pass") == result.passed


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"forces": {"M": 5}}, "does not name one case"), ({"forces": {"L": [1, 2]}}, r"\[V, M1, M2\]"),
        ({"position": None}, "needs forces, position"), ({"elements": None, "at": [0, 0, 0]}, "needs a mesh"),
        ({"diameter": 300}, "either size or diameter"), ({"size": [0.3, 0.3]}, "Give it in mm"),
    ],
)  # fmt: skip
def test_bad_listings_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        rcpost.check(content(THIN, section(joint(100), **changes)), shells())


def test_a_case_left_out_of_a_listing_is_refused():
    keys = content(THIN, joint(100)) | {"combinations": {"U": {"kind": "ultimate", "factors": {"L": 1, "Q": 1.5}}}}
    with pytest.raises(InputError, match="none for the case Q"):
        rcpost.check(keys, shells(element=[1, 1], case=["L", "Q"]))


def test_a_listed_joint_needs_slab_elements_that_are_checked():
    with pytest.raises(InputError, match="matches no"):
        rcpost.check(content(BEAM, joint(100)), frames())
    with pytest.raises(InputError, match="excluded"):
        rcpost.check(content(THIN, joint(100), exclude=[{"name": "deck", "elements": "1"}]), shells(vx=[1, 1]))
