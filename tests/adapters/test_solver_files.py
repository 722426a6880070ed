"""Real result files. Expected values are the spot values published with them, in rcpost's signs."""

import shutil

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose

from rcpost.model import InputError, Kind
from support.shared import shared_file
from support.solvers import FIXTURES, axes, cantilever, forces, in_plate_axes, navier, read, said

SHELL, FRAME = Kind.SHELL, Kind.FRAME
MOMENTS_NEGATED = np.array([1, 1, 1, -1, -1, -1, 1, 1])
MITC4 = np.array([50, -20, 10, -6.94542, -5.89777, 6.27844, -11.51537, -2.71076]) * MOMENTS_NEGATED
ASTER_SHELL, ASTER_LINE = (f"code_aster/static_{form}_cantilever_code_aster.rmed" for form in ("shell", "line"))
STKO, NASTRAN = "opensees_mpco/stko_frame.mpco", "nastran/static_solid_shell_bar.h5"


def real(name):
    return shared_file(f"solver_results/{name}")


def copied(name, folder):
    return folder / shutil.copyfile(real(name), folder / real(name).name).name


@pytest.mark.parametrize("name", ["pvd.pvd", "pvd/pvd_T1.0000000000e+00_P1.vtu", "stresses.xml", "stresses.out"])
def test_opensees_recorders(name):
    source = read(real(f"opensees/plate_mitc4/{name}"), recorder={"type": "ShellMITC4", "elements": "1-144"})
    assert_allclose(forces(source, SHELL, 38).mean(axis=0), MITC4, atol=1e-5)
    if source.mesh:
        assert_allclose(source.mesh.centres[37], (0.75, 1.75, 0))


def test_pynite_plate():
    source = read(real("pynite/plate_quads.vtk"))
    assert_allclose(source.mesh.centres[37], (0.75, 1.75, 0))
    assert_allclose(source.table(SHELL).values[37 * 5, 0, :3], (0.25, -0.1, 0.05))
    assert_allclose(forces(source, SHELL, 38)[0, 3:], (6.9771, 5.8871, -6.3560, -7.6048, -2.8429), atol=1e-4)


def test_pynite_cantilever():
    source = read(real("pynite/cantilever_members.vtk"))
    assert_allclose(forces(source, FRAME, 1), cantilever(np.linspace(0, 3, 11)), atol=1e-9)
    assert_allclose(axes(source, FRAME)[0], np.eye(3), atol=1e-9)


def test_kratos_plate():
    source = read(real("kratos/plate.vtu"))
    expected = (46.27788, -21.83374, 9.23661, 6.90935, 5.88136, -6.27586, 0, 0)
    assert_allclose(forces(source, SHELL, 38)[0], expected, atol=1e-5)
    assert said(source, "no transverse shear")


def test_kratos_cantilever_reaches_its_root_moment():
    assert_allclose(forces(read(real("kratos/cantilever.vtk")), FRAME, 1), cantilever([0, 0.5, 1]), atol=1e-6)


def test_kratos_default_axes_turn_the_forces_back_into_the_load():
    """Cantilevers along X, Y, Z, -Z and a skew line, solved by Kratos 10.4 for a tip load of (7, 2, -10)."""
    source = read(FIXTURES / "kratos_cantilevers.vtk")
    local = np.array([forces(source, FRAME, element)[0, :3] for element in range(10, 60, 10)])
    assert_allclose(np.einsum("ei,eij->ej", local, axes(source, FRAME)[:5]), [(7, 2, -10)] * 5, atol=1e-5)
    assert said(source, "default axes")


def test_kratos_beams_with_axes_of_their_own():
    """The same cantilevers, rolled, with LOCAL_AXIS_2 as a data value, in a binary file."""
    source = read(FIXTURES / "kratos_rolled.vtk")
    local = np.array([forces(source, FRAME, element)[0, :3] for element in source.mesh.ids])
    assert_allclose(np.einsum("ei,eij->ej", local, axes(source, FRAME)), [(7, 2, -10)] * 6, atol=1e-5)
    assert not source.notices


