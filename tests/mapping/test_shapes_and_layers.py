"""Layers, bundles, skew and polar bars, flanged shapes and polygons: placed by hand, and solved by other solvers."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.model import Mesh
from support.analysis import analyse, placed
from support.fine_layers import polygon_fibres, solve_frame
from support.models import BEAM, SLAB, check_one, frames, grid, project, section, shells
from support.plastic_shell import plastic_utilisation
from support.ultimate import EDITIONS, checked, job_of, peer_section

CODES = (*EDITIONS, "sp63", "snip-2.03.01-84")
FLANGED = section(BEAM, height=600, flange_width=900, flange_thickness=150, links="8@200")
POLYGON = section(BEAM, shape="polygon", width=None, height=None, top=None, bottom=None, links="8@200")
TRAPEZOID = [[-200, 0], [200, 0], [300, 700], [-300, 700]], [[[-80, 250], [80, 250], [80, 450], [-80, 450]]]
# Keys, and the outline and holes drawn by hand.
SHAPES = {
    "L": (
        section(FLANGED, shape="L", flange_bars="3x12"),
        ([[-150, 0], [150, 0], [150, 450], [750, 450], [750, 600], [-150, 600]], []),
    ),
    "I": (
        section(FLANGED, shape="I", bottom_flange_width=500, bottom_flange_thickness=200),
        ([[-250, 0], [250, 0], [250, 200], [150, 200], [150, 450], [450, 450], [450, 600], [-450, 600], [-450, 450],
          [-150, 450], [-150, 200], [-250, 200]], []),
    ),
    "box": (
        section(BEAM, shape="box", width=600, height=700, wall_thickness=150, links="8@200", sides="2x12"),
        ([[-300, 0], [300, 0], [300, 700], [-300, 700]], [[[-150, 150], [150, 150], [150, 550], [-150, 550]]]),
    ),
    "polygon": (
        section(POLYGON, outline=TRAPEZOID[0], holes=TRAPEZOID[1],
                bars_at=[[-140, 55, 25], [0, 55, 25], [140, 55, 25], [-230, 650, 16], [230, 650, 12]]),
        TRAPEZOID,
    ),
}  # fmt: skip


def materials(code):
    return (
        {}
        if code in EDITIONS
        else {
            "concrete": "B30",
            "steel": "A400" if code == "sp63" else "A-III",
            "modular_ratio": None,
            "exposure": None,
        }
    )


def test_layers_take_turns_from_the_face_inwards():
    raft = placed(section(SLAB, thickness=900, cover=50, bottom={"x": ["32@150", "25@150"], "y": ["20@150"] * 2}))
    assert_allclose(raft.rows.depth[0, :2], [[50 + 16, 82 + 32 + 12.5], [82 + 10, 139 + 10]])
    wide = placed(section(SLAB, thickness=900, cover=50, row_gap=100, bottom={"x": "32@150 | 25@150"}))
    assert_allclose(wide.rows.depth[0, 0], [66, 82 + 100 + 12.5])


def test_each_direction_may_have_its_cover():
    slab = placed(section(SLAB, cover={"bottom": {"x": 60, "y": 30}, "top": 25}))
    assert_allclose(slab.rows.depth.ravel(), [66, 36, 31, 43])


def test_a_bundle_cracks_as_one_bar_of_its_area():
    """The single bar is laid with its centre where the pair's is, and k3 = 0 takes the cover out of (7.11)."""
    phi, settings = 20 * 2**0.5, {"code": "en1992-2004", "cracking": "always", "parameters": {"k3": 1e-9}}
    pair = check_one(section(SLAB, bottom={"x": "2x20@150"}, top=None), {"mxx": 120}, **settings)
    single = section(SLAB, bottom={"x": f"{phi}@150"}, top=None, cover=40 - phi / 2)
    assert_allclose(pair.crack_width, check_one(single, {"mxx": 120}, **settings).crack_width, rtol=1e-6)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (section(SLAB, bottom="4x20@200"), "bundle"),
        (section(SLAB, bottom=["32@150"] * 4), "no room"),
        (section(BEAM, links="30x10@200"), "legs"),
        (section(SHAPES["polygon"][0], bars_at=[[0, 350, 20]]), "bar"),
        (section(SHAPES["polygon"][0], outline=[[0, 0], [400, 700], [400, 0], [0, 700]], holes=None), "simple polygon"),
    ],
)
def test_what_cannot_be_built_is_refused(keys, cause):
    with pytest.raises(rcpost.InputError, match=cause):
        check_one(keys, {})


