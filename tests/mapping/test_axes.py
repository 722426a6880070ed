"""The same structure, described in other ways, gives the same results."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import rcpost
from rcpost import Mesh
from rcpost.mapping.job import prepare
from rcpost.model import COMPONENTS, Axes, Kind
from support.models import BEAM, SLAB, frames, grid, project, section, shells, table

UNEQUAL = section(SLAB, bottom={"x": "16@125", "y": "10@200"}, top={"x": "10@250", "y": "14@150"})
KINDS = ("quasi-permanent", "characteristic", "ultimate")
COUNT = 40
RANDOM = np.random.default_rng(7).normal(size=(COUNT, 8)) * [150, 150, 80, 30, 30, 15, 40, 40]


def numbers(keys, source, **more):
    found = rcpost.check(project(keys, kinds=KINDS, **more), source).elements.select_dtypes("number")
    assert found.crack_width.gt(0).sum() >= len(found) / 4
    return found.drop(columns=found.filter(like="angle").columns)


def assert_same(found, expected):
    assert_allclose(found, expected, rtol=2e-4, atol=1e-6)


def named(forces):
    return dict(zip(COMPONENTS[Kind.SHELL], forces.T, strict=True))


def in_other_axes(forces, x, y):
    """Shell forces in axes (x, y), given as (state, 2) vectors in the first ones. z = x cross y."""
    axes = np.stack([x, y], axis=1)
    sense = np.linalg.det(axes)[:, None]

    def tensor(columns):
        return (axes @ columns[:, [[0, 2], [2, 1]]] @ axes.transpose(0, 2, 1))[:, [0, 1, 0], [0, 1, 1]]

    return np.hstack(
        [tensor(forces[:, :3]), sense * tensor(forces[:, 3:6]), sense * (axes @ forces[:, 6:, None])[..., 0]]
    )


@pytest.fixture(scope="module")
def expected():
    return numbers(UNEQUAL, shells(**named(RANDOM)))


@pytest.mark.parametrize("degrees", [15, 45, 90, -130])
def test_turning_bars_and_forces_together_changes_nothing(expected, degrees):
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    forces = in_other_axes(RANDOM, np.tile([c, -s], (COUNT, 1)), np.tile([s, c], (COUNT, 1)))
    assert_same(numbers(UNEQUAL | {"bar_angle": degrees}, shells(**named(forces))), expected)


def shuffled_plate(seed):
    """A plate whose quads start at any corner and run either way, on renumbered nodes; and the edge rule's axes."""
    rng = np.random.default_rng(seed)
    points, quads = grid(8, 5)
    quads = np.take_along_axis(
        quads, (rng.integers(4, size=(COUNT, 1)) + rng.choice([1, -1], (COUNT, 1)) * np.arange(4)) % 4, 1
    )
    x, y = (points[quads[:, corner], :2] - points[quads[:, 0], :2] for corner in (1, 3))
    order = rng.permutation(len(points))
    return points[order], np.argsort(order)[quads], x, y


@pytest.mark.parametrize("tilt", [0, 40])
def test_flipping_normals_and_renumbering_nodes_changes_nothing(expected, tilt):
    points, quads, x, y = shuffled_plate(1)
    mesh = Mesh.from_blocks(Rotation.from_euler("y", tilt, degrees=True).apply(points), [("quad", quads)])
    source = shells(mesh, **named(in_other_axes(RANDOM, x, y)))
    assert_same(numbers(UNEQUAL, source, results={"shell_axes": "edge"}), expected)


def test_a_plain_file_with_downward_normals_has_its_top_looking_up(expected):
    points, quads = grid(8, 5)
    forces = in_other_axes(RANDOM, np.tile([1, 0], (COUNT, 1)), np.tile([0, -1], (COUNT, 1)))
    assert_same(
        numbers(UNEQUAL, shells(Mesh.from_blocks(points, [("quad", quads[:, ::-1])]), **named(forces))), expected
    )


def test_axes_from_a_cell_field(expected):
    points, quads, x, y = shuffled_plate(2)
    mesh = Mesh.from_blocks(points, [("quad", quads)], fields={"local_x": np.column_stack([x, np.zeros(COUNT)])})
    source = shells(mesh, **named(in_other_axes(RANDOM, x, y)))
    assert_same(numbers(UNEQUAL, source, results={"shell_axes": {"field": "local_x"}}), expected)


