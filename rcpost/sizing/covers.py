"""Covers that are too thin for the exposure. No bars can mend that, and a thicker one leaves the forces as they are."""

from typing import Any

import numpy as np

from rcpost.batch.checker import Checker
from rcpost.checks.cover import CoverCheck
from rcpost.codes.eurocode2 import Eurocode
from rcpost.mapping.job import Job
from rcpost.sizing.quantities import rounded_up


def raised_covers(job: Job) -> dict[int, dict[str, Any]]:
    """By their number, the `cover` of those sections. A face that is raised gets the allowance for deviation too."""
    usual = job.code.detailing.usual_deviation if isinstance(job.code, Eurocode) else 0
    found = {}
    for part in job.parts:
        layouts = part.layouts
        for check in Checker(job, part, ["cover"]).checks:
            if not isinstance(check, CoverCheck):
                continue
            least, faces = check.least().outermost, np.minimum(layouts.per_face(lambda _, face: face, int), 2)
            stated = layouts.per_face(lambda spec, face: spec.cover.at(face, max))
            short = (least > stated + 1e-6) & ~(check.present & (least <= check.given.outermost + 1e-6))
            for number in np.unique(layouts.traits.section[short.any(axis=1)]).tolist():
                spec, own = layouts.project_sections[number].spec, layouts.traits.section[:, None] == number
                cover = spec.cover.model_dump(exclude_none=True)
                for face in np.unique(faces[own & short]).tolist():
                    needed = least[own & (faces == face)].max() + usual * (spec.cover_deviation is None)
                    needed, key = int(rounded_up(needed, 5)), ("bottom", "top", "sides")[face]
                    if isinstance(old := cover.get(key), dict):
                        cover[key] = {axis: each + needed - min(old.values()) for axis, each in old.items()}
                    else:
                        cover[key] = needed
                found[number] = {"cover": cover}
    return found
