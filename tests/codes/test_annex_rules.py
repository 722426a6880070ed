"""The annexes' formulas, through the command line, against published runs and hand arithmetic."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.model import Kind
from support.cli import run
from support.models import BEAM, SLAB, check_one, frames, project, section, table, write_project
from support.sheet import traced

OLD = "en1992-2004"
C30 = {"class": "C30/37", "fctm": 2.9, "Ecm": 33000}
ULTIMATE = ("ultimate",)


@pytest.fixture
def explained(tmp_path):
    """Runs `check` and `explain` on one element. Gives the first number of each line of the sheet, and the verdict."""

    def explain(keys, forces, annex, **settings):
        kind = Kind.SHELL if keys["shape"] == "shell" else Kind.FRAME
        pd.DataFrame(table(kind, **forces)).to_csv(tmp_path / "forces.csv", index=False)
        results = {"files": ["forces.csv"], "force_unit": "kN", "length_unit": "m"}
        path = write_project(tmp_path / "p.toml", project(keys, code=OLD, annex=annex, results=results, **settings))
        assert run("check", path, "--out", tmp_path / "out", "--jobs", 1).exit_code < 2
        lines = re.findall(
            r"(?m)^ *(\S+(?: \S+)*) {2,}(\d[\d,.]*(?:e[-+]?\d+)?)", run("explain", path, "--element", 1).output
        )
        found = {symbol: float(value.replace(",", "")) for symbol, value in lines}
        return found | {"summary": json.loads((tmp_path / "out/summary.json").read_text(encoding="utf-8"))}

    return explain


def agrees(sheet, printed, rtol=0.003):
    assert_allclose([sheet[symbol] for symbol in printed], list(printed.values()), rtol=rtol)


def joint(force, size, position="interior", **more):
    return [{"elements": "1", "size": size, "position": position, "forces": {"L": force}, **more}]


STUDS = {"diameter": 12, "legs": 40, "spacing": 190, "rings": 12}


@pytest.mark.parametrize(
    ("keys", "joints", "printed", "passes"),
    [
        ({"thickness": 355, "concrete": "C35/45", "top": {"x": "10@175", "y": "16@250"}},
         joint(397.9, (300, 400), "edge", steel=STUDS),
         {"u_0": 1000, "v_Ed,0": 1.777, "v_Rd,max": 6.02, "u_1": 2969.8, "v_Ed": 0.5983, "v_Rd,c": 0.4995,
          "u_out": 3557},
         True),
        ({"thickness": 305, "concrete": "C25/30", "top": {"x": "16@175", "y": "10@125"}},
         joint(1634, (500, 600), steel=STUDS),
         {"u_0": 2200, "v_Ed,0": 3.279, "v_Rd,max": 4.5, "u_1": 5473.5, "v_Ed": 1.3179, "v_Rd,c": 0.4532,
          "u_out": 15916, "util_punching": 1.3179 / 2 / 0.4532},
         False),
    ],
)  # fmt: skip
def test_british_punching(explained, keys, joints, printed, passes):
    """Recorded runs of The Concrete Centre's spreadsheet TCC13, from github.com/lukegardner43/EngineeringTools."""
    sheet = explained(section(SLAB, **keys), {}, "UK", kinds=ULTIMATE, punching=joints)
    agrees(sheet, printed)
    assert (sheet["util_punching"] <= 1) == passes


def test_british_links(explained):
    """The Concrete Centre, Worked Examples to Eurocode 2, 4.1.6: A_sw/s = 0.429, and 3.64 MPa with alpha_cc = 1."""
    keys = section(BEAM, height=440, links=f"8@{32 * np.pi / 0.429:.3f}")
    sheet = explained(keys, {"Vz": 164.5}, "UK", kinds=ULTIMATE)
    printed = {"d": 392, "V_Rd,s": 164.5, "V_Rd,max": 3.64 * 0.3 * 0.9 * 392, "ρ_w,min": 0.263 / 300}
    agrees(sheet, printed | {"util_link_spacing": 32 * np.pi / 0.429 / 294})


def test_a_german_slab(explained):
    """A hand calculation from an open-source tool. Its 371 mm²/m are for 250 MPa and f_ct,eff = 2.9."""
    keys = section(SLAB, thickness=200, cover=35, concrete=C30, modular_ratio=200 / 33, top=None)
    keys["bottom"] = {"x": "16@200", "y": "8@200"}
    sheet = explained(keys, {"mxx": 250 * 1005.3 * (157 - 38.07 / 3) / 1e6}, "DE")
    printed = {"x": 38.07, "h_c,eff": 53.98, "s_r,max": 238.6, "ε_sm − ε_cm": 0.000903, "w_k": 0.216}
    agrees(sheet, printed | {"A_s,min": 371 * 250 / 500 * 3.0 / 2.9}, 0.004)


