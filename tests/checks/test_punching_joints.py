"""Finding and classing joints in a mesh, with forces that follow from statics."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.model import Kind, Mesh
from support.models import BEAM, SLAB, grid, project, section, table
from support.ultimate import ULTIMATE

COLUMN = section(BEAM, name="column", width=400, height=400, bottom="3x20", top="3x20", links="8@200")
D = 208
U_1 = 1600 + 4 * np.pi * D
# β - 1 of (6.39) and (6.41) for each mm of eccentricity.
PER_MM = 0.6 * U_1 / (400**2 * 1.5 + 4 * 400 * D + 16 * D**2 + 2 * np.pi * D * 400)


def below(x, y, n=-300, my=(0, 0), backwards=False):
    """The ends of a column under the slab, and its N, Vz and My at them. Its local z is X."""
    ends = [(x, y, -3), (x, y, 0)]
    return (ends[::-1], n, my[::-1]) if backwards else (ends, n, my)


def model(*frames, keep=None, turn=0, triangles=False, points=("i", "j"), vz=None, labels="ij", torques=0, **membrane):
    """A slab 6 m square of 0.2 m elements, and frames that share no node with it."""
    nodes, quads = grid(30, 30, 0.2)
    quads = quads[keep(*nodes[quads].mean(axis=1).T[:2])] if keep else quads
    cells = ("triangle", np.vstack([quads[:, :3], quads[:, [0, 3, 2]]])) if triangles else ("quad", quads)
    ends, n, my = (np.array(each, float) for each in zip(*frames, strict=True))
    lines = len(nodes) + np.arange(2 * len(frames)).reshape(-1, 2)
    cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    xyz = np.vstack([nodes, ends.reshape(-1, 3)]) @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    names = [f"F{number}" for number in range(1, len(frames) + 1)]
    mesh = Mesh.from_blocks(xyz, [cells, ("line", lines)], [*map(str, range(1, len(cells[1]) + 1)), *names])
    order = [("i", "j").index(point) for point in points]
    shear = np.repeat((my[:, 0] - my[:, 1]) / 3, 2).reshape(-1, 2) if vz is None else np.array(vz)
    forces = {"N": np.repeat(n, len(order)), "My": my[:, order].ravel(), "Vz": shear[:, order].ravel()}
    forces["T"] = np.repeat(np.broadcast_to(torques, len(frames)), len(order))
    called = [labels[end] for end in order] * len(frames)
    rows = table(Kind.FRAME, element=np.repeat(names, len(order)), point=called, **forces)
    shells = table(Kind.SHELL, vx=np.full(len(cells[1]), 20.0), **membrane)
    return rcpost.from_arrays(shells=shells, frames=rows, mesh=mesh, force_unit="kN", length_unit="m")


def run(source, *sections, code="en1992-2004", **settings):
    result = rcpost.check(project(*(sections or (SLAB, COLUMN)), kinds=ULTIMATE, code=code, **settings), source)
    return result, result.tables["punching"]


@pytest.mark.parametrize(("turn", "triangles"), [(0, False), (0, True), (30, False)])
def test_positions_and_perimeters_do_not_depend_on_the_mesh(turn, triangles):
    """The last two columns leave 0.3 m and 1.3 m of slab beyond their faces."""
    places = ((3.03, 3.07), (0, 3), (3, 6), (6, 0)), ((5.5, 3), (3, 1.5))
    sources = (model(*(below(x, y) for x, y in each), turn=turn, triangles=triangles) for each in places)
    joints = pd.concat(run(source, SLAB, section(COLUMN, roll=turn))[1] for source in sources)
    assert joints.position.tolist() == ["interior", "edge", "edge", "corner", "edge", "interior"]
    edge = 1200 + 2 * np.pi * D
    assert_allclose(joints.perimeter, [U_1, edge, edge, 800 + np.pi * D, edge + 600, U_1], atol=3)


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("points", [("i", "j"), ("j", "i")])
def test_the_joint_takes_the_difference_of_the_columns_above_and_below(backwards, points):
    above = [(3, 3, 0), (3, 3, 3)], -500, (-25, 40)
    _, joints = run(model(below(3, 3, -900, (-10, 35), backwards), above, points=points))
    assert joints[["column_below", "column_above", "face"]].to_numpy().tolist() == [["F1", "F2", "top"]]
    assert_allclose([joints.V_Ed[0], joints.beta[0]], [400, 1 + 150 * PER_MM], rtol=1e-3)


def test_a_moment_from_the_slabs_own_side_is_the_kinder_one_at_an_edge():
    """The slab lies at +X, so its weight stretches the column's head at -X, which is a positive My."""
    inward, outward = (run(model(below(0, 3, -200, (0, m))), code="en1992-2023")[1].beta[0] for m in (40, -40))
    lengths, places = np.array([400, 800, np.pi * D / 2]), np.array([200 + D / 2, 0, 200 + D / np.pi])
    centroid, b_b = lengths @ places / lengths.sum(), np.sqrt((400 + D) * (400 + D / 2))
    assert_allclose([inward, outward], 1 + 1.1 * 0.5 * np.array([200 - centroid, 200 + centroid]) / b_b, rtol=1e-3)


