import hashlib
import json

import h5py
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkThreshold

import rcpost
from rcpost import InputError, Mesh
from rcpost.mapping.elements import Elements
from rcpost.model import Kind
from rcpost.model.forces import Coded
from rcpost.output.files.csv_file import write_csv
from rcpost.output.files.vtu_file import write_vtu
from rcpost.output.terminal.console import print_summary
from support.cli import run
from support.models import BEAM, SLAB, frames, grid, project, shells, table
from support.shared import ROOT
from support.vtu import read_vtu

NAMES = ["<script>alert(1)</script>", "=1+1", "A&B", "Плита «1»", 'a,"b"', "[red]x[/red]", "-2+3", "@x"]


def mixed_model():
    points, quads = grid(3, 2)
    blocks = [
        ("line", [[0, 1]]),
        ("quad", quads[:1]),
        ("triangle", [[1, 2, 6]]),
        ("line", [[1, 2]]),
        ("quad", quads[2:4]),
    ]
    mesh = Mesh.from_blocks(points, blocks, ids=[70, 3, 11, 5, 2, 9])
    tables = {
        "shells": table(Kind.SHELL, element=[2, 3, 11], mxx=[45, 0, 0], myy=[0, -70, 5]),
        "frames": table(Kind.FRAME, element=[5, 70], My=[100, 10]),
    }
    return rcpost.from_arrays(**tables, mesh=mesh, force_unit="kN", length_unit="m")


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    return folder, rcpost.check(project(SLAB, BEAM), mixed_model(), out=folder, states=True)


def test_the_map_is_the_users_mesh_in_its_order(written):
    folder, result = written
    grid_, fields = read_vtu(folder / "utilisation.vtu")
    mesh = mixed_model().mesh
    assert_array_equal(vtk_to_numpy(grid_.GetPoints().GetData()), mesh.points)
    assert_array_equal(vtk_to_numpy(grid_.GetCells().GetConnectivityArray()), mesh.connectivity)
    assert [grid_.GetCellType(cell) for cell in range(6)] == [3, 9, 5, 3, 9, 9]
    assert fields["element"].tolist() == [70, 3, 11, 5, 2, 9]
    assert fields["status"].tolist() == ["pass", "fail", "pass", "pass", "pass", "no forces"]
    assert (fields["crack_width"][:5] > 0).tolist() == [False, True, False, True, True]
    assert_array_equal(fields["util_crack"], result.elements.util_crack)
    assert fields["combination_crack"].tolist() == ["", "quasi-permanent", "", "quasi-permanent", "quasi-permanent", ""]
    assert_allclose(np.abs(fields["crack_direction_top"][1]), [1, 0, 0], atol=1e-6)  # myy opens a crack along x
    assert_allclose(np.abs(fields["crack_direction_bottom"][4]), [0, 1, 0], atol=1e-6)
    assert_allclose(fields["axis_z"][:5], np.tile([0, 0, 1], (5, 1)))


def test_a_threshold_above_1_finds_failures_and_elements_without_a_verdict(written):
    threshold = vtkThreshold()
    threshold.SetInputData(read_vtu(written[0] / "utilisation.vtu")[0])
    threshold.SetInputArrayToProcess(0, 0, 0, 1, "utilisation")
    threshold.SetLowerThreshold(1.0)
    threshold.Update()
    assert vtk_to_numpy(threshold.GetOutput().GetCellData().GetArray("element")).tolist() == [3, 9]


def test_all_files_agree(written):
    folder, result = written
    elements = pd.read_csv(folder / "elements.csv")
    assert list(elements)[:7] == [
        "element",
        "section",
        "status",
        "utilisation",
        "governing_check",
        "governing_combination",
        "crack_width",
    ]
    numbers = list(result.elements.select_dtypes("number"))
    assert_allclose(elements[numbers], result.elements[numbers], atol=1e-6)
    stored = rcpost.load_results(folder)
    assert stored.elements.equals(result.elements)
    assert stored.summary == result.summary == json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    in_memory = rcpost.check(project(SLAB, BEAM), mixed_model(), states=True).states
    assert list(in_memory)[:6] == ["element", "point", "combination", "sigma_s", "sigma_c", "crack_width"]
    pd.testing.assert_frame_equal(result.states, in_memory, atol=1e-6, check_dtype=False)


def test_the_summary_holds_the_checksums_of_the_inputs():
    folder = ROOT / "sample_models/beam"
    expected = [hashlib.sha256((folder / name).read_bytes()).hexdigest() for name in ("project.toml", "frames.csv")]
    assert [entry["sha256"] for entry in rcpost.check(folder / "project.toml").summary["inputs"]] == expected


