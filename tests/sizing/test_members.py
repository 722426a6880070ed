"""Beams per span and support, and columns per storey."""

import numpy as np
import pytest

import rcpost
from rcpost import Mesh
from support.designing import design_and_bars
from support.models import BEAM, frames, project, section

QUICK = {"search": "quick"}
BARE = section(BEAM, bottom=None, top=None, links="8@200")


def line(points):
    return Mesh.from_blocks(points, [("line", np.arange(len(points) - 1)[:, None] + (0, 1))])


def test_a_continuous_beam_gets_top_bars_and_close_links_at_its_support():
    # Two spans of 6 m under 70 kN/m: 315 kNm over the support, 177 kNm in the spans, and 262 kN beside the support.
    x = (np.arange(24)[:, None] + (0, 1)).ravel() / 2
    element, first = np.repeat(np.arange(1, 25), 2), np.arange(48) < 24
    s = np.where(first, x, 12 - x)
    forces = {"My": 157.5 * s - 35 * s**2, "Vz": (70 * s - 157.5) * np.where(first, 1, -1)}
    source = frames(line(np.arange(25)[:, None] * (0.5, 0, 0)), element=element, point=np.tile([0, 1], 24), **forces)
    design, placed = design_and_bars(project(BARE, kinds=["ultimate"], design=QUICK), source)
    rows, spans = design.elements, placed.members
    assert design.passed and len(spans) == 2 and len(design.project["sections"]) == 1
    assert rows.provided_top[11] == rows.provided_top[12] > 315e6 / (435 * 450) > 3 * rows.provided_top[5]
    assert rows.provided_links[11] > rows.provided_links[5] and rows.provided_bottom[:12].nunique() == 1
    over = max((group for group in spans[0].groups if group.place == "top"), key=lambda group: group.kg)
    assert over.start < 6000 < over.end and over.length > over.end - over.start + 2 * 30 * over.diameter
    assert sum(group.kg for _, group in placed.groups()) == pytest.approx(1000 * design.tonnage.tonnes_total[0])


def test_a_column_gets_bars_per_storey_with_a_lap_at_each_floor():
    corners = np.array([(0, 0, 0), (4, 0, 0), (0, 4, 0)])
    points = np.vstack([np.add(corners, (0, 0, z)) for z in (0, 3, 6)])
    posts = [[0, 3], [3, 6], [1, 4], [4, 7], [2, 5], [5, 8]]
    mesh = Mesh.from_blocks(points, [("line", [*posts, [3, 4], [3, 5], [6, 7], [6, 8]])])
    column = section(BARE, name="column", elements="1-6", width=450, height=450, braced=True)
    source = frames(mesh, N=[-4800, -900] * 3 + [0] * 4, My=[30] * 6 + [5] * 4)
    keys = project(BARE, column, code="en1992-2004", kinds=["ultimate"], design=QUICK)
    design, placed = design_and_bars(keys, source)
    storeys = {int(each.elements[0]): each.groups for each in placed.members if each.is_column}
    lower, upper = ([group for group in storeys[element] if group.place != "links"] for element in (0, 1))
    # The concrete carries 450² × 20 = 4,050 kN at most, so the bars below need more than 750/0.435 mm².
    areas = [sum(group.count * np.pi * group.diameter**2 / 4 for group in groups) for groups in (lower, upper)]
    assert design.passed and areas[0] > 1724 > 1.5 * areas[1]
    assert all(group.length > 3000 + 60 * group.diameter for group in lower)
    assert {"legs_y", "end_link_spacing"} <= design.project["sections"][1].keys()


def test_flange_bars_stay_and_count():
    tee = section(BARE, shape="tee", flange_width=1200, flange_thickness=150)
    source, tops = frames(My=[-250.0]), []
    for keys in (tee, section(tee, flange_bars="3x12")):
        design = rcpost.design(project(keys, kinds=["ultimate"], design=QUICK), source)
        tops.append(design.elements.provided_top[0])
    assert design.passed and design.project["sections"][0]["flange_bars"] == "3x12" and tops[1] < tops[0] - 400


def test_torsion_gets_more_links_and_more_bars():
    deep, designs = section(BARE, height=800), []
    for torque in (0.0, 70.0):
        designs.append(
            rcpost.design(project(deep, kinds=["ultimate"], design=QUICK), frames(My=[100.0], Vz=80.0, T=torque))
        )
    plain, twisted = (each.elements.iloc[0] for each in designs)
    assert designs[1].passed and twisted.provided_links > 1.5 * plain.provided_links
    # 6.3.2(3): T u_k cot θ/(2 A_k f_yd) = 70e6 × 1,764/(2 × 132,000 × 435) = 1,075 mm² at 45°, half of it in the top.
    assert twisted.provided_top + twisted.provided_sides > 400 > plain.provided_top + plain.provided_sides
