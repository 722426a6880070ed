"""Starting a project from result files."""

from pathlib import Path
from typing import Any

from rcpost.api.defaults import Unstated
from rcpost.api.paths import Files, PathArgument, as_paths, relative_name
from rcpost.codes.base import Code
from rcpost.model.errors import InputError
from rcpost.output.files.publishing import publishing_file
from rcpost.output.files.starter_project import starter_project
from rcpost.project.annexes import NO_ANNEX, code_with, load_annex, split_code
from rcpost.structure.statics import survey_settled

_DEFAULT_CODE = Unstated("en1992-2023")


def init(
    files: Files,
    out: PathArgument = "project.toml",
    *,
    code: str = _DEFAULT_CODE,
    annex: str | None = None,
    **settings: Any,
) -> Path:
    """Write a commented project file with a section for each property or group, and its bars left to fill in.

    Args:
        out: The new file, or a folder for `project.toml`. A file that is there already is never replaced.
        code: Left out, it gives way to that of the annex.
        annex: A country, such as "UK", or an annex file.
        settings: The keys of a project's `[results]`, such as `force_unit="kN"`.
    """
    paths, target = as_paths(files), Path(out)
    if target.is_dir() or not target.suffix:
        target /= "project.toml"
    if target.exists():
        raise InputError(target, "this exists already, and is left as it is", "Move it, or choose another name.")
    edition = _edition(code, annex)
    found, findings = survey_settled(paths, settings)
    if not found.source.forces:
        cause = "there are no section forces in it"
        raise InputError(", ".join(map(str, paths)), cause, "Add the file with the shell or frame forces.")
    names = [relative_name(path, target.parent) for path in paths]
    text = starter_project(found, findings, names, settings, edition, _annex_name(edition, target.parent))
    with publishing_file(target, paths) as file:
        file.write_text(text, encoding="utf-8")
    return target


def _edition(code: str, annex: str | None) -> Code[Any]:
    name, named = split_code(code)
    if annex and named:
        raise InputError("settings, annex", "the code names an annex too", "Keep one.")
    annex = annex or named
    if annex and isinstance(code, Unstated) and annex.strip().lower() != NO_ANNEX:
        name = load_annex(annex, Path(), "settings, annex").code or name
    return code_with(name, annex, Path())


def _annex_name(edition: Code[Any], folder: Path) -> str | None:
    if not (annex := edition.annex):
        return None
    return relative_name(annex.files[0], folder) if annex.files else annex.name
