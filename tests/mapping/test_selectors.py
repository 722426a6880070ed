"""Selectors against plain tests of each element, and against outlines whose content can be counted."""

import numpy as np
import pytest
from matplotlib.path import Path

from rcpost.mapping.elements import Elements
from rcpost.mapping.selection import select
from rcpost.model import InputError, Kind, Mesh, Source
from rcpost.model.settings import validate
from rcpost.project.keys.selectors import Selector

X, Y, Z = np.eye(3)


def patch(origin, first, second, counts=(12, 12)):
    """(cell, 4, 3) corners of quads, every other one with its nodes in the opposite order."""
    steps = [(0, 0), (1, 0), (1, 1), (0, 1)]
    return np.array(
        [
            [origin + (i + a) * first + (j + b) * second for a, b in steps[:: 1 if (i + j) % 2 else -1]]
            for i in range(counts[0])
            for j in range(counts[1])
        ]
    )


def model(*patches, lines=(), up=None, **more):
    quads, lines = np.concatenate(patches), np.reshape(lines, (-1, 2, 3))
    corners = np.concatenate([quads.reshape(-1, 3), lines.reshape(-1, 3)])
    points, nodes = np.unique(corners.round(9), axis=0, return_inverse=True)
    nodes = nodes.ravel()
    blocks = [("quad", nodes[: 4 * len(quads)].reshape(-1, 4)), ("line", nodes[4 * len(quads) :].reshape(-1, 2))]
    return Elements.of(Source("test", Mesh.from_blocks(points, blocks, unit=1000.0, **more), [], up=up))


def chosen(elements, kind=Kind.SHELL, bar_axes=None, **keys):
    return select((validate(Selector, keys, "zone"),), elements, kind, "zone", bar_axes).tolist()


def where(mask):
    assert mask.any()
    return np.flatnonzero(mask).tolist()


def turned(degrees, first=X, second=Y):
    return np.cos(np.radians(degrees)) * first + np.sin(np.radians(degrees)) * second


def bars(along, top):
    return lambda cells: (np.tile(along, (len(cells), 1)), np.tile(top, (len(cells), 1)))


def in_outline(corners, points):
    return Path([*corners, corners[0]], closed=True).contains_points(points)


def rectangle_corners(centre, size, degrees):
    signs = [(1, 1), (-1, 1), (-1, -1), (1, -1)]
    return [centre + (a * size[0] * turned(degrees) + b * size[1] * turned(degrees + 90))[:2] / 2 for a, b in signs]


@pytest.fixture(scope="module")
def building():
    """Floors of 6 x 6 m at 0 and 3 m, a wall between them at y = 3, and a beam and a column. 0.5 m shells."""
    floors = [patch(level * Z, X / 2, Y / 2) for level in (0, 3)]
    lines = [[[1, 1, 3], [2, 1, 3]], [[1, 1, 0], [1, 1, 3]]]
    number = np.arange(362)
    return model(
        *floors,
        patch(3 * Y, X / 2, Z / 2, (12, 6)),
        lines=lines,
        ids=[*(number[:360] * 7 % 360 + 1), 1, 2],
        groups={f"Part {part}": np.flatnonzero(number % 12 == part)[::-1] for part in range(12)},
        fields={"part": number % 5, "size": (number % 4 / 10).astype(np.float32), "mark": (number % 3).astype(str)},
    )


