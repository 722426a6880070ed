"""`compare` must give what single runs of `check` give, and tell why verdicts differ."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import rcpost
from rcpost.model import Mesh
from rcpost_adapters.hdf5.stored_forces import StoredValues
from support.cli import run
from support.models import SLAB, grid, project, section, shells, write_project
from support.sp import SNIP, SP
from support.vtu import read_vtu

EUROCODE = "en1992-2023"
CODES = [EUROCODE, "pren1992-2021", "en1992-2004", SP, SNIP]
LOADS = {"QP": "quasi-permanent", "CH": "characteristic", "ULS": "ultimate"}


@pytest.fixture
def slab(tmp_path):
    """Four shells: lightly loaded; too weak at the ultimate load; with cracks that SNiP finds too wide; no section."""
    points, quads = grid(4, 1)
    mesh = Mesh.from_blocks(points, [("quad", quads)])
    moments = [5, 5, 43, 5, 6, 6, 44, 6, 8, 200, 45, 8]
    source = shells(mesh, element=np.tile([1, 2, 3, 4], 3), case=np.repeat(list(LOADS), 4), mxx=moments)
    rcpost.convert(source, tmp_path / "forces.h5")
    keys = project(section(SLAB, elements="1-3", exposure="XC1"), results={"files": ["forces.h5"]})
    return write_project(tmp_path / "project.toml", keys | {"combinations": LOADS})


def test_each_code_has_the_results_of_its_own_run(slab):
    found = rcpost.compare(slab, codes=CODES).elements
    for code in CODES:
        alone = rcpost.check(slab, code=code).elements
        assert_array_equal(found[f"status_{code}"], alone.status)
        for name in ("utilisation", "crack_width", "util_crack"):
            assert_array_equal(found[f"{name}_{code}"], alone[name])
    expected = found.crack_width_sp63[2] / found[f"crack_width_{EUROCODE}"][2]
    assert_allclose(found.crack_width_ratio_sp63, [np.nan, np.nan, expected, np.nan])


def test_each_code_anchors_a_zone_by_its_own_rules():
    points, quads = grid(60, 1, 0.05)
    source = shells(Mesh.from_blocks(points, [("quad", quads)]), mxx=np.full(60, 45.0))
    keys = project(SLAB, zones=[{"elements": "2-59", "bottom": {"x": "16@150"}, "anchored": True}])
    codes, steps = [EUROCODE, "en1992-2004", SP], []
    found = rcpost.compare(keys, source, codes=codes, progress=lambda *step: steps.append(step)).elements
    for code in codes:
        assert_array_equal(found[f"crack_width_{code}"], rcpost.check(keys, source, code=code).elements.crack_width)
    assert len({(found[f"crack_width_{code}"] < found[f"crack_width_{code}"][0]).sum() for code in codes}) > 1
    assert steps[-1] == (180, 180)


def test_each_code_names_the_keys_that_it_does_not_read():
    summary = rcpost.compare(project(section(SLAB, kt=0.6)), shells(mxx=[5.0]), codes=[EUROCODE, SP]).summary
    idle = [[each for each in code["warnings"] if "no effect" in each] for code in summary["codes"]]
    assert idle[0] == [] and "kt" in idle[1][0]


def test_the_forces_are_read_once(slab, monkeypatch):
    reads, read = [], StoredValues.__getitem__
    monkeypatch.setattr(StoredValues, "__getitem__", lambda self, rows: reads.append(rows) or read(self, rows))
    rcpost.check(slab)
    single = len(reads)
    rcpost.compare(slab, codes=[EUROCODE, SP, SNIP])
    assert len(reads) == 2 * single > 0


def test_the_command_tells_missing_checks_from_rules(slab, tmp_path):
    result = run("compare", slab, "--codes", f"{EUROCODE}, {SNIP}", "--out", tmp_path / "out")
    assert result.exit_code == 1
    for words in ("C30/37 is taken as B35", "B500B is taken as A-III", "1 only because rcpost lacks", "bending"):
        assert words in result.output
    changes = pd.read_csv(tmp_path / "out/changes.csv")
    assert list(zip(changes.element, changes.verdict_change, strict=True)) == [(3, "rules"), (2, "missing checks")]
    summary = json.loads((tmp_path / "out/compare.json").read_text(encoding="utf-8"))
    assert summary["changes"] == {"rules": 1, "no verdict": 0, "missing checks": 1}
    assert "bending" in summary["codes"][1]["lacks"]
    table, (_, fields) = pd.read_csv(tmp_path / "out/compare.csv"), read_vtu(tmp_path / "out/compare.vtu")
    assert list(fields["verdict_change_code"]) == [0, 1, 3, 0]
    assert_allclose(fields[f"crack_width_{SNIP}"], table[f"crack_width_{SNIP}"], atol=1e-6)
    assert fields[f"utilisation_{SNIP}"][3] == 999


def test_a_code_without_a_verdict_is_a_cause_of_its_own():
    keys = project(section(SLAB, top=None), cracking="always")
    found = rcpost.compare(keys, shells(mxx=[10, -1]), codes=f"{EUROCODE},{SP}")
    assert list(found.elements.verdict_change) == ["", "no verdict"]
    assert list(found.changes.status_sp63) == ["out of range"]


@pytest.mark.parametrize(
    ("codes", "message"), [("sp63", "needs two"), ("sp63,sp52-101", "one code"), ("sp63,snip-84", "Did you mean")]
)
def test_bad_codes_leave_earlier_results(slab, tmp_path, codes, message):
    (tmp_path / "compare.csv").write_text("earlier", encoding="utf-8")
    result = run("compare", slab, "--codes", codes, "--out", tmp_path)
    assert (result.exit_code, message in result.output) == (2, True)
    assert (tmp_path / "compare.csv").read_text(encoding="utf-8") == "earlier"
