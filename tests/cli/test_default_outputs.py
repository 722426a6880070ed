"""The commands that only show something need no --out."""

import pytest

from support.cli import run

BEAM = "beam/project.toml"


@pytest.mark.parametrize(
    ("sample", "arguments", "written"),
    [
        ("beam", ["report", BEAM], "report.html"),
        ("beam", ["compare", BEAM, "--codes", "en1992-2023,en1992-2004"], "comparison/*.csv"),
        ("beam", ["study", BEAM, "--vary", "cover=25,40", "--set", "stress=250"], "study/study.png"),
        ("beam", ["fracture", BEAM, "--element", "B1", "--stresses", "200"], "fracture/fracture.png"),
        ("tank", ["plot", "tank/project.toml", "--storey", "1"], "plans/*.png"),
    ],
)
def test_output_goes_to_a_named_place_in_the_current_folder(sample, arguments, written, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("example", sample).exit_code == 0
    assert run(*arguments).exit_code == 0
    assert list(tmp_path.glob(written))