def random_keys(random, elements):
    """Keys of a selector, each with a test of one element."""
    mesh = elements.mesh
    low, high = np.sort(random.integers(0, 25, (2, 3)) / 4, axis=0) * [1, 1, 0.5]
    spans = np.sort(random.integers(1, 361, (3, 2)), axis=1)
    points = random.uniform(0, 6, (random.choice([1, 3, 300]), random.choice([2, 3])))
    return {
        "ranges": (
            ", ".join(f"{a}-{b}" for a, b in spans),
            lambda cell: any(a <= int(mesh.ids[cell]) <= b for a, b in spans),
        ),
        "ids": ([*range(1, 360, 2), 1], lambda cell: int(mesh.ids[cell]) % 2 == 1),
        "group": (["part 1*", "PART 4"], lambda cell: cell % 12 in (1, 10, 11, 4)),
        "field": (
            {"part": [1, 3, 1], "size": [0.1, 0.3, 0], "mark": ["0", "2", "22"]},
            lambda cell: cell % 5 in (1, 3) and cell % 4 != 2 and cell % 3 != 1,
        ),
        "box": (
            [list(high), list(low)],
            lambda cell: all(low <= mesh.centres[cell]) and all(mesh.centres[cell] <= high),
        ),
        "level": ([high[2], low[2]], lambda cell: low[2] <= mesh.centres[cell, 2] <= high[2]),
        "orientation": ("horizontal", lambda cell: cell < 288),
        "direction": ("y", lambda cell: cell >= 288),
        "near": (
            {"points": points.tolist(), "distance": 0.6},
            lambda cell: np.abs(points - mesh.centres[cell, : points.shape[1]]).max(axis=1).min() <= 0.60006,
        ),
    }


@pytest.mark.parametrize("seed", range(60))
def test_any_mix_of_keys_chooses_the_elements_that_meet_them_all(building, seed):
    random = np.random.default_rng(seed)
    keys = random_keys(random, building)
    *wanted, unwanted = random.choice(list(keys), random.integers(2, 5), replace=False).tolist()
    expected = [
        cell for cell in range(360) if all(keys[key][1](cell) for key in wanted) and not keys[unwanted][1](cell)
    ]
    given = {key: keys[key][0] for key in wanted} | {"without": {unwanted: keys[unwanted][0]}}
    if expected:
        assert chosen(building, **given) == expected
    else:
        with pytest.raises(InputError, match="matches no shell element"):
            chosen(building, **given)


def test_an_id_is_not_taken_for_one_that_it_starts_with(building):
    assert building.find(Kind.SHELL, np.array(["3600", "8", "1", "x"])).tolist() == [-1, 1, 0, -1]
    assert building.find(Kind.FRAME, np.array(["2", "3"])).tolist() == [361, -1]
    assert building.find(Kind.OTHER, np.array(["2"])).tolist() == [-1]
    assert chosen(building, None, ids=["1"]) == [0, 360]
    with pytest.raises(InputError, match="3600"):
        chosen(building, ids=["3600"])


@pytest.mark.parametrize("keys", [{"ranges": "all"}, {"group": "Part 1"}, {"level": 0}, {"orientation": "vertical"}])
def test_changing_an_answer_does_not_change_the_next(building, keys):
    before = chosen(building, None, **keys)
    select((Selector(**keys),), building, None, "zone")[:] = 0
    assert chosen(building, None, **keys) == before


NOTCHED = [[0.1, 0.2], [5.3, 0.4], [5.1, 5.6], [2.9, 1.9], [0.6, 4.9]]


@pytest.mark.parametrize("corners", [NOTCHED, NOTCHED[::-1], [*NOTCHED, NOTCHED[0]]])
def test_a_polygon_in_plan_holds_on_every_storey(building, corners):
    centres = building.mesh.centres[:360]
    inside = in_outline(NOTCHED, centres[:, :2])
    assert chosen(building, polygon=corners) == where(inside)
    assert chosen(building, polygon=corners, level=3) == where(inside & (centres[:, 2] == 3))
    assert chosen(building, without={"polygon": corners}) == where(~inside)


def test_the_plan_of_a_model_with_y_up_is_x_and_z():
    elements = model(patch(2 * Y, X / 2, Z / 2), up=(0, 1, 0))
    plan = elements.mesh.centres[:, ::2]
    assert chosen(elements, polygon=NOTCHED) == where(in_outline(NOTCHED, plan))
    assert chosen(elements, rectangle={"centre": [2, 4], "size": [3, 1]}) == where(
        (abs(plan - [2, 4]) < [1.5, 0.5]).all(1)
    )


