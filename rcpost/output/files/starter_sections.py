"""The sections of the project file that `init` writes: one for each size and use."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from rcpost.codes.base import Code
from rcpost.mapping.elements import Elements
from rcpost.model.arrays import Bools, Ints
from rcpost.model.mesh import VERTEX, Kind
from rcpost.model.source import Source
from rcpost.output.files.toml_text import toml_comment, toml_pair
from rcpost.structure.plan import plan_turn

BLANK = "?"
# By the selector's `orientation`.
_USES = {
    Kind.SHELL: {"horizontal": "slabs", "vertical": "walls", "inclined": "sloping shells"},
    Kind.FRAME: {"horizontal": "beams", "vertical": "columns", "inclined": "sloping frames"},
}
_RESTRAINT = (
    "# Where shrinkage and cooling are restrained, as in a wall cast on its base (Eurocode 2):\n"
    '# restraint = { kind = "edge", along = "x", method = "ciria-c766", R = 0.5, T1 = 25, drying_shrinkage = 1e-4 }'
)


def usual_concrete(source: Source, code: Code[Any]) -> str:
    """The class that most of the model's properties have; else the code's own choice."""
    classes = Counter(filter(None, (_concrete(group.dimensions, code) for group in source.groups)))
    return classes.most_common(1)[0][0] if classes else str(code.starter_defaults["concrete"])


def _concrete(model: Mapping[str, Any], code: Code[Any]) -> str:
    """A property's class, if it has one that the code knows."""
    try:
        return code.concrete(str(model["concrete"]), {}).name
    except (KeyError, ValueError):
        return ""


def starter_sections(elements: Elements, code: Code[Any]) -> Iterator[str]:
    turn, offer = plan_turn(elements), [_RESTRAINT]
    usual = usual_concrete(elements.source, code)
    for kind in (Kind.SHELL, Kind.FRAME):
        uses = _uses(elements, kind)
        for name, selector, members, model in _groups(elements, kind):
            found = {use: members[chosen[members]] for use, chosen in uses.items() if chosen[members].any()}
            if len(found) < 2 or (kind == Kind.SHELL and not turn and ("thickness" in model or len(found) > 2)):
                pieces = [(name, selector, members)]
            else:
                pieces = [
                    (_title(name, selector, kind, use), _narrowed(elements, selector, use, some), some)
                    for use, some in found.items()
                ]
            for title, chooser, some in pieces:
                yield _section(title, chooser, kind, model, len(some), code, usual)
                if kind == Kind.SHELL:
                    if turn and not uses["vertical"][some].any():
                        yield f"{toml_pair('bar_angle', turn)}  # the turn of the plan's grid: check it"
                    if offer and (uses["vertical"][some].any() or not uses["vertical"][elements.kinds == kind].any()):
                        yield offer.pop()
    if elements.mesh is not None and np.any((elements.kinds == Kind.OTHER) & (elements.mesh.cell_types != VERTEX)):
        yield "\n# The mesh has solids, which rcpost cannot check. To leave them out of the verdict:"
        yield '# [[exclude]]\n# name = "solids"\n# elements = "all"\n# kind = "other"'
    yield '\n# Elements that are not concrete:\n# [[exclude]]\n# name = "steel"\n# elements = { group = "..." }'


def _groups(elements: Elements, kind: Kind) -> Iterator[tuple[str, dict[str, Any], Ints, Mapping[str, Any]]]:
    """The name, selector, elements and dimensions of each property or else group, after those that are in none."""
    of_kind = elements.kinds == kind
    properties = {g.name: g.dimensions for g in elements.source.groups if g.kind == kind and g.is_property}
    names = [name for name in properties or elements.groups if of_kind[elements.groups[name]].any()]
    names.sort(key=lambda name: 0 if properties else -len(elements.groups[name]))
    left = of_kind.copy()
    for name in names:
        left[elements.groups[name]] = False
    if left.any():
        yield f"{'other ' * bool(names)}{kind.label}s", {}, np.flatnonzero(left), {}
    for name in names:
        members = elements.groups[name]
        title = name if of_kind[members].all() else f"{name} {kind.label}s"
        yield title, {"group": name}, members[of_kind[members]], properties.get(name, {})


def _uses(elements: Elements, kind: Kind) -> dict[str, Bools]:
    """(element,) by orientation. Without a mesh, a frame counts as a column if compression prevails in it."""
    if elements.mesh is not None:
        slopes = elements.slopes("init")
        return {"horizontal": ~(slopes > 15), "vertical": slopes > 75, "inclined": (slopes > 15) & (slopes <= 75)}
    columns, table = np.zeros(len(elements), bool), elements.source.table(kind)
    if kind == Kind.FRAME and table is not None:
        pieces = range(0, len(table.points), step := 1 + 500_000 // len(table.cases))
        runs = (np.nan_to_num(table.values[start : start + step][..., :3]) for start in pieces)
        excess = np.concatenate([(-run[..., 0] - 1.5 * np.hypot(run[..., 1], run[..., 2])).sum(axis=1) for run in runs])
        columns[elements.of_table(table)] = np.add.reduceat(excess, table.starts[:-1]) > 0
    return {"horizontal": ~columns, "vertical": columns}


def _title(name: str, selector: Mapping[str, Any], kind: Kind, use: str) -> str:
    return f"{selector['group']} {_USES[kind][use]}" if selector else name.replace(f"{kind.label}s", _USES[kind][use])


def _narrowed(elements: Elements, selector: Mapping[str, Any], use: str, members: Ints) -> dict[str, Any]:
    """Without a mesh, the columns are listed, and override the beams' section before them."""
    if elements.mesh is not None:
        return {**selector, "orientation": use}
    return {"ids": elements.ids[members].tolist()} if use == "vertical" else dict(selector)


def _section(
    name: str, selector: Any, kind: Kind, model: Mapping[str, Any], count: int, code: Code[Any], usual: str
) -> str:
    """`usual` is the concrete of `[defaults]`, which is not repeated."""
    shape = "shell" if kind == Kind.SHELL else model.get("shape", "circle" if "diameter" in model else "rectangle")
    sizes = {
        "shell": ["thickness"],
        "circle": ["diameter"],
        "tee": ["width", "height", "flange_width", "flange_thickness"],
    }
    keys = {"name": name, "elements": selector or "all", "shape": shape}
    for key in sizes.get(shape, ["width", "height"]):
        keys[key] = round(float(model[key]), 1) if key in model else BLANK
    lines = [
        f"\n[[sections]]  # {count:,} {kind.label}{'s' * (count > 1)}",
        *(toml_pair(*pair) for pair in keys.items()),
    ]
    if concrete := _concrete(model, code):
        lines += [toml_pair("concrete", concrete)] if concrete != usual else []
    elif "concrete" in model:
        lines.append(toml_comment(f"The model's material is {model['concrete']}."))
    if kind == Kind.SHELL:
        bars = [f'{toml_pair(face, dict.fromkeys("xy", BLANK))}  # such as "12@150"' for face in ("bottom", "top")]
    else:
        rows = ["bars"] if shape == "circle" else ["bottom", "top"]
        bars = [f'{toml_pair(key, BLANK)}  # such as "4x20"' for key in rows]
        bars.append(f'{toml_pair("links", BLANK)}  # such as "8@200", or "none"')
    return "\n".join(lines + bars)
