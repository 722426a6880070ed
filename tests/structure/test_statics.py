"""Statics on solved models. The loads are those that the samples' scripts apply."""

import re
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.mapping.reading.corrections import corrected
from rcpost.model import Doubt, ForceTable, Kind, Mesh, NeedsSetting, Source
from rcpost.model.forces import kn_m_factors
from rcpost.project.keys.top_level import ReadingKeys
from rcpost.structure.statics import examine
from rcpost_adapters.opensees.live import OpenSeesModel
from support.cli import run
from support.odd_structures import STRUCTURES, floor_on_posts, floors_hung_from_a_core, piled_raft
from support.opensees_models import build_plate, opensees, solve
from support.readings import WRONG_READINGS, at_centres, changed, negate, node_averaged, sample, without_shear
from support.shared import ROOT, shared_file
from support.solvers import PRESSURE, navier, plate

MOMENTS = ("mxx", "myy", "mxy")


def said(source, **keys):
    return examine(source, ReadingKeys(**keys))


def load(findings, part, case):
    return next(row for row in findings.loads if (row["part"], row["case"]) == (part, case))


def navier_plate(cells=12):
    places, nodes, *_ = plate(cells, shuffled=False)
    values = np.zeros((len(nodes), 1, 8))
    values[:, 0, 3:] = navier(*places[nodes].mean(axis=1).T)
    mesh = Mesh.from_blocks(places, [("quad", nodes)], unit=1e3)
    return Source(
        "Navier", mesh, [ForceTable.from_array(Kind.SHELL, mesh.ids, ["G"], values * kn_m_factors(Kind.SHELL))]
    )


def project(**results):
    section = {
        "name": "all",
        "elements": "all",
        "shape": "shell",
        "thickness": 200,
        "bottom": "12@150",
        "top": "12@150",
    }
    materials = {"concrete": "C30/37", "steel": "B500B", "exposure": "XC1", "creep": 2, "cover": 25}
    combinations = {"G": {"kind": "quasi-permanent"}}
    return {
        "format": 1,
        "code": "en1992-2004",
        "results": results,
        "combinations": combinations,
        "sections": [section | materials],
    }


@pytest.mark.parametrize("prepared", [at_centres, without_shear])
def test_the_applied_loads_come_back(prepared):
    found = said(prepared(sample("office")))
    for part, applied in (("floor at 7.2 m", 8.5), ("floor at 18 m", 9.0)):
        assert load(found, part, "G")["load"] == pytest.approx(applied, rel=0.04)
        assert load(found, part, "G")["direction"] == "down"
    assert load(found, "force in columns", "G")["direction"] == "compression"
    tank = said(prepared(sample("tank")))
    assert (load(tank, "walls", "G")["load"], load(tank, "walls", "G")["direction"]) == (
        pytest.approx(7.5, 0.01),
        "down",
    )
    assert load(tank, "floor at 0 m", "G")["direction"] == "up"  # the soil pushes harder than the base weighs
    assert load(said(prepared(navier_plate())), "floor at 0 m", "G")["load"] == pytest.approx(PRESSURE, rel=0.03)


@pytest.mark.parametrize("name", ["office", "tank"])
@pytest.mark.parametrize("reading", WRONG_READINGS)
def test_a_wrong_reading_is_stopped_and_the_remedy_mends_it(name, reading):
    wrong = changed(sample(name), WRONG_READINGS[reading])
    message = str(said(wrong).objection)
    assert "statics" in message
    if "1,000" in reading:
        assert "1,000 times too large" in message
        return
    remedy = tomllib.loads(re.search(r"correct = \{.*?\}", message)[0])["correct"]
    assert_allclose(corrected(wrong, remedy).table(Kind.SHELL).values, sample(name).table(Kind.SHELL).values)


@pytest.mark.parametrize("names", [("N",), ("My",), ("Vz",), ("Vz", "My"), ("Mz",)])
def test_wrong_signs_of_frames_are_stopped(names):
    message = str(said(changed(sample("office"), negate(*names))).objection)
    assert tomllib.loads(re.search(r"correct = \{.*?\}", message)[0])["correct"] == {name: f"-{name}" for name in names}


