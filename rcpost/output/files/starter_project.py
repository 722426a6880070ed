"""The commented project file that `init` writes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rcpost.codes.base import Code
from rcpost.mapping.elements import Elements
from rcpost.mapping.loads.actions import needed_kinds
from rcpost.mapping.loads.combinations import case_names
from rcpost.mapping.reading.case_guesses import guess_action, guess_kind, has_opposite, is_whole_state
from rcpost.mapping.reading.survey import Survey
from rcpost.model.source import Source
from rcpost.output.files.starter_sections import BLANK, starter_sections, usual_concrete
from rcpost.output.files.toml_text import toml_comment, toml_pair
from rcpost.project.keys.top_level import FORMAT
from rcpost.structure.statics import Findings

# Each variable case doubles the number of generated combinations.
_MOST_VARIABLE_CASES = 8
# In mm, where the code names none.
_COVER = 30
_DEFLECTION = """
# To check the cracked long-term deflection of slabs and beams (Eurocode 2, with a mesh):
# [deflection]
# shrinkage = 0.0004"""


def starter_project(
    found: Survey,
    findings: Findings,
    files: Sequence[str],
    settings: Mapping[str, Any],
    code: Code[Any],
    annex: str | None,
) -> str:
    source = found.source
    stated = {key.lower(): value for key, value in settings.items() if value is not None}
    for key, value in findings.settled.items():
        stated[key] = {**stated.get(key, {}), **value} if isinstance(value, Mapping) else value
    # What statics settled of these goes into the line that is to be stated, as a key cannot stand twice.
    asked = {need.key for need in found.unstated}
    lines = [
        toml_comment(f'Started from results of {source.program}. Replace every "{BLANK}", check the rest, then run'),
        "#   rcpost check project.toml --out out",
        '# or let "rcpost design" choose the bars. Dimensions are in mm.',
        toml_pair("format", FORMAT),
        toml_pair("code", code.name),
        toml_pair("annex", annex) if annex else '# annex = "UK"  # a national annex, with code = "en1992-2004"',
        "\n[results]",
        toml_pair("files", files),
        *(toml_pair(key, value) for key, value in stated.items() if key not in asked),
        *(toml_comment(f"STATICS: {remark}") for remark in findings.remarks),
    ]
    for need in found.unstated:
        value = (
            {**stated.get(need.key, {}), **need.placeholder}
            if isinstance(need.placeholder, Mapping)
            else need.placeholder
        )
        lines += [toml_comment(f"TO STATE: {need.cause}. {need.remedy}"), f"# {toml_pair(need.key, value)}"]
    lines += [toml_comment(f"Note: {notice}") for notice in source.notices]
    lines += [
        *_combinations(source, code),
        "\n# Shared by all sections, unless one says otherwise. These are assumed: check them.",
    ]
    defaults = {**code.starter_defaults, "concrete": usual_concrete(source, code)}
    defaults.setdefault("cover", _COVER)
    lines += ["[defaults]", *(toml_pair(key, value) for key, value in defaults.items())]
    return "\n".join([*lines, *starter_sections(Elements.of(source), code), _DEFLECTION]) + "\n"


def _combinations(source: Source, code: Code[Any]) -> Iterator[str]:
    names = case_names(source)
    stored = [n for n in names if source.case_kinds.get(n, "combination" if is_whole_state(n) else "case") != "case"]
    actions = {name: guess_action(name) for name in names if name not in stored}
    if not stored and sum(action not in ("permanent", "seismic") for action in actions.values()) > _MOST_VARIABLE_CASES:
        stored, actions = names, {}
    kinds = {name: guess_kind(name) for name in stored}
    if stored:
        yield "\n# Combinations in the results, with their kinds guessed from their names: check them."
        yield "# Kinds: quasi-permanent (cracks), frequent, characteristic (stresses), ultimate (strength)."
        yield "[combinations]"
        for name, kind in kinds.items():
            yield toml_pair(name, {"kind": kind or "characteristic"}) + "  # the name does not tell" * (kind is None)
    if not actions:
        return
    yield "\n# Combinations are generated to EN 1990 from these types, which are guessed from the names: check them."
    yield '# Types: permanent, domestic, office, storage, snow, wind, ... Cases with one exclusive = "name" never meet.'
    generate = [kind for kind in needed_kinds(code) if kind not in kinds.values()]
    too_many = sum(action != "permanent" for action in actions.values()) > _MOST_VARIABLE_CASES
    unused = "# " if stored and (too_many or not generate) else ""
    yield f"{unused}[actions]"
    for name, action in actions.items():
        if action == "seismic":
            yield toml_comment(f"{name} looks seismic and is left out. Combine it by hand under [combinations].")
        else:
            both_ways = action == "wind" and not has_opposite(name, actions)
            pair = toml_pair(name, {"type": action or "permanent"} | ({"reversible": True} if both_ways else {}))
            remark = "the name does not tell" if action is None else "it blows both ways" if both_ways else ""
            yield unused + pair + f"  # {remark}" * bool(remark)
    if stored and not unused:
        yield f"\n[en1990]\n{toml_pair('kinds', generate)}"
