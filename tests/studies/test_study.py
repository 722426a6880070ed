"""`rcpost study` against Gueorguieva (2026), doi:10.71167/uaceg.2026.590105, hand figures and `rcpost check`."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from pytest import approx

import rcpost
from rcpost.studies.sweep.quantities import RESULTS
from support.cli import run
from support.models import BEAM, SLAB, check_one, frames, project, section, shells, write_project
from support.published import reference_rows

STRESS = {"stress": 200}
PAPER = {"diameter": 16, "ratio": 0.002, "stress": 200, "w_lim": 0.4, "bond": "good", "cover": 25}
STRIP = section(SLAB, bottom={"x": "16@150"}, top=None)
COLUMN = section(BEAM, shape="circle", diameter=500, bars="8x20", width=None, height=None, bottom=None, top=None)
TEE = section(BEAM, shape="tee", flange_width=900, flange_thickness=120)


@pytest.fixture(scope="module")
def shipped(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studies")
    result = run("study", rcpost.example("studies", folder) / "gueorguieva.toml", "--out", folder / "out")
    assert result.exit_code == 0
    return folder / "out"


@pytest.fixture
def figures(monkeypatch):
    """The figures that would be saved."""
    kept = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: kept.append(figure))
    return kept


def spacings(shipped, name, second, first="depth"):
    return pd.read_csv(shipped / f"{name}.csv").pivot(index=first, columns=second, values="max_spacing")


def test_one_command_writes_all_the_papers_studies(shipped):
    names = [f"factors-{name}" for name in ("depth", "cover", "diameter", "ratio")]
    names += [f"spacing-{name}" for name in ("ratio", "stress", "depth", "cover", "bond", "width-limit")]
    assert {file.name for file in shipped.iterdir()} == {name + end for name in names for end in (".csv", ".png")}
    for name in names:
        assert set(pd.read_csv(shipped / f"{name}.csv")["status"]) == {"ok"}
        assert imread(shipped / f"{name}.png").std() > 0.05


def test_the_shipped_studies_give_the_ratios_that_the_paper_prints(shipped):
    bond = spacings(shipped, "spacing-bond", "bond").loc[200:]
    assert list(bond["good"] / bond["poor"]) == approx([1.7778] * len(bond), abs=1e-4)
    assert bond["good"].loc[[200, 250, 300, 500, 800]].idxmin() == 250
    limit = spacings(shipped, "spacing-width-limit", "w_lim").loc[[200, 1000]]
    assert list(limit[0.4] / limit[0.3]) == approx([2.06, 2.01], abs=0.005)
    stress = spacings(shipped, "spacing-stress", "stress").loc[[200, 550]]
    assert list(stress[160] / stress[360]) == approx([8.2, 7.49], abs=0.01)


def test_table_7_3n_stands_beside_the_formula(shipped):
    rows = pd.read_csv(shipped / "spacing-stress.csv").query("depth == 300").set_index("stress")
    assert list(rows["spacing_table_7_3N"].loc[160:360:8]) == approx([300, 300, 250, 200, 150, 100])


def test_every_reference_row_of_the_papers_study():
    inputs = {
        "depth": "h_mm",
        "cover": "c_mm",
        "diameter": "phi_mm",
        "ratio": "rho_p",
        "stress": "sigma_s_MPa",
        "w_lim": "w_lim_mm",
        "k_w": "k_w",
    }
    results = {
        "k_fl_simpl": "k_fl_simpl",
        "k_1r_simpl": "k_1r_simpl",
        "bracket": "bracket_mm",
        "max_diameter": "phi_max_mm",
        "max_spacing": "s_max_mm",
    }

    def found(row):
        fixed = {name: float(row[column]) for name, column in inputs.items()}
        vary = {"bond": [{"0.9": "good", "1.2": "poor"}[row["k_b"]]]}
        return rcpost.study(section=STRIP, code="pren1992-2021", vary=vary, fixed=fixed).iloc[0]

    for row in reference_rows("spacing_study.csv"):
        ours = found(row)
        for name, column in results.items():
            blank = 0 if row["claim"] == "bracket_negative" else np.nan
            assert ours[name] == approx(float(row[column] or blank), rel=2e-5, abs=1e-6, nan_ok=True), (row, name)
        if row["changed_input"]:
            changed = found(row | dict([row["changed_input"].split("=")]))
            assert changed["max_spacing"] == approx(float(row["s_max_changed_mm"]), rel=2e-5)


def test_the_range_where_the_formula_breaks_down_has_a_status_and_is_shaded(tmp_path, figures):
    """With r = 40 mm, k_fl,simpl is 0 at h = 140 and 0.5 at h = 280."""
    fixed = PAPER | {"cover": 35, "diameter": 10}
    table = rcpost.study(
        section=STRIP, vary={"depth": range(100, 401, 10)}, fixed=fixed, show="max_spacing", out=tmp_path
    )
    ranges = table.groupby("indirect_status")["depth"].agg(["min", "max"]).T.to_dict("list")
    assert ranges == {"not applicable": [100, 140], "unreliable": [150, 270], "ok": [280, 400]}
    assert table["max_spacing"].isna().equals(table["depth"] <= 140)
    axes = figures[0].axes[0]
    bands = {patch.get_label(): (patch.get_x(), patch.get_x() + patch.get_width()) for patch in axes.patches}
    assert bands == {"Formula breaks down": (100, 145), "Unreliable on all curves": (145, 275)}
    assert axes.get_ylim()[1] < table["max_spacing"].max()
    assert "Table 7.3N of 2004" in [text.get_text() for text in figures[0].legends[0].get_texts()]


@pytest.mark.parametrize("code", ["en1992-2004", "en1992-2023"])
@pytest.mark.parametrize(
    ("keys", "layer", "forces"),
    [
        (BEAM, "bottom", {"My": 60, "N": 50}), (BEAM, "top", {"My": -60, "N": 50}), (TEE, "top", {"My": -60, "N": 50}),
        (COLUMN, None, {"My": 60, "N": 50}), (SLAB, "bottom", {"mxx": 60, "nxx": 50}),
        (SLAB, "Top y", {"myy": -60, "nyy": 50}),
    ],
)  # fmt: skip
def test_a_row_is_what_check_gives_for_that_section(code, keys, layer, forces):
    fixed = {"moment": 60, "axial": 50}
    row = rcpost.study(section=keys, layer=layer, code=code, vary={"cover": [20, 35]}, fixed=fixed).iloc[1]
    checked = check_one(section(keys, cover=35), forces, code=code, cracking="always")
    assert list(row[["crack_width", "sigma_s", "util_crack"]]) == approx(
        list(checked[["crack_width", "sigma_s", "util_crack"]])
    )
    surface = 1 if code == "en1992-2004" else 1.7 * row["k_1r"]
    assert row["crack_width"] == approx(surface * row["crack_spacing"] * row["strain_difference"] / 1000)


@pytest.mark.parametrize("code", ["sp63", "snip-2.03.01-84"])
@pytest.mark.parametrize(("keys", "layer", "forces"), [(BEAM, "bottom", {"My": 30}), (SLAB, "top_y", {"myy": -30})])
def test_a_row_is_what_check_gives_under_the_russian_codes(code, keys, layer, forces):
    keys = section(keys, concrete="B25", steel="A400" if code == "sp63" else "A-III")
    table = rcpost.study(section=keys, layer=layer, code=code, vary={"total_factor": [1.4, 15]}, fixed={"moment": 30})
    content = project(keys, code=code, cracking="always")
    content["combinations"]["CH"] = {"kind": "characteristic", "factors": {"L": 1.4}}
    checked = rcpost.check(content, (shells if keys["shape"] == "shell" else frames)(**forces)).elements.iloc[0]
    names = ["crack_width", "crack_width_short", "util_crack"]
    row = table.iloc[0]
    assert list(row[names]) == approx(list(checked[names]))
    assert list(table["status"]) == ["ok", "steel yields"]
    if code == "sp63":
        assert row["crack_width"] == approx(1.4 * 0.5 * row["psi_s"] * row["sigma_s"] / 200e3 * row["crack_spacing"])


def test_equivalent_materials_are_named_and_can_be_stated():
    content = {"section": BEAM, "vary": {"code": ["en1992-2023", "sp63"]}, "equivalents": {"C30/37": "B30"}}
    table = rcpost.study(content, fixed=STRESS)
    russian = section(BEAM, concrete="B30", steel="A500")
    assert table["crack_width"][1] == approx(
        rcpost.study(section=russian, code="sp63", vary={"stress": 200})["crack_width"][0]
    )
    assert any("C30/37 is taken as B30" in note for note in table.attrs["notes"]["study"])


def test_the_shipped_beam_has_a_result_in_every_row(tmp_path):
    assert set(rcpost.study(rcpost.example("studies", tmp_path) / "beam.toml")["status"]) == {"ok"}


def test_a_stress_gives_the_moment_of_the_textbook_cracked_section():
    row = rcpost.study(section=section(BEAM, top=None), vary={"stress": [250]}).iloc[0]
    area, depth = 4 * np.pi * 100, 460
    n_rho = 15 * area / (300 * depth)
    x = depth * (np.sqrt(n_rho**2 + 2 * n_rho) - n_rho)
    assert row["moment"] == approx(250 * area * (depth - x / 3) / 1e6, rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "fixed", "follows"),
    [(SLAB, {"diameter": 16}, "spacing"), (SLAB, {"spacing": 100}, "diameter"), (BEAM, {"count": 3}, "diameter")],
)
def test_the_bars_follow_a_ratio_on_b_d(keys, fixed, follows):
    table = rcpost.study(section=keys, vary={"ratio": [0.004, 0.012]}, fixed=STRESS | fixed)
    per_width = 3 / 300 if keys is BEAM else 1 / table["spacing"]
    ratio = per_width * np.pi * table["diameter"] ** 2 / 4 / (table["depth"] - 30 - table["diameter"] / 2)
    assert list(ratio) == approx([0.004, 0.012], rel=1e-6)
    assert [name for name in ("spacing", "diameter") if np.ptp(table[name]) > 10 * (name == "spacing")] == [follows]


def test_a_parameter_of_the_code_can_be_varied():
    widths = rcpost.study(section=BEAM, vary={"K_W": np.array([1.3, 1.7])}, fixed=STRESS)["crack_width"]
    assert widths[1] / widths[0] == approx(1.7 / 1.3)


def test_sections_outside_the_range_get_a_status_and_no_figures(tmp_path):
    content = {"section": BEAM, "cracking": "auto", "vary": {"moment": [5, 100, 400], "count": [4, 20]}}
    table = rcpost.study(content, out=tmp_path)
    assert list(table["status"]) == ["uncracked", "ok", "steel yields", *["bars do not fit"] * 3]
    assert list(table["crack_width"].isna()) == [False, False, True, True, True, True]
    assert "Bars do not fit: 3 of 6 rows." in table.attrs["notes"]["study"]


def test_no_bar_will_do_where_the_cover_takes_up_the_whole_width():
    fixed = PAPER | {"depth": 400, "cover": 70, "w_lim": 0.2}
    row = rcpost.study(section=STRIP, vary={"stress": [360]}, fixed=fixed).iloc[0]
    assert (row["max_spacing"], row["indirect_status"]) == (0, "no bar will do")


def test_a_section_of_a_project_needs_no_forces_and_equals_one_by_hand(tmp_path):
    content = project(SLAB, BEAM, code="en1992-2004", results={"files": ["absent.csv"]})
    file = write_project(tmp_path / "project.toml", content)
    study = [
        "--vary",
        "height=400:600:3",
        "--vary",
        "bond=good,POOR",
        "--set",
        "stress=250",
        "--set",
        "modular_ratio=15",
    ]
    hand = "--width 300 --height 500 --cover 30 --bottom 4x20 --top 2x16 --concrete C30/37 --steel B500B"
    assert run("study", file, "--section", "Beam", *study, "--out", tmp_path / "a").exit_code == 0
    assert run("study", *hand.split(), "--code", "en1992-2004", *study, "--out", tmp_path / "b").exit_code == 0
    first, second = (pd.read_csv(tmp_path / name / "study.csv") for name in "ab")
    assert list(first["depth"]) == [400, 500, 600] * 2
    pd.testing.assert_frame_equal(first, second)


def test_the_caller_overrides_a_study_which_overrides_its_file(tmp_path):
    write_project(tmp_path / "project.toml", project(SLAB))
    studies = [
        {"name": "a", "vary": {"cover": [30]}},
        {"name": "b", "vary": {"cover": [30]}, "fixed": {"stress": 150, "creep": 1}},
    ]
    file = write_project(tmp_path / "s.toml", {"project": "project.toml", "fixed": {"moment": 30}, "studies": studies})
    table = rcpost.study(file).set_index("study")
    assert (table.loc["a", "moment"], table.loc["b", "sigma_s"]) == approx((30, 150))
    assert list(rcpost.study(file, only="B", fixed={"moment": 20})["moment"]) == [20]


def test_users_text_is_never_mathtext(tmp_path):
    content = {"title": r"Плита $\nosuch{$", "name": "плита 1", "section": SLAB, "vary": {"bond": ["good", "poor"]}}
    rcpost.study(content, fixed=STRESS, show=["max_spacing", "k_fl", "width"], out=tmp_path)
    assert imread(tmp_path / "плита 1.png").std() > 0.05


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"vary": {"covr": [30]}}, 'Did you mean "cover"'),
        ({"vary": {"cover": [0.03]}}, "Give it in mm"),
        ({"vary": {"ratio": [0.5]}}, "such as 0.005"),
        ({"vary": {"cover": []}}, "needs a list"),
        ({"vary": {"cover": [float("nan")]}}, "finite"),
        ({"vary": {"cover": [30], "depth": [400], "count": [3]}}, "one or two inputs"),
        ({"vary": {"cover": [30], "depth": list(range(300, 320))}}, "more than 12"),
        ({"vary": {"spacing": [100]}}, "a rectangle has no spacing"),
        ({"vary": {"count": [40]}}, "fit in none"),
        ({"vary": {"ratio": [0.01], "diameter": [16]}}, "not whole"),
        ({"vary": {"concrete": ["C31"]}}, "not a concrete class"),
        ({"fixed": {}}, "either a stress or a moment"),
        ({"fixed": {"stress": 200, "moment": 50}}, "either a stress or a moment"),
        ({"fixed": {"stress": 200, "axial": 50}}, "pure bending"),
        ({"fixed": {"moment": -50}}, "hogging"),
        ({"code": "en1992-2004", "show": "k_fl_simpl"}, "2004 has no k_fl_simpl"),
        ({"show": "spacing"}, "max_spacing"),
        ({"layer": "top_y"}, "no layer"),
        ({"section": section(BEAM, top=None), "layer": "top"}, "no top bars"),
        ({"name": "../up"}, "cannot name a file"),
        ({"name": "NUL"}, "cannot name a file"),
        ({"vary": None}, "give one or two|nothing is varied"),
        ({"project": project(SLAB, BEAM), "section": None}, "several sections"),
        ({"project": project(SLAB, BEAM), "section": "bean"}, 'Did you mean "beam"'),
        ({"project": project(SLAB)}, "Keep one"),
        ({"vary": None, "studies": [{"name": name, "vary": {"cover": [30]}} for name in "aA"]}, "two studies"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, changes, message):
    content = {"section": BEAM, "vary": {"cover": [30]}, "fixed": STRESS} | changes
    with pytest.raises(rcpost.InputError, match=message):
        rcpost.study(content, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_every_result_is_found_under_some_code():
    table = rcpost.study(section=BEAM, vary={"code": ["en1992-2023", "sp63"]}, fixed=STRESS)
    assert table[list(RESULTS)].notna().any().all()