def test_a_column_that_stands_on_the_slab_needs_its_bottom_bars():
    _, joints = run(model(([(3, 3, 0.125), (3, 3, 3)], -300, (0, 0))), section(SLAB, bottom="16@100"), COLUMN)
    assert joints.face[0] == "bottom" and joints.rho_l[0] == pytest.approx(0.64 * np.pi / np.sqrt(212 * 196))


@pytest.mark.parametrize(("moment", "beta"), [(0, 1.15), (9, 1.15), (90, 1 + 300 * PER_MM)])
def test_the_moment_at_a_columns_only_point_can_raise_beta_but_not_lower_it(moment, beta):
    assert run(model(below(3, 3, my=(moment, moment)), points=("i",)))[1].beta[0] == pytest.approx(beta, rel=1e-3)


@pytest.mark.parametrize(
    ("names", "vz"),
    [(("i", "j"), 30), (("Start", "End"), 0), (("0", "3.0"), 30), (("1", "2"), 30), (("17", "4"), -30), ("ba", -30)],
)
def test_the_head_of_a_column_is_told_by_its_points_names_or_else_by_its_shear(names, vz):
    """My rises from 0 to 90 kNm at the head, so the true Vz is -30 kN. The head's row comes first."""
    source = model(below(3, 3, my=(0, 90)), points=("j", "i"), vz=[(vz, vz)], labels=names)
    assert run(source)[1].beta[0] == pytest.approx(1 + 300 * PER_MM, rel=1e-3)


def test_tension_in_the_slab_lowers_the_resistance_and_compression_does_not_raise_it():
    """(6.47) with σ_cp = -(600 + 400)/(2 × 250) MPa; in 2023, the factor on k_pb."""

    def resistances(code):
        sources = (model(below(3, 3), nxx=600 * sign, nyy=400 * sign) for sign in (0, -1, 1))
        return [run(source, section(SLAB, top="12@75"), COLUMN, code=code)[1].v_Rd_c[0] for source in sources]

    free, pressed, pulled = resistances("en1992-2004")
    assert_allclose([pressed, pulled], [free, free - 0.2])
    free, pressed, pulled = resistances("en1992-2023")
    assert_allclose([pressed, pulled], [free, free / np.sqrt(1 + 0.47 * 2 * (1600 / (np.pi * D) + 1) / np.sqrt(30))])


def test_the_steel_ratio_is_the_mean_within_three_depths_of_the_column():
    zone = {"elements": {"box": [[0, 0, -1], [3, 6, 1]]}, "top": "12@150"}
    assert_allclose(run(model(below(3, 3)), zones=[zone])[1].rho_l, 1.5 * 0.24 * np.pi / np.sqrt(214 * 202))


def test_punching_takes_the_place_of_shear_within_three_depths():
    source = model(below(3, 3))
    rows = run(source)[0].elements[:900]
    inside = np.hypot(*np.maximum(np.abs(source.mesh.centres[:900, :2] - 3) - 0.2, 0).T) <= 3 * D / 1000
    assert (rows.util_punching.notna() == inside).all() and (rows.util_shear.isna() == inside).all()


