"""`rcpost fracture` as users run it."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from pytest import approx

import rcpost
from support.cli import run
from support.models import BEAM, SLAB, check_one, frames, project, section, shells, write_project

QUICK = {"fineness": 2, "stresses": [300], "codes": []}
STRESSES = [100, 150, 200, 250, 300, 350, 400]


@pytest.fixture(scope="module")
def bi_3(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fracture")
    result = run("fracture", rcpost.example("bi-3", folder) / "fracture.toml", "--out", folder / "out")
    assert result.exit_code == 0
    return folder / "out", result.output, pd.read_csv(folder / "out" / "fracture.csv")


def at_moment(*arguments, **options):
    return rcpost.fracture(*arguments, **QUICK | options).iloc[-1]


def test_bi_3_matches_an_independent_prototype_of_the_method(bi_3):
    curve = bi_3[2].query("given == 'stress'")
    assert list(curve["sigma_s"]) == STRESSES
    assert list(curve["moment"]) == approx([18.02, 25.74, 33.85, 42.06, 50.35, 58.69, 67.06], rel=0.01)
    assert list(curve["crack_height"]) == approx([206, 231, 243, 251, 256, 260, 263], rel=0.01)
    assert list(curve["crack_width"]) == approx([0.036, 0.056, 0.076, 0.097, 0.119, 0.141, 0.163], rel=0.03)
    assert list(curve["K_I"]) == approx([25] * 7, rel=0.005)


@pytest.mark.parametrize(
    ("code", "widths"),
    [
        ("en1992-2004", [0.044, 0.070, 0.106, 0.143, 0.179, 0.215, 0.251]),
        ("snip-2.03.01-84", [0.070, 0.105, 0.141, 0.176, 0.211, 0.246, 0.281]),
    ],
)
def test_bi_3_has_the_codes_short_term_widths_as_worked_by_hand(bi_3, code, widths):
    assert list(bi_3[2][f"width_{code}"][:7]) == approx(widths, abs=0.0006)


def test_bi_3_has_the_short_term_widths_of_sp_as_worked_by_hand():
    """The hand figures take the reported cracking moment of 12.7 kN m. With y_t = 190.2 mm and I_red = 8.095e8 mm⁴,
    1.3 R_bt,ser I_red/y_t is that for R_bt,ser = 2.3 MPa."""
    materials = {"concrete": {"class": "B40", "fctm": 2.3}, "steel": {"class": "A500", "Es": 190000}}
    keys = {"width": 144, "height": 395, "cover": 21.133, "bottom": "2x17.734", **materials}
    table = rcpost.fracture(section=keys, code="sp63", codes=["sp63", "en1992-2004"], fineness=2)
    assert list(table["width_sp63"]) == approx([0.038, 0.091, 0.143, 0.196, 0.249, 0.301, 0.354], abs=0.0006)
    assert any("B40 is taken as C32/40" in note for note in table.attrs["notes"])


def test_a_code_may_name_its_annex():
    """The UK annex keeps the recommended k_3 and k_4."""
    row = at_moment(section=BEAM, moment=100, code="en1992-2004+UK", codes=["en1992-2004+UK", "en1992-2004+none"])
    assert row["width_en1992-2004+UK"] == approx(row["width_en1992-2004"])


def test_it_prints_and_files_its_assumptions_and_gives_no_verdict(bi_3):
    out, printed, _ = bi_3
    filed = (out / "fracture_constants.csv").read_text(encoding="utf-8-sig")
    for text in (printed, filed):
        assert "not validated against measurements" in text
        for name in ("bond_B", "bond_alpha", "toughness", "crack_spacing"):
            assert any(name in line and "assumed" in line for line in text.splitlines())
        assert not {"pass", "fail"} & set(text.lower().replace(":", " ").split())
    assert imread(out / "fracture.png").std() > 0.1


def test_a_codes_width_is_what_check_gives_at_the_moment_beside_it():
    row = at_moment(section=BEAM, moment=100, codes=["en1992-2023"])
    checked = check_one(
        section(BEAM, kt=0.6), {"My": row["moment_en1992-2023"]}, kinds=["frequent"], cracking="always",
        parameters={"crack_combination": "frequent"},
    )  # fmt: skip
    assert (checked["sigma_s"], checked["crack_width"]) == approx((row["sigma_s"], row["width_en1992-2023"]), rel=1e-5)


def test_options_give_the_same_as_the_call(tmp_path):
    options = "--width 300 --height 500 --cover 30 --bottom 4x20 --top 2x16 --concrete c30/37 --steel B500B"
    more = "--moment -50 --stresses 300 --fineness 2 --toughness 30 --codes en1992-2004"
    result = run("fracture", "--out", tmp_path, *options.split(), *more.split())
    expected = at_moment(section=section(BEAM, bottom="2x16", top="4x20"), moment=50, toughness=30)
    assert "top bars" in result.output
    assert pd.read_csv(tmp_path / "fracture.csv")["crack_width"].iloc[-1] == approx(expected["crack_width"], abs=1e-6)


def test_an_element_gives_its_zones_bars_and_its_largest_service_moment():
    content = project(BEAM, kinds=["quasi-permanent"], zones=[{"elements": "7", "top": "2x16"}])
    content["combinations"] |= {
        name: {"kind": kind, "factors": {"L": factor}}
        for name, kind, factor in [("CH", "characteristic", 1.5), ("U", "ultimate", 2)]
    }
    source = frames(element=[6, 7, 7], point=["a", "a", "b"], My=[99, 40, -60])
    largest = at_moment(content, source, element=7)
    assert largest["moment"] == approx(90)
    assert largest["crack_width"] == approx(at_moment(section=section(BEAM, top="4x16"), moment=-90)["crack_width"])
    assert at_moment(content, source, element=7, point="a", combination="Quasi-Permanent")["moment"] == approx(40)
    assert at_moment(content, source, element=7, layer="bottom")["moment"] == approx(60)


def test_a_shell_is_a_strip_along_its_most_loaded_bars_with_a_lever_arm_of_statics():
    table = rcpost.fracture(project(SLAB), shells(mxx=10, myy=-40), element="1", **QUICK)
    constants = {each["name"]: each["value"] for each in table.attrs["constants"]}
    assert (constants["b"], constants["h"], constants["A_s"]) == approx((1000, 250 - 30 - 12 - 6, 754), rel=1e-3)
    assert "top_y" in table.attrs["name"]
    assert 0.9 * 202 < 40e6 / (754 * table["sigma_s"].iloc[-1]) < 1.02 * 202


@pytest.mark.parametrize(
    ("keys", "moment", "status", "width"),
    [
        (BEAM, 0, "no stable crack", 0), (BEAM, 5, "no stable crack", 0), (BEAM, 275, "steel yields", np.nan),
        (BEAM, 1e5, "steel yields", np.nan), (section(BEAM, bottom="5x32"), 600, "concrete crushes", np.nan),
    ],
)  # fmt: skip
def test_a_load_outside_the_range_gets_a_status_and_no_made_up_width(keys, moment, status, width):
    row = at_moment(section=keys, moment=moment, stresses=[600])
    assert (row["status"], row["crack_width"]) == (status, approx(width, nan_ok=True))


def test_a_curve_without_any_solution_is_still_written(tmp_path):
    rcpost.fracture(section=BEAM, moment=1, stresses=[600], fineness=2, out=tmp_path)
    assert list(pd.read_csv(tmp_path / "fracture.csv")["status"]) == ["steel yields", "no stable crack"]
    assert imread(tmp_path / "fracture.png").std() > 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"section": section(BEAM, shape="tee", flange_width=900, flange_thickness=100)}, "is a tee"),
        ({"section": section(BEAM, top=None), "moment": -50}, "no top bars"),
        ({"section": section(BEAM, bottom=["5x32", "5x32"])}, "above the model's range of 4%"),
        (
            {"section": section(SLAB, thickness=80, bottom={"x": "6@900"}, top=None, cover=20)},
            "Murashev's crack spacing",
        ),
        ({"section": BEAM, "crack_spacing": 1400}, "outside the model's range"),
        ({"section": BEAM, "toughness": 0.8}, r"N/mm\^1.5"),
        ({"section": BEAM, "moment": 50e6}, "Give it in kN m"),
        ({"section": BEAM, "moment": -50, "layer": "bottom"}, "stretches the top"),
        ({"section": BEAM, "element": 1}, "a project's element"),
        ({"section": BEAM, "codes": ["en1992-2005"]}, "unknown code"),
        ({"section": section(BEAM, concrete="C3", name=None)}, r"input, \[section\]: "),
        ({}, "no section is given"),
    ],
)
def test_a_section_outside_the_range_is_refused(options, message):
    with pytest.raises(rcpost.InputError, match=message):
        rcpost.fracture(**QUICK | options)


@pytest.mark.parametrize(
    ("forces", "options", "message"),
    [
        ({"My": 100, "N": -300}, {}, r"pure bending.* add 25%.*--moment 100 --layer bottom"),
        ({"My": 100, "Mz": 30}, {}, "add 50%"),
        ({"My": np.nan}, {}, "missing or not finite"),
        ({"My": 100}, {"layer": "top"}, "no moment stretches its top bars"),
        ({"My": 100}, {"combination": "QP"}, 'no service combination "QP"'),
        ({"My": 100}, {"element": 2}, 'no element "2"'),
        ({"My": 100}, {"element": None}, "no element is named"),
    ],
)
def test_an_element_outside_the_range_is_refused(forces, options, message):
    with pytest.raises(rcpost.InputError, match=message):
        rcpost.fracture(project(BEAM), frames(**forces), **QUICK | {"element": 1} | options)


def test_a_moment_by_hand_replaces_an_elements_forces():
    assert at_moment(project(BEAM), frames(My=100, N=-300), element="frame:1", moment=80)["moment"] == approx(80)


def test_a_title_is_never_mathtext_and_an_input_is_never_overwritten(tmp_path):
    content = {"title": r"Балка $\nosuch{$ 梁", "section": BEAM, **QUICK}
    assert run("fracture", write_project(tmp_path / "a.toml", content), "--out", tmp_path).exit_code == 0
    result = run("fracture", write_project(tmp_path / "fracture.csv", content), "--out", tmp_path)
    assert (result.exit_code, "would be overwritten" in result.output) == (2, True)
