"""rcpost's forces file returns what was stored, and reads nothing else."""

import pickle
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace

import h5py
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from rcpost.model import Axes, ForceTable, Group, InputError, Kind, Mesh, ReadOptions, Source
from rcpost_adapters.hdf5 import Hdf5Adapter

ADAPTER = Hdf5Adapter()


def read(*paths):
    return ADAPTER.read(paths, ReadOptions())


@pytest.fixture
def source():
    random = np.random.default_rng(1)
    mesh = Mesh.from_blocks(
        random.random((5, 3)), [("quad", [[0, 1, 2, 3]]), ("line", [[0, 4]]), ("triangle", [[0, 1, 4]])],
        ["Плита/1", "7", "7"], unit=1000.0, groups={"level 1/a": np.array([0, 2]), "empty": np.zeros(0, int)},
        fields={"zone": np.array(["Ø", "b", ""]), "x/axis": random.random((3, 3)), "flag": np.arange(3) > 1},
    )  # fmt: skip
    values = random.normal(size=(5, 2, 8))
    values[3, 1] = np.nan
    ids, points = np.array(["Плита/1", "7"]), np.array(["1", "2", "3", "4", ""])
    axes = Axes("vector", (1.0, 0.0, 0.0), ids, random.random((2, 3)), None, np.array([30.0, 0.0]))
    shells = ForceTable(Kind.SHELL, ids, np.array([0, 4, 5]), points, ("G", "Q Max"), values, axes, ("nxx", "nxy"))
    frames = [ForceTable.from_array(Kind.FRAME, ["7"], [case], random.normal(size=(1, 1, 6))) for case in "GW"]
    groups = [
        Group("S200", Kind.SHELL, ids, True, {"thickness": 200.0, "concrete": "В25"}),
        Group("B", Kind.FRAME, ids[1:]),
    ]
    return Source("ETABS", mesh, [shells, *frames], {"G": "case", "Q Max": "envelope"}, groups, (0, 1, 0), ["Note ²"])


@pytest.fixture
def path(source, tmp_path):
    ADAPTER.write(source, tmp_path / "forces.h5")
    return tmp_path / "forces.h5"


def assert_same(ours, theirs):
    for name in {field.name for field in fields(ours)} - {"origin", "files", "units"}:
        a, b = getattr(ours, name), getattr(theirs, name)
        if name in ("mesh", "axes"):
            assert_same(a, b)
        elif name in ("forces", "groups") and isinstance(a, list):
            for pair in zip(a, b, strict=True):
                assert_same(*pair)
        else:
            np.testing.assert_equal(a[:] if name == "values" else a, b)


def test_nothing_is_lost(source, path):
    assert_same(read(path), source)


def test_a_file_can_replace_the_one_that_it_is_read_from(source, path):
    ADAPTER.write(read(path), path)
    assert_same(read(path), source)
    assert [file.name for file in path.parent.iterdir()] == ["forces.h5"]


def test_a_file_that_is_open_in_h5py_can_be_read(source, path):
    with h5py.File(path):
        assert_same(read(path), source)


def test_compact_files_round_to_single_floats(source, path):
    ADAPTER.write(source, path, compact=True)
    values = read(path).forces[0].values[1:4]
    assert values.dtype == np.float64
    assert_array_equal(values, source.forces[0].values[1:4].astype(np.float32))


@pytest.mark.parametrize("compact", [False, True])
def test_threads_and_other_processes_read_the_same_runs(tmp_path, compact):
    values = np.arange(2000 * 3 * 6.0).reshape(2000, 3, 6)
    table = ForceTable.from_array(Kind.FRAME, np.arange(2000), "GQW", values)
    ADAPTER.write(Source("test", forces=[table]), tmp_path / "f.h5", compact=compact)
    sent = pickle.dumps(read(tmp_path / "f.h5").forces[0].values)
    lazy = pickle.loads(sent)
    with ThreadPoolExecutor(4) as pool:
        runs = list(pool.map(lambda start: lazy[start : start + 70], range(0, 2100, 70)))
    assert_array_equal(np.concatenate(runs), values)
    assert len(sent) < 1000


