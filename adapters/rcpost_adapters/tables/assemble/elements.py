"""What the tables say of each element: its nodes, its drawn object, its section, its axes and its groups."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rcpost.model.arrays import Bools, Ints, Texts, factorize, positions
from rcpost.model.errors import InputError, listing
from rcpost.model.mesh import Kind
from rcpost.model.source import ReadOptions
from rcpost_adapters.tables.assemble.nodes import Nodes, corner_ids
from rcpost_adapters.tables.assemble.outlines import in_ring_order
from rcpost_adapters.tables.find.profile import Profile
from rcpost_adapters.tables.parse import text_columns
from rcpost_adapters.tables.parse.table import Table

_TEXTS = ("object", "section", "storey", "part", "group", "material", "axis")
_SIZES = {"thickness": 1, "width": 1, "height": 1, "area": 2}
_PART_IN_TITLE = re.compile(r"- (beam|column|brace)s|(beam|column|brace|floor|wall) object", re.IGNORECASE)


@dataclass(eq=False)
class Elements:
    """Elements of one kind.

    Attributes:
        columns: (element, ...) by role, blank or NaN where nothing is known. Sizes are in mm; "nodes" holds the ids of
            four corners and "vector" the direction or point that "axis" speaks of.
    """

    ids: Texts = field(default_factory=lambda: np.zeros(0, str))
    columns: dict[str, np.ndarray] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.ids)

    def text(self, role: str) -> Texts:
        return self.columns.get(role, np.full(len(self), ""))

    def number(self, role: str) -> np.ndarray:
        return self.columns.get(role, np.full(len(self), np.nan))

    @property
    def objects(self) -> Texts:
        """The drawn object of each; an element that has none is its own."""
        return np.where(self.text("object") == "", self.ids, self.text("object"))

    @property
    def has_nodes(self) -> Bools:
        return self.columns["nodes"][:, 0] != "" if "nodes" in self.columns else np.zeros(len(self), bool)

    def take(self, rows: Ints | Bools) -> "Elements":
        return Elements(self.ids[rows], {role: column[rows] for role, column in self.columns.items()})

    def add(self, other: "Elements") -> None:
        """Take in `other`'s further elements, and what it knows where nothing is known yet."""
        new = other.ids[positions(other.ids, self.ids) < 0]
        self.ids = np.concatenate([self.ids, new])
        for role, column in self.columns.items():
            self.columns[role] = np.concatenate([column, _blanks(column, len(new))])
        self.fill(other, positions(self.ids, other.ids))

    def fill(self, other: "Elements", rows: Ints) -> None:
        """Fill the blanks from those rows of `other`; -1 is none."""
        for role, column in other.columns.items():
            given = np.concatenate([column, _blanks(column, 1)])[rows]
            own = self.columns.get(role)
            if own is not None:
                blank = own == "" if own.dtype.kind == "U" else np.isnan(own)
                given = np.where(blank if own.ndim == 1 else blank[:, :1], given, own)
            self.columns[role] = given


def _blanks(like: np.ndarray, count: int) -> np.ndarray:
    return np.full((count, *like.shape[1:]), "" if like.dtype.kind == "U" else np.nan)


def read_elements(
    kind: Kind, tables: Sequence[Table], nodes: Nodes | None, options: ReadOptions, notices: list[str]
) -> Elements:
    """The analysis elements, or else the drawn objects, and then those that only a force table names."""
    forces = [table for table in tables if isinstance(table.layout, Profile) and table.layout.kind == kind]
    describes = any(table.layout.holds != "forces" for table in tables)
    named, meshed, drawn = Elements(), Elements(), Elements()
    for table in forces:
        if describes or table.texts.keys() & _TEXTS or table.numbers.keys() & _SIZES:
            firsts = np.unique(table.texts["element"].codes, return_index=True)[1]
            named.add(_describe(table, "element", firsts, options))
    for table in tables:
        if table.layout.holds in ("cells", f"{kind.label}s", f"drawn {kind.label}s"):
            listed = drawn if table.layout.holds.startswith("drawn") else meshed
            listed.add(_cells(table, kind, nodes, options, notices))
    if meshed and any(isinstance(table.layout, Profile) and table.layout.by_member for table in forces):
        meshed = _members(meshed)
    elements = meshed or _unmeshed(drawn, named)
    elements.add(named)
    is_listed = bool(elements)
    for table in tables:
        if table.layout.holds == f"{kind.label} assignments":
            _check_axes(table)
            assigned = _describe(table, "object", np.arange(len(table)), options)
            if not is_listed:
                elements.add(assigned)
            del assigned.columns["object"]
            elements.fill(assigned, positions(elements.objects, assigned.ids))
    return elements


