"""SP and SNiP beyond their worked examples. Expected values are physical truths, or worked by hand in the test."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import brentq

import rcpost
from support.models import frames, section
from support.sp import SNIP, SP, SP_BEAM, SP_SLAB, check_pair, one, paired_project, working

BOTH = pytest.mark.parametrize("code", [SP, SNIP])
WIDTHS = ["crack_width", "crack_width_short"]
ALWAYS = {"options": {"cracking": "always"}}
SQUARE = section(SP_BEAM, width=400, height=400, bottom="3x20", top="3x20", sides="1x20")
TEE = section(SP_BEAM, shape="tee", flange_width=2500, flange_thickness=120, top="12x12")
CIRCLE = section(SP_BEAM, shape="circle", diameter=500, bars="8x20", width=None, height=None, bottom=None, top=None)


def textbook_stress(b, h, layers, alpha, n, m):
    """In the first of the (area, depth from the compressed face) layers, from the depth that balances N and M."""

    def resultants(x):
        force = b * x**2 / 2 + sum(alpha * area * (x - d) for area, d in layers)
        return force, force * h / 2 - b * x**3 / 6 - sum(alpha * area * (x - d) * d for area, d in layers)

    x = brentq(lambda x: m * resultants(x)[0] + n * resultants(x)[1], 1e-6, layers[0][1])
    return alpha * m / resultants(x)[1] * (layers[0][1] - x)


def test_sp_bar_stress_is_that_of_the_linear_cracked_section():
    rng = np.random.default_rng(1)
    n, m = rng.uniform(-400, 200, 40), rng.uniform(90, 160, 40)
    layers = [(4 * math.pi * 100, 460), (2 * math.pi * 64, 38)]
    expected = [textbook_stress(300, 500, layers, 300 / 18.5, *load) for load in zip(n * 1e3, m * 1e6, strict=True)]
    assert_allclose(check_pair(SP_BEAM, {"N": n, "My": m}).elements.sigma_s, expected, rtol=1e-5)


@BOTH
@pytest.mark.parametrize(
    ("twisted", "plain"),
    [
        ({"mxx": 30, "myy": 5, "mxy": -12}, {"mxx": 42}),
        ({"mxx": 40, "myy": -20, "mxy": 10}, {"mxx": 45}),
        ({"nxx": 300, "nxy": 200}, {"nxx": 500}),
        ({"nxx": 450, "nyy": -800, "nxy": -200}, {"nxx": 500}),
    ],
)
def test_shear_loads_the_strips_by_wood_and_armer(code, twisted, plain):
    """m + |mxy|, or m + mxy²/|m| beside a larger moment the other way; the same for membrane forces."""
    found, expected = (one(SP_SLAB, forces, code=code) for forces in (twisted, plain))
    assert found.crack_width_bottom == approx(expected.crack_width_bottom, rel=1e-6)
    assert found.crack_width_bottom > 0.05


def test_pure_twist_cracks_both_faces_unless_it_is_ignored():
    found = one(SP_SLAB, {"mxy": 40})
    assert found.crack_width_bottom == approx(found.crack_width_top) == approx(one(SP_SLAB, {"myy": 40}).crack_width)
    ignored = check_pair(SP_SLAB, {"mxy": 40}, parameters={"twist": "ignored"})
    assert ignored.elements.crack_width[0] == 0
    assert any("ignored" in warning for warning in ignored.summary["warnings"])


def test_cracks_run_across_the_bars_that_they_stretch():
    found = one(SP_SLAB, {"mxx": 40, "myy": -40})
    assert (found.crack_angle_bottom, found.crack_angle_top) == (90, 0)


@BOTH
def test_round_off_in_a_membrane_force_does_not_add_a_fifth(code):
    nil, noise, pulled = check_pair(
        SP_SLAB, {"mxx": 40, "nxx": np.array([0, 1e-3, 0.1])}, code=code
    ).elements.crack_width
    assert (noise / nil, pulled / nil) == approx((1, 1.2), rel=2e-3)


@BOTH
def test_a_square_column_is_the_same_about_either_axis_and_worse_about_both(code):
    loads = {"N": -100, "My": np.array([90, -90, 0, 0, 90, 90]), "Mz": np.array([0, 0, 90, -90, 1e-3, 40])}
    found = check_pair(SQUARE, loads, code=code).elements
    assert_allclose(found.crack_width[:5], found.crack_width[0], rtol=1e-4)
    assert_allclose(found.crack_width_sides[:4], [0, 0, *found.crack_width[:2]], rtol=1e-4)
    assert found.crack_width[5] > 1.2 * found.crack_width[0]


@BOTH
@pytest.mark.parametrize("keys", [SP_BEAM, SQUARE, TEE, CIRCLE, SP_SLAB], ids=lambda keys: keys["shape"])
def test_no_cracked_section_with_stressed_bars_goes_without_a_width(code, keys):
    rng = np.random.default_rng(2)
    sizes = {"N": 300, "My": 80, "Mz": 300 if keys is TEE else 50}
    if keys is SP_SLAB:
        sizes = {"nxx": 200, "nyy": 200, "nxy": 80, "mxx": 25, "myy": 25, "mxy": 10}
    loads = {name: rng.normal(0, size, 3000) * (rng.random(3000) < 0.7) for name, size in sizes.items()}
    found = check_pair(keys, loads, code=code).elements
    assert set(found.status) == {"pass", "fail"}
    assert (found.crack_width[(found.cracking_ratio > 1) & (found.sigma_s > 30)] > 0).all()
    assert (found.crack_width[found.cracking_ratio <= 1] == 0).all()
    assert_allclose(found.crack_width_short, found.crack_width, atol=1e-12)


@BOTH
def test_a_circle_feels_the_resultant_moment(code):
    found = check_pair(CIRCLE, {"My": np.array([100, -60, 0]), "Mz": np.array([0, 80, -100])}, code=code).elements
    assert_allclose(found.crack_width, found.crack_width[0])
    area, bars = math.pi * 250**2, 8 * math.pi * 100 * 200_000 / 30_000
    modulus = (area * 250**2 / 4 + bars * 210**2 / 2) / 250
    assert found.cracking_ratio[0] == approx(100e6 / modulus / {SP: 1.3 * 1.55, SNIP: 1.75 * 1.6}[code])


@BOTH
def test_a_flange_in_tension_cracks_elastically_and_counts_in_the_tension_zone(code):
    web = section(SP_BEAM, top="4x20")
    tee = section(web, shape="tee", flange_width=900, flange_thickness=120)
    parts = ((150_000, 250), (72_000, 440), (8378, 40), (8378, 460))  # web, outstands, and the bars times Es/Eb
    centroid = sum(area * level for area, level in parts) / sum(area for area, _ in parts)
    inertia = (300 * 500**3 + 600 * 120**3) / 12 + sum(area * (level - centroid) ** 2 for area, level in parts)
    found = one(tee, {"My": -140}, code=code)
    assert found.cracking_ratio == approx(140e6 * (500 - centroid) / inertia / {SP: 1.55, SNIP: 1.6}[code], rel=1e-4)
    steel, strain = 400 * math.pi, one(web, {"My": -140}, code=code).sigma_s / 200_000
    mu = steel / (300 * 460 + 600 * 80)
    expected = {
        SP: 1.4 * 0.5 * (1 - 0.8 / found.cracking_ratio) * strain * 400,
        SNIP: (1.6 - 15 * mu) * strain * 20 * (3.5 - 100 * mu) * 20 ** (1 / 3),
    }
    assert found.crack_width_top == approx(expected[code], rel=1e-4)


@BOTH
def test_each_face_takes_the_terms_that_stretch_it(code):
    slab = section(SP_SLAB, bottom="16@150", top="16@150")
    states = check_pair(slab, {"mxx": 40}, {"mxx": -60}, code).states.set_index("combination")
    assert states.crack_width["long"] == approx(one(slab, {"mxx": 40}, code=code).crack_width)
    assert states.crack_width_short["total"] == approx(one(slab, {"mxx": 0}, {"mxx": 60}, code).crack_width_short)


@BOTH
def test_a_face_without_bars_has_a_verdict_only_while_it_is_uncracked(code):
    slab = section(SP_SLAB, top=None)
    result = check_pair(slab, {"mxx": 35, "myy": np.array([-5, -40])}, code=code)
    assert list(result.elements.status) == ["pass", "out of range"]
    assert any("without bars" in warning for warning in result.summary["warnings"])
    assert one(section(slab, bottom={"x": "12@150"}), {"nyy": 900}, code=code).status == "no equilibrium"


@BOTH
def test_cracking_always_opens_what_is_stretched_and_nothing_else(code):
    loads = {"N": np.array([0, 0, -900]), "My": np.array([10, 0, 10])}
    assert list(check_pair(SP_BEAM, loads, code=code).elements.crack_width) == [0, 0, 0]
    assert list(check_pair(SP_BEAM, loads, code=code, **ALWAYS).elements.crack_width > 0) == [True, False, False]


@pytest.mark.parametrize(
    ("code", "changes", "limits"),
    [
        (SP, {}, (0.3, 0.4)), (SP, {"watertight": True}, (0.2, 0.3)), (SP, {"steel": "A800"}, (0.2, 0.3)),
        (SNIP, {"moisture": "wet-dry"}, (0.2, 0.3)), (SP, {"w_lim": 0.1}, (0.1, 0.4)),
        (SNIP, {"w_lim_short": 0.15}, (0.3, 0.15)), (SP, {"w_lim": {"bottom": 0.15, "top": 0.1}}, (0.15, 0.4)),
    ],
)  # fmt: skip
def test_limits(code, changes, limits):
    found = check_pair(SP_BEAM | changes, {"My": np.array([100, 10])}, {"My": 110}, code).elements
    assert_allclose(found.util_crack, (found[WIDTHS] / list(limits)).max(axis=1))


@pytest.mark.parametrize(
    ("code", "changes", "factor"),
    [
        (SP, {"steel": "A240"}, 0.8 / 0.5),
        (SNIP, {"steel": {"class": "A-III", "ribbed": False}}, 1.3),
        (SNIP, {"moisture": "wet-dry"}, 1.75 / (1.6 - 15 * 400 * math.pi / (300 * 460))),
    ],
)
def test_factors_on_the_width(code, changes, factor):
    changed, usual = (one(keys, {"My": 100}, code=code).crack_width for keys in (SP_BEAM | changes, SP_BEAM))
    assert changed / usual == approx(factor)


def test_sp_without_tension_stiffening_has_the_bare_bar_strain():
    found = one(SP_SLAB, {"mxx": 40}, parameters={"tension_stiffening": False})
    assert found.crack_width == approx(1.4 * 0.5 * found.sigma_s / 200_000 * 400)
    assert found.util_steel_stress == approx(found.sigma_s / 390)


def test_snip_widens_cracks_over_a_deep_cover():
    thin = section(SP_SLAB, thickness=120, cover=30, top=None)
    assert working(thin, {"mxx": 12}, code=SNIP)["δ_a"] == approx((20 * 36 / 120 - 1) / 3)


def test_snip_relief_is_for_pure_bending_alone():
    loads, light = {"mxx": 40, "nxx": np.array([0, 5])}, {"parameters": {"light_reinforcement": True}}
    relieved, plain = (check_pair(SP_SLAB, loads, code=SNIP, **more).elements for more in (light, {}))
    assert relieved.crack_width[0] < plain.crack_width[0]
    assert relieved.crack_width[1] == plain.crack_width[1]
    assert_allclose(relieved.crack_width_short, plain.crack_width_short)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (section(SP_SLAB, thickness=150, bottom="10@250", top=None), 250 / 200),
        (section(SP_SLAB, bottom="12@300"), 300 / 375),
        (section(SP_SLAB, member="wall", thickness=160, bottom={"x": "10@200", "y": "10@350"}), 350 / 320),
        (section(SP_SLAB, top="20@45"), 30 / 25),
        (section(SP_BEAM, bottom="5x28"), 28 / 25),
        (section(SQUARE, member="column", bottom="6x25"), 50 / 38),
    ],
)
def test_bar_spacing(keys, expected):
    assert one(keys, {"mxx" if keys["shape"] == "shell" else "My": 1}).util_detailing == approx(expected)


def paired(**combinations):
    source = frames(element=[1] * 2, case=["G", "Q"], My=[60, 40])
    return rcpost.check(paired_project(SP_BEAM, combinations=combinations), source, states=True)


def load(kind, q, **more):
    return {"kind": kind, "factors": {"G": 1, "Q": q}, **more}


def test_the_project_says_which_of_several_long_term_loads_goes_with_a_total():
    lasting = {"low": load("quasi-permanent", 0), "high": load("quasi-permanent", 0.5)}
    states = paired(
        **lasting, A=load("characteristic", 1, long_term="low"), B=load("characteristic", 1, long_term="HIGH")
    )
    expected = check_pair(SP_BEAM, {"My": np.array([60, 80])}, {"My": 100}).elements.crack_width_short
    assert_allclose(states.states.crack_width_short[2:], expected)
    with pytest.raises(rcpost.InputError, match=r'combination "A".*long_term = "low"'):
        paired(**lasting, A=load("characteristic", 1))
    with pytest.raises(rcpost.InputError, match='Did you mean "high"'):
        paired(**lasting, A=load("characteristic", 1, long_term="hihg"))


def test_what_is_missing_is_listed_as_not_run():
    summary = paired(total=load("characteristic", 1), strength=load("ultimate", 1.5)).summary
    assert "quasi-permanent" in summary["not_run"]["crack"]
    assert all("no such check" in summary["not_run"][name] for name in ("bending", "shear", "concrete_stress"))
    assert list(paired(strength=load("ultimate", 1.5)).elements.status) == ["not checked"]
    assert any("taken as the total" in line for line in paired(long=load("quasi-permanent", 0)).summary["warnings"])