def test_an_opening_takes_its_shadow_from_the_perimeter():
    """Its near edge is 0.4 m wide and 0.8 m from the centre."""
    _, joints = run(model(below(3, 3), keep=lambda x, y: ~((abs(x - 4) < 0.2) & (abs(y - 3) < 0.2))))
    assert joints.position[0] == "interior" and joints.beta[0] > 1
    assert joints.perimeter[0] == pytest.approx(U_1 - 0.5 * (200 + 2 * D), abs=45)


@pytest.mark.parametrize(
    ("keep", "position", "perimeter"),
    [
        (lambda x, y: x > 3.2, "edge", 400 + 2 * np.pi * D),  # the slab only touches the column
        (lambda x, y: abs(y - 3) < 0.2, "interior", 800),  # a strip as wide as the column: a cut to either side
        (lambda x, y: (x < 3) | (y < 3), "interior", 0.75 * U_1),  # a re-entrant corner
    ],
)
def test_odd_places_have_the_perimeter_that_lies_in_the_slab(keep, position, perimeter):
    _, joints = run(model(below(3, 3, -20), keep=keep))
    assert (joints.position[0], joints.status[0]) == (position, "pass")
    assert joints.perimeter[0] == pytest.approx(perimeter, abs=U_1 / 60)


def test_an_edge_is_found_at_any_angle_to_the_column():
    """Turned by 45°, the column shows the slab two sides. Its legs run to the edge, and on to the far corner."""
    _, joints = run(model(below(0, 3)), SLAB, section(COLUMN, roll=45))
    assert joints.position[0] == "edge"
    assert joints.perimeter[0] == pytest.approx(800 + 400 * 2**0.5 + 2 * np.pi * D, abs=10)


def test_beta_at_edges_and_corners_is_that_of_the_code():
    """(6.44) and (6.46) with an inward eccentricity, and (6.39) about the perimeter's centroid with an outward one."""
    _, joints = run(model(below(0, 3, -200, (0, 40)), below(0, 0, -100, (0, 20)), below(6, 3, -200, (0, 40))))
    edge, corner = 1200 + 2 * np.pi * D, 800 + np.pi * D
    assert_allclose(joints.beta[:2], [edge / (edge - 400), corner / (corner - 400)], rtol=1e-3)
    arc = 200 + 2 * D * np.sin(np.linspace(0, np.pi / 2, round(np.pi * D)))
    inward = np.concatenate([np.arange(-200, 200)] * 2 + [arc] * 2 + [np.full(400, 200 + 2 * D)])
    assert joints.beta[2] == pytest.approx(1 + 0.6 * (200 + inward.mean()) / abs(inward - inward.mean()).mean(), 3e-3)


def test_close_columns_share_a_perimeter():
    _, joints = run(model(below(2.75, 3), below(3.25, 3)))
    assert_allclose(joints[["V_Ed", "perimeter"]], [[600, U_1 + 1000]] * 2)


@pytest.mark.parametrize(("extra", "inside"), [(50, True), (400, False)])
def test_a_drop_panel_is_checked_inside_and_outside(extra, inside):
    box = {"box": [[2.4, 2.4, -1], [3.6, 3.6, 1]]}
    _, joints = run(model(below(3, 3)), SLAB, section(SLAB, name="drop", thickness=250 + extra, elements=box), COLUMN)
    expected = (D + extra, 1600 + 4 * np.pi * (D + extra)) if inside else (D, 4800 + 4 * np.pi * D)
    assert_allclose([joints.d[0], joints.perimeter[0]], expected)


def test_columns_off_each_others_axis_bend_the_slab():
    above = [(3.1, 3, 0), (3.1, 3, 3)], -1000, (0, 0)
    _, joints = run(model(below(3, 3, -1400), above))
    assert_allclose(joints[["V_Ed", "beta"]], [[400, 1 + 1000 * 100 / 400 * PER_MM]], rtol=1e-3)