ONE_BEAM = section(BEAM, cover=40, concrete=C30, bottom="3x20", top=None, modular_ratio=150 * 190**2 / 942.48 / 260)
AT_250 = {"My": 250 * 942.48 * (450 - 190 / 3) / 1e6}


@pytest.mark.parametrize(
    ("annex", "formulas", "printed"),
    [
        *((annex, {}, (103.3, 247.8, 0.254)) for annex in ("UK", "NL", "IT", "NO", "BE")),
        ("DE", {}, (103.3, 182.7, 0.187)), ("FR", {}, (103.3, 211.2, 0.216)), ("SE", {}, (103.3, 251.8, 0.258)),
        ("DK", {}, (125, 234.7, 0.231)), ("DK", {"tension_zone": "dk-coarse"}, (100, 207.6, 0.107)),
        ("DE", {"crack_spacing": "recommended"}, (103.3, 247.8, 0.254)),
    ],
)  # fmt: skip
def test_one_beam_under_each_annex(explained, annex, formulas, printed):
    """The recommended column is from github.com/ITEC-GPA/Checker; the others are by hand."""
    kinds = ("frequent",) if annex == "NL" else ("quasi-permanent",)
    sheet = explained(ONE_BEAM, AT_250, annex, kinds=kinds, parameters={"formulas": formulas})
    agrees(sheet, dict(zip(("h_c,eff", "s_r,max", "w_k"), printed, strict=True)), 0.005)


@pytest.mark.parametrize(
    ("annex", "keys", "kinds", "limit"),
    [
        ("UK", {"exposure": "XC1"}, "quasi-permanent", 0.3), ("FR", {"exposure": "XS1"}, "quasi-permanent", 0.2),
        ("DK", {"exposure": ["XC3", "XF1"]}, "quasi-permanent", 0.4),
        ("DK", {"exposure": "XC1"}, "quasi-permanent", np.inf),
        ("DK", {"exposure": None}, "quasi-permanent", 0.2), ("IT", {"exposure": "XC4"}, "quasi-permanent", 0.2),
        ("IT", {"exposure": "XC4"}, "frequent", 0.3), ("IT", {"exposure": "XC4", "w_lim": 0.1}, "frequent", np.inf),
        ("NL", {"exposure": "XD1", "c_min_dur": 20}, "frequent", 0.2 * 40 / 30),
        ("NO", {"exposure": "XC3", "c_min_dur": 25}, "quasi-permanent", 0.39),
        ("NO", {"exposure": "XS3", "c_min_dur": 35}, "frequent", 0.3 * 40 / 35),
        ("NO", {"exposure": "XS1"}, "frequent", np.inf),
    ],
)  # fmt: skip
def test_width_limits_by_exposure_cover_and_combination(annex, keys, kinds, limit):
    assert traced(section(ONE_BEAM, **keys), AT_250, code=OLD, annex=annex, kinds=(kinds,))["w_lim"] == pytest.approx(
        limit
    )


def test_without_a_frequent_combination_the_dutch_limit_holds_the_lasting_load():
    found = rcpost.check(project(section(ONE_BEAM, exposure="XD1"), code=OLD, annex="NL"), frames(**AT_250))
    assert found.elements.util_crack[0] == pytest.approx(0.254 / 0.2, rel=0.005)
    assert any("under frequent load" in each for each in found.summary["warnings"])


def test_italy_limits_both_combinations_at_once():
    both = {"QP": {"kind": "quasi-permanent", "factors": {"L": 0.5}}, "FR": {"kind": "frequent", "factors": {"L": 1}}}
    found = check_one(section(ONE_BEAM, exposure="XD3"), AT_250, code=OLD, annex="IT", combinations=both)
    assert (found.util_crack, found.combination_crack) == (pytest.approx(0.254 / 0.2, rel=0.005), "FR")
    assert found.crack_width == pytest.approx(247.8 * (125 - 0.4 * 2.9 * (32.89 + 6.06)) / 2e5, rel=0.005)


K = (1 + (200 / 452) ** 0.5) ** 1.5 * 30**0.5
LINKED = section(BEAM, links="8@150")
THIN_TIE = section(SLAB, bottom={"x": "8@100", "y": "8@100"}, top={"x": "8@100", "y": "8@100"}, thickness=600, cover=36)


