"""Forces in the fields of a mesh return to their own cells, under whatever names they have."""

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose

from rcpost.model import COMPONENTS, InputError, Kind, NeedsSetting
from support.solvers import forces, read, said

SHELL, FRAME = COMPONENTS[Kind.SHELL], COMPONENTS[Kind.FRAME]
POINTS = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (2, 0, 0), (0, 0, -3), (0.5, 0, 0)], float)
CELLS = [("quad", [[0, 1, 2, 3]]), ("line", [[5, 0]]), ("triangle", [[1, 4, 2]]), ("line3", [[0, 1, 6]])]


def write(path, cell_data=None, point_data=None, cells=CELLS, **more):
    data = {name: [np.array([value]) for value in values] for name, values in (cell_data or {}).items()}
    meshio.write(path, meshio.Mesh(POINTS, cells, point_data, data), **more)
    return path


def named(pattern="{}", names=SHELL + FRAME, factor=1.0):
    """Cell c holds 100 c + the component's place in its kind."""
    places = {name: (SHELL if name in SHELL else FRAME).index(name) for name in names}
    return {pattern.format(name): factor * (100.0 * np.arange(1, 5) + place) for name, place in places.items()}


def assert_on_their_cells(source, case, factor=1.0, ids=(1, 2, 3, 4)):
    for cell, (kind, element) in enumerate(zip([Kind.SHELL, Kind.FRAME] * 2, ids, strict=True), 1):
        expected = factor * (100 * cell + np.arange(len(COMPONENTS[kind])))
        assert_allclose(forces(source, kind, element, case), [expected])


@pytest.mark.parametrize(
    ("name", "more"),
    [("G.vtu", {}), ("G.vtu", {"binary": False}), ("G.vtu", {"compression": "lzma"}), ("G.vtu", {"compression": None}),
     ("G.vtk", {}), ("G.vtk", {"binary": False}), ("G.vtk", {"file_format": "vtk42"}), ("G.xdmf", {}),
     ("G.xdmf", {"data_format": "XML"}), ("G.xdmf", {"data_format": "Binary"})],
)  # fmt: skip
def test_plain_names_are_one_case_named_after_the_file(tmp_path, name, more):
    source = read(write(tmp_path / name, {**named(), "Element": [40, 30, 20, 10], "zone": [1, 2, 3, 4]}, **more))
    assert_on_their_cells(source, "G", ids=(40, 30, 20, 10))
    assert source.mesh.cell_types.tolist() == [9, 3, 5, 21]
    assert {name: values.tolist() for name, values in source.mesh.fields.items()} == {"zone": [1, 2, 3, 4]}


@pytest.mark.parametrize(
    "pattern", ["%s_{}", "{}_%s", "%s:{}", "{}.%s", "%s - {}", "{} (%s)", "{}[%s]", "%s/{}", "{}@%s"]
)
def test_case_and_component_in_either_order(tmp_path, pattern):
    cases = {"Dead_1.35 & <more>": 1.0, "T": -2.0}
    data = {k: v for case, factor in cases.items() for k, v in named(pattern % case, factor=factor).items()}
    source = read(write(tmp_path / "m.vtu", data))
    assert source.table(Kind.SHELL).cases == source.table(Kind.FRAME).cases == tuple(cases)
    for case, factor in cases.items():
        assert_on_their_cells(source, case, factor)


def test_any_letter_case_with_one_field_for_both_vy(tmp_path):
    data = {name.upper(): values for name, values in named().items()}
    data["VY"] = [107.0, 201.0, 307.0, 401.0]
    assert_on_their_cells(read(write(tmp_path / "G.vtu", data)), "G")


def test_a_shells_vy_does_not_hide_a_missing_frame_shear(tmp_path):
    with pytest.raises(InputError, match="frame forces lack Vy"):
        read(write(tmp_path / "G.vtu", named(names=[name for name in SHELL + FRAME if name != "Vy"])))


