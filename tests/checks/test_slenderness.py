"""Imperfections and second-order moments. Worked examples are those of henri421 (2026) and of the Concrete Centre."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.batch.checker import Checker
from rcpost.checks.trace import Recorder
from rcpost.codes import make_code
from rcpost.codes.eurocode2.ultimate.slenderness import Strut, separate_checks_suffice, unbraced_length, wall_factor
from rcpost.mapping.job import prepare
from rcpost.model import Mesh
from rcpost.model.notes import Topic
from rcpost_adapters.opensees import OpenSeesModel
from support.members import COLUMN, LINKED, job_on, line, plate, source_of, ultimate
from support.models import SLAB, frames, section, shells
from support.opensees_models import opensees, start_loads
from support.ultimate import checked, traced

CREEPING = section(COLUMN, modular_ratio=None, creep=2.0)


def column(length, n, foot=0.0, top=0.0, count=1):
    def forces(places):
        return {"N": -n, "My": foot + (top - foot) * places[:, 2] / length, "Vz": (foot - top) / length}

    return source_of([line((0, 0, 0), (0, 0, length), count)], forces)


def about_y(job):
    chunk = job.parts[0].chunk(np.array([0]))
    Checker(job, job.parts[0], ["bending"])(chunk, trace=(recorder := Recorder(len(chunk.points))))
    topic = next(topic for topic in recorder.topics if topic.title.endswith("about y"))
    return {line.symbol: line.values[0] for line in topic.lines}


@pytest.mark.parametrize("count", [1, 5])
@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("en1992-2004", [0.625, 31.76, 0.761, 44.78, 183.57]),
        ("en1992-2023", [0.735, 30.31, 0.665, 51.38, 196.77]),
        ("pren1992-2021", [0.735, 30.31, 0.665, 51.38, 196.77]),
    ],
)
def test_the_braced_column_of_the_worked_example(code, expected, count):
    keys = ultimate(CREEPING, code=code)
    keys["combinations"]["lasting"] = {"kind": "quasi-permanent", "factors": {"L": 0.6}}
    values = about_y(prepare(keys, column(6, 2000, 40, 80, count)))
    assert_allclose([values[name] for name in ("λ", "e_i", "M_0e", "φ_ef")], [51.96, 15, 94, 1.2], rtol=1e-3)
    assert_allclose([values[name] for name in ("n", "λ_lim", "K_r", "e_2", "M_Ed")], expected, rtol=1e-3)


@pytest.mark.parametrize(
    ("h", "length", "l0", "first", "second"), [(500, 5700, 5276, 12.76, 67.61), (300, 5550, 3466, 8.5, 50.73)]
)
def test_the_biaxial_spreadsheet_example(h, length, l0, first, second):
    """It takes d = h - 44, c = 8, and the inclination for the imperfection."""
    rules = make_code("en1992-2004", {}, "").slenderness
    strut = Strut(150_000, 8 * 36 * np.pi, h, h / 12**0.5, h / 2 - 44, 50, 0.85 * 50 / 1.5, 500 / 1.15, 200_000)
    assert 1.155 * rules.imperfection(length, l0, False) == pytest.approx(first, rel=2e-3)
    assert 1.155 * rules.deflection(strut, 1155e3, l0, 1.65, 1.0, 8, Topic()) == pytest.approx(second, rel=2e-3)


def bending(source, *sections, **more):
    return rcpost.check(ultimate(*sections, **more), source).elements.util_bending.max()


def test_a_column_near_its_euler_load_fails_unless_the_forces_are_second_order():
    source, thin = column(12, 1100), section(COLUMN, width=250, height=250, bottom="2x16", top="2x16")
    assert bending(source, thin) > 2
    assert bending(source, section(thin, effective_length=1000)) < 1
    with_imperfection = checked(thin, {"N": -1100, "My": 33}, code="en1992-2004").util_bending[0]
    assert bending(source, section(thin, forces_include="second-order")) >= with_imperfection * 0.999


def test_a_stocky_column_has_its_imperfection():
    plain = checked(COLUMN, {"N": [-1000, -1000], "My": [205, 200]}, code="en1992-2004").util_bending
    assert bending(column(2, 1000, -200, 200), COLUMN) == pytest.approx(plain[0])
    assert bending(column(2, 1000, -200, 200), section(COLUMN, forces_include="imperfections")) == pytest.approx(
        plain[1]
    )


def test_a_column_that_bends_as_a_flagpole_is_a_cantilever():
    values = about_y(job_on(column(3, 500, 60, 0), COLUMN))
    assert not values["braced"]
    assert values["l_0"] == pytest.approx(3000 * (1 + 0.1 / 1.1) * 2, rel=1e-3)
    assert about_y(job_on(column(3, 500, 60, 0), section(COLUMN, braced=True)))["l_0"] == pytest.approx(3000)


def test_without_a_mesh_the_length_is_the_sections_or_the_check_is_not_run():
    source = frames(N=-2000)
    assert "slenderness of frames" in rcpost.check(ultimate(COLUMN), source).summary["not_run"]
    for key in ("length", "effective_length"):
        assert bending(source, section(COLUMN, **{key: 9000})) == pytest.approx(bending(column(9, 2000), COLUMN))


@pytest.mark.parametrize("cells", [1, 6])
def test_a_slender_wall(cells):
    """200 thick and 6 m high, with 12 at 150 at 52 mm from its middle, under 1000 kN/m."""
    points, nodes = np.unique(
        plate((0, 0, 0), (4, 0, 0), (0, 0, 6), (2, cells)).reshape(-1, 3), axis=0, return_inverse=True
    )
    mesh = Mesh.from_blocks(points, [("quad", nodes.reshape(-1, 4))])
    wall = section(SLAB, thickness=200, modular_ratio=None, creep=0.0)
    e_2 = 500 / 1.15 / 200_000 / (0.45 * 152) * 6000**2 / 10
    by_hand = checked(section(wall, member="slab"), {"nyy": -1000, "myy": 15 + e_2}, code="en1992-2004").util_bending[0]
    assert bending(shells(mesh, nyy=np.full(len(mesh), -1000.0)), wall) == pytest.approx(by_hand, rel=1e-6)
    assert traced(job_on(shells(mesh, nyy=np.full(len(mesh), -1000.0)), wall), "bending")["e_2"] == pytest.approx(e_2)


THIN = section(CREEPING, elements="1-99", width=900, height=300, bottom="5x20", top="5x20")
GIRDER = section(LINKED, elements="100-199", width=400, height=600)


def portal(count, degrees=0.0, offset=False, backwards=False, wind=0.0):
    """Two columns, 7 m to the axis of an 8 m beam with 40 kN/m, and 2000 kN on each. Held at the top without wind."""
    ops, turn = opensees(), np.radians(degrees)
    along, up, tags = np.array([np.cos(turn), np.sin(turn), 0]), np.array([0, 0, 1.0]), {}
    ops.model("basic", "-ndm", 3, "-ndf", 6)

    def node(x, z):
        if (key := (round(x, 6), round(z, 6))) not in tags:
            tags[key] = len(tags) + 1
            ops.node(tags[key], *(x * along + z * up))
        return tags[key]

    def chain(first, places, b, h, axes):
        for number, ends in enumerate(pairwise(places), first):
            nodes = [node(*end) for end in ends][:: -1 if backwards and number % 2 else 1]
            ops.element(
                "elasticBeamColumn", number, *nodes, b * h, 33e6, 14e6, 1e-3, b * h**3 / 12, h * b**3 / 12, axes
            )

    ops.geomTransf("Linear", 1, *along)
    ops.geomTransf("Linear", 2, *up)
    top = 6.7 if offset else 7.0
    for first, x in ((1, 0), (51, 8)):
        chain(first, np.linspace((x, 0), (x, top), count + 1), 0.9, 0.3, 1)
        ops.fix(node(x, 0), *[1] * 6)
    chain(100, np.linspace((0, 7), (8, 7), count + 1), 0.4, 0.6, 2)
    for x in (0, 8) if offset else ():
        ops.rigidLink("beam", node(x, 7), node(x, top))
    if not wind:
        ops.fix(node(0, 7), 1, 1, 0, 0, 0, 0)
    start_loads(ops)
    ops.eleLoad("-ele", *range(100, 100 + count), "-type", "-beamUniform", 0, -40)
    for x in (0, 8):
        ops.load(node(x, 7), *(wind / 2 * along - 2000 * up), 0, 0, 0)
    ops.system("UmfPack")
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    model = OpenSeesModel(ops, force_unit="kN", length_unit="m")
    model.record("L")
    return rcpost.check(ultimate(THIN, GIRDER), model.source())


IDIOMS = [{"count": 1}, {"count": 4, "degrees": 35}, {"count": 9, "backwards": True}, {"count": 2, "offset": True}]


@pytest.mark.parametrize("wind", [0, 20])
@pytest.mark.parametrize("idiom", IDIOMS, ids=str)
def test_a_slender_frame_gets_the_utilisation_of_a_hand_calculation(idiom, wind):
    """By slope and deflection. The bars are 100 mm from the middle, and the clear height is 6.7 m. K_φ is 1."""
    stiff, girder, n = 0.9 * 0.3**3 / 12 / 7, 0.4 * 0.6**3 / 12 / 8, 2160
    top, l0 = 40 * 8**2 / 12 * 4 * stiff / (4 * stiff + 2 * girder), 6.7
    if wind:
        share = 3 * girder / stiff / (6 * girder / stiff + 1)
        top, l0 = top + wind * 7 / 2 * share, unbraced_length(6.7, 0.1, stiff / (2 * girder))
    omega, pressure = 3142 * 434.8 / 5.4e6, n / 5400
    e_2 = min((1 + omega - pressure) / (0.6 + omega), 1) * 2.174e-3 / (0.45 * 0.25) * l0**2 / 10
    extra = n * l0 / 400 * (2 / 6.7**0.5 if wind else 1)
    moment = top + extra + n * e_2 if wind else 0.4 * top + extra + n * e_2
    by_hand = checked(section(THIN, elements="all"), {"N": -n, "My": moment}, code="en1992-2004").util_bending[0]
    result = portal(**idiom, wind=wind)
    rows, members = result.elements, result.tables["members"]
    assert members.braced_y[members.kind == "column"].tolist() == ["no" if wind else "yes"] * 2
    assert rows.util_bending[rows.section == "column"].max() == pytest.approx(by_hand, rel=0.07)


def test_the_wall_factor_gives_the_cells_of_table_12_1():
    widths = np.array([0.4, 0.6, 1, 1.5, 2, 5])
    assert_allclose(wall_factor(1000, 1000 * widths, np.array(1)), [0.59, 0.76, 0.9, 0.95, 0.97, 1], atol=0.006)
    assert_allclose(wall_factor(1000, 1000 * widths, np.array(2)), [0.2, 0.3, 0.5, 0.69, 0.8, 0.96], atol=0.006)


@pytest.mark.parametrize(
    ("slenderness", "eccentricities", "separate"),
    [((40, 79), (0.5, 0.09), True), ((40, 81), (0.5, 0.09), False), ((40, 40), (0.11, 0.5), False)],
)
def test_separate_checks_need_both_conditions_of_5_38(slenderness, eccentricities, separate):
    assert separate_checks_suffice(np.array(slenderness), np.array(eccentricities)) == separate
