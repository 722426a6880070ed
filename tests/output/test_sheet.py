"""The calculation sheet says what the batch found, and can be redone by hand."""

import re
from html import escape
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.api.explain import Sheet
from rcpost.batch.executors import open_pool
from rcpost.batch.run import run_job
from rcpost.codes import editions
from rcpost.mapping.job import prepare
from rcpost.model import COMPONENTS, Kind
from rcpost.output.pages import symbols
from rcpost.output.sheet.build import build_sheet
from rcpost.output.sheet.content import ratio_text
from rcpost.structure import recognise
from support import buildings
from support.cli import run
from support.models import BEAM, SLAB, frames, grid, project, section, shells

CODES = sorted({edition.name for edition in editions().values()})
COMBINATIONS = {
    "QP": {"kind": "quasi-permanent", "factors": {"G": 1.0, "Q": 0.3}},
    "CH": {"kind": "characteristic", "factors": {"G": 1.0, "Q": 1.0}},
    "U1": {"kind": "ultimate", "factors": {"G": 1.35, "Q": 1.5}},
    "U2": {"kind": "ultimate", "factors": {"G": 1.0, "Q": -1.5}},
}
NO_RECTANGLE = dict.fromkeys(["width", "height", "bottom", "top"])
SECTIONS = (
    section(SLAB, elements="1-3", bar_angle=25),
    section(SLAB, name="one mesh", elements="4", top=None),
    section(BEAM, elements="1-2", links="8@200"),
    section(BEAM, name="tee", elements="3", shape="tee", flange_width=800, flange_thickness=120, top="4x12"),
    section(BEAM, name="round", elements="4", shape="circle", diameter=500, bars="8x20", **NO_RECTANGLE),
)


def random_source(seed):
    random, tables = np.random.default_rng(seed), {}
    for kind, sizes in ((Kind.SHELL, [80, 80, 40, 25, 25, 8, 40, 40]), (Kind.FRAME, [200, 20, 60, 5, 70, 15])):
        keys = pd.MultiIndex.from_product([range(1, 5), ["a", "b"], ["G", "Q"]], names=["element", "point", "case"])
        forces = random.normal(size=(len(keys), len(sizes))) * sizes
        tables[f"{kind.label}s"] = pd.DataFrame(forces, keys, COMPONENTS[kind]).reset_index()
    return rcpost.from_arrays(**tables, force_unit="kN", length_unit="m")


def value(sheet, symbol, **where):
    rows = sheet.values[sheet.values.symbol == symbol]
    for column, wanted in where.items():
        rows = rows[rows[column] == wanted]
    return rows.value.iloc[0]


@pytest.mark.parametrize("code", CODES)
def test_the_working_of_random_elements_ends_in_the_utilisations_of_the_batch(code):
    keys, source = project(*SECTIONS) | {"combinations": COMBINATIONS}, random_source(CODES.index(code))
    batch, worked = rcpost.check(keys, source, code=code).elements, set()
    for row in batch.to_dict("records"):
        sheet = rcpost.explain(keys, source, element=row["element"], kind=row["kind"], code=code)
        assert sheet.status == row["status"]
        assert_allclose(sheet.utilisation, row["utilisation"], rtol=1e-9)
        assert "<svg" in sheet.html
        if row["status"] not in ("pass", "fail"):
            continue
        assert row["governing_check"] in sheet.text.splitlines()[4]
        for name in (name for name in row if name.startswith("util_") and row[name] > 0):
            assert_allclose(sheet.utilisations[name.removeprefix("util_")], row[name], rtol=1e-9)
            lines = sheet.values[sheet.values.symbol == name].astype({"value": float})
            assert_allclose(lines.value.max(), row[name], rtol=1e-9, err_msg=f"{name} of {row['element']}")
            governing = lines[np.isclose(lines.value, row[name], rtol=1e-9)]
            assert row.get(name.replace("util", "combination"), "") in set(governing.combination)
            worked.add(name)
    assert "util_crack" in worked


