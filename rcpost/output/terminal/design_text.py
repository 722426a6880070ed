"""What `rcpost design` prints."""

from collections.abc import Mapping
from typing import Any

from rcpost.output.summaries.design_columns import NO_BARS
from rcpost.output.summaries.design_summary import STAGES
from rcpost.output.terminal.console import counted, print_table, say, utilisation_text

_REMEDIES = {
    "punching": "thicken the slab, or widen the support",
    "shear": "enlarge the section; a slab from 200 mm can have links, with shell_links = true under [design]",
    "deflection": "deepen the section",
    "tightness": "thicken the section, or line it",
}
_LEGEND = '"After" is what the check counts; laps, anchorages and punching steel come on top.'
_USUAL_REMEDY = "enlarge the section, use stronger concrete, or widen the catalogue"


def print_design(summary: Mapping[str, Any]) -> None:
    say(f"{summary['code_title']}: {counted(summary['sized'], 'element')} sized\n")
    weighed = summary["tonnes"]["after"] is not None
    stages = STAGES if weighed else STAGES[:3]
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
    total = [["total", "", "", *(_amount(summary["tonnes"][stage]) for stage in STAGES), "t"]] * weighed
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
