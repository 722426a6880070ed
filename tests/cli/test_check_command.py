import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import rcpost
from rcpost.output.terminal.console import print_table
from support.cli import run
from support.shared import ROOT


@pytest.fixture
def beam(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("example", "beam").exit_code == 0
    return tmp_path / "beam"


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_the_beam_sample_gives_the_figures_worked_by_hand_in_its_readme(beam):
    result = run("check", "beam/project.toml", "--out", "out", "--states")
    assert result.exit_code == 0
    assert "PASS" in result.output
    states = pd.read_csv("out/states.csv").set_index(["point", "combination"]).loc["middle"]
    assert states.sigma_s.tolist() == pytest.approx([208.9, 262.4], abs=0.06)
    assert states.crack_width["QP"] == pytest.approx(0.191, abs=0.0005)


@pytest.mark.parametrize(("file", "old", "new"), [("project.toml", '"4x20"', '"2x16"'), ("frames.csv", ",90,", ",,")])
def test_a_failure_or_a_missing_verdict_exits_1(beam, file, old, new):
    edit(beam / file, old, new)
    assert run("check", "beam/project.toml", "--out", "out").exit_code == 1


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("project.toml", "height =", "hieght =", ['section "beam"', '"hieght"', 'Did you mean "height"']),
        ("project.toml", "[combinations]", "[combination]", ['Did you mean "combinations"']),
        ("project.toml", "force_unit", "force_units", ["[results]", 'Did you mean "force_unit"']),
        ("project.toml", "[results]", "[parameters]\nkw = 1.3\n[results]", ["[parameters]", 'Did you mean "k_w"']),
        ("project.toml", '"kN"', '"kNm"', ["force_unit", '"kNm" is not a known unit']),
        ("project.toml", 'force_unit = "kN"', "", ["force unit", "State it"]),
        ("project.toml", "C30/37", "C30/38", ['section "beam"', '"C30/38"', 'Did you mean "C30/37"']),
        ("project.toml", "B500B", "S500", ['"S500" is not a steel class']),
        ("project.toml", "XC3", "XC9", ["exposure", '"XC9"']),
        ("project.toml", "en1992-2023", "en1992-2022", ['unknown code "en1992-2022"', "Did you mean"]),
        ("project.toml", '"4x20"', '"14x20"', ['section "beam"', "do not fit", "300 mm wide"]),
        ("project.toml", "cover = 30", "cover = 245", ["cover 245 mm leaves no room"]),
        ("project.toml", '"4x20"', '"20@150"', ["bottom", "cannot be read as bars", '"4x20"']),
        ("project.toml", "height = 500", "height = 0.5", ["height", "Give it in mm"]),
        ("project.toml", "height = 500", "height = nan", ["height"]),
        ("project.toml", "height = 500", "", ["a rectangle needs height"]),
        ("project.toml", "height = 500", "thickness = 500", ["a rectangle has no thickness"]),
        ("project.toml", "modular_ratio = 15", "modular_ratio = 15\ncreep = 2", ["both creep and modular_ratio"]),
        ("project.toml", "Q = 0.3", "Live = 0.3", ["combinations.QP", 'no case "Live"']),
        ("project.toml", '"characteristic"', '"rare"', ["combinations.CH.kind", "characteristic"]),
        ("project.toml", '"all"', '"B7"', ['section "beam"', "B7 matches no"]),
        ("project.toml", '"all"', "{ level = 3 }", ["needs a mesh"]),
        ("project.toml", '"all"', '{ group = "beams" }', ['no group "beams"']),
        ("project.toml", '"frames.csv"', '"frame.csv"', ["no such file", 'Did you mean "frames.csv"']),
        ("project.toml", "format = 1", "format = 2", ["format 2 is newer"]),
        ("project.toml", "width = 300", "width = 300,5", ["not valid TOML", "line 19"]),
        ("frames.csv", "B1,right,Q", "B1,left,Q", ["line 7", "duplicate of line 5"]),
        ("frames.csv", "B1,right,Q,0,0,30,0,0,0\n", "B1,right,Q,0,0,3", ["line 7"]),
    ],
)
def test_bad_input_exits_2_with_its_place_and_cause(beam, file, old, new, words):
    edit(beam / file, old, new)
    result = run("check", "beam/project.toml", "--out", "out")
    assert result.exit_code == 2
    assert "project.toml" in result.output or ".csv" in result.output
    assert [word for word in words if word not in result.output] == []
    assert not (beam.parent / "out").exists()


