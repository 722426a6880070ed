"""A beam and its slab are one tee, however they were modelled. Expected values are by statics and by hand."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.mapping.job import prepare
from rcpost.model import Kind
from rcpost.structure import recognise
from rcpost.structure.members import find_stations
from rcpost.structure.ribs import find_ribs
from rcpost.structure.strips import covered
from support.models import grid, table
from support.ribs_and_piers import BREADTH, PRESSURE, SPAN, floor_project, ribbed_floor

LOAD = PRESSURE * BREADTH / 2
FYD, FCD, MESH = 500 / 1.15, 20.0, np.pi * 25 / 150
floor = cache(ribbed_floor)


def resistance(layers, width):
    """kNm, of yielding (area, d) `layers` against a block `width` wide."""
    force = FYD * sum(area for area, _ in layers)
    return sum(FYD * area * (d - force / (FCD * width) / 2) for area, d in layers) / 1e6


def ribs_of(project, source):
    elements = rcpost.check(project, source, jobs=1).elements
    return elements[elements.section == "rib"]


def ultimate_forces(job):
    """(station, component) in kN and m."""
    return find_stations(job).values[:, 0] / (1e3, 1e3, 1e3, 1e6, 1e6, 1e6)


@pytest.mark.parametrize(
    ("idiom", "size", "triangles", "degrees"),
    [
        ("in plane", 1.0, False, 0), ("full depth", 0.25, False, 0), ("web alone", 0.5, False, 30),
        ("web alone", 1.0, True, 0), ("full depth", 0.5, True, 30),
    ],
)  # fmt: skip
def test_a_simple_span_carries_its_share_of_the_floor(idiom, size, triangles, degrees):
    ribs = ribs_of(floor_project(idiom, degrees), floor(idiom, size, triangles, degrees))
    # The neutral axis lies about 30 mm down, so the slab's lower bars are stretched. b_eff,i = 0.2 * 1350 + 800.
    by_hand = resistance([(1963, 552.5), (2 * 1070 * MESH, 130)], 2440)
    assert ribs.util_bending.max() == pytest.approx(LOAD * SPAN**2 / 8 / by_hand, rel=0.05)


@pytest.mark.parametrize(
    ("idiom", "size", "triangles"), [("in plane", 0.5, False), ("web alone", 1.0, False), ("full depth", 0.5, True)]
)
def test_over_a_support_the_slab_bars_of_a_narrower_flange_count(idiom, size, triangles):
    ribs = ribs_of(floor_project(idiom), floor(idiom, size, triangles, spans=2))
    # l_0 = 0.15 (8 + 8) m, and b_eff,i = 0.2 l_0.
    # The compression acts at about the level of the bottom bars.
    by_hand = FYD * sum(area * (d - 47.5) for area, d in [(942, 555), (960 * MESH, 560), (960 * MESH, 470)]) / 1e6
    assert ribs.util_bending.max() == pytest.approx(LOAD * SPAN**2 / 8 / by_hand, rel=0.1)


@pytest.mark.parametrize("idiom", ["in plane", "web alone", "upstand"])
def test_the_sums_are_those_of_statics(idiom):
    forces = ultimate_forces(recognise(prepare(floor_project(idiom), floor(idiom, 0.5))))
    assert forces[:, 4].max() == pytest.approx(LOAD * SPAN**2 / 8, rel=0.04)
    assert np.abs(forces[:, 2]).max() == pytest.approx(LOAD * (SPAN - 0.5) / 2, rel=0.04)
    assert np.abs(forces[:, 0]).max() < 5


@pytest.mark.parametrize("idiom", ["in plane", "web alone"])
@pytest.mark.parametrize("mesh", [{"seed": 1}, {"seed": 3}, {"element": "ShellDKGT"}])
def test_coarse_triangles_give_the_shear_and_moment_of_statics(idiom, mesh):
    """Over the middle support of two spans. Loads act at nodes, so the shear is that 0.5 m from it."""
    forces = ultimate_forces(recognise(prepare(floor_project(idiom), floor(idiom, 1.0, True, spans=2, **mesh))))
    assert -forces[:, 4].min() == pytest.approx(LOAD * SPAN**2 / 8, rel=0.1)
    assert np.abs(forces[:, 2]).max() == pytest.approx(LOAD * (5 / 8 * SPAN - 0.5), rel=0.1)


@pytest.mark.parametrize(("triangles", "element"), [(True, "ShellDKGT"), (False, "ShellDKGQ")])
def test_a_slab_without_shear_gives_its_share_by_the_slope_of_the_moments(triangles, element):
    forces = ultimate_forces(
        recognise(prepare(floor_project("web alone"), floor("web alone", 1.0, triangles, element=element)))
    )
    assert forces[:16, 2] == pytest.approx(-LOAD * np.repeat(np.arange(3.5, -4, -1), 2), abs=0.05 * LOAD * SPAN / 2)


def test_no_force_is_lost_between_the_ribs_and_the_slab():
    job = recognise(prepare(floor_project("web alone"), floor("web alone", 0.5)))
    mesh, shells = job.elements.mesh, job.part(Kind.SHELL)
    row = np.flatnonzero(np.isclose(mesh.centres[shells.elements, 0], 3.75))
    chunk = shells.chunk(row)
    cos, sin, _ = chunk.turns.T
    moments = chunk.read()[:, 0, 3:6]
    left = 0.5 * len(row) * (moments * np.column_stack([cos**2, sin**2, 2 * cos * sin])).sum(axis=1).mean() / 1e3
    in_ribs = ultimate_forces(job)[np.isclose(mesh.centres[find_stations(job).elements, 0], 3.75), 4].sum() / 2
    assert in_ribs + left == pytest.approx(2 * LOAD * 3.75 * 4.25 / 2, rel=0.01)
    assert 0 < left < 0.05 * in_ribs


def test_an_edge_beam_has_a_flange_on_one_side():
    job = prepare(floor_project(), floor(lines=(0, 6)))
    assert_allclose(find_ribs(job).tees.outstands[:8], [[0, 0.2 * 2850 + 800]] * 8, atol=2)
    ribs = ribs_of(floor_project(), floor(lines=(0, 6)))
    by_hand = resistance([(1963, 552.5), (1370 * MESH, 130)], 1670)
    assert ribs.util_bending.max() == pytest.approx(LOAD * SPAN**2 / 8 / by_hand, rel=0.1)


def test_a_stated_tee_keeps_its_flange():
    tee = {"shape": "tee", "flange_width": 2440, "flange_thickness": 160, "top_in_web": True}
    stated, found = (ribs_of(floor_project("in plane", rib=rib), floor("in plane")) for rib in (tee, None))
    assert stated.util_bending.max() == pytest.approx(found.util_bending.max(), rel=0.02)


def test_an_upstand_sags_against_its_web_alone():
    ribs = ribs_of(floor_project("upstand"), floor("upstand", 0.5))
    steel = [(1963, 552.5), (2140 * MESH, 560), (2140 * MESH, 470)]
    # Its three top bars yield too, and take their share of the compression.
    concrete = FYD * (sum(area for area, _ in steel) - 942)
    by_hand = (FYD * (sum(a * d for a, d in steel) - 942 * 45) - concrete**2 / (2 * FCD * 300)) / 1e6
    assert ribs.util_bending.max() == pytest.approx(LOAD * SPAN**2 / 8 / by_hand, rel=0.05)


def strip(beam_n, slab_n, height=600):
    """A slab 4 x 2 m with a beam along its middle, on the slab's nodes, under even forces."""
    points, quads = grid(4, 2)
    blocks = [("quad", quads), ("line", [[5 + i, 6 + i] for i in range(4)])]
    mesh = rcpost.Mesh.from_blocks(points, blocks, [*range(1, 9), *range(1, 5)])
    frames = table(Kind.FRAME, element=np.repeat(np.arange(1, 5), 2), point=["i", "j"] * 4, N=beam_n, My=100.0)
    shells = table(Kind.SHELL, nxx=np.full(8, slab_n))
    source = rcpost.from_arrays(shells=shells, frames=frames, mesh=mesh, force_unit="kN", length_unit="m")
    return floor_project(rib={"height": height}), source


