"""Testing imported forces by equilibrium, and finding the loads that they imply. See docs/statics.md."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from rcpost.mapping.job import Job, prepare, read_source
from rcpost.mapping.reading.survey import Survey, read_with, reading_keys, survey
from rcpost.model.source import Source
from rcpost.project.file import Project, ProjectLike, load_project
from rcpost.structure.statics.findings import MOST_CASES, MOST_NODES, Findings, examine

__all__ = ["Findings", "examine", "prepare_proven", "read_settled", "survey_settled"]


def prepare_proven(given: ProjectLike | Project, source: Source | None = None, code_name: str | None = None) -> Job:
    """`prepare`, on forces that statics has settled and does not object to."""
    project = load_project(given)
    permanent = [case for case, action in project.keys.actions.items() if action.type == "permanent"]
    found = examine(read_source(project, source, doubtful=True)[0], project.keys.results, permanent=permanent)
    return replace(prepare(project, found.accepted(), code_name), statics=found.loads)


def read_settled(paths: Sequence[Path], settings: Mapping[str, Any]) -> Source:
    """Read files, given the keys of `[results]`. Statics is asked only if a reader is in doubt."""
    source = read_with(paths, settings, doubtful=True)
    return examine(source, reading_keys(settings)).accepted() if source.doubts else source


def survey_settled(paths: Sequence[Path], settings: Mapping[str, Any]) -> tuple[Survey, Findings]:
    """For `inspect` and `init`, which go on whatever statics says, and can afford a larger sample."""
    found = survey(paths, settings)
    findings = examine(found.source, reading_keys(settings), 4 * MOST_NODES, 6 * MOST_CASES)
    if any(need.key.endswith("_unit") for need in found.unstated):
        findings = replace(findings, objection=None)
    return Survey(findings.source, (*found.unstated, *filter(None, [findings.question]))), findings
