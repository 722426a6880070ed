"""Annex files: ours, the user's own, what is said of doubtful values, and annexes side by side."""

import html
import json
import pickle
import re
import tomllib

import pandas as pd
import pytest

import rcpost
from rcpost import InputError
from rcpost.checks import check_names
from rcpost.codes.annex import STANDINGS
from rcpost.codes.eurocode2.annexes.choices import CHOICES
from rcpost.codes.eurocode2.annexes.formulas import FORMULAS
from rcpost.codes.eurocode2.parameters import Parameters
from rcpost.model import Kind
from rcpost.project.annexes import FOLDER, code_with, load_annex, shipped_annexes
from support.cli import run
from support.models import BEAM, SLAB, project, section, shells, table, write_project

OLD = "en1992-2004"
RURITANIA = """
title = "Ruritania"
[parameters]
gamma_C = 1.6
w_max = { value = { XC = 0.25, XC1 = 0.5 }, standing = "recalled", source = "A lecture" }
[formulas]
crack_spacing = "de"
[en1990]
gamma_G = 1.4
[psi]
office = [0.6, 0.4, 0.2]
[[gaps]]
text = "its rule for punching."
checks = "punching"
[[gaps]]
text = "its rule for bending."
checks = "bending"
"""


@pytest.fixture
def written(tmp_path):
    """Writes a beam's project with these keys, and an annex file if its text is given."""
    forces = table(Kind.FRAME, element=1, case=["G", "Q"], My=[70.0, 20.0], Vz=[40.0, 20.0])
    pd.DataFrame(forces).to_csv(tmp_path / "forces.csv", index=False)

    def write(own=None, **keys):
        if own is not None:
            (tmp_path / "RU.toml").write_text(own, encoding="utf-8")
        content = project(
            section(BEAM, links="8@150", member="beam"), code=OLD, combinations={},
            actions={"G": "permanent", "Q": "office"},
            results={"files": ["forces.csv"], "force_unit": "kN", "length_unit": "m"},
        )  # fmt: skip
        return write_project(tmp_path / "project.toml", content | ({} if own is None else {"annex": "RU.toml"}) | keys)

    return write


def used(summary):
    return {each["name"]: each for each in summary["parameters_used"]}


@pytest.mark.parametrize("name", shipped_annexes())
def test_every_value_of_ours_has_a_source_and_a_standing(name):
    annex = load_annex(name, FOLDER, "")
    entries = {**annex.parameters, **annex.formulas, **annex.en1990, **annex.psi}
    assert (annex.name, annex.code, len(entries) > 15) == (name, OLD, True)
    for key, entry in entries.items():
        assert entry.standing in set(STANDINGS) - {"stated"}, key
        assert set(entry.source.split(", ")) <= annex.sources.keys(), key
    assert {check for gap in annex.gaps for check in gap.checks} <= {*check_names(), "sigma_c"}


def test_every_parameter_and_formula_says_what_uses_it():
    assert CHOICES.keys() == {*Parameters.known_keys(), *FORMULAS} - {"formulas"}


def test_a_made_up_annex_needs_one_file_alone(written):
    found = rcpost.check(written(RURITANIA))
    summary, values = found.summary, used(found.summary)
    assert summary["code_title"] == "EN 1992-1-1:2004 with annex RU"
    assert [values["gamma_C"][key] for key in ("value", "origin", "source")] == [1.6, "annex RU", "RU.toml"]
    assert {"ULS 1.4 G +1.5 Q", "QP 1 G +0.2 Q"} <= {each["name"] for each in summary["combinations"]}
    assert found.elements.util_crack[0] == pytest.approx(found.elements.crack_width[0] / 0.25)
    assert (summary["annex"]["recalled"], summary["annex"]["not_applied"]) == (["w_max"], ["its rule for bending."])
    assert values["crack_spacing"]["note"].startswith("φ/(3.6 ρ_eff)")
    assert "k3" not in values and any(each["file"].endswith("RU.toml") for each in summary["inputs"])


