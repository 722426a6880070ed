"""Base meshes, zones and frame layouts."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost import Mesh
from rcpost.sizing.panels import Raster
from rcpost.sizing.rectangles import cover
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


def boxes(design, side="top"):
    zones = [zone for zone in design.project.get("zones", ()) if side in zone]
    return sorted(selector["box"] for zone in zones for selector in zone["elements"])


def assert_one_zone_at_most(design, source):
    """Where two overlapped, or one strayed, the bars would not be those that were sized."""
    for side in ("bottom", "top"):
        corners, centres = np.array(boxes(design, side)).reshape(-1, 2, 1, 3), source.mesh.centres
        assert ((centres > corners[:, 0] - 1e-4) & (centres < corners[:, 1] + 1e-4)).all(axis=2).sum(axis=0).max() <= 1


def test_the_lean_office_passes_once_sized(tmp_path):
    lean = SAMPLES / "office" / "lean.toml"
    assert not rcpost.check(lean).passed
    design = rcpost.design(lean, out=tmp_path / "sized")
    result = rcpost.check(tmp_path / "sized" / "project.toml")
    assert result.passed and design.passed and result.summary["not_run"] == {}
    assert max(each["zones"] for each in design.summary["sections"]) <= 8 * 3 * 4


def test_patches_of_high_moment_get_a_rectangle_each_along_the_element_edges():
    mesh = plate()
    x, y, _ = mesh.centres.T
    high = ((x > 1) & (x < 3) & (y > 1) & (y < 2.5)) | ((x > 7) & (x < 8.5) & (y > 3) & (y < 6))
    design = rcpost.design(project(SLAB, design=QUICK), shells(mesh, mxx=np.where(high, -90, 5)))
    assert design.passed
    assert boxes(design) == [[[1, 1, 0], [3, 2.5, 0]], [[7, 3, 0], [8.5, 6, 0]]]
    assert [list(zone["top"]) for zone in design.project["zones"]] == [["x"]]


def test_more_zones_save_steel_and_none_is_one_mesh():
    mesh = plate()
    moment = hills(mesh.centres, [(1, 1), (5, 1), (9, 1), (1, 5), (5, 5), (9, 5)], -110)
    source, tonnes = shells(mesh, mxx=moment, myy=0.8 * moment), []
    for zones in (0, 2, 6):
        design = rcpost.design(project(SLAB, design={"zones": zones, **QUICK}), source)
        assert design.passed and rcpost.check(design.project, source).passed
        assert len(boxes(design)) == zones
        assert_one_zone_at_most(design, source)
        tonnes.append(design.tonnage.tonnes_after[0])
    assert tonnes[0] > tonnes[1] > tonnes[2] > design.tonnage.tonnes_required[0]


@pytest.mark.parametrize("shape", ["skew triangles", "tank", "crossing walls", "loose elements"])
def test_any_mesh_gets_a_few_boxes_that_pass(shape):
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
    assert 1 <= len(boxes(design)) + len(boxes(design, "bottom")) <= 8
    assert_one_zone_at_most(design, source)


@pytest.mark.parametrize("name", ["slab", "thick"])
def test_zones_keep_to_their_own_section(name):
    mesh = plate()
    inner = section(SLAB, name=name, thickness=600, elements={"box": [[4, 2, 0], [5, 3, 0]]})
    source = shells(mesh, mxx=np.where(np.abs(mesh.centres[:, 0] - 4.5) < 1.5, -90, 5))
    design = rcpost.design(project(SLAB, inner, design={"zones": 1, **QUICK}), source)
    thick = design.elements[(np.abs(mesh.centres[:, :2] - (4.5, 2.5)) < 0.5).all(axis=1)]
    assert design.passed and len(boxes(design)) == 1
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
    assert boxes(linked, "shear_links") == [[[0, 0, 0], [1, 2, 0]]]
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
def test_a_beam_said_to_have_no_links_gets_them_only_if_it_must(shear, linked):
    keys = project(section(BEAM, links="none"), kinds=ALL_KINDS, design=QUICK)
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


@pytest.mark.parametrize("seed", range(5))
def test_boxes_cover_every_need_once(seed):
    random = np.random.default_rng(seed)
    raster = Raster(random.integers(0, 9, (300, 3)), random.uniform(1, 2, 300))
    extra = random.uniform(0, 5, (300, 2)) * (random.random((300, 2)) < 0.05)
    found = cover(raster, extra, most=5, price=0)
    times = np.bincount(np.concatenate([box.members for box in found]), minlength=300)
    assert len(found) == 5 and times.max() == 1 and times[extra.any(axis=1)].all()
    for box in found:
        assert_allclose(raster.area(box.first[None], box.last[None]), raster.areas[box.members].sum())