def test_kratos_wall_with_turned_material_axes_has_naviers_moments():
    """The renumbered plate in the YZ plane, as 128 thick triangles with a MATERIAL_ORIENTATION_ANGLE of 0.5."""
    source = read(FIXTURES / "kratos_wall.vtu")
    centres, values = in_plate_axes(source, np.array([[0.0, 1, 0], [0, 0, 1], [1, 0, 0]]))
    expected = navier(*centres.T)[:, :3]
    assert_allclose(np.median(values[:, :3], axis=0), (50, -20, 10), atol=1.5)
    assert_allclose((values[:, 3:6] * expected).sum(axis=0) / (expected**2).sum(axis=0), 1, atol=0.08)
    assert said(source, "Their shear is not checked")
    assert not source.forces[0].has_shear.any()


def test_code_aster_shells_are_not_scrambled():
    source = read(real(ASTER_SHELL))
    values = forces(source, SHELL, 1) * MOMENTS_NEGATED
    mean = (-2471556.219, -333652.287, 167760.556, 590.633009, 157.022210, -15.819878, -12278.7405, -1390.7668)
    assert_allclose(values[0, [0, 3]], (-2650199.0015, 1111.921917), rtol=1e-9)
    assert_allclose(values.mean(axis=0), mean, rtol=1e-7)
    assert_allclose(axes(source, SHELL)[:, 0], [(1, 0, 0)] * 360, atol=1e-9)
    assert "elMyBeam_e3_web_sh" in [group.name for group in source.groups]
    assert said(source, "state shell_axes")


def test_code_aster_beams_hog_at_the_root():
    values = forces(read(real(ASTER_LINE)), FRAME, 1)
    assert_allclose(values[:, [2, 4]], [(-149109.402, -223664.103), (-144139.089, -209001.679)], rtol=1e-8)


@pytest.mark.parametrize(
    ("removed", "count"),
    [(["EFGE_ELNO"], 2), (["EFGE_ELNO", "SIEF_ELNO"], 3), (["EFGE_ELNO", "SIEF_ELNO", "SIEF_ELGA"], 2)],
)
def test_code_aster_falls_back_on_other_fields(tmp_path, removed, count):
    path = copied(ASTER_LINE, tmp_path)
    with h5py.File(path, "a") as file:
        for name in removed:
            del file[f"CHA/result__{name}"]
    shears = forces(read(path), FRAME, 1)[:, 2]
    assert (len(shears), shears.mean()) == (count, pytest.approx((-149109.402 - 144139.089) / 2))


def test_a_med_field_on_part_of_the_mesh_stays_on_its_cells(tmp_path):
    path = copied(ASTER_SHELL, tmp_path)
    with h5py.File(path, "a") as file:
        place = next(iter(file["CHA/result__EFGE_ELNO"].values()))["NOE.QU4"]
        part = place.create_group("some")
        part["CO"] = place["MED_NO_PROFILE_INTERNAL/CO"][()].reshape(8, 360, 4)[:, [0, 200]].ravel()
        part.attrs.update(NBR=2, NGA=4)
        file["PROFILS/some/PFL"] = [1, 201]
        del place["MED_NO_PROFILE_INTERNAL"]
    source = read(path)
    assert source.table(SHELL).elements.tolist() == ["1", "201"]
    assert_allclose(forces(source, SHELL, 201), forces(read(real(ASTER_SHELL)), SHELL, 201))


def test_nodal_med_forces_across_a_fold_draw_a_notice(tmp_path):
    path = copied(ASTER_SHELL, tmp_path)
    with h5py.File(path, "a") as file:
        del file["CHA/result__EFGE_ELNO"]
    assert said(read(path), "fold")


def test_med_mode_shapes_are_no_forces(tmp_path):
    with pytest.raises(InputError, match=r"no section forces.*modes___DEPL"):
        read(real("code_aster/Cantilever_CA_EIG_bm.rmed"))
    path = copied(ASTER_LINE, tmp_path)
    with h5py.File(path, "a") as file:
        file.copy("CHA/result__EFGE_ELNO", "CHA/modes___EFGE_ELNO")
        file.copy("CHA/result__EFGE_ELNO", "CHA/model_G_EFGE_ELNO")
    source = read(path)
    assert source.table(FRAME).cases == ("model_G", "result")
    assert said(source, "modes is by its name a modal")