@pytest.mark.parametrize("heading", [0, 30, 90, 135])
def test_a_wall_has_level_x_bars_and_one_top_whatever_its_node_order(heading):
    points, quads, x, y = shuffled_plate(3)
    upright = Rotation.from_euler("xz", [90, heading], degrees=True)
    mesh = Mesh.from_blocks(upright.apply(points), [("quad", quads)])
    normal = upright.apply([0, 0, 1])
    looks_along_normal = (normal[0] if abs(normal[0]) > abs(normal[1]) - 1e-6 else normal[1]) > 0
    seen_from_top = (
        RANDOM
        if looks_along_normal
        else in_other_axes(RANDOM, np.tile([-1, 0], (COUNT, 1)), np.tile([0, 1], (COUNT, 1)))
    )
    wall = UNEQUAL | {"member": "wall"}
    found = numbers(wall, shells(mesh, **named(in_other_axes(RANDOM, x, y))), results={"shell_axes": "edge"})
    # A mesh makes the wall a member, whose slenderness changes its bending.
    expected = numbers(wall, shells(**named(seen_from_top))).filter(regex="^(?!util_bending|utilisation)")
    assert_same(found[expected.columns], expected)


def cylinder():
    points, quads = grid(24, 2)
    angle = points[:, 0] * np.pi / 12
    quads = np.where(quads % 25 == 24, quads - 24, quads)
    quads[::3] = quads[::3, ::-1]
    return Mesh.from_blocks(np.column_stack([5 * np.cos(angle), 5 * np.sin(angle), points[:, 1]]), [("quad", quads)])


@pytest.mark.parametrize(("top_face", "outwards"), [("auto", 1), ({"toward": [0, 0, 1]}, -1)])
def test_the_top_of_a_round_wall_is_outside_all_the_way_round(top_face, outwards):
    mesh = cylinder()
    job = prepare(project(SLAB | {"top_face": top_face}), shells(mesh, nxx=np.ones(48)))
    radial = mesh.centres * [1, 1, 0] / np.hypot(*mesh.centres.T[:2])[:, None]
    assert_allclose(job.bar_z, outwards * radial, atol=1e-9)
    assert_allclose(np.cross(job.bar_z, job.bar_x), np.tile([0, 0, 1], (48, 1)), atol=1e-9)


@pytest.mark.parametrize(
    ("force", "newtons", "length", "millimetres"),
    [("N", 1, "mm", 1), ("kip", 4448.2216152605, "ft", 304.8), ("TONF", 9806.65, "cm", 10)],
)
def test_changing_units_changes_nothing(expected, force, newtons, length, millimetres):
    forces = RANDOM * 1e3 / newtons * np.where([1, 1, 1, 0, 0, 0, 1, 1], millimetres / 1e3, 1)
    source = rcpost.from_arrays(shells=table(Kind.SHELL, **named(forces)), force_unit=force, length_unit=length)
    assert_same(numbers(UNEQUAL, source), expected)


FRAME = {"N": RANDOM[:, 0], "Vy": RANDOM[:, 6], "Vz": RANDOM[:, 7], "My": 3 * RANDOM[:, 3], "Mz": RANDOM[:, 4]}


def rolled(degrees):
    """The forces of FRAME in element axes that lie `degrees` before the section's, about x."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    vy, vz, my, mz = (FRAME[name] for name in ("Vy", "Vz", "My", "Mz"))
    return {"N": FRAME["N"], "Vy": c * vy - s * vz, "Vz": s * vy + c * vz, "Mz": c * mz - s * my, "My": s * mz + c * my}


def beams():
    return Mesh.from_blocks(np.outer(np.arange(COUNT + 1), [1, 0, 0]), [("line", np.arange(COUNT)[:, None] + [0, 1])])


@pytest.mark.parametrize("degrees", [30, 90, 180])
@pytest.mark.parametrize("mesh", [None, beams()])
def test_rolling_section_and_forces_together_changes_nothing(degrees, mesh):
    beam = BEAM | {"bond": "good"}  # which would else follow the bars' height in the pour
    found = numbers(beam | {"roll": degrees}, frames(mesh, **rolled(degrees)))
    assert_same(found, numbers(beam, frames(mesh, **FRAME)))


def test_a_roll_of_90_degrees_puts_the_top_at_minus_y():
    row = rcpost.check(project(BEAM | {"roll": 90}), frames(Mz=80)).elements.iloc[0]  # stretches -y
    assert row.crack_width_top > 0 == row.crack_width_bottom


def test_a_beam_whose_local_z_points_down_has_its_top_looking_up():
    source = frames(beams(), **rolled(180))
    source = replace(source, forces=[replace(source.forces[0], axes=Axes("vector", (0, 0, -1)))])
    assert_same(numbers(BEAM, source), numbers(BEAM, frames(beams(), **FRAME)))


def test_the_turn_of_a_plan_draws_a_warning_where_it_tilts_the_bars_of_a_wall():
    points = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (1, 0, 1), (0, 0, 1)]
    source = shells(Mesh.from_blocks(points, [("quad", [[0, 1, 2, 3], [0, 1, 4, 5]])]), mxx=[1, 1])
    slab = section(SLAB, elements="1", bar_angle=20)
    for angle, count in ((20, 1), (90, 0), (0, 0)):
        warnings = prepare(project(slab, section(SLAB, name="wall", elements="2", bar_angle=angle)), source).warnings
        assert ['"wall"' in warning for warning in warnings if "bar_angle" in warning] == [True] * count