@pytest.mark.parametrize("sign", [1, -1])
def test_an_offset_that_the_mesh_does_not_show_is_told_by_the_axial_force(sign):
    job = recognise(prepare(*strip(sign * 400.0, -sign * 200.0)))
    assert (find_ribs(job).tees.flanges.on_top == (sign > 0)).all()
    assert_allclose(ultimate_forces(job)[:, [0, 4]], [[0, 100 + 400 * 0.22]] * 8, atol=1e-6)


def test_keys_overrule_the_offset_and_the_flange():
    project, source = strip(400.0, -200.0, height=440)
    job = recognise(prepare(project | {"ribs": [{"elements": "1-2", "offset": 300, "flange_width": 900}]}, source))
    flanges = find_ribs(job).tees.flanges
    assert (flanges.height[:2].tolist(), flanges.outstand[:2].tolist()) == ([600] * 2, [300] * 2)
    assert_allclose(ultimate_forces(job)[:, 4], [100 + 400 * 0.3] * 4 + [100 + 400 * 0.14] * 4)


def test_summing_can_be_turned_off_for_all_and_on_again_for_some():
    project, source = strip(400.0, -200.0)
    assert find_ribs(prepare(project | {"ribs": {"summed": False}}, source)) is None
    job = recognise(prepare(project | {"ribs": [{"summed": False}, {"elements": "4"}]}, source))
    assert_allclose(ultimate_forces(job)[:, 0], [400] * 6 + [0] * 2, atol=1e-6)
    assert_allclose(ultimate_forces(job.raw)[:, 0], 400)


