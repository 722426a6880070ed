"""The samples' committed forces against statics and shell theory, in kN and m. Inputs are those of their READMEs."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import kelvin

from rcpost.model import COMPONENTS, ReadOptions, unit_factors
from rcpost_adapters.hdf5 import Hdf5Adapter

SAMPLES = Path(__file__).parents[2] / "sample_models"


@cache
def read(sample):
    return Hdf5Adapter().read([SAMPLES / sample / "forces.h5"], ReadOptions())


class Part(NamedTuple):
    """Elements with their centres, first edges' lengths, local axes, and (element, point) forces by name."""

    centres: np.ndarray
    widths: np.ndarray
    axes: np.ndarray
    forces: dict


def part(sample, groups, cases, where=lambda x, y, z: True):
    """The elements of `groups` whose centres satisfy `where`, under the sum of `cases`."""
    source = read(sample)
    chosen = [group for group in source.groups if group.name in groups]
    mesh, kind = source.mesh, chosen[0].kind
    table = source.table(kind)
    cells = mesh.find(kind, table.elements)
    kept = np.isin(table.elements, np.concatenate([group.ids for group in chosen])) & where(*mesh.centres[cells].T)
    values = table.values[0 : len(table.points)][:, [table.cases.index(case) for case in cases]].sum(axis=1)
    values = (values / unit_factors(kind, 1e3, 1e3)).reshape(len(cells), -1, values.shape[-1])[kept]
    cells = cells[kept]
    x, z = table.axes.on(mesh, cells, kind)
    forces = dict(zip(COMPONENTS[kind], np.moveaxis(values, -1, 0), strict=True))
    widths = np.linalg.norm(mesh.spans(cells), axis=1, keepdims=True)
    return Part(mesh.centres[cells], widths, np.stack([x, np.cross(z, x), z]), forces)


COLUMNS = ("square_columns", "round_columns")
ROOF_AREA = 27.0 * 18.6
FLOOR_AREA = ROOF_AREA - 4.8 * 2.4
# Weight lumped on the supports passes through no element: half of the lowest column and of the lowest wall row.
DEAD_LOAD = (
    4 * FLOOR_AREA * (25 * 0.26 + 2.0)
    + ROOF_AREA * (25 * 0.26 + 2.5)
    + 5 * 2 * (27.0 + 18.6) * 4.0
    + 5 * (26.4 + 13.2) * 25 * 0.3 * (0.6 - 0.26)
    + 25 * 0.3 * (21.6 * 18 - 10 * 1.2 * 2.4 - (21.6 - 2 * 1.2) * 0.3)
    + 25 * (14 * 0.45**2 + 4 * np.pi * 0.55**2 / 4) * (18 - 1.8)
)
LIVE_LOAD = 4 * FLOOR_AREA * 4.0 + ROOF_AREA * 1.5
WIND_HEIGHTS, WIND_LEVELS = np.array([3.6, 3.6, 3.6, 3.6, 1.8]), 3.6 * np.arange(1, 6)


def office_cut(cases, level):
    """The force, and the moment about (0, 0, level), that the building puts on a cut through the first storey."""
    walls = part("office", ["core"], cases, lambda x, y, z: np.isclose(z, level))
    (x, y, z), f = walls.axes, walls.forces
    assert_allclose(y[:, 2], 1)
    wall_forces = walls.widths * (f["nxy"] * x + f["nyy"] * y + f["vy"] * z)
    moment = (np.cross(walls.centres * (1, 1, 0), wall_forces) + walls.widths * (f["mxy"] * y - f["myy"] * x)).sum(0)
    columns = part("office", COLUMNS, cases, lambda x, y, z: z < 3.6)
    (x, y, z), f = columns.axes, {name: ends[:, :1] for name, ends in columns.forces.items()}
    column_forces = f["N"] * x + f["Vy"] * y + f["Vz"] * z
    feet = columns.centres * (1, 1, 0) - (0, 0, level)
    moment += (np.cross(feet, column_forces) + f["T"] * x - f["My"] * y + f["Mz"] * z).sum(axis=0)
    return wall_forces.sum(axis=0) + column_forces.sum(axis=0), moment


