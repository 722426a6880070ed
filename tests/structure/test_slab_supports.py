"""The same slab gives the same joints, however it is meshed, turned and modelled. OpenSees solves each."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.model import Kind
from support.checked_slabs import MESHES, assert_alike, checked, result_of
from support.models import SLAB, project, section, table
from support.ribs_and_piers import plane_mesh
from support.ultimate import ULTIMATE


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


def test_a_wall_corner_near_the_edges_is_no_joint():
    walls = [((0.25, 0.25), (4, 0.25)), ((0.25, 0.25), (0.25, 4))]
    assert checked(width=4, length=4, size=0.25, walls=walls, columns=[(4, 4)])[0].support.tolist() == ["column"]


def test_shear_settles_along_free_edges_and_beside_walls():
    """The first row of elements carries the edge's twisting moment as shear, which doubles as their size is halved."""
    model = {"columns": [(0, 0), (8, 0), (0, 8), (8, 8)], "walls": [((2, 4), (6, 4)), ((4, 4), (4, 6))]}
    assert_alike([checked(width=8, length=8, size=size, **model)[2].util_shear.max() for size in (0.5, 0.25)], 0.15)


def test_a_z_shaped_wall_with_columns_on_links_has_one_verdict():
    """The wall's own shear, under the slab at its corner, grows from 0.7 to 1.4 of the resistance over these meshes."""
    columns = [(0, 0), (12, 0), (12, 10), (0, 10), (6, 0)]
    walls = [((2, 7), (6, 7)), ((6, 7), (6, 4)), ((6, 4), (9, 4))]
    ratios = []
    for mesh in MESHES:
        result, reactions = result_of(width=12, length=10, pressure=13, gap=0.3, columns=columns, walls=walls, **mesh)
        joints = result.tables["punching"]
        assert_allclose(joints.V_Ed[:5], [reactions[place] for place in columns], rtol=1e-3)
        assert 0.6 < result.elements.query("section == 'wall'").util_shear.max() < 1
        ratios.append(sorted(joints.utilisation)[-4:])
    assert_alike(ratios)


@pytest.mark.parametrize("flipped", [False, True])
def test_the_shear_of_a_wall_is_the_mean_over_three_thicknesses(flipped):
    """On a base slab, 2 m of a wall 250 thick in shells of 250. Its first column of shells has four times the shear."""
    flat, cells = plane_mesh((0, 2), (0, 1), 0.25, False)
    points = np.vstack([np.insert(flat, 1, 0, axis=1), [(0, 1, 0), (2, 1, 0)]])
    first = flat[cells, 0].mean(axis=1) < 0.25
    turned = first & flipped
    cells = np.vstack([np.where(turned[:, None], cells[:, [1, 0, 3, 2]], cells), [0, 8, len(flat) + 1, len(flat)]])

    def wall_shear(vy):
        shells = table(Kind.SHELL, vy=np.append(vy * np.where(turned, -1, 1), 0))
        mesh = rcpost.Mesh.from_blocks(points, [("quad", cells)])
        source = rcpost.from_arrays(shells=shells, mesh=mesh, force_unit="kN", length_unit="m")
        given = project(section(SLAB, thickness=250), kinds=ULTIMATE, code="en1992-2004", results={"statics": False})
        return rcpost.check(given, source).elements.util_shear[:-1].max()

    assert wall_shear(np.where(first, 320.0, 80.0)) == pytest.approx(wall_shear(np.full(len(first), 160.0)))