def test_ids_that_the_mesh_lacks(beam):
    (beam / "mesh.inp").write_text("*NODE\n1,0,0,0\n2,6,0,0\n*ELEMENT, TYPE=B31\n1,1,2\n", encoding="utf-8")
    edit(beam / "project.toml", '"frames.csv"', '"frames.csv", "mesh.inp"')
    result = run("check", "beam/project.toml", "--out", "out")
    assert result.exit_code == 2
    assert "frames.csv: the mesh has no frame element B1" in result.output


def test_several_projects_get_one_table_and_the_worst_exit_status(beam):
    for name, old, new in (("weak", '"4x20"', '"2x16"'), ("broken", "cover", "cuver")):
        (beam / f"{name}.toml").write_bytes((beam / "project.toml").read_bytes())
        edit(beam / f"{name}.toml", old, new)
    result = run("check", "beam/project.toml", "beam/weak.toml", "--out", "out")
    assert result.exit_code == 1
    assert "project: pass" in result.output
    assert "weak: fail" in result.output
    assert run("check", "beam/broken.toml", "beam/weak.toml", "--out", "other").exit_code == 2
    assert [path.parent.name for path in beam.parent.glob("other/*/elements.csv")] == ["weak"]


def test_example_never_overwrites(beam):
    assert run("example", "beam").exit_code == 2
    assert "office" in run("example", "ofice").output


def test_the_office_passes_with_top_cracks_over_columns_and_bottom_cracks_in_spans(tmp_path):
    office = ROOT / "sample_models/office"
    assert run("check", office / "project.toml", "--out", tmp_path).exit_code == 0
    found, mesh = pd.read_csv(tmp_path / "elements.csv"), rcpost.read(office / "forces.h5").mesh
    assert len(found) > 8000
    assert 0.9 < found.utilisation.max() <= 1
    slabs = (found.kind == "shell").to_numpy() & (np.abs(mesh.area_vectors(np.arange(len(mesh)))[:, 2]) > 0)
    bays = mesh.centres[slabs, :2] / (6.6, 6.0)
    to_column = np.hypot(*((bays - np.round(bays)) * (6.6, 6.0)).T)
    top, bottom = (found[f"crack_width_{face}"].to_numpy()[slabs] > 0 for face in ("top", "bottom"))
    assert (top == (found.cracking_ratio[slabs] > 1))[to_column < 0.5].all()
    inner = np.isin(np.round(bays[:, 0]), (1, 3)) & np.isin(np.round(bays[:, 1]), (1, 2))
    assert top[inner & (to_column < 0.5)].mean() == 1
    assert top[to_column > 3.5].mean() < 0.02
    assert bottom[to_column > 2].sum() > 0.9 * bottom.sum() > 100


def test_help_imports_nothing_heavy():
    script = "import sys; from rcpost.cli import main; main(['--help'], standalone_mode=False); print(*sys.modules)"
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "check" in printed
    assert not {"numpy", "numba", "pandas", "scipy", "h5py", "pydantic", "pyarrow", "matplotlib", "rich"} & set(printed)


def test_a_long_table_looks_like_a_short_one(capsys):
    rows = [("slab", 1200), ("[red]wall", 7)]
    print_table(("section", "pass"), rows, ("pass",))
    short = capsys.readouterr().out.splitlines()
    print_table(("section", "pass"), rows * 200, ("pass",))
    assert capsys.readouterr().out.splitlines() == short[:2] + short[2:] * 200