def test_an_annex_may_start_from_ours_and_a_project_overrides_single_values(written):
    own = 'based_on = "dk"\n[parameters]\ngamma_c = 1.4\nw_max = { xc3 = 0.35 }'
    values = used(rcpost.check(written(own, parameters={"gamma_S": 1.1, "w_max": {"XD1": 0.25}})).summary)
    assert [(values[key]["value"], values[key]["origin"]) for key in ("gamma_C", "gamma_S", "min_links_factor")] == [
        (1.4, "annex RU"), (1.1, "project"), (0.063, "annex RU"),
    ]  # fmt: skip
    assert [values["w_max"]["value"][name] for name in ("XC2", "XC3", "XD1")] == [0.4, 0.35, 0.25]


def test_a_stated_width_or_situation_is_not_defeated_by_the_annex():
    assert code_with(OLD, "FR", FOLDER, {"w_durability": 0.25}).limits.durable_width(["XS1"]) == 0.25
    assert code_with(OLD, "DK", FOLDER, {"situation": "accidental"}).strengths.factors[:2] == (1.2, 1.0)
    assert code_with(OLD, "DE", FOLDER, {"gamma_C": 1.35}).in_accidents().strengths.factors.concrete == 1.3


def test_doubtful_values_are_named_only_if_a_check_used_them(written, tmp_path):
    output = " ".join(run("check", written(annex="se"), "--out", tmp_path / "out", "--jobs", 1).output.split())
    about = json.loads((tmp_path / "out/summary.json").read_text(encoding="utf-8"))["annex"]
    assert {"min_steel_factor", "least_cover"} <= set(about["unknown"]) and "crack_spacing" in about["recalled"]
    assert not {"k_max", "min_wall_ratios", "gamma_C", "gamma_C_accidental"} & set(about["unknown"])
    assert re.search("national values of .*min_steel_factor.* are unknown.*crack_spacing.* only recalled", output)
    stated = rcpost.check(written(annex="SE", parameters={"min_steel_factor": 0.26})).summary
    assert "min_steel_factor" not in stated["annex"]["unknown"]
    covered = written(annex="SE", defaults={"c_min_dur": 20}, parameters={"formulas": {"crack_spacing": "se"}})
    about = rcpost.check(covered).summary["annex"]
    assert "least_cover" not in about["unknown"] and "crack_spacing" not in about["recalled"]


@pytest.mark.parametrize(
    ("annex", "lines"),
    [
        ("none", ["gamma_C 1.5 2.4.2.4(1) recommended", "gamma_S 1.15", "gamma_G 1.35"]),
        (
            "NO",
            [
                "alpha_cc 0.85 3.1.6(1) annex NO two sources",
                "0.26 9.2.1.1(1) recommended; the national value is unknown",
            ],
        ),
    ],
)
def test_the_report_lists_each_parameter_with_its_value_and_origin(written, tmp_path, annex, lines):
    run("report", written(annex=annex), "--out", tmp_path / "report.html", "--sheets", 0, "--jobs", 1)
    text = " ".join(
        html.unescape(re.sub("<[^>]*>", " ", (tmp_path / "report.html").read_text(encoding="utf-8"))).split()
    )
    assert [line for line in lines if line not in text] == []


def test_a_missing_frequent_combination_is_reported(written):
    summary = rcpost.check(written(annex="IT", en1990={"kinds": "quasi-permanent"})).summary
    assert summary["not_run"]["crack under frequent load"] == "there is no frequent combination"


