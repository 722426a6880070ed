"""The content of `summary.json`."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rcpost.batch.results import Results
from rcpost.checks import check_names
from rcpost.checks.scope import never_checked
from rcpost.model.arrays import Ints
from rcpost.model.status import Status
from rcpost.output.summaries.columns import combination_names
from rcpost.output.summaries.parameters import UsedValues
from rcpost.version import __version__

RESULTS_FORMAT = 1


def checksums(paths: Sequence[Path]) -> list[dict[str, Any]]:
    """Name, size and SHA-256 of each input file."""
    entries = []
    for path in dict.fromkeys(paths):
        # Each block takes the interpreter lock from the other threads twice, so they are large.
        digest, block = hashlib.sha256(), memoryview(np.empty(2**23, np.uint8).data)
        with path.open("rb") as file:
            while size := file.readinto(block):
                digest.update(block[:size])
        entries.append({"file": path.as_posix(), "bytes": path.stat().st_size, "sha256": digest.hexdigest()})
    return entries


def summarise(results: Results, inputs: list[dict[str, Any]]) -> dict[str, Any]:
    job, everything = results.job, np.arange(len(results.status))
    whole, used = _tally(results, everything), UsedValues(job, results.columns)
    return {
        "format": RESULTS_FORMAT,
        "rcpost": __version__,
        "title": job.project.keys.title,
        "verdict": "pass" if results.passed else "fail" if Status.FAIL.label in whole["counts"] else "incomplete",
        "code": job.code.name,
        "code_title": job.code.title,
        "parameters": job.code.parameters.model_dump(mode="json"),
        "annex": used.about_annex(),
        "parameters_used": used.rows(),
        "options": job.project.keys.options.model_dump(mode="json"),
        "program": job.source.program,
        "up": job.elements.up.tolist(),
        "mesh_unit": None if job.elements.mesh is None else job.elements.mesh.unit,
        "inputs": inputs,
        "combinations": [
            {"name": c.name, "kind": c.written_kind, "factors": dict(c.factors)} for c in job.combinations
        ],
        **whole,
        "sections": [
            {"name": str(name), **_tally(results, chosen)}
            for name, chosen in zip(job.section_names, job.section_members(), strict=True)
            if len(chosen)
        ],
        "statics": list(job.statics),
        "not_run": results.not_run | used.not_run(),
        "never_checked": never_checked(job.code, job.project),
        "warnings": [*used.warnings(), *results.warnings],
    }


def _tally(results: Results, chosen: Ints) -> dict[str, Any]:
    codes, counts = np.unique(results.status[chosen], return_counts=True)
    values, worst = results.utilisation[chosen], None
    if not np.isnan(values).all():
        at = chosen[np.nanargmax(values)]
        worst = {
            "element": str(results.job.elements.ids[at]),
            "utilisation": float(results.utilisation[at]),
            "check": check_names()[results.check[at]],
            "combination": [*combination_names(results.job), ""][results.combination[at]],
        }
    by_status = {Status(code).label: int(count) for code, count in zip(codes, counts, strict=True)}
    return {"elements": len(chosen), "counts": by_status, "worst": worst}