def test_users_names_stay_text(tmp_path, capsys):
    points, quads = grid(len(NAMES), 1)
    source = shells(Mesh.from_blocks(points, [("quad", quads)], ids=NAMES), element=NAMES, mxx=60.0)
    keys = project(*(SLAB | {"name": name, "elements": {"ids": [name]}} for name in NAMES))
    keys["combinations"] = {"=cmd|' /c'!A1 & <Б>": keys["combinations"]["quasi-permanent"]}
    result = rcpost.check(keys, source, out=tmp_path, states=True)
    fields = read_vtu(tmp_path / "utilisation.vtu")[1]
    assert fields["section"].tolist() == fields["element"].tolist() == result.states.element.tolist() == NAMES
    assert set(fields["governing_combination"]) == set(keys["combinations"])
    assert (tmp_path / "elements.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert pd.read_csv(tmp_path / "elements.csv").section.tolist() == [f"'{n}" if n[0] in "=-@" else n for n in NAMES]
    print_summary(result.summary)
    printed = capsys.readouterr().out
    assert all(name in printed for name in NAMES)


def test_results_of_a_newer_format_are_refused_by_name(tmp_path):
    rcpost.check(project(BEAM), frames(My=1), out=tmp_path)
    with h5py.File(tmp_path / "results.h5", "r+") as file:
        file.attrs["format"] = 2
    with pytest.raises(InputError, match="format 2 is newer"):
        rcpost.load_results(tmp_path)


@pytest.mark.parametrize("name", ["forces.csv", "forces.h5"])
def test_converted_forces_give_the_same_results(tmp_path, name):
    written = rcpost.convert(mixed_model(), tmp_path / name)
    assert [path.name for path in written] == (
        ["forces.shells.csv", "forces.frames.csv"] if name.endswith("csv") else [name]
    )
    again = rcpost.read(written, force_unit="kN", length_unit="m")
    found, expected = (
        rcpost.check(project(SLAB, BEAM), s).elements.set_index("element") for s in (again, mixed_model())
    )
    assert_allclose(found.utilisation, expected.utilisation[found.index])


def test_convert_writes_kn_and_m(tmp_path):
    (tmp_path / "in.csv").write_text("element,case,N,Vy,Vz,T,My,Mz\n=B1,G,1500,0,0,0,2500000,-100\n", encoding="utf-8")
    assert (
        run(
            "convert", tmp_path / "in.csv", "--out", tmp_path / "out.csv", "--force-unit", "N", "--length-unit", "mm"
        ).exit_code
        == 0
    )
    assert (tmp_path / "out.csv").read_text(
        encoding="utf-8"
    ) == 'element,case,N,Vy,Vz,T,My,Mz\n"\'=B1","G",1.5,0,0,0,2.5,-0.0001\n'
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.csv", "out.csv"]


def test_an_element_without_forces_survives_conversion(tmp_path):
    source = frames(**dict.fromkeys(["N", "Vy", "Vz", "T", "My", "Mz"], (1.0, np.nan)))
    again = rcpost.read(rcpost.convert(source, tmp_path / "f.csv"), force_unit="kN", length_unit="m")
    assert rcpost.check(project(BEAM), again).elements.status.tolist() == ["pass", "no forces"]


def test_long_files_are_written_in_pieces_that_join_up(tmp_path):
    count, labels = 60_001, np.array(["", "Плита", 'a,"b"'])
    mesh = Mesh.from_blocks([[0, 0], [1, 0]], [("line", np.tile([0, 1], (count, 1)))])
    name, codes = 'a "b"\t<c>', np.arange(count) % 3
    columns = {"row": np.arange(count) / 4, name: Coded(codes, labels)}
    write_csv(tmp_path / "long.csv", columns)
    write_vtu(tmp_path / "long.vtu", mesh, columns)
    for found in (pd.read_csv(tmp_path / "long.csv", keep_default_na=False), read_vtu(tmp_path / "long.vtu")[1]):
        assert_array_equal(found["row"], np.arange(count) / 4)
        assert list(found[name]) == labels[codes].tolist()


def test_ids_are_numbers_only_if_they_are_plain_digits():
    ids = ["7", "120", "0", "9" * 18, "9" * 19, "12a", "-3", "1.5", "٣"]
    mesh = Mesh.from_blocks([[0, 0], [1, 0]], [("line", [[0, 1]] * len(ids))], ids=ids)
    assert Elements.of(rcpost.Source("", mesh)).numbers.tolist() == [7, 120, 0, 10**18 - 1, -1, -1, -1, -1, -1]
