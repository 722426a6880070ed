"""What a design hands on: the PDF, the DXF files and the schedule agree with the sized project, and can be read."""

import shutil
import subprocess
from itertools import combinations

import ezdxf
import numpy as np
import pandas as pd
import pytest
import shapely
from ezdxf import bbox
from numpy.testing import assert_allclose

import rcpost
from rcpost.output.drawings.drawing import Drawing
from rcpost.output.drawings.labels import Labeller
from rcpost.output.drawings.laying import Laying
from rcpost.output.drawings.tables import Row, tables
from support.models import BEAM, SLAB, grid, project, section, shells
from support.solved_slabs import solved

TURN = 25
SLAB_NAME, WALL_NAME, AUTHOR = r"=1+1 $x^2$ %%c {\P} <b>", "Стена %<Б>% ../a", r"J. O'Neill $\bad{$"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A turned flat slab, 12 x 6 m, on a wall and four columns. A file of the user's own waits among the drawings."""
    folder = tmp_path_factory.mktemp("drawings")
    (folder / "drawings").mkdir()
    for name in ("mine.dxf", "storey-7-top-x.dxf"):
        (folder / "drawings" / name).write_text("earlier", encoding="utf-8")
    columns, wall = [(6, 1), (6, 5), (11, 1), (11, 5)], ((0, 0), (0, 6))
    source = solved(12, 6, 1.0, pressure=40, columns=columns, walls=[wall], turn=TURN)[0]
    sections = (
        section(SLAB, name=SLAB_NAME, elements={"group": "section 1"}, bar_angle=TURN, cover=35),
        section(SLAB, name=WALL_NAME, elements={"group": "section 2"}, cover=35),
        section(BEAM, name="columns", width=400, height=400, links="?", cover=35),
    )
    block = {"project": "Depot", "author": AUTHOR, "checker": "K. Lee", "revision": 3}
    rcpost.design(project(*sections, code="en1992-2004", kinds=["ultimate"], title_block=block), source, out=folder)
    return folder


@pytest.fixture(scope="module")
def drawings(folder):
    return {path.stem: ezdxf.readfile(path) for path in folder.glob("drawings/*-*.dxf")}


def on_layer(document, layer, kind="LWPOLYLINE"):
    return [each for each in document.modelspace().query(kind) if each.dxf.layer.endswith(layer)]


def test_there_is_a_sound_drawing_of_each_face_and_direction_and_the_users_file_stays(folder, drawings):
    layers = [f"{face}-{direction}" for face in ("bottom", "top") for direction in "xy"]
    expected = {f"{view}-{layer}" for view in ("storey-1", "wall-1") for layer in layers}
    assert set(drawings) - {"wall-1-shear"} == expected | {"storey-1-shear", "storey-1-members"}
    assert not any((audit := each.audit()).errors or audit.fixes for each in drawings.values())
    assert (folder / "drawings" / "mine.dxf").read_text(encoding="utf-8") == "earlier"


def test_the_schedule_adds_up_to_the_tonnage_and_each_mark_is_on_its_drawing(folder, drawings):
    schedule, tonnage = pd.read_csv(folder / "schedule.csv"), pd.read_csv(folder / "tonnage.csv")
    by_hand = schedule["count"] * schedule.length * np.pi / 4 * schedule.diameter**2 * 7850e-9
    assert_allclose(schedule.weight_kg, by_hand, rtol=1e-5)
    assert_allclose(by_hand.groupby(schedule.section).sum()[tonnage.section] / 1e3, tonnage.tonnes_total, rtol=1e-4)
    slab = schedule[schedule.kind == "slab"]
    assert_allclose(slab.kg_per_m3.sum(), slab.weight_kg.sum() / (12 * 6 * 0.25), rtol=1e-4)
    assert schedule.mark.tolist() == list(range(1, len(schedule) + 1))
    for line in schedule.itertuples():
        texts = on_layer(drawings[line.drawing], "TABLES" if line.kind == "column" else "MARKS", "TEXT")
        assert str(line.mark) in [each.dxf.text for each in texts]


