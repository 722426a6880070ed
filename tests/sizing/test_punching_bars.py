"""Bars that are added round a joint for punching."""

import pytest

import rcpost
from support.models import SLAB, grid, project, shells


def sized(force, zones=8, code="en1992-2023"):
    """A lightly loaded slab with a column of 400 mm in its middle."""
    points, quads = grid(16, 16, 0.4)
    source = shells(rcpost.Mesh.from_blocks(points, [("quad", quads)]), mxx=[-10.0] * len(quads), myy=-10.0)
    joint = {"at": [3.2, 3.2, 0], "size": [400, 400], "position": "interior", "forces": {"L": force}}
    keys = {"kinds": ["ultimate"], "punching": [joint], "design": {"zones": zones, "search": "quick"}}
    return rcpost.design(project(SLAB, code=code, **keys), source)


@pytest.mark.parametrize("code", ["en1992-2023", "en1992-2004"])
def test_a_joint_gets_about_the_top_bars_that_it_needs(code):
    design = sized(600, code=code)
    (zone,) = design.project["zones"]
    ((low, high),) = [selector["box"] for selector in zone["elements"]]
    assert design.passed and "top" in zone
    assert 1.6 < low[0] < 3.0 and 3.4 < high[0] < 4.8
    assert 0.85 < design.check.tables["punching"].utilisation[0] <= 1
    assert design.elements.required_top_x.nunique() == 1


def test_without_zones_the_whole_mesh_is_raised():
    design = sized(600, zones=0)
    assert design.passed and "zones" not in design.project
    assert (design.elements.provided_top_x > 2 * design.elements.required_top_x).all()


def test_a_hopeless_joint_is_named_and_gets_no_steel():
    # EN 1992-1-1:2004, 6.4.5(3): the column's face carries at most 0.5 × 0.53 × 20 MPa × 1,600 × 220 mm² = 1,866 kN.
    design = sized(2500, code="en1992-2004")
    (shortfall,) = design.summary["shortfalls"]
    assert (shortfall["status"], shortfall["check"]) == ("no bars suffice", "punching")
    assert not design.passed and "zones" not in design.project
