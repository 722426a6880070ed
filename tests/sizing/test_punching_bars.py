"""Punching steel, and the bars that are added round a joint."""

import numpy as np
import pytest

import rcpost
from support.designing import design_and_bars
from support.models import SLAB, grid, project, section, shells


def sized(force, code="en1992-2004", slab=SLAB, steel=None, run=rcpost.design, **design):
    """A lightly loaded slab with a column of 400 mm in its middle."""
    points, quads = grid(16, 16, 0.4)
    source = shells(rcpost.Mesh.from_blocks(points, [("quad", quads)]), mxx=[-10.0] * len(quads), myy=-10.0)
    joint = {"at": [3.2, 3.2, 0], "size": [400, 400], "position": "interior", "forces": {"L": force}}
    keys = {"punching": [joint | ({"steel": steel} if steel else {})], "design": {"search": "quick", **design}}
    return run(project(slab, code=code, kinds=["ultimate"], **keys), source)


@pytest.mark.parametrize("code", ["en1992-2023", "en1992-2004"])
def test_without_punching_steel_a_joint_gets_about_the_top_bars_that_it_needs(code):
    design = sized(600, code, punching_steel="none")
    assert design.passed and "steel" not in design.project["punching"][0]
    for zone in design.project["zones"]:
        (selector,) = zone["elements"]
        assert "top" in zone and selector["rectangle"]["centre"] == [3.2, 3.2, 0]
    assert 0.85 < design.check.tables["punching"].utilisation[0] <= 1
    assert design.elements.required_top_x.nunique() == 1


@pytest.mark.parametrize("kind", ["studs", "links"])
@pytest.mark.parametrize("code", ["en1992-2023", "en1992-2004"])
def test_punching_steel_saves_top_bars(code, kind):
    design, placed = sized(600, code, run=design_and_bars, punching_steel=kind)
    bars_alone = sized(600, code, punching_steel="none")
    steel, (joint,) = design.project["punching"][0]["steel"], placed.joints
    assert design.passed and steel["kind"] == kind and steel["spacing"] <= 0.75 * 220
    assert design.tonnage.tonnes_total[0] < bars_alone.tonnage.tonnes_total[0]
    # A leg is at least as long as the slab is thick between its covers.
    shanks = steel["legs"] * steel["rings"] * 0.19 * np.pi * steel["diameter"] ** 2 / 4 * 7.85e-6
    assert shanks < design.tonnage.tonnes_punching[0] < 2.5 * shanks and joint.legs == steel["legs"]


def test_the_studs_meet_the_code_by_hand():
    # EN 1992-1-1:2004 (6.52) and (6.54), with the d and the v_Rd,c of the bars that were chosen.
    design = sized(700)
    steel, row = design.project["punching"][0]["steel"], design.check.tables["punching"].iloc[0]
    force, d, ring = 1.15 * 700e3, row.d, steel["legs"] * np.pi * steel["diameter"] ** 2 / 4
    u1, outer = 1600 + 4 * np.pi * d, 1600 + 2 * np.pi * (2 * d + (steel["rings"] - 1) * steel["spacing"])
    assert force < 0.75 * row.v_Rd_c * u1 * d + 1.5 * d / steel["spacing"] * ring * (250 + d / 4)
    assert outer - 4 * np.pi * steel["spacing"] < force / (row.v_Rd_c * d) < outer


def test_stated_steel_stays_if_it_will_do():
    ample, poor = ({"diameter": 12, "legs": legs, "spacing": 140, "rings": 12} for legs in (40, 2))
    assert sized(450, steel=ample).project["punching"][0]["steel"] == ample
    assert sized(700, steel=poor).project["punching"][0]["steel"]["legs"] > 2


def test_without_zones_the_whole_mesh_is_raised():
    design = sized(600, zones=0, punching_steel="none")
    assert design.passed and "zones" not in design.project
    assert (design.elements.provided_top_x > 2 * design.elements.required_top_x).all()


def test_a_hopeless_joint_gets_no_steel_and_a_thickness_that_does():
    # EN 1992-1-1:2004, 6.4.5(3): the column's face carries at most 0.4 × 0.53 × 20 MPa × 1,600 × 220 mm² = 1,492 kN.
    design = sized(2500)
    (shortfall,) = design.summary["shortfalls"]
    assert (shortfall["status"], shortfall["check"]) == ("no bars suffice", "punching")
    assert not design.passed and "zones" not in design.project and "steel" not in design.project["punching"][0]
    assert 450 < shortfall["size"]["thickness"] < 600 and sized(2500, slab=section(SLAB, **shortfall["size"])).passed
