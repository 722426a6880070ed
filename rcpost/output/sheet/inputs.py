"""The inputs of a sheet in words: the section, the element's place and its forces."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import BaseModel

from rcpost.mapping.bars.layouts import Layout
from rcpost.mapping.job import Job
from rcpost.mapping.part import Chunk
from rcpost.model.arrays import Floats
from rcpost.model.forces import COMPONENTS, kn_m_factors
from rcpost.model.mesh import Kind
from rcpost.model.sections import FACES, SHELL_LAYERS, Row
from rcpost.model.units import MILLIMETRES
from rcpost.output.sheet.content import Grid, value_text
from rcpost.output.sheet.working import Run, State
from rcpost.project.notation import frame_text, links_text, shell_text

_FORCE_UNITS = {Kind.SHELL: ("kN/m",) * 3 + ("kNm/m",) * 3 + ("kN/m",) * 2, Kind.FRAME: ("kN",) * 3 + ("kNm",) * 3}
# Keys that have a line of their own, or that say nothing about one element.
_SHOWN_ELSEWHERE = {
    "name", "elements", "shape", "member", "concrete", "steel", "thickness", "width", "height", "diameter",
    "flange_width", "flange_thickness", "bottom", "top", "sides", "bars", "links",
}  # fmt: skip


def shape_text(layout: Layout) -> str:
    if layout.spec.shape == "shell":
        return f"{layout.member}, {layout.height:g} mm thick"
    section = layout.frame
    if section.shape == "circle":
        return f"round {layout.member}, {section.height:g} mm across"
    flange = f", flange {section.flange_width:g} × {section.flange_thickness:g} mm" * (section.shape == "tee")
    return f"{layout.member}, {section.width:g} × {section.height:g} mm{flange}"


def bars_text(layout: Layout) -> str:
    """All its bars on one line."""
    spec: Any = layout.spec
    if spec.shape == "shell":
        return "; ".join(f"{name}: {shell_text(row.bars)}" for name, row in _rows(layout)) or "none"
    parts = [f"{name}: {frame_text(row.bars)}" for name, row in _rows(layout)]
    parts += [f"each side: {frame_text(spec.sides)}"] * bool(spec.sides)
    return "; ".join(parts + [f"links: {links_text(spec.links)}"] * bool(spec.links))


def settings_text(layout: Layout) -> str:
    """The further keys that the project states for it."""
    spec = layout.spec
    stated = [key for key in type(spec).model_fields if key in spec.model_fields_set - _SHOWN_ELSEWHERE]
    return "; ".join(f"{key} {setting_text(getattr(spec, key))}" for key in stated if getattr(spec, key) is not None)


def setting_text(value: Any) -> str:
    if isinstance(value, BaseModel):
        value = {key: part for key, part in value if part is not None}
    if isinstance(value, dict):
        texts = {key: setting_text(part) for key, part in value.items()}
        if {"bottom", "top"} <= texts.keys() and len(set(texts.values())) == 1:
            return texts["top"]
        return ", ".join(f"{key} {text}" for key, text in texts.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(setting_text, value))
    if hasattr(value, "spacing"):
        return links_text(value)
    return "–" if value is None else f"{value:g}" if isinstance(value, float) else value_text(value)


def section_facts(layout: Layout) -> list[tuple[str, str]]:
    concrete, steel = layout.concrete, layout.steel
    strengths = (value_text(value) for value in (concrete.fck, concrete.fctm, concrete.Ecm, steel.fyk, steel.Es))
    fck, fctm, ecm, fyk, es = (f"{text} MPa" for text in strengths)
    facts = [
        ("Section", shape_text(layout)),
        ("Bars", bars_text(layout)),
        ("Changed by", ", ".join(layout.additions)),
        ("Concrete", f"{concrete.name}: compressive strength {fck}, tensile strength {fctm}, modulus {ecm}"),
        ("Steel", f"{steel.name}: yield strength {fyk}, modulus {es}"),
        ("Settings", settings_text(layout)),
    ]
    return [(name, text) for name, text in facts if text]


def place_facts(job: Job, element: int) -> list[tuple[str, str]]:
    mesh = job.elements.mesh
    if mesh is None:
        return []
    unit = next((f" {name}" for name, size in MILLIMETRES.items() if size == mesh.unit), "")
    facts = [("Centre", _vector(mesh.centres[element]) + unit)]
    if job.bar_x[element].any():
        along = "x bars" if job.elements.kinds[element] == Kind.SHELL else "axis"
        facts.append(
            ("Axes", f"{along} along {_vector(job.bar_x[element])}, top face towards {_vector(job.bar_z[element])}")
        )
    return facts


def bars_grid(layout: Layout) -> Grid:
    shell = layout.spec.shape == "shell"
    headers = ["layer" if shell else "row", "bars", "area, mm²" + "/m" * shell, "cover, mm", "d, mm", "spacing, mm"]
    rows = [
        [name, (shell_text if shell else frame_text)(row.bars)]
        + [value_text(value) for value in (row.bars.area, row.cover, layout.height - row.depth, row.spacing)]
        for name, row in _rows(layout)
    ]
    return Grid("Bars", headers, rows, range(2, 6))


def forces_grid(run: Run, state: State) -> Grid:
    """From the forces as they were read, to those that the checks got."""
    kind, factors, turned = run.table.kind, run.job.combinations[state.combination].factors, run.forces(state)

    def row(name: str, forces: Floats, factor: str = "") -> list[str]:
        shown = forces / kn_m_factors(kind)
        noise = np.abs(shown) < 1e-9 * np.abs(np.nan_to_num(shown, posinf=0, neginf=0)).max()
        return [name, factor, *map(value_text, np.where(noise, 0.0, shown).tolist())]

    def cases_of(chunk: Chunk) -> Floats:
        """A case that the table lacks is NaN."""
        values, cases = chunk.read()[state.point], run.table.cases
        padded = np.vstack([values, np.full(values.shape[1], np.nan)])
        return padded[[cases.index(case) if case in cases else -1 for case in factors]]

    read, weights = cases_of(run.raw or run.chunk), np.array(list(factors.values()))
    rows = [row(f"{case}, as read", forces, f"{factors[case]:g}") for case, forces in zip(factors, read, strict=True)]
    with np.errstate(invalid="ignore", over="ignore"):
        rows.append(row("combined, in the element's axes", weights @ read))
        if run.raw:
            rows.append(row("smoothed: the mean of its region", weights @ cases_of(run.chunk)))
    if turned is not None:
        cos, sin, flip = run.chunk.turns[state.point]
        angle = value_text(round(float(np.degrees(np.arctan2(sin, cos))), 2))
        rows.append(row(f"in the section's axes: turned {angle}°" + ", then over" * bool(flip < 0), turned))
    names = [f"{name}, {unit}" for name, unit in zip(COMPONENTS[kind], _FORCE_UNITS[kind], strict=True)]
    return Grid("Forces", ["case", "factor", *names], rows, range(1, 2 + len(names)), total=turned is not None)


def _rows(layout: Layout) -> Iterator[tuple[str, Row]]:
    if layout.spec.shape == "shell":
        layers = zip(SHELL_LAYERS, layout.shell.layers, strict=True)
        yield from ((name.replace("_", " "), row) for name, row in layers if row)
    elif layout.spec.shape == "circle":
        yield "ring", layout.frame.rows[0][0]
    else:
        for face, rows in zip(FACES[:2], layout.frame.rows, strict=False):
            yield from ((face + f" row {number}" * (len(rows) > 1), row) for number, row in enumerate(rows, 1))


def _vector(values: Floats) -> str:
    return f"({', '.join(f'{value + 0.0:g}' for value in values.round(3))})"
