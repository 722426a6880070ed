"""Named sets of elements: the model's sections with their sizes, its storeys, parts and groups."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from rcpost.model.arrays import Ints, Texts, factorize, positions, ranges
from rcpost.model.mesh import Kind
from rcpost.model.source import Group, ReadOptions
from rcpost.model.units import parse_unit
from rcpost_adapters.tables.assemble.elements import Elements
from rcpost_adapters.tables.parse import text_columns
from rcpost_adapters.tables.parse.table import Table

Dimensions = dict[str, float | str]
_CONCRETE = re.compile(r"\bC ?\d{2,3}/\d{2,3}\b|^[BВ]\d{2}$", re.IGNORECASE)
_OBJECT_TYPES = {Kind.SHELL: "area|shell|wall|floor|slab", Kind.FRAME: "frame|line|beam|column|brace"}


def read_groups(
    kind: Kind, elements: Elements, tables: Sequence[Table], options: ReadOptions, notices: list[str]
) -> list[Group]:
    """Also sets each element's "thickness" from its section."""
    sections: dict[str, Dimensions] = {}
    parts: dict[str, list[str]] = {}
    for table in tables:
        if table.layout.holds == f"{kind.label} sections":
            sections |= dict(_sections(table, options))
            for name, part in zip(table.text("name").tolist(), _parts(table).tolist(), strict=True):
                parts.setdefault(part, []).append(name)
    if "section" not in elements.columns:
        _assume_sections(elements, parts, notices)
    groups = []
    thickness = elements.number("thickness").copy()
    for name, rows in _split(elements.text("section")):
        dimensions = sections.get(name, {})
        groups.append(Group(f"Property {name}" if name.isdigit() else name, kind, elements.ids[rows], True, dimensions))
        thickness[rows] = dimensions.get("thickness", thickness[rows])
    groups += _sections_by_size(kind, elements.take(elements.text("section") == ""))
    elements.columns["thickness"] = thickness
    roles = ["storey", "part", "group"] + ["object"] * any(table.layout.holds == "cells" for table in tables)
    for role in roles:
        groups += [Group(name, kind, elements.ids[rows]) for name, rows in _split(elements.text(role))]
    for table in tables:
        if table.layout.holds == "groups":
            groups += _listed_groups(kind, elements, table)
    return _with_distinct_names(groups)


def _split(names: Texts) -> Iterator[tuple[str, Ints]]:
    """Each name but the blank one, with its rows."""
    if (names != "").any():
        codes, labels = factorize(names)
        rows = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
        yield from ((name, each) for name, each in zip(labels.tolist(), rows, strict=True) if name)


def _parts(table: Table) -> Texts:
    is_wall = "wall" in table.header.names.get("thickness", "").casefold()
    return np.full(len(table), "Wall") if is_wall else table.text("part")


def _assume_sections(elements: Elements, parts: dict[str, list[str]], notices: list[str]) -> None:
    """With no table of assignments, walls, beams or columns get the only section that is listed for them."""
    assumed = []
    for part, names in parts.items():
        chosen = elements.text("part") == part
        if part and len(names) == 1 and chosen.any():
            elements.columns["section"] = np.where(chosen, names[0], elements.text("section"))
            assumed.append(f'each {part.lower()} is taken to be "{names[0]}"')
    if assumed:
        notices.append(f"No table assigns sections, so {' and '.join(assumed)}, the only one listed for it.")


def _sections(table: Table, options: ReadOptions) -> Iterator[tuple[str, Dimensions]]:
    sizes = {
        role: values * (table.millimetres(role) or options.millimetres(table.place))
        for role, values in table.numbers.items()
    }
    texts = zip(*(table.text(role).tolist() for role in ("name", "material", "shape", "sizes")), strict=True)
    for row, (name, material, shape, listed) in enumerate(texts):
        given = {role: float(values[row]) for role, values in sizes.items()}
        unit = parse_unit(table.header.units.get("sizes", ""))
        if unit and re.fullmatch(r"\d+(\.\d+)?(; ?\d+(\.\d+)?)?", listed):
            given = {
                role: float(n) * unit.size for role, n in zip(("height", "width"), listed.split(";"), strict=False)
            }
        yield name, _dimensions(given, shape or table.header.title, material)


def _dimensions(sizes: dict[str, float], shape: str, material: str) -> Dimensions:
    known = {role: round(size, 3) for role, size in sizes.items() if size >= 0.001}
    found: Dimensions = {}
    if "thickness" in known and not re.search("ribbed|waffle", shape, re.IGNORECASE):
        found = {"thickness": known["thickness"]}
    elif re.search("circ", shape, re.IGNORECASE) and known.keys() & {"diameter", "height"}:
        found = {"shape": "circle", "diameter": known.get("diameter") or known["height"]}
    elif re.search(r"rect(ang|$)", shape, re.IGNORECASE) and known.keys() >= {"width", "height"}:
        found = {"shape": "rectangle", "width": known["width"], "height": known["height"]}
    if match := _CONCRETE.search(material):
        found["concrete"] = match[0].upper().replace(" ", "")
    return found


def _sections_by_size(kind: Kind, elements: Elements) -> list[Group]:
    """Where rows give sizes but name no section, elements of one size and material make one."""
    roles = ("thickness",) if kind == Kind.SHELL else ("width", "height")
    sizes = np.column_stack([elements.number(role) for role in roles])
    sized = sizes.min(axis=1) > 0
    if kind == Kind.FRAME:
        sized &= np.isclose(elements.number("area"), sizes.prod(axis=1), rtol=0.01)
    if not sized.any():
        return []
    elements, (distinct, codes) = elements.take(sized), np.unique(sizes[sized], axis=0, return_inverse=True)
    labels = np.array([" x ".join(f"{size:g}" for size in each) + " mm " for each in distinct])
    groups = []
    for name, rows in _split(np.strings.add(labels[codes.ravel()], elements.text("material"))):
        given = {role: float(elements.number(role)[rows[0]]) for role in roles}
        dimensions = _dimensions(given, "rectangle", str(elements.text("material")[rows[0]]))
        groups.append(Group(name.strip(), kind, elements.ids[rows], True, dimensions))
    return groups


def _listed_groups(kind: Kind, elements: Elements, table: Table) -> Iterator[Group]:
    """A table of groups lists drawn objects; each brings all its elements."""
    codes, objects = factorize(elements.objects)
    order, counts = np.argsort(codes, kind="stable"), np.bincount(codes)
    listed = positions(table.text("object"), objects)
    chosen = (listed >= 0) & text_columns.matches(table.texts["type"], _OBJECT_TYPES[kind])
    for name, rows in _split(np.where(chosen, table.text("group"), "")):
        members = np.unique(listed[rows])
        yield Group(name, kind, elements.ids[order[ranges((np.cumsum(counts) - counts)[members], counts[members])]])


def _with_distinct_names(groups: list[Group]) -> list[Group]:
    """Sections come first and keep their names."""
    distinct: dict[str, Group] = {}
    for group in groups:
        name = group.name
        while name in distinct:
            name += " (group)"
        distinct[name] = replace(group, name=name)
    return list(distinct.values())
