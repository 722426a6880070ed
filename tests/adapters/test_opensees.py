"""OpenSees itself, live and through its recorders, against the Navier series and statics."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from rcpost.model import InputError, Kind, NeedsSetting
from rcpost_adapters.opensees import OpenSeesModel
from support.opensees_models import build_beam, build_plate, opensees, solve, start_loads
from support.solvers import (
    LENGTH,
    SLAB,
    TIP_FORCE,
    TIP_TORQUE,
    WALL,
    axes,
    cantilever,
    forces,
    in_plate_axes,
    navier,
    read,
    said,
)

SKEW = np.array([[1, 2, 2], [2, 1, -2], [-2, 2, -1]]) / 3
SIMPLE_SUPPORTS = ((1, 1, 1, 1, 0, 0), (0, 1, 1, 0, 0, 0))


@pytest.fixture
def ops():
    module = opensees()
    yield module
    module.wipe()


def live(ops):
    model = OpenSeesModel(ops, "kN", "m")
    model.record("G")
    return model.source()


def assert_is_the_plate(source, frame, element, with_nodal_forces=True):
    """Moments within 3 % of the largest, 15.9 kNm/m, on quads; triangles are coarser."""
    centres, values = in_plate_axes(source, frame)
    expected, is_quad = navier(*centres.T), source.mesh.corner_counts[0] == 4
    assert_allclose(np.median(values[:, :3], axis=0), (50, -20, 10), atol=0.2)
    assert_allclose(values[:, 3:6], expected[:, :3], atol=0.48 if is_quad else 1.2)
    if "DKG" in element:
        assert said(source, "no transverse shear")
    elif is_quad:
        assert_allclose(values[:, 6:], expected[:, 3:], atol=0.6)
    else:
        # Without the nodal forces, the shear stays √(1 + 0.1 L²/h²) = 1.5 times too large.
        share = np.sum(values[:, 6:] * expected[:, 3:]) / np.sum(expected[:, 3:] ** 2)
        assert min(abs(share - 1), abs(share - (1 if with_nodal_forces else 1.5))) < 0.05


def load_tip(ops, frame):
    ops.load(2, *(TIP_FORCE @ frame), *(TIP_TORQUE * frame[0]))


@pytest.mark.parametrize(
    "element", ["ShellMITC4", "ShellDKGQ", "ShellNLDKGQ", "ShellDKGT", "ShellNLDKGT", "ASDShellQ4", "ASDShellT3"]
)
@pytest.mark.parametrize(("frame", "shuffled"), [(SLAB, False), (WALL, True)], ids=["slab", "renumbered wall"])
def test_live_plate_has_naviers_forces(ops, element, frame, shuffled):
    build_plate(ops, element, frame, shuffled)
    solve(ops, algorithm="Newton" if "NL" in element else "Linear")
    assert_is_the_plate(live(ops), frame, element)


def test_the_shear_of_large_triangles_has_its_true_sign_and_size(ops):
    """On sides of 1 m, OpenSees reports 2.4 times the shear."""
    build_plate(ops, "ASDShellT3", shuffled=True, cells=6)
    solve(ops)
    centres, values = in_plate_axes(live(ops), SLAB)
    expected = navier(*centres.T)[:, 3:]
    assert np.sum(values[:, 6:] * expected) / np.sum(expected**2) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("local", [(1, 1, 0), (-0.3, 1, 0)])
@pytest.mark.parametrize("element", ["ASDShellQ4", "ASDShellT3"])
def test_the_local_option_of_asd_shells_is_found_from_equilibrium(ops, element, local):
    build_plate(ops, element, shuffled=True, options=("-local", *map(float, local)))
    solve(ops)
    assert_is_the_plate(live(ops), SLAB, element)


def test_cases_sections_and_other_elements_of_a_live_model(ops):
    model = OpenSeesModel(ops, "kN", "m")
    for case, factor in (("G", 1.0), ("Q", -0.4)):
        build_plate(ops, "ShellMITC4", factor=factor, cells=4)
        solve(ops)
        model.record(case)
    source = model.source()
    assert_allclose(forces(source, Kind.SHELL, 6, "Q"), -0.4 * forces(source, Kind.SHELL, 6, "G"), atol=1e-6)
    assert [(group.name, len(group.ids), group.dimensions) for group in source.groups] == [
        ("section 1", 16, {"thickness": 200})
    ]
    assert (source.mesh.unit, len(source.mesh)) == (1000, 16)
    assert said(source, "ZeroLength")
    with pytest.raises(InputError, match="recorded already"):
        model.record("G")
    build_plate(ops, "ShellMITC4", cells=2)
    with pytest.raises(InputError, match="other elements"):
        model.record("W")


@pytest.mark.parametrize("element", ["elasticBeamColumn", "forceBeamColumn", "dispBeamColumn"])
@pytest.mark.parametrize("frame", [SLAB, SKEW], ids=["level", "skew"])
def test_live_cantilever_obeys_statics(ops, element, frame):
    build_beam(ops, element, frame)
    load_tip(ops, frame)
    solve(ops)
    source = live(ops)
    assert_allclose(forces(source, Kind.FRAME, 7), cantilever([0, LENGTH]), atol=1e-8)
    assert_allclose(axes(source, Kind.FRAME)[0], frame, atol=1e-12)


@pytest.mark.parametrize(
    ("load", "peak"),
    [
        (("-beamUniform", -4.0, -8.0), 8 * 9 / 8),
        (("-beamPoint", -4.0, -8.0, 0.5), 6),
        (("-beamPoint", -4.0, -8.0, 0.3), 5.04),
    ],
    ids=["wL²/8", "PL/4", "Pab/L"],
)
def test_the_span_moment_between_two_nodes_is_not_missed(ops, load, peak):
    build_beam(ops, "elasticBeamColumn", held=SIMPLE_SUPPORTS)
    ops.eleLoad("-ele", 7, "-type", *load)
    solve(ops)
    assert_allclose(forces(live(ops), Kind.FRAME, 7)[:, 4:].max(axis=0), (peak, peak / 2))


def test_a_plane_frame_bends_about_rcposts_y_with_its_top_up(ops):
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.node(1, 0.0, 0.0)
    ops.node(2, LENGTH, 0.0)
    ops.fix(1, 1, 1, 1)
    ops.geomTransf("Linear", 1)
    ops.element("elasticBeamColumn", 7, 1, 2, 0.15, 30e6, 0.003, 1)
    start_loads(ops)
    ops.load(2, 100.0, -10.0, 0.0)
    solve(ops)
    source = live(ops)
    assert_allclose(forces(source, Kind.FRAME, 7), cantilever([0, LENGTH]) * (1, 0, 1, 0, 1, 0), atol=1e-9)
    assert_allclose(axes(source, Kind.FRAME)[0, 2], source.up)
    assert source.up == (0, 1, 0)


def solve_twice(ops):
    """Two steps, the second with twice the load. Wiping closes the recorders."""
    solve(ops, 2, "Newton")
    ops.wipe()


def record_pvd(ops, folder, monkeypatch, *responses):
    monkeypatch.chdir(folder)
    (folder / "run").mkdir()
    ops.recorder("PVD", "run", *(word for response in responses for word in ("eleResponse", response)))
    return folder / "run.pvd"


@pytest.mark.parametrize("element", ["ShellMITC4", "ShellDKGT", "ASDShellQ4"])
def test_pvd_recorder_of_a_renumbered_wall(ops, tmp_path, monkeypatch, element):
    build_plate(ops, element, WALL, shuffled=True)
    path = record_pvd(ops, tmp_path, monkeypatch, "stresses", "force")
    solve_twice(ops)
    source = read(path)
    assert source.table(Kind.SHELL).cases == ("1", "2")
    assert_is_the_plate(source, WALL, element)
    assert read(path, read_cases={"2": "G"}).table(Kind.SHELL).cases == ("G",)


@pytest.mark.parametrize("element", ["ASDShellQ4", "ASDShellT3"])
def test_asd_shells_without_nodal_forces_need_the_version(ops, tmp_path, monkeypatch, element):
    build_plate(ops, element, WALL, shuffled=True)
    path = record_pvd(ops, tmp_path, monkeypatch, "stresses")
    solve_twice(ops)
    with pytest.raises(NeedsSetting) as caught:
        read(path)
    assert caught.value.key == "opensees_version"
    assert_is_the_plate(read(path, opensees_version=ops.version()), WALL, element, with_nodal_forces=False)


def test_frame_axes_come_from_global_forces_or_are_said_to_be_assumed(ops, tmp_path, monkeypatch):
    for responses in (["localForce", "force"], ["localForce"]):
        (folder := tmp_path / str(len(responses))).mkdir()
        build_beam(ops, "elasticBeamColumn", SKEW)
        load_tip(ops, SKEW)
        path = record_pvd(ops, folder, monkeypatch, *responses)
        solve_twice(ops)
        source = read(path)
        assert_allclose(forces(source, Kind.FRAME, 7), cantilever([0, LENGTH]), atol=1e-6)
        assert said(source, "vecxz") == ("force" not in responses)
        assert np.allclose(axes(source, Kind.FRAME)[0], SKEW, atol=1e-6) == ("force" in responses)


def test_a_truss_among_the_beams_of_an_xml_file(ops, tmp_path):
    build_beam(ops, "elasticBeamColumn")
    ops.uniaxialMaterial("Elastic", 1, 30e6)
    ops.element("Truss", 3, 1, 2, 0.05, 1)
    load_tip(ops, SLAB)
    ops.recorder("Element", "-xml", str(tmp_path / "ends.xml"), "-ele", 3, 7, "localForce")
    solve_twice(ops)
    source = read(tmp_path / "ends.xml")
    assert_allclose([forces(source, Kind.FRAME, tag)[:, 0] for tag in (3, 7)], [(25, 25), (75, 75)])


def test_element_recorders_of_the_cantilever(ops, tmp_path):
    build_beam(ops, "forceBeamColumn")
    load_tip(ops, SLAB)
    ends, plain, sections, nodal = (tmp_path / name for name in ("ends.xml", "ends.out", "sections.xml", "nodal.xml"))
    ops.recorder("Element", "-xml", str(ends), "-time", "-ele", 7, "localForce")
    ops.recorder("Element", "-file", str(plain), "-ele", 7, "localForce")
    ops.recorder("Element", "-xml", str(sections), "-ele", 7, "section", 1, "force")
    ops.recorder("Element", "-xml", str(nodal), "-ele", 7, "force")
    solve_twice(ops)
    for source in (read(ends), read(plain, recorder={"type": "Beam3d", "elements": 7})):
        assert_allclose(forces(source, Kind.FRAME, 7, "2"), 2 * cantilever([0, LENGTH]), atol=1e-6)
    root = forces(read(sections, zero=("Vy", "Vz")), Kind.FRAME, 7, "1")
    assert_allclose(root, cantilever([0]) * (1, 0, 0, 1, 1, 1), atol=1e-6)
    with pytest.raises(InputError, match="lack Vy, Vz"):
        read(sections)
    with pytest.raises(InputError, match="no section forces"):
        read(nodal)
    with pytest.raises(InputError, match="has 12 numbers, but the elements need 24"):
        read(plain, recorder={"type": "Beam3d", "elements": "7-8"})
    with pytest.raises(InputError, match="does not say which elements"):
        read(plain)
