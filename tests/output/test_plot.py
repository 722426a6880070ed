"""Plans and elevations put each element where it is, in the colour of its result."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.image import imread
from numpy.testing import assert_allclose

import rcpost
from rcpost.mapping.elements import Elements
from rcpost.model.forces import Coded
from rcpost.output import palette
from rcpost.output.maps.fields import Mapped
from rcpost.output.maps.framing import Stroke
from rcpost.output.maps.shapes import united
from rcpost.output.maps.views import Building
from support import buildings
from support.cli import run
from support.models import BEAM, SLAB, grid, project, section, shells, write_project
from support.solved_slabs import solved


def building_of(points, blocks, **more):
    return Building(Elements.of(rcpost.Source("test", rcpost.Mesh.from_blocks(points, blocks, unit=1e3), **more)))


def elevations(building):
    return list(building.elevations(np.zeros((len(building.mesh), 3))))


def mapped_of(status, **columns):
    return Mapped(None, {"status": Coded.of(status), **columns}, None, None, "")


def patch(picture, colour):
    """The centre, as (right, up), and the side of the area in this colour, in pixels; the legend's swatch apart."""
    found = np.abs(picture[..., :3] - to_rgb(colour)).max(axis=-1) < 0.005
    down, right = np.nonzero(found & (found.sum(axis=0) > 100) & (found.sum(axis=1) > 100)[:, None])
    return np.array([right.mean(), -down.mean()]), np.sqrt(len(down))


def test_a_plan_shows_failing_unchecked_and_excluded_elements_in_their_places(tmp_path):
    files, passed = rcpost.plot(buildings.building_project(), buildings.building(), out=tmp_path, storeys=[2])
    assert ([file.name for file in files], passed) == (["utilisation-storey-2.png"], False)
    picture = imread(files[0])
    origin, metre = patch(picture, palette.ABOVE_ONE)
    for element, colour in ((buildings.UNLOADED, palette.WITHOUT_VERDICT), (buildings.EXCLUDED, palette.WITHOUT_VALUE)):
        expected = np.subtract(buildings.CENTRES[element], buildings.CENTRES[buildings.FAILING])
        assert_allclose((patch(picture, colour)[0] - origin) / metre, expected, atol=0.1)


def test_a_results_folder_gives_the_pictures_of_its_project(tmp_path):
    path, options = (
        buildings.write_building(tmp_path),
        ["--field", "Section", "--field", "crack_width_top", "--storey", 2],
    )
    run("check", path, "--out", tmp_path / "results")
    assert run("plot", path, "--out", tmp_path / "a", *options).exit_code == 1
    assert run("plot", tmp_path / "results", "--out", tmp_path / "b", *options).exit_code == 1
    for name in ("section-storey-2.png", "crack_width_top-storey-2.png"):
        assert_allclose(imread(tmp_path / "a" / name), imread(tmp_path / "b" / name), atol=0.02)


def test_pictures_of_storeys_that_are_no_more_go_and_other_files_stay(tmp_path):
    for name in ("utilisation-storey-9.png", "utilisation-storey-9-marked.png", "sigma_s-storey-9.png"):
        (tmp_path / name).touch()
    rcpost.plot(buildings.building_project(), buildings.building(), out=tmp_path)
    assert sorted(path.stem for path in tmp_path.iterdir()) == [
        "sigma_s-storey-9", "utilisation-storey-1", "utilisation-storey-2", "utilisation-storey-9-marked",
        "utilisation-wall-1",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--field", "sigmas"], 'Did you mean "sigma_'),
        (["--field", "bending"], 'no element has a value of "util_bending"'),
        (["--storey", 3], "count from 1 to 2"),
        (["--wall", 0], "no wall 0"),
    ],
)
def test_bad_options_are_explained(tmp_path, options, message):
    result = run("plot", buildings.write_building(tmp_path), "--out", tmp_path / "plots", *options)
    assert (result.exit_code, (tmp_path / "plots").exists()) == (2, False)
    assert message in result.output


def test_there_is_no_picture_without_a_mesh(tmp_path):
    rcpost.convert(shells(mxx=1.0), tmp_path / "forces.h5")
    path = write_project(tmp_path / "project.toml", project(SLAB, results={"files": ["forces.h5"]}))
    run("check", path, "--out", tmp_path / "results")
    for given, message in ((path, "needs a mesh"), (tmp_path / "results", "Add a mesh"), (tmp_path, "no results.h5")):
        result = run("plot", given, "--out", tmp_path / "plots")
        assert result.exit_code == 2
        assert message in result.output


