"""A key that nothing reads draws a warning."""

import pytest

from rcpost.mapping.job import prepare
from support.models import SLAB, project, section, shells

SP = {"concrete": "B25", "steel": "A400"}


def idle(keys, **more):
    return [
        text for text in prepare(project(section(SLAB, **keys), **more), shells(mxx=1)).warnings if "no effect" in text
    ]


@pytest.mark.parametrize(
    ("keys", "more", "words"),
    [
        ({"watertight": True}, {}, "1992-1-1:2023: watertight. For a watertight section, state tightness"),
        ({}, {"parameters": {"gamma_pl": 1.5}}, "gamma_pl"),
        (SP | {"kt": 0.6, "peak_zone": True}, {"code": "sp63", "parameters": {"k3": 3}}, "k3, kt, peak_zone"),
        (SP, {"code": "sp63", "options": {"crack_control": "both"}}, "crack_control"),
        ({}, {"defaults": {"links": "8@200"}}, "suit no section, and have no effect: links"),
        ({}, {"en1990": {"gamma_G": 1.2}}, "no [actions]"),
        ({"liquid_head": 4000}, {}, "no tightness class"),
    ],
)
def test_an_idle_key_is_named(keys, more, words):
    (warning,) = idle(keys, **more)
    assert words in warning.replace('"', "")


def test_keys_that_act_or_restate_a_default_are_not():
    assert not idle({"watertight": False, "kt": 0.6, "tightness": 1, "liquid_head": 4000}, defaults={"creep": 2})
    assert not idle(SP | {"watertight": True, "kt": 0.4}, code="sp63", parameters={"GAMMA_PL": 1.5})
