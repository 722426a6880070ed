"""What a checking engineer looks for in the report: who signs, the bars, members, joints and what is left out."""

import html
import re

import numpy as np
import pytest

import rcpost
from support.models import BEAM, SLAB, grid, project, section, shells
from support.solved_slabs import solved

AUTHOR = '</style><b>"Ann"'


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    file = tmp_path_factory.mktemp("report") / "report.html"
    source = solved(6, 6, 1.0, pressure=40, columns=[(0, 0), (6, 0), (0, 6), (6, 6), (3, 3)])[0]
    keys = project(
        SLAB, section(BEAM, name="columns", width=400, height=400, links="8@150"), code="en1992-2004",
        title_block={"project": AUTHOR, "author": AUTHOR, "checker": "K. Lee", "revision": 2},
        zones=[{"elements": {"box": [[2, 2, -1], [4, 4, 1]]}, "top": {"x": "16@150"}}],
        punching=[{"at": [0, 0, 0], "skip": True}], exclude=[{"name": "hatch", "elements": "3"}],
        combinations={
            f"the load of the day number {day}": {"kind": "ultimate", "factors": {"L": day / 40}}
            for day in range(1, 41)
        },
    )  # fmt: skip
    result = rcpost.report(keys, source, out=file, elements=[15])
    return result, file.read_text(encoding="utf-8").split("</main>")[0]


def part(page, start, end):
    return page[page.index(start) : page.index(end, page.index(start))]


def rows(page, title):
    found = re.findall(r"(?s)<tr><td.*?</tr>", part(page, title, "</table>"))
    return [[html.unescape(re.sub("<.*?>", "", cell)) for cell in row.split("</td>")[:-1]] for row in found]


def test_the_title_block_has_the_names_as_text(reported):
    block = html.unescape(part(reported[1], 'class="title-block"', "</div>\n"))
    assert all(entry in block for entry in (f"Author</small>{AUTHOR}", "K. Lee", "Revision</small>2"))
    assert AUTHOR not in reported[1]


def test_members_and_joints_have_the_figures_of_the_results(reported):
    result, page = reported
    worst = result.elements[result.elements.member != ""].groupby("member").utilisation.max()
    assert {row[0]: float(row[5]) for row in rows(page, "By member")} == pytest.approx(dict(worst + 0.005), abs=0.0051)
    joints = result.tables["punching"].set_index("joint").utilisation.dropna()
    listed = {row[0]: float(row[10]) for row in rows(page, "Punching by joint")}
    assert len(listed) == 4
    assert listed == pytest.approx(dict(joints + 0.005), abs=0.0051)


def test_what_is_left_out_is_named(reported):
    text = part(reported[1], "What was not checked", "By section")
    assert all(words in text for words in ("hatch (1 element: 3)", "skipped, as the project asks", "Not run", "fire"))


def test_each_combination_is_listed_once_and_those_that_govern_come_first(reported):
    listing = part(reported[1], "<h3>Combinations", "Parameters")
    assert sorted(map(int, re.findall(r"day number (\d+)", listing))) == list(range(1, 41))
    assert ["U.40", "the load of the day number 40: 1 L"] in rows(listing, 'class="halves"')
    assert len(rows(listing, "<details")) > 35


def test_the_reinforcement_plans_show_the_zone_and_the_sheet_its_joint(reported):
    plans = re.findall(r"<svg.*?</svg>", part(reported[1], 'id="bars"', "</section>"))
    texts = [re.findall(r">([^<]+)</text>", plan) for plan in plans]
    assert len(plans) == 2
    assert {"12@150 + 16@150", "2094", "754"} <= set(texts[1])
    assert ">2 d</text>" in part(reported[1], "The slab round the joint", "</svg>")


def test_bars_that_vary_too_finely_to_print_are_drawn_as_the_least_in_each_square(tmp_path):
    points, quads = grid(70, 70, 0.1)
    source = shells(rcpost.Mesh.from_blocks(points, [("quad", quads)], unit=1e3), mxx=np.ones(len(quads)))
    chequered = [str(1 + cell) for cell in range(len(quads)) if (cell + cell // 70) % 2]
    zones = [{"elements": {"ids": chequered}, "top": {"x": "16@150"}}]
    rcpost.report(project(SLAB, zones=zones), source, out=tmp_path, sheets=0)
    plans = part((tmp_path / "report.html").read_text(encoding="utf-8"), 'id="bars"', "</section>")
    assert "the least in each square" in plans
    assert (plans.count(">B</text>"), len(plans) < 50_000) == (1, True)
