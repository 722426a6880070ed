"""The files, messages and exit status of `rcpost design`."""

import json
import tomllib

import numpy as np
import pandas as pd
import pytest

import rcpost
from rcpost.model import Kind
from support.cli import run
from support.models import BEAM, SLAB, grid, project, section, shells, table, write_project
from support.vtu import read_vtu

QUICK = {"search": "quick"}
RESULTS = {"files": ["shells.csv"], "force_unit": "kN", "length_unit": "m"}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "model").mkdir()
    forces = pd.DataFrame(table(Kind.SHELL, mxx=[10, 20, 15, 90, 10, 5], myy=-20.0))
    forces.to_csv(tmp_path / "model" / "shells.csv", index=False)
    return tmp_path / "model"


def saved(folder, *sections, name="project.toml", **more):
    return write_project(folder / name, project(*sections, **{"results": RESULTS, "design": QUICK, **more}))


def read(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("keys", [{"code": "en1992-2004", "annex": "mine.toml"}, {"code": "en1992-2004+mine.toml"}])
def test_the_sized_project_finds_an_annex_file(folder, tmp_path, keys):
    (folder / "mine.toml").write_text("[parameters]\nalpha_cc = 0.85\n", encoding="utf-8")
    design = rcpost.design(saved(folder, SLAB, **keys), out=tmp_path / "sized")
    for sized in (tmp_path / "sized/project.toml", design.project):
        assert rcpost.check(sized).summary["code_title"] == design.summary["code_title"]
    assert "mine" in design.summary["code_title"]


def test_saved_forces_keep_the_keys_that_statics_and_tables_need(folder, tmp_path):
    (folder / "more.csv").write_text("combination;kind;L\nПН;characteristic;1,300\n", encoding="koi8-r")
    results = {"statics": False, "encoding": "koi8-r", "decimal": ","}
    path = saved(folder, SLAB, results=results, combination_tables=["more.csv"])
    design = rcpost.design(path, shells(mxx=[20.0]), out=tmp_path / "sized")
    assert read(tmp_path / "sized/project.toml")["results"] == results | {"files": ["design-forces.h5"]}
    assert rcpost.check(tmp_path / "sized/project.toml").summary["combinations"] == design.check.summary["combinations"]


def test_the_sized_project_runs_from_anywhere_and_keeps_the_other_settings(folder, tmp_path, monkeypatch):
    (folder / "more.csv").write_text("combination,kind,L\nCH,characteristic,1.3\n", encoding="utf-8")
    (folder / "bars.csv").write_text("element,bottom_x\n1,20@100\n", encoding="utf-8")
    kept = {"title": 'Склад "A&B"', "parameters": {"k_w": 1.5}, "exclude": [{"name": "steel", "elements": "6"}]}
    replaced = {"schedules": [{"file": "bars.csv"}], "zones": [{"elements": "2", "top": "25@150"}]}
    saved(folder, section(SLAB, w_lim=0.25), combination_tables="more.csv", **kept, **replaced)
    monkeypatch.chdir(folder)
    result = run("design", "project.toml", "--out", "../deep/sized")
    assert result.exit_code == 0 and "zones and schedules are replaced" in result.output
    monkeypatch.chdir(tmp_path)
    assert run("check", "deep/sized/project.toml", "--out", "checked").exit_code == 0
    sized = read(tmp_path / "deep" / "sized" / "project.toml")
    assert {key: sized[key] for key in kept} == kept and sized["sections"][0]["w_lim"] == 0.25
    assert "schedules" not in sized and {zone["elements"] for zone in sized["zones"]} == {"4"}
    assert "CH" in (tmp_path / "checked" / "summary.json").read_text(encoding="utf-8")
    assert rcpost.check(rcpost.design("model/project.toml").project).passed


@pytest.mark.parametrize("given", ["project.toml", "lean.toml"])
def test_a_project_of_the_user_is_never_overwritten(folder, given):
    before = saved(folder, SLAB).read_bytes()
    result = run("design", saved(folder, SLAB, name=given), "--out", folder)
    assert result.exit_code == 2 and "would be overwritten" in result.output
    assert (folder / "project.toml").read_bytes() == before
    assert {path.name for path in folder.iterdir()} == {given, "project.toml", "shells.csv"}


def test_an_earlier_design_is_replaced_unless_it_is_the_input(folder):
    path = saved(folder, SLAB, name="lean.toml")
    codes = [run("design", each, "--out", folder).exit_code for each in (path, path, folder / "project.toml")]
    assert codes == [0, 0, 2]


def test_question_marks_defaults_and_capitals(folder):
    pd.DataFrame(table(Kind.FRAME, element=[7, 8], My=80.0)).to_csv(folder / "frames.csv", index=False)
    sections = [
        section(SLAB, bottom=None, Bottom={"x": "?", "y": "?"}, top=None),
        section(BEAM, elements="7", bottom="?", top="?", links="?"),
        section(BEAM, name="round", elements="8", shape="circle", diameter=500, bars="?")
        | dict.fromkeys(["width", "height", "bottom", "top"]),
    ]
    content = project(*map(section, sections), design=QUICK, Defaults={"TOP": "?", "sides": "9x12"})
    content["RESULTS"] = {"Files": ["shells.csv", "frames.csv"], "force_unit": "kN", "length_unit": "m"}
    design = rcpost.design(write_project(folder / "project.toml", content), out=folder / "sized")
    text = (folder / "sized" / "project.toml").read_text(encoding="utf-8")
    assert "?" not in text and "9x12" not in text
    assert rcpost.check(folder / "sized" / "project.toml").passed
    assert design.tonnage.mean_before.isna().all()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"design": {"diameter": [12]}}, 'unknown key "diameter"'),
        ({"design": {"spacings": [0.15]}}, "Give it in mm"),
        ({"design": {"diameters": []}}, "design.diameters"),
        ({"design": {"zones": -1}}, "design.zones"),
        ({"sections": [section(SLAB, thickness="?", top="?")]}, "still to be filled in"),
        ({"sections": "slab"}, "sections"),
    ],
)
def test_bad_input_names_the_file_and_the_key(folder, changes, words):
    path = write_project(folder / "bad.toml", project(SLAB, results=RESULTS) | changes)
    result = run("design", path, "--out", folder / "sized")
    assert result.exit_code == 2 and words in result.output and "bad.toml" in result.output
    assert not (folder / "sized").exists()