def test_the_sheet_of_a_beam_holds_the_textbook_cracked_section():
    """b x²/2 = n A_s (d − x), and σ_s = M/(A_s (d − x/3))."""
    sheet = rcpost.explain(project(section(BEAM, top=None)), frames(My=100.0), element=1)
    steel, d = 4 * np.pi * 100, 500 - 30 - 10
    x = max(np.roots([150, 15 * steel, -15 * steel * d]))
    assert_allclose([value(sheet, "x"), value(sheet, "σ_s")], [x, 100e6 / steel / (d - x / 3)], rtol=1e-4)
    assert f"{x:.1f} mm in compression" in sheet.html


def test_forces_are_shown_as_read_factored_and_turned():
    """Bars at 90° swap mxx and myy."""
    keys = project(section(SLAB, bar_angle=90)) | {"combinations": {"QP": COMBINATIONS["QP"]}}
    text = rcpost.explain(keys, shells(element=1, case=["G", "Q"], mxx=[20.0, 10.0], myy=[5.0, 0.0]), element=1).text

    def numbers(start):
        return re.search(rf"^  {start}.*?  +(.*)", text, re.MULTILINE)[1].split()

    assert numbers("Q, as read") == ["0.3", "0", "0", "0", "10", "0", "0", "0", "0"]
    assert numbers("combined")[3:5] == ["23", "5"]
    assert numbers("in the section's axes: turned 90°")[3:5] == ["5", "23"]


def test_smoothed_forces_are_shown_beside_the_raw_ones():
    points, quads = grid(2, 2)
    source = shells(rcpost.Mesh.from_blocks(points, [("quad", quads)]), mxx=[-100.0, -20.0, -20.0, -20.0])
    keys = project(SLAB, smoothing=[{"name": "column", "points": [[1, 1, 0]], "size": 2.0}])
    text = rcpost.explain(keys, source, element=1).text
    assert re.search(r"L, as read +1 +0 +0 +0 +-100 ", text)
    assert re.search(r"smoothed: the mean of its region +0 +0 +0 +-40 ", text)
    assert re.search(r"PASS.*raw forces the utilisation is [\d.]+ \(fail\)", text, re.DOTALL)


def test_the_worst_office_element_of_each_check_gets_the_utilisations_of_the_batch():
    """The office adds what needs a mesh: punching, spans, and bars that are turned."""
    job = recognise(prepare(Path(__file__).parents[2] / "sample_models" / "office" / "lean.toml"))
    with open_pool() as pool:
        results = run_job(job, pool)
    for name in results.deciding:
        if not np.isnan(values := results.columns[name]).all():
            sheet = Sheet(build_sheet(job, int(np.nanargmax(values))))
            worked = sheet.values.value[sheet.values.symbol == name].astype(float).max()
            assert_allclose([worked, sheet.utilisations[name.removeprefix("util_")]], np.nanmax(values), rtol=1e-9)


def test_a_named_combination_is_cracked_by_the_others():
    keys = project(SLAB) | {"combinations": {name: COMBINATIONS[name] for name in ("QP", "CH")}}
    source = shells(element=1, case=["G", "Q"], mxx=[10.0, 40.0])
    sheet = rcpost.explain(keys, source, element=1, combination="qp")
    assert set(sheet.values.combination) == {"QP", ""}
    assert value(sheet, "σ_ct/f_ct") < 1
    assert value(sheet, "cracked")
    assert_allclose(value(sheet, "w_k"), rcpost.check(keys, source).elements.crack_width[0])


def test_a_named_point_is_shown_and_the_verdict_stays_that_of_the_element():
    source = frames(element=1, point=["end", "middle"], My=[60.0, 400.0])
    sheet = rcpost.explain(project(BEAM), source, element=1, point="end")
    assert set(sheet.values.point) == {"end", ""}
    assert value(sheet, "util_crack") < 1 < sheet.utilisation
    assert "point middle" in sheet.text.splitlines()[4]


