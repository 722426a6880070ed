import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from rcpost.mechanics.service.analysis import ServiceAnalysis
from rcpost.mechanics.service.states import Materials
from rcpost.model.status import Status
from support.analysis import analyse, bar_stresses, layers_of, placed
from support.fine_layers import shell_forces, solve_shell, solve_shell_cracked_one_way, uncracked_faces
from support.models import BEAM, SLAB, section

KN = np.array([1, 1, 1, 1e3, 1e3, 1e3])
MESHES = {
    "both faces": SLAB,
    "unequal": section(SLAB, bottom={"x": "20@100", "y": "8@250"}, top={"x": "10@200", "y": "16@125"}),
    "no top bars": section(SLAB, top=None),
    "central mesh": section(SLAB, top=None, cover=113),
    "layers": section(SLAB, bottom={"x": ["16@150", "12@150"], "y": "12@150"}, top=["12@200", "10@200"]),
    "skew": section(SLAB, angle_between=55),
    "skew layers": section(SLAB, angle_between=120, bottom={"x": "2x12@150", "y": ["12@150", "10@150"]}),
}


def random_forces(seed, count):
    return np.random.default_rng(seed).normal(size=(count, 6)) * [200, 200, 100, 30, 30, 15] * KN


@pytest.mark.parametrize(
    ("nx", "strains"),
    [(0, (1.43163, 1.919842, 3.466593)), (-500, (0.618194, 1.476430, 2.065709)), (500, (2.446863, 2.283832, 4.894237))],
)
def test_membrane_in_shear_of_structuralcodes_shell_tests(nx, strains):
    """fib structuralcodes, test_parabola_zero_initial_nu; linear concrete is within 0.5 % and, on shear, 1 %."""
    mesh = {"x": "16@200", "y": "12@200"}
    slab = placed(section(SLAB, thickness=350, cover=35, bottom=mesh, top=mesh))
    assert_allclose(slab.levels.ravel(), [-132, -118, 132, 118])
    found = analyse(slab, [nx, 0, 500, 0, 0, 0], 45_000).strains[0, 0, :3] * 1e3
    assert_allclose(found[:2], strains[:2], rtol=0.005)
    assert_allclose(found[2], strains[2], rtol=0.01)


@pytest.mark.parametrize(
    ("forces", "bars", "concrete"),
    [
        ((0, 0, 0, 0, 0, 20), (118.6, 118.6, 118.6, 118.6), 9.04),
        ((0, 0, 0, 30, 10, 12), (260.3, 163.5, 3.8, 21.4), 11.75),
        ((100, -150, 60, 25, -10, 10), (286.8, 51.9, 16.0, 14.1), 7.65),
    ],
)
def test_twist_and_combined_forces_agree_with_structuralcodes_shell_section(forces, bars, concrete):
    slab = placed(SLAB)
    result = analyse(slab, forces * KN, 33_000)
    assert_allclose(bar_stresses(slab, result)[0], bars, atol=0.1)
    # The published concrete stress is that in the middle of the outermost of 2,000 layers.
    bottom, top = result.strains[0, 0].reshape(2, 3)
    ex, ey, gamma = np.array([bottom + (top - bottom) / 4000, top + (bottom - top) / 4000]).T
    assert_allclose(33_000 * (np.hypot(ex - ey, gamma) - ex - ey).max() / 2, concrete, atol=0.005)
    assert concrete <= result.sigma_c[0, 0] <= 1.003 * concrete
    assert_allclose(result.sigma_s[0, 0], max(bars), atol=0.1)