def test_a_plan_is_at_full_size_along_the_building_with_its_zones_where_the_project_has_them(folder, drawings):
    plan, keys = drawings["storey-1-top-x"], rcpost.project.file.read_toml(folder / "project.toml")
    (outline,) = (shapely.Polygon(each.get_points("xy")) for each in on_layer(plan, "OUTLINE"))
    assert_allclose(outline.bounds, (0, 0, 12000, 6000), atol=1)
    supports = shapely.union_all([shapely.Polygon(each.get_points("xy")) for each in on_layer(plan, "SUPPORTS")])
    assert supports.contains(shapely.MultiPoint([(0, 3000), (6190, 1190), (11000, 5000)]))
    cos, sin, expected = np.cos(np.radians(TURN)), np.sin(np.radians(TURN)), []
    for zone in (zone for zone in keys["zones"] if zone["section"] == SLAB_NAME and "x" in zone.get("top", {})):
        for box in (each["rectangle"] for each in zone["elements"]):
            centre, size = np.dot([[cos, sin], [-sin, cos]], box["centre"][:2]) * 1e3, np.multiply(box["size"], 1e3)
            expected.append(shapely.box(*(centre - size / 2), *(centre + size / 2)) & outline)
    drawn = [shapely.Polygon(each.get_points("xy")) for each in on_layer(plan, "ZONES")]
    assert expected
    assert all(shapely.hausdorff_distance(drawn, zone).min() < 5 for zone in expected)


def test_every_stud_is_drawn(folder, drawings):
    schedule = pd.read_csv(folder / "schedule.csv")
    assert (
        len(on_layer(drawings["storey-1-shear"], "PUNCHING")) == schedule["count"][schedule.kind == "joint"].sum() > 0
    )


def test_no_text_covers_another(drawings):
    for name, document in drawings.items():
        extents = (bbox.extents([each]) for each in document.modelspace().query("TEXT"))
        boxes = [shapely.box(*each.extmin.vec2, *each.extmax.vec2) for each in extents]
        assert len(shapely.STRtree(boxes).query(boxes, "intersects").T) == len(boxes), name


def test_names_stay_text_in_dxf(drawings):
    for name, drawing in ((SLAB_NAME, "storey-1-top-x"), (WALL_NAME, "wall-1-top-x")):
        assert any(name in each.plain_text() for each in on_layer(drawings[drawing], "TABLES", "TEXT"))


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not on PATH")
def test_the_pdf_has_the_title_block_its_purpose_and_the_names_as_text(folder):
    text = subprocess.check_output(["pdftotext", "-enc", "UTF-8", folder / "drawings" / "plans.pdf", "-"]).decode()
    pages = text.split("\f")[:-1]
    assert all(word in page for page in pages for word in ("Depot", AUTHOR, "K. Lee", "not shop drawings"))
    assert all(word in pages[0] for word in (SLAB_NAME, WALL_NAME, "kg/m³", f"1 of {len(pages)}"))


def test_without_a_mesh_there_are_no_drawings_and_none_of_an_earlier_run(tmp_path):
    (tmp_path / "drawings").mkdir()
    (tmp_path / "drawings" / "plans.pdf").touch()
    rcpost.design(project(SLAB), shells(mxx=10.0), out=tmp_path)
    assert not {"drawings", "schedule.csv"} & {path.name for path in tmp_path.iterdir()}


def test_labels_of_one_place_spread_out_until_the_paper_is_full():
    drawing = Drawing(60, 40)
    labeller = Labeller(drawing, (0, 0, 60, 40))
    placed = [labeller.put(str(mark), "Ø12@150", np.array([30, 20]), upright=mark % 3 == 0) for mark in range(40)]
    boxes = [shapely.box(*text.box) for text in drawing.texts]
    assert 10 < sum(placed) < 40
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
    assert shapely.box(0, 0, 60, 40).contains(shapely.union_all(boxes))


def test_a_long_table_goes_on_under_its_heading_and_loses_no_row():
    pieces = tables(("a", "b"), [Row(["heading"]), *(Row([str(row), "x" * 80]) for row in range(30))], 80, 100, 1)
    texts = [[text.text for text in piece.texts] for piece in pieces]
    assert all(piece.height <= 100 and piece.width <= 80.01 for piece in pieces)
    assert all("heading" in piece for piece in texts)
    assert sorted(int(text) for piece in texts for text in piece if text.isdecimal()) == list(range(30))


def test_a_zone_of_rings_is_drawn_as_a_sector():
    points, quads = grid(36, 4, 1000)
    angles, radii = np.radians(points[:, 0] / 100), 40 + points[:, 1] / 100
    laying = Laying(points[quads, :2], (radii * np.array([np.cos(angles), np.sin(angles)])).T[quads])
    assert_allclose(laying.shape(shapely.box(0, 1000, 9000, 3000)).area, np.pi * (70**2 - 50**2) / 4, rtol=0.01)
    ring = laying.shape(shapely.LineString([(500, 1500), (18500, 1500)]))
    assert (shapely.get_num_geometries(ring), ring.length) == (1, pytest.approx(np.pi * 55, rel=0.01))
