"""Input beyond the limits is bad input, and an internal error is neither that nor a failed check."""

import h5py
import pytest
from click.testing import CliRunner

import rcpost
from rcpost.cli import main
from support.cli import run
from support.tables import write

HEAD = "element,case,N,Vy,Vz,T,My,Mz\n"
UNITS = ("--force-unit=kN", "--length-unit=m")
PROJECT = """format = 1
code = "en1992-2023"
[[sections]]
name = "beam"
elements = "all"
shape = "rectangle"
width = 300
height = 500
concrete = "C30/37"
steel = "B500B"
cover = 30
"""


def refusal(*arguments):
    result = run(*arguments)
    assert result.exit_code == 2
    return " ".join(result.output.split())


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("x = " + "[" * 30 + "]" * 30, "nested deeper than the limit of 20"),
        ("x = " + "{ a = " * 5000, "nested deeper"),
        ("a." * 100_000 + "b = 1", "nested deeper"),
        ("roll = " + "9" * 400, "roll: a number is beyond the limit"),
        ("roll = " + "9" * 5000, "a number is beyond the limit"),
        (f'links = "8@{"9" * 400}"', "too long for bars"),
        ('links = "999999x8@200"', "so many legs"),
    ],
    ids=lambda text: text[:12],
)
def test_nesting_and_numbers_in_a_project(tmp_path, line, cause):
    assert cause in refusal("check", write(tmp_path / "p.toml", PROJECT + line), "--out", tmp_path / "out")


def test_nesting_on_the_command_line(tmp_path):
    assert "nested deeper" in refusal("inspect", tmp_path / "f.csv", "--set", "zero=" + "[" * 2000)


@pytest.mark.parametrize(
    ("row", "cause"),
    [("x" * 1001 + ",G,1,2,3,4,5,6", "name of 1,001 characters"), ("1,G,1,2,3,4,5,6" + "," * 20_000, "20,008 cells")],
    ids=["id", "columns"],
)
def test_long_ids_and_wide_rows(tmp_path, row, cause):
    assert cause in refusal("inspect", write(tmp_path / "f.csv", f"{HEAD}{row}\n"), *UNITS)


@pytest.mark.parametrize(("count", "chunks"), [(3, None), (300_000_000, None), (300_000_000, (1000, 3))])
def test_an_array_that_is_declared_but_not_stored(tmp_path, count, chunks):
    table = write(tmp_path / "f.csv", f"{HEAD}1,G,1,2,3,4,5,6\n")
    (path,) = rcpost.convert(table, tmp_path / "f.h5", force_unit="kN", length_unit="m")
    with h5py.File(path, "a") as file:
        file.create_dataset("mesh/points", (count, 3), "f8", chunks=chunks)
    assert f"declares {3 * count:,} values" in refusal("inspect", path)


@pytest.mark.parametrize(
    ("error", "words"),
    [(ZeroDivisionError("by zero"), "Internal error"), (SystemExit(1), "Internal error"), (MemoryError(), "memory")],
)
def test_an_internal_error_has_its_own_status_and_a_short_message(monkeypatch, error, words):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("rcpost.cli.convert.reading_settings", fail)
    result = CliRunner(env={"RCPOST_TRACEBACK": None}).invoke(main, ["convert", "f.csv", "--out", "f.h5"])
    assert (result.exit_code, words in result.output, "Traceback" in result.output) == (3, True, False)
