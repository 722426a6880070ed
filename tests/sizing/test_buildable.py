"""Base meshes, zones and frame layouts."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost import Mesh
from rcpost.mapping.job import prepare
from rcpost.sizing.shells.rectangles import Terms, cover
from support.models import BEAM, SLAB, frames, grid, project, section, shells

SAMPLES = Path(__file__).parents[2] / "sample_models"
QUICK = {"search": "quick"}
ALL_KINDS = ("quasi-permanent", "characteristic", "ultimate")


def plate(columns=20, rows=12):
    points, quads = grid(columns, rows, 0.5)
    return Mesh.from_blocks(points, [("quad", quads)])


def hills(xy, tops, height):
    """Peaks of a moment, such as those over columns."""
    return height * np.max([np.exp(-((xy[:, :2] - top) ** 2).sum(axis=1)) for top in tops], axis=0)


def rectangles(design, side="top"):
    """The centre in plan and the size of each."""
    zones = [zone for zone in design.project.get("zones", ()) if side in zone]
    found = [selector["rectangle"] for zone in zones for selector in zone["elements"]]
    return sorted([*each["centre"][:2], *each["size"]] for each in found)


def zone_count(design):
    return sum(each["zones"] for each in design.summary["sections"])


def test_the_lean_office_passes_once_sized(tmp_path):
    design = rcpost.design(SAMPLES / "office" / "lean.toml", out=tmp_path / "sized")
    result = rcpost.check(tmp_path / "sized" / "project.toml")
    assert result.passed and design.passed and result.summary["not_run"] == {}
    assert all(
        zone["anchored"] for zone in design.project["zones"] if "slab" in zone["name"] and "shear_links" not in zone
    )


def test_patches_of_high_moment_get_a_rectangle_each_with_anchorage_and_shift():
    mesh = plate()
    x, y, _ = mesh.centres.T
    high = ((x > 1) & (x < 3) & (y > 1) & (y < 2.5)) | ((x > 7) & (x < 8.5) & (y > 3) & (y < 6))
    design = rcpost.design(project(SLAB, design=QUICK), shells(mesh, mxx=np.where(high, -70, 5)))
    ((zone,), found) = design.project["zones"], np.array(rectangles(design))
    assert design.passed and zone["anchored"] and list(zone["top"]) == ["x"]
    assert_allclose(found[:, [0, 1, 3]], [[2, 1.75, 1.5], [7.75, 4.5, 3]], atol=0.026)  # set out in steps of 50 mm
    # At each end: d = 220 mm, an anchorage of 20 to 50 diameters, and up to half a step of 250 mm.
    beyond, diameter = 500 * (found[:, 2] - (2, 1.5)) - 220, float(zone["top"]["x"].split("@")[0])
    assert (beyond > 20 * diameter).all() and (beyond < 50 * diameter + 125).all() and not (found[:, 2] % 0.25).any()


def test_a_lone_element_gets_a_zone_of_the_least_width_within_the_slab():
    design = rcpost.design(project(SLAB, design=QUICK), shells(plate(), mxx=np.where(np.arange(240) == 10, -50, 5)))
    ((_, y, _, width),) = rectangles(design)
    assert design.passed and (y, width) == (0.5, 1)


def test_more_zones_save_steel_and_none_is_one_mesh():
    mesh = plate()
    moment = hills(mesh.centres, [(1, 1), (5, 1), (9, 1), (1, 5), (5, 5), (9, 5)], -110)
    source, tonnes = shells(mesh, mxx=moment, myy=0.8 * moment), []
    for zones in (0, 2, 6):
        design = rcpost.design(project(SLAB, design={"zones": zones, **QUICK}), source)
        assert design.passed and zones <= len(rectangles(design)) <= 2 * zones
        tonnes.append(design.tonnage.tonnes_after[0])
    assert tonnes[0] > tonnes[1] > tonnes[2] > design.tonnage.tonnes_required[0]
    bars = prepare(design.project, source).parts[0].layouts.bars.sets[..., 1]
    assert len(np.unique(bars[..., 1][bars[..., 1] > 0])) <= 3 and (bars[..., 1] <= 2.1 * bars[..., 0]).all()


def test_turning_a_slab_with_its_bars_keeps_its_steel():
    points, quads = grid(20, 12, 0.5)
    points = points + np.random.default_rng(1).uniform(-0.12, 0.12, points.shape) * (1, 1, 0)
    moment, tonnes = hills(points[quads].mean(axis=1), [(2, 2), (7, 4)], -100), []
    for degrees in (0, 33):
        cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        mesh = Mesh.from_blocks(points @ [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]], [("quad", quads)])
        source = shells(mesh, mxx=moment * cos**2, myy=moment * sin**2, mxy=moment * cos * sin)
        keys = project(section(SLAB, bar_angle=degrees), kinds=["ultimate"], design=QUICK)
        tonnes.append(rcpost.design(keys, source).tonnage[["tonnes_after", "tonnes_total"]])
    assert_allclose(*tonnes, rtol=0.005)


@pytest.mark.parametrize(
    "keys", [{"angle_between": 60, "bar_angle": 10}, {"polar": {"centre": [5, -4, 0], "spacing_at": 6}}]
)
def test_skew_and_polar_bars_get_anchored_zones(keys):
    mesh = plate()
    moment = hills(mesh.centres, [(4, 3)], -90)
    design = rcpost.design(
        project(section(SLAB, **keys), kinds=["ultimate"], design=QUICK), shells(mesh, mxx=moment, myy=moment)
    )
    assert design.passed and all(zone["anchored"] for zone in design.project["zones"])
    assert design.tonnage.tonnes_after[0] < 1.6 * design.tonnage.tonnes_required[0]


def test_the_base_mesh_has_the_minimum_steel_of_a_face_that_works_anywhere():
    # EN 1992-1-1:2004 (9.1N): 0.26 × 2.9/500 × 1,000 × 840 = 1,265 mm²/m, although 38 kNm/m is 0.28 MPa.
    raft = section(SLAB, thickness=900, cover=50)
    design = rcpost.design(
        project(raft, code="en1992-2004", kinds=["ultimate"], design=QUICK), shells(mxx=[38] + [-300] * 9)
    )
    assert design.passed and "zones" not in design.project
    assert design.elements.provided_bottom_x.min() > 1250 > design.elements.required_bottom_x[1]


def test_further_layers_serve_where_one_is_not_enough():
    # 32@100 is 8,042 mm²/m, which yields at 3,497 kN/m; with a lever arm under 1.45 m that is less than 6,000 kNm/m.
    source, raft = shells(mxx=[6000] + [1500] * 9), section(SLAB, thickness=1500, cover=50)
    design = rcpost.design(project(raft, kinds=["ultimate"], design=QUICK), source)
    assert design.passed and "|" in design.elements.lightest_bottom_x[0]
    assert not rcpost.design(project(raft, kinds=["ultimate"], design={"layers": 1, **QUICK}), source).passed


def test_a_lone_peak_is_averaged_only_on_request_and_visibly():
    mesh = plate()
    source = shells(mesh, mxx=np.where(np.abs(mesh.centres[:, :2] - (4, 3)).max(axis=1) < 0.5, -150, -20))
    raw = rcpost.design(project(SLAB, kinds=["ultimate"], design=QUICK), source)
    design = rcpost.design(project(SLAB, kinds=["ultimate"], design={"peak_width": 2000, **QUICK}), source)
    assert "smoothing" not in raw.project and design.project["smoothing"][0]["points"] == [[4, 3, 0]]
    # The mean over 4 m² is (150 + 3 × 20)/4 = 52.5 kNm/m.
    assert design.passed and design.elements.required_top_x.max() < 0.45 * raw.elements.required_top_x.max()
    assert design.check.elements.utilisation_raw.max() > 1
    assert any("1 lone peak is averaged over 2000 mm" in each for each in design.summary["warnings"])
    assert rcpost.design(design.project, source).project == design.project


@pytest.mark.parametrize("shape", ["skew triangles", "tank", "crossing walls", "loose elements"])
def test_any_mesh_gets_a_few_zones_that_pass(shape):
    points, quads = grid(24, 10, 0.5)
    u, v, _ = points.T
    blocks = [("quad", quads)]
    if shape == "skew triangles":
        points = points + np.random.default_rng(0).uniform(-0.15, 0.15, points.shape) * (1, 1, 0)
        points = points @ [[0.8, 0.6, 0], [-0.6, 0.8, 0], [0, 0, 1]] + (431_000, 5_200_000, 0)
        blocks = [("triangle", np.vstack([quads[:, :3], quads[:, [0, 2, 3]]]))]
    elif shape == "tank":
        points = np.column_stack([4 * np.cos(u * np.pi / 6), 4 * np.sin(u * np.pi / 6), v])
    elif shape == "crossing walls":
        points = np.vstack([np.column_stack([u - 6, slope * (u - 6), v]) for slope in (0.5, -0.7)])
        blocks = [("quad", np.vstack([quads, quads + len(u)]))]
    else:
        points, blocks = points[quads].reshape(-1, 3), [("quad", np.arange(quads.size).reshape(-1, 4))]
    mesh = Mesh.from_blocks(points, blocks)
    distance = np.linalg.norm(mesh.centres - mesh.centres[75], axis=1)
    source = shells(mesh, mxx=-110 * np.exp(-(distance**2) / 4), nyy=200.0)
    design = rcpost.design(project(SLAB, design={"zones": 4, **QUICK}), source)
    assert design.passed
    assert 1 <= zone_count(design) <= 8 and all(zone["anchored"] for zone in design.project["zones"])
    assert 0 < design.tonnage.tonnes_laps[0] < 0.5 * design.tonnage.tonnes_after[0]


@pytest.mark.parametrize("name", ["slab", "thick"])
def test_zones_keep_to_their_own_section(name):
    mesh = plate()
    inner = section(SLAB, name=name, thickness=600, elements={"box": [[4, 2, 0], [5, 3, 0]]})
    source = shells(mesh, mxx=np.where(np.abs(mesh.centres[:, 0] - 4.5) < 1.5, -90, 5))
    design = rcpost.design(project(SLAB, inner, design={"zones": 1, **QUICK}), source)
    thick = design.elements[(np.abs(mesh.centres[:, :2] - (4.5, 2.5)) < 0.5).all(axis=1)]
    assert design.passed and zone_count(design) == 1
    assert_allclose(thick.provided_top_x, thick.required_top_x)


@pytest.mark.parametrize("prefix", ["", "0", "S-"])
def test_without_a_mesh_zones_list_ids(prefix):
    ids = [f"{prefix}{number}" for number in range(1, 41)]
    source = shells(element=ids, mxx=np.where(np.isin(np.arange(1, 41), [3, 4, 5, 20]), -90, 5))
    design = rcpost.design(project(SLAB, design=QUICK), source)
    (zone,) = design.project["zones"]
    assert design.passed
    assert zone["elements"] == ({"ids": [f"{prefix}{n}" for n in (3, 4, 5, 20)]} if prefix else "3-5, 20")
    assert np.isnan(design.tonnage.tonnes_after[0])


def test_slab_links_are_added_only_on_request():
    mesh = plate(8, 4)
    source = shells(mesh, mxx=-30.0, vx=np.where(mesh.centres[:, 0] < 1, 450, 20))
    plain = rcpost.design(project(SLAB, kinds=ALL_KINDS, design=QUICK), source)
    assert [(each["check"], each["elements"]) for each in plain.summary["shortfalls"]] == [("shear", 8)]
    linked = rcpost.design(project(SLAB, kinds=ALL_KINDS, design={"shell_links": True, **QUICK}), source)
    assert linked.passed
    assert rectangles(linked, "shear_links") == [[0.5, 1, 1, 2]]
    assert rcpost.design(linked.project | {"design": QUICK}, source).passed


def test_columns_are_symmetric_and_every_shape_is_sized():
    bare = section(BEAM, bottom=None, top=None)
    column = section(bare, name="column", elements="1-2", member="column", width=400, height=400)
    circle = section(bare, name="round", elements="3", shape="circle", diameter=450, width=None, height=None)
    tee = section(bare, name="tee", elements="4-5", shape="tee", flange_width=1200, flange_thickness=150)
    source = frames(N=[-2500, -300, -1500, 0, 0], My=[120, 150, 160, 260, -120], Vz=[50, 90, 60, 200, 250])
    design = rcpost.design(project(column, circle, tee, kinds=ALL_KINDS, design=QUICK), source)
    column, circle, tee = design.project["sections"]
    assert design.passed
    assert column["bottom"] == column["top"] and "bars" in circle
    assert all("@" in each["links"] for each in (column, circle, tee))


@pytest.mark.parametrize(("shear", "linked"), [(10, False), (200, True)])
def test_a_minor_beam_said_to_have_no_links_gets_them_only_if_it_must(shear, linked):
    keys = project(section(BEAM, links="none", minor=True), kinds=ALL_KINDS, design=QUICK)
    design = rcpost.design(keys, frames(My=[80.0], Vz=shear))
    assert design.passed and (design.project["sections"][0]["links"] != "none") == linked


def test_links_stay_as_stated_while_shear_is_not_checked():
    design = rcpost.design(project(section(BEAM, links="4x12@125"), design=QUICK), frames(My=[100.0], Vz=300.0))
    assert design.project["sections"][0]["links"] == "4x12@125"
    assert any("links are not sized" in warning for warning in design.summary["warnings"])


def test_tonnage_by_hand():
    points, quads = grid(4, 2, 1.5)
    mesh = Mesh.from_blocks(points, [("quad", quads), ("line", [[0, 4]])])
    forces = {"force_unit": "kN", "length_unit": "m", "mesh": mesh}
    zero = {"case": "L", **dict.fromkeys(["nxx", "nyy", "nxy", "mxx", "myy", "mxy", "vx", "vy"], 0.0)}
    beam = {"element": 9, "case": "L", "My": 1.0, **dict.fromkeys(["N", "Vy", "Vz", "T", "Mz"], 0.0)}
    source = rcpost.from_arrays(shells={"element": np.arange(1, 9), **zero}, frames=beam, **forces)
    tonnage = rcpost.design(project(SLAB, section(BEAM, links="8@200")), source).tonnage
    # Bars of 8, 12, 16 and 20 mm weigh 0.395, 0.888, 1.578 and 2.466 kg/m. A link is 2 (232 + 432) mm long.
    links = 6 / 0.2 * 1.328 * 0.395
    assert_allclose(1000 * tonnage.tonnes_before, [18 * 4 / 0.15 * 0.888, 6 * (4 * 2.466 + 2 * 1.578) + links], 2e-3)
    assert_allclose(1000 * tonnage.tonnes_after, [18 * 4 / 0.25 * 0.395, 6 * 4 * 0.888 + links], 2e-3)
    # Each face has 12 bars of 6 m and 24 of 3 m, and each bar two anchorages of 15 to 50 diameters.
    assert 72 * 2 * 0.12 * 0.395 < 1000 * tonnage.tonnes_laps[0] < 72 * 2 * 0.4 * 0.395
    assert_allclose(tonnage.tonnes_total, tonnage.tonnes_after + tonnage.tonnes_laps)


@pytest.mark.parametrize("seed", range(5))
def test_rectangles_cover_every_need_once(seed):
    random = np.random.default_rng(seed)
    extents = random.uniform(0, 9000, (300, 1, 2)) + np.array([-200, 0, 200])[:, None]
    steel = random.uniform(100, 500, 300) * (random.random(300) < 0.1)
    found = cover(extents, steel, 0 * steel + 500, Terms(most=5, least_width=1000, price=0))
    assert len(found) <= 5 and sorted(np.concatenate([box.members for box in found])) == list(np.flatnonzero(steel))
    for members, (low, high) in found:
        assert (extents[members, 1] >= low).all() and (extents[members, 1] <= high).all()
        assert high[1] - low[1] >= 1000 - 1e-6