def test_forces_are_copied_in_runs(tmp_path):
    values = np.broadcast_to(np.arange(8.0), (2000, 600, 8))
    table = ForceTable.from_array(Kind.SHELL, np.arange(2000), [str(case) for case in range(600)], values)
    ADAPTER.write(Source("test", forces=[table]), tmp_path / "a.h5")
    tracemalloc.start()
    ADAPTER.write(read(tmp_path / "a.h5"), tmp_path / "b.h5")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < values.nbytes / 3
    assert_array_equal(read(tmp_path / "b.h5").forces[0].values[1999:], values[:1])


def test_a_file_that_changes_while_in_use_is_noticed(source, path):
    values = read(path).forces[0].values
    ADAPTER.write(replace(source, mesh=None), path)
    with pytest.raises(InputError, match="changed"):
        values[:1]


@pytest.mark.parametrize("dtype", ["<f4", ">f8", "i4"])
def test_the_smallest_file_that_a_user_can_write(tmp_path, dtype):
    with h5py.File(tmp_path / "f.h5", "w") as file:
        file.attrs.update(content="forces", format=1)
        file["frames/elements"], file["frames/cases"] = [11, 12], ["G"]
        file["frames/values"] = np.arange(12).reshape(2, 1, 6).astype(dtype)
    table = read(tmp_path / "f.h5").table(Kind.FRAME)
    assert (table.elements.tolist(), table.cases, table.values[1:].tolist()) == (
        ["11", "12"],
        ("G",),
        [[[*range(6, 12)]]],
    )


def spoil_values(file, **how):
    del file["shells/values"]
    file.create_dataset("shells/values", (5, 2, 8), "f8", **how)


def make_virtual(file):
    del file["shells/values"]
    layout = h5py.VirtualLayout((5, 2, 8), "f8")
    layout[:] = h5py.VirtualSource("other.h5", "values", (5, 2, 8))
    file.create_virtual_dataset("shells/values", layout)


def make_huge(file):
    del file["mesh/points"]
    file.create_dataset("mesh/points", (10**10, 3), "f8", chunks=(1000, 3))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda file: file.attrs.update(format=2), "format 2.*Upgrade"),
        (lambda file: file.attrs.update(content="results"), "results of an rcpost check"),
        (lambda file: file.attrs.clear(), "not an rcpost forces file"),
        (lambda file: file.attrs.update(units="kN, m"), "Store forces in N and mm"),
        (lambda file: file.pop("shells/cases"), '"cases" is missing'),
        (lambda file: file.update(more=h5py.ExternalLink("other.h5", "/")), "external links are not followed"),
        (lambda file: spoil_values(file, external="other.bin"), "not followed"),
        (make_virtual, "not followed"),
        (spoil_values, "never written"),
        (lambda file: spoil_values(file, chunks=(1, 2, 8)), "never written"),
        (make_huge, "more than the limit"),
    ],
)
def test_bad_files_are_refused_by_name(path, spoil, message):
    with h5py.File(path, "a") as file:
        spoil(file)
    assert ADAPTER.claims(path, ReadOptions())
    with pytest.raises(InputError, match=message):
        read(path)


def test_a_truncated_file_is_refused(path):
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(InputError, match=r"forces\.h5.*cut short"):
        read(path)


FULL_DISK = """
import resource
import numpy as np
from rcpost.model import ForceTable, InputError, Kind, Source
from rcpost_adapters.hdf5 import Hdf5Adapter

table = ForceTable.from_array(Kind.FRAME, np.arange(500), ["G"], np.ones((500, 1, 6)))
for size in (100, 3_000, 12_000):
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, resource.getrlimit(resource.RLIMIT_FSIZE)[1]))
    try:
        Hdf5Adapter().write(Source("test", forces=[table]), "f.h5")
    except InputError as error:
        print(error)
"""


def test_a_full_disk_is_an_error_and_no_crash(tmp_path):
    pytest.importorskip("resource", reason="Windows cannot limit the size of files")
    run = subprocess.run([sys.executable, "-B", "-c", FULL_DISK], cwd=tmp_path, capture_output=True, text=True)
    assert (run.returncode, run.stderr, run.stdout.count("f.h5: cannot be written")) == (0, "", 3)
    assert not list(tmp_path.iterdir())
