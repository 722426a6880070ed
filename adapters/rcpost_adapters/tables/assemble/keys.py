"""Which element, point and case each row of a force table belongs to, and what sort of row it is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np

from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.errors import InputError
from rcpost.model.forces import Coded
from rcpost_adapters.common.cases import envelope_pairs
from rcpost_adapters.tables.find.profile import Profile, Sort
from rcpost_adapters.tables.parse import text_columns
from rcpost_adapters.tables.parse.table import Table

SORTS: tuple[Sort, ...] = get_args(Sort)
UNSORTED = len(SORTS)


@dataclass
class Keys:
    """(row,) each. `sorts` holds indices into `SORTS`, or `UNSORTED` where the table does not say."""

    element: Coded
    point: Coded
    case: Coded
    sorts: Ints

    def are(self, *sorts: Sort) -> Bools:
        return np.logical_or.reduce([self.sorts == SORTS.index(sort) for sort in sorts])


def read_keys(table: Table, profile: Profile) -> Keys:
    """A blank element or case means "as above", and so does a blank point beside a blank element."""
    if "packed" in table.texts:
        table.texts |= _unpack(table)
    if "mesh" in table.texts:
        table.texts |= _element_and_node(table)
    if "sided_station" in table.texts:
        table.numbers["station"] = _sided_stations(table)
    element, (case, sorts) = _element(table), _case(table, profile)
    point = text_columns.in_one_spelling(table.column("point"))
    no_element, no_case = text_columns.is_blank(element), text_columns.is_blank(case)
    station = table.number("station") if "station" in table.numbers else None
    if no_element.any() or no_case.any():
        nameless = (
            no_element & no_case & text_columns.is_blank(point) & (True if station is None else np.isnan(station))
        )
        nameless[0] = no_element[0] or no_case[0]
        # The only row without a case, and the last, is a total.
        nameless[-1] |= len(table) > 2 and no_case[-1] and no_case.sum() == 1
        if nameless.any():
            row = int(np.argmax(nameless))
            role = "element" if no_element[row] else "case"
            raise InputError(table.at(row, role), f"the row names no {role}", "Fill it in, or delete the row.")
        sorts = sorts[np.maximum.accumulate(np.where(no_case, 0, np.arange(len(table))))]
        element, case = text_columns.fill_down(element, no_element), text_columns.fill_down(case, no_case)
        point = text_columns.fill_down(point, no_element & text_columns.is_blank(point))
        for role in {"case_type", "step", "step_number"} & table.texts.keys():
            table.texts[role] = text_columns.fill_down(
                table.texts[role], no_case & text_columns.is_blank(table.texts[role])
            )
    if station is not None:
        stations = _stations(station)
        point = text_columns.combine(point, text_columns.fill_down(stations, no_element & np.isnan(station)), " at ")
    table.texts |= {"element": element, "case": case}
    for role, pattern, sort in reversed(profile.marks):
        if role in table.texts:
            sorts[text_columns.matches(table.texts[role], pattern)] = SORTS.index(sort)
    if profile.set_number:
        sorts[text_columns.matches(case, profile.set_number)] = SORTS.index("combination")
        case = text_columns.rename(case, lambda name: re.sub(profile.set_number, "", name))
    return Keys(element, point, case, sorts)


def mark_envelope_pairs(tables: Sequence[Keys]) -> None:
    """Where the tables do not say what a case is, a pair such as "ULS Max" and "ULS Min" is an envelope."""
    unsorted = [keys.sorts == UNSORTED for keys in tables]
    names = [text_columns.take(keys.case, rows).labels for keys, rows in zip(tables, unsorted, strict=True)]
    if paired := envelope_pairs({name for labels in names for name in labels.tolist()}):
        for keys, rows in zip(tables, unsorted, strict=True):
            keys.sorts[rows & np.isin(keys.case.labels, list(paired))[keys.case.codes]] = SORTS.index("envelope")


def _element(table: Table) -> Coded:
    element = table.column("element")
    if "other_element" in table.texts:
        return text_columns.where(text_columns.is_blank(element), table.texts["other_element"], element)
    if "element" not in table.texts:
        storey, label = table.column("storey"), table.column("label")
        return text_columns.where(text_columns.is_blank(label), label, text_columns.combine(storey, label, "/"))
    return element


def _case(table: Table, profile: Profile) -> tuple[Coded, Ints]:
    if not table.texts.keys() & {"case", "combination"}:
        table.texts |= _case_in_title(table, profile)
    case, sorts = table.column("case"), np.full(len(table), UNSORTED, np.int8)
    if "combination" in profile.texts:
        sorts[:] = SORTS.index("case")
    if "combination" in table.texts:
        combination = text_columns.rename(table.texts["combination"], lambda name: name and profile.prefix + name)
        chosen = ~text_columns.is_blank(combination)
        case = text_columns.where(chosen, combination, case)
        sorts[chosen] = SORTS.index("combination")
    return case, sorts


def _case_in_title(table: Table, profile: Profile) -> dict[str, Coded]:
    """The nearest title that names a case does; then the sheet's or file's name."""
    for text in (*reversed(table.header.title.splitlines()), table.name):
        if profile.case_in_title and (match := re.search(profile.case_in_title, text, re.IGNORECASE)):
            return {
                role: text_columns.constant(name.strip(), len(table))
                for role, name in match.groupdict().items()
                if name
            }
    remedy = "Keep the title row above the header, or name the sheet or file after its case, such as LC1 or CO1."
    raise InputError(table.place, "no column or title names the load case", remedy)


def _stations(values: Floats) -> Coded:
    """Labels in ascending order, in the table's own unit."""
    distinct, codes = np.unique(values, return_inverse=True)
    return text_columns.relabel(codes, ["" if np.isnan(value) else f"{value + 0.0:.6g}" for value in distinct.tolist()])