@pytest.mark.parametrize(
    ("own", "keys", "message"),
    [
        (None, {"annex": "UKK"}, 'no annex "UKK". Did you mean "UK"'),
        (None, {"annex": "Germny"}, 'Did you mean "DE"'),
        (None, {"annex": "UK", "code": "en1992-2023"}, "is for EN 1992-1-1:2004, and its choices do not carry over"),
        (None, {"annex": "UK", "code": "sp63"}, "do not carry over"),
        (None, {"annex": "DE", "parameters": {"k3": 3}}, "k3: this has no effect"),
        ("", {"annex": "RUU.toml"}, 'Did you mean "RU.toml"'),
        ("[parameters]\ngama_C = 1.4", {}, r'RU.toml, \[parameters\]: unknown key "gama_C". Did you mean "gamma_C"'),
        ("[parameters]\ngamma_C = 14", {}, r"RU.toml, \[parameters\], gamma_C: 14 is outside"),
        ("[parameters]\ngamma_C = { value = 1.4, sorce = 'x' }", {}, 'Did you mean "source"'),
        ("[parameters]\nw_max = { XC5 = 0.3 }", {}, 'unknown key "XC5"'),
        ("[parameters]\nk_tc = 1", {}, "k_tc: EN 1992-1-1:2004 does not use this"),
        ("[formulas]\ncrack_spacing = 'dee'", {}, 'Did you mean "de"'),
        ("[formulas]\ncrack_spacing = 'de'", {"code": "en1992-2023"}, "does not use this"),
        ("[en1990]\ngama_Q = 1", {}, 'Did you mean "gamma_Q"'),
        ("[psi]\nofice = [1, 1, 1]", {}, 'Did you mean "office"'),
        ("[paramters]", {}, 'Did you mean "parameters"'),
        ("based_on = 'RU.toml'", {}, "based on itself"),
        ("[[gaps]]\ntext = 'x'\nchecks = 'punchng'", {}, 'Did you mean "punching"'),
    ],
)
def test_bad_annexes_are_refused(written, own, keys, message):
    with pytest.raises(InputError, match=message):
        rcpost.check(written(own, **keys))


@pytest.mark.parametrize("head", ["", 'code = "en1992-2023"\nbased_on = "UK"\n'])
def test_the_users_own_file_may_serve_the_2023_edition(written, head):
    values = used(rcpost.check(written(head + "[parameters]\nk_tc = 1.0", code="en1992-2023")).summary)
    assert (values["k_tc"]["value"], values["w_appearance"]["value"]) == (1.0, 0.4)


@pytest.mark.parametrize(("annex", "code", "named"), [("it", OLD, "IT"), ("RU.toml", "en1992-2023", "../RU.toml")])
def test_init_writes_the_annex_and_its_code(written, tmp_path, monkeypatch, annex, code, named):
    written("[parameters]\ngamma_C = 1.6")
    monkeypatch.chdir(tmp_path)
    run("init", "forces.csv", "--annex", annex, "--out", "job")
    keys = tomllib.loads((tmp_path / "job/project.toml").read_text(encoding="utf-8"))
    assert (keys["code"], keys["annex"]) == (code, named)
    with pytest.raises(InputError, match="do not carry over"):
        rcpost.init("forces.csv", "other", code="en1992-2023", annex="UK")


def test_national_crack_formulas_are_not_claimed_for_restraint():
    wall = section(SLAB, restraint={"kind": "end", "along": "x", "method": "en1992-3"})
    about = rcpost.check(project(wall, code=OLD, annex="FR"), shells(mxx=1)).summary["annex"]
    assert any("cracks from restraint" in text for text in about["not_applied"])


def test_national_rules_reach_other_processes():
    shear = pickle.loads(pickle.dumps(code_with(OLD, "DE", FOLDER).shear))
    assert shear.struts_clause == "annex, (6.9)"


def test_compare_sets_annexes_side_by_side_each_with_its_own_combinations(written, tmp_path):
    path = written(annex="UK")
    result = run("compare", path, "--annexes", "none,DK,IT", "--out", tmp_path / "out", "--jobs", 1)
    assert re.search(r"gamma_C\W+1.5\W+1.45\W+1.5", result.output)
    row = pd.read_csv(tmp_path / "out/compare.csv").iloc[0]
    for annex in ("DK", "IT"):
        alone = rcpost.check(path, code=f"{OLD}+{annex}").elements.iloc[0]
        assert row[f"utilisation_{OLD}+{annex}"] == pytest.approx(alone.utilisation, rel=1e-4)
        assert row[f"crack_width_{OLD}+{annex}"] == pytest.approx(alone.crack_width, rel=1e-4)
    codes = rcpost.compare(path, codes=f"{OLD},en1992-2023").summary["codes"]
    assert [each["code"] for each in codes] == [f"{OLD}+UK", "en1992-2023"]
    assert "The project's annex UK is not used." in codes[1]["warnings"]
