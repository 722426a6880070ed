"""Restraint, creep and shrinkage against published examples and sums by hand."""

import numpy as np
import pytest
from pytest import approx

import rcpost
from rcpost.codes import make_code
from rcpost.codes.eurocode2.service.ageing import Drying
from rcpost.mapping.job import prepare
from rcpost.model import InputError, Mesh
from support.models import BEAM, SLAB, check_one, frames, grid, project, section, shells
from support.sheet import traced

# The two examples of CIRIA C766, as github.com/lukegardner43/EngineeringTools quotes them.
EDGE = {
    "kind": "edge", "along": "x", "method": "ciria-c766", "R": [0.47, 0.40], "T1": 26.4, "T2": 20, "alpha": 12,
    "drying_shrinkage": 82e-6,
}  # fmt: skip
WALL = section(
    SLAB, thickness=500, cover=40, bottom="16@200", top="16@200", member="wall", restraint=EDGE,
    concrete={"class": "C30/37", "Ecm": 1.1 * 32_837},
)  # fmt: skip
END = {"kind": "end", "along": "x", "method": "ciria-c766", "R": 0.17, "T1": 17.6, "alpha": 10.5}
FLOOR = section(
    SLAB, thickness=200, bottom="12@250", top="12@250", concrete="C32/40", restraint=END, ageing={"humidity": 80}
)


def row(keys, code="en1992-2004", forces=None, **settings):
    return check_one(keys, forces or {"mxx": 1.0}, code=code, **settings)


def restrained(base, **changes):
    return section(base, restraint=section(base["restraint"], **changes))


@pytest.mark.parametrize("code", ["en1992-2004", "en1992-2023"])
def test_the_wall_of_c766(code):
    found = row(WALL, code)
    assert (found.crack_width_restraint_early, found.crack_width_restraint) == approx((0.075, 0.136), abs=6e-4)
    assert found.util_restraint == approx(698 / 1005.3, rel=2e-3)
    early = traced(WALL, {"mxx": 1.0}, code=code)
    assert [early[symbol] for symbol in ("ε_r", "ε_ctu", "A_s,min")] == approx([101, 60, 399], abs=0.6)


def test_the_slab_of_c766_is_wide_open_only_if_it_cracks():
    assert row(FLOOR).crack_width_restraint == 0
    assert row(FLOOR).util_restraint == approx(423 / 452.4, rel=2e-3)
    assert traced(FLOOR, {"mxx": 1.0})["ε_r"] == approx(22.2, abs=0.1)
    for cracked in (row(FLOOR, cracking="always"), row(restrained(FLOOR, R=None, T1=None, alpha=None))):
        assert (cracked.crack_width_restraint_early, cracked.crack_width_restraint) == approx((0.66, 1.098), abs=2e-3)
        assert (cracked.status, cracked.governing_check) == ("fail", "restraint")


def test_annex_m_by_hand():
    """s_r,max = 3.4·40 + 0.8·0.425·16/(1005.3/120000) = 785.4; ε_ca is 14.6 at 3 days and 50 in the end."""
    strain = 0.47 * (316.8 + 14.6) + 0.40 * (240 + 35.4 + 82)
    assert row(restrained(WALL, method="en1992-3")).crack_width_restraint == approx(785.4e-6 * strain, rel=1e-3)
    ends = restrained(WALL, method="en1992-3", kind="end")
    difference = 0.5 * 0.86 * 2.896 * (5.537 + 250_000 / 1005.3) / 200_000
    assert row(ends).crack_width_restraint == approx(785.4 * difference, rel=1e-3)


def test_the_2023_rule_by_hand():
    """h_c,eff = 48 + 5·16, on 160 of every 200 mm; ε_cbs is 65.5 in the end and 19.2 at 3 days."""
    spacing = 1.5 * 40 + 0.9 / 7.2 * 16 / (1005.3 / (128 * 800))
    strain = 0.47 * (316.8 + 19.2) + 0.40 * (240 + 46.3 + 82) - 0.4 * 2.896 / 36_121e-6
    found = row(restrained(WALL, method="en1992-2023"))
    assert found.crack_width_restraint == approx(1.7e-6 * spacing * strain, rel=2e-3)


def test_only_the_named_bars_count_and_the_weaker_face_governs():
    weak_y = section(WALL, top={"x": "16@200", "y": "10@300"})
    assert row(weak_y).util_restraint == row(WALL).util_restraint
    assert row(restrained(weak_y, along=["x", "y"])).status == "fail"
    assert row(section(WALL, top={"y": "16@200"})).util_restraint == 99


def test_a_central_mesh_is_counted_once():
    central = section(WALL, thickness=200, cover={"bottom": 92, "top": 20}, top=None)
    assert traced(central, {"mxx": 1.0})["A_s"] == approx(1005.3 / 2, rel=1e-4)


def test_restraint_cracks_count_for_tightness():
    assert row(section(WALL, tightness=1, liquid_head=10_000)).util_tightness == approx(0.136 / 0.125, rel=5e-3)
    assert row(section(WALL, tightness=2)).util_tightness == approx(101.3 / 60.3, rel=5e-3)
    assert row(section(WALL, tightness=2, lined=True)).status == "pass"


def test_the_crack_from_load_is_added_on_request():
    apart, added = (row(restrained(WALL, with_load=both), forces={"mxx": 160.0}) for both in (False, True))
    assert apart.crack_width > 0.1
    assert added.crack_width_restraint == approx(apart.crack_width_restraint + apart.crack_width)