@pytest.mark.parametrize(("order", "up", "name"), [([0, 1, 2], None, "Z"), ([0, 2, 1], (0, 1, 0), "Y")])
def test_a_storey_is_a_floor_with_what_stands_below_it(order, up, name):
    source = buildings.building()
    mesh = replace(source.mesh, points=source.mesh.points[:, order])
    building = Building(Elements.of(replace(source, mesh=mesh, up=up)))
    assert [view.title for view in building.plans()] == [f"Storey 1, {name} = 3 m", f"Storey 2, {name} = 6 m"]
    assert building.storey_of.tolist() == [0] * 12 + [1] * 12 + [0] * 4 + [0, 1]


def test_a_pitched_roof_is_a_storey_and_a_ramp_joins_no_floors():
    points, quads = grid(20, 1, 0.5)
    rise = np.outer(points[:, 0], [0, 0, 0.3])
    parts = [points, points + np.array([0, 0, 3]), points + rise, points + rise + np.array([0, 0, 6])]
    building = building_of(np.vstack(parts), [("quad", quads + 42 * index) for index in range(4)])
    assert_allclose(building.levels, [0, 3, 7.5])


def test_walls_in_one_plane_share_an_elevation_and_a_skew_wall_keeps_its_length():
    points, quads = grid(3, 2)
    wall = points[:, [0, 2, 1]]
    skew = np.column_stack([0.6 * wall[:, 0], 9 + 0.8 * wall[:, 0], wall[:, 2]])
    parts = [wall, wall + np.array([5, 0, 0]), wall + np.array([0, 4, 0]), skew]
    blocks = [("quad", (quads[:, ::-1] if index % 2 else quads) + 12 * index) for index in range(4)]
    views = elevations(building_of(np.vstack(parts), blocks))
    assert [view.title for view in views[:2]] == ["Wall 1, Y = 0 m", "Wall 2, Y = 4 m"]
    assert_allclose([np.ptp(view.corners, axis=(0, 1)) for view in views], [(8, 2), (3, 2), (3, 2)])


@pytest.mark.parametrize(("start", "degrees"), [(0, 360), (-50, 120)])
def test_a_round_wall_is_unrolled_to_its_true_length(start, degrees):
    points, quads = grid(36, 2)
    angles = np.radians(start + degrees * points[:, 0] / 36)
    ring = np.column_stack([20 + 5 * np.cos(angles), 7 + 5 * np.sin(angles), points[:, 1]])
    (view,) = elevations(building_of(ring, [("quad", quads)]))
    assert_allclose(np.ptp(view.corners, axis=(0, 1)), (5 * np.radians(degrees), 2), rtol=0.01)


def test_a_plane_frame_gets_an_elevation():
    (view,) = elevations(building_of([(1, 0, 0), (1, 0, 3), (1, 5, 3)], [("line", [[0, 1], [1, 2]])]))
    assert view.axis_names == ("Y", "Z")


def test_exactly_one_has_a_passing_colour_and_nothing_without_a_verdict_has():
    status = ["pass", "pass", "fail", "no equilibrium", "excluded"]
    classes = mapped_of(status, util_crack=np.array([0, 1, 1.000001, 0.2, np.nan])).classes("util_crack")
    expected = [palette.BANDS[0], palette.BANDS[-1], palette.ABOVE_ONE, palette.WITHOUT_VERDICT, palette.WITHOUT_VALUE]
    assert [classes.colours[index] for index in classes.of] == expected


@pytest.mark.parametrize("values", [[0.0, 0.0], [0.01, 0.3], [-37.0, 412.0], [1e-7, 3e-7]])
def test_other_fields_fit_their_scale(values):
    classes = mapped_of(["pass"] * 2, sigma_s=np.array(values)).classes("sigma_s")
    assert all(
        classes.edges[band - 1] <= value <= classes.edges[band] for band, value in zip(classes.of, values, strict=True)
    )


def test_the_scale_darkens_steadily_so_that_it_reads_without_colour_vision():
    luminance = np.array([to_rgb(colour) for colour in palette.BANDS]) ** 2.2 @ [0.2126, 0.7152, 0.0722]
    assert (np.diff(np.cbrt(luminance)) < -0.03).all()


@pytest.mark.parametrize("degrees", [20, -35])
def test_a_plan_turns_with_the_building(degrees):
    points, quads = grid(6, 2)
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    (view,) = building_of(points @ [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]], [("quad", quads)]).plans()
    assert_allclose(view.corners, points[quads, :2], atol=1e-9)
    assert view.axis_names == ("X′", "Y′")


def test_a_ramp_has_a_plan_of_its_own_and_a_roof_has_none():
    points, quads = grid(20, 1, 0.5)
    rise = np.outer(points[:, 0], [0, 0, 0.3])
    parts = [points, points + np.array([0, 0, 3]), points + rise, points + rise + np.array([0, 0, 6])]
    views = building_of(np.vstack(parts), [("quad", quads + 42 * index) for index in range(4)]).plans()
    assert [(view.name, view.storey, view.cells[0], len(view.cells)) for view in views] == [
        ("storey-1", 0, 0, 20), ("storey-2", 1, 20, 20), ("storey-3", 2, 60, 20), ("ramp-1", 1, 40, 20),
    ]  # fmt: skip