@pytest.mark.parametrize("prepared", [at_centres, node_averaged])
@pytest.mark.parametrize("reading", ["mxy negated", "all moments negated", "mxx and myy swapped"])
def test_wrong_moments_show_without_shear(prepared, reading):
    right = without_shear(prepared(sample("office")))
    wrong = changed(right, WRONG_READINGS[reading])
    remedy = tomllib.loads(re.search(r"correct = \{.*?\}", str(said(wrong).objection))[0])["correct"]
    assert_allclose(corrected(wrong, remedy).table(Kind.SHELL).values, right.table(Kind.SHELL).values)


@pytest.mark.parametrize("prepared", [at_centres, without_shear])
@pytest.mark.parametrize(("factor", "size"), [(1e-3, r"0\.008\d"), (1e3, r"8,\d00")])
def test_a_unit_that_is_wrong_for_all_forces_shows_in_the_size_of_the_load(prepared, factor, size):
    wrong = changed(prepared(sample("office")), lambda forces: {name: factor * v for name, v in forces.items()})
    assert re.search(rf'statics.* {size} kN/m², in case "G"', said(wrong).notices[0])


def test_a_numbered_case_is_weight_if_the_project_says_so():
    wrong = changed(sample("office"), lambda forces: {name: -values for name, values in forces.items()})
    wrong = replace(wrong, forces=[replace(table, cases=tuple("12345")) for table in wrong.forces])
    assert said(wrong).objection is None
    with pytest.raises(rcpost.InputError, match=r"statics.*their weight"):
        rcpost.check(project() | {"actions": {"1": "permanent", "2": "office"}}, wrong)


@pytest.mark.parametrize("name", ["office", "tank"])
@pytest.mark.parametrize("prepared", [at_centres, node_averaged, without_shear])
def test_sound_samples_draw_no_complaint(name, prepared):
    assert said(prepared(sample(name))).remarks == ()


@pytest.mark.parametrize("element", ["ShellMITC4", "ASDShellQ4", "ASDShellT3", "ShellDKGQ", "ShellDKGT"])
@pytest.mark.parametrize("cells", [3, 4, 6])
def test_coarse_plates_from_opensees_draw_no_complaint(element, cells):
    ops = opensees()
    build_plate(ops, element, shuffled=cells == 4, cells=cells)
    solve(ops)
    model = OpenSeesModel(ops, "kN", "m")
    model.record("G")
    for source in (model.source(), node_averaged(model.source())):
        assert said(source).remarks == ()


@pytest.mark.parametrize("structure", STRUCTURES)
def test_weight_need_not_act_as_in_a_building_for_wrong_moments_to_be_told_from_right(structure):
    source = structure()
    for each in (source, node_averaged(source), without_shear(source)):
        assert said(each).remarks == ()
    assert said(changed(source, negate(*MOMENTS))).objection


def remedy_for(wrong):
    return set(tomllib.loads(re.search(r"correct = \{.*?\}", str(said(wrong).objection))[0])["correct"])


def test_a_floor_may_hang():
    source = floor_on_posts(3)
    for each in (source, node_averaged(source), without_shear(source)):
        assert said(each).remarks == ()
    assert load(said(source), "force in columns", "G")["direction"] == "tension"
    for names in (MOMENTS, ["N"], [*MOMENTS, "vx", "vy"]):
        assert said(changed(source, negate(*names))).objection


def test_floors_may_hang_from_a_core():
    source = floors_hung_from_a_core()
    for each in (source, node_averaged(source), without_shear(source)):
        assert said(each).remarks == ()
    for names in (MOMENTS, ["N"], [*MOMENTS, "vx", "vy"]):
        assert remedy_for(changed(source, negate(*names))) == set(names)


@pytest.mark.parametrize(("length", "area"), [(3, 0.16), (5, 0.06), (6, 0.01)])
def test_a_raft_may_bear_on_soil_and_on_short_piles(length, area):
    """The piles take most, half and little of the loads. With half, the forces fit an upturned floor too."""
    source = piled_raft(length, area)
    for each in (source, node_averaged(source)):
        assert said(each).remarks == ()
    assert load(said(source), "floor at 0 m", "G")["direction"] == "up"
    for names in (MOMENTS, ["N"], [*MOMENTS, "vx", "vy"]):
        assert said(changed(source, negate(*names))).objection


