"""All that the first release offered is still there, and is called the same way. Its figures are not pinned."""

import copy
import importlib
import json
import runpy
from types import SimpleNamespace

import pytest

import rcpost
from support.shared import ROOT

FOLDER = ROOT / "tests/fixtures/release-1"
RECORD = json.loads((FOLDER / "record.json").read_text(encoding="utf-8"))
present = SimpleNamespace(**runpy.run_path(str(FOLDER / "interface.py")))


def lost(released, now, path=""):
    """The names in a list or tree that are gone. A run without verdicts may leave "worst" empty."""
    gone = [f"{path}{name}" for name in released if name not in now]
    if isinstance(released, dict):
        for name in released.keys() & now.keys():
            gone += lost(released[name], now[name], f"{path}{name}/") if now[name] or name != "worst" else []
    return gone


def broken_calls(released, now):
    """The parameters for which a call that worked would fail, or mean something else."""
    old, new = (
        {
            name: (place, kind, default)
            for place, text in enumerate(each)
            for name, kind, default in [text.split(" ", 2)]
        }
        for each in (released, now)
    )
    broken = [
        name
        for name, (_, kind, default) in new.items()
        if name not in old and default == "required" and not kind.startswith("var_")
    ]
    for name, (place, kind, default) in old.items():
        new_place, new_kind, new_default = new.get(name, (None, None, None))
        reached = new_kind == kind or (new_kind == "positional_or_keyword" and not kind.startswith("var_"))
        moved = kind.startswith("positional") and new_place != place
        if not reached or moved or default not in ("required", new_default):
            broken.append(name)
    return broken


@pytest.mark.parametrize("name", RECORD["names"])
def test_public_names(name):
    module, _, attribute = name.partition(":")
    assert name in present.DOCUMENTED or attribute in importlib.import_module(module).__all__
    released, now = RECORD["names"][name], present.described(present.named(name))
    assert broken_calls(released.get("parameters", []), now.get("parameters", [])) == []
    for member, parameters in released.get("attributes", {}).items():
        assert member in now["attributes"]
        assert broken_calls(parameters, now["attributes"][member]) == [], member


@pytest.mark.parametrize("command", RECORD["commands"])
def test_commands_and_flags(command):
    released, now = RECORD["commands"][command], present.command_line(command)
    assert lost(list(released), now) == []
    assert [word for word in now if now[word]["required"] and not released.get(word, {}).get("required")] == []
    for word, was in released.items():
        assert now[word]["takes"] in (was["takes"], "many" if was["takes"] == "one" else None), word
        assert not now[word]["choices"] or (was["choices"] and set(was["choices"]) <= set(now[word]["choices"])), word


SLAB = {"name": "slab", "elements": "all", "shape": "shell", "thickness": 250, "cover": 30, "bottom": "12@150"}
PROJECT = {
    "format": 1,
    "code": "en1992-2023",
    "results": {"files": [str(ROOT / "sample_models/tank/forces.h5")]},
    "combinations": {"QP": {"kind": "quasi-permanent"}},
    "defaults": {"concrete": "C30/37", "steel": "B500B"},
    "sections": [SLAB],
}


@pytest.mark.parametrize("table", [table for table in RECORD["tables"] if table != "results"])
def test_project_keys(table):
    """A table is refused for its first unknown key. So if that is the one added last, all the others are known."""
    project = inner = copy.deepcopy(PROJECT)
    for step in filter(None, table.removesuffix(" of frames").split(".")):
        if step.endswith("[]"):
            inner = inner.setdefault(step[:-2], [{}])[0]
        else:
            inner[step] = inner[step] if isinstance(inner.get(step), dict) else {}
            inner = inner[step]
    if table.startswith("zones"):
        inner["top"] = inner["bottom"] = "2x16" if table.endswith("frames") else "16@200"
    inner |= {key: 1 for key in [*RECORD["tables"][table], "no_such_key"] if key not in inner}
    with pytest.raises(rcpost.InputError, match='unknown key "no_such_key"'):
        rcpost.check(project)


def test_the_keys_of_results():
    """This table hands keys that it does not know to the adapters, so each is given a value."""
    keys = {"force_unit": "kN", "length_unit": "m", "program": "plain", "zero": [], "envelopes": False, "up": "z"}
    keys |= {"files": [str(FOLDER / "beam/frames.csv")], "shell_axes": "reference", "frame_axes": "reference"}
    assert sorted(keys) == RECORD["tables"]["results"]
    assert rcpost.read(keys.pop("files"), **keys).forces
    assert lost(RECORD["adapters"], present.adapter_settings()) == []


@pytest.mark.parametrize("run", RECORD["runs"])
def test_the_released_samples_write_the_same_files_columns_and_keys(run, tmp_path):
    assert lost(RECORD["runs"][run], present.written_by(run, tmp_path)) == []


def test_the_samples_keep_their_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for file in FOLDER.glob("*/*.toml"):
        if not (tmp_path / file.parent.name).exists():
            rcpost.example(file.parent.name)
        assert (tmp_path / file.relative_to(FOLDER)).exists()