@pytest.mark.parametrize(("cases", "load"), [(["G"], DEAD_LOAD), (["Q1"], LIVE_LOAD / 2), (["Q2"], LIVE_LOAD / 2)])
def test_office_columns_and_walls_carry_the_vertical_load(cases, load):
    force, _ = office_cut(cases, 0.3)
    assert force[2] == pytest.approx(-load, rel=1e-6)


@pytest.mark.parametrize(("case", "axis", "breadth"), [("WX", 0, 18.6), ("WY", 1, 27.0)])
def test_office_columns_and_walls_carry_the_wind(case, axis, breadth):
    """Within 2 %: element means leave out the variation of nyy along an element, and ShellMITC4's drilling forces.

    The latter shift some shear from row to row, so the shear is the mean over the first storey's six rows.
    """
    forces, moments = zip(*(office_cut([case], 0.3 + 0.6 * row) for row in range(6)), strict=True)
    loads, direction = 1.2 * breadth * WIND_HEIGHTS, np.eye(3)[axis]
    assert_allclose(np.mean(forces, axis=0), loads.sum() * direction, atol=0.02 * loads.sum())
    overturning = loads @ (WIND_LEVELS - 0.3)
    assert_allclose(moments[0][:2], overturning * np.cross((0, 0, 1), direction)[:2], atol=0.02 * overturning)


def test_office_roof_moments_balance_the_end_bay():
    """The roof west of x = 3.3 under full live load is a free body, which ties shell signs to frame signs."""
    live = ["Q1", "Q2"]
    slab = part("office", ["roof"], live, lambda x, y, z: np.isclose(x, 3.3))
    beam = part("office", ["edge_beams"], live, lambda x, y, z: np.isclose(x, 3.3) & np.isclose(z, 18))
    columns = part("office", COLUMNS, live, lambda x, y, z: np.isclose(x, 0) & (z > 14.4))
    breadths = np.where(np.abs(slab.centres[:, 1] - 9) > 9, 0.3, 0.6)
    sagging = breadths @ slab.forces["mxx"][:, 0] + beam.forces["My"].mean()
    from_columns = -3.3 * columns.forces["N"][:, 1].sum() - columns.forces["My"][:, 1].sum()
    # The second term is what lumping adds in the middle of a 0.6 m element.
    from_load = 1.5 * 18.6 * (3.6**2 / 2 + 0.6**2 / 8)
    assert sagging == pytest.approx(from_columns - from_load, rel=1e-3)


@pytest.mark.parametrize(("case", "loaded", "empty"), [("Q1", 3.3, 23.1), ("Q2", 23.1, 3.3)])
def test_office_patterns_bend_the_panels_that_they_load(case, loaded, empty):
    def moment(at):
        spot = part("office", ["slabs"], [case], lambda x, y, z: np.isclose(x, at) & np.isclose(y, 2.7))
        return spot.forces["myy"]

    assert (moment(loaded) > np.abs(moment(empty))).all()


@pytest.mark.parametrize(("sample", "count", "megabytes"), [("office", 8652, 6), ("tank", 2048, 1)])
def test_every_element_has_one_id_one_section_and_forces(sample, count, megabytes):
    source = read(sample)
    expected = list(range(1, count + 1))
    assert sorted(int(i) for group in source.groups if group.is_property for i in group.ids) == expected
    assert sorted(int(i) for table in source.forces for i in table.elements) == expected
    assert all(np.isfinite(table.values[0 : len(table.points)]).all() for table in source.forces)
    assert (SAMPLES / sample / "forces.h5").stat().st_size < megabytes * 1e6