def test_the_table_of_states_counts_those_that_were_checked_and_keeps_the_worst():
    source = frames(element=1, point=np.arange(20), My=np.arange(20) * 5.0)
    text = rcpost.explain(project(BEAM, kinds=["quasi-permanent", "ultimate"]), source, element=1, code="sp63").text
    rows = text.split("The 16 most utilised of 20 states\n")[1].split("\n\n")[0].splitlines()[1:]
    assert [int(row.split()[2]) for row in rows] == list(range(4, 20))


def test_an_uncracked_element_is_shown_where_it_comes_nearest_to_cracking():
    sheet = rcpost.explain(project(BEAM), frames(element=1, point=["a", "b", "c"], My=[5.0, 20.0, 9.0]), element=1)
    assert set(sheet.values.point) == {"b", ""}
    assert not value(sheet, "cracked")


@pytest.mark.parametrize(
    ("keys", "forces", "status"),
    [
        (section(SLAB, elements="2"), {"mxx": [1.0, 1.0]}, "no section"),
        (SLAB, {"mxx": [np.inf, 1.0]}, "invalid forces"),
        (section(SLAB, top=None, bottom={"x": "12@150"}), {"nyy": [2000.0, 0.0]}, "no equilibrium"),
    ],
)
def test_an_element_without_a_verdict_is_told_why(keys, forces, status):
    sheet = rcpost.explain(project(keys), shells(**forces), element=1)
    assert sheet.status == status
    assert np.isnan(sheet.utilisation)
    assert f"NO VERDICT: {status}" in sheet.text
    assert f"NO VERDICT: {status}" in sheet.html
    assert not re.search(r"^  crack .* pass", sheet.text, re.MULTILINE)


@pytest.mark.parametrize(
    ("ratio", "text"), [(1.0, "1.000"), (1 + 1e-12, "1.000"), (1 + 1e-8, "1.001"), (0.5, "0.500"), (0.0, "0.000")]
)
def test_no_failure_is_rounded_down_to_one(ratio, text):
    assert ratio_text(ratio) == text


def test_subscripts_are_set_in_symbols_alone():
    assert symbols("h_c,eff k_1/r σ_ct/f_ct") == "h<sub>c,eff</sub> k<sub>1/r</sub> σ<sub>ct</sub>/f<sub>ct</sub>"
    assert symbols("util_crack <b>") == "util_crack &lt;b&gt;"


def test_the_command_prints_text_and_writes_either_form(tmp_path):
    path = buildings.write_building(tmp_path)
    printed = run("explain", path, "--element", buildings.FAILING)
    assert printed.exit_code == 1
    assert all(name in printed.output for name in (buildings.SLAB_NAME, buildings.COMBINATION, "FAIL"))
    for name in ("sheet.txt", "sheet.HTML"):
        assert run("explain", path, "--element", 1, "--kind", "frame", "--out", tmp_path / name).exit_code == 0
    assert (tmp_path / "sheet.txt").read_text(encoding="utf-8").startswith("Frame 1, columns\n")
    page = (tmp_path / "sheet.HTML").read_text(encoding="utf-8")
    assert escape(buildings.TITLE) in page
    assert not re.search("<img|<script|<b>", page)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--element", 1], '"shell:1" or "frame:1"'),
        (["--element", 99], 'no element "99"'),
        (["--element", 5, "--kind", "frame"], 'no frame "5"'),
        (["--element", 5, "--combination", "Ветир"], 'Did you mean "Ветер"'),
        (["--element", 5, "--point", "3"], "one point"),
        (["--element", 5, "--out", "{project}"], "this is an input"),
    ],
)
def test_bad_options_are_explained(tmp_path, options, message):
    path = buildings.write_building(tmp_path)
    result = run("explain", path, *(str(option).format(project=path) for option in options))
    assert result.exit_code == 2
    assert message in result.output
