"""The inputs of a sheet in words: the section, the element's place and its forces."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import BaseModel

from rcpost.mapping.bars.layouts import Layout
from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import terms_of
from rcpost.mapping.part import Chunk
from rcpost.mechanics.combine import combine
from rcpost.model.arrays import Floats
from rcpost.model.bars import SHELL_LAYERS
from rcpost.model.forces import COMPONENTS, KN_M_UNITS, kn_m_factors
from rcpost.model.mesh import Kind
from rcpost.model.outlines import FACES
from rcpost.model.units import MILLIMETRES
from rcpost.output.sheet.content import Grid, value_text
from rcpost.output.sheet.sums import rib_rows, shell_change, slab_bars_text, tee_text
from rcpost.output.sheet.working import Run, State
from rcpost.project.notation import frame_text, links_text, shell_text
from rcpost.structure.members import HOLDERS, find_members

# Keys that have a line of their own, or that say nothing about one element.
_SHOWN_ELSEWHERE = {
    "name", "elements", "shape", "member", "concrete", "steel", "thickness", "width", "height", "diameter",
    "flange_width", "flange_thickness", "bottom", "top", "sides", "bars", "links", "flange_bars", "bars_at",
    "outline", "holes", "wall_thickness", "bottom_flange_width", "bottom_flange_thickness",
}  # fmt: skip


def shape_text(layout: Layout) -> str:
    if layout.spec.shape == "shell":
        return f"{layout.member}, {layout.height:g} mm thick"
    spec = layout.spec
    if spec.shape == "circle":
        return f"round {layout.member}, {spec.diameter:g} mm across"
    if spec.shape == "polygon":
        rings = (" ".join(f"({y:g}, {z:g})" for y, z in ring) for ring in (spec.outline, *spec.holes))
        return f"{layout.member}, polygon {' less '.join(rings)} mm"
    bottom, top = (f"{spec.width + sum(flange[:2]):g} × {flange[2]:g} mm" for flange in spec.flanges)
    parts = {
        "tee": f", flange {top}", "L": f", flange {top} on one side", "I": f", flanges {top} on top and {bottom} below",
        "box": f", a box with walls of {spec.wall_thickness:g} mm and flanges {top} on top and {bottom} below",
    }  # fmt: skip
    return f"{layout.member}, {spec.width:g} × {spec.height:g} mm{parts.get(spec.shape, '')}{tee_text(layout)}"


def bars_text(layout: Layout) -> str:
    """All its bars on one line."""
    spec, parts = layout.spec, [f"{name}: {text}" for name, text, _, _ in _rows(layout)]
    if spec.shape == "shell":
        return "; ".join(parts) or "none"
    if spec.bars_at:
        parts = [", ".join(f"{d:g} at ({y:g}, {z:g})" for y, z, d in spec.bars_at)]
    parts += [f"each side: {frame_text(row)}" for row in spec.sides]
    parts += [f"flange: {text}" for face in range(2) if (text := slab_bars_text(layout, face, 1))]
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
    return "–" if value is None else f"{value:g}" if isinstance(value, float) else value_text(value)


def section_facts(layout: Layout) -> list[tuple[str, str]]:
    concrete, steel = layout.concrete, layout.steel
    strengths = (value_text(value) for value in (concrete.fck, concrete.fctm, concrete.Ecm, steel.fyk, steel.Es))
    fck, fctm, ecm, fyk, es = (f"{text} MPa" for text in strengths)
    facts = [
        ("Section", shape_text(layout)),
        ("Bars", bars_text(layout)),
        ("Changed by", layout.additions),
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
    members = find_members(job)
    if (member := members.member_of[element]) >= 0:
        span = members.spans[member]
        ends = " and ".join(HOLDERS[holder] for holder in span.holders)
        facts.append(
            ("Member", f"{members.names[member]}, {span.length:.0f} mm long, {span.clear:.0f} mm clear; ends: {ends}")
        )
    return facts


def bars_grid(layout: Layout) -> Grid:
    shell = layout.spec.shape == "shell"
    headers = ["layer" if shell else "row", "bars", "area, mm²" + "/m" * shell, "cover, mm", "d, mm", "spacing, mm"]
    placed = layout.alone.sections.rows[0]
    figures = np.stack([placed.area, placed.cover, layout.height - placed.depth, placed.spacing], axis=2)
    rows = [[name, text, *map(value_text, figures[slot, row].tolist())] for name, text, slot, row in _rows(layout)]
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

    read, weights = cases_of(run.raw), np.array(list(factors.values()))
    rows = [row(f"{case}, as read", forces, f"{factors[case]:g}") for case, forces in zip(factors, read, strict=True)]
    with np.errstate(invalid="ignore", over="ignore"):
        rows.append(row("combined, in the element's axes", weights @ read))
        if run.smoothed:
            rows.append(row("smoothed: the mean of its region", weights @ cases_of(run.smoothed)))
        if change := shell_change(run.job, int(run.chunk.elements[0])):
            rows.append(row(change, weights @ cases_of(run.chunk)))
    if turned is not None:
        cos, sin, flip = run.chunk.turns[state.point]
        angle = value_text(round(float(np.degrees(np.arctan2(sin, cos))), 2))
        last = f"in the section's axes: turned {angle}°" + ", then over" * bool(flip < 0)
        if kind == Kind.FRAME:
            terms = terms_of([run.job.combinations[state.combination]], run.table.cases)
            alone = combine(run.raw.read(), terms, run.raw.turns).forces[state.point, 0]
            by_case = np.array([factors.get(case, 0.0) for case in run.table.cases])
            parts = rib_rows(run.job, int(run.chunk.points[state.point]), alone, by_case)
            rows += [row(*part) for part in parts]
            last = "the rib, about the centroid of its tee" if parts else last
        rows.append(row(last, turned))
    names = [f"{name}, {unit}" for name, unit in zip(COMPONENTS[kind], KN_M_UNITS[kind], strict=True)]
    return Grid("Forces", ["case", "factor", *names], rows, range(1, 2 + len(names)), total=turned is not None)


def _rows(layout: Layout) -> Iterator[tuple[str, str, int, int]]:
    """The name, the bars as text, the slot and the number of each row."""
    spec, placed = layout.spec, layout.alone.sections.rows[0]
    shell = spec.shape == "shell"
    for slot, name in enumerate(SHELL_LAYERS if shell else ("ring",) if spec.shape == "circle" else FACES[:2]):
        count, stated = np.count_nonzero(placed.area[slot]), spec.bars if spec.shape == "circle" else spec.slots[slot]
        for row in range(count):
            texts = [(shell_text if shell else frame_text)(bars) for bars in stated[row : row + 1]]
            if name == "top" and not row:
                texts += [f"{frame_text(bars)} in each outstand" for bars in spec.flange_bars]
            if not shell and not row:
                texts += filter(None, [slab_bars_text(layout, slot)])
            text = ", and ".join(texts) or f"{placed.count[slot, row]:g} as placed"
            yield name.replace("_", " ") + f" {'layer' if shell else 'row'} {row + 1}" * int(count > 1), text, slot, row


def _vector(values: Floats) -> str:
    return f"({', '.join(f'{value + 0.0:g}' for value in values.round(3))})"
