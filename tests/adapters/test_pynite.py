"""PyNite itself, live and through its VTK files, against the Navier series and statics."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from rcpost.model import InputError, Kind
from rcpost.project.keys.top_level import ReadingKeys
from rcpost.structure.statics import examine
from rcpost_adapters.pynite import from_pynite
from support.readings import at_centres, node_averaged
from support.solvers import (
    LENGTH,
    MODULUS,
    POISSON,
    SLAB,
    THICKNESS,
    axes,
    cantilever,
    forces,
    in_plate_axes,
    navier,
    plate,
    read,
    said,
)

pynite = pytest.importorskip("Pynite")
# PyNite's supports act along global axes.
WALL = np.array([[0.0, 1, 0], [0, 0, 1], [1, 0, 0]])


def new_model():
    model = pynite.FEModel3D()
    model.add_material("concrete", MODULUS, MODULUS / 2 / (1 + POISSON), POISSON, 0)
    model.add_section("300x500", 0.15, 0.003, 0.002, 0.003)
    model.add_load_combo("G", {"Case 1": 1.0})
    return model


def solved_plate(element, frame, shuffled, cells=8):
    places, nodes, loads, on_edge = plate(cells, shuffled)
    model = new_model()
    for name, (place, load, edge) in enumerate(zip(places, loads @ frame, on_edge, strict=True)):
        model.add_node(f"N{name}", *(place @ frame[:2]))
        for direction, value in zip(("FX", "FY", "FZ"), load, strict=True):
            model.add_node_load(f"N{name}", direction, value)
        moves = np.array([not place.any(), place[1] == 0 and edge[0], edge.any()]) @ frame
        model.def_support(f"N{name}", *map(bool, moves), *map(bool, np.append(edge, False) @ frame))
    for name, own in enumerate(nodes):
        getattr(model, f"add_{element}")(f"S{name}", *(f"N{node}" for node in own), THICKNESS, "concrete")
    model.analyze_linear(check_stability=False)
    return model


def written(model, folder):
    from Pynite.VTKWriter import VTKWriter

    pytest.importorskip("vtk")
    VTKWriter(model).write_to_vtk(str(folder / "model"))
    return sorted(folder.glob("model_*.vtk"))


def portal():
    """A rolled beam under uniform load, on a column that ends at the same joint."""
    model = new_model()
    for name, place in {"A": (0, 0, 0), "B": (0, 3, 0), "C": (4, 3, 1)}.items():
        model.add_node(name, *place)
    model.add_member("column", "A", "B", "concrete", "300x500")
    model.add_member("beam", "B", "C", "concrete", "300x500", rotation=30)
    for name in "AC":
        model.def_support(name, *[True] * 6)
    model.add_member_dist_load("beam", "FY", -8, -8)
    model.add_load_combo("Q", {"Case 1": 0.5})
    model.analyze_linear()
    return model


@pytest.mark.parametrize("element", ["quad", "plate"])
@pytest.mark.parametrize(("frame", "shuffled"), [(SLAB, False), (WALL, True)], ids=["slab", "renumbered wall"])
def test_live_plate_has_naviers_forces(element, frame, shuffled):
    """On 8 x 8 cells: moments within 5 % of the largest, 15.9 kNm/m; shear by its fit, which is low in quads."""
    source = from_pynite(solved_plate(element, frame, shuffled), "kN", "m")
    centres, values = in_plate_axes(source, frame)
    expected = navier(*centres.T)
    assert_allclose(np.median(values[:, :3], axis=0), (50, -20, 10), atol=0.2)
    assert_allclose(values[:, 3:6], expected[:, :3], atol=0.8)
    share = np.sum(values[:, 6:] * expected[:, 3:]) / np.sum(expected[:, 3:] ** 2)
    assert said(source, "too low") == (element == "quad")
    assert 0.5 < share < 0.9 if element == "quad" else share == pytest.approx(1, abs=0.1)
    assert [(group.name, group.dimensions) for group in source.groups] == [("thickness 0.2", {"thickness": 200})]


def test_live_cantilever_obeys_statics():
    model = new_model()
    for name, x in (("root", 0), ("middle", 1.5), ("tip", LENGTH)):
        model.add_node(name, x, 0, 0)
    model.add_member("M1", "root", "tip", "concrete", "300x500")
    model.def_support("root", *[True] * 6)
    for direction, value in (("FX", 100), ("FY", 2), ("FZ", -10), ("MX", 5)):
        model.add_node_load("tip", direction, value)
    with pytest.raises(InputError, match="not been analysed"):
        from_pynite(model, "kN", "m")
    model.analyze_linear()
    source = from_pynite(model, "kN", "m", up=(0, 0, 1))
    assert_allclose(forces(source, Kind.FRAME, "M1a"), cantilever(np.linspace(0, 1.5, 11)), atol=1e-9)
    assert_allclose(forces(source, Kind.FRAME, "M1b"), cantilever(np.linspace(1.5, 3, 11)), atol=1e-9)
    assert_allclose(axes(source, Kind.FRAME)[0], np.eye(3))
    assert {group.name: group.ids.tolist() for group in source.groups} == {
        "300x500": ["M1a", "M1b"],
        "M1": ["M1a", "M1b"],
    }
    assert not said(source, "which way is up")
    with pytest.raises(InputError, match='Did you mean "G"'):
        from_pynite(model, "kN", "m", ["g"])


def test_the_moment_under_a_point_load_is_pab_over_l():
    model = new_model()
    model.add_node("A", 0, 0, 0)
    model.add_node("B", LENGTH, 0, 0)
    model.add_member("M1", "A", "B", "concrete", "300x500")
    for name in "AB":
        model.def_support(name, True, True, True, True)
    model.add_member_pt_load("M1", "Fz", -9, 1.0)
    model.analyze_linear()
    assert forces(from_pynite(model, "kN", "m"), Kind.FRAME, "M1")[:, 4].max() == pytest.approx(9 * 1 * 2 / 3)


def test_files_of_renumbered_quads_give_what_the_model_gives(tmp_path):
    model = solved_plate("quad", WALL, shuffled=True, cells=3)
    direct, source = from_pynite(model, "kN", "m"), read(*written(model, tmp_path))
    table = source.table(Kind.SHELL)
    assert table.stresses == ("nxx", "nyy", "nxy")
    assert_allclose(table.values * np.repeat([200, 1], [3, 5]), direct.table(Kind.SHELL).values, rtol=1e-6, atol=1e-4)
    assert_allclose(axes(source, Kind.SHELL), axes(direct, Kind.SHELL), atol=1e-6)


def test_files_of_members_give_what_the_model_gives_at_a_joint_too(tmp_path):
    model = portal()
    direct, source = from_pynite(model, "kN", "m"), read(*written(model, tmp_path))
    assert source.table(Kind.FRAME).cases == ("G", "Q")
    for number, name in enumerate(("column", "beam"), 1):
        assert_allclose(forces(source, Kind.FRAME, number, "Q"), forces(direct, Kind.FRAME, name, "Q"), atol=1e-5)
    assert_allclose(axes(source, Kind.FRAME), axes(direct, Kind.FRAME), atol=1e-6)


def test_the_file_of_nodes_alone_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"no section forces.*nodes only"):
        read(written(portal(), tmp_path)[1])


@pytest.mark.parametrize("element", ["quad", "plate"])
@pytest.mark.parametrize("cells", [4, 6])
def test_statics_has_no_complaint_about_coarse_plates(element, cells):
    source = from_pynite(solved_plate(element, SLAB, False, cells), "kN", "m")
    for each in (source, at_centres(source), node_averaged(source)):
        assert examine(each, ReadingKeys()).remarks == ()
