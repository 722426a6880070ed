"""The finite-element model against a handbook, physical limits, and an independent prototype of the same method.

The prototype's figures are for beam BI-3 on another mesh of 1,824 elements. They are not measurements.
"""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from rcpost.studies.fracture import formulas, quads
from rcpost.studies.fracture.model import Beam, CrackedBeam, Load
from rcpost.studies.fracture.search import CrackRunsThrough, stable_crack

BI_3 = Beam(144, 365, 494, 111.4, 36000, 190000, bond_b=22, bond_alpha=8, toughness=25, spacing=100)
COARSE = replace(BI_3, fineness=3)
M_50 = Load("moment", 50e6)


@pytest.mark.parametrize("r", [0.2, 0.3, 0.5, 0.6])
def test_a_edge_crack_in_a_plain_strip_matches_tada_paris_and_irwin(r):
    strip, height = replace(BI_3, area=0, spacing=np.inf, fineness=10), r * 365
    found = CrackedBeam(strip, height).solve(Load("moment", 1e7))
    stress = 6e7 / (144 * 365**2)
    factor = 1.122 - 1.40 * r + 7.33 * r**2 - 13.08 * r**3 + 14.0 * r**4
    opening = 4 * stress * height / 36000 * (0.8 - 1.7 * r + 2.4 * r**2 + 0.66 / (1 - r) ** 2)
    assert len(found.grid.cells) < 3100
    assert found.stress_intensity() == approx(stress * np.sqrt(np.pi * height) * factor, rel=0.01)
    assert found.width == approx(opening, rel=0.03)


def test_b_j_integral_does_not_depend_on_its_domain():
    found = CrackedBeam(BI_3, 240).solve(M_50)
    assert [found.stress_intensity(share) for share in (0.3, 0.5)] == approx([found.stress_intensity()] * 2, rel=0.01)


def test_c_width_converges_from_above_to_the_prototypes():
    found = [stable_crack(replace(BI_3, fineness=fineness), M_50) for fineness in (2, 3, 4, 6, 8, 12)]
    widths = np.array([each.width for each in found])
    assert widths == approx([0.1257, 0.1212, 0.1194, 0.1176, 0.1167, 0.1160], rel=0.03)
    assert (np.diff(widths) < 0).all()
    assert widths[-2] == approx(widths[-1], rel=0.01)
    assert [found[0].height, found[-1].height] == approx([256.8, 255.4], rel=0.01)
    assert [each.sigma_s for each in found] == approx([297.8] * 6, rel=0.01)


def test_d_fixed_crack_height_matches_the_prototype():
    found = CrackedBeam(BI_3, 240).solve(M_50)
    assert (found.stress_intensity(), found.sigma_s) == approx((43.5, 293.2), rel=0.01)
    assert found.width == approx(0.1154, rel=0.03)


def test_e_without_bond_the_crack_opens_by_the_steels_whole_elongation():
    found = stable_crack(replace(BI_3, periodic=True, bond_b=0.001), M_50)
    elongation = found.sigma_s * 100 / 190000
    assert 0.97 * elongation < found.width < elongation  # the width is read 5 mm above the steel's centre
    assert found.width == approx(0.154, rel=0.01)


@pytest.mark.parametrize(
    ("change", "width"),
    [
        ({"spacing": 200}, 0.188), ({"toughness": 72}, 0.108), ({"bond_b": 11}, 0.136), ({"bond_alpha": 30}, 0.097),
        ({"perimeter": 144}, 0.110), ({"periodic": True}, 0.118),
    ],
)  # fmt: skip
def test_each_constant_moves_the_width_as_in_the_prototype(change, width):
    assert stable_crack(replace(BI_3, **change), M_50).width == approx(width, rel=0.03)


def test_concrete_and_steel_forces_balance_the_moment():
    found = CrackedBeam(BI_3, 240).solve(M_50)
    centres = found.grid.points[found.grid.cells].mean(axis=1)
    column = np.isclose(centres[:, 0], centres[np.abs(centres[:, 0] - 50).argmin(), 0])
    forces = (144 * found.grid.sizes[:, 1] * found.axial_stresses)[column]
    assert abs(forces.sum()) < 1e-6 * 494 * found.sigma_s
    assert -forces @ centres[column, 1] == approx(50e6, rel=0.01)


def test_k_is_negative_where_the_faces_would_overlap():
    assert CrackedBeam(COARSE, 0.9 * 365).solve(M_50).stress_intensity() < 0


def test_a_stable_crack_first_exists_at_the_prototypes_11_5_kn_m():
    assert stable_crack(COARSE, Load("moment", 11.3e6)) is None
    found = stable_crack(COARSE, Load("moment", 11.7e6))
    lower, higher = (CrackedBeam(COARSE, found.height + step).solve(Load("moment", 11.7e6)) for step in (-5, 5))
    assert lower.stress_intensity() > 25 > higher.stress_intensity()


def test_a_stress_and_its_moment_give_the_same_crack_and_the_unstable_crack_is_refused():
    by_stress = stable_crack(COARSE, Load("stress", 80))
    by_moment = stable_crack(COARSE, Load("moment", by_stress.moment))
    assert (by_moment.sigma_s, by_moment.width) == approx((80, by_stress.width), rel=1e-3)
    assert stable_crack(COARSE, Load("stress", 20)) is None


def test_a_crack_that_nothing_holds_runs_through():
    with pytest.raises(CrackRunsThrough):
        stable_crack(replace(COARSE, area=0.5, perimeter=2.5), M_50)


def test_a_rectangle_stores_the_energy_of_uniform_strain_and_none_in_rigid_motion():
    corners = np.array([[0, 0], [30, 0], [30, 4], [0, 4.0]])
    stiffness = quads.stiffnesses(corners[None, 2], quads.lame(np.array([30000 / 2.4]), 0.2), 10)[0]
    ex, ey, shear = 1e-3, -4e-4, 6e-4
    moved = (corners @ [[ex, 0], [shear, ey]]).ravel()
    density = 30000 / (1 - 0.2**2) * (ex**2 + ey**2 + 0.4 * ex * ey) + 30000 / 2.4 * shear**2
    assert moved @ stiffness @ moved == approx(density * 30 * 4 * 10)
    assert stiffness @ (corners @ [[0, 1], [-1, 0]] + (2, 3)).ravel() == approx(np.zeros(8), abs=1e-6)


def test_bond_peaks_where_the_paper_says_and_follows_model_code_2010():
    assert formulas.bond_stress(np.array([(np.e - 1) / 8, 5]), 22, 8) == approx([22 / np.e] * 2)
    slips = np.linspace(0.05, 0.2, 7)
    assert formulas.bond_stress(slips, formulas.fitted_bond_constant(44), 8) == approx(
        2.5 * 44**0.5 * slips**0.4, rel=0.11
    )


def test_variable_parameters_are_the_elastic_ones_at_the_elastic_modulus():
    assert formulas.variable_poisson(36000 / 2.4, 36000, 0.2) == approx(0.2)


def test_murashevs_spacing_of_bi_3_by_hand():
    assert formulas.crack_spacing(144, 365, 494, 111.4, 190 / 36, ribbed=True) == approx(100.2, abs=0.05)
