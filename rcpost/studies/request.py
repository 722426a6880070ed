"""What the inputs of a study and of the fracture model share: the file, and the section that it names."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Generic, Literal, TypeVar

from pydantic import BeforeValidator, Field

from rcpost.codes import make_code
from rcpost.mapping.bars.layouts import Layout, Layouts, Section
from rcpost.model.bars import SHELL_LAYERS
from rcpost.model.errors import InputError, listing, nearest
from rcpost.model.outlines import FACES
from rcpost.model.settings import ANY_CASE, validate
from rcpost.project.annexes import split_code
from rcpost.project.file import Project, ProjectLike, load_project, read_toml
from rcpost.project.keys.sections import Spec
from rcpost.project.keys.sp import EquivalentTables

DEFAULT_CODE = "en1992-2023"
_BY_HAND = "by hand"

Layer = Annotated[
    Literal["bottom", "top", "bottom_x", "bottom_y", "top_x", "top_y"],
    BeforeValidator(lambda name: "_".join(name.replace("-", " ").split()) if isinstance(name, str) else name),
    ANY_CASE,
]


class RequestKeys(EquivalentTables):
    """`section` is a table with the keys of a project's section, or the name of one in `project`."""

    #: The version of the file's format.
    format: Literal[1] = 1
    #: For the plot.
    title: str = ""
    #: The code whose classes and rules hold. By default that of the project, or "en1992-2023".
    code: str | None = None
    #: As in a project. So is `[equivalents]`.
    parameters: dict[str, Any] = Field(default_factory=dict)
    #: A project file, from which the section is taken.
    project: Any = None
    #: The name of one of its sections; or a table with the keys of a section, without `name` and `elements`.
    section: Any = None
    #: The bars in tension. By default the bottom ones, or in the fracture model those that the moment stretches; in a
    #: shell, along x.
    layer: Layer | None = None


Keys = TypeVar("Keys", bound=RequestKeys)


@dataclass(frozen=True)
class Request(Generic[Keys]):
    """Attributes:

    project: The one named, or one that holds just the section given by hand. Its code is that of the materials.
    """

    keys: Keys
    place: str
    project: Project
    inputs: list[Path]

    @property
    def by_hand(self) -> bool:
        return self.keys.project is None

    @property
    def code_name(self) -> str:
        return self.keys.code or self.project.keys.code

    @property
    def parameters(self) -> dict[str, Any]:
        return overlaid(self.project.keys.parameters, self.keys.parameters)

    def section(self) -> Spec:
        """The one that `section` names, or the only one."""
        sections, wanted = self.project.sections, self.keys.section
        names = [spec.name for spec in sections]
        if self.by_hand or (wanted is None and len(sections) == 1):
            return sections[0]
        if wanted is None:
            raise InputError(self.place, "the project has several sections", f"Name one: {listing(names, 20)}.")
        found = [spec for spec in sections if spec.name == str(wanted)]
        found = found or [spec for spec in sections if spec.name.casefold() == str(wanted).casefold()]
        if len(found) > 1:
            raise InputError(self.project.place, f'several sections are named "{wanted}"', "Give each its own name.")
        if not found:
            raise InputError(self.project.place, f'there is no section "{wanted}"', nearest(str(wanted), names))
        return found[0]


