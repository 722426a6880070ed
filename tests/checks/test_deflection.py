"""Deflections against curvatures integrated apart, OpenSees, and a secant iteration under the true load."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import rcpost
from rcpost.checks.eurocode.deflection._analysis import Analysis
from rcpost.mapping.job import prepare
from rcpost.mechanics.plates import fitting
from rcpost.mechanics.plates.floors import State
from rcpost.model import InputError, Kind, Mesh
from rcpost.structure.floors import find_floors
from support import floors
from support.floors import beam, flat_slab, flat_slab_project, floor_project, integrated, mean_curvature, strip
from support.models import BEAM, SLAB, grid, section, shells, table

STRIP = section(SLAB, thickness=200, concrete="C25/30", cover=22, bottom={"x": "12@200"}, top=None)
STEPS = (np.arange(400) + 0.5) / 400
BEAM_BARS = [(1256.6, 460), (402.1, 38)]


def simple(x):
    return 6.6 * x * (5 - x) / 2


def simple_strip(keys=STRIP, more=None, **shape):
    source, lines = strip(simple, 5, **shape)
    keys = section(keys, bar_angle=shape.get("turn"))
    project = floor_project(keys, peak=8 / 6.6, support_lines=lines(0, 5), **(more or {}))
    return rcpost.check(project | {"results": {"shell_axes": [1, 0, 0]}}, source).elements


def between_supports(curvatures, length):
    w = integrated(curvatures, length)[0]
    return (w - w[-1] * np.linspace(0, 1, len(w))).max()


@pytest.mark.parametrize("shape", [{}, {"turn": 35}, {"triangles": True}])
def test_a_simple_strip(shape):
    expected = between_supports(
        [mean_curvature(1e6 * simple(5 * x), 1000, 200, [(565.5, 172)], 25) for x in STEPS], 5000
    )
    found = simple_strip(**shape)
    assert found.deflection.max() == approx(expected, rel=0.02)
    assert found.util_deflection.max() == approx(expected / 20, rel=0.02)


def test_2023_is_cracked_by_the_characteristic_load():
    modulus = 9500 * 33 ** (1 / 3)
    curvatures = [mean_curvature(1e6 * simple(5 * x), 1000, 200, [(565.5, 172)], 25, 8 / 6.6, modulus) for x in STEPS]
    found = simple_strip(more={"code": "en1992-2023"})
    assert found.deflection.max() == approx(between_supports(curvatures, 5000), rel=0.02)


def test_precamber_partitions_and_span_over_depth():
    plain = simple_strip(section(STRIP, span=5000, system="simple"))
    assert plain.util_span_depth.isna().all()
    total, later = plain.deflection.max(), plain.deflection_after_partitions.max()
    assert simple_strip(section(STRIP, precamber=8)).util_deflection.max() == approx((total - 8) / 20, rel=1e-3)
    assert simple_strip(section(STRIP, partitions=True)).util_deflection.max() == approx(later / 10, rel=1e-3)
    # Before it is loaded at 28 days nothing has crept, and 60 % of the load does not crack it: 5 q l^4/(384 E I).
    bare = simple_strip(more={"shrinkage": 0, "partitions_at": 28})
    assert bare.deflection.max() - bare.deflection_after_partitions.max() == approx(1.49, rel=0.02)


def test_a_cantilever_strip_is_clamped_and_has_twice_its_length():
    def moment(x):
        return -10 * (2.5 - x) ** 2 / 2

    source, lines = strip(moment, 2.5)
    keys = section(STRIP, bottom=None, top={"x": "12@200"})
    found = rcpost.check(floor_project(keys, support_lines=lines(0)), source).elements
    tip = integrated([mean_curvature(1e6 * moment(2.5 * x), 1000, 200, [(565.5, 28)], 25) for x in STEPS], 2500)[0][-1]
    assert found.deflection.max() == approx(tip, rel=0.02)
    assert found.util_deflection.max() == approx(tip / 20, rel=0.03)


def two_spans(load, curvature):
    """Of 6 m each: the largest deflection, with the support moment that leaves no slope over the middle."""

    def shape(support):
        w, slopes = integrated([curvature(1e6 * (load * 18 * x * (1 - x) - support * x), x) for x in STEPS], 6000)
        return w - w[-1] * np.linspace(0, 1, len(w)), slopes[-1] - w[-1] / 6000

    return shape(brentq(lambda support: shape(support)[1], 2 * load, 7 * load, xtol=0.01))[0].max()


def test_two_spans_of_a_strip_redistribute():
    source, lines = strip(lambda x: 4 * np.minimum(x, 12 - x) * (4.5 - np.minimum(x, 12 - x)), 12, 48)
    keys = section(STRIP, concrete="C30/37", cover=24)
    project = floor_project(
        keys, section(keys, name="top", elements="17-32, 65-80", top={"x": "12@125"}), support_lines=lines(0, 6, 12)
    )
    expected = two_spans(8, lambda m, x: mean_curvature(m, 1000, 200, [(565.5, 170), (904.8 * (x > 2 / 3), 30)], 30))
    assert rcpost.check(project, source).elements.deflection.max() == approx(expected, rel=0.02)
    project["deflection"]["cracked_by"] = "characteristic"
    expected = two_spans(
        8, lambda m, x: mean_curvature(m, 1000, 200, [(565.5, 170), (904.8 * (x > 2 / 3), 30)], 30, 1.25)
    )
    assert rcpost.check(project, source).elements.deflection.max() == approx(expected, rel=0.02)


@pytest.mark.parametrize("nodes", [[0, 6, 12], np.linspace(0, 12, 13)])
@pytest.mark.parametrize("hinged", [False, True])
def test_a_beam_of_two_spans_with_or_without_a_hinge(nodes, hinged):
    reaction = 30 * (3 if hinged else 2.25)

    def moment(x, middle):
        x = np.where(middle < 6, x, 12 - x)
        return reaction * x - 15 * x**2

    def shear(x, middle):
        return np.where(middle < 6, 30 * x - reaction, reaction - 30 * (12 - x))

    def curvature(m, _):
        return mean_curvature(m, 300, 500, BEAM_BARS, 30)

    alone = between_supports([curvature(540e6 * x * (1 - x), x) for x in STEPS], 6000)
    expected = alone if hinged else two_spans(30, curvature)
    found = rcpost.check(floor_project(BEAM), beam(moment, shear, nodes)).elements
    assert found.deflection.max() == approx(expected, rel=0.02)
    assert found.util_deflection.max() == approx(expected / 24, rel=0.02)


def test_a_cantilever_beam():
    source = beam(lambda x, _: -40 * (3 - x), lambda x, _: -40 + 0 * x, [0, 3])
    tip = integrated([mean_curvature(-120e6 * (1 - x), 300, 500, BEAM_BARS, 30) for x in STEPS], 3000)[0][-1]
    assert rcpost.check(floor_project(BEAM), source).elements.deflection[0] == approx(tip, rel=0.02)


def under_the_true_load(job, loads):
    """A damped secant iteration with the same elements and sections, and plain springs for the columns."""
    analysis = Analysis(job, find_floors(job))
    model, nodes = analysis.model, analysis.found.nodes
    elastic, operator = model.elastic([analysis.loads.moments(0)])[0], model.operator
    springs = np.full(len(elastic.turns), 4 * 32_837 * 400**4 / 12 / 3200)
    state = State(
        model, elastic._replace(turns=0 * springs, stiffness=springs), 0, *analysis._laws(0, 0, 1, analysis._peak(0))
    )
    forces, applied = state.imported, np.zeros(operator.strains.shape[1])
    applied[3 * nodes.of_mesh[: len(loads)]] = loads
    for step in [1.0] + [0.4] * 8 + [0.15] * 32:
        stiffness, strains = state.weights(forces), state.strains(forces)
        weighted = operator.strains.T * operator.weights
        solve = fitting.factorised(operator, weighted @ stiffness @ operator.strains)
        displacements = solve(applied - weighted @ (forces - stiffness @ strains))
        forces = forces + step * (stiffness @ (operator.strains @ displacements - strains))
    return displacements[::3].max()


@pytest.mark.parametrize("code", ["en1992-2004", "en1992-2023"])
def test_a_cracked_flat_slab_agrees_with_an_iteration_under_the_true_load(code):
    source, loads = flat_slab(12, bays=2)
    project = flat_slab_project(source, code=code, peak=11 / 8.9)
    found = rcpost.check(project, source).elements
    assert found.deflection.max() == approx(under_the_true_load(prepare(project, source), loads), rel=0.05)
    assert found.deflection_span[found.deflection.idxmax()] == approx(1000 * floors.BAY * np.sqrt(2))
    assert found.deflection_span.min() == approx(1000 * floors.BAY)


def test_halving_the_mesh_of_a_flat_slab_moves_it_little():
    sources = [flat_slab(count, bays=2)[0] for count in (12, 24)]
    coarse, fine = (rcpost.check(flat_slab_project(each), each).elements.deflection.max() for each in sources)
    assert fine == approx(coarse, rel=0.07)


def test_larger_columns_hold_a_flat_slab_better():
    project = flat_slab_project(source := flat_slab(8, bays=2)[0])
    usual = rcpost.check(project, source).elements.deflection.max()
    project["sections"][-1].update(width=700, height=700)
    assert rcpost.check(project, source).elements.deflection.max() < 0.95 * usual


def test_a_floor_without_supports_has_no_verdict():
    found = rcpost.check(floor_project(STRIP), strip(lambda x: 10 + 0 * x, 5)[0])
    assert set(found.elements.status) == {"not checked"}
    assert any("support_lines" in warning for warning in found.summary["warnings"])


def test_an_overhang_that_rises_does_not_govern():
    source, lines = strip(lambda x: np.maximum(simple(x), 0), 6, 24)
    found = rcpost.check(floor_project(STRIP, support_lines=lines(0, 5)), source).elements
    assert found.deflection.min() < -8
    assert found.util_deflection.max() == approx(found.deflection.max() / 20)


def test_levels_that_a_stair_joins_keep_their_own_spans():
    """A span of 5 m, a flight of 4 m, and above both a span of 9 m, drawn as one folded strip."""
    points, cells = grid(36, 2, 0.5)
    way = points[:, 0].copy()
    points[:, 0], points[:, 2] = np.interp(way, [0, 9, 18], [0, 9, 0]), np.interp(way, [5, 9], [0, 3])
    cells[way[cells].mean(axis=1) > 9] = cells[way[cells].mean(axis=1) > 9, ::-1]
    forces = table(Kind.SHELL, mxx=np.full(len(cells), 10.0))
    source = rcpost.from_arrays(
        shells=forces, mesh=Mesh.from_blocks(points, [("quad", cells)]), force_unit="kN", length_unit="m"
    )
    lines = [[[x, 0, z], [x, 1, z]] for x, z in ((0, 0), (5, 0), (9, 3), (0, 3))]
    project = floor_project(STRIP, support_lines=lines) | {"results": {"shell_axes": [1, 0, 0]}}
    spans = rcpost.check(project, source).elements.deflection_span
    assert spans[[4, 14, 26]].tolist() == approx([5000, 4000, 9000], rel=0.01)


def test_a_forgotten_support_cannot_make_a_floor_pass():
    source, lines = strip(simple, 5)
    assert rcpost.check(floor_project(STRIP, support_lines=lines(0)), source).elements.util_deflection.max() > 1


def test_the_supports_of_a_strip_are_told_by_its_moments():
    found = rcpost.check(floor_project(STRIP), strip(simple, 5)[0])
    assert set(found.tables["deflection_supports"].x) == {0, 5}
    assert found.elements.deflection.max() == approx(19.52, rel=0.02)


def test_no_convergence_is_a_status(monkeypatch):
    monkeypatch.setattr(fitting, "_CHANGE", -1)
    found = simple_strip()
    assert set(found.status) == {"no convergence"}
    assert found.deflection.isna().all()


@pytest.mark.parametrize(
    ("keys", "words"), [({"supports": [[9, 9, 9]]}, "no slab or beam at"), ({"shrinkage": 400}, "parts of 1")]
)
def test_bad_keys_are_refused(keys, words):
    with pytest.raises(InputError, match=words):
        rcpost.check(floor_project(STRIP, **keys), strip(simple, 5)[0])


def test_deflection_needs_a_mesh():
    with pytest.raises(InputError, match="needs a mesh"):
        rcpost.check(floor_project(STRIP), shells(mxx=1.0))


def test_the_sheet_of_a_beam_can_be_followed_by_hand():
    source = beam(lambda x, _: 100 + 0 * x, lambda x, _: 0 * x, [0, 6])
    sheet = str(rcpost.explain(floor_project(BEAM, supports=[[0, 0, 0], [6, 0, 0]]), source, element=1))
    lines = sheet[sheet.index("Mean curvature") :].splitlines()[1:]
    found = {words[0]: float(words[1]) for words in map(str.split, lines[: lines.index("")]) if len(words) > 1}
    first, second = (1e3 * found["M"] / found[f"EI_{state}"] + found[f"1/r_cs,{state}"] for state in ("I", "II"))
    zeta = 1 - 0.5 * (found["M_cr"] / found["M"]) ** 2
    assert found["1/r"] == approx(first + zeta * (second - first), rel=0.005)
    assert found["1/r"] == approx(1e6 * mean_curvature(100e6, 300, 500, BEAM_BARS, 30), rel=0.005)


def test_2004_takes_the_cracking_from_the_characteristic_load_on_request():
    curvatures = [mean_curvature(1e6 * simple(5 * x), 1000, 200, [(565.5, 172)], 25, 8 / 6.6) for x in STEPS]
    found = simple_strip(more={"cracked_by": "characteristic"})
    assert found.deflection.max() == approx(between_supports(curvatures, 5000), rel=0.02)
