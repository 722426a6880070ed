"""Deflections of whole floors that OpenSees has solved: on all kinds of support, with ribs, and in the samples."""

import runpy
import tomllib
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import rcpost
from support import ribs_and_piers as ribs
from support.floors import floor_project, integrated
from support.models import SLAB, section
from support.opensees_models import opensees
from support.solved_slabs import solved, stations

SAMPLES = Path(__file__).parents[2] / "sample_models"
# With bars this thin, which do not stiffen it, the concrete is that of the linear model.
ELASTIC, TRACE = {"shrinkage": 0, "tension_factor": 100}, "6@400"


def largest_in_opensees(tags=None):
    import openseespy.opensees as ops

    return -1e3 * min(ops.nodeDisp(tag, 3) for tag in tags or ops.getNodeTags())


def along(*lines):
    return [tuple(place) for line in lines for place in stations(*line, 0.5)]


ENDS = ((0, 0), (0, 6)), ((12, 0), (12, 6))
SUPPORTS = {
    "lines": {"points": along(*ENDS, ((5, 0), (5, 6)))},
    "lines all round": {"points": along(*ENDS, ((0, 0), (12, 0)), ((0, 6), (12, 6)))},
    "a line and points": {"points": [*along(ENDS[0]), (6, 0), (6, 6), (12, 0), (12, 6)]},
    "walls": {"walls": [*ENDS, ((6, 0), (6, 3))], "points": along(*ENDS, ((6, 0), (6, 3)))},
}


@pytest.mark.parametrize(
    ("name", "element"),
    [*((name, {}) for name in SUPPORTS), ("lines", {"triangles": True}), ("a line and points", {"quad": "ShellDKGQ"})],
)
def test_an_elastic_slab_needs_no_supports_stated(name, element):
    source, _ = solved(12, 6, 0.5, turn=30, **SUPPORTS[name], **element)
    project = floor_project(section(SLAB, thickness=250, creep=0, bottom=TRACE, top=TRACE), **ELASTIC)
    assert rcpost.check(project, source).elements.deflection.max() == approx(largest_in_opensees(), rel=0.04)


def test_a_balcony_tilts_with_the_walls_above_and_below():
    source, _ = solved(3, 6, 0.25, walls=[ENDS[0]], storeys=(-1, 1))
    project = floor_project(section(SLAB, thickness=250, creep=0, bottom=TRACE, top=TRACE), **ELASTIC)
    assert rcpost.check(project, source).elements.deflection.max() == approx(largest_in_opensees(), rel=0.04)


def test_a_raft_has_no_deflection():
    source, _ = solved(6, 6, 0.5, pressure=6, loads=[(3, 3, 900)], soil=30e3)
    column = section(
        SLAB, name="column", shape="rectangle", thickness=None, width=400, height=400, bottom="3x20", top="3x20"
    )
    found = rcpost.check(floor_project(section(SLAB, thickness=250), column), source)
    assert "on the ground" in found.summary["not_run"]["deflection"]
    assert "not checked" not in set(found.elements.status)


def test_the_soil_under_a_tank_is_no_line_of_support():
    assert "deflection" in rcpost.check(sample("tank", deflection={"shrinkage": 0})).summary["not_run"]


def test_every_floor_of_the_block_has_an_answer_even_with_light_bars():
    project = sample("block", code="en1992-2023", zones=[])
    project["combinations"] = {
        "QP": {"kind": "quasi-permanent", "factors": {"G": 1, "EARTH": 1, "Q1": 0.3, "Q2": 0.3}},
        "CH": {"kind": "characteristic", "factors": {"G": 1, "EARTH": 1, "Q1": 1}},
    }
    del project["actions"]
    for keys in (keys for keys in project["sections"] if keys["shape"] == "shell"):
        keys["top"] = keys["bottom"] = "10@200"
    found = rcpost.check(project)
    has_answer = found.elements.deflection.notna().groupby(found.elements.section).all()
    floors = {"ground slab", "drop panels", "ramp", "first floor", "balcony", "transfer beam", "roof"}
    assert set(has_answer.index[has_answer]) == floors
    assert found.tables["deflection_supports"].kind.value_counts()["column"] == 32