def test_several_files_are_several_cases(tmp_path):
    for folder in "GQ":
        (tmp_path / folder).mkdir()
    for names in (("G.vtu", "Q.vtk"), ("G/out.vtu", "Q/out.vtu")):
        source = read(*(write(tmp_path / name, named(factor=factor)) for factor, name in enumerate(names, 1)))
        assert_on_their_cells(source, "G")
        assert_on_their_cells(source, "Q", 2)
        assert len(source.mesh) == 4


def test_files_of_different_meshes_with_the_same_ids_are_refused(tmp_path):
    with pytest.raises(InputError, match="different meshes"):
        read(write(tmp_path / "a.vtu"), write(tmp_path / "b.vtu", cells=[("quad", [[0, 4, 2, 3]])]))


def test_units_in_names_win(tmp_path):
    units = ["N/mm"] * 3 + ["kNm/m"] * 3 + ["kN/m"] * 2
    data = {f"{name} [{unit}]": values for (name, values), unit in zip(named(names=SHELL).items(), units, strict=True)}
    assert_allclose(
        forces(read(write(tmp_path / "G.vtu", data), units=(None, None)), Kind.SHELL, 1), [100 + np.arange(8)]
    )
    data["nxx [kN/m2]"] = data.pop("nxx [N/mm]")
    with pytest.raises(InputError, match="does not suit nxx"):
        read(write(tmp_path / "G.vtu", data))


def test_the_unit_in_a_mapped_name_wins_too_if_it_suits(tmp_path):
    data = {"M11 [Nm/m]": [5000.0] * 4, "M22 [kNm]": [6.0] * 4}
    stated = {"mxx": "-M11 [Nm/m]", "myy": "M22 [kNm]"}
    source = read(write(tmp_path / "G.vtu", named(names=SHELL) | data), fields=stated)
    assert_allclose(forces(source, Kind.SHELL, 1)[0, 3:5], [-5, 6])


def test_mapped_names_with_signs_components_and_cases(tmp_path):
    data = {"SF G": np.arange(12.0).reshape(4, 3), "M11 G": [5.0] * 4, "myy_G": [6.0] * 4, "EID": [4, 3, 2, 1]}
    stated = {"NXX": "SF {case}[0]", "nyy": "sf {case}[2]", "mxx": "-M11 {case}", "element": "EID"}
    source = read(write(tmp_path / "m.vtu", data), fields=stated, zero=("nxy", "mxy", "vx", "vy"))
    assert_allclose(forces(source, Kind.SHELL, 2, "G"), [[6, 8, 0, -5, 6, 0, 0, 0]])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"fields": "M11"}, "must be a table"),
        ({"fields": {"mxz": "M11"}}, "not a component"),
        ({"fields": {"mxx": 3}}, "not a field name"),
        ({"fields": {"mxx": "SF"}}, "has 3 components"),
        ({"fields": {"mxx": "SF[3]"}}, "has 3 components"),
        ({"fields": {"mxx": "M11"}}, "lack mxx"),
        ({"fields": {"element": "EID"}}, 'no cell field "EID"'),
        ({"read_cases": ["g"]}, 'no case "g". Did you mean "G"'),
        ({"read_cases": "G"}, "neither a list"),
    ],
)
def test_bad_settings_are_named(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path / "G.vtu", {**named(), "SF": np.ones((4, 3))}), **settings)


def test_a_mesh_alone_needs_no_units_but_forces_do(tmp_path):
    source = read(write(tmp_path / "m.vtu", {"T": [20.0] * 4, "vx": [0.0] * 4}), units=(None, None))
    assert (source.mesh.unit, source.forces, list(source.mesh.fields)) == (None, (), ["T", "vx"])
    with pytest.raises(NeedsSetting, match="force unit"):
        read(write(tmp_path / "G.vtu", named()), units=(None, None))


def test_a_missing_component_is_an_error_unless_declared_zero(tmp_path):
    path = write(tmp_path / "G.vtu", named(names=SHELL[:6]))
    with pytest.raises(InputError, match=r'lack vx, vy.*zero = \["vx", "vy"\]'):
        read(path)
    assert_allclose(forces(read(path, zero=("vx", "vy")), Kind.SHELL, 1), [[*range(100, 106), 0, 0]])