def test_an_outline_keeps_its_opening_and_joins_meshes_that_do_not_match():
    (coarse, quads), (fine, small) = grid(3, 3), grid(3, 9, 1 / 3)
    area = united(np.vstack([coarse[np.delete(quads, 4, axis=0), :2], fine[small, :2] + (3, 0)]))
    assert_allclose([area.area, area.exterior.length, area.interiors[0].length], [11, 14, 4], rtol=1e-4)


def test_a_results_folder_keeps_the_supports_and_the_perimeters_that_were_checked(tmp_path):
    source = solved(6, 6, 0.5, columns=[(0, 0), (6, 0), (0, 6), (6, 6), (3, 3)], turn=25)[0]
    column = section(BEAM, name="columns", width=400, height=400, links="8@150")
    table = rcpost.check(project(SLAB, column, code="en1992-2004", kinds=["ultimate"]), source, out=tmp_path).tables
    framing, joints = Mapped.from_folder(tmp_path).framing, table["punching"]
    lengths = np.linalg.norm(np.diff(framing.ends, axis=1)[:, 0], axis=1)
    support, perimeter = (
        np.bincount(framing.joint[own], 1e3 * lengths[own])
        for own in (framing.stroke == Stroke.SUPPORT, framing.stroke == Stroke.PERIMETER)
    )
    assert_allclose(support, [1600] * 5)
    assert_allclose(perimeter, joints.perimeter, rtol=0.02)
    assert_allclose(perimeter.max(), 1600 + 4 * np.pi * (250 - 30 - 12), rtol=0.01)
    assert_allclose(lengths[framing.stroke == Stroke.EDGE].sum(), 24)


def test_the_ring_for_punching_lies_on_the_joint(tmp_path, monkeypatch):
    source = solved(6, 6, 0.5, columns=[(0, 0), (6, 0), (0, 6), (6, 6), (3, 3)])[0]
    column = section(BEAM, name="columns", width=400, height=400, links="8@150")
    result = rcpost.check(project(SLAB, column, code="en1992-2004", kinds=["ultimate"]), source, out=tmp_path)
    joints, drawn = result.tables["punching"], []
    monkeypatch.setattr(Figure, "savefig", lambda figure, file, **_: drawn.append(figure))
    rcpost.plot(tmp_path, out=tmp_path / "plans", fields="punching", storeys=[1])
    ring = drawn[0].axes[0].collections[-1].get_offsets()[0]
    (ringed,) = joints[np.hypot(joints.x - ring[0], joints.y - ring[1]) < 1e-6].itertuples()
    assert ringed.utilisation == pytest.approx(joints.utilisation.max())
    assert any(f"at the joint on shell {ringed.slab_element} " in text.get_text() for text in drawn[0].texts)


@pytest.fixture
def figures(monkeypatch):
    """The values that each picture prints, with their places."""
    found = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, file, **_: found.extend(a.texts for a in figure.axes))
    return found


def test_steel_is_drawn_with_its_values_from_a_project_and_from_a_design(tmp_path, figures):
    """By hand, 100 kNm/m at d = 214 mm needs 1,130 mm²/m."""
    points, quads = grid(3, 1)
    source = shells(rcpost.Mesh.from_blocks(points, [("quad", quads)], unit=1e3), mxx=[10.0, 100.0, 10.0])
    keys = project(SLAB, kinds=["ultimate"])
    rcpost.design(keys, source, out=tmp_path / "sized")
    rcpost.plot(keys, source, out=tmp_path, fields=["Provided_bottom_x", "required_bottom_x"])
    files = rcpost.plot(tmp_path / "sized", out=tmp_path, fields="required").files
    provided, required, of_design = ({text.get_position()[0]: int(text.get_text()) for text in f} for f in figures[:3])
    assert provided == {0.5: 754, 1.5: 754, 2.5: 754}
    assert required == of_design
    assert required[0.5] < 500 < 1130 <= required[1.5] < 1400
    assert [file.stem for file in files][::3] == ["required_bottom_x-storey-1", "required_top_y-storey-1"]


def test_values_keep_apart_and_the_largest_is_among_them(tmp_path, figures):
    points, quads = grid(60, 40, 0.1)
    source = shells(rcpost.Mesh.from_blocks(points, [("quad", quads)], unit=1e3), mxx=np.ones(len(quads)))
    zones = [{"elements": "1234", "top": {"x": "20@150"}}]
    rcpost.plot(project(SLAB, zones=zones), source, out=tmp_path, fields="provided_top_x")
    boxes = [text.get_window_extent() for text in figures[0]]
    assert {text.get_text() for text in figures[0]} == {"754", "2848"}
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
