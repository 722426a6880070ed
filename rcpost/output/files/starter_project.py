"""The commented project file that `init` writes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from rcpost.codes.base import Code
from rcpost.mapping.elements import Elements
from rcpost.mapping.loads.combinations import case_names
from rcpost.mapping.reading.case_guesses import guess_action, guess_kind, is_whole_state
from rcpost.mapping.reading.survey import Survey
from rcpost.model.mesh import VERTEX, Kind
from rcpost.model.source import Source
from rcpost.output.files.toml_text import toml_comment, toml_pair
from rcpost.project.keys.top_level import FORMAT

_BLANK = "?"
# Each variable case doubles the number of generated combinations.
_MOST_VARIABLE_CASES = 8


def starter_project(found: Survey, files: Sequence[str], settings: Mapping[str, Any], code: Code[Any]) -> str:
    source = found.source
    lines = [
        toml_comment(f'Started from results of {source.program}. Replace every "{_BLANK}", check the rest, then run'),
        "#   rcpost check project.toml --out out",
        '# or let "rcpost design" choose the bars. Dimensions are in mm.',
        toml_pair("format", FORMAT),
        toml_pair("code", code.name),
        "\n[results]",
        toml_pair("files", files),
        *(toml_pair(key, value) for key, value in settings.items() if value is not None),
    ]
    for need in found.unstated:
        lines += [toml_comment(f"TO STATE: {need.cause}. {need.remedy}"), f"# {toml_pair(need.key, need.placeholder)}"]
    lines += [toml_comment(f"Note: {notice}") for notice in source.notices]
    lines += [
        *_combinations(source),
        "\n# Shared by all sections, unless one says otherwise. These are assumed: check them.",
    ]
    lines += ["[defaults]", *(toml_pair(key, value) for key, value in {**code.starter_defaults, "cover": 30}.items())]
    return "\n".join([*lines, *_sections(Elements.of(source), code)]) + "\n"


def _combinations(source: Source) -> Iterator[str]:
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
    generate = [kind for kind in ("quasi-permanent", "characteristic", "ultimate") if kind not in kinds.values()]
    too_many = sum(action != "permanent" for action in actions.values()) > _MOST_VARIABLE_CASES
    unused = "# " if stored and (too_many or not generate) else ""
    yield f"{unused}[actions]"
    for name, action in actions.items():
        if action == "seismic":
            yield toml_comment(f"{name} looks seismic and is left out. Combine it by hand under [combinations].")
        else:
            pair = toml_pair(name, {"type": action or "permanent"})
            yield unused + pair + "  # the name does not tell" * (action is None)
    if stored and not unused:
        yield f"\n[en1990]\n{toml_pair('kinds', generate)}"


def _sections(elements: Elements, code: Code[Any]) -> Iterator[str]:
    for kind in (Kind.SHELL, Kind.FRAME):
        of_kind = elements.kinds == kind
        properties = {g.name: g.dimensions for g in elements.source.groups if g.kind == kind and g.is_property}
        names = [name for name in properties or elements.groups if of_kind[elements.groups[name]].any()]
        names.sort(key=lambda name: 0 if properties else -len(elements.groups[name]))
        left = of_kind.copy()
        for name in names:
            left[elements.groups[name]] = False
        if left.any():
            yield _section(f"{'other ' * bool(names)}{kind.label}s", "all", kind, {}, int(left.sum()), code)
        for name in names:
            count = int(of_kind[elements.groups[name]].sum())
            title = name if count == len(elements.groups[name]) else f"{name} {kind.label}s"
            yield _section(title, {"group": name}, kind, properties.get(name, {}), count, code)
    if elements.mesh is not None and np.any((elements.kinds == Kind.OTHER) & (elements.mesh.cell_types != VERTEX)):
        yield "\n# The mesh has solids, which rcpost cannot check. To leave them out of the verdict:"
        yield '# [[exclude]]\n# name = "solids"\n# elements = "all"\n# kind = "other"'
    yield '\n# Elements that are not concrete:\n# [[exclude]]\n# name = "steel"\n# elements = { group = "..." }'


def _section(name: str, selector: Any, kind: Kind, model: Mapping[str, Any], count: int, code: Code[Any]) -> str:
    shape = "shell" if kind == Kind.SHELL else model.get("shape", "circle" if "diameter" in model else "rectangle")
    sizes = {
        "shell": ["thickness"],
        "circle": ["diameter"],
        "tee": ["width", "height", "flange_width", "flange_thickness"],
    }
    keys = {"name": name, "elements": selector, "shape": shape}
    for key in sizes.get(shape, ["width", "height"]):
        keys[key] = round(float(model[key]), 1) if key in model else _BLANK
    lines = [
        f"\n[[sections]]  # {count:,} {kind.label}{'s' * (count > 1)}",
        *(toml_pair(*pair) for pair in keys.items()),
    ]
    if "concrete" in model:
        try:
            lines.append(toml_pair("concrete", code.concrete(str(model["concrete"]), {}).name))
        except ValueError:
            lines.append(toml_comment(f"The model's material is {model['concrete']}."))
    if kind == Kind.SHELL:
        bars = [f'{toml_pair(face, dict.fromkeys("xy", _BLANK))}  # such as "12@150"' for face in ("bottom", "top")]
    else:
        rows = ["bars"] if shape == "circle" else ["bottom", "top"]
        bars = [f'{toml_pair(key, _BLANK)}  # such as "4x20"' for key in rows]
        bars.append(f'{toml_pair("links", _BLANK)}  # such as "8@200", or "none"')
    return "\n".join(lines + bars)