@pytest.mark.parametrize("keys", [SLAB, section(SLAB, top=None, bottom={"x": "12@150"}), BEAM])
def test_states_solved_side_by_side_equal_those_solved_alone(keys):
    """To the last bit, whatever their neighbours: slow ones, unloaded ones, and those without equilibrium."""
    member, forces = placed(keys), random_forces(7, 101) * (1e3 if keys is BEAM else 1)
    forces *= np.random.default_rng(8).random(forces.shape) > 0.5
    forces[::10] = 0
    together = analyse(member, forces, 15_000)
    alone = [analyse(member, state, 15_000) for state in forces]
    assert_array_equal(together.status, np.concatenate([each.status for each in alone]))
    assert_array_equal(together.strains, np.concatenate([each.strains for each in alone]))
    assert not together.strains[::10].any() and not together.status[::10].any()


def test_a_state_with_more_cracks_than_usual_keeps_them_all():
    """Equal sagging both ways, with a slight twist: the bottom has two skew cracks, and two along the bars."""
    materials = Materials(np.array([200_000.0]), np.full((1, 3), 15_000.0), np.array([2.9]))
    analysis, forces = ServiceAnalysis(placed(SLAB), materials, True), np.array([[[0, 0, 0, 30e3, 30e3, 2000]]])
    stresses = analysis.stresses(forces, np.zeros(1), np.zeros(1))
    cracks = analysis.open_cracks(forces, np.zeros(1), stresses, np.ones(1, bool))
    assert cracks.face.tolist() == [0] * 4
    assert (cracks.second_row >= 0).tolist() == [True, True, False, False]
    assert_allclose(cracks.face_strain[2:], stresses.strains[0, 0, :2])


@pytest.mark.parametrize("mesh", MESHES)
def test_stresses_integrate_back_to_the_forces(mesh):
    slab, forces = placed(MESHES[mesh]), random_forces(1, 60)
    result = analyse(slab, forces, 15_000)
    assert not result.status.any()
    found = shell_forces(result.strains[:, 0], 250, layers_of(slab), 15_000, layers=8000)[0]
    assert_allclose(found / KN, forces / KN, atol=0.02)


@pytest.mark.parametrize("mesh", MESHES)
def test_bar_stresses_are_within_half_a_percent_of_a_fine_layer_solver(mesh):
    slab, forces = placed(MESHES[mesh]), random_forces(2, 8)
    present = slab.areas.ravel() > 0
    for found, state in zip(bar_stresses(slab, analyse(slab, forces, 15_000)), forces, strict=True):
        expected = solve_shell(state, 250, layers_of(slab), 15_000, layers=1000)[present]
        assert_allclose(found[present], expected, atol=0.005 * np.abs(expected).max())


@pytest.mark.parametrize("mesh", MESHES)
def test_every_state_is_solved_however_its_components_differ_in_size(mesh):
    rng = np.random.default_rng(3)
    forces = random_forces(4, 20_000) * 10 ** rng.uniform(-7, 0, (20_000, 6)) * (rng.random((20_000, 6)) > 0.3)
    assert not analyse(placed(MESHES[mesh]), forces, 33_000).status.any()


def test_a_lever_arm_of_2_percent_of_the_depth_is_still_solved():
    slab = placed(section(SLAB, thickness=1120, cover=15, bottom={"x": "8@175", "y": "10@151"}, top=None))
    forces = np.array([183.2246, 158.0767, -13.3104, -57323.78, 9511.037, -15704.56])
    result = analyse(slab, forces, 38_368)
    found = shell_forces(result.strains[:, 0], 1120, layers_of(slab), 38_368, layers=400_000)[0]
    assert_allclose(found[0] / KN, forces / KN, atol=0.1)


def test_no_load_gives_no_stress():
    result = analyse(placed(SLAB), np.zeros(6), 33_000)
    assert (result.status[0, 0], result.sigma_s[0, 0], result.sigma_c[0, 0]) == (0, 0, 0)


def test_the_bars_alone_carry_tension_both_ways():
    slab = placed(SLAB)
    result = analyse(slab, [300, 150, 0, 0, 0, 0], 33_000)
    assert_allclose(bar_stresses(slab, result)[0], np.array([300, 150, 300, 150]) / (2 * slab.areas.ravel()), rtol=1e-6)
    assert_allclose(result.strains[0, 0, [2, 5]], 0, atol=1e-9)