def _element_and_node(table: Table) -> dict[str, Coded]:
    """Split "Element: 12; Node: 34". Rows that are averaged at nodes name no element, and go by their member."""

    def number_after(word: str) -> Coded:
        pattern = re.compile(rf"{word}\W*(\d+)", re.IGNORECASE)
        return text_columns.rename(table.texts["mesh"], lambda text: "".join(pattern.findall(text)[:1]))

    element, node = number_after("element"), number_after("node")
    neither = text_columns.is_blank(element) & text_columns.is_blank(node) & ~text_columns.is_blank(table.texts["mesh"])
    if neither.any():
        cause = 'the cell is not of the form "Element: 12; Node: 34"'
        raise InputError(table.at(int(np.argmax(neither)), "mesh"), cause, "Export the table in English.")
    at_nodes = text_columns.is_blank(element) & ~text_columns.is_blank(node)
    return {"element": text_columns.where(at_nodes, table.column("group"), element), "point": node}


def _sided_stations(table: Table) -> Floats:
    column = table.texts["sided_station"]
    if not (sound := text_columns.matches(column, r"^(\d+([.,]\d*)?(e[-+]\d+)? ?[-+]?)?$")).all():
        raise InputError(table.at(int(np.argmin(sound)), "sided_station"), "the cell is not a distance", "Correct it.")
    return np.array([float(text.rstrip("+- ").replace(",", ".") or "nan") for text in column.labels])[column.codes]


def _unpack(table: Table) -> dict[str, Coded]:
    """Split " 139/ 66711/ 101 (C)". A slash with no space after it may belong to a name, as in "ULS/3"."""
    packed = table.texts["packed"]
    roles = ("element", "point", "case", "mode")[: table.header.names["packed"].count("/") + 1]
    text = "\n".join(packed.labels.tolist())
    for slash in ("/ ", "/ ?"):
        mode = "(?: ?/ ?|$)(.*)" if "mode" in roles else ""
        pattern = re.compile(f"^(.+?) ?{slash}(.+?) ?{slash}(.+?){mode}$", re.MULTILINE)
        if len(parts := pattern.findall(text)) == len(packed.labels):
            columns = [Coded.of(np.array(cells)) for cells in zip(*parts, strict=True)]
            return {role: Coded(c.codes[packed.codes], c.labels) for role, c in zip(roles, columns, strict=True)}
    row = int(np.argmin(text_columns.matches(packed, pattern.pattern)))
    cause = f'"{packed.labels[packed.codes[row]]}" is not of the form {"/".join(roles)}'
    raise InputError(table.at(row, "packed"), cause, "Export the Values tab of the table.")