def test_office_storeys_hold_their_slab_and_what_stands_under_it():
    source = read("office")
    storeys = [group for group in source.groups if group.name.startswith("storey_")]
    assert sum(len(group.ids) for group in storeys) == len(source.mesh)
    for group in storeys:
        level = 3.6 * int(group.name.removeprefix("storey_"))
        z = source.mesh.centres[source.mesh.find(group.kind, group.ids), 2]
        assert z.max() == pytest.approx(level)
        assert z.min() > level - 3.5


def tank_theory(z, water, concrete):
    """Ring force and vertical moment at heights z, for these unit weights.

    A thin cylinder, D w'''' + n / R = p, joined rigidly to a thin round plate on springs, whose deflection is a sum
    of the Kelvin functions ber and bei. Uniform loads on the plate only settle it.
    """
    radius, height, wall, base, modulus, poisson, subgrade = 6.0, 5.0, 0.3, 0.4, 33e6, 0.2, 50e3
    d_wall, d_base = modulus * np.array([wall, base]) ** 3 / (12 * (1 - poisson**2))
    roots = (modulus * wall / (4 * d_wall * radius**2)) ** 0.25 * np.array([-1 + 1j, 1 + 1j])

    def waves(at, order):
        terms = roots**order * np.exp(np.multiply.outer(at, roots))
        return np.concatenate([terms.real, terms.imag], axis=-1)

    length = (d_base / subgrade) ** 0.25
    value, _, derivative, _ = kelvin(radius / length)
    slope, laplacian = derivative / length, 1j * value / length**2
    plate_moment = d_base * (laplacian - (1 - poisson) * slope / radius)
    plate_shear = d_base * 1j * slope / length**2
    stretch = radius * (1 - poisson) / (modulus * base)
    # The membrane state moves the wall out by lean * (height - z).
    lean = radius * (water * radius + poisson * concrete * wall) / (modulus * wall)
    conditions = [
        (waves(height, 2), 0j, 0),  # no moment at the rim
        (waves(height, 3), 0j, 0),  # no shear at the rim
        (waves(0, 0) + stretch * d_wall * waves(0, 3), 0j, -lean * height),  # the foot moves out with the plate
        (waves(0, 1), slope, lean),  # and turns with it
        (d_wall * waves(0, 2), plate_moment, 0),  # the moment passes round the corner
        (np.zeros(4), plate_shear, concrete * wall * height),  # the plate carries the wall
    ]
    matrix = [[*cylinder, plate.real, plate.imag] for cylinder, plate, _ in conditions]
    amplitudes = np.linalg.solve(matrix, [right for *_, right in conditions])[:4]
    ring = water * (height - z) * radius + modulus * wall / radius * waves(z, 0) @ amplitudes
    return ring, d_wall * waves(z, 2) @ amplitudes


@pytest.mark.parametrize(("cases", "water", "concrete"), [(["F"], 10, 0), (["G", "F"], 10, 25)])
def test_tank_ring_tension_follows_shell_theory(cases, water, concrete):
    """Within 3 % of the peak, since the theory leaves out shear deformation."""
    wall = part("tank", ["wall"], cases)
    ring, _ = tank_theory(wall.centres[:, 2], water, concrete)
    assert_allclose(wall.axes[0][:, 2], 0, atol=1e-9)
    assert_allclose(wall.forces["nxx"][:, 0], ring, atol=0.03 * ring.max())


def test_tank_wall_moment_follows_shell_theory():
    """Positive moments stretch the inner face. Within 5 % of the peak, for the same reason."""
    wall = part("tank", ["wall"], ["G", "F"])
    _, moment = tank_theory(wall.centres[:, 2], 10, 25)
    assert (np.sum(wall.axes[2] * wall.centres, axis=1) > 0).all()
    assert_allclose(wall.forces["myy"][:, 0], moment, atol=0.05 * np.abs(moment).max())


def test_tank_wall_carries_its_own_weight():
    wall = part("tank", ["wall"], ["G"])
    rows = wall.forces["nyy"].reshape(20, 64).mean(axis=1)
    assert_allclose(rows, -25 * 0.3 * (5.0 - wall.centres[::64, 2]), rtol=1e-5)