def test_a_polygon_in_space_keeps_to_its_floor_or_wall(building):
    centres = building.mesh.centres
    floor = [[x, y, 3] for x, y in NOTCHED]
    assert chosen(building, None, polygon=floor) == where(in_outline(NOTCHED, centres[:, :2]) & (centres[:, 2] == 3))
    gable = [[0, 3, 0], [6, 3, 0], [3.1, 3, 2.9]]
    inside = in_outline([[x, z] for x, _, z in gable], centres[:, ::2])
    assert chosen(building, polygon=gable) == where(inside & (centres[:, 1] == 3))


def test_a_polygon_leaves_out_what_only_crosses_its_plane(building):
    with pytest.raises(InputError, match="matches no element"):
        chosen(building, None, polygon=[[0, 0, 1.25], [6, 0, 1.25], [6, 6, 1.25], [0, 6, 1.25]])


def test_corners_rounded_to_centimetres_find_a_skew_ramp():
    first, second = turned(9, turned(33), Z), turned(123)
    elements = model(patch(0 * X, first / 2, second / 2), patch(3 * Z, first / 2, second / 2))
    corners = [(a * first + b * second).round(2).tolist() for a, b in [(0, 0), (6, 0), (6, 3), (0, 3)]]
    assert chosen(elements, polygon=corners) == [cell for cell in range(144) if cell % 12 < 6]


@pytest.mark.parametrize(("short", "count"), [(0, 9), (3e-5, 9), (2e-4, 1)])
@pytest.mark.parametrize("height", [[], [0]])
def test_centres_on_the_boundary_count(building, short, count, height):
    low, high = 0.25 + short, 1.25 - short
    square = [[x, y, *height] for x, y in [(low, low), (high, low), (high, high), (low, high)]]
    assert len(chosen(building, polygon=square, level=0)) == count
    assert (
        len(chosen(building, rectangle={"centre": [0.75, 0.75, *height], "size": [high - low] * 2}, level=0)) == count
    )


@pytest.mark.parametrize("degrees", [0, 30, 90, -70])
def test_a_rectangle_turns_with_the_bars_unless_it_has_an_angle(building, degrees):
    centres, keys = building.mesh.centres[:288], {"centre": [3.1, 2.8], "size": [4, 1.5]}
    inside = in_outline(rectangle_corners(keys["centre"], keys["size"], degrees), centres[:, :2])
    assert chosen(building, rectangle=keys | {"angle": degrees}) == where(inside)
    floors = {"orientation": "horizontal"}
    assert chosen(building, bar_axes=bars(turned(degrees), Z), rectangle=keys, **floors) == where(inside)
    overruled = keys | {"angle": degrees, "centre": [3.1, 2.8, 3]}
    upper = where(inside & (centres[:, 2] == 3))
    assert chosen(building, bar_axes=bars(turned(55), Z), rectangle=overruled, **floors) == upper
    assert chosen(building, rectangle=overruled) == upper


@pytest.mark.parametrize("degrees", [0, 25])
def test_a_rectangle_on_a_wall_is_turned_as_seen_from_its_top_face(building, degrees):
    """The top looks towards +Y, and from there +X is to the left."""
    centres = building.mesh.centres
    inside = in_outline(rectangle_corners([-3.1, 1.4], [4, 1.2], degrees), centres[:, ::2] * [-1, 1])
    keys = {"centre": [3.1, 3, 1.4], "size": [4, 1.2], "angle": degrees}
    assert chosen(building, rectangle=keys) == where(inside & (centres[:, 1] == 3))