def test_a_load_near_a_support_adds_its_shear():
    """A load sends φ/2π of itself across a piece of b_0.5 that it sees under the angle φ."""
    planted = [(4.1, 3, 0), (4.1, 3, 3)], -300, (0, 0)
    alone, near = (run(model(below(3, 3, -500), *more), code="en1992-2023")[1].v_Ed[0] for more in ((), (planted,)))
    seen = np.arctan2(200 + D / 2, 900 + 2 * D - 200 - np.pi * D / 4)  # to the window's end, just round the corner
    assert (near - alone) * D == pytest.approx(300e3 * seen / np.pi / (4 * D), rel=0.03)


def test_one_joint_can_be_named():
    post = [(3, 3, 0), (3, 3, 3)], -300, (0, 0)
    for keys in ({"joints": "Foot of F2"}, {"at": [3, 3.1, 0]}):
        result, joints = run(model(below(1, 1, -50), post), punching=[keys | {"skip": True}])
        assert joints.status.tolist() == ["pass", "excluded"]
        assert any("skipped at foot of F2" in warning for warning in result.summary["warnings"])
    with pytest.raises(rcpost.InputError, match='no joint is called "top of F2"'):
        run(model(post), punching=[{"joints": "top of F2", "skip": True}])


def test_a_column_without_forces_section_or_unit_leaves_its_joint_unchecked():
    source, exclusion = model(below(3, 3)), [{"name": "steel", "elements": "F1"}]
    runs = [
        run(model(below(3, 3, np.nan))), run(source, SLAB, exclude=exclusion),
        run(replace(source, mesh=replace(source.mesh, unit=None))),
    ]  # fmt: skip
    for (result, joints), cause in zip(runs, ("lacks forces", "excluded", "length_unit"), strict=True):
        assert joints.status[0] == "not checked" and cause in joints.remark[0] and not result.passed


def test_a_listed_joint_replaces_the_one_at_its_place_and_a_skipped_one_says_so():
    listed = {"at": [3, 3, 0], "diameter": 300, "position": "interior", "forces": {"l": 200}, "name": "post"}
    settings = {
        "exclude": [{"name": "steel", "elements": "F1, F2"}],
        "punching": [listed, {"columns": "F2", "skip": True}],
    }
    result, joints = run(model(below(3, 3), below(0, 0)), SLAB, **settings)
    assert joints.status.tolist() == ["not needed", "excluded", "pass"] and result.passed
    assert joints.perimeter[2] == pytest.approx(np.pi * (300 + 4 * D))


def test_deeper_beams_take_their_own_shear_and_their_width():
    beams = [([(3, 3, 0), end], 0, (0, 0)) for end in ((6, 3, 0), (3, 6, 0), (0, 3, 0), (3, 0, 0))]
    sections = SLAB, section(BEAM, width=200, links="8@200"), section(COLUMN, elements="F1")
    _, joints = run(model(below(3, 3), beams[0], vz=[(0, 0), (-80, 30)]), *sections)
    assert_allclose([joints.V_Ed[0], joints.beta[0]], [220, 1.15])
    assert joints.perimeter[0] == pytest.approx(U_1 - 200, abs=U_1 / 120)  # it is measured in 120 pieces
    assert run(model(below(3, 3), *beams), *sections)[1].V_Ed[0] == pytest.approx(300)
    _, joints = run(model(below(3, 3), *beams, vz=[(0, 0)] + [(-60, 0)] * 4), *sections)
    assert joints.status[0] == "not needed"


def test_a_wall_that_carries_nothing_does_not_waive_its_column():
    source = model(below(3, 3))
    mesh = source.mesh
    wall = [(3, 3, 0), (4, 3, 0), (4, 3, -3), (3, 3, -3)]
    blocks = [("quad", grid(30, 30)[1]), ("line", [[961, 962]]), ("quad", [963 + np.arange(4)])]
    mesh = Mesh.from_blocks(np.vstack([mesh.points, wall]), blocks, [*mesh.ids, "W"], unit=1000)
    assert run(replace(source, mesh=mesh))[1].V_Ed.tolist() == [300]


