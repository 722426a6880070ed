"""The content of `design.json`, and what `rcpost design` prints of it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rcpost.model.errors import listing
from rcpost.model.mesh import Kind
from rcpost.output.summaries.columns import Column, plain, row_count
from rcpost.output.summaries.design_columns import NO_BARS, shortfalls
from rcpost.output.terminal.console import counted, print_table, say, utilisation_text
from rcpost.sizing.rewriting import SIZED, bar_keys
from rcpost.sizing.run import Sized

DESIGN_FORMAT = 1
_WASTEFUL = 2.5
_STAGES = ("before", "required", "after", "laps", "punching", "total")
_REMEDIES = {
    "punching": "thicken the slab, or widen the support",
    "shear": "enlarge the section; a slab from 200 mm can have links, with shell_links = true under [design]",
    "deflection": "deepen the section",
    "tightness": "thicken the section, or line it",
}
_LEGEND = '"After" is what the check counts; laps, anchorages and punching steel come on top.'
_USUAL_REMEDY = "enlarge the section, use stronger concrete, or widen the catalogue"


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
        "tonnes": {stage: _known(float(np.sum(lists[f"tonnes_{stage}"]))) for stage in _STAGES},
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


def print_design(summary: Mapping[str, Any]) -> None:
    say(f"{summary['code_title']}: {counted(summary['sized'], 'element')} sized\n")
    weighed = summary["tonnes"]["after"] is not None
    stages = _STAGES if weighed else _STAGES[:3]
    rows = [
        [
            section["section"],
            "; ".join(map(_bars_text, section["bars"])),
            section["zones"] or "",
            *(_amount(section[f"{'tonnes' if weighed else 'mean'}_{stage}"]) for stage in stages),
            "t" if weighed else section["mean_unit"],
        ]
        for section in summary["sections"]
    ]
    total = [["total", "", "", *(_amount(summary["tonnes"][stage]) for stage in _STAGES), "t"]] * weighed
    print_table(["section", "bars", "zones", *stages, ""], rows + total, ("zones", *stages))
    say('\n"Required" gives each element its own lightest bars. ' + _LEGEND * weighed)
    if summary["not_run"]:
        say(f"Not run, and so not sized for: {', '.join(summary['not_run'])}.")
    say(f"Never checked: {'; '.join(summary['never_checked'])}.")
    for warning in summary["warnings"]:
        say(f"Warning: {warning}", "yellow")
    for shortfall in summary["shortfalls"]:
        say(_shortfall_text(shortfall), "red")
    counts = ", ".join(f"{count:,} {status}" for status, count in summary["counts"].items())
    style = "bold green" if summary["verdict"] == "pass" else "bold red"
    say(f"{summary['verdict'].upper()} with these bars: {counts}.", style)


def _amount(value: float | None) -> str:
    return "" if value is None else f"{value:,.2f}"


def _bars_text(keys: Mapping[str, Any]) -> str:
    def text(bars: Any) -> str:
        if isinstance(bars, Mapping):
            return " / ".join(map(str, bars.values()))
        return bars if isinstance(bars, str) else " | ".join(bars)

    return ", ".join(f"{name} {text(bars)}" for name, bars in keys.items())


def _shortfall_text(shortfall: Mapping[str, Any]) -> str:
    count, check, value = shortfall["elements"], shortfall["check"], shortfall["utilisation"]
    where = f'{counted(count, "element")} of "{shortfall["section"] or "(none)"}"'
    worst = f"element {shortfall['worst_element']}" + ("" if value is None else f", {utilisation_text(value)}")
    if shortfall["status"] == NO_BARS:
        size = " and ".join(f"{key} = {value:g}" for key, value in (shortfall["size"] or {}).items())
        remedy = f"To mend it, {_REMEDIES.get(check, _USUAL_REMEDY)}."
        remedy += f" Under these forces about {size} would do; analyse the model again with that." * bool(size)
        return f"No bars suffice in {where}: {check} governs ({worst}). {remedy}"
    if check:
        return f"{where} can pass alone, but no shared bars were found: {check} governs ({worst}). Split the section."
    return f"Not sized: {where}, {shortfall['status']} ({worst})."
