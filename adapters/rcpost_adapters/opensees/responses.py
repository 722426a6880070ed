"""Element responses of OpenSees, as recorders, MPCO files and live models give them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from rcpost.model import Kind, ReadOptions
from rcpost.model.arrays import Floats, Ints, Texts, as_texts, positions
from rcpost.model.mesh import Mesh
from rcpost_adapters.common.tables import blank_values

# Shell classes: their class tag, and the rule for x. The axes of ASD shells depend on the version and on -local.
SHELLS = {
    "ShellMITC4": (53, "midside"), "ShellDKGQ": (156, "midside"), "ShellNLDKGQ": (157, "midside"),
    "ShellDKGT": (167, "edge"), "ShellNLDKGT": (168, "edge"), "ASDShellQ4": (203, ""), "ASDShellT3": (204, ""),
}  # fmt: skip
_CELL_TYPES = {2: "line", 3: "triangle", 4: "quad", 8: "quad8", 9: "quad9"}
# "sections" are forces at integration points; "ends" is localForce; "global" is the force on the nodes.
Quantity = Literal["sections", "ends", "global"]


def kind_of(element_class: str) -> Kind:
    if "Shell" in element_class:
        return Kind.SHELL
    is_frame = re.search("Beam|Truss", element_class) and not re.search("Joint|Contact", element_class)
    return Kind.FRAME if is_frame else Kind.OTHER


def cell_type(element_class: str, node_count: int) -> str | None:
    """None for what is neither a shell nor a frame."""
    kind = kind_of(element_class)
    return _CELL_TYPES.get(node_count) if kind != Kind.OTHER and (kind == Kind.FRAME) == (node_count == 2) else None


class Layout(NamedTuple):
    """What the columns of a response are.

    Attributes:
        names: For a frame's sections, the components of each.
        stations: Their places along the frame, from 0 to 1, if known.
    """

    element_class: str
    quantity: Quantity
    width: int
    names: tuple[tuple[str, ...], ...] = ()
    stations: tuple[float, ...] = ()


class Record(NamedTuple):
    """(element, column) values in one case."""

    layout: Layout
    case: int
    tags: Ints
    values: Floats


class Response(NamedTuple):
    """(element, case, column) values; NaN where an element did not exist."""

    layout: Layout
    ids: Texts
    values: Floats


@dataclass(eq=False)
class Results:
    """All that is known of one analysis.

    Attributes:
        x, z: (cell, 3) axes that the program states; NaN where it does not.
        version: The solver's, if known.
        pointed: (cell, case) frames that are known to carry a load that is not uniform.
    """

    place: str
    options: ReadOptions
    cases: Sequence[str]
    responses: list[Response]
    mesh: Mesh | None = None
    x: Floats | None = None
    z: Floats | None = None
    version: tuple[int, ...] = ()
    pointed: np.ndarray | None = None
    notices: list[str] = field(default_factory=list)

    def of(self, kind: Kind, quantity: Quantity) -> list[Response]:
        return [r for r in self.responses if r.layout.quantity == quantity and kind_of(r.layout.element_class) == kind]

    def lookup(self, kind: Kind, quantity: Quantity, ids: Texts, width: int) -> Floats:
        """(element, case, column) of these elements; NaN where it was not recorded."""
        values = blank_values((len(ids), len(self.cases), width), self.place)
        for response in self.of(kind, quantity):
            if response.layout.width == width:
                rows = positions(ids, response.ids)
                values[rows >= 0] = response.values[rows[rows >= 0]]
        return values


def gather(records: Iterable[Record], case_count: int, place: object) -> list[Response]:
    """The records of each layout as one array. Stages of an analysis may add and remove elements."""
    by_layout: dict[Layout, list[Record]] = {}
    for record in records:
        if len(record.tags):
            by_layout.setdefault(record.layout, []).append(record)
    responses = []
    for layout, own in by_layout.items():
        tags = np.unique(np.concatenate(list({id(record.tags): record.tags for record in own}.values())))
        values = blank_values((len(tags), case_count, layout.width), place)
        for record in own:
            values[np.searchsorted(tags, record.tags), record.case] = record.values
        responses.append(Response(layout, as_texts(tags), values))
    return responses