@pytest.mark.parametrize(
    ("annex", "keys", "forces", "expected"),
    [
        ("DE", LINKED, {"Vz": 250}, {
            "C_Rd,c": 0.1, "v_min": 0.035 * K, "ν_1": 0.75, "z": 452 - 38 - 30, "ρ_w,min": 0.16 * 2.8965 / 500,
            "cot θ,max": 1.2 / (1 - 0.24 * 30 ** (1 / 3) * 0.3 * 384 / 250)}),
        ("DE", LINKED, {"Vz": 50}, {"cot θ,max": 3}),
        ("DE", section(LINKED, height=748), {"Vz": 50}, {"v_min": 0.03 * (1 + (2 / 7) ** 0.5) ** 1.5 * 30**0.5}),
        ("DK", LINKED, {"Vz": 100}, {"v_min": 0.051 / 1.45 * K, "ν_1": 0.55, "f_yd": 500 / 1.2, "cot θ,max": 2}),
        ("FR", LINKED, {"Vz": 100}, {"v_min": 0.053 / 1.5 * K}),
        ("IT", LINKED, {"Vz": 100}, {"ν": 0.5, "f_cd": 17}),
        ("UK", LINKED, {"Vz": 100, "N": 100}, {"cot θ,max": 1.25}),
        ("UK", LINKED, {"Vz": 100, "N": 1}, {"cot θ,max": 2.5}),
        ("UK", section(LINKED, concrete="C70/85"), {"Vz": 100}, {"v_min": 0.035 * K * (5 / 3) ** 0.5, "0.5 ν f_cd": 8}),
        ("NO", section(LINKED, aggregate=8), {"Vz": 100, "N": 100}, {"C_Rd,c": 0.1, "k_1": 0.3, "cot θ,max": 2.5}),
        ("NO", LINKED, {"Vz": 100, "N": 310}, {"C_Rd,c": 0.12, "cot θ,max": 1.25}),
        ("NO", section(SLAB, member="wall"), {"nyy": -100}, {"A_s,h,min": 0.3 * 250e3 * 2.8965 / 500, "A_s,h": 754}),
        ("DE", section(SLAB, member="wall"), {"nyy": -3000}, {"A_s,v,min": 0.15 * 3e6 * 1.15 / 500}),
        ("DE", LINKED, {"My": 100}, {"M_cr": 2.8965 * 12.5}),
        ("NL", LINKED, {"My": 100}, {"M_cr": 2.8965 * 12.5}),
    ],
)  # fmt: skip
def test_strength_and_least_steel_by_hand(annex, keys, forces, expected):
    agrees(traced(keys, forces, code=OLD, annex=annex, kinds=ULTIMATE), expected)


def test_least_bending_steel_follows_the_cracking_moment_or_in_the_netherlands_the_load():
    keys, z = section(LINKED, bottom="2x8", top=None), 458 - 0.416 * 100.5 * 500 / (0.81 * 300 * 17)
    german, dutch = (
        check_one(keys, {"My": 10}, code=OLD, annex=a, kinds=ULTIMATE).util_min_steel for a in ("DE", "NL")
    )
    assert_allclose([german, dutch], np.array([2.8965 * 12.5, 1.25 * 1.15 * 10]) * 1e6 / (100.53 * 500 * z), rtol=0.003)


@pytest.mark.parametrize(
    ("annex", "keys", "forces", "expected"),
    [
        ("DE", THIN_TIE, {"nxx": 900}, {"h_c,eff": 40 * (2 + 0.1 * 600 / 40)}),
        ("DE", ONE_BEAM, AT_250, {"φ*": 16.70, "φ_max": 16.70 * 250 * 942.48 / (4 * 50 * 300 * 2.9)}),
        ("DE", ONE_BEAM, {"My": AT_250["My"] / 5}, {"s_r,max": 50 * 20 / (3.6 * 2.9)}),
        ("NO", section(SLAB, thickness=150, top=None), {"mxx": 10}, {"h_c,eff": 36 + 18}),
        ("BE", ONE_BEAM, AT_250, {"k f_ck": 18}), ("BE", section(ONE_BEAM, exposure="XD1"), AT_250, {"k f_ck": 15}),
    ],
)  # fmt: skip
def test_service_rules_by_hand(annex, keys, forces, expected):
    kinds = ("quasi-permanent", "characteristic")
    agrees(traced(keys, forces, code=OLD, annex=annex, kinds=kinds, cracking="always"), expected)


