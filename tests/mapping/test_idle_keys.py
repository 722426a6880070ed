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
        ({}, {"parameters": {"ALPHA_CC": 0.85, "formulas": {"crack_spacing": "dk"}}}, "2023: alpha_cc, crack_spacing"),
        ({"confined": True}, {"code": "en1992-2004", "parameters": {"k_tc": 1}}, "2004: confined, k_tc"),
        ({"peak_zone": True, "lapped_share": 0.5}, {}, "2023: lapped_share, peak_zone"),
        (SP | {"moisture": "wet-dry", "bond": "poor"}, {"code": "sp63"}, "bond, moisture"),
        ({"partitions": True, "precamber": 10}, {}, "without [deflection] or span: partitions, precamber"),
        ({}, {"deflection": {"partition_limit": 600}}, "partition_limit has no effect"),
        ({}, {"parameters": {"eps_ud_factor": 0.4}}, "without steel_branch"),
    ],
)
def test_an_idle_key_is_named(keys, more, words):
    (warning,) = idle(keys, **more)
    assert words in warning.replace('"', "")


def test_keys_of_another_edition_that_an_option_reads_are_not():
    restraint = {"kind": "end", "along": "x", "method": "en1992-3"}
    assert not idle({"restraint": restraint}, parameters={"k3": 3})
    assert not idle({"peak_zone": True}, parameters={"peak_main_spacing": [2, 250]})
    assert not idle({"D_lower": 8}, code="en1992-2004", annex="NO")
    assert not idle({"partitions": True, "span": 6000, "system": "end"})


def test_keys_that_act_or_restate_a_default_are_not():
    assert not idle({"watertight": False, "kt": 0.6, "tightness": 1, "liquid_head": 4000}, defaults={"creep": 2})
    assert not idle(SP | {"watertight": True, "kt": 0.4}, code="sp63", parameters={"GAMMA_PL": 1.5})