@pytest.mark.parametrize(
    ("end", "torque", "left"), [((6, 3, 0), 0, 0), ((3, 6, 0), 0, 90), ((3, 6, 0), 30, 60), ((3, 0, 0), -30, 60)]
)
def test_the_slab_keeps_the_moment_that_a_beam_can_take_only_by_torsion(end, torque, left):
    """The column's head is stretched at -X, so it turns the joint about -Y; the beam's torque turns it about +Y.

    The beam's width also moves the perimeter's centroid along Y.
    """
    source = model(below(3, 3, my=(0, 90)), ([(3, 3, 0), end], 0, (0, 0)), torques=(0, torque))
    joints = run(source, SLAB, section(BEAM, width=200, links="8@200"), section(COLUMN, elements="F1"))[1]
    shift = 200 * (200 + 2 * D) / (U_1 - 200)
    assert joints.beta[0] == pytest.approx(max(1.15, 1 + 1.8 * np.hypot(left / 0.3, shift) / (400 + 4 * D)), rel=3e-3)


def test_the_slabs_own_links_count_as_far_as_they_reach():
    """(6.52) with the legs of a ring at d/2; and (6.54) where they stop 0.4 m from the column, at 1.5 d beyond."""
    source, links = model(below(3, 3, -500)), {"shear_links": "6@150"}
    plain = run(source)[1].iloc[0]
    steel = 1.5 / 150 * (1600 + np.pi * D) / 150 * np.pi * 9 * (250 + D / 4) / U_1
    everywhere = run(source, section(SLAB, **links), COLUMN)[1].utilisation[0]
    assert everywhere == pytest.approx(plain.v_Ed / (0.75 * plain.v_Rd_c + steel), rel=1e-3)
    patch = section(SLAB, name="patch", elements={"box": [[2.4, 2.4, -1], [3.6, 3.6, 1]]}, **links)
    outer = 1600 + 2 * np.pi * (D / 2 + 150 + 1.5 * D)
    assert run(source, SLAB, patch, COLUMN)[1].utilisation[0] == pytest.approx(plain.utilisation * U_1 / outer, 1e-3)


@pytest.mark.parametrize(
    ("force", "links", "warned"), [(-1500, "6@150", True), (-300, "6@150", False), (-1500, None, False)]
)
def test_a_failure_in_spite_of_the_slabs_links_names_the_remedies(force, links, warned):
    result, _ = run(model(below(3, 3, force)), section(SLAB, shear_links=links), COLUMN)
    assert any("in spite of the slab's links" in warning for warning in result.summary["warnings"]) == warned


@pytest.mark.parametrize(
    ("corner", "d", "perimeter"), [([3, 3, -1], D, 0.75 * U_1), ([3, 0, -1], D, 0.5 * U_1), ([0, 0, -1], 78, None)]
)
def test_a_much_thinner_part_of_the_slab_is_left_out_of_the_perimeter(corner, d, perimeter):
    """A quarter, a half and all of the slab is 120 thick."""
    thin = section(SLAB, name="thin", elements={"box": [corner, [6, 6, 1]]}, thickness=120)
    joint = run(model(below(3, 3)), *[SLAB] * (d == D), thin, COLUMN)[1].iloc[0]
    assert (joint.d, joint.perimeter) == pytest.approx((d, perimeter or 1600 + 4 * np.pi * d), rel=0.01)


def test_a_slight_step_gives_its_depth_to_the_whole_perimeter():
    thin = section(SLAB, name="thin", elements={"box": [[3.4, 0, -1], [6, 6, 1]]}, thickness=230)
    joint = run(model(below(3, 3)), SLAB, thin, COLUMN)[1].iloc[0]
    assert (joint.d, joint.perimeter) == pytest.approx((D - 20, U_1 - 80 * np.pi))


def test_a_column_in_a_sharp_corner_is_a_corner_column():
    source = model(below(0, 0))
    skewed = source.mesh.points @ np.array([[1, 0, 0], [0.3, 1, 0], [0, 0, 1]])
    assert run(replace(source, mesh=replace(source.mesh, points=skewed)))[1].position.tolist() == ["corner"]
