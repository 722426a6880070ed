"""The parameters that a run used, where each came from, and which of them an annex leaves in doubt."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from rcpost.batch.verdicts import UTILISATION
from rcpost.codes.annex import Gap, Setting
from rcpost.mapping.job import Job
from rcpost.mapping.loads.actions import action_settings
from rcpost.model.arrays import Floats

_NOT_NATIONAL = "recommended; the national value is unknown"


class UsedValues:
    """`columns` are those of the elements in question, and tell which checks had anything to judge."""

    def __init__(self, job: Job, columns: Mapping[str, Floats]) -> None:
        self.job, self.annex = job, job.code.annex
        self.checks = {name.removeprefix(UTILISATION) for name, values in columns.items() if np.any(values > 0)}
        self.members = set(_members(job))
        situations = {each.accidental for each in job.combinations if each.kind == "ultimate"}
        accidental = True in situations or getattr(job.code.parameters, "situation", "") == "accidental"
        settings = [*filter(self._matters, job.code.settings()), *action_settings(job.project, job.code)]
        self.settings = [each for each in settings if accidental or not each.name.endswith("_accidental")]

    def _matters(self, rule: Setting | Gap) -> bool:
        ran = not rule.checks or self.checks & set(rule.checks)
        return bool(ran and (not rule.members or self.members & set(rule.members)))

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "name": each.name,
                "value": _plain(each.value),
                "origin": self._origin(each),
                "clause": each.clause,
                **{key: getattr(each.entry, key, "") for key in ("standing", "source", "note")},
            }
            for each in self.settings
        ]

    def about_annex(self) -> dict[str, Any] | None:
        if not self.annex:
            return None
        return {
            "name": self.annex.name,
            "title": self.annex.title,
            "unknown": [each.name for each in self.settings if each.origin == "recommended"],
            "recalled": [each.name for each in self.settings if each.entry and each.entry.standing == "recalled"],
            "not_applied": [gap.text for gap in self.job.code.gaps() if self._matters(gap)],
            "sources": dict(self.annex.sources),
        }

    def warnings(self) -> Iterator[str]:
        if not (about := self.about_annex()):
            return
        annex, remedy = f"Annex {about['name']}", "Check them against the annex, and state them in the project."
        if names := ", ".join(about["unknown"]):
            yield f"{annex}: the national values of {names} are unknown, so the recommended ones are used. {remedy}"
        if names := ", ".join(about["recalled"]):
            yield f"{annex}: the values of {names} are only recalled, not confirmed. {remedy}"
        if self.not_run() and "crack" in self.checks:
            yield f"{annex} limits cracks under frequent load. Add such a combination: util_crack may be too low."
        yield from (f"{annex}, not applied: {text}" for text in about["not_applied"])

    def not_run(self) -> dict[str, str]:
        code, kinds = self.job.code, {each.kind for each in self.job.combinations}
        lacking = (code.with_second_width_limit() or code.without_frequent_load()) and "frequent" not in kinds
        return {"crack under frequent load": "there is no frequent combination"} if lacking else {}

    def _origin(self, setting: Setting) -> str:
        if not self.annex or setting.origin == "default":
            return setting.origin
        over = f"project, over annex {self.annex.name}" if setting.entry else "project"
        return {"annex": f"annex {self.annex.name}", "recommended": _NOT_NATIONAL, "project": over}[setting.origin]


def _members(job: Job) -> Iterator[str]:
    for part in job.parts:
        layouts, used = part.layouts, np.bincount(part.layout_of, minlength=len(part.layouts)) > 0
        found = {name: layouts.are(name) for name in ("slab", "wall", "beam", "column")}
        found["column"] = found["column"] | (found["beam"] & (layouts.traits.member < 0))
        found["links"] = layouts.sections.link_ratios.max(axis=1) > 0
        found["peak"] = layouts.stated(lambda spec: getattr(spec, "peak_zone", False), bool)
        found["tabled_cover"] = layouts.stated(lambda spec: not spec.c_min_dur, bool)
        yield from (name for name, where in found.items() if where[used].any())


def _plain(value: Any) -> Any:
    return list(value) if isinstance(value, tuple) else value
