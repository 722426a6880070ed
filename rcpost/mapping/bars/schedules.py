"""Bars taken from where they are kept: a schedule in a CSV file or workbook, or cell fields of the mesh."""

import difflib
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from rcpost.mapping.bars.layouts import UNASSIGNED, Assignment
from rcpost.mapping.elements import Elements
from rcpost.mapping.reading.adapters import read_records
from rcpost.mapping.selection import cell_field, select
from rcpost.model.arrays import Floats, Ints, Texts
from rcpost.model.errors import InputError, listing, nearest
from rcpost.model.mesh import Kind, Mesh
from rcpost.model.sections import SHELL_LAYERS, SHELL_WIDTH
from rcpost.model.settings import validate
from rcpost.model.source import ReadOptions, Records
from rcpost.project.file import Project
from rcpost.project.keys.sections import Spec
from rcpost.project.keys.selectors import Selector
from rcpost.project.keys.top_level import FieldBars, ScheduleKeys

_KEY_HEADERS = ("element", "elements", "group")
_COLUMNS = {Kind.SHELL: SHELL_LAYERS, Kind.FRAME: ("bottom", "top", "sides", "bars", "links")}
_SQUARE_MM = {"mm2": 1.0, "cm2": 100.0, "m2": 1e6}


def apply_schedule(assignment: Assignment, keys: ScheduleKeys, project: Project, options: ReadOptions) -> list[str]:
    """Replace the sections' bars by the schedule's. Returns notices."""
    if keys.file is None:
        _apply_fields(assignment, keys.fields or {}, f"{project.place}, schedules.fields")
        return []
    records = read_records(project.resolve(keys.file), _KEY_HEADERS, options, keys.sheet)
    columns = {re.sub(r"[\s._-]+", "_", header.casefold()): cells for header, cells in records.columns.items()}
    key = next(header for header in _KEY_HEADERS if header in columns)
    known = [name for names in _COLUMNS.values() for name in names]
    if not any((columns[name] != "").any() for name in known if name in columns):
        raise InputError(records.place, "it gives no bars", f"Put them in columns named {', '.join(known)}.")
    for header in columns.keys() - {key, *known}:
        if meant := difflib.get_close_matches(header, known, 1, 0.85):
            raise InputError(records.place, f'unknown column "{header}"', f'Did you mean "{meant[0]}"?')
    for kind, names in _COLUMNS.items():
        used = [name for name in names if name in columns]
        rows = np.flatnonzero(np.any([columns[name] != "" for name in used], axis=0)) if used else np.zeros(0, int)
        if len(rows):
            chosen, row_of = _scheduled(assignment.elements, kind, key, columns[key], rows, records)
            cells = np.column_stack([columns[name] for name in used])
            _replace(assignment, chosen, used, cells[row_of], f"{records.place}, line ", records.lines[row_of])
    ignored = [header for header in columns if header not in (key, *known)]
    return [f"{records.place}: the columns {listing(ignored, 10)} are not read."] if ignored else []


def _scheduled(
    elements: Elements, kind: Kind, key: str, names: Texts, rows: Ints, records: Records
) -> tuple[Ints, Ints]:
    """The elements that some rows of a schedule name, and the row of each."""
    found = elements.find(kind, names[rows]) if key != "group" else np.full(len(rows), -1)
    chosen, row_of = [found[found >= 0]], [rows[found >= 0]]
    for row in rows[found < 0]:
        selector = Selector(group=(str(names[row]),)) if key == "group" else Selector(ranges=str(names[row]))
        chosen.append(select((selector,), elements, kind, f"{records.place}, line {records.lines[row]}"))
        row_of.append(np.full(len(chosen[-1]), row))
    element, row = np.concatenate(chosen), np.concatenate(row_of)
    order = np.lexsort((row, element))
    element, row = element[order], row[order]
    if len(twice := np.flatnonzero(element[1:] == element[:-1])):
        first, second = records.lines[row[twice[0] : twice[0] + 2]]
        cause = f"duplicate of line {first}: element {elements.ids[element[twice[0]]]} is scheduled twice"
        raise InputError(f"{records.place}, line {second}", cause, "Keep one row, and add extra bars with [[zones]].")
    return element, row


def _apply_fields(assignment: Assignment, fields: Mapping[str, FieldBars], place: str) -> None:
    mesh = assignment.elements.mesh_for(place)
    known = [name for names in _COLUMNS.values() for name in names]
    for name in fields.keys() - set(known):
        raise InputError(place, f'unknown key "{name}"', nearest(name, known))
    for kind, names in _COLUMNS.items():
        chosen = np.flatnonzero((mesh.kinds == kind) & (assignment.spec_of != UNASSIGNED))
        if used := [name for name in names if name in fields]:
            texts = [_field_texts(mesh, chosen, name, fields[name], f"{place}.{name}") for name in used]
            _replace(assignment, chosen, used, np.column_stack(texts), f"{place}, element ", mesh.ids[chosen])


def _field_texts(mesh: Mesh, cells: Ints, name: str, keys: FieldBars, place: str) -> Texts:
    """The bars of each cell in the usual notation: "none" where a field is 0, and empty where it is NaN."""

    def numbers(value: float | str) -> Floats:
        values = cell_field(mesh, value, place)[cells] if isinstance(value, str) else np.full(len(cells), value)
        if values.ndim != 1 or values.dtype.kind not in "fiu":
            raise InputError(place, f'the cell field "{value}" is not one number per cell')
        return values.astype(float)

    spaced = name in (*SHELL_LAYERS, "links")
    direct = keys.spacing if spaced else keys.count
    diameter = numbers(keys.diameter)
    if keys.area is not None and keys.area_unit and name != "links" and keys.area_unit.endswith("/m") == spaced:
        with np.errstate(divide="ignore", invalid="ignore"):
            count = numbers(keys.area) * _SQUARE_MM[keys.area_unit.removesuffix("/m")] / (np.pi * diameter**2 / 4)
            # Never more steel than the field gives, beyond the rounding of a printed area.
            amount = np.where(count == 0, 0, np.ceil(SHELL_WIDTH / count - 0.2)) if spaced else np.floor(count + 0.02)
    elif direct is not None:
        amount = numbers(direct)
    else:
        raise InputError(place, f"this takes {'a spacing, or an area per metre' if spaced else 'a count, or an area'}")
    first, second = (np.strings.mod("%.6g", part) for part in ((diameter, amount) if spaced else (amount, diameter)))
    texts = np.where((amount == 0) | (diameter == 0), "none", first + ("@" if spaced else "x") + second)
    return np.where(np.isnan(amount + diameter) & (diameter != 0), "", texts)


def _replace(assignment: Assignment, chosen: Ints, names: list[str], cells: Texts, place: str, labels: Any) -> None:
    """Give each chosen element its row of (element, name) `cells`. An empty cell keeps the section's bars."""
    variants, first, variant_of = np.unique(cells, axis=0, return_index=True, return_inverse=True)

    def changed(spec: Spec, variant: int) -> Spec:
        keys = {field: getattr(spec, field) for field in spec.model_fields_set}
        for name, text in zip(names, variants[variant].tolist(), strict=True):
            face, _, direction = name.partition("_")
            if text and direction:
                keys[face] = {**dict(keys.get(face, {})), direction: text}
            elif text:
                keys[name] = text.split("|") if name in ("bottom", "top") else text
        return validate(type(spec), keys, f"{place}{labels[first[variant]]}")

    assignment.refine(chosen, variant_of.ravel(), changed, "its scheduled bars")