def load_request(model: type[Keys], given: ProjectLike | None, changes: Mapping[str, Any]) -> Request[Keys]:
    """Read a file or a mapping with the keys of `model`, or a project. `changes` that are not None override it."""
    path = None if given is None or isinstance(given, Mapping) else Path(given)
    if path and not path.is_file():
        raise InputError(path, "there is no such file", 'Check the path, or copy a sample with "rcpost example".')
    written = read_toml(path) if path else given if isinstance(given, Mapping) else {}
    place, folder = str(path or "input"), path.parent if path else Path()
    if any(str(key).lower() == "sections" for key in written):
        written, folder = {"project": path or given}, Path()
    changes = {key: value for key, value in changes.items() if value is not None}
    keys = validate(model, overlaid(written, changes), place)
    if keys.project is None:
        # The classes are those of the file's own code, even if another is asked for.
        code = next((value for key, value in written.items() if str(key).lower() == "code"), keys.code)
        project = _section_by_hand(keys, code or DEFAULT_CODE, path, place)
    elif isinstance(keys.section, Mapping):
        raise InputError(place, "both a project and a section by hand are given", "Keep one.")
    elif isinstance(keys.project, str | Path):
        project = load_project(folder / str(keys.project).replace("\\", "/"))
    elif isinstance(keys.project, Mapping):
        project = load_project(keys.project)
    else:
        raise InputError(f"{place}, project", f"{keys.project!r} is not a file's name", "Put the path in quotes.")
    if keys.equivalents:
        equivalents = overlaid(project.keys.equivalents, keys.equivalents)
        project = replace(project, keys=project.keys.model_copy(update={"equivalents": equivalents}))
    return Request(keys, place, project, [file for file in (path, project.path) if file])


def overlaid(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`changes` in place of the same keys in any letter case. A section's own keys are replaced one by one."""
    result = dict(base)
    for key, value in changes.items():
        old = next((result.pop(name) for name in list(result) if str(name).casefold() == str(key).casefold()), None)
        by_key = key == "section" and isinstance(old, Mapping) and isinstance(value, Mapping)
        result[key] = overlaid(old or {}, value) if by_key else value
    return result


def layout_of(spec: Spec, code_name: str, parameters: Mapping[str, Any], place: str) -> Layout:
    """With the materials of that code, which no annex changes."""
    code = make_code(split_code(code_name)[0], parameters, place)
    return Layouts.of([Section.of(with_own_thickness(spec, place), code, place)], place)[0]


def with_own_thickness(spec: Spec, place: str) -> Spec:
    if not isinstance(getattr(spec, "thickness", 0.0), float):
        cause = "its thickness is the model's, and a section on its own has no model"
        raise InputError(f'{place}, section "{spec.name}"', cause, "Give the section by hand, with its thickness.")
    return spec


def slot_of(spec: Spec, layer: str | None, place: str) -> int:
    """The index of `layer` among a shell's layers or a frame's faces: the bottom, and there x, if not stated."""
    name = layer or "bottom"
    if spec.shape == "shell":
        return SHELL_LAYERS.index(name if "_" in name else f"{name}_x")
    if name not in FACES:
        raise InputError(f"{place}, layer", f'a {spec.shape} has no layer "{name}"', 'Write "bottom" or "top".')
    return FACES.index(name)


def slot_name(spec: Spec, slot: int) -> str:
    return (SHELL_LAYERS if spec.shape == "shell" else FACES)[slot]


def _section_by_hand(keys: RequestKeys, code: str, path: Path | None, place: str) -> Project:
    if not isinstance(keys.section, Mapping):
        cause = "no section is given" if keys.section is None else f'there is no project to take "{keys.section}" from'
        raise InputError(place, cause, "Give a [section] with its size, cover, bars and materials, or a project.")
    section = overlaid({"name": _BY_HAND}, keys.section)
    named = {str(key).lower() for key in section}
    if "shape" not in named:
        shapes = {"thickness": "shell", "diameter": "circle", "flange_width": "tee", "outline": "polygon"}
        section["shape"] = next((shape for key, shape in shapes.items() if key in named), "rectangle")
    content = {"format": 1, "code": code, "sections": [overlaid(section, {"elements": "all"})]}
    try:
        project = load_project(content)
        layout_of(project.sections[0], code, keys.parameters, project.place)
    except InputError as error:
        where = error.place.replace(f'section "{_BY_HAND}"', "[section]").removeprefix("project")
        raise InputError(place + where, error.cause, error.remedy) from None
    return replace(project, path=path)
