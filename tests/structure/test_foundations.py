"""Pads, rafts and pile caps, solved by OpenSees. Expected values are by hand, or the solver's reactions."""

from itertools import product

import numpy as np
import pytest

import rcpost
from support.checked_slabs import MESHES, assert_alike, checked, result_of
from support.readings import node_averaged

# Their forces come from the moments or from means at the nodes, and blur over two elements.
BLURRED = [{"quad": "ShellDKGQ"}, {"triangles": True, "triangle": "ShellDKGT"}, {"prepared": node_averaged}]
SHARP = [{}, {"triangles": True}, {"triangles": True, "seed": 2, "turn": 25}]
D = 554
STRENGTH = max(
    0.12 * (1 + (200 / D) ** 0.5) * (3000 * 1.34 / D) ** (1 / 3), 0.035 * (1 + (200 / D) ** 0.5) ** 1.5 * 30**0.5
)


def footing(side=4, load=2500, offset=None):
    """600 thick; on soil, or on four piles that are `offset` from the middle each way."""
    model = {"thickness": 0.6, "width": side, "length": side, "pressure": 20, "loads": [(side / 2, side / 2, load)]}
    if offset is None:
        return model | {"soil": 3e4}
    return model | {"points": list(product((side / 2 - offset, side / 2 + offset), repeat=2))}


def punching_by_hand(side=4, load=2500, on_soil=True):
    """(6.48) to (6.50) at the worst distance that fits."""
    a = np.arange(1, 9) * D / 4
    a = a[a <= 500 * side - 200]
    force = 1e3 * load * (1 - on_soil * (400**2 + 1600 * a + np.pi * a**2) / (1000 * side) ** 2)
    return (force / (1600 + 2 * np.pi * a) / D / (STRENGTH * 2 * D / a)).max()


@pytest.mark.parametrize(("side", "mesh"), [*product([4], MESHES), *product([2.4], ({"size": 0.6} | m for m in SHARP))])
def test_a_pad_agrees_with_statics(side, mesh):
    """Shear is that across the pad at d from the column."""
    joints, _, slab = checked(**footing(side), **mesh)
    assert joints.position.tolist() == ["interior"]
    assert joints.utilisation[0] == pytest.approx(punching_by_hand(side), 0.01)
    shear = 2500e3 * (500 * side - 200 - D) / (1000 * side) ** 2
    assert slab.util_shear.max() == pytest.approx(shear / (STRENGTH * D), rel=0.2)


@pytest.mark.parametrize("mesh", BLURRED)
def test_six_elements_across_show_the_soil_in_blurred_forces(mesh):
    assert checked(**footing(), size=2 / 3, **mesh)[0].utilisation[0] == pytest.approx(punching_by_hand(), 0.01)


def test_a_raft_is_relieved_by_the_soil_under_each_column():
    loads = [(6, 6, 3000), (1, 6, 1500), (11, 6, 1500)] + [(x, y, 800) for x in (1, 11) for y in (1, 11)]
    every = [checked(0.6, width=12, length=12, pressure=20, soil=3e4, loads=loads, **mesh)[0] for mesh in MESHES]
    assert_alike([joints.utilisation for joints in every])
    assert all((joints.V_Ed < [load[2] for load in loads]).all() for joints in every)


@pytest.mark.parametrize("mesh", SHARP + BLURRED)
@pytest.mark.parametrize(("side", "offset", "size"), [(4, 1, 1), (4, 1, 0.5), (4, 2, 1), (4, 2, 2), (2.4, 0.8, 0.4)])
def test_piles_are_not_taken_for_soil(side, offset, size, mesh):
    joints = checked(**footing(side, offset=offset), size=size, **mesh)[0]
    assert joints.V_Ed[0] == pytest.approx(2500)
    assert 0.99 < joints.utilisation[0] / punching_by_hand(side, on_soil=False) < 1.1


@pytest.mark.parametrize("mesh", SHARP)
@pytest.mark.parametrize("size", [1, 0.5, 0.25])
def test_piles_next_to_a_column_are_found_and_the_cap_keeps_its_shear_check(size, mesh):
    """The coarsest meshes have no element that lies between the section at d and the piles."""
    joints, reactions, slab = checked(**footing(offset=1), size=size, **mesh)
    shares = joints.V_Ed[1:] / np.mean(list(reactions.values()))
    assert len(shares) == 4 and (shares > 0.97).all() and (shares < 1.35).all()
    # Each is a corner support, 200 square and 900 from both edges, with no more shear than its own.
    corner = 1.5 * joints.V_Ed[1:] * 1e3 / (2 * 1100 + np.pi * D) / D / STRENGTH
    assert joints.utilisation[1:].to_numpy() == pytest.approx(corner, rel=0.01)
    across = (2500 / 2 + 20 * 4 * (0.2 + D / 1000)) / 4 / (STRENGTH * D)
    assert slab.util_shear.max() == pytest.approx(across, rel={1: 0.35, 0.5: 0.15, 0.25: 0.05}[size])


def test_a_cap_is_cut_square_to_its_column_whether_or_not_its_piles_are_found():
    """Across the cap at d from the column, the shear is the reactions beyond less the weight there."""
    piles = [place for place in product((0.75, 2.25, 3.75), repeat=2) if place != (2.25, 2.25)]
    cap, d = {"soil": 0, "points": piles, "thickness": 0.8}, 746
    v_min = 0.035 * (1 + (200 / d) ** 0.5) ** 1.5 * 30**0.5
    for mesh in ({}, {"prepared": node_averaged}):
        _, reactions, slab = checked(**footing(4.5, 4000) | cap, size=0.375, **mesh)
        beyond = sum(force for (x, _), force in reactions.items() if x > 3) - 20 * 4.5 * (2.05 - d / 1000)
        assert slab.util_shear.max() == pytest.approx(beyond / 4.5 / (v_min * d), rel=0.05)


def test_a_mesh_that_cannot_tell_gives_no_relief_until_the_project_states_the_soil():
    def run(size, **keys):
        keys = {"punching": [{"joints": "foot of*"} | keys]}
        result = result_of(**footing(), size=size, quad="ShellDKGQ", keys=keys)[0]
        return result.tables["punching"].utilisation[0], "tell soil from piles" in str(result.summary["warnings"])

    relieved, bare = (pytest.approx(punching_by_hand(on_soil=on_soil), 0.01) for on_soil in (True, False))
    assert run(1) == (bare, True)
    assert run(1, soil=True) == (relieved, False)
    assert run(0.5, soil=False) == (bare, False)


def test_soil_under_a_suspended_slab_is_refused():
    keys = {"punching": [{"joints": "top of*", "soil": True}]}
    with pytest.raises(rcpost.InputError, match="relieves none of these joints"):
        result_of(width=4, length=4, size=1, columns=list(product((0, 4), repeat=2)), keys=keys)
