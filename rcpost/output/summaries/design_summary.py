"""The content of `design.json`."""

from typing import Any

import numpy as np

from rcpost.model.errors import listing
from rcpost.model.mesh import Kind
from rcpost.output.summaries.columns import Column, plain, row_count
from rcpost.output.summaries.design_columns import shortfalls
from rcpost.sizing.rewriting import SIZED, bar_keys
from rcpost.sizing.run import Sized

DESIGN_FORMAT = 1
_WASTEFUL = 2.5
STAGES = ("before", "required", "after", "laps", "punching", "total")


def summarise_design(
    sized: Sized, check: dict[str, Any], columns: dict[str, Column], tonnage: dict[str, Column], replaced: list[str]
) -> dict[str, Any]:
    """`check` is the summary of the sized project's check."""
    project = sized.results.job.project
    lists = {name: plain(column).tolist() for name, column in tonnage.items()}
    sections = [{name: _known(values[row]) for name, values in lists.items()} for row in range(row_count(tonnage))]
    for section in sections:
        section["bars"] = [bar_keys(spec) for spec in project.sections if spec.name == section["section"]]
        zones = (zone for zone in project.zones if section["section"] in (zone.section or ()))
        section["zones"] = sum(len(zone.elements) for zone in zones)
    proven = plain(columns["proven"])
    return {
        "format": DESIGN_FORMAT,
        **{key: check[key] for key in ("rcpost", "title", "verdict", "code", "code_title", "inputs", "counts")},
        "catalogue": project.keys.design.model_dump(mode="json"),
        "tonnes": {stage: _known(float(np.sum(lists[f"tonnes_{stage}"]))) for stage in STAGES},
        "sections": sections,
        "sized": int((~np.isnan(proven)).sum()),
        "proven": int(np.nansum(proven)),
        "shortfalls": [each | {"size": sized.sizes.get(each["section"]) or None} for each in shortfalls(columns)],
        "not_run": check["not_run"],
        "never_checked": check["never_checked"],
        "warnings": [*_notices(sized, replaced), *_heavy(sections), *check["warnings"]],
    }


def _known(value: Any) -> Any:
    return None if isinstance(value, float) and np.isnan(value) else value


def _notices(sized: Sized, replaced: list[str]) -> list[str]:
    notices = [f"The project's {' and '.join(replaced)} are replaced."] if replaced else []
    for name, cover in sized.covers.items():
        least = {face: min(each.values()) if isinstance(each, dict) else each for face, each in cover.items()}
        faces = ", ".join(f"{face} {value:g}" for face, value in least.items())
        notices.append(f'The cover of section "{name}" is too thin for its exposure, and is raised: now {faces} mm.')
    for keys in sized.job.project.keys.smoothing:
        if keys.name.startswith(SIZED):
            notices.append(
                f"{len(keys.points)} lone peak{'s are' if len(keys.points) > 1 else ' is'} averaged over "
                f"{sized.job.project.keys.design.peak_width:g} mm: see [[smoothing]] in the sized project."
            )
    judges = [required.problem.judge for required in sized.required]
    if any("bending" not in judge.active for judge in judges):
        notices.append("Bending strength was not checked, so these bars are sized for the other checks alone.")
    if any(judge.part.kind == Kind.FRAME and "shear" not in judge.active for judge in judges):
        notices.append('Shear was not checked, so links are not sized: sections keep their own, and "?" is 8@200.')
    return notices


def _heavy(sections: list[dict[str, Any]]) -> list[str]:
    heavy = [each for each in sections if each["zones"] and each["mean_after"] > _WASTEFUL * each["mean_required"]]
    if not heavy:
        return []
    names = listing([f'"{each["section"]}"' for each in heavy])
    return [
        f"Section {names} has over {_WASTEFUL} times the steel that its elements need alone, for local peaks or "
        "punching. More zones, shell_links = true or peak_width under [design] may save much of it."
    ]
