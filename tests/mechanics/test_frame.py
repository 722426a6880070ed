import numpy as np
import pytest
from numpy.testing import assert_allclose

from rcpost.model.status import Status
from support.analysis import analyse, placed
from support.fine_layers import fibres, frame_forces, solve_frame
from support.models import BEAM, section
from support.published import reference_rows

ROUND = section(BEAM, shape="circle", diameter=500, bars="8x20", width=None, height=None, bottom=None, top=None)
SHAPES = {
    "rectangle": section(BEAM, bottom=["4x20", "2x16"], sides="2x12", links="8@200"),
    "bottom bars only": section(BEAM, top=None),
    "tee": section(BEAM, shape="tee", flange_width=900, flange_thickness=120, top="6x12"),
    "circle": ROUND,
}


def concrete_of(keys):
    height = keys.get("height", keys.get("diameter"))
    return fibres(
        keys["shape"], keys.get("width"), height, keys.get("flange_width", 0), keys.get("flange_thickness", 0)
    )


def random_forces(seed, count, shape):
    forces = np.random.default_rng(seed).normal(size=(count, 6)) * [4e5, 0, 0, 0, 8e7, 4e7]
    if shape == "circle":  # which is analysed under its resultant moment
        forces[:, 4], forces[:, 5] = np.abs(forces[:, 4]), 0
    return forces


@pytest.mark.parametrize("shape", SHAPES)
def test_stresses_integrate_back_to_the_forces(shape):
    frame, forces = placed(SHAPES[shape]), random_forces(1, 30, shape)
    concrete = concrete_of(SHAPES[shape])
    for plane, state in zip(analyse(frame, forces, 15_000).strains[:, 0], forces, strict=True):
        found = frame_forces(plane, concrete, frame.bars[0], 15_000)[0]
        assert_allclose(found / [4e5, 8e7, 4e7], state[[0, 4, 5]] / [4e5, 8e7, 4e7], atol=0.01)


@pytest.mark.parametrize("shape", SHAPES)
def test_bar_stress_is_within_half_a_percent_of_a_fibre_solver(shape):
    frame, forces = placed(SHAPES[shape]), random_forces(2, 4, shape)
    concrete = concrete_of(SHAPES[shape])
    for found, state in zip(analyse(frame, forces, 15_000).sigma_s[:, 0], forces, strict=True):
        bars = solve_frame(state[[0, 4, 5]], concrete, frame.bars[0], 15_000)
        assert_allclose(found, max(bars.max(), 0), atol=0.005 * np.abs(bars).max())


@pytest.mark.parametrize("shape", SHAPES)
def test_every_state_is_solved_however_its_components_differ_in_size(shape):
    rng = np.random.default_rng(3)
    forces = random_forces(4, 20_000, shape) * 10 ** rng.uniform(-7, 0, (20_000, 6)) * (rng.random((20_000, 6)) > 0.3)
    assert not analyse(placed(SHAPES[shape]), forces, 33_000).status.any()


@pytest.mark.parametrize("k_s", [0.7, 0.8, 0.9])
def test_all_rows_of_hubchevs_table_for_circles(k_s):
    """D. Hubchev, Stress and strain state of members with circular cross-section in bending, Table 1."""
    radius, moment = 500, 1e8
    circle = placed(section(ROUND, diameter=2 * radius, bars="24x20", cover=radius * (1 - k_s) - 10))
    rows = reference_rows("circular_section_table.csv")
    assert len(rows) == 32
    for row in rows:
        n = float(row["alpha_rho"]) * np.pi * radius**2 / circle.bar_areas.sum()
        result = analyse(circle, [0, 0, 0, 0, 0.6 * moment, -0.8 * moment], 200_000 / n)
        strain, _, gradient = result.strains[0, 0]
        x = radius + strain / gradient
        inertia = moment * x / result.sigma_c[0, 0]
        found = (np.arccos(1 - x / radius), x / radius, 1000 * inertia / radius**4)
        for column, tolerance in (("printed", 5e-4), ("exact", 2e-6)):
            names = (f"alpha_c_{column}", f"x_over_R_{column}", f"KI1000_ks0{round(10 * k_s)}_{column}")
            assert_allclose(found, [float(row[name]) for name in names], rtol=tolerance)
        assert_allclose(result.sigma_s[0, 0], n * moment * (radius * (1 + k_s) - x) / inertia)


def test_plain_concrete_cannot_bend_but_can_be_compressed():
    plain = placed(section(BEAM, bottom=None, top=None))
    result = analyse(plain, [[0, 0, 0, 0, 1e7, 0], [-3e5, 0, 0, 0, 3e5 * 150, 0]], 30_000)
    assert result.status[:, 0].tolist() == [Status.NO_EQUILIBRIUM, 0]
    assert_allclose(result.sigma_c[1, 0], 2 * 3e5 / (300 * 3 * 100), rtol=1e-6)  # a triangle three times 100 mm deep
