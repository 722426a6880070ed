import re
import tomllib

import pytest

import rcpost
from rcpost.mapping.reading.case_guesses import guess_action, guess_kind
from support.cli import run
from support.shared import ROOT, shared_file
from support.vtu import read_vtu


def fill_in(path):
    text = re.sub(r'([xy]) = "\?"', r'\1 = "12@150"', path.read_text(encoding="utf-8"))
    for key, value in {
        "bottom": '"4x20"',
        "top": '"4x20"',
        "bars": '"8x20"',
        "links": '"10@150"',
        "width": 300,
        "height": 500,
    }.items():
        text = text.replace(f'{key} = "?"', f"{key} = {value}")
    path.write_text(text, encoding="utf-8")


def test_a_real_etabs_workbook_goes_through_init_and_check_to_a_map(tmp_path):
    path = tmp_path / "project.toml"
    assert run("init", shared_file("exports/etabs/walls_and_frames.xlsx"), "--out", path).exit_code == 0
    unfilled = run("check", path, "--out", tmp_path / "out")
    assert (unfilled.exit_code, "still to be filled in" in unfilled.output) == (2, True)
    fill_in(path)
    assert run("check", path, "--out", tmp_path / "out").exit_code in (0, 1)
    fields = read_vtu(tmp_path / "out/utilisation.vtu")[1]
    assert sorted(fields["section"]) == ["ConcBm", "ConcCol", "ConcCol", *["Wall1"] * 11]
    assert set(fields["status"]) <= {"pass", "fail"}
    path.write_text(path.read_text(encoding="utf-8").replace("thickness = 304.8", "thickness = 250"), encoding="utf-8")
    assert "thickness of 250 mm, but the model has 304.8 mm" in run("check", path, "--out", tmp_path / "out").output


def test_inspect_says_what_is_there_and_what_is_left_out():
    path = shared_file("exports/etabs/walls_and_frames.xlsx")
    printed = run("inspect", path).output
    assert all(word in printed for word in ("ETABS", "tonf", "Dead", "Wall1", "528 modal rows", "Pier Forces"))
    ranges = rcpost.inspect(path).ranges.set_index(["case", "force"])
    assert ranges.least["Dead", "My"] == pytest.approx(-2.9863 * 9.80665)


def test_units_are_left_for_the_user_to_state(tmp_path):
    frames = ROOT / "sample_models/beam/frames.csv"
    assert list(rcpost.inspect(frames).unstated) == ["force_unit", "length_unit"]
    path = rcpost.init(frames, tmp_path)
    fill_in(path)
    assert "does not give its force unit" in run("check", path, "--out", tmp_path / "out").output
    assert run("init", frames, "--out", path).exit_code == 2
    path = rcpost.init(frames, tmp_path / "stated.toml", force_unit="kN", length_unit="m")
    fill_in(path)
    assert {"G": 1, "Q": 0.3} in [each["factors"] for each in rcpost.check(path).summary["combinations"]]


def test_init_gives_each_property_a_section_with_its_dimensions(tmp_path):
    written = tomllib.loads(rcpost.init(ROOT / "sample_models/office/forces.h5", tmp_path).read_text(encoding="utf-8"))
    sections = {each["name"]: each for each in written["sections"]}
    assert list(sections) == ["slabs", "roof", "core", "edge_beams", "square_columns", "round_columns"]
    assert (sections["core"]["thickness"], sections["round_columns"]["diameter"]) == (300, 550)
    assert [action["type"] for action in written["actions"].values()] == [
        "permanent",
        "office",
        "office",
        "wind",
        "wind",
    ]


def test_odd_names_survive_init(tmp_path):
    table = tmp_path / "силы.csv"
    table.write_text(
        'element,case,N,Vy,Vz,T,My,Mz\n1,"ULS ""a"" #1",0,0,0,0,5,0\n1,SLS [QP] Ж,0,0,0,0,4,0\n', encoding="utf-8"
    )
    path = rcpost.init(table, tmp_path, force_unit="kN", length_unit="m")
    fill_in(path)
    kinds = {each["name"]: each["kind"] for each in rcpost.check(path).summary["combinations"]}
    assert kinds == {'ULS "a" #1': "ultimate", "SLS [QP] Ж": "quasi-permanent"}


def test_guesses_from_names():
    assert [guess_action(name) for name in ("SDL", "Live2", "W_X", "EQx", "LC7")] == [
        "permanent",
        "office",
        "wind",
        "seismic",
        None,
    ]
    assert [guess_kind(name) for name in ("1.2D+1.6L", "SLS-char", "G")] == ["ultimate", "characteristic", None]


def test_the_steps_of_an_analysis_are_not_added_up(tmp_path):
    table = tmp_path / "steps.csv"
    table.write_text("element,case,N,Vy,Vz,T,My,Mz\n1,STEP_1,0,0,0,0,5,0\n1,STEP_2,0,0,0,0,9,0\n", encoding="utf-8")
    path = rcpost.init(table, tmp_path, force_unit="kN", length_unit="m")
    fill_in(path)
    assert [each["factors"] for each in rcpost.check(path).summary["combinations"]] == [{"STEP_1": 1}, {"STEP_2": 1}]
