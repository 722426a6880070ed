"""The content of a project file, without its bars and with new ones."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rcpost.mapping.elements import Elements
from rcpost.model.arrays import Ints
from rcpost.model.bars import FRAME_SLOTS
from rcpost.project.keys.sections import ShellKeys, Spec
from rcpost.project.keys.ultimate import ShearLinks
from rcpost.project.notation import frame_text, links_text, rows_text, shell_text

BLANK = "?"
# The names of the tables for punching and smoothing that sizing writes start with this.
SIZED = "sized:"
_BAR_KEYS = ("bottom", "top", "sides", "bars", "flange_bars", "links", "shear_links")
_ADDITIONS = ("zones", "schedules")
# These stand in for a circle's bars, which cannot be left out, and for links, which may not get sized.
_ANY_RING, _USUAL_LINKS = "6x12", "8@200"

Content = Mapping[str, Any]


def spelling(table: Content, key: str) -> str:
    """`key` in the letter case in which the table has it."""
    return next((own for own in table if str(own).casefold() == key), key)


def _without(table: Content, keys: Sequence[str]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if str(key).casefold() not in keys}


def _is_blank(value: Any) -> bool:
    if isinstance(value, Mapping | list | tuple):
        return any(map(_is_blank, value.values() if isinstance(value, Mapping) else value))
    return isinstance(value, str) and value.strip() == BLANK


def without_blanks(written: Content) -> Content | None:
    """The project with no bars where it has "?", and then with no zones or schedules. None if it has all its bars."""
    defaults, sections = (written.get(spelling(written, key)) for key in ("defaults", "sections"))
    defaults = defaults if isinstance(defaults, Mapping) else {}
    if not isinstance(sections, list | tuple) or not all(isinstance(each, Mapping) for each in sections):
        return None

    def filled(table: Content) -> dict[str, Any]:
        blanks = [key for key in table if str(key).casefold() in _BAR_KEYS and _is_blank(table[key])]
        stand_ins = {"bars": _ANY_RING, "links": _USUAL_LINKS, "shear_links": None}
        return {**table, **{key: stand_ins.get(key.casefold(), "none") for key in blanks}}

    def with_ring(section: Content) -> Content:
        merged = {str(key).casefold(): value for key, value in (*defaults.items(), *section.items())}
        bare = str(merged.get("shape")).strip().lower() == "circle" and "bars" not in merged
        return {**section, "bars": _ANY_RING} if bare else section

    new_defaults, new_sections = filled(defaults), [with_ring(filled(section)) for section in sections]
    if new_defaults == defaults and new_sections == list(sections):
        return None
    result = {**_without(written, _ADDITIONS), spelling(written, "sections"): new_sections}
    return result | ({spelling(written, "defaults"): new_defaults} if defaults else {})


def without_sized_tables(written: Content) -> Content:
    """Without the punching steel and the smoothing that an earlier design added."""
    result = dict(written)
    for key in (spelling(written, "punching"), spelling(written, "smoothing")):
        if isinstance(tables := written.get(key), list | tuple):
            result[key] = [
                each for each in tables if not (isinstance(each, Mapping) and str(each.get("name")).startswith(SIZED))
            ]
    return result


def with_tables(written: Content, key: str, tables: Sequence[Content], first: bool = False) -> dict[str, Any]:
    own = list(written.get(key := spelling(written, key), ()))
    return {**written, **({key: [*tables, *own] if first else [*own, *tables]} if tables else {})}


def with_keys(written: Content, keys: Mapping[int, Content]) -> dict[str, Any]:
    """With these keys in the sections of these numbers."""
    name = spelling(written, "sections")
    sections = [_without(each, [*keys.get(n, ())]) | dict(keys.get(n, {})) for n, each in enumerate(written[name])]
    return {**written, name: sections}


def additions_in(written: Content) -> list[str]:
    return [key for key in _ADDITIONS if written.get(spelling(written, key))]


def grid_text(grid: ShearLinks) -> Any:
    return f"{grid.diameter:g}@{grid.spacing[0]:g}" if len(grid.spacing) == 1 else grid.model_dump(mode="json")


def id_selector(elements: Elements, cells: Ints) -> Any:
    """For some shells or some frames: ranges such as "1-4, 9" if all the ids of that kind are plain numbers."""
    kind = elements.kinds[cells[0]]

    def are_plain() -> bool:
        numbers, ids = (each[elements.kinds == kind] for each in (elements.numbers, elements.ids))
        return bool((numbers.astype(str) == ids).all() and (numbers >= 0).all())

    if not elements.kept(("plain ids", kind), are_plain):
        return {"ids": elements.ids[np.sort(cells)].tolist()}
    numbers = np.sort(elements.numbers[cells])
    breaks = np.flatnonzero(np.diff(numbers) > 1)
    first, last = numbers[np.append(0, breaks + 1)].astype(str), numbers[np.append(breaks, -1)].astype(str)
    return ", ".join(np.where(first == last, first, first + "-" + last).tolist())


def bar_keys(spec: Spec) -> dict[str, Any]:
    """A section's bars as they are written."""
    if isinstance(spec, ShellKeys):
        faces = {"bottom": spec.bottom, "top": spec.top}
        layers = {
            name: {"x": rows_text(face.x, shell_text), "y": rows_text(face.y, shell_text)}
            for name, face in faces.items()
        }
        return layers | ({"shear_links": grid_text(spec.shear_links)} if spec.shear_links else {})
    slots = ((name, [*map(frame_text, rows)]) for name, rows in zip(FRAME_SLOTS, spec.slots, strict=True) if rows)
    keys: dict[str, Any] = {name: texts[0] if len(texts) == 1 else texts for name, texts in slots}
    return keys | ({"links": links_text(spec.links)} if "links" in spec.model_fields_set else {})


def with_new_bars(written: Content, sections: Sequence[Spec], zones: Sequence[Content]) -> dict[str, Any]:
    """Each section with the bars of its entry in `sections`, and `zones` in place of all zones and schedules."""
    result = _without(written, _ADDITIONS)
    name = spelling(written, "sections")
    defaults = spelling(written, "defaults")
    result[name] = [_without(old, _BAR_KEYS) | bar_keys(new) for old, new in zip(written[name], sections, strict=True)]
    if defaults in result:
        result[defaults] = _without(result[defaults], _BAR_KEYS)
    return result | ({"zones": list(zones)} if zones else {})