def test_formulas_on_request():
    def sheet(keys, forces, annex, **formulas):
        return traced(keys, forces, code=OLD, annex=annex, kinds=ULTIMATE, parameters={"formulas": formulas})

    agrees(sheet(SLAB, {"vx": 50}, "FR", least_shear="fr-slabs"), {"v_min": 0.34 / 1.5 * 30**0.5})
    wall = sheet(section(SLAB, member="wall"), {"nyy": -100}, "NO", wall_steel="no-interior")
    agrees(wall, {"A_s,h,min": 0.15 * 250e3 * 2.8965 / 500})


def test_the_dutch_cap_and_the_french_floor_on_the_crack_spacing():
    close = traced(THIN_TIE, {"nxx": 300}, code=OLD, annex="NL", kinds=("frequent",), cracking="always")
    assert close["s_r"] == pytest.approx((50 - 0.8 * 30) * 8)
    wide = section(SLAB, thickness=120, cover=20, top=None, bottom={"x": "8@250", "y": "8@250"})
    french, usual = (traced(wide, {"mxx": 4}, code=OLD, annex=annex, cracking="always") for annex in ("FR", "none"))
    assert french["s_r"] == pytest.approx(3.4 * 20 + 0.17 * 8 / french["ρ_eff"]) and french["s_r"] > usual["s_r"]


@pytest.mark.parametrize(("annex", "keys", "ratio"), [
    ("DE", section(SLAB, thickness=120, cover=20), 150 / 150), ("DE", section(SLAB, thickness=200), 150 / 200),
    ("IT", section(SLAB, thickness=400), 150 / 350),
])  # fmt: skip
def test_slab_spacing(annex, keys, ratio):
    assert check_one(keys, {"mxx": 1}, code=OLD, annex=annex).util_detailing == pytest.approx(ratio)


@pytest.mark.parametrize(("annex", "links", "ratio"), [("DE", "8@450", 450 / 300), ("IT", "8@100", 532 / 300)])
def test_link_spacing(annex, links, ratio):
    keys = section(BEAM, height=900, width=600 if annex == "IT" else 300, links=links)
    assert check_one(keys, {"Vz": 10}, code=OLD, annex=annex, kinds=ULTIMATE).util_link_spacing == pytest.approx(ratio)


@pytest.mark.parametrize(("share", "most"), [(0.29, 300), (0.31, 250), (0.59, 250), (0.61, 125)])
def test_german_links_come_closer_as_the_shear_grows(share, most):
    crushing = 0.3 * 384 * 0.75 * 17 / (1.2 + 1 / 1.2)
    found = check_one(section(BEAM, links="8@240"), {"Vz": share * crushing}, code=OLD, annex="DE", kinds=ULTIMATE)
    assert found.util_link_spacing == pytest.approx(240 / most)


def test_german_and_swedish_punching_by_hand(explained):
    """d = 250, k = 1.894, rho = 0.804 %, and u0/d = 3.2 at a 200 mm column."""
    keys = section(SLAB, thickness=296, top={"x": "16@100", "y": "16@100"})
    k, rho, u1 = 1 + 0.8**0.5, 2010.6 / (258 * 242) ** 0.5 / 1000, 800 + 1000 * np.pi
    plain = k * (100 * rho * 30) ** (1 / 3) / 1.5
    steel = {"diameter": 10, "legs": 24, "spacing": 180, "rings": 6}
    sheet = explained(keys, {}, "DE", kinds=ULTIMATE, punching=joint(700, (200, 200), steel=steel))
    v_rdc = 0.18 * 0.92 * plain
    agrees(sheet, {"β": 1.1, "v_Rd,c": v_rdc, "v_Rd,max": 1.4 * v_rdc, "u_out": 770e3 / (0.15 * plain * 250)})
    agrees(sheet, {"v_Rd,cs": 0.75 * v_rdc + 1.5 * 24 * 78.54 * 312.5 / (2.5 * 180 * u1)})
    sheet = explained(keys, {}, "SE", kinds=ULTIMATE, punching=joint(700, (200, 200)))
    agrees(sheet, {"v_Rd,max": 1.6 * 0.18 * plain, "v_Ed,0": 1.15 * 700e3 / (800 * 250)})


@pytest.mark.parametrize("code", ["en1992-2004", "en1992-2023"])
def test_thicker_column_bars_can_be_asked_for_in_every_edition(code):
    keys = section(BEAM, member="column", bottom="3x10", top="3x10", links="8@100")
    row = check_one(keys, {"N": -100}, code=code, kinds=["ultimate"], parameters={"formulas": {"column_bars": "12"}})
    assert row.util_member_detailing == pytest.approx(12 / 10)
