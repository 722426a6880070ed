"""The office and the tank under the ultimate checks."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.batch.checker import Checker
from rcpost.mapping.job import prepare
from rcpost.structure import recognise
from support.shared import ROOT
from support.ultimate import EDITIONS

OFFICE, TANK = ROOT / "sample_models" / "office", ROOT / "sample_models" / "tank"


@cache
def office(code="en1992-2023"):
    return rcpost.check(OFFICE / "project.toml", code=code)


@pytest.mark.parametrize("code", EDITIONS)
def test_the_office_passes_with_little_to_spare(code):
    assert office(code).passed and office(code).elements.utilisation.max() > 0.9


@pytest.mark.parametrize("code", ["en1992-2004", "en1992-2023"])
def test_every_column_of_the_office_is_found_and_classed(code):
    """18 columns on each of five floors; the grid's outer lines are 0.3 m from the slab's edge."""
    joints = office(code).tables["punching"]
    assert (joints.position == "wall-corner").sum() == 4 * 5 and set(joints.status) == {"pass"}
    joints = joints[joints.support == "column"]
    outer_lines = joints.x.isin([0, 26.4]).astype(int) + joints.y.isin([0, 18])
    assert len(joints) == 90 and sorted(joints.column_below.astype(int)) == list(range(8563, 8653))
    assert (joints.position == np.array(["interior", "edge", "corner"])[outer_lines]).all()
    assert ((joints.column_above == "") == (joints.z == 18)).all()


def test_an_inner_column_takes_about_its_share_of_the_floor():
    """Half of each span: 3.3 m outwards, 2.1 m to the core and 6 m across. N is at mid-height, so a column counts."""
    joints = office().tables["punching"].query("position == 'interior' and z < 18")
    assert_allclose(joints.V_Ed, 5.4 * 6 * (1.35 * 8.5 + 1.5 * 4) + 1.35 * 21.4, rtol=0.15)


def test_the_block_has_a_verdict_on_every_element_and_joint():
    """Its 32 columns are each held by a slab at the top, and three of them stand on the raft."""
    result = rcpost.check(ROOT / "sample_models" / "block" / "project.toml")
    joints = result.tables["punching"]
    assert result.passed and set(result.elements.status) == {"pass"} and set(joints.status) == {"pass", "not needed"}
    assert (joints.joint.str.startswith("top of") & (joints.status == "pass")).sum() == 32
    assert joints.query("support == 'column' and z < -3").status.tolist() == ["pass"] * 3
    assert (result.tables["members"].kind == "rib").sum() == 1


def test_the_lean_office_fails_only_where_bars_can_help():
    rows = rcpost.check(OFFICE / "lean.toml").elements
    assert (
        set(rows.status) == {"pass", "fail"} and (rows[["util_crack", "util_bending", "util_punching"]].max() > 1).all()
    )
    assert rows.util_shear.max() < 1


def test_the_checks_can_be_sent_to_another_process():
    pickle = pytest.importorskip("cloudpickle")
    job = recognise(prepare(OFFICE / "project.toml"))
    for part in job.parts:
        verdicts = pickle.loads(pickle.dumps(Checker(job, part)))(part.chunk(slice(200)))
        assert_allclose(verdicts.utilisation, office().elements.utilisation[verdicts.elements])


def test_the_tanks_hoops_carry_the_ring_tension():
    """Shell theory gives 186.6 kN/m from the water and 56.6 from the weight, on hoops 14@125 + 10@125 at each face."""
    result = rcpost.check(TANK / "project.toml")
    wall, hoops = result.elements[:1280], 2 * np.pi * (49 + 25) / 125 * 500 / 1.15
    assert result.passed and 0 < wall.util_tightness.max() < 1
    assert 1 < wall.util_bending[:768].max() / ((1.2 * 186.6 + 1.35 * 56.6) / hoops) < 1.3


@pytest.mark.parametrize("code", ["en1992-2004", "pren1992-2021"])
def test_the_tank_passes_under_the_other_editions_too(code):
    assert rcpost.check(TANK / "project.toml", code=code).passed
