"""Torsion, the shift rule, span moments and the detailing of members. Worked examples are from henri421 (2026)."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from support.members import COLUMN, LINKED, job_on, line, source_of, ultimate
from support.models import SLAB, frames, project, section
from support.ultimate import CIRCLE, EDITIONS, checked, job_of, traced

OLD = "en1992-2004"
# 679 mm² of bars, so near the surface that t_ef is A/u.
TWISTED = section(LINKED, bottom="2x12", top="2x12", sides="1x12", links="10@150")


@pytest.mark.parametrize("code", EDITIONS)
def test_the_worked_example_of_torsion(code):
    values = traced(job_of(TWISTED, {"T": 30}, code=code), "torsion")
    assert_allclose([values["t_ef"], values["cot θ"], values["util_torsion"]], [93.75, 1.03, 0.764], rtol=3e-3)


def test_torsion_pulls_on_the_bars_at_the_steepest_angle_that_the_links_allow():
    assert checked(TWISTED, {"T": 30}, code=OLD).util_bending[0] == pytest.approx(0.764 / 1.03, rel=0.01)


def test_struts_share_torsion_and_shear():
    """ECP, Eurocode 2 Worked Examples, 6.7: at cot θ = 2, V = 350 kN leaves 20 kNm. Its z is 400, and ours 0.9 d."""
    values = traced(
        job_of(TWISTED, {"T": 20, "Vz": 350}, code=OLD, parameters={"nu": 0.616, "alpha_cc": 0.85}), "torsion"
    )
    to_two = (values["cot θ"] + 1 / values["cot θ"]) / 2.5
    assert values["T_Rd,max"] * to_two == pytest.approx(66, rel=0.01)
    assert 350 / values["V_Ed/V_Rd,max"] * to_two * 400 / (0.9 * 454) == pytest.approx(504, rel=0.01)


SQUARE = [(0, 0), (400, 0), (400, 400), (0, 400)]
POLYGON = section(LINKED, shape="polygon", width=None, height=None, top=None, bottom=None)


@pytest.mark.parametrize(
    ("keys", "wall", "core"),
    [
        (section(CIRCLE, links="8@150"), 125, np.pi * 375**2 / 4),
        (section(LINKED, shape="tee", flange_width=900, flange_thickness=150), 96, 204 * 404),
        (section(LINKED, shape="box", width=800, height=800, wall_thickness=120), 120, 680**2),
        (
            section(
                POLYGON, outline=[(0, 0), (800, 0), (0, 600)], bars_at=[(48, 48, 16), (600, 48, 16), (48, 450, 16)]
            ),
            100,
            240_000 * 0.75**2,
        ),
    ],
)
def test_the_tube_of_each_shape(keys, wall, core):
    values = traced(job_of(keys, {"T": 30}, code=OLD), "torsion")
    assert_allclose([values["t_ef"], values["A_k"]], [wall, core], rtol=1e-6)


@pytest.mark.parametrize("code", EDITIONS)
def test_torsion_beyond_the_struts_fails_unless_it_is_from_compatibility(code):
    assert checked(LINKED, {"T": 150}, code=code).util_torsion[0] > 150 / 84
    assert checked(section(LINKED, torsion="compatibility"), {"T": 150}, code=code).status[0] == "pass"


@pytest.mark.parametrize("code", EDITIONS)
@pytest.mark.parametrize("shear", [60, 250])
def test_a_trace_of_torsion_changes_a_trace(code, shear):
    rows = checked(section(LINKED, links="8@200"), {"T": [0, 0.3], "Vz": shear, "My": 180}, code=code)
    assert_allclose(rows.util_bending[1], rows.util_bending[0], atol=0.02)
    assert_allclose(rows.utilisation[1], rows.utilisation[0], atol=0.02)


def simple_beam(count, load=100.0, span=6.0):
    def forces(places):
        return {"Vz": load * (places[:, 0] - span / 2), "My": load * places[:, 0] * (span - places[:, 0]) / 2}

    return source_of([line((0, 0, 0), (span, 0, 0), count)], forces)


def test_the_chord_force_of_the_worked_example():
    """V = 550 kN and M = 300 kNm give 1119 kN at cot θ = 1.8653, with z = 495 mm. Here the links are just enough."""
    spacing = 157.08 * 500 / 1.15 * 495 * 1.8653 / 550e3
    keys = section(LINKED, height=600, links=f"10@{spacing:.3f}")
    source = source_of([line((0, 0, 0), (2, 0, 0))], lambda places: {"Vz": -550, "My": 300 + 550 * places[:, 0]})
    assert traced(job_on(source, keys), "bending")["My,max"] / 0.495 == pytest.approx(1119, rel=2e-3)


@pytest.mark.parametrize("count", [1, 2, 3, 30])
def test_the_span_moment_is_that_of_statics_and_the_shift_adds_nothing_to_it(count):
    by_hand = checked(LINKED, {"My": 100 * 6**2 / 8}, code=OLD).util_bending[0]
    assert rcpost.check(ultimate(LINKED), simple_beam(count)).elements.util_bending.max() == pytest.approx(
        by_hand, rel=0.01
    )


@pytest.mark.parametrize("code", ["en1992-2023", "sp63"])
def test_service_checks_see_the_span_moment_too(code):
    keys = project(
        section(
            LINKED, length=6000, concrete="B30" if "sp" in code else "C30/37", steel="A500" if "sp" in code else "B500B"
        ),
        code=code,
    )
    ends = frames(element=[1, 1], point=["i", "j"], Vz=[-60, 60])
    assert (
        rcpost.check(keys, ends).elements.crack_width[0]
        == rcpost.check(keys, frames(My=90)).elements.crack_width[0]
        > 0
    )


def test_a_point_load_off_the_middle_gives_its_peak():
    source = source_of([line((0, 0, 0), (8, 0, 0))], lambda _: {"Vz": [-70, 30]})
    by_hand = checked(LINKED, {"My": 70 * 2.4}, code=OLD).util_bending[0]
    assert rcpost.check(ultimate(LINKED), source).elements.util_bending[0] == pytest.approx(by_hand)


def test_bars_at_a_simple_support_must_carry_the_pull_of_the_shear():
    weak = section(LINKED, name="end", elements="1", bottom="2x12")
    rows = rcpost.check(ultimate(LINKED, weak), simple_beam(60, load=50)).elements
    reach = 0.1 + 145 / (100.5 / 150 * 434.8) / 2
    moment = 150 * reach - 25 * reach**2
    assert rows.util_bending[0] == pytest.approx(checked(weak, {"My": moment}, code=OLD).util_bending[0], rel=0.02)
    assert rows.status[0] == "fail"


STOCKY = section(COLUMN, member="column", bottom="2x20", top="2x20")
WALL = section(SLAB, member="wall", thickness=200)


@pytest.mark.parametrize("code", EDITIONS)
@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (section(STOCKY, bottom="2x40", top="2x40", links="6@200"), 10 / 6),
        (section(STOCKY, bottom="2x6"), 8 / 6),
        (section(STOCKY, bottom="1x20"), 99),
        (section(CIRCLE, bars="3x20", links="8@200"), 99),
        (section(STOCKY, width=600, bottom="3x20"), 230 / 150),
        (section(STOCKY, width=600, bottom="3x20", links="3x8@200"), 6 / 8),
        (section(STOCKY, height=600, sides="1x20"), 230 / 150),
        (section(STOCKY, bottom="2x12", end_link_spacing=200), 200 / 144),
        (section(SLAB, thickness=160, shear_links="8@75"), 200 / 160),
        (section(WALL, top={"y": "12@150"}), 99),
        (section(WALL, top="20@100", bottom="20@100"), np.pi / 2),
        (section(WALL, top="20@100", bottom="20@100", shear_links="8@150"), 0.75),
    ],
)
def test_detailing(code, keys, expected):
    assert checked(keys, {}, code=code).util_member_detailing[0] == pytest.approx(expected)


def test_a_beam_must_hold_the_bars_that_it_needs_in_compression():
    keys = section(LINKED, bottom=["4x25", "4x25"], top="4x16", links="8@300")
    moment = 0.98 * 100 / checked(keys, {"My": 100}, code=OLD).util_bending[0]
    rows = checked(keys, {"My": [moment, 200]}, code=OLD)
    assert rows.util_member_detailing[0] > 1
    assert np.isnan(rows.util_member_detailing[1])
    assert checked(section(keys, links="8@200"), {"My": moment}, code=OLD).status[0] == "pass"


@pytest.mark.parametrize(
    ("keys", "status"), [(LINKED, "fail"), (STOCKY, "fail"), (section(LINKED, minor=True), "pass")]
)
def test_only_minor_beams_may_go_without_links(keys, status):
    assert checked(section(keys, links=None), {}).status[0] == status