def test_point_fields_give_a_point_per_node_and_a_notice_at_folds(tmp_path):
    data = {name: np.arange(7.0) + place for place, name in enumerate(SHELL)}
    flat = read(write(tmp_path / "G.vtu", point_data=data))
    assert_allclose(forces(flat, Kind.SHELL, 3)[:, 3], (4, 7, 5))
    assert not flat.notices
    assert said(read(write(tmp_path / "G.vtu", None, data, [*CELLS, ("triangle", [[0, 1, 5]])])), "at 2 of them")


def test_a_legacy_file_that_ends_within_a_line_draws_a_notice(tmp_path):
    path = write(tmp_path / "G.vtk", named(), binary=False)
    path.write_bytes(path.read_bytes().rstrip())
    assert said(read(path), "last line has no line break")


def test_modes_are_left_out_and_envelopes_need_consent(tmp_path):
    path = write(tmp_path / "m.vtu", named("G {}") | named("Mode 1 {}") | named("E Max {}") | named("E Min {}"))
    with pytest.raises(InputError, match='"E Max" is a Max/Min envelope'):
        read(path)
    source = read(path, envelopes=True)
    assert source.table(Kind.SHELL).cases == ("G", "E Max", "E Min")
    assert source.case_kinds == {"E Max": "envelope", "E Min": "envelope"}
    assert said(source, "left out: Mode 1")


@pytest.mark.parametrize("name", ["G.vtu", "G.vtk", "G.xdmf"])
@pytest.mark.parametrize("binary", [False, True])
def test_a_file_cut_anywhere_is_never_misread(tmp_path, name, binary):
    more = {"data_format": "HDF" if binary else "XML"} if name.endswith("xdmf") else {"binary": binary}
    path = write(tmp_path / name, named(names=SHELL), **more)
    data = path.read_bytes()
    for size in [0, *range(len(data) - 12, len(data) - 400, -13)]:
        path.write_bytes(data[:size])
        with pytest.raises(InputError, match=name):
            read(path)


@pytest.mark.parametrize("pattern", ["{{}}_{}", "{}_{{}}"])
def test_cases_may_have_the_names_of_forces(tmp_path, pattern):
    fields = named(pattern.format("T")) | named(pattern.format("N"), factor=2) | named(pattern.format("G"), factor=3)
    source = read(write(tmp_path / "model.vtu", fields))
    for factor, case in enumerate("TNG", 1):
        assert_on_their_cells(source, case, factor)


@pytest.mark.parametrize(("name", "more"), [("G.med", {}), ("G.msh", {"file_format": "gmsh22"})])
def test_fields_and_ids_in_med_and_binary_gmsh(tmp_path, name, more):
    source = read(write(tmp_path / name, {**named(), "element": [40, 30, 20, 10]}, **more))
    assert_on_their_cells(source, "G", ids=(40, 30, 20, 10))


def test_a_field_that_may_hold_the_ids_is_pointed_out(tmp_path):
    assert 'element = "ElemID"' in str(read(write(tmp_path / "G.vtu", {"ElemID": [4, 3, 2, 1]})).notices)
    assert not read(write(tmp_path / "G.vtu", {"ElemID": [1, 2, 3, 4]})).notices


def test_steps_of_a_series_may_have_names_but_not_the_same_time(tmp_path):
    def series(*times):
        with meshio.xdmf.TimeSeriesWriter(tmp_path / "run.xdmf", data_format="XML") as writer:
            writer.write_points_cells(POINTS, [("quad", np.array([[0, 1, 2, 3]]))])
            for value, time in enumerate(times, 1):
                writer.write_data(time, cell_data={name: [np.array([float(value)])] for name in SHELL})
        return read(tmp_path / "run.xdmf")

    assert_allclose(forces(series("G", "Q"), Kind.SHELL, 1, "Q"), [[2] * 8])
    with pytest.raises(InputError, match="two steps have the same time"):
        series(0, 0)
