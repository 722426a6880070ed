"""The same slab gives the same joints, however it is meshed, turned and modelled. OpenSees solves each."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from support.models import BEAM, SLAB, project, section
from support.solved_slabs import solved
from support.ultimate import ULTIMATE

MESHES = [
    {"size": 1}, {"size": 0.5, "turn": 25}, {"size": 0.25}, {"size": 1, "triangles": True, "turn": 25},
    {"size": 0.5, "triangles": True},
]  # fmt: skip


def checked(thickness=0.25, **model):
    source, reactions = solved(thickness=thickness, **model)
    bars = {"top": "16@150", "bottom": "16@150", "bar_angle": model.get("turn", 0)}
    sections = [section(SLAB, thickness=1000 * thickness, elements={"group": "section 1"}, **bars)]
    sections += [section(SLAB, name="wall", elements={"group": "section 2"})] * ("walls" in model)
    sections += [section(BEAM, width=400, height=400, links="8@200")] * (len(source.forces) > 1)
    result = rcpost.check(project(*sections, kinds=ULTIMATE, code="en1992-2004"), source)
    return result.tables["punching"], reactions, result.elements[result.elements.section == "slab"]


def assert_alike(values, within=0.1):
    assert_allclose(np.max(values, axis=0), np.min(values, axis=0), rtol=within)


def test_a_flat_slab_with_a_wall_end_and_a_pier():
    """Along the wall end's perimeter, the shear of a 125 mm mesh adds up to 352 kN."""
    columns, walls = [(6, 0), (12, 6), (12, 0), (0, 0), (0, 12), (12, 12)], [((0, 6), (5, 6)), ((6, 11), (7, 11))]
    idioms = [{}, {"pieces": 12}, {"gap": 0.3}, {}, {"quad": "ShellMITC4"}]
    ratios, shear = [], []
    for mesh, idiom in zip(MESHES, idioms, strict=True):
        joints, reactions, slab = checked(
            width=12, length=12, columns=columns, walls=walls, storeys=(-1, 1), **mesh, **idiom
        )
        assert joints.support.tolist() == ["column"] * 6 + ["pier", "wall"] and joints.position[7] == "wall-end"
        pier = sum(force for (_, y), force in reactions.items() if y == 11)
        assert_allclose(joints.V_Ed[:7], [*(reactions[place] for place in columns), pier], rtol=1e-3)
        assert joints.V_Ed[7] == pytest.approx(352, rel=0.1)
        ratios.append(joints.utilisation[[0, 1, 6, 7]])
        shear.append(slab.util_shear.max())
    assert_alike(ratios)
    assert_alike(shear, 0.3)


def test_a_wall_corner_takes_the_shear_that_crosses_its_perimeter():
    """Along the perimeter, the shear of a 100 mm mesh adds up to 115 kN."""
    corner = {"columns": [(0, 0), (7, 0), (0, 7)], "walls": [((4, 4), (7, 4)), ((4, 4), (4, 7))], "storeys": (-1, 1)}
    forces = [checked(width=7, length=7, **corner, **mesh)[0].query("support == 'wall'").V_Ed.item() for mesh in MESHES]
    assert 115 < min(forces) < max(forces) < 115 * 1.15


@pytest.mark.parametrize("mesh", [*MESHES, {"size": 0.5, "quad": "ShellDKGQ"}])
def test_point_supports_are_found_with_their_forces(mesh):
    """ShellDKGQ gives no shear."""
    points = [(x, y) for y in (0, 6, 12) for x in (0, 6, 12)]
    joints, reactions, _ = checked(width=12, length=12, points=points, **mesh)
    assert joints.position.tolist() == ["corner", "edge"] * 2 + ["interior"] + ["edge", "corner"] * 2
    assert_allclose(joints.V_Ed, [reactions[place] for place in points], rtol=0.1, atol=8)


@pytest.mark.parametrize("mesh", MESHES)
def test_a_pad_agrees_with_statics(mesh):
    """(6.48) to (6.50) at the worst distance, and the shear across the pad at d from the column."""
    joints, _, slab = checked(0.6, width=4, length=4, pressure=20, soil=3e4, loads=[(2, 2, 2500)], **mesh)
    d, a = 554, np.linspace(100, 1108, 200)
    strength = max(
        0.12 * (1 + (200 / d) ** 0.5) * (3000 * 1.34 / d) ** (1 / 3), 0.035 * (1 + (200 / d) ** 0.5) ** 1.5 * 30**0.5
    )
    force = 2500e3 * (1 - (400**2 + 1600 * a + np.pi * a**2) / 4000**2)
    assert joints.position[0] == "interior"
    assert joints.utilisation[0] == pytest.approx(
        (force / (1600 + 2 * np.pi * a) / d / (strength * 2 * d / a)).max(), 0.01
    )
    assert slab.util_shear.max() == pytest.approx(2500e3 * (1800 - d) / 4000**2 / (strength * d), rel=0.2)


def test_a_raft_is_relieved_by_the_soil_under_each_column():
    loads = [(6, 6, 3000), (1, 6, 1500), (11, 6, 1500)] + [(x, y, 800) for x in (1, 11) for y in (1, 11)]
    every = [checked(0.6, width=12, length=12, pressure=20, soil=3e4, loads=loads, **mesh)[0] for mesh in MESHES]
    assert_alike([joints.utilisation for joints in every])
    assert all((joints.V_Ed < [load[2] for load in loads]).all() for joints in every)


@pytest.mark.parametrize("mesh", [{"size": 1}, {"size": 0.5}, {"size": 0.5, "triangles": True}, {"size": 0.25}])
def test_piles_are_not_taken_for_soil(mesh):
    piles = [(1, 1), (3, 1), (1, 3), (3, 3)]
    assert checked(0.6, width=4, length=4, pressure=20, points=piles, loads=[(2, 2, 2500)], **mesh)[0].V_Ed[0] > 2499


def test_a_wall_corner_near_the_edges_is_no_joint():
    walls = [((0.25, 0.25), (4, 0.25)), ((0.25, 0.25), (0.25, 4))]
    assert checked(width=4, length=4, size=0.25, walls=walls, columns=[(4, 4)])[0].support.tolist() == ["column"]


def test_shear_settles_along_free_edges_and_beside_walls():
    """The first row of elements carries the edge's twisting moment as shear, which doubles as their size is halved."""
    model = {"columns": [(0, 0), (8, 0), (0, 8), (8, 8)], "walls": [((2, 4), (6, 4)), ((4, 4), (4, 6))]}
    assert_alike([checked(width=8, length=8, size=size, **model)[2].util_shear.max() for size in (0.5, 0.25)], 0.15)