def test_where_no_bars_suffice_the_check_is_named_and_the_rest_is_sized(folder):
    # With x = d a 250 mm slab carries less than 0.5 × 20 MPa × 220² = 484 kNm/m, whatever its bottom bars; the heaviest
    # top bars add less than 2,011 mm² × 435 MPa × 190 mm = 166.
    pd.DataFrame(table(Kind.SHELL, mxx=[10, 900, 60, np.nan])).to_csv(folder / "shells.csv", index=False)
    path = saved(folder, SLAB, kinds=["ultimate"], design={"diameters": [10, 16], **QUICK})
    result = run("design", path, "--out", folder / "sized")
    assert result.exit_code == 1
    assert 'No bars suffice in 1 element of "slab": bending governs (element 2' in result.output
    rows = pd.read_csv(folder / "sized" / "required.csv")
    assert list(rows.status[:3]) == ["pass", "no bars suffice", "pass"] and "forces" in rows.status[3]
    assert rows.governing_check[1] == "bending" and rows.utilisation[1] > 900 / 650
    assert list(rows.required_bottom_x.notna()) == [True, False, True, False]
    # 16@100 yields at 875 kN/m, which needs a lever arm of 1.03 m: more than three times this slab.
    assert "would do" not in result.output
    assert "does NOT pass" in (folder / "sized" / "project.toml").read_text(encoding="utf-8")


def test_where_no_bars_suffice_a_thickness_is_given(folder):
    # 16@100 yields at 875 kN/m under a block 44 mm deep: 300 kNm/m needs d = 365 mm, and so h = 403 mm.
    pd.DataFrame(table(Kind.SHELL, mxx=[10, 300])).to_csv(folder / "shells.csv", index=False)
    path = saved(folder, SLAB, kinds=["ultimate"], design={"diameters": [10, 16], **QUICK})
    assert "thickness = 420 would do" in run("design", path, "--out", folder / "sized").output


def test_an_exhaustive_search_of_hours_is_refused_with_its_size(folder):
    catalogue = {"diameters": list(range(8, 38)), "spacings": list(range(75, 375, 10)), "layers": 1}
    result = run("design", saved(folder, SLAB, design={"search": "exhaustive", **catalogue}), "--out", folder / "sized")
    assert result.exit_code == 2 and "656,100,000,000 combinations" in " ".join(result.output.split())


def test_forces_in_memory_are_saved_and_names_stay_text(tmp_path):
    points, quads = grid(4, 2)
    source = shells(rcpost.Mesh.from_blocks(points, [("quad", quads)]), mxx=[5, 5, 5, 90] * 2)
    name = '=1+1 <script> "Плита" A&B\n[x]'
    design = rcpost.design(
        project(section(SLAB, name=name, thickness=np.int64(250)), design=QUICK), source, out=tmp_path
    )
    assert rcpost.check(tmp_path / "project.toml").passed
    _, fields = read_vtu(tmp_path / "required.vtu")
    assert set(fields["section"]) == {name}
    assert (fields["required_bottom_x"] == design.elements.required_bottom_x).all()
    assert list(fields["lightest_bottom_x"]) == list(design.elements.lightest_bottom_x)
    for file in ("required.csv", "tonnage.csv"):
        assert pd.read_csv(tmp_path / file).section[0] == "'" + name
    assert json.loads((tmp_path / "design.json").read_text(encoding="utf-8")) == design.summary