def _describe(table: Table, id_role: str, rows: Ints, options: ReadOptions) -> Elements:
    columns: dict[str, np.ndarray] = {}
    for role in table.texts.keys() & _TEXTS:
        column = table.texts[role]
        if role in ("object", "storey") or (role == "group" and isinstance(table.layout, Profile)):
            column = text_columns.fill_down(column, text_columns.is_blank(column))
        columns[role] = column.labels[column.codes[rows]]
    if "part" not in columns and (match := _PART_IN_TITLE.search(table.header.title)):
        columns["part"] = np.full(len(rows), (match[1] or match[2]).title())
    for role, power in _SIZES.items():
        if role in table.numbers:
            stated = table.unit(role, {(0, power): "mm" if power == 1 else "mm2"})
            size = stated.size if stated else (table.millimetres(role) or options.millimetres(table.place)) ** power
            columns[role] = table.numbers[role][rows] * size
    if "angle" in table.numbers:
        in_radians = "rad" in table.header.units.get("angle", "").casefold()
        columns["angle"] = table.numbers["angle"][rows] * (180 / np.pi if in_radians else 1)
    if "axis" in columns:
        columns["vector"] = np.column_stack([table.number(axis)[rows] for axis in "xyz"])
    return Elements(table.texts[id_role].labels[table.texts[id_role].codes[rows]], columns)


def _cells(table: Table, kind: Kind, known: Nodes | None, options: ReadOptions, notices: list[str]) -> Elements:
    """The lines, or the triangles and quads, of a table that may hold both."""
    nodes, ids = corner_ids(table), table.text("id")
    counts = (nodes != "").sum(axis=1)
    is_drawn = table.layout.holds.startswith("drawn")
    wanted = ~text_columns.matches(table.column("type"), table.layout.skips)
    if table.layout.holds == "frames":
        # ETABS lists edge constraints here too, under names that repeat.
        wanted &= text_columns.matches(table.column("type"), "^$|frame|line|beam|column|brace")
    # A drawn outline with more than four corners goes on in further rows under the same name.
    continued = wanted & ((ids == "") | _seen_before(table, wanted))
    if continued.any() and not is_drawn:
        row = int(np.argmax(continued))
        cause = f'element "{ids[row]}" occurs twice' if ids[row] else "the row names no element"
        raise InputError(table.at(row), cause, "Give each element its own id.")
    counts[np.append(continued[1:], False)] = 5
    wanted &= ~continued & (counts == 2 if kind == Kind.FRAME else counts > 2)
    if (wanted & (counts > 4)).any():
        notices.append(
            f"{table.place}: {listing(ids[wanted & (counts > 4)])}: more than four nodes, so not in the mesh."
        )
    elements = _describe(table, "id", np.flatnonzero(wanted), options)
    elements.columns["nodes"] = np.where(counts[:, None] > 4, "", nodes[:, :4])[wanted]
    if table.layout.zigzag and known is not None:
        elements.columns["nodes"] = in_ring_order(elements.columns["nodes"], known)
    return elements


def _seen_before(table: Table, among: Bools) -> Bools:
    seen = np.ones(len(table), bool)
    seen[np.unique(np.where(among, table.texts["id"].codes, -1), return_index=True)[1]] = False
    return seen


def _members(elements: Elements) -> Elements:
    """Each drawn frame as one element, from the node where its chain of elements starts to that where it ends."""
    member, names = factorize(elements.objects)
    nodes = elements.columns["nodes"]
    codes = np.unique(nodes[:, :2], return_inverse=True)[1].reshape(-1, 2)
    starts, ends = (member * (codes.max() + 1) + codes[:, side] for side in (0, 1))
    members = Elements(names, elements.take(np.unique(member, return_index=True)[1]).columns)
    for side, outer in enumerate((~np.isin(starts, ends), ~np.isin(ends, starts))):
        members.columns["nodes"][member[outer], side] = nodes[outer, side]
    return members


def _unmeshed(drawn: Elements, named: Elements) -> Elements:
    """Drawn objects under the ids of their analysis elements. One that was divided has no known nodes."""
    if "object" not in named.columns or not len(drawn):
        return drawn
    objects, counts = np.unique(named.objects, return_counts=True)
    rows = positions(named.objects, drawn.ids)
    elements = Elements(named.ids, {"object": named.objects})
    elements.fill(drawn, rows)
    elements.columns["nodes"][counts[positions(named.objects, objects)] > 1] = ""
    others = drawn.take(positions(drawn.ids, objects) < 0)
    elements.add(others.take(positions(others.ids, named.ids) < 0))
    return elements


def _check_axes(table: Table) -> None:
    advanced = text_columns.matches(table.column("advanced"), "^yes$")
    if advanced.any():
        cause = "the object has advanced local axes, which are not read"
        raise InputError(table.at(int(np.argmax(advanced))), cause, "Give its axes by an angle in the model.")