def upright(length, height, floors=()):
    """A wall of elements 1 m square, turned in plan, with a strip of slab at each of `floors`."""
    flat, quads = grid(length, height)
    points = np.column_stack([0.8 * flat[:, 0], 0.6 * flat[:, 0], flat[:, 1] - 3])
    for level in floors:
        edge = level * (length + 1) + np.arange(2)
        quads = np.vstack([quads, [*edge, len(points) + 1, len(points)]])
        points = np.vstack([points, points[edge] + [-0.6, 0.8, 0]])
    return shells(Mesh.from_blocks(points, [("quad", quads)]), mxx=np.ones(len(quads)))


def widths_up_the_wall(keys, length, height, floors=()):
    walls = section(keys, elements=f"1-{length * height}")
    found = rcpost.check(
        project(section(SLAB, name="floor"), walls, code="en1992-2004"), upright(length, height, floors)
    )
    return found.elements.crack_width_restraint.to_numpy()[: length * height : length]


def test_r_of_the_c766_wall_follows_from_its_size():
    stated = row(restrained(WALL, R=[0.463, 0.409])).crack_width_restraint
    widths = widths_up_the_wall(restrained(WALL, R=None, wall={"base": [2850, 800]}), 12, 4)
    assert widths[0] == approx(stated, rel=5e-3)
    assert widths[3] < widths[2] < widths[1]
    without_mesh = restrained(WALL, R=None, wall={"base": [2850, 800], "length": 12_000, "height": 4000})
    assert row(without_mesh).crack_width_restraint == approx(widths[0])


def test_table_l1_starts_anew_at_every_floor():
    """L/H = 4 in each storey: R falls from 0.5 to 0.3. An element has the R of its foot."""
    keys = restrained(WALL, method="en1992-3", R=None, wall={})
    at_base = row(restrained(WALL, method="en1992-3", R=0.5)).crack_width_restraint
    assert widths_up_the_wall(keys, 16, 8, floors=[4]) == approx(at_base * np.tile([1, 0.9, 0.8, 0.7], 2))
    assert widths_up_the_wall(restrained(keys, wall={"height": 4000}), 16, 8)[4] == approx(at_base)


def test_sizing_gives_the_bars_that_restraint_needs():
    bare = section(restrained(WALL, R=0.7), bottom=None, top=None, w_lim=0.15)
    found = rcpost.design(project(bare, code="en1992-2004"), shells(mxx=1.0))
    assert 0.8 < found.check.elements.util_restraint[0] <= 1


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"R": None}, "needs R"), ({"T1": None}, "T1 is missing"), ({"alpha": 12e-6}, "millionths"),
        ({"drying_shrinkage": 82}, "parts of 1"), ({"drying_shrinkage": None}, "needs ageing"),
        ({"R": None, "wall": {}}, "cannot be measured"), ({"method": "en1992-3", "includes_creep": True}, "as it is"),
    ],
)  # fmt: skip
def test_incomplete_restraint_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        row(restrained(WALL, **changes))


def test_creep_and_shrinkage_of_the_sofistik_benchmark():
    """DCE-EN18: C35/45, cement N, 80 %, h0 = 500. It prints the creep over 1.05, and the shrinkage after day 28."""
    rules, drying = make_code("en1992-2004", {}, "").ageing, Drying(35, 1, 80, 500, 0)
    assert rules.creep(drying, 28, 1e6) / 1.05 == approx(1.393, abs=1e-3)
    assert np.diff(rules.drying_shrinkage(drying, np.array([28, 1e6]))) == approx(166.8e-6, rel=1e-3)
    assert np.diff(rules.autogenous_shrinkage(35, 1, np.array([28, 1e6]))) == approx(21.69e-6, rel=1e-3)


def test_2023_gives_its_own_tables():
    """Table 5.2 for C35, cement CN, 50 % and loading at 28 days; Table 5.3 for C20 and cement CS."""
    rules, sizes = make_code("en1992-2023", {}, "").ageing, np.array([100, 200, 500, 1000])
    assert rules.creep(Drying(35, 1, 50, sizes, 7), 28, 18_250) == approx([2.4, 2.2, 1.9, 1.8], abs=0.06)
    assert 1e3 * rules.shrinkage(Drying(20, 0, 50, sizes, 7), 18_250) == approx([0.57, 0.56, 0.48, 0.36], abs=0.006)


def test_a_section_takes_its_creep_from_its_ageing():
    """A beam of 1500 x 1500 has h0 = 750, as has a slab of 375 that dries at one face."""
    ageing = {"humidity": 80, "life": 1e6}

    def creep(keys):
        source = (shells if keys["shape"] == "shell" else frames)()
        given = section(keys, modular_ratio=None, concrete="C35/45")
        return prepare(project(given, code="en1992-2004"), source).parts[0].layouts.specs[0].creep

    assert creep(section(SLAB, thickness=500, ageing=ageing)) == approx(1.462, abs=1e-3)
    one_face = creep(section(SLAB, thickness=375, ageing=ageing | {"drying_faces": 1}))
    assert creep(section(BEAM, width=1500, height=1500, ageing=ageing)) == approx(one_face)
    assert creep(section(SLAB, creep=2.0, ageing=ageing)) == 2
