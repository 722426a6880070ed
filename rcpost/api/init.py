"""Starting a project from result files."""

from pathlib import Path
from typing import Any

from rcpost.api.paths import Files, PathArgument, as_paths, relative_name
from rcpost.codes import make_code
from rcpost.model.errors import InputError
from rcpost.output.files.publishing import publishing_file
from rcpost.output.files.starter_project import starter_project
from rcpost.structure.statics import survey_settled


def init(files: Files, out: PathArgument = "project.toml", *, code: str = "en1992-2023", **settings: Any) -> Path:
    """Write a commented project file with a section for each property or group, and its bars left to fill in.

    Args:
        out: The new file, or a folder for `project.toml`. A file that is there already is never replaced.
        settings: The keys of a project's `[results]`, such as `force_unit="kN"`.
    """
    paths, target = as_paths(files), Path(out)
    if target.is_dir() or not target.suffix:
        target /= "project.toml"
    if target.exists():
        raise InputError(target, "this exists already, and is left as it is", "Move it, or choose another name.")
    edition = make_code(code, place="settings")
    found, findings = survey_settled(paths, settings)
    if not found.source.forces:
        cause = "there are no section forces in it"
        raise InputError(", ".join(map(str, paths)), cause, "Add the file with the shell or frame forces.")
    text = starter_project(found, findings, [relative_name(path, target.parent) for path in paths], settings, edition)
    with publishing_file(target, paths) as file:
        file.write_text(text, encoding="utf-8")
    return target