def test_stko_frame_over_two_stages():
    source = read(real(STKO))
    assert source.table(FRAME).cases == tuple(f"STEP_{step}" for step in range(20))
    for case, (axial, moment) in {"STEP_9": (-25000, 7587768.969), "STEP_19": (-29687.8255, 25732304.771)}.items():
        assert_allclose(forces(source, FRAME, 1, case)[0, [0, 3, 4, 5]], (axial, 0, moment, 0), rtol=1e-8)
    groups = {group.name: group.dimensions for group in read(real(STKO), units=("N", "mm")).groups}
    assert groups == {
        "section 1": {"shape": "rectangle", "width": 300, "height": 400},
        "Merge": {},
        "elasticLobato": {},
    }


def test_stko_axes_and_shears_agree_with_equilibrium(tmp_path):
    """Without .cdata the axes come from global forces, and without localForce the shears from the moments."""
    whole, path = read(real(STKO)), copied(STKO, tmp_path)
    with h5py.File(path, "a") as file:
        for stage in (1, 2):
            del file[f"MODEL_STAGE[{stage}]/RESULTS/ON_ELEMENTS/localForce"]
    bare = read(path)
    assert_allclose(axes(bare, FRAME), axes(whole, FRAME), atol=1e-5)
    assert_allclose(bare.table(FRAME).values, whole.table(FRAME).values, rtol=1e-6, atol=1e-2)


def test_mpco_of_an_older_layout():
    source = read(real("opensees_mpco/alpaca_building.mpco"))
    stored = np.array([0.443374, 0.037654, -0.008307, -2.198602, -0.608029, 0.003104, 21.384518, 0])
    assert_allclose(forces(source, SHELL, 41, "STEP_4")[0], stored * MOMENTS_NEGATED, atol=1e-6)
    assert_allclose(forces(source, FRAME, 48, "STEP_4")[0, [0, 5, 1]], (-1329.820576, 78.774891, 38.055248), atol=1e-6)
    # Gravity bends these beams about local z, which therefore lies level.
    assert_allclose(axes(source, FRAME)[:, 2, 2], 0, atol=1e-9)


def test_mpco_of_triangles_and_asd_quads():
    source = read(real("opensees_mpco/alpaca_slab_tri_quad.mpco"), read_cases={"STEP_9": "G"})
    assert_allclose(forces(source, SHELL, 21, "G")[0, 3:6], (-6.576113, -2.740618, 3.389777), atol=1e-6)
    assert_allclose(
        forces(source, SHELL, 1, "G")[0, 3:], (-2.904370, -7.433830, -1.357054, 0.220761, -0.393013), atol=1e-6
    )
    assert source.groups[0].dimensions == {"thickness": 150}
    assert said(source, "left out: STEP_0")


def test_one_part_of_a_parallel_run_brings_the_others(tmp_path):
    for part in (0, 1):
        with h5py.File(shutil.copyfile(real(STKO), tmp_path / f"run.part-{part}.mpco"), "a") as file:
            for stage in (1, 2):
                (elements,) = file[f"MODEL_STAGE[{stage}]/MODEL/ELEMENTS"].values()
                elements[:, 0] += 100 * part
                for result in file[f"MODEL_STAGE[{stage}]/RESULTS/ON_ELEMENTS"].values():
                    for bucket in result.values():
                        bucket["ID"][:] += 100 * part
    source = read(tmp_path / "run.part-1.mpco")
    assert len(source.mesh) == 22
    assert_allclose(forces(source, FRAME, 1, "STEP_9"), forces(source, FRAME, 101, "STEP_9"))


def test_nastran_static():
    source = read(real(NASTRAN))
    triangle = (-27.930610, 2573.163382, 20.561347, -0.469314, -1.490456, 0.119351, 0.013794, 4.420723)
    quad = (138.932010, 2407.100814, -35.726835, 0.619666, 0.883781, 0.156191, 0.003348, -1.856686)
    values = forces(source, SHELL, 8)[0]
    assert_allclose(values, triangle, atol=1e-6)
    assert values[0] / 0.25 + 6 * values[3] / 0.25**2 == pytest.approx(-156.77658)
    assert_allclose(forces(source, SHELL, 6)[0], quad, atol=1e-6)
    assert_allclose(forces(source, FRAME, 12)[0, [0, 5, 4]], (2558.885816, 1.720185, -64.674364), atol=1e-6)
    assert forces(source, FRAME, 13)[0, 0] == pytest.approx(2570.716318)
    assert {group.name: group.dimensions for group in source.groups}["property 4"] == {"thickness": 250}