@pytest.mark.parametrize(
    ("keys", "height", "cause"),
    [
        ({"summed": False, "offset": 100}, 600, "not summed has no offset"),
        ({"flange_width": 900}, 180, "none of its elements is a rib"),
    ],
)
def test_keys_that_could_do_nothing_are_refused(keys, height, cause):
    project, source = strip(0.0, 0.0, height)
    project["sections"][1].update(bottom="2x12", top="2x12")
    with pytest.raises(rcpost.InputError, match=cause):
        rcpost.check(project | {"ribs": [keys]}, source, jobs=1)


def test_the_sheet_adds_up_the_rib():
    project, source = strip(400.0, -200.0)
    text = rcpost.explain(project, source, element="frame:2", combination="U").text
    names = ("the beam alone", "+ its -N z", "+ the slab's", "+ their -N z", "the rib, about")
    moments = [float(next(line for line in text.splitlines() if name in line).split()[-2]) for name in names]
    assert sum(moments[:4]) == pytest.approx(188, abs=0.1) == moments[4]
    assert "as a rib 600 mm high" in text


def test_a_design_of_ribs_and_slab_passes_its_check(tmp_path):
    project = floor_project("web alone", design={"search": "quick"})
    rcpost.design(project, floor("web alone"), out=tmp_path, jobs=1)
    elements = rcpost.check(tmp_path / "project.toml", jobs=1).elements
    ribs = elements[elements.section == "rib"]
    assert (ribs.status == "pass").all()
    assert ribs.util_bending.max() > 0.7


def test_the_area_of_a_cell_within_a_rectangle():
    import shapely

    corners = np.random.default_rng(0).uniform(-2, 2, (200, 3, 2))
    expected = shapely.area(shapely.intersection(shapely.polygons(corners), shapely.box(-0.5, -1, 1, 0.7)))
    assert_allclose(covered(corners[:, [0, 1, 2, 2]], -0.5, 1, -1, 0.7), expected, atol=1e-6)


def test_ribs_are_listed_among_the_members():
    members = rcpost.check(floor_project("web alone"), floor("web alone"), jobs=1).tables["members"]
    assert members[["kind", "height", "flange_width"]].to_numpy().tolist() == [["rib", 600, 300 + 2 * 1050]] * 2


def test_a_narrow_flange_does_not_crowd_the_ribs_bars():
    project, source = strip(0.0, 0.0)
    narrow, wide = (ribs_of(project | {"ribs": [{"flange_width": width}]}, source) for width in (350, 1000))
    assert_allclose(narrow.util_detailing, wide.util_detailing)
