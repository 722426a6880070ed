"""Materials of one code family in the terms of another."""

from typing import Any

from rcpost.codes.base import Code
from rcpost.project.file import Project


def with_equivalents(project: Project, code: Code[Any]) -> tuple[Project, list[str]]:
    """The project with materials that `code` knows, when that stands in for its own code; and a line on each change."""
    return project, []
