"""Nothing passes by default."""

import numpy as np
import pytest

import rcpost
from rcpost import Mesh
from support.models import BEAM, SLAB, frames, grid, project, section, shells


def test_each_reason_for_no_verdict():
    points, quads = grid(7, 1)
    quads[5] = quads[5, [0, 1, 1, 0]]
    mesh = Mesh.from_blocks(points, [("quad", quads), ("tetra", [[0, 1, 8, 9]]), ("vertex", [[0]])])
    source = shells(mesh, element=[1, 2, 3, 4, 6, 7], mxx=[10, np.inf, 40, 10, 10, 90], myy=[0, 0, 40, 0, 0, 0])
    one_way = section(SLAB, name="one way", elements="3", bottom={"x": "12@150"}, top=None)
    result = rcpost.check(project(SLAB | {"elements": "1-2, 5-7"}, one_way), source)
    expected = [
        "pass",
        "invalid forces",
        "no equilibrium",
        "no section",
        "no forces",
        "bad geometry",
        "fail",
        "no section",
        "excluded",
    ]
    assert result.elements.status.tolist() == expected
    assert result.elements.utilisation.notna().tolist() == [status in ("pass", "fail") for status in expected]
    assert result.elements.crack_width.notna().tolist() == [status in ("pass", "fail") for status in expected]
    assert result.summary["counts"] == {status: expected.count(status) for status in expected}
    assert not result.passed


def test_one_missing_row_takes_the_verdict_away_and_is_named():
    source = shells(element=[1, 1, 1, 2, 2], point=["a", "a", "b", "a", "a"], case=["G", "Q", "G", "G", "Q"], mxx=1.0)
    combinations = {name: {"kind": "quasi-permanent"} for name in ("G", "Q")}
    result = rcpost.check(project(SLAB) | {"combinations": combinations}, source)
    assert any('shell 1 at point "b" for "Q" (1 such' in warning for warning in result.summary["warnings"])
    first = result.elements.iloc[0]
    assert (first.status, first.governing_combination, first.governing_point) == ("no forces", "Q", "b")
    assert (result.elements.status[1], result.summary["verdict"]) == ("pass", "incomplete")


def test_every_point_and_combination_is_checked_with_its_own_forces():
    source = frames(
        element=1, point=["i", "j", "i", "j"], case=["A", "A", "B", "B"], N=[-900, 0, 100, 0], My=[150, 0, 0, 120]
    )
    combinations = {name: {"kind": "quasi-permanent"} for name in "AB"}
    result = rcpost.check(project(BEAM | {"cover": 45}) | {"combinations": combinations}, source, states=True)
    row = result.elements.iloc[0]
    assert (row.governing_check, row.governing_combination, row.governing_point) == ("crack", "B", "j")
    assert (
        row.crack_width
        == result.states.crack_width.max()
        == rcpost.check(project(BEAM | {"cover": 45}), frames(My=120)).elements.crack_width[0]
    )


def test_a_check_without_its_combinations_is_listed_and_leaves_the_verdict_to_the_others():
    result = rcpost.check(project(BEAM, kinds=["characteristic"]), frames(My=100))
    assert result.passed
    assert result.summary["not_run"]["crack"] == "there is no quasi-permanent combination"
    assert result.elements[["crack_width", "util_crack"]].isna().all(axis=None)


def test_a_project_that_excludes_everything_does_not_pass():
    assert not rcpost.check(project(BEAM, exclude=[{"name": "all", "elements": "all"}]), frames(My=1)).passed


@pytest.mark.parametrize(
    ("forces", "words"),
    [({"mxx": [0, 0]}, "All forces are zero"), ({"nxx": [5, 5], "mxx": 1e-9}, "All moments are zero")],
)
def test_a_section_without_forces_draws_a_warning(forces, words):
    points, quads = grid(2, 1)
    mesh = Mesh.from_blocks(points, [("quad", quads)])
    assert any(words in warning for warning in rcpost.check(project(SLAB), shells(mesh, **forces)).summary["warnings"])
    complete = project(SLAB | {"cover": 35}, kinds=("quasi-permanent", "characteristic"))
    assert not rcpost.check(complete, shells(mesh, mxx=[0, 1])).summary["warnings"]
