"""Bending with axial force, against structuralcodes, plastic limit analysis and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from rcpost.checks.base import UNBOUNDED
from rcpost.codes import make_code
from rcpost.mechanics.ultimate.sandwich import DETAILS, Sandwiches
from support.models import BEAM, SLAB, section
from support.plastic_shell import plastic_utilisation
from support.ultimate import CIRCLE, EDITIONS, checked, job_of, peer_section, traced

FYD = 500 / 1.15
EXACT = {"least_eccentricity": False}
COLUMN = section(BEAM, width=400, height=400, bottom="3x20", top="3x20", sides="1x20")
TEE = section(BEAM, shape="tee", flange_width=1200, flange_thickness=120)
SHELL_FORCES = ("nxx", "nyy", "nxy", "mxx", "myy", "mxy")


def bending(keys, forces, code="en1992-2023", **parameters):
    return checked(keys, forces, code=code, parameters=parameters).util_bending.to_numpy()


def random_polygon(rng):
    keys = section(
        BEAM, width=int(rng.integers(250, 700)), height=int(rng.integers(300, 900)),
        concrete=f"C{rng.choice([20, 30, 45, 50, 70])}", bottom=f"{rng.integers(2, 6)}x{rng.choice([12, 20, 25])}",
        top=f"{rng.integers(2, 5)}x{rng.choice([10, 16, 25])}", sides=f"{rng.integers(0, 3)}x12",
    )  # fmt: skip
    flange = {"shape": "tee", "flange_width": keys["width"] + 600, "flange_thickness": 130}
    return keys | flange if rng.random() < 0.4 else keys


@pytest.mark.parametrize("seed", range(12))
def test_resistances_of_random_sections_are_those_of_structuralcodes(seed):
    pytest.importorskip("structuralcodes")
    rng, year, rising = np.random.default_rng(seed), (2004, 2023)[seed % 2], seed % 3 == 0
    keys, code = random_polygon(rng), f"en1992-{year}"
    layout = job_of(keys, {}, code=code).parts[0].layouts[0]
    peer = peer_section(layout, year, rising).section_calculator
    axial = np.array([0.5 * peer.n_max, 0, 0.2 * peer.n_min, 0.5 * peer.n_min])
    found = [peer.calculate_bending_strength(rng.uniform(0, 2 * np.pi), n) for n in axial]
    forces = {"N": axial / 1e3, "My": [-r.m_y / 1e6 for r in found], "Mz": [r.m_z / 1e6 for r in found]}
    ours = bending(keys, forces, code, **EXACT, k_tc=1, strain_points=2, steel_branch="rising" if rising else "level")
    assert_allclose(ours, 1, rtol=0.005)


def test_a_circle_has_the_least_resistance_that_structuralcodes_finds_for_a_bar_or_a_gap_outermost():
    pytest.importorskip("structuralcodes")
    peer = peer_section(job_of(CIRCLE, {}).parts[0].layouts[0], 2023).section_calculator
    axial = np.array([4e5, 0, -1.5e6])
    found = [[peer.calculate_bending_strength(turn, n) for turn in (0, np.pi / 8)] for n in axial]
    moments = np.array([min(np.hypot(r.m_y, r.m_z) for r in pair) for pair in found]) / 1e6
    assert_allclose(
        bending(CIRCLE, {"N": axial / 1e3, "My": 0.6 * moments, "Mz": -0.8 * moments}, k_tc=1), 1, rtol=0.002
    )


def test_the_block_needs_the_steel_of_the_jrc_example():
    """JRC89037, 3.2.1: 947 mm² for 132.9 kNm in a web of 250 mm with d = 372 mm."""
    diameter = np.sqrt(947 / np.pi)
    keys = section(BEAM, width=250, height=402 + diameter / 2, concrete="C25", bottom=f"4x{diameter:.4f}", top=None)
    assert_allclose(bending(keys, {"My": 132.9}, "en1992-2004", concrete_law="block"), 1, rtol=0.002)


@pytest.mark.parametrize(
    ("code", "parameters", "fcd", "sigma_s"),
    [
        ("en1992-2004", {}, 20, 400), ("pren1992-2021", {}, 17, FYD), ("en1992-2023", {"k_tc": 1.0}, 20, FYD),
        ("en1992-2023", {"strain_points": 3}, 17, 400), ("en1992-2004", {"situation": "accidental"}, 25, 400),
    ],
)  # fmt: skip
def test_centric_compression_stops_at_eps_c2_only_under_the_three_point_rule(code, parameters, fcd, sigma_s):
    squash = (400**2 * fcd + 800 * np.pi * sigma_s) / 1e3
    assert_allclose(bending(COLUMN, {"N": -squash}, code, **EXACT, **parameters), 1, rtol=1e-6)


def test_eta_cc_lowers_strong_concrete():
    squash = (400**2 * 0.85 * (40 / 80) ** (1 / 3) * 80 / 1.5 + 800 * np.pi * FYD) / 1e3
    assert_allclose(bending(section(COLUMN, concrete="C80"), {"N": -squash}, **EXACT), 1, rtol=1e-6)


@pytest.mark.parametrize(("keys", "n", "m"), [(COLUMN, "N", "My"), (CIRCLE, "N", "Mz"), (SLAB, "nyy", "myy")])
def test_compression_is_taken_at_the_least_eccentricity(keys, n, m):
    centric, at_20_mm = bending(keys, {n: -2000}), bending(keys, {n: -2000, m: 40}, **EXACT)
    assert_allclose(centric, at_20_mm, rtol=1e-6)
    assert centric > 1.05 * bending(keys, {n: -2000}, **EXACT)


@pytest.mark.parametrize("code", EDITIONS)
def test_pure_tension_yields_all_bars(code):
    assert_allclose(bending(COLUMN, {"N": 800 * np.pi * FYD / 1e3}, code), 1, rtol=1e-6)
    assert_allclose(bending(SLAB, {"nxx": 2 * 754 * FYD / 1e3}, code), 1, rtol=1e-4)


def test_without_tension_steel_the_far_bars_work_on_their_cover():
    """Hogging with bottom bars only: d = 40 mm, and the bars stay elastic."""
    b, d, area = 300, 40, 400 * np.pi
    x = np.roots([17 / 21 * 17 * b, 700 * area, -700 * area * d]).max()
    resistance = 17 / 21 * 17 * b * x * (d - 99 / 238 * x) / 1e6
    assert_allclose(bending(section(BEAM, top=None), {"My": -resistance}), 1, rtol=1e-5)


@pytest.mark.parametrize(("keys", "n", "m"), [(BEAM, "N", "My"), (SLAB, "nxx", "mxx")])
def test_plain_concrete_carries_only_compression_inside_the_section(keys, n, m):
    rows = checked(section(keys, bottom=None, top=None), {n: [0, 10, 0, -100, -100], m: [0, 0, 1, 5, 30]})
    assert rows.util_bending[[0, 1, 2, 4]].tolist() == [0, UNBOUNDED, UNBOUNDED, UNBOUNDED]
    assert 0 < rows.util_bending[3] < 0.1


@pytest.mark.parametrize("keys", [BEAM, TEE, CIRCLE, section(BEAM, top=None), section(BEAM, top=None, bottom="1x12")])
@pytest.mark.parametrize("parameters", [{}, {"steel_branch": "rising", "strain_points": 3}, {"concrete_law": "block"}])
def test_every_frame_load_has_a_result_that_grows_in_proportion(keys, parameters):
    rng = np.random.default_rng(4)
    loads = rng.normal(size=(3, 1500)) * 10 ** rng.uniform(-4, 0, (3, 1500)) * (rng.random((3, 1500)) > 0.2)
    loads *= [[100], [5], [3]]
    both = bending(keys, dict(zip(("N", "My", "Mz"), np.hstack([loads, loads / 3]), strict=True)), **parameters)
    assert np.isfinite(both).all()
    assert_allclose(both[:1500], 3 * both[1500:], rtol=1e-4)


def test_a_shell_loaded_along_its_bars_is_a_beam_one_metre_wide():
    slab = section(SLAB, bottom={"x": "16@125"}, top={"x": "12@200"})
    beam = section(BEAM, width=1000, height=250, bottom="8x16", top="5x12")
    angles = np.linspace(0, 2 * np.pi, 400)
    n, m = 2000 * np.cos(angles) ** 3, 100 * np.sin(angles)
    for parameters in (EXACT, EXACT | {"steel_branch": "rising", "strain_points": 3}):
        ratio = bending(slab, {"nxx": n, "mxx": m}, **parameters) / bending(beam, {"N": n, "My": m}, **parameters)
        assert ratio.min() > 0.999 and ratio.max() < 1.005


def test_in_plane_shear_is_nielsens():
    """n_xy = √(Fx Fy) while the bars govern, and ν fcd h/2 once the struts do."""
    light, heavy = (section(SLAB, bottom=bars, top=bars) for bars in ({"x": "12@150", "y": "12@300"}, "25@100"))
    assert_allclose(bending(light, {"nxy": 2 * FYD * np.sqrt(0.754 * 0.377)}), 1, rtol=0.005)
    assert_allclose(bending(heavy, {"nxy": 0.5 * 17 * 250 / 2}), 1, rtol=0.005)


def test_pure_twisting_is_martis():
    """Marti 1987: m_xy = F (h - t), with struts of thickness t = 2 F/(ν fcd)."""
    force = 0.754 * FYD
    assert_allclose(bending(SLAB, {"mxy": force * (250 - 2 * force / 8.5) / 1e3}), 1, rtol=0.01)


@pytest.mark.parametrize("top", ["12@150", None, {"x": "20@100", "y": "10@200"}])
def test_the_sandwich_lies_on_the_safe_side_of_the_plastic_limit_and_near_it(top):
    rng, keys = np.random.default_rng(7), section(SLAB, top=top)
    loads = rng.normal(size=(6, 9)) * np.array([[5, 200, 200] * 3] * 3 + [[30, 30, 8] * 3] * 3)
    loads[1, 2::3] -= 1500
    loads[3:5] = loads[3:5] if top else np.abs(loads[3:5])
    forces = dict(zip(SHELL_FORCES, loads, strict=True))
    shell = job_of(keys, forces).parts[0].layouts.shells
    plastic = [plastic_utilisation(shell, load * [1, 1, 1, 1e3, 1e3, 1e3], 17, FYD) for load in loads.T]
    ratio = bending(keys, forces, nu=1.0, **EXACT) / plastic
    assert ratio.min() > 0.99 and np.median(ratio) < 1.12


@pytest.mark.parametrize("keys", [SLAB, section(SLAB, top=None), section(SLAB, top=None, bottom={"x": "12@150"})])
def test_shear_terms_never_help_a_shell_and_small_ones_hardly_matter(keys):
    rng = np.random.default_rng(2)
    loads = rng.normal(size=(6, 3000)) * 10 ** rng.uniform(-3, 0, (6, 3000)) * np.repeat([[900], [50]], 3, axis=0)
    full, direct, slight = (
        bending(keys, dict(zip(SHELL_FORCES, loads * np.array([[1, 1, share] * 2]).T, strict=True)))
        for share in (1, 0, 1e-13)
    )
    assert np.isfinite(full).all() and (full >= direct - 1e-12).all()
    assert_allclose(slight, direct, rtol=0.003, atol=1e-4)


def test_the_sheet_shows_a_sandwich_in_equilibrium():
    """Moments about the top layer: the bottom layer's concrete is one strut, which the printed bars must balance."""
    sheet = traced(job_of(SLAB, {"mxx": 30, "myy": 20, "mxy": 8}), "bending")
    lever, arm = 250 - (sheet["t_bottom"] + sheet["t_top"]) / 2, 250 - sheet["t_top"] / 2
    x = (sheet["F_s,bottom_x"] * (arm - 36) + sheet["F_s,top_x"] * (arm - 214) - 30e3) / lever
    y = (sheet["F_s,bottom_y"] * (arm - 48) + sheet["F_s,top_y"] * (arm - 202) - 20e3) / lever
    assert_allclose([x * y, x + y], [(8e3 / lever) ** 2, sheet["σ_c,bottom"] * sheet["t_bottom"]], rtol=1e-6)
    assert_allclose(sheet["util_bending"], sheet["F_s,bottom_x"] / (0.754 * FYD), rtol=0.003)


