"""The worked examples of SP 52-101-2003 and SNiP 2.03.01-84. Their sources are in fixtures/published/README.md."""

import math

import pandas as pd
import pytest
from pytest import approx

from support.cli import run
from support.models import write_project
from support.published import reference_rows
from support.sp import SNIP, SP, check_pair, paired_project, working

EXAMPLES = (
    "sp_ex42", "sp_ex43", "sp_ex44", "snip_ex53", "snip_ex54", "snip_ex54_relief", "snip_ex55", "sp_slab_63kNm",
    "sp_long_part_below_Mcrc", "sp_uncracked", "sp_eccentric_tension", "sp_through_tension", "sp_axial_tension",
    "snip_eccentric_tension",
)  # fmt: skip
TEXTS = ("id", "method", "concrete")


def example(name):
    rows = {row["id"]: row for row in reference_rows("sp_snip_examples.csv")}
    assert set(rows) == set(EXAMPLES)
    return {key: value if key in TEXTS else float(value) for key, value in rows[name].items() if value}


def model(row, shell):
    """The section, the two loads and the settings. A shell has the same bars and forces per metre."""
    d, b, outer = row["d_mm"], row["b_mm"], row["a2_mm"]
    bar = math.pi * d**2 / 4
    keys = {"name": "example", "elements": "all", "concrete": row["concrete"], "steel": "A400"}
    areas = {face: row[key] for face, key in (("bottom", "As_mm2"), ("top", "Ac_mm2")) if row[key]}
    if shell:
        keys |= {"shape": "shell", "thickness": row["h_mm"], "cover": outer - d / 2}
        keys |= {face: {"x": f"{d:g}@{b * bar / area:.4f}"} for face, area in areas.items()}
        scale, names = 1000 / b, ("nxx", "mxx")
    else:
        # Whole bars give an area a little off the tabled one. The width and the forces follow it.
        count, names = round(row["As_mm2"] / bar), ("N", "My")
        scale, cover = count * bar / row["As_mm2"], outer - d / 2
        keys |= {"shape": "rectangle", "width": b * scale, "height": row["h_mm"]}
        keys |= {"cover": {"bottom": cover, "top": cover, "sides": 5 if row["hf_mm"] else 20}}
        keys |= dict.fromkeys(areas, f"{count}x{d:g}")
        if row["hf_mm"]:
            keys |= {"shape": "tee", "flange_width": row["bf_mm"] * scale, "flange_thickness": row["hf_mm"]}
        if outer < row["a_mm"]:
            keys |= {"bottom": [f"1x{d:g}"] * 2, "row_gap": 2 * (row["a_mm"] - outer) - d}
    long, total = (
        {names[0]: row[f"N_{load}_N"] * scale / 1e3, names[1]: row[f"M_{load}_Nmm"] * scale / 1e6}
        for load in ("long", "total")
    )
    settings = {
        "code": SP if row["method"] == "SP" else SNIP,
        "parameters": {"light_reinforcement": "relief" in row["id"]},
    }
    return keys, long, total, settings, scale


def exact(value, last_digit):
    return approx(value, rel=0.002, abs=last_digit / 2)


CASES = [(name, shell) for name in EXAMPLES for shell in (False, True) if not (shell and name[-2:] in ("42", "53"))]


@pytest.mark.parametrize(("name", "shell"), CASES)
def test_example(name, shell):
    row = example(name)
    keys, long, total, settings, scale = model(row, shell)
    found = check_pair(keys, long, total, **settings).elements.iloc[0]
    assert found.crack_width == exact(row["exact_a_long_mm"], 1e-4)
    if "exact_a_short_mm" in row:
        assert found.crack_width_short == exact(row["exact_a_short_mm"], 1e-4)
    assert (found.cracking_ratio > 1) == (row["exact_a_long_mm"] > 0)

    # The table gives the stresses of the cracked section even where it does not crack.
    settings["options"] = {"cracking": "always"}
    stresses = check_pair(keys, long, total, **settings).states.set_index("combination").sigma_s
    for load in ("long", "total"):
        assert stresses[load] == exact(row[f"exact_sigma_{load}_MPa"], 0.01)
        if printed := row.get(f"printed_sigma_{load}_MPa"):
            assert stresses[load] == approx(printed, rel=row["tol_printed_sigma_pct"] / 100)
    for column, key in (("crack_width", "printed_a_long_mm"), ("crack_width_short", "printed_a_short_mm")):
        if key in row:
            assert found[column] == approx(row[key], rel=row["tol_printed_a_pct"] / 100)

    lines = working(keys, long, total, **settings)
    assert lines["x"] == exact(row["exact_x_long_mm"], 0.1)
    if row["method"] == "SP":
        assert lines["l_s"] == exact(row["exact_ls_mm"], 0.1)
        assert lines["ψ_s"] == exact(row["exact_psi_long"], 1e-4)
    # The table's cracking moment is that under the total axial force, with all tension bars at their centroid.
    keys = model(row | {"a2_mm": row["a_mm"]}, shell)[0]
    m_crc = working(keys, total, **settings)["M_crc,0" if "relief" in name else "M_crc"]
    assert m_crc / scale * 1e6 == exact(row["exact_Mcrc_Nmm"], 1e3)


@pytest.mark.parametrize("name", EXAMPLES[:7])
def test_example_through_the_command_line(name, tmp_path):
    row = example(name)
    keys, long, total, settings, _ = model(row, shell=False)
    lines = [f"1,{case},{load['N']},0,0,0,{load['My']},0\n" for case, load in (("long", long), ("total", total))]
    (tmp_path / "frames.csv").write_text("element,case,N,Vy,Vz,T,My,Mz\n" + "".join(lines), encoding="utf-8")
    results = {"files": ["frames.csv"], "force_unit": "kN", "length_unit": "m"}
    project = write_project(tmp_path / "project.toml", paired_project(keys, results=results, **settings))
    result = run("check", project, "--out", tmp_path / "out")
    found = pd.read_csv(tmp_path / "out/elements.csv").iloc[0]
    assert found.crack_width == exact(row["exact_a_long_mm"], 1e-4)
    assert found.util_crack == approx(max(found.crack_width / 0.3, found.crack_width_short / 0.4), abs=1e-5)
    # The side covers are made up, to fit the bars in, and some are too small.
    assert result.exit_code == (row["exact_a_long_mm"] > 0.3 or found.util_cover > 1)
    assert "up to 8 %" in result.output
