"""Joining the conditions of selectors, without a pass over the whole mesh for each."""

import numpy as np

from rcpost.mapping.elements import Elements
from rcpost.mapping.indices import union
from rcpost.mapping.selection import labels, outlines, regions
from rcpost.mapping.selection.condition import Condition
from rcpost.mapping.selection.outlines import BarAxesOf
from rcpost.model.arrays import Bools, Ints
from rcpost.model.errors import InputError
from rcpost.model.mesh import Kind
from rcpost.project.keys.selectors import Selection, Selector


def select(
    selection: Selection, elements: Elements, kind: Kind | None, place: str, bar_axes: BarAxesOf | None = None
) -> Ints:
    """The elements of `kind`, or of any kind, that `selection` names, in order. None at all is an error.

    `bar_axes` turns rectangles. It is asked only about elements of `kind` near one, and an element for which it gives
    NaN lies in none. Without it, the reference axes serve.
    """
    place, found = f"{place}, elements", []
    for selector in selection:
        conditions = _conditions(selector, elements, kind, place, bar_axes)
        found.append(_meeting(conditions, elements, kind))
        if not len(found[-1]):
            what = f"{kind.label} element" if kind is not None else "element"
            raise InputError(
                place,
                f"the selector {_shown(selector)} matches no {what}",
                '"rcpost inspect" lists the ids, groups and extent of the model.',
            )
    return np.sort(found[0]) if len(found) == 1 else union(found)


def _shown(selector: Selector) -> str:
    given = selector.model_dump(exclude_none=True)
    return f'"{selector.ranges}"' if list(given) == ["ranges"] else str(given).replace("'", "").replace(",)", ")")


def _conditions(
    selector: Selector, elements: Elements, kind: Kind | None, place: str, bar_axes: BarAxesOf | None
) -> list[Condition]:
    """Those that are quick to test come first."""
    found = []
    if selector.ranges is not None and selector.ranges.strip().lower() != "all":
        found.append(labels.in_ranges(selector.ranges, elements, kind, place))
    if selector.ids is not None:
        found.append(Condition.among(np.sort(labels.with_ids(np.array(selector.ids, str), elements, kind, place))))
    if selector.group is not None:
        found.append(Condition.among(labels.in_groups(selector.group, elements, place)))
    if selector.field is not None:
        elements.mesh_for(place)
        found += [labels.with_value(name, given, elements, place) for name, given in selector.field.items()]
    if selector.box is not None:
        found.append(regions.in_box(np.array(selector.box), elements, place))
    if selector.level is not None:
        found.append(regions.at_level(selector.level, elements, place))
    if selector.orientation is not None:
        found.append(regions.oriented(selector.orientation, elements, place))
    if selector.direction is not None:
        found.append(regions.directed(selector.direction, elements, place))
    if selector.near is not None:
        found.append(regions.near(selector.near, elements, place))
    if selector.polygon is not None:
        found.append(outlines.in_polygon(np.array(selector.polygon), elements, place))
    if selector.rectangle is not None:
        found.append(outlines.in_rectangle(selector.rectangle, elements, place, bar_axes))
    for other in selector.without or ():
        found.append(_not_all(_conditions(other, elements, None, place, bar_axes), elements))
    return found


def _not_all(conditions: list[Condition], elements: Elements) -> Condition:
    def holds(cells: Ints) -> Bools:
        rows = np.arange(len(cells))
        for condition in conditions:
            if len(rows):
                rows = rows[condition.holds(cells[rows])]
        kept = np.ones(len(cells), bool)
        kept[rows] = False
        return kept

    return Condition(len(elements), lambda: elements.of_kind(None), holds, exact=False)


def _meeting(conditions: list[Condition], elements: Elements, kind: Kind | None) -> Ints:
    cells = elements.of_kind(kind)
    cheapest = min(conditions, key=lambda condition: condition.cost, default=None)
    if cheapest is not None and cheapest.cost < len(cells):
        cells = cheapest.candidates()
        cells = cells if kind is None else cells[elements.kinds[cells] == kind.value]
        conditions = [each for each in conditions if each is not cheapest or not each.exact]
    for condition in conditions:
        if len(cells):
            cells = cells[condition.holds(cells)]
    return cells