def ribbed(idiom, rib=None, creep=2.0, deflection=None, **mesh):
    project = ribs.floor_project(idiom, mesh.get("degrees", 0), rib, deflection=deflection or {"shrinkage": 0})
    project["defaults"] = project["defaults"] | {"creep": creep}
    del project["combinations"]["U"]
    return rcpost.check(project, ribs.ribbed_floor(idiom, **mesh)).elements.groupby("section").deflection.max()


def test_an_elastic_ribbed_floor_agrees_with_opensees():
    found = ribbed("full depth", {"bottom": "2x6", "top": "2x6"}, 0, ELASTIC)
    assert found["slab"] == approx(0.6 * largest_in_opensees(), rel=0.03)


def tee_curvature(moment):
    """7.4.3 for the rib with a flange of 2440 (5.3.2.1), its own bars, and those of the slab's two meshes."""
    ecm, outstands, h, web, flange = 32_837, 2140, 600, 300, 160
    area, depth = np.array([(1963, 552.5), (942, 45), (1120, 30), (1120, 130)]).T

    def state(n, x):
        t = min(x, flange)
        zone = [(web * x**k + outstands * t**k) / k + n * area @ depth ** (k - 1) for k in (1, 2, 3)]
        return zone[1] / zone[0], zone[2] - zone[1] ** 2 / zone[0]

    (centroid, inertia), x, n = state(2e5 / ecm, h), h, 6e5 / ecm
    ratio = moment * (h - centroid) / inertia / 2.896
    for _ in range(20):
        x, cracked = state(n, x)
    zeta = (ratio > 1) * (1 - 0.5 / max(ratio, 1) ** 2)
    # The other 560 mm of the slab bend with it.
    return 3 * moment / ecm / (1 / (zeta / cracked + (1 - zeta) / state(n, h)[1]) + 560 * flange**3 / 12)


@pytest.mark.parametrize(
    ("idiom", "mesh"),
    [("in plane", {}), ("full depth", {}), ("web alone", {"size": 0.5, "triangles": True, "degrees": 25})],
)
def test_a_cracked_rib_is_a_tee_however_it_is_drawn(idiom, mesh):
    x, load = 20 * np.arange(400) + 10, 0.6 * ribs.PRESSURE * ribs.BREADTH / 2
    w = integrated([tee_curvature(moment) for moment in load * x * (8000 - x) / 2], 8000)[0]
    assert ribbed(idiom, **mesh)["rib"] == approx(w[200] - w[-1] / 2, rel=0.03)


def sample(name, **changes):
    project = tomllib.loads((SAMPLES / name / "project.toml").read_text(encoding="utf-8"))
    return project | {"results": {"files": [str(SAMPLES / name / "forces.h5")]}} | changes


def test_the_elastic_office_agrees_with_opensees_on_every_floor(monkeypatch):
    """Holding the supports takes their own movement out of OpenSees' displacements. The forces are the sample's."""
    ops = opensees()
    monkeypatch.syspath_prepend(SAMPLES / "office")
    script = runpy.run_path(str(SAMPLES / "office" / "solve.py"))
    building = script["build"]()
    script["define_model"](building)
    upright, slabs = (
        np.concatenate([building.cells[name].ravel() for name in names])
        for names in (("core", "square_columns", "round_columns"), ("slabs", "roof"))
    )
    for node in np.intersect1d(upright, slabs).tolist():
        ops.fix(node + 1, 0, 0, 1, 0, 0, 0)
    script["solve_case"]("G", script["load_cases"](building)["G"])

    dead = {"G": {"kind": "quasi-permanent", "factors": {"G": 1}}}
    project = sample("office", code="en1992-2004", combinations=dead, deflection=ELASTIC, zones=[], punching=[])
    project["ribs"], project["defaults"]["creep"] = [{"offset": 0}], 0
    for keys in project["sections"]:
        if keys["shape"] == "shell" or keys["name"] == "edge beams":
            keys["bottom"] = keys["top"] = TRACE if keys["shape"] == "shell" else "2x6"
    found, mesh = rcpost.check(project).elements.deflection, rcpost.read(SAMPLES / "office" / "forces.h5").mesh
    for level in np.unique(building.points[slabs, 2]):
        tags = (np.unique(slabs[building.points[slabs, 2] == level]) + 1).tolist()
        assert found[np.isclose(mesh.centres[:, 2], level)].max() == approx(largest_in_opensees(tags), rel=0.03)
