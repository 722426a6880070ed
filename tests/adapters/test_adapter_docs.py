"""The examples on the pages about adapters do what the pages say."""

import os
import re
import runpy
import subprocess
import sys
import tomllib

import pandas as pd

from rcpost.model import Kind
from support.shared import ROOT
from support.solvers import forces, read


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_a_separate_package_is_found_by_its_entry_point(tmp_path):
    for name, text in re.findall(r"(?ms)^`([\w.]+)`\n\n```\w+\n(.*?)^```", page("writing-an-adapter.md")):
        (tmp_path / name).write_text(text, "utf-8")
    # What an installer makes of pyproject.toml.
    project = tomllib.loads((tmp_path / "pyproject.toml").read_text("utf-8"))["project"]
    (record := tmp_path / "rcpost_slabby-1.0.dist-info").mkdir()
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: 1.0\n", "utf-8")
    ((group, entries),) = project["entry-points"].items()
    (record / "entry_points.txt").write_text(
        f"[{group}]\n" + "".join(f"{k} = {v}\n" for k, v in entries.items()), "utf-8"
    )
    command = [
        sys.executable,
        "-c",
        "from rcpost.cli import main; main()",
        "convert",
        "floor.slabby",
        "--out",
        "out.csv",
    ]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path)}, check=True)
    (row,) = pd.read_csv(tmp_path / "out.csv").itertuples()
    assert (row.element, row.case, row.mxx, row.myy, row.mxy, row.vx) == ("P1", "G", 45, 12, -3, 20)


def test_the_forces_files_of_the_format_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "page.py").write_text(
        "\n".join(re.findall(r"(?s)```python\n(.*?)```", page("hdf5-format.md"))), "utf-8"
    )
    runpy.run_path("page.py")
    assert forces(read(tmp_path / "small.h5"), Kind.SHELL, 102, "G").tolist() == [[0, 0, 0, 45, 0, 0, 0, 0]]