@pytest.mark.parametrize("forces", [(0, 50, 0, 0, 0, 0), (0, 0, 0, 30, 1, 0), (0, 0, 20, 0, 0, 0)])
def test_tension_across_the_only_bars_has_no_equilibrium(forces):
    result = analyse(placed(section(SLAB, bottom={"x": "12@150"}, top=None)), forces * KN, 33_000)
    assert result.status[0, 0] == Status.NO_EQUILIBRIUM
    assert np.isnan(result.sigma_s[0, 0])


def test_uncracked_stress_is_that_of_the_transformed_section():
    slab, n = placed(SLAB), 200_000 / 33_000
    area, inertia = 250 + n * 2 * slab.areas[0, 0, 0], 250**3 / 12 + n * 2 * slab.areas[0, 0, 0] * 89**2
    result = analyse(slab, [-100, 0, 0, 20e3, 0, 0], 33_000, cracked=False)
    assert_allclose(result.sigma_c[0, 0], 100 / area + 20e3 * 125 / inertia)
    assert_allclose(result.sigma_s[0, 0], n * (20e3 * 89 / inertia - 100 / area))


def in_service(slab, *combinations):
    """One point under several combinations, with a tensile strength of 2.9 MPa."""
    materials = Materials(np.array([200_000.0]), np.full((1, 3), 33_000.0), np.array([2.9]))
    forces = np.array([combinations]) * KN
    return ServiceAnalysis(slab, materials, False).stresses(forces, np.zeros(1), np.zeros(len(combinations)))


@pytest.mark.parametrize("mesh", ["both faces", "no top bars", "layers", "skew"])
@pytest.mark.parametrize(
    "forces", [(0, 300, 0, 50, 0, 1), (0, 0, 0, 45, 12, 6), (900, 300, 80, 0, 0, 0), (0, 0, 0, 50, -10, 0)]
)
def test_concrete_cracked_one_way_keeps_its_tension_the_other_way(mesh, forces):
    slab, loads = placed(MESHES[mesh]), forces * KN
    x, y, shear = uncracked_faces(loads, 250, layers_of(slab), 33_000)[0, :3]
    crack = np.arctan2(shear, x - y) / 2 + np.pi / 2
    present = slab.areas.ravel() > 0
    expected = solve_shell_cracked_one_way(loads, 250, layers_of(slab), 33_000, crack)[present]
    assert_allclose(bar_stresses(slab, in_service(slab, forces))[0, present], expected, atol=0.01 * expected.max())


def test_a_direction_that_another_combination_cracks_has_no_tension():
    slab, state = placed(SLAB), (0, 0, 0, 20, 20, 0)
    one_way, both_ways = (in_service(slab, state, (0, 0, 0, 50, myy, 0)) for myy in (0, 50))
    cracked = solve_shell(state * KN, 250, layers_of(slab), 33_000, layers=1000)
    whole = shell_forces(uncracked_faces(state * KN, 250, layers_of(slab), 33_000), 250, layers_of(slab), 33_000)[1][0]
    assert_allclose(bar_stresses(slab, one_way)[0, :2], [cracked[0], whole[1]], rtol=0.005)
    assert_allclose(bar_stresses(slab, both_ways)[0, :2], cracked[:2], rtol=0.005)


@pytest.mark.parametrize("myy", [0, 50])
def test_a_load_that_shuts_the_cracks_meets_the_uncracked_section(myy):
    slab, hogging = placed(MESHES["no top bars"]), (0, 0, 0, -10, -6, 3)
    found = in_service(slab, hogging, (0, 0, 0, 50, myy, 0)).strains[0, 0]
    assert_allclose(found, uncracked_faces(hogging * KN, 250, layers_of(slab), 33_000)[0], rtol=1e-9)
