"""Bars taken from where they are kept: a schedule in a CSV file or workbook, or cell fields of the mesh."""

import difflib
import re
from collections.abc import Mapping

import numpy as np

from rcpost.mapping.bars.assignment import SLOTS, UNASSIGNED, Assignment
from rcpost.mapping.elements import Elements
from rcpost.mapping.reading.adapters import read_records
from rcpost.mapping.selection import cell_numbers, select
from rcpost.model.arrays import Floats, Ints, Texts, distinct_rows
from rcpost.model.bars import SHELL_LAYERS, SHELL_WIDTH
from rcpost.model.errors import InputError, listing, nearest
from rcpost.model.forces import Coded
from rcpost.model.mesh import Kind, Mesh
from rcpost.model.source import ReadOptions, Records
from rcpost.project import notation
from rcpost.project.file import Project
from rcpost.project.keys.bars import READERS, link_values
from rcpost.project.keys.selectors import Selector
from rcpost.project.keys.top_level import FieldBars, ScheduleKeys

_KEY_HEADERS = ("element", "elements", "group")
_COLUMNS = {Kind.SHELL: SLOTS[Kind.SHELL], Kind.FRAME: (*SLOTS[Kind.FRAME], "links")}
_KNOWN = [name for names in _COLUMNS.values() for name in names]
_SQUARE_MM = {"mm2": 1.0, "cm2": 100.0, "m2": 1e6}


def apply_schedule(assignment: Assignment, keys: ScheduleKeys, project: Project, options: ReadOptions) -> list[str]:
    """Replace the sections' bars by the schedule's. Returns notices."""
    if keys.file is None:
        _apply_fields(assignment, keys.fields or {}, f"{project.place}, schedules.fields")
        return []
    records = read_records(project.resolve(keys.file), _KEY_HEADERS, options, keys.sheet)
    columns = {re.sub(r"[\s._-]+", "_", header.casefold()): cells for header, cells in records.columns.items()}
    if len(columns) < len(records.columns):
        raise InputError(records.place, "two columns have one name, spelled in two ways", "Delete or rename one.")
    key = next(header for header in _KEY_HEADERS if header in columns)
    if not any((columns[name] != "").any() for name in _KNOWN if name in columns):
        raise InputError(records.place, "it gives no bars", f"Put them in columns named {', '.join(_KNOWN)}.")
    ignored = [header for header in columns if header not in (key, *_KNOWN)]
    for header in ignored:
        if meant := difflib.get_close_matches(header, _KNOWN, 1, 0.85):
            raise InputError(records.place, f'unknown column "{header}"', f'Did you mean "{meant[0]}"?')
    for kind, names in _COLUMNS.items():
        used = [name for name in names if name in columns]
        rows = np.flatnonzero(np.any([columns[name] != "" for name in used], axis=0)) if used else np.zeros(0, int)
        if len(rows):
            chosen, row_of = _scheduled(assignment.elements, kind, key, columns[key], rows, records)
            cells = {name: Coded.of(columns[name][row_of]) for name in used}
            _replace(assignment, kind, chosen, cells, f"{records.place}, line ", records.lines[row_of])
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
    for name in fields.keys() - set(_KNOWN):
        raise InputError(place, f'unknown key "{name}"', nearest(name, _KNOWN))
    for kind, names in _COLUMNS.items():
        chosen = np.flatnonzero((mesh.kinds == kind) & (assignment.section_of != UNASSIGNED))
        if used := [name for name in names if name in fields]:
            cells = {name: _field_texts(mesh, chosen, name, fields[name], f"{place}.{name}") for name in used}
            _replace(assignment, kind, chosen, cells, f"{place}, element ", mesh.ids[chosen])


def _field_texts(mesh: Mesh, cells: Ints, name: str, keys: FieldBars, place: str) -> Coded:
    """The bars of each cell in the usual notation: "none" where a field is 0, and empty where it is NaN."""

    def numbers(value: float | str) -> Floats:
        return cell_numbers(mesh, value, place)[cells] if isinstance(value, str) else np.full(len(cells), value, float)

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
    rows, codes = distinct_rows(np.unique(each, return_inverse=True)[1] for each in (diameter, amount))
    diameter, amount = diameter[rows], amount[rows]
    first, second = (np.strings.mod("%.6g", part) for part in ((diameter, amount) if spaced else (amount, diameter)))
    texts = np.where((amount == 0) | (diameter == 0), "none", first + ("@" if spaced else "x") + second)
    return Coded(codes, np.where(np.isnan(amount + diameter) & (diameter != 0), "", texts))


def _replace(
    assignment: Assignment, kind: Kind, chosen: Ints, cells: Mapping[str, Coded], place: str, labels: Texts | Ints
) -> None:
    """Give each chosen element the bars of its cells. Each distinct text is read once; an empty one changes nothing."""
    assigned = assignment.section_of[chosen] != UNASSIGNED
    for name, (codes, texts) in cells.items():
        numbers, filled = np.full(len(texts), -1), np.flatnonzero(assigned & (texts != "")[codes])
        for code in np.unique(codes[filled]).tolist():
            try:
                numbers[code] = _number(assignment, name, str(texts[code]))
            except ValueError as error:
                raise InputError(f"{place}{labels[np.argmax(codes == code)]}, {name}", str(error)) from None
        with_bars = filled[numbers[codes[filled]] > 0]
        if found := assignment.unsuited(chosen[with_bars], name):
            raise InputError(f"{place}{labels[with_bars[found[0]]]}", f"a {found[1].shape} has no {name}")
        slot = -1 if name == "links" else SLOTS[kind].index(name)
        assignment.scheduled[chosen[filled], slot] = numbers[codes[filled]]
    assignment.note_schedule(chosen[assigned])


def _number(assignment: Assignment, name: str, text: str) -> int:
    if name != "links":
        return assignment.stock.number(READERS[name](text))
    assignment.links.append(link_values(notation.links(text)))
    return len(assignment.links) - 1
