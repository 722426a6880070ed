"""Files of format 1 open whole. The widths are those of henri421's slab example and of the beam sample's README."""

import tomllib

import pytest

import rcpost
from rcpost.model import Kind
from support.shared import ROOT

FORMAT_1 = ROOT / "tests/fixtures/format-1"


def with_the_beam_alone():
    """As the stored results have it. By default it is summed with the slab, whose cover is 1 mm short for XC3."""
    assert rcpost.check(FORMAT_1 / "project.toml").elements.governing_check.tolist() == ["cover"] * 3
    keys = tomllib.loads((FORMAT_1 / "project.toml").read_text(encoding="utf-8"))
    keys["results"]["files"] = [str(FORMAT_1 / "forces.h5")]
    keys["sections"][0]["c_min_dur"] = 20
    return rcpost.check(keys | {"ribs": [{"summed": False}]})


@pytest.mark.parametrize("opened", [with_the_beam_alone, lambda: rcpost.load_results(FORMAT_1)])
def test_the_project_and_its_stored_results(opened):
    result = opened()
    found = result.elements
    assert found.element.tolist() == ["1", "Плита 2", "1"]
    assert found.crack_width_bottom.tolist() == pytest.approx([0.1454, 0, 0.191], abs=0.0005)
    assert found.crack_width_top.tolist() == pytest.approx([0, 0.1454, 0], abs=0.0005)
    assert found.combination_crack.tolist() == ["QP"] * 3
    assert (result.summary["title"], result.passed) == ("Format 1", True)


def test_the_forces_file():
    source = rcpost.read(FORMAT_1 / "forces.h5")
    shells, frames, mesh = source.table(Kind.SHELL), source.table(Kind.FRAME), source.mesh
    assert (source.program, [*source.notices], source.up) == ("fixture", ["A notice."], (0, 0, 1))
    assert (mesh.unit, mesh.groups["east"].tolist(), mesh.fields["part"].tolist()) == (1000, [1], [7, 8, 9])
    assert (source.groups[0].dimensions, source.case_kinds) == ({"thickness": 220}, {"G": "case", "Q": "case"})
    assert (shells.axes.rule, shells.axes.angles.tolist(), shells.has_shear.tolist()) == ("edge", [90], [False, True])
    assert frames.points.tolist() == ["i", "mid"]
    assert frames.values[0:2][1, :, 4].tolist() == [90e6, 45e6]