@pytest.mark.parametrize(("element", "node"), [(12, 22), (13, 23)], ids=["CBEAM", "CBAR"])
def test_nastran_frame_forces_in_global_axes_are_the_support_reactions(element, node):
    source = read(real(NASTRAN))
    with h5py.File(real(NASTRAN)) as file:
        rows = file["NASTRAN/RESULT/NODAL/SPC_FORCE"][()]
    (row,) = rows[rows["ID"] == node]
    frame = axes(source, FRAME)[source.table(FRAME).elements.tolist().index(str(element))]
    on_end_b = (forces(source, FRAME, element)[-1] * (1, 1, 1, 1, -1, 1)).reshape(2, 3) @ frame
    assert_allclose(on_end_b.ravel(), [row[name] for name in ("X", "Y", "Z", "RX", "RY", "RZ")], atol=1e-6)


def test_nastran_shell_forces_balance_the_files_nodal_forces():
    """By virtual work, area times the mean n and v is the first moment of the forces on an element's nodes."""
    source = read(real(NASTRAN))
    with h5py.File(real(NASTRAN)) as file:
        rows, nodes = file["NASTRAN/RESULT/NODAL/GRID_FORCE"][()], file["NASTRAN/INPUT/NODE/GRID"]["ID"]
    for element, frame in zip(source.table(SHELL).elements, axes(source, SHELL), strict=True):
        own = rows[rows["EID"] == int(element)]
        loads = -np.column_stack([own[name] for name in ("F1", "F2", "F3")]) @ frame.T
        places = source.mesh.points[np.searchsorted(nodes, own["ID"])] @ frame.T
        area = np.linalg.norm(source.mesh.area_vectors(source.mesh.find(SHELL, np.array([element]))))
        work = loads.T @ places / area
        mean = (work[0, 0], work[1, 1], (work[0, 1] + work[1, 0]) / 2, work[2, 0], work[2, 1])
        assert_allclose(forces(source, SHELL, element)[0, [0, 1, 2, 6, 7]], mean, atol=1e-3)


def test_nastran_buckling_modes_are_left_out():
    source = read(real("nastran/buckling_solid_shell_bar.h5"))
    assert source.table(SHELL).cases == ("SUBCASE 1",)
    assert forces(source, SHELL, 8)[0, 1] == pytest.approx(2.5754e-06, rel=1e-4)
    assert said(source, "4 mode shapes")


def test_nastran_without_forces_is_refused(tmp_path):
    path = copied(NASTRAN, tmp_path)
    with h5py.File(path, "a") as file:
        del file["NASTRAN/RESULT/ELEMENTAL/ELEMENT_FORCE"]
    with pytest.raises(InputError, match=r"no section forces.*FORCE"):
        read(path)


@pytest.mark.parametrize("name", [ASTER_LINE, STKO, NASTRAN])
def test_external_links_are_not_followed(tmp_path, name):
    path = copied(name, tmp_path)
    with h5py.File(path, "a") as file:
        file["elsewhere"] = h5py.ExternalLink(str(copied("opensees_mpco/alpaca_building.mpco", tmp_path)), "/")
    with pytest.raises(InputError, match="external links are not followed"):
        read(path)


@pytest.mark.parametrize(
    "name",
    [ASTER_LINE, STKO, NASTRAN, "kratos/plate.vtu", "kratos/cantilever.vtk", "pynite/plate_quads.vtk",
     "opensees/plate_mitc4/stresses.xml", "opensees/plate_mitc4/stresses.out"],
)  # fmt: skip
@pytest.mark.parametrize("share", [0.3, 0.93])
def test_a_truncated_file_is_refused(tmp_path, name, share):
    data, path = real(name).read_bytes(), tmp_path / real(name).name
    path.write_bytes(data[: int(len(data) * share)])
    with pytest.raises(InputError, match="cut short") as caught:
        read(path, recorder={"type": "ShellMITC4", "elements": "1-144"})
    assert path.name in caught.value.place
