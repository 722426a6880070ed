"""Reading and validating a project file."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from rcpost.model.errors import InputError, nearest
from rcpost.model.limits import MAX_NESTING, MAX_PROJECT_BYTES, check_file_size, check_settings, too_deep, too_large
from rcpost.model.settings import spelled, validate
from rcpost.model.text import read_text
from rcpost.project.keys.bars import FrameZone, ShellZone, is_for_shells
from rcpost.project.keys.sections import FrameKeys, ShellKeys, Spec, foreign_keys
from rcpost.project.keys.shapes import SHAPE_KEYS, shape_name
from rcpost.project.keys.top_level import FORMAT, ProjectKeys

ProjectLike = str | PathLike[str] | Mapping[str, Any]
_SHAPES = ("shell", *SHAPE_KEYS)
# Two ways to say one thing: a section's own displaces the other in `[defaults]`.
_ALTERNATIVES = {"creep": "modular_ratio", "modular_ratio": "creep"}
# Strings, which stay as they are, or a no-break space outside them, as text copied from a web page has.
_PASTED_SPACES = re.compile(r'"(?:[^"\\\n]|\\.)*"|\'[^\'\n]*\'|(\xa0)')
# The parser's time and memory grow with the square of a key's parts.
_LONG_DOTTED_KEY = re.compile(rf"^[ \t\[]*+(?:[\w\"' -]++\.){{{5 * MAX_NESTING}}}", re.MULTILINE)
_QUOTED_PATH = re.compile(r'"([^"\n]*\\[^"\n]*\.[\w$]{1,6})"')


@dataclass(frozen=True)
class Project:
    """A validated project.

    Attributes:
        path: None if it was given as a mapping; its files are then relative to the working folder.
        written: The file's content as it stands.
    """

    path: Path | None
    written: Mapping[str, Any]
    keys: ProjectKeys
    sections: tuple[Spec, ...]
    zones: tuple[ShellZone | FrameZone, ...]

    @property
    def place(self) -> str:
        return str(self.path or "project")

    def resolve(self, name: str) -> Path:
        """A file that the project names."""
        return (self.path.parent if self.path else Path()) / name.replace("\\", "/")


def load_project(project: ProjectLike | Project, path: Path | None = None) -> Project:
    """Read a project file, or take a mapping with the same content; `path` is the file that such a one came from."""
    if isinstance(project, Project):
        return project
    path = path if isinstance(project, Mapping) else Path(project)
    written = project if isinstance(project, Mapping) else read_toml(Path(project))
    place = path or "project"
    if isinstance(project, Mapping):
        check_settings(written, place)
    version = next((value for key, value in written.items() if key.lower() == "format"), None)
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            place, f"format {version} is newer than format {FORMAT}, which this rcpost reads", "Upgrade rcpost."
        )
    keys = validate(ProjectKeys, written, place)
    defaults = _spelled(keys.defaults, f"{place}, [defaults]")
    sections = tuple(_section(table, defaults, place, number) for number, table in enumerate(keys.sections, 1))
    zones = tuple(_zone(table, place, number) for number, table in enumerate(keys.zones, 1))
    return Project(path, written, keys, sections, zones)


def read_toml(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise InputError(path, "there is no such project file", 'Check the path, or start one with "rcpost init".')
    check_file_size(path, MAX_PROJECT_BYTES)
    if not (text := read_text(path)).strip():
        raise InputError(path, "the file is empty", "Save it again.")
    try:
        return parse_toml(_QUOTED_PATH.sub(_literal_path, _PASTED_SPACES.sub(_plain_spaces, text)), path)
    except tomllib.TOMLDecodeError as error:
        remedy = "Text needs straight quotes, numbers a decimal point, and a { } table must stay on one line."
        raise InputError(path, f"this is not valid TOML: {error}", remedy) from None


def parse_toml(text: str, place: object) -> dict[str, Any]:
    """Within the limits of nesting and of numbers. Text that is not TOML raises `TOMLDecodeError`."""
    if _LONG_DOTTED_KEY.search(text):
        raise too_deep(place)
    try:
        content = tomllib.loads(text)
    except RecursionError:
        raise too_deep(place) from None
    except tomllib.TOMLDecodeError:
        raise
    except ValueError:  # Python's own limit on the digits of a whole number
        raise too_large(place) from None
    check_settings(content, place)
    return content


def _plain_spaces(match: re.Match[str]) -> str:
    return " " if match[1] else match[0]


def _literal_path(match: re.Match[str]) -> str:
    r"""A Windows path pasted between double quotes keeps its backslashes: "runs\new.csv" holds no line break."""
    if "\\" in re.sub(r"\\\\|\\u[0-9a-fA-F]{4}", "", match[1]):
        return match[0].replace("\\", "\\\\")
    return match[0]


def _spelled(table: Mapping[str, Any], place: str) -> dict[str, Any]:
    try:
        return spelled(table, tuple(dict.fromkeys(ShellKeys.known_keys() + FrameKeys.known_keys())))
    except ValueError as error:
        raise InputError(place, str(error)) from None


def _name(table: Mapping[str, Any], number: int) -> str:
    return next((f'"{value}"' for key, value in table.items() if key.lower() == "name"), str(number))


def _section(table: Mapping[str, Any], defaults: Mapping[str, Any], file: object, number: int) -> Spec:
    place = f"{file}, section {_name(table, number)}"
    own = _spelled(table, place)
    shape = shape_name(str(own.get("shape", defaults.get("shape", ""))))
    if shape not in _SHAPES:
        raise InputError(
            f"{place}, shape", f'unknown shape "{shape}"' if shape else "this key is missing", nearest(shape, _SHAPES)
        )
    if foreign := sorted(foreign_keys(shape) & own.keys()):
        raise InputError(place, f"a {shape} has no {', '.join(foreign)}", "Remove the key, or change the shape.")
    unsuited = set(foreign_keys(shape)) | {_ALTERNATIVES[key] for key in own.keys() & _ALTERNATIVES.keys()}
    unsuited |= {key for key in ("bottom", "top") if is_for_shells(defaults.get(key)) == (shape != "shell")}
    # A default row_gap is that of frames alone.
    unsuited |= {"row_gap"} if shape == "shell" else set()
    merged = {key: value for key, value in defaults.items() if key not in unsuited} | own
    if _ALTERNATIVES.keys() <= merged.keys():
        raise InputError(place, "both creep and modular_ratio are given", "Keep one.")
    return validate(ShellKeys, merged, place) if shape == "shell" else validate(FrameKeys, merged, place)


def _zone(table: Mapping[str, Any], file: object, number: int) -> ShellZone | FrameZone:
    place = f"{file}, zone {_name(table, number)}"
    given = {key.lower(): value for key, value in table.items()}
    kinds = {is_for_shells(given.get(face)) for face in ("bottom", "top")}
    spaced = any("@" in str(given.get(face)) for face in ("bottom", "top"))
    if "shear_links" in given or True in kinds or (spaced and False not in kinds):
        return validate(ShellZone, table, place)
    zone = validate(FrameZone, table, place)
    if not zone.model_fields_set - {"name", "section", "elements"}:
        raise InputError(place, "the zone adds no bars", "Give bottom or top.")
    return zone
