"""The code that a project asks for."""

from typing import Any

from rcpost.codes import make_code
from rcpost.codes.base import Code
from rcpost.project.file import Project


def code_of(project: Project, name: str | None = None) -> Code[Any]:
    """The project's code, or the code `name` in its place."""
    return make_code(name or project.keys.code, project.keys.parameters, project.place)
