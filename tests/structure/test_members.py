"""Members are the same however they were modelled."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.mapping.stations import shares_along
from rcpost.model import InputError, Mesh
from rcpost.structure.members import HOLDERS, find_members
from rcpost.structure.members.walls import find_panels
from support.members import COLUMN, LINKED, job_on, line, plate, source_of, ultimate
from support.models import SLAB, section, shells


def found(lines, forces=lambda places: {}, quads=()):
    steep = np.flatnonzero(np.ptp(np.concatenate(lines)[..., 2], axis=1) > 0) + 1
    columns = [section(COLUMN, elements=", ".join(map(str, steep)))] if len(steep) else []
    members = find_members(job_on(source_of(lines, forces, quads), LINKED, *columns))
    ends = np.array(HOLDERS)[members.spans.holders]
    rows = zip(members.columns.tolist(), members.spans.length.round().tolist(), ends.tolist(), strict=True)
    return members, sorted((column, length, *sorted(held)) for column, length, held in rows)


@pytest.mark.parametrize("count", [2, 7])
@pytest.mark.parametrize("offset", [0, 0.15])
def test_a_portal_of_two_bays_in_any_order_and_direction(count, offset):
    random = np.random.default_rng(count)
    beams = [line((x, offset, 4 - offset), (x + 6, offset, 4 - offset), count) for x in (0, 6)]
    lines = random.permutation(np.concatenate([*beams, *(line((x, 0, 0), (x, 0, 4), count) for x in (0, 6, 12))]))
    lines = np.where(random.random((len(lines), 1, 1)) < 0.5, lines[:, ::-1], lines)
    members, rows = found([lines])
    assert rows == [(False, 6000, "column", "column")] * 2 + [(True, 4000 - 1000 * offset, "beam", "support")] * 3
    assert_allclose(members.spans.clear, np.where(members.columns, 3750 - 1000 * offset, 5600))
    assert_allclose(
        np.sort(members.positions[members.member_of == members.columns.argmin()].min(axis=1))[1], 6000 / count
    )


def test_a_column_is_held_by_a_floor_that_shares_no_node_with_it_or_lies_beside_it():
    floors = [plate((0.15, -2, z), (4, 0, 0), (0, 4, 0), (3, 3)) for z in (3, 8)]
    members, _ = found([line((0, 0, 0), (0, 0, 8))], quads=floors)
    assert_allclose(members.sways.clear[0], 4800)


def test_a_beam_holds_a_column_only_along_itself_and_a_corbel_not_at_all():
    columns = [line((x, 0, 0), (x, 0, 8), 4) for x in (0, 6)]
    others = [line((0, 0, 4), (6, 0, 4)), line((0, 0, 2), (0, 0.6, 2))]
    members, _ = found([*columns, *others], quads=plate((0, 0, 8), (6, 0, 0), (0, 6, 0), (2, 2)))
    assert_allclose(members.sways.clear[0], [3750, 7900])


def test_a_secondary_beam_rests_on_the_primary_and_does_not_hold_it():
    def forces(places):
        x, y, _ = places.T
        return {"Vz": np.append([-20, -20, 20, 20], 40 * y[4:] / 5 - 20) + 0 * x}

    _, rows = found([line((0, 0, 0), (8, 0, 0), 2), line((4, 0, 0), (4, 5, 0), 2)], forces)
    assert rows == [(False, 5000, "beam", "support"), (False, 8000, "support", "support")]


def test_the_shear_tells_of_supports_that_the_mesh_does_not_show():
    shear = [-25, 5, 5, 35, -20, 0]
    _, rows = found([line((0, 0, 0), (6, 0, 0), 2), line((6, 0, 0), (8, 0, 0))], lambda _: {"Vz": shear})
    assert rows == [(False, 2000, "free", "support"), (False, 6000, "support", "support")]


def test_a_ring_beam_and_a_raking_column():
    angles = np.linspace(0, 2 * np.pi, 25)
    ring = np.column_stack([5 * np.cos(angles), 5 * np.sin(angles), 4 + 0 * angles])
    legs = [line(top * (1.3, 1.3, 0), top, 3) for top in ring[:24:6]]
    members, _ = found([np.stack([ring[:-1], ring[1:]], axis=1), *legs])
    assert members.columns.tolist() == [False] * 4 + [True] * 4
    assert_allclose(members.spans.length, [60_000 * np.sin(np.pi / 24)] * 4 + [np.hypot(1500, 4000)] * 4, rtol=0.02)


@pytest.mark.parametrize(
    ("labels", "shares"),
    [
        (["j", "0.25", "i"], [1, 0.25, 0]),
        (["0", "1.5", "6"], [0, 0.25, 1]),
        (["200", "3000", "5800"], [1 / 30, 0.5, 29 / 30]),
        (["1", "2", "3"], [0, 0.5, 1]),
        (["node 9", "node 7", "node 4"], [1, 0.5, 0]),
    ],
)
def test_points_are_placed_whatever_they_are_called(labels, shares):
    forces = np.zeros((3, 1, 6))
    forces[:, 0, 2], forces[:, 0, 4] = -1.0, 6000 * np.array(shares)
    assert_allclose(shares_along(np.array(labels), np.array([3]), np.array([6000.0]), forces), shares)


@pytest.mark.parametrize("cells", [2, 7])
def test_a_wall_spans_between_floors_and_cross_walls(cells):
    wall, side = plate((0, 0, 0), (6, 0, 0), (0, 0, 8), (cells, 8)), plate((0, 0, 0), (0, 3, 0), (0, 0, 8), (3, 8))
    floors = [plate((0, 0, z), (6, 0, 0), (0, 3, 0), (5, 3)) for z in (0, 3, 7)]
    points, nodes = np.unique(np.concatenate([wall, side, *floors]).reshape(-1, 3), axis=0, return_inverse=True)
    mesh = Mesh.from_blocks(points, [("quad", nodes.reshape(-1, 4))])
    panels = find_panels(job_on(shells(mesh, nyy=np.zeros(len(mesh))), SLAB))[: len(wall)]
    storey = np.digitize(wall[:, :, 2].mean(axis=1), [3, 7])
    assert_allclose(panels.height, np.array([2750, 3750, 875])[storey])
    assert (panels.free_top == (storey == 2)).all()
    assert_allclose(panels.width, 5875)
    assert (panels.sides == 1).all()


def test_an_effective_length_that_only_sway_can_give_makes_the_member_unbraced():
    """Braced, its double curvature would lift the limit of slenderness above its own."""
    source = source_of(
        [line((0, 0, 0), (0, 0, 3), 4)], lambda at: {"N": -1500, "My": 100 * (at[:, 2] - 1.5), "Vz": -100}
    )

    def run(**keys):
        result = rcpost.check(ultimate(section(COLUMN, **keys)), source)
        return result.elements.util_bending.max(), result.tables["members"].braced_y.item()

    assert run(effective_length=6900) == run(effective_length=6900, braced=False)
    assert run(effective_length=6900)[0] > 1.1 * run(effective_length=6900, braced=True)[0]
    assert run(effective_length=3300) == run(effective_length=3300, braced=True)


def test_members_are_listed_and_one_can_be_named(tmp_path):
    source = source_of([line((x, 0, 0), (x, 0, 4), 2) for x in (0, 6)], lambda _: {"N": -500})
    named = {"name": "Column 3", "effective_length": [3000, 5000], "forces_include": "second-order"}
    result = rcpost.check(ultimate(COLUMN, members=[named]), source, out=tmp_path)
    assert result.elements.member.tolist() == ["column 1", "column 1", "column 3", "column 3"]
    rows = result.tables["members"]
    assert rows.effective_length_z.tolist() == [4000, 5000]
    assert rows.forces_include.tolist() == ["", "second-order"]
    assert "members.csv" in result.summary["files"]
    assert {"fire", "deflection (not asked for)"} <= set(result.summary["never_checked"])
    with pytest.raises(InputError, match=r'members 1.*no member "column 2"'):
        rcpost.check(ultimate(COLUMN, members=[named | {"name": "column 2"}]), source)


@pytest.mark.parametrize(("along", "sways"), [((3, 0, 0), False), ((0, 3, 0), True)])
def test_a_wall_braces_a_storey_along_itself_alone(along, sways):
    """The columns' z is X, and both are sheared that way."""
    floor, wall = plate((0, 0, 4), (6, 0, 0), (0, 6, 0), (2, 2)), plate((3, 3, 0), along, (0, 0, 4), (1, 2))
    columns = [line((x, 0, 0), (x, 0, 4)) for x in (0, 6)]
    members, _ = found(columns, lambda at: {"N": -500, "Vz": -20, "My": 20 * at[:, 2] - 40}, [*floor, *wall])
    assert members.unbraced[:2].tolist() == [[sways, False]] * 2


def test_a_raking_column_gets_a_columns_links():
    """2004 9.5.3(3) allows 400 mm, where a beam would have 0.75 d."""
    source = source_of([line((0, 0, 0), (2, 0, 4))], lambda _: {"N": -500})
    assert rcpost.check(ultimate(COLUMN), source).elements.util_link_spacing[0] == pytest.approx(200 / 400)
