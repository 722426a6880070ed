"""The view script, the series and the plugin, in real ParaView. Each start takes seconds, so there are few."""

import json
import textwrap

import numpy as np
import pytest
from matplotlib.colors import to_rgb

import rcpost
from rcpost.output import palette
from support import buildings
from support.cli import run
from support.models import SLAB, grid, project, shells
from support.real_paraview import pvbatch, share_of, why_not
from support.vtu import read_vtu

needs_paraview = pytest.mark.skipif(bool(why_not()), reason=why_not())
PRELUDE = """
import json, runpy, sys
from pathlib import Path
from paraview import servermanager, simple

folder, found = Path(__file__).parent, {}
def cells(source, name):
    array = servermanager.Fetch(source).GetCellData().GetAbstractArray(name)
    return [array.GetValue(index) for index in range(array.GetNumberOfValues())]
"""


def in_paraview(folder, script):
    """What the script puts in `found`, and ParaView's error output."""
    ending = '(folder / "found.json").write_text(json.dumps(found))\n'
    (folder / "script.py").write_text(PRELUDE + textwrap.dedent(script) + ending, encoding="utf-8")
    done = pvbatch(folder / "script.py")
    assert done.returncode == 0, done.stderr
    return json.loads((folder / "found.json").read_text(encoding="utf-8")), done.stderr


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paraview") / "A&B; $(x) дом"
    folder.mkdir()
    rcpost.check(buildings.write_building(folder), out=folder / "results", series=True)
    return folder


@needs_paraview
def test_the_view_script_builds_the_scene(folder):
    found, errors = in_paraview(
        folder,
        """
        sys.argv = [""]
        runpy.run_path(str(folder / "results" / "view.py"), run_name="__main__")
        simple.SaveScreenshot(str(folder / "envelope.png"), ImageResolution=[800, 600])
        last = {name: source for (name, _), source in sorted(simple.GetSources().items(), key=lambda x: int(x[0][1]))}
        for name in ("no verdict", "excluded", "frames as tubes"):
            found[name] = sorted(set(cells(last[name], "element")))
        found["sections"] = sorted(set(cells(last["checked"], "section")))
        lines = servermanager.Fetch(last["top cracks"])
        found["cracks"] = [lines.GetPoint(index) for index in range(lines.GetNumberOfPoints())]
        scale = simple.GetColorTransferFunction("util_crack").GetClientSideObject()
        found["colours"] = [[0.0] * 3 for _ in range(3)]
        for value, colour in zip((0.0, 1.0, 1.0001), found["colours"]):
            scale.GetColor(value, colour)
        found["steps"] = []
        for time in last["combinations.pvd"].TimestepValues:
            last["combination"].UpdatePipeline(time)
            found["steps"].append(last["combination"].GetClientSideObject().GetOutput().GetValue(0, 0).ToString())
        """,
    )
    assert "ERR" not in errors
    assert (found["no verdict"], found["excluded"]) == ([buildings.UNLOADED], [buildings.EXCLUDED])
    assert found["frames as tubes"] == [1, 2]
    assert found["sections"] == sorted([buildings.SLAB_NAME, buildings.WALL_NAME, "columns"])
    assert found["steps"] == [f"Combination: {name}" for name in (buildings.COMBINATION, "Ветер")]
    expected = [to_rgb(colour) for colour in (palette.BANDS[0], palette.BANDS[-1], palette.ABOVE_ONE)]
    np.testing.assert_allclose(found["colours"], expected, atol=0.01)
    # Hogging mxx cracks the top of the failing element along y.
    np.testing.assert_allclose(sorted(found["cracks"], key=lambda p: p[1]), [(0.5, 0.1, 6), (0.5, 0.9, 6)], atol=0.01)
    assert min(share_of(folder / "envelope.png", c) for c in (palette.ABOVE_ONE, palette.WITHOUT_VERDICT)) > 0.001


@needs_paraview
def test_the_view_script_saves_one_combination(folder):
    """Under half the load nothing fails."""
    done = pvbatch(
        folder / "results" / "view.py", folder / "step.png", "--combination", "Ветер", "--size", "800", "600"
    )
    assert done.returncode == 0, done.stderr
    assert (
        share_of(folder / "step.png", palette.ABOVE_ONE)
        < 0.0003
        < share_of(folder / "step.png", palette.WITHOUT_VERDICT)
    )


@needs_paraview
def test_the_plugin_opens_a_project_and_reports_a_bad_one(folder):
    assert run("paraview", "--out", folder / "plugin").exit_code == 0
    found, errors = in_paraview(
        folder,
        """
        runpy.run_path(str(folder / "plugin" / "rcpost_plugin.py"), run_name="__main__")
        reader = simple.OpenDataFile(str(folder / "project.toml"))
        reader.UpdatePipeline()
        found["envelope"] = cells(reader, "status")
        found["scale"] = simple.GetColorTransferFunction("utilisation").AutomaticRescaleRangeMode == "Never"
        sys.argv = [""]
        runpy.run_path(str(folder / "plugin" / "view.py"), run_name="__main__")
        found["macro"] = cells(simple.FindSource("no verdict"), "element") == [24]
        reader.EachCombination = 1
        reader.UpdatePipelineInformation()
        found["times"] = list(reader.TimestepValues)
        reader.UpdatePipeline(2.0)
        step = reader.GetClientSideObject().GetOutputDataObject(0)
        found["step"] = step.GetFieldData().GetAbstractArray("combination").GetValue(0)
        for name, value in (("Code", "en1992-1066"), ("Program", "no-such-program")):
            setattr(reader, name, value)
            reader.UpdatePipeline()
            found[name] = reader.GetDataInformation().GetNumberOfCells()
        """,
    )
    assert found.pop("envelope") == rcpost.load_results(folder / "results").elements.status.tolist()
    assert found == {"scale": True, "macro": True, "times": [1, 2], "step": "Ветер", "Code": 0, "Program": 0}
    assert 'unknown code "en1992-1066"' in errors
    assert '"no-such-program" was not found' in errors


def test_a_step_in_which_nothing_is_checked_does_not_pass(tmp_path):
    points, quads = grid(1, 1)
    source = shells(rcpost.Mesh.from_blocks(points, [("quad", quads)]), mxx=5.0)
    keys = project(SLAB, kinds=("quasi-permanent", "frequent"))
    rcpost.check(keys, source, out=tmp_path, series=True)
    for step in sorted((tmp_path / "combinations").iterdir()):
        fields = read_vtu(step)[1]
        assert (fields["status"][0] == "pass") == (fields["utilisation"][0] <= 1)
        assert not np.isnan(fields["utilisation"][0])
