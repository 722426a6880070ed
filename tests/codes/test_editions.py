import pytest

import rcpost.codes
from rcpost.batch.checker import Checker
from rcpost.checks.trace import Recorder
from rcpost.codes.eurocode2.editions import Edition2004
from rcpost.codes.eurocode2.rules import Uses
from rcpost.codes.eurocode2.service.cracking_2004 import Cracks2004
from rcpost.mapping.job import prepare
from support.models import BEAM, frames, project


class BondSpacing(Cracks2004):
    spacing_clause = "(X.1)"

    def spacing(self, faces, crossed, hc_eff, rho_eff, note):
        return faces.diameter[crossed.row] / (3.6 * rho_eff)


class MadeUp(Edition2004):
    name, title = "made-up", "A made-up edition"
    cracks = Uses(BondSpacing)


def sheet_lines(code):
    job = prepare(project(BEAM, code=code), frames(My=120))
    recorder = Recorder(1)
    Checker(job, job.parts[0])(job.parts[0].chunk(), trace=recorder)
    return {line.symbol: line for topic in recorder.topics for line in topic.lines if len(line.values)}


def test_an_edition_with_another_crack_spacing_changes_the_width_and_the_clause(monkeypatch):
    monkeypatch.setitem(rcpost.codes.editions(), MadeUp.name, MadeUp)
    usual, other = sheet_lines("en1992-2004"), sheet_lines(MadeUp.name)
    spacing = 20 / (3.6 * usual["ρ_eff"].values[0])
    assert other["w_k"].values[0] == pytest.approx(spacing * usual["Δε"].values[0])
    assert other["util_crack"].values[0] < 0.9 * usual["util_crack"].values[0]
    assert (usual["s_r"].clause, other["s_r"].clause) == ("(7.11), (7.14), (7.15)", "(X.1)")