@pytest.mark.parametrize("thickness", [0.25, 1.2])
def test_an_upturned_floor_on_columns_is_not_taken_for_a_raft_on_piles(thickness):
    source = floor_on_posts(-3, thickness)
    for names in ([*MOMENTS, "vx", "vy"], ["N"]):
        assert remedy_for(changed(source, negate(*names))) == set(names)


@pytest.mark.parametrize("file", ["kratos/plate.vtu", "pynite/plate_quads.vtk"])
def test_plates_without_usable_shear_give_their_load(file):
    found = said(rcpost.read(shared_file(f"solver_results/{file}"), force_unit="kN", length_unit="m"))
    assert (found.remarks, found.loads[0]["direction"]) == ((), "down")
    assert found.loads[0]["load"] == pytest.approx(PRESSURE, rel=0.03)


def test_forces_that_no_reading_explains_draw_a_warning():
    random = np.random.default_rng(1)
    found = said(changed(navier_plate(), lambda forces: {name: random.permutation(v) for name, v in forces.items()}))
    assert found.objection is None
    assert "statics" in found.notices[0]


def test_made_up_uniform_forces_are_left_alone():
    assert said(changed(navier_plate(), lambda forces: {name: 0 * v + 50 for name, v in forces.items()})).remarks == ()


@pytest.mark.parametrize("up", [(0, 1, 0), (0, 0, -1)])
def test_a_wrong_vertical_draws_a_warning(up):
    found = said(replace(sample("office"), up=up))
    assert 'state up = "z"' in found.remarks[-1]


def test_a_lone_slab_is_settled_only_if_it_cannot_be_an_upturned_raft():
    question = NeedsSetting("plate", "the signs are not confirmed", "State them.", "signs", dict.fromkeys(MOMENTS, 1))
    doubts = [Doubt(dict.fromkeys(MOMENTS, 1), question), Doubt({"vx": 1, "vy": 1})]
    found = said(replace(changed(navier_plate(), negate(*MOMENTS)), doubts=doubts))
    assert (found.question, found.settled["signs"]["mxx"]) == (None, -1)
    assert_allclose(found.source.forces[0].values, navier_plate().forces[0].values)
    found = said(replace(changed(navier_plate(), negate(*MOMENTS, "vx", "vy")), doubts=doubts))
    assert "statics cannot tell" in str(found.question)


def test_check_stops_until_the_key_mends_the_forces_or_turns_statics_off(tmp_path):
    rcpost.convert(changed(navier_plate(), negate("mxy")), tmp_path / "plate.h5")
    files = [str(tmp_path / "plate.h5")]
    with pytest.raises(rcpost.InputError, match=r'statics.*correct = \{ mxy = "-mxy" \}'):
        rcpost.check(project(files=files))
    assert rcpost.check(project(files=files, statics=False)).summary["statics"] == []
    mended, right = rcpost.check(project(files=files, correct={"mxy": "-mxy"})), rcpost.check(project(), navier_plate())
    assert_allclose(mended.elements.utilisation, right.elements.utilisation)
    assert mended.summary["statics"] == right.summary["statics"] != []
    assert "will stop" in run("inspect", *files).output


def test_the_key_mends_a_source_in_memory_and_does_so_once(tmp_path):
    wrong, correct = changed(navier_plate(), negate("mxy")), {"mxy": "-mxy"}
    right = rcpost.check(project(), navier_plate()).elements.utilisation
    read = rcpost.read(rcpost.convert(wrong, tmp_path / "plate.h5"), correct=correct)
    for source in (wrong, read):
        assert_allclose(rcpost.check(project(correct=correct), source).elements.utilisation, right)
    with pytest.raises(rcpost.InputError, match="other corrections"):
        rcpost.check(project(correct={"vx": "-vx"}), read)


@pytest.mark.parametrize(
    ("correct", "words"),
    [({"mxx": "myy"}, "used twice"), ({"mxx": "vx", "vx": "mxx"}, "another sort"), ({"mzz": "-mzz"}, "no force")],
)
def test_a_correction_that_makes_no_sense_is_refused(correct, words):
    with pytest.raises(rcpost.InputError, match=words):
        rcpost.read(ROOT / "sample_models/tank/forces.h5", correct=correct)


def test_inspect_shows_the_loads():
    printed = run("inspect", ROOT / "sample_models/office/forces.h5").output
    assert re.search(r"(?s)\nStatics\n.*floor at 7.2 m +G +8\.[45]\d kN/m² +down", printed)
