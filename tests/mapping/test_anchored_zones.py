"""Zones that count only where their bars are anchored, and zones that replace bars."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from rcpost import InputError, Mesh
from rcpost.codes import make_code
from rcpost.codes.bond import bond_lengths
from rcpost.mapping.job import prepare
from support.models import BEAM, SLAB, frames, grid, project, section, shells

# EN 1992-1-1:2004 (8.2) to (8.4) for 16 mm bars in C30/37 with good bond: f_bd = 2.25 × 0.7 × 2.9/1.5 = 3.04 MPa, and
# l_b,rqd = 16 × 435/(4 × 3.04) = 572 mm. With 75 mm between centres c_d = 29.5 mm, α_2 = 0.873 and l_bd = 499 mm.
# The shift adds 220 mm.
REACH = 0.719


def laid(keys, source, *zones, code="en1992-2004"):
    """The job, and the (element, slot) areas."""
    job = prepare(project(keys, zones=zones, code=code), source)
    return job, job.parts[0].layouts.sections.rows.total[job.parts[0].layout_of]


def plate(degrees=0.0):
    points, quads = grid(40, 40, 0.1)
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    turn = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    mesh = Mesh.from_blocks(points @ turn, [("quad", quads)])
    return shells(mesh, mxx=np.ones(len(quads))), (mesh.centres @ turn.T)[:, :2].T, turn


@pytest.mark.parametrize("degrees", [0, 35])
@pytest.mark.parametrize(("beyond", "half"), [(0.005, 0.5), (-0.005, 0.4)])
def test_each_direction_counts_within_its_anchorage_and_shift(degrees, beyond, half):
    source, (x, y), turn = plate(degrees)
    side = 2 * (0.5 + REACH + beyond)
    rectangle = {"centre": ((2, 2, 0) @ turn).tolist(), "size": [side, side]}
    zone = {"elements": {"rectangle": rectangle}, "bottom": "16@150", "anchored": True}
    _, areas = laid(section(SLAB, bar_angle=degrees), source, zone)
    assert_array_equal(areas[:, 0] > 1000, (abs(x - 2) < half) & (abs(y - 2) < side / 2))
    assert_array_equal(areas[:, 1] > 1000, (abs(y - 2) < half) & (abs(x - 2) < side / 2))


def test_other_selectors_end_with_their_elements_and_are_bent_at_an_edge():
    source, (x, y), _ = plate()
    zone = {"elements": {"box": [[0, 1, 0], [3, 2, 0]]}, "bottom": {"x": "16@150"}, "anchored": True}
    assert_array_equal(laid(SLAB, source, zone)[1][:, 0] > 1000, (x < 2.2) & (abs(y - 1.5) < 0.5))


def test_hoop_bars_are_followed_round_a_tank():
    points, quads = grid(100, 3, 0.1)
    angle, radius = points[:, 0] * np.pi / 5, 5 / np.pi
    mesh = Mesh.from_blocks(
        np.column_stack([radius * np.cos(angle), radius * np.sin(angle), points[:, 1]]), [("quad", quads)]
    )
    zone = {"elements": "101-160", "bottom": {"x": "16@150"}, "anchored": True}
    _, areas = laid(SLAB, shells(mesh, mxx=np.ones(300)), zone)
    assert_array_equal(np.flatnonzero(areas[:, 0] > 1000) + 1, np.arange(109, 153))


def test_a_beam_counts_its_bars_beyond_their_anchorage():
    # Top bars have poor bond: l_b,rqd = 572/0.7 = 817 mm. Four bars leave c_d = 29.3 mm, so l_bd = 715 mm.
    mesh = Mesh.from_blocks(np.arange(41)[:, None] * (0.1, 0, 0), [("line", np.arange(40)[:, None] + (0, 1))])
    zone = {"elements": "6-35", "top": "2x16", "links": "8@100", "anchored": True}
    job, areas = laid(BEAM, frames(mesh, My=np.ones(40)), zone)
    assert_array_equal(np.flatnonzero(areas[:, 1] > 500) + 1, np.arange(14, 28))
    assert (job.parts[0].layouts.bars.links[job.parts[0].layout_of, 0] > 0).sum() == 30


@pytest.mark.parametrize("code", ["en1992-2004", "en1992-2023", "sp63"])
def test_a_zone_that_is_too_short_is_named(code):
    zone = {"name": "stub", "elements": {"rectangle": {"centre": [2, 2], "size": [1, 3]}}, "top": {"x": "16@150"}}
    keys = section(SLAB, concrete="B30", steel="A500") if code == "sp63" else SLAB
    job, areas = laid(keys, plate()[0], zone | {"anchored": True}, code=code)
    assert areas.max() < 1000 and any('"stub" is too short to anchor its top x bars' in each for each in job.warnings)


def test_anchorage_needs_a_mesh():
    with pytest.raises(InputError, match="needs a mesh"):
        laid(SLAB, shells(mxx=[1.0]), {"elements": "all", "top": "16@150", "anchored": True})


@pytest.mark.parametrize(("replaces", "expected"), [(None, 754 + 524 + 1340), ("zones", 754 + 1340), ("all", 1340)])
def test_a_zone_replaces_the_bars_of_the_layers_that_it_states(replaces, expected):
    second = {"elements": "2-3", "top": {"x": "16@150"}, "replaces": replaces}
    _, areas = laid(SLAB, shells(mxx=np.ones(3)), {"elements": "1-2", "top": "10@150"}, second)
    assert_allclose(areas[:2], [[754, 754, 1278, 1278], [754, 754, expected, 1278]], 1e-3)


@pytest.mark.parametrize(("steel", "r_s", "eta_1"), [("A500", 435, 2.5), ("B500", 415, 2.0), ("A240", 210, 1.5)])
def test_sp_lengths_follow_the_surface_of_the_bars(steel, r_s, eta_1):
    """R_s of SP 63, Table 6.14, and R_bt = 1.05 MPa for B25. The tables are rounded."""
    code = make_code("sp63")
    lengths = bond_lengths(code, code.concrete("B25", {}), code.steel(steel, {}), 12.0, 30.0, True)
    assert_allclose(lengths, np.array([1, 2]) * r_s * 12 / (4 * eta_1 * 1.05), rtol=0.025)


def test_plain_bars_lose_the_2_25_of_the_bond_strength():
    code = make_code("en1992-2004")
    concrete, steel = code.concrete("C30", {}), code.steel("B500B", {"ribbed": False})
    assert bond_lengths(code, concrete, steel, 16.0, 16.0, True)[0] == pytest.approx(2.25 * 572, rel=0.003)
