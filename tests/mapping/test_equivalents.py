"""Class names of SP and SNiP, and the materials that stand in for a project's own under another code."""

import pytest
from pytest import approx

import rcpost
from rcpost.mapping.job import prepare
from support.models import BEAM, frames, project, section
from support.sp import SNIP, SP

EUROCODE = "en1992-2023"


def materials(own, code, concrete, steel, **more):
    job = prepare(project(section(BEAM, concrete=concrete, steel=steel), code=own, **more), frames(My=50), code)
    layout = job.parts[0].layouts[0]
    return layout.concrete, layout.steel, " ".join(job.warnings)


@pytest.mark.parametrize(
    ("code", "concrete", "steel", "name", "strength"),
    [
        (SP, "В25", "А400", "A400", 390), ("SP52-101", "в 25", "А500С", "A500", 500), (SP, "b25", "a500c", "A500", 500),
        (SP, "B25", "А500СП", "A500", 500), (SNIP, "В25", "А-III", "A-III", 390), (SNIP, "B25", "А–Ш", "A-III", 390),
        (SNIP, "B25", "aiv", "A-IV", 590),
    ],
)  # fmt: skip
def test_class_names_in_either_alphabet(code, concrete, steel, name, strength):
    found, bars, notices = materials(code, None, concrete, steel)
    assert (found.name, found.fck, bars.name, bars.fyk, notices) == ("B25", 18.5, name, strength, "")


@pytest.mark.parametrize(
    ("own", "code", "given", "taken"),
    [
        (EUROCODE, SP, ("C30/37", "B500B"), ("B35", "A500", 500)),
        (EUROCODE, SNIP, ("C70/85", "B500B"), ("B60", "A-III", 390)),
        (SP, EUROCODE, ("B25", "A500C"), ("C20/25", "B500A", 500)),
        (SNIP, "en1992-2004", ("B30 heat-cured", "A-III"), ("C25/30", "B400A", 390)),
        (SP, SNIP, ("B80", "A400"), ("B60", "A-III", 390)),
    ],
)
def test_an_equivalent_is_never_stronger_and_is_printed(own, code, given, taken):
    concrete, steel, notices = materials(own, code, *given)
    assert (concrete.name, steel.name, steel.fyk) == taken
    assert all(f"is taken as {name}" in notices for name in taken[:2])


def test_plain_bars_stay_plain():
    _, steel, notices = materials(SP, EUROCODE, "B25", "A240")
    assert (steel.fyk, steel.ribbed) == (240, False)
    assert "plain bars" in notices


def test_a_stated_strength_keeps_its_ratio_to_the_class():
    young = {"class": "C30/37", "fctm": 0.5 * 0.3 * 30 ** (2 / 3), "Ecm": 25_000}
    concrete, _, notices = materials(EUROCODE, SP, young, "B500B")
    assert (concrete.fctm, concrete.Ecm) == approx((0.5 * 1.95, 25_000))
    assert "fctm 0.975 MPa" in notices


def test_the_project_may_state_its_own():
    stated = {"equivalents": {"c30": "В40", "B500B": ["A400", "A-II"]}}
    for code, bars in ((SP, "A400"), (SNIP, "A-II"), ("en1992-2004", "B500B")):
        concrete, steel, _ = materials(EUROCODE, code, "C30/37", "B500B", **stated)
        assert (concrete.name, steel.name) == ("C30/37" if bars == "B500B" else "B40", bars)


@pytest.mark.parametrize(
    ("own", "code", "concrete", "steel", "stated", "message"),
    [
        (SP, None, "C30/37", "A400", {}, '"C30/37" is not a concrete class'),
        (SNIP, None, "B70", "A-III", {}, '"B70" is not a concrete class'),
        (SP, None, "B2,5", "A400", {}, '"B2,5" is not a concrete class'),
        (SNIP, None, "B25", "A400", {}, '"A400" is not a steel class.*A-III'),
        (EUROCODE, SP, "C33/41", "B500B", {}, '"C33/41" is not a concrete class'),
        (SP, EUROCODE, "B10", "A400", {}, "no class as weak as B10"),
        (EUROCODE, SP, "C30/37", "B500B", {"C30/37": "A500"}, '"A500" is no concrete class'),
        (EUROCODE, SP, "C30/37", "B500B", {"B35": "C30/37"}, "own class on the left"),
    ],
)
def test_unknown_classes_are_refused(own, code, concrete, steel, stated, message):
    with pytest.raises(rcpost.InputError, match=message):
        materials(own, code, concrete, steel, equivalents=stated)
