"""Testing imported forces by equilibrium, and finding the loads that they imply. See docs/statics.md."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from rcpost.mapping.job import Job, prepare, read_results
from rcpost.mapping.reading.survey import read_with, reading_keys
from rcpost.model.source import Source
from rcpost.project.file import Project, ProjectLike, load_project
from rcpost.structure.statics.findings import Findings, examine

__all__ = ["Findings", "examine", "prepare_proven", "read_settled"]


def prepare_proven(given: ProjectLike | Project, source: Source | None = None, code_name: str | None = None) -> Job:
    """`prepare`, on forces that statics has settled and does not object to."""
    project = load_project(given)
    found = examine(read_results(project, source, doubtful=True)[0], project.keys.results)
    return replace(prepare(project, found.accepted(), code_name), statics=found.loads)


def read_settled(paths: Sequence[Path], settings: Mapping[str, Any]) -> Source:
    """Read files, given the keys of `[results]`. Statics is asked only if a reader is in doubt."""
    source = read_with(paths, settings, doubtful=True)
    return examine(source, reading_keys(settings)).accepted() if source.doubts else source