def test_round_off_does_not_fail_a_slab_with_bars_one_way():
    found = bending(section(SLAB, top=None, bottom={"x": "12@150"}), {"mxx": 30, "myy": [0, 1e-5], "mxy": [0, 1e-5]})
    assert found[0] == found[1] < 1


@pytest.mark.parametrize("changes", [{}, {"top": None}, {"top": None, "cover": 113}, {"bottom": "25@100"}])
def test_every_sandwich_is_in_equilibrium_and_within_its_strengths(changes):
    """The stresses of both layers are rebuilt from the load and the bars' forces."""
    job = job_of(section(SLAB, **changes), {})
    shell, rng = job.parts[0].layouts.shells, np.random.default_rng(5)
    forces = rng.normal(size=(20_000, 6)) * 10 ** rng.uniform(-2, 0, (20_000, 6)) * np.repeat([900, 5e4], 3)
    table, kept = Sandwiches.of(shell, [[17, 0.5, 0.8, FYD, 700, 700]]), np.full((1, 20_000, DETAILS), np.nan)
    found = table.utilisation(forces[None], np.zeros(1, int), np.zeros((1, 20_000)), kept)[0]
    carried = found < UNBOUNDED
    forces, found, depths, bars = forces[carried], found[carried], kept[0, carried, :2], kept[0, carried, 2:6]
    assert carried.mean() > 0.9 and (depths.sum(axis=1) <= 250 + 1e-9).all()
    assert (np.abs(bars) <= found[:, None] * shell.areas.ravel() * FYD * (1 + 1e-9)).all()
    n, m = forces[:, :3].copy(), forces[:, 3:].copy()
    n[:, :2] -= bars[:, :2] + bars[:, 2:]
    m[:, :2] += bars[:, :2] * shell.levels[0, :2, 0] + bars[:, 2:] * shell.levels[0, 2:, 0]
    lower = (m + n * (250 - depths[:, 1:]) / 2) / (250 - depths.mean(axis=1, keepdims=True))
    for layer, depth in zip((lower, n - lower), depths.T, strict=True):
        stresses = np.linalg.eigvalsh(layer[:, [[0, 2], [2, 1]]]) / (found * depth)[:, None]
        assert stresses.max() < 1e-4 and stresses.min() > -17 - 1e-6


@pytest.mark.parametrize(
    "load", [(-58, -465, -222, 13, -11, -3), (-113, -126, -327, -2, 1, -27), (-70, -160, 89, 29, -10, 26)]
)
def test_more_bars_in_a_single_mesh_keep_the_sandwich_near_the_plastic_limit(load):
    """Struts at ν = 0.5 can cost a factor of 2 against that limit, and no more."""
    for bars in ("12@150", "12@136", "12@115"):
        keys, forces = section(SLAB, top=None, bottom=bars), dict(zip(SHELL_FORCES, load, strict=True))
        shell = job_of(keys, forces).parts[0].layouts.shells
        plastic = plastic_utilisation(shell, np.multiply(load, [1, 1, 1, 1e3, 1e3, 1e3]), 17, FYD)
        assert 0.99 * plastic < bending(keys, forces, **EXACT)[0] < 2 * plastic


@pytest.mark.parametrize(("code", "share"), [("en1992-2004", 0.9), ("pren1992-2021", 0.9), ("en1992-2023", 1 / 1.15)])
def test_the_rising_branch_ends_as_the_edition_says(code, share):
    assert make_code(code).strengths.rising_branch(435, 2e5, 1.08, 0.05)[1] == pytest.approx(share * 0.05)