@pytest.mark.parametrize("shape", SHAPES)
def test_bar_stress_of_each_shape_is_within_half_a_percent_of_a_fibre_solver(shape):
    keys, drawn = SHAPES[shape]
    frame, (concrete, centroid) = placed(keys), polygon_fibres(*drawn)
    assert_allclose(frame.outlines.centroid[0], centroid, atol=0.1)
    forces = np.random.default_rng(2).normal(size=(4, 6)) * [4e5, 0, 0, 0, 1e8, 5e7]
    for found, state in zip(analyse(frame, forces, 15_000).sigma_s[:, 0], forces, strict=True):
        bars = solve_frame(state[[0, 4, 5]], concrete, frame.bars[0], 15_000)
        assert_allclose(found, max(bars.max(), 0), atol=0.005 * np.abs(bars).max())


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("theta", [0.0, 0.7, np.pi])
def test_strength_of_each_shape_is_within_half_a_percent_of_structuralcodes(shape, theta):
    keys, n = SHAPES[shape][0], -400e3
    peer = peer_section(job_of(keys, {}).parts[0].layouts[0], 2004).section_calculator
    limit = peer.calculate_bending_strength(theta, n)
    forces = {"N": n / 1e3, "My": -limit.m_y / 1e6, "Mz": limit.m_z / 1e6}
    assert_allclose(checked(keys, forces, code="en1992-2004").util_bending, 1, rtol=0.005)


def test_flange_bars_lie_in_the_outstands_and_the_top_bars_over_the_web():
    tee = placed(section(FLANGED, shape="tee", flange_bars="2x12"))
    y, z, diameter = tee.bars[0].T
    assert_allclose(np.sort(y[diameter == 16]), [-104, 104])
    assert_allclose(np.sort(y[diameter == 12]), [-406, -255, 255, 406])
    assert_allclose(z[diameter == 12] + tee.outlines.centroid[0, 1], 600 - 44)


@pytest.mark.parametrize("code", CODES)
def test_a_polygon_that_is_a_rectangle_equals_the_rectangle(code):
    rectangle = section(BEAM, links="8@200", **materials(code))
    bars = [[y, 48, 20] for y in (-102, -34, 34, 102)] + [[y, 454, 16] for y in (-104, 104)]
    drawn = section(POLYGON, outline=[[-150, 0], [-150, 500], [150, 500], [150, 0]], bars_at=bars, **materials(code))
    rng, kinds = np.random.default_rng(1), ("quasi-permanent", "characteristic", "ultimate")
    source = frames(
        **{name: rng.normal(size=30) * size for name, size in {"N": 200, "Vz": 90, "My": 70, "Mz": 9}.items()}
    )
    first, second = (
        rcpost.check(project(keys, code=code, kinds=kinds), source).elements for keys in (rectangle, drawn)
    )
    pd.testing.assert_frame_equal(first, second, rtol=1e-6)


def test_span_over_depth_gives_a_polygon_no_verdict():
    keys = section(SHAPES["polygon"][0], span=6000, system="simple")
    result = rcpost.check(project(keys, kinds=("ultimate",)), frames(My=100))
    assert not result.passed and any("polygon" in warning for warning in result.summary["warnings"])


