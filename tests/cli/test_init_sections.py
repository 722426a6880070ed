"""What `init` finds out about the building."""

import tomllib
from dataclasses import replace

import numpy as np
import pytest

import rcpost
from rcpost.mapping.elements import Elements
from rcpost.mapping.reading.case_guesses import guess_kind, has_opposite
from rcpost.model import Group, Kind
from rcpost.project.keys.long_term import DeflectionKeys, RestraintKeys
from rcpost.structure.plan import plan_turn
from support.models import frames
from support.readings import sample, top_storeys


def turned(source, degrees):
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return replace(source, mesh=replace(source.mesh, points=source.mesh.points @ [[c, s, 0], [-s, c, 0], [0, 0, 1]]))


def started(source, folder):
    rcpost.convert(source, folder / "forces.h5")
    return tomllib.loads(rcpost.init(folder / "forces.h5", folder).read_text(encoding="utf-8"))


@pytest.mark.parametrize(("degrees", "turn"), [(0, 0), (20, 20), (-33.3, -33.3), (90, 0), (110.5, 20.5)])
def test_the_turn_of_the_plan_is_found(degrees, turn):
    assert plan_turn(Elements.of(turned(top_storeys(), degrees))) == turn


def test_a_round_tank_has_no_turn():
    assert plan_turn(Elements.of(turned(sample("tank"), 20))) == 0


def test_slabs_get_the_turn_and_each_use_its_own_section(tmp_path):
    sections = started(replace(turned(top_storeys(), 20), groups=()), tmp_path)["sections"]
    assert [(each["name"], each["elements"]["orientation"], each.get("bar_angle")) for each in sections] == [
        ("slabs", "horizontal", 20),
        ("walls", "vertical", None),
        ("beams", "horizontal", None),
        ("columns", "vertical", None),
    ]


def test_without_a_mesh_columns_are_told_by_their_forces(tmp_path):
    source = top_storeys()
    beams, columns = started(replace(source, mesh=None, groups=(), forces=[source.table(Kind.FRAME)]), tmp_path)[
        "sections"
    ]
    expected = {name for group in source.groups if "columns" in group.name for name in group.ids.tolist()}
    assert (beams["elements"], set(columns["elements"]["ids"])) == ("all", expected)


def test_wind_blows_both_ways_unless_the_opposite_case_is_there(tmp_path):
    actions = started(top_storeys(), tmp_path)["actions"]
    assert [name for name, action in actions.items() if action.get("reversible")] == ["WX", "WY"]
    names = ["WX+", "WX-", "WY+", "Wind 0", "Wind 90", "Wind 180", "W pos", "W neg", "W-1", "W-2", "W+Z", "W-Z"]
    assert [name for name in names if not has_opposite(name, names)] == ["WY+", "Wind 90", "W-1", "W-2"]


@pytest.mark.parametrize(
    "code", ["en1992-2023", "pren1992-2021", "en1992-2004", "en1992-2004+UK", "sp63", "snip-2.03.01-84"]
)
def test_the_defaults_draw_no_warning_on_cover(tmp_path, code):
    rcpost.convert(frames(case=["G"], My=[20]), tmp_path / "forces.h5")
    keys = tomllib.loads(rcpost.init(tmp_path / "forces.h5", tmp_path, code=code).read_text(encoding="utf-8"))
    keys["sections"][0] |= {"width": 300, "height": 500, "bottom": "3x20", "top": "2x16", "links": "8@200"}
    result = rcpost.check(keys, rcpost.read(tmp_path / "forces.h5"))
    assert result.elements.util_cover.max() <= 1
    assert not [warning for warning in result.summary["warnings"] if "The cover" in warning]


def test_the_commonest_concrete_stands_in_the_defaults_alone(tmp_path):
    source = frames(element=[1, 2, 3], My=[20] * 3)
    groups = [
        Group(f"B{number}", Kind.FRAME, np.array([str(number)]), True, {"concrete": name})
        for number, name in enumerate(["C35/45", "C50/60", "C35/45"], 1)
    ]
    keys = started(replace(source, groups=groups), tmp_path)
    assert keys["defaults"]["concrete"] == "C35/45"
    assert [section.get("concrete") for section in keys["sections"]] == [None, "C50/60", None]


def test_the_groups_of_lira_tell_the_kind():
    names = ("РСУ A1 #3", "РСУ В2 #1", "РСУ B2 (rsu_normative_long_term) #3")
    assert [guess_kind(name) for name in names] == ["ultimate", "characteristic", "quasi-permanent"]


def test_restraint_and_deflection_are_offered_as_keys_that_are_accepted(tmp_path):
    started(top_storeys(), tmp_path)
    lines = (tmp_path / "project.toml").read_text(encoding="utf-8").splitlines()
    offered = {line[2:] for line in lines if line.startswith(("# restraint =", "# shrinkage ="))}
    keys = tomllib.loads("\n".join(offered))
    assert "# [deflection]" in lines
    assert RestraintKeys(**keys["restraint"]).kind == "edge"
    assert DeflectionKeys(shrinkage=keys["shrinkage"]).shrinkage > 0
