"""What `rcpost compare` prints."""

from collections.abc import Mapping, Sequence
from typing import Any

from rcpost.output.summaries.columns import Columns, plain, row_count, rows_of
from rcpost.output.terminal.console import print_table, say, utilisation_text

_LISTED = 10
_CAUSES = {
    "rules": "because the codes' rules differ",
    "no verdict": "because a code gives no verdict",
    "missing checks": "only because rcpost lacks a check under one code; a pass there does not cover that check",
}


def print_comparison(summary: Mapping[str, Any], changes: Columns) -> None:
    codes = summary["codes"]
    counts = " to ".join(
        f"{count:,}" for count in dict.fromkeys(pick(len(c["combinations"]) for c in codes) for pick in (min, max))
    )
    say(f"{summary['elements']:,} elements in {counts} combinations\n")
    print_table(["code", "concrete (strength, tensile, modulus in MPa)", "steel"], map(_materials, codes))
    say()
    headers = ["code", "pass", "fail", "no verdict", "shared fail", "worst", "cracked", "widest, mm", "width ratio"]
    print_table(headers, map(_tally, codes), headers[1:])
    say(f"\nShared fail: on the checks that all codes ran ({', '.join(summary['shared_checks']) or 'none'}).")
    say(f"Width ratio: the median to {codes[0]['code']}, where both crack. All widths are long-term.")
    for code in codes:
        if code["lacks"]:
            say(f"Not run under {code['code']}: {', '.join(code['lacks'])}.")
    if nowhere := [name for name in codes[0]["not_run"] if all(name in code["not_run"] for code in codes)]:
        say(f"Not run under any code: {', '.join(nowhere)}.")
    _print_differences(codes)
    raised: dict[str, list[str]] = {}
    for code in codes:
        for warning in code["warnings"]:
            raised.setdefault(warning, []).append(code["code"])
    for warning, names in raised.items():
        say(f"Warning{'' if len(names) == len(codes) else ' (' + ', '.join(names) + ')'}: {warning}", "yellow")
    _print_changes(summary, changes)


def _print_differences(codes: Sequence[Mapping[str, Any]]) -> None:
    """Between annexes, the parameters that were used and are not the same in all."""
    if not any(code["annex"] for code in codes):
        return
    used = [{each["name"]: each["value"] for each in code["parameters_used"]} for code in codes]
    doubts = [{*code["annex"]["unknown"], *code["annex"]["recalled"]} if code["annex"] else set() for code in codes]
    rows = [
        [
            name,
            *(_value_text(own.get(name, "")) + "?" * (name in doubt) for own, doubt in zip(used, doubts, strict=True)),
        ]
        for name in dict.fromkeys(name for own in used for name in own)
        if any(own.get(name) != used[0].get(name) for own in used)
    ]
    say()
    print_table(["parameter", *(code["code"] for code in codes)], rows)
    say("?: not known to be the national value. Empty: not used.")


def _value_text(value: Any) -> str:
    if isinstance(value, Mapping):
        return "by class"
    return (
        ", ".join(map(_value_text, value))
        if isinstance(value, list)
        else f"{value:g}"
        if type(value) is float
        else str(value)
    )


def _materials(code: Mapping[str, Any]) -> list[str]:
    used = code["materials"]
    concretes = (
        f"{each['name']} ({each['fck']:.3g}, {each['fctm']:.3g}, {each['Ecm']:.0f})" for each in used["concrete"]
    )
    return [
        code["code"],
        "\n".join(concretes),
        "\n".join(f"{each['name']} ({each['fyk']:g})" for each in used["steel"]),
    ]


def _tally(code: Mapping[str, Any]) -> list[object]:
    counts, width, ratio = code["counts"], code["largest_width"], code["median_width_ratio"]
    return [
        code["code"],
        counts.get("pass", 0),
        counts.get("fail", 0),
        sum(count for status, count in counts.items() if status not in ("pass", "fail", "excluded")),
        code["fail_on_shared_checks"],
        utilisation_text(code["worst"]["utilisation"]) if code["worst"] else "",
        code["cracked"],
        "" if width is None else f"{width:.3f}",
        "" if ratio is None else f"{ratio:.2f}",
    ]


def _print_changes(summary: Mapping[str, Any], changes: Columns) -> None:
    count = row_count(changes)
    say(f"\nThe verdict changes in {count:,} element{'s' * (count != 1)}{':' if count else '.'}", "bold")
    for cause, number in summary["changes"].items():
        if number:
            say(f"  {number:,} {_CAUSES[cause]}")
    if not count:
        return
    first = {name: plain(rows_of(column, slice(_LISTED))) for name, column in changes.items()}
    names = [code["code"] for code in summary["codes"]]

    def verdict(row: int, code: str) -> str:
        status, value, check = (first[f"{name}_{code}"][row] for name in ("status", "utilisation", "governing_check"))
        return f"{status} {utilisation_text(value)} {check}" if check else str(status)

    labels = ("element", "section", "verdict_change")
    rows = (
        [*(first[label][row] for label in labels), *(verdict(row, code) for code in names)]
        for row in range(row_count(first))
    )
    say()
    print_table(["element", "section", "cause", *names], rows)
    if count > _LISTED:
        say(f"and {count - _LISTED:,} more.")