@pytest.mark.parametrize("code", CODES)
def test_one_way_bending_along_the_x_bars_ignores_the_angle_of_idle_bars(code):
    keys = section(SLAB, bottom={"x": "16@150", "y": "6@3000"}, top=None, **materials(code))
    square, skew = (check_one(keys | more, {"mxx": 60}, code=code) for more in ({}, {"angle_between": 70}))
    assert_allclose(skew.sigma_s, square.sigma_s, rtol=0.005)


@pytest.mark.parametrize(
    "changes", [{"angle_between": 60}, {"angle_between": 125}, {"thickness": 400, "bottom": ["16@150", "12@150"]}]
)
def test_skew_and_layered_shells_lie_on_the_safe_side_of_the_plastic_limit_and_near_it(changes):
    keys, loads = section(SLAB, **changes), np.random.default_rng(7).normal(size=(6, 6)) * [[30, 30, 15, 30, 30, 8]]
    forces = dict(zip(("nxx", "nyy", "nxy", "mxx", "myy", "mxy"), loads.T, strict=True))
    shell = job_of(keys, forces).parts[0].layouts.shells
    plastic = [plastic_utilisation(shell, load * [1, 1, 1, 1e3, 1e3, 1e3], 17, 500 / 1.15) for load in loads]
    ratio = checked(keys, forces, parameters={"nu": 1.0}).util_bending / plastic
    assert ratio.min() > 0.995 and np.median(ratio) < 1.15


def test_a_cone_under_ring_tension_has_one_utilisation_all_round():
    count = 24
    angles = np.arange(count) * 2 * np.pi / count
    rings = [
        np.column_stack([r * np.cos(angles) + 3, r * np.sin(angles), np.full(count, z)]) for r, z in ((5, 0), (4, 1))
    ]
    first, second = np.arange(count), np.roll(np.arange(count), -1)
    quads = np.column_stack([first, second, second + count, first + count])
    mesh = Mesh.from_blocks(np.vstack(rings), [("quad", quads)], fields={"local_x": rings[0][second] - rings[0][first]})
    keys = section(SLAB, polar=[3, 0, 0], bottom={"x": "16@150", "y": "8@250"}, top={"x": "16@150", "y": "8@250"})
    source = shells(mesh, nxx=np.full(count, 600.0))
    settings = {"cracking": "always", "results": {"shell_axes": {"field": "local_x"}}}
    found = rcpost.check(project(keys, kinds=("quasi-permanent", "ultimate"), **settings), source).elements
    assert_allclose(found.sigma_s, 600 / (2 * 1.3404), rtol=1e-3)
    assert_allclose(found.utilisation, found.utilisation[0], rtol=1e-6)


def test_thickness_from_a_field_equals_that_stated():
    points, quads = grid(2, 1)
    mesh = Mesh.from_blocks(points, [("quad", quads)], fields={"t": np.array([0.2, 0.35])})
    keys = section(SLAB, thickness={"field": "t", "unit": "m"})
    found = rcpost.check(project(keys, cracking="always"), shells(mesh, mxx=[40, 40])).elements.crack_width
    stated = [check_one(section(SLAB, thickness=h), {"mxx": 40}, cracking="always").crack_width for h in (200, 350)]
    assert_allclose(found, stated)


def test_zones_and_schedules_give_layers_as_sections_do(tmp_path):
    (tmp_path / "bars.csv").write_text("element,bottom_x\n2,12@150 | 16@200\n")
    zones = [{"name": "extra", "elements": "3", "bottom": {"x": ["none", "16@200"]}}]
    keys = project(SLAB, zones=zones, schedules=[{"file": str(tmp_path / "bars.csv")}])
    found = rcpost.check(keys, shells(mxx=[60, 60, 60])).elements.crack_width
    layered = check_one(section(SLAB, bottom={"x": ["12@150", "16@200"], "y": "12@150"}), {"mxx": 60}).crack_width
    assert_allclose(found, [check_one(SLAB, {"mxx": 60}).crack_width, layered, layered])
