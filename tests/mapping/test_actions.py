"""Permanent sources, imposed deformations, accidents, and the annexes' rules for EN 1990. Factors are by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost import InputError
from rcpost.mapping.job import prepare
from rcpost.mapping.loads.actions import action_settings
from support.models import BEAM, SLAB, frames, project, section, shells
from support.solved_slabs import solved


def generated(actions, kind="ultimate", forces=None, **keys):
    content = project(SLAB, code="en1992-2004", actions=actions, **keys) | {"combinations": {}}
    found = prepare(content, shells(element=1, case=list(actions), **forces or {"mxx": 1.0})).combinations
    return {tuple(each.factors.get(case, 0) for case in actions) for each in found if each.written_kind == kind}


APART = {(1.35, 1.35), (1.35, 1), (1, 1.35), (1, 1)}
TOGETHER = {(1.35, 1.35), (1, 1)}


@pytest.mark.parametrize(
    ("second", "forces", "expected"),
    [
        ("permanent", {"mxx": [10, 3]}, TOGETHER),
        ("permanent", {"mxx": [10, -3]}, APART),
        ("permanent", {"nyy": [-500, 0], "myy": [0, 20]}, APART),
        ("earth", None, APART),
        ("water", None, APART),
        ("finishes", None, TOGETHER),
        ({"type": "permanent", "source": "fill"}, None, APART),
    ],
)
def test_permanent_cases_that_do_not_act_alike_get_their_factors_apart(second, forces, expected):
    assert generated({"G": "permanent", "E": second}, forces=forces) == expected


def test_a_stated_source_holds_opposing_cases_together():
    one = {"type": "permanent", "source": "frame"}
    assert generated({"G": one, "E": one}, forces={"mxx": [10, -3]}) == TOGETHER


def test_uplift_that_only_the_split_factors_reveal_fails_a_face_without_bars():
    """1.35 (100 − 90) sags, but 100 − 1.35 × 90 hogs."""
    keys = project(section(BEAM, top=None, links="8@150"), actions={"G": "permanent", "W": "permanent"})
    found = rcpost.check(keys | {"combinations": {}}, frames(element=1, case=["G", "W"], My=[100, -90]))
    assert not found.passed
    assert found.elements.combination_bending[0] == "ULS 1 G +1.35 W"


def test_imposed_deformations_are_tried_present_and_absent():
    actions = {"G": "permanent", "SH": "shrinkage", "S": "settlement"}
    assert generated(actions) == {(g, sh, s) for g in (1.35, 1) for sh in (0, 1) for s in (0, 1.35)}
    assert generated(actions, "quasi-permanent") == {(1, sh, s) for sh in (0, 1) for s in (0, 1)}


def test_accidents_come_one_at_a_time_with_psi_1_on_the_leader():
    actions = {"G": "permanent", "Q": "office", "A": "accidental", "B": "accidental"}
    assert generated(actions, "accidental") == {(1, q, *a) for q in (0, 0.5) for a in ((1, 0), (0, 1))}
    assert {each[1] for each in generated(actions, "accidental", annex="IT")} == {0, 0.3}
    assert not any(a or b for *_, a, b in generated(actions))


@pytest.mark.parametrize(
    ("annex", "keys", "expected"),
    [
        ("UK", {}, {(1.35, 1.5), (1, 1.5)}),
        ("UK", {"rule": "6.10ab"}, {(1.35, 1.05), (1, 1.05), (1.24875, 1.5), (1, 1.5)}),
        ("DK", {}, {(1, 1.5), (0.9, 1.5)}),
        ("DK", {"consequence_class": "CC3"}, {(1.1, 1.65), (0.9, 1.65)}),
        ("NL", {"consequence_class": 1}, {(1.2, 0.675), (0.9, 0.675), (1.1, 1.35), (0.9, 1.35)}),
        ("NO", {"xi": 0.9}, {(1.35, 1.05), (1, 1.05), (1.215, 1.5), (1, 1.5)}),
        ("none", {"consequence_class": 3}, {(1.485, 1.65), (1, 1.65)}),
    ],
)
def test_national_factors_with_an_office_load(annex, keys, expected):
    assert {
        each for each in generated({"G": "permanent", "Q": "office"}, annex=annex, en1990=keys) if each[1]
    } == expected


def test_denmark_has_permanent_load_alone_in_6_10a_and_psi_0_by_the_leader():
    assert {each for each in generated({"G": "permanent", "Q": "office"}, annex="DK") if each[0] == 1.2} == {(1.2, 0)}
    found = generated({"G": "permanent", "Q": "storage", "S": "snow", "W": "wind"}, "characteristic", annex="DK")
    assert {(1, 1, 0.6, 0.6), (1, 0.8, 1, 0.3), (1, 0.8, 0, 1)} <= found
    assert not any(snow and wind == 1 for *_, snow, wind in found)


def test_italy_factors_finishes_on_their_own_and_needs_frequent_combinations():
    actions = {"G": "permanent", "F": "finishes"}
    assert generated(actions, annex="IT") == {(1.3, 1.5), (1, 0)}
    assert (generated(actions, "frequent", annex="IT"), generated(actions, "frequent")) == ({(1, 1)}, set())


@pytest.mark.parametrize(
    ("action", "message"),
    [
        ("setlement", 'Did you mean "settlement"'),
        ({"type": "wind", "source": "x"}, "only a permanent action"),
        ({"type": "shrinkage", "psi": [1, 1, 1]}, "has no psi"),
    ],
)
def test_a_key_that_would_have_no_effect_is_refused(action, message):
    with pytest.raises(InputError, match=message):
        generated({"G": action})


@pytest.mark.parametrize("kind", ["permanent", "water"])
def test_one_of_exclusive_permanent_cases_always_acts(kind):
    actions = {"high": {"type": kind, "exclusive": "level"}, "low": {"type": kind, "exclusive": "level"}}
    assert generated(actions) == {(1.35, 0), (1, 0), (0, 1.35), (0, 1)}
    assert generated(actions, "quasi-permanent") == {(1, 0), (0, 1)}


def test_a_reversible_permanent_case_acts_either_way_and_is_a_source_of_its_own():
    actions = {"G": "permanent", "tilt": {"type": "permanent", "reversible": True}}
    assert generated(actions) == {(g, sign * tilt) for g, tilt in APART for sign in (1, -1)}


def test_an_accident_takes_the_place_of_the_cases_that_it_excludes():
    actions = {"G": "permanent", "W": {"type": "water", "exclusive": "level"}}
    actions |= {"flood": {"type": "accidental", "exclusive": "level"}, "impact": "accidental"}
    assert generated(actions, "accidental") == {(1, 0, 1, 0), (1, 1, 0, 1)}
    assert generated(actions, "characteristic") == {(1, 1, 0, 0)}


@pytest.mark.parametrize(
    ("action", "en1990", "words"),
    [
        ({"type": "permanent", "psi": [0.5, 0.5, 0.5]}, {}, "psi has no effect on A"),
        ({"type": "office", "exclusive": "crane"}, {}, 'No other action has exclusive = "crane"'),
        ("office", {"xi": 0.925}, "no effect with these actions, kinds and rule: xi"),
        ("office", {"xi": 0.925, "rule": "6.10ab"}, None),
        ({"type": "wind", "exclusive": "alone"}, {}, None),
    ],
)
def test_a_key_of_the_first_release_that_has_no_effect_draws_a_warning(action, en1990, words):
    content = project(SLAB, actions={"G": "permanent", "A": action}, en1990=en1990) | {"combinations": {}}
    job = prepare(content, shells(element=1, case=["G", "A"], mxx=1.0))
    idle = [each for each in job.warnings if "no effect" in each or "exclusive" in each]
    assert [words in each for each in idle] == [True] * bool(words)


def test_a_stated_k_fi_is_listed_in_any_class():
    content = project(SLAB, actions={"G": "permanent"}, en1990={"K_FI": 1.1}) | {"combinations": {}}
    job = prepare(content, shells(element=1, case=["G"], mxx=1.0))
    assert {each.name: each.value for each in action_settings(job.project, job.code)}["K_FI"] == 1.1


def beam_under(combinations, **parameters):
    keys = project(section(BEAM, links="8@150"), code="en1992-2004", parameters=parameters)
    return keys | {"combinations": combinations}, frames(My=[100.0, 150.0], case=["P", "A"], element=1)


def resistance(gamma_c, gamma_s):
    """kNm of 4x20 at d = 452 under a parabola and rectangle. The top bars add under 2 %."""
    force = 400 * np.pi * 500 / gamma_s
    return force * (452 - 0.416 * force / (0.81 * 300 * 30 / gamma_c)) / 1e6


def test_accidental_and_persistent_combinations_each_have_their_own_partial_factors():
    found = rcpost.check(*beam_under({"P": "ultimate", "A": "accidental"}, gamma_S=1.25), states=True)
    by_combination = found.states.set_index("combination").util_bending
    assert by_combination["P"] == pytest.approx(100 / resistance(1.5, 1.25), rel=0.02)
    assert by_combination["A"] == pytest.approx(150 / resistance(1.2, 1.0), rel=0.02)
    alone = rcpost.check(*beam_under({"A": "ultimate"}, situation="accidental")).elements.util_bending[0]
    assert found.elements.util_bending[0] == pytest.approx(alone)
    assert rcpost.check(*beam_under({"A": "accidental"})).elements.util_bending[0] == pytest.approx(alone)
    used = {each["name"]: each["value"] for each in found.summary["parameters_used"]}
    assert (used["gamma_S"], used["gamma_C_accidental"], found.summary["combinations"][1]["kind"]) == (
        1.25,
        1.2,
        "accidental",
    )


@pytest.mark.parametrize("code", ["en1992-2004+DE", "en1992-2023"])
def test_an_accident_reaches_every_ultimate_check(code):
    """Beside a trace of persistent load, it gives what a project of accidents alone gives."""
    source, _ = solved(8, 8, 1, columns=[(0, 0), (8, 0), (4, 4), (8, 8)], walls=[((0, 7), (0, 8)), ((2, 8), (6, 8))])
    slab = section(SLAB, elements={"group": "section 1"}, shear_links="8@150", anchorage=400)
    wall = section(SLAB, name="wall", elements={"group": "section 2"})
    keys = project(slab, wall, section(BEAM, width=400, height=400, links="8@200"), code=code)
    loads = {"P": {"kind": "ultimate", "factors": {"L": 1e-6}}, "A": {"kind": "accidental", "factors": {"L": 1}}}
    both = rcpost.check(keys | {"combinations": loads}, source)
    keys["combinations"] = {"A": {"kind": "ultimate", "factors": {"L": 1}}}
    alone = rcpost.check(keys | {"parameters": {"situation": "accidental"}}, source)
    persistent = rcpost.check(keys, source).elements
    for name in ("util_bending", "util_shear", "util_punching"):
        assert_allclose(both.elements[name], alone.elements[name], atol=1e-4)
        loaded = persistent[name].between(0.01, 1)
        assert loaded.any() and (both.elements[name] < persistent[name])[loaded].all()
    assert_allclose(both.tables["punching"].utilisation, alone.tables["punching"].utilisation)


def test_the_sheet_of_an_accident_shows_its_factors():
    text = str(rcpost.explain(*beam_under({"P": "ultimate", "A": "accidental"}), element=1, combination="A"))
    assert "A (accidental)" in text
    assert ["γ_C", "1.2"] in [line.split()[:2] for line in text.splitlines()]