def test_a_rectangle_on_a_ramp_is_measured_along_the_slope():
    elements = model(patch(0 * X, turned(60, X, Z) / 2, Y / 2))
    expected = [12 * i + j for i in range(4, 8) for j in (5, 6)]
    assert chosen(elements, rectangle={"centre": [1.5, 3], "size": [2, 1]}) == expected
    assert chosen(elements, rectangle={"centre": [1.5, 3, 2.6], "size": [2, 1]}) == expected


@pytest.mark.parametrize("degrees", [0, 2, 3.75])
def test_a_rectangle_follows_a_round_wall_and_leaves_the_next_alone(degrees):
    rings = [
        patch(radius * turned(at), radius * (turned(at + 7.5) - turned(at)), Z / 2, (1, 6))
        for radius in (5, 6)
        for at in np.arange(48) * 7.5
    ]
    elements = model(*rings)
    x, y, z = elements.mesh.centres.T
    arc = 5 * np.abs(np.arctan2(y, x) - np.radians(degrees))
    keys = {"centre": (5 * turned(degrees) + 1.5 * Z).tolist(), "size": [4.1, 1]}
    assert chosen(elements, rectangle=keys) == where((np.hypot(x, y) < 5.5) & (arc < 2.1) & (abs(z - 1.5) < 0.5))


def test_a_rectangle_runs_along_a_frame(building):
    assert chosen(building, Kind.FRAME, rectangle={"centre": [1, 1], "size": [1.2, 0.1]}) == [360]
    assert chosen(building, Kind.FRAME, rectangle={"centre": [1, 1, 1], "size": [1.2, 0.1]}) == [361]


def test_bar_axes_are_asked_only_of_nearby_elements_of_the_kind(building):
    asked = []

    def bar_axes(cells):
        asked.extend(cells)
        return bars(X, Z)(cells)

    keys = {"centre": [1.5, 1, 3], "size": [1, 1]}
    assert len(chosen(building, bar_axes=bar_axes, rectangle=keys)) == 4
    assert len(chosen(building, bar_axes=bar_axes, without={"rectangle": keys})) == 356
    assert np.abs(building.mesh.centres[asked] - keys["centre"]).max() < 1
    assert max(asked) < 360


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"polygon": [[0, 0], [2, 2], [2, 0], [0, 2]]}, r"zone, polygon.*crosses or touches itself at \[1, 1\]"),
        ({"polygon": [[0, 3, 0], [4, 3, 2], [4, 3, 0], [0, 3, 2]]}, r"itself at \[2, 3, 1\]"),
        ({"polygon": [[0, 0, 0], [6, 0, 0], [6, 6, 0.4], [0, 6, 0]]}, "do not lie in one plane"),
        ({"polygon": [[0, 0], [1, 1], [3, 3]]}, "on one line"),
        ({"polygon": [[0, 0], [1, 1], [0, 0]]}, "three different corners"),
        ({"polygon": []}, "three different corners"),
        ({"polygon": [[0, 0], [1, 0, 0], [1, 1]]}, "all have two or all have three"),
        ({"polygon": [[10, 10], [11, 10], [11, 11]]}, "matches no shell element"),
        ({"polygon": [[0, 0, 1], [6, 0, 1], [6, 6, 1]]}, "matches no shell element"),
        ({"rectangle": {"centre": [1, 1], "size": [1]}}, "two lengths"),
        ({"rectangle": {"centre": [1, 1], "size": [1, 0]}}, "rectangle.size.2.*greater than 0"),
        ({"rectangle": {"centre": [1, 1, 1], "size": [1, 1]}}, "matches no shell element"),
    ],
)
def test_bad_outlines_are_refused(building, keys, message):
    with pytest.raises(InputError, match=message):
        chosen(building, **keys)


@pytest.mark.parametrize("keys", [{"polygon": NOTCHED}, {"rectangle": {"centre": [1, 1], "size": [1, 1]}}])
def test_outlines_need_a_mesh(keys):
    with pytest.raises(InputError, match="needs a mesh"):
        chosen(Elements.of(Source("test", None, [])), **keys)
