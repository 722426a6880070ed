"""How one program lays out and signs a table of section forces."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from rcpost.model.axes import Axes, Vector
from rcpost.model.forces import COMPONENTS
from rcpost.model.mesh import Kind
from rcpost_adapters.tables.find.headers import Layout

# What a row may be. The first three are left out; "envelope" rows are read on request.
Sort = Literal["modal", "spectrum", "summary", "envelope", "combination", "nonlinear", "case"]
SHEARS = ("vx", "vy")


@dataclass(frozen=True, eq=False, kw_only=True)
class Profile(Layout):
    """A force table.

    Its roles are "element" (or "other_element", or "label" within a "storey"), "point" or a numeric "station", and
    "case" or "combination". A "packed" column holds element/point/case[/mode], a "mesh" column "Element: 1; Node: 2",
    and a "sided_station" a number with + or - after it at a jump. "step" and "step_number" tell apart
    the states of one case. "thickness" turns stresses into forces. See `elements` for those that describe elements.

    Attributes:
        forces: By rcpost's component, the column's headers. A leading "-" says that the column is negated.
        unconfirmed: Components whose sign is only recalled and changes results: the user must state it.
        assumed: Components whose sign is only recalled, and cannot change the result for a symmetric section.
        other_axes: Rules besides `axes` that shell forces may follow, where the table does not say.
        stresses: Components that are stresses where the table gives no unit.
        marks: (role, pattern, sort): rows whose text in that role holds the pattern are of that sort. The first wins.
        jumps: A station may have a row for each side of a jump.
        concurrent: A case may hold several sets of concurrent forces.
        end_forces: Rows are actions on the two ends; `forces` has the start's signs.
        by_member: Frames are named by the drawn member, which may be made of several elements.
        case_in_title: A pattern that gives the case where no column does; its group is named "case" or "combination".
        set_number: A pattern for the end of a case's name that only counts its sets of concurrent forces.
        prefix: Goes before a combination's name, which would otherwise be a load case's too.
        units: By component, for columns that state none.
        note: Shown to the user.
        hint: Added to the question about signs.
    """

    holds: str = "forces"
    kind: Kind
    forces: Mapping[str, str]
    unconfirmed: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    other_axes: tuple[str, ...] = ()
    stresses: tuple[str, ...] = ()
    axes: Axes = field(default_factory=Axes)
    up: Vector | None = None
    marks: tuple[tuple[str, str, Sort], ...] = ()
    jumps: bool = False
    concurrent: bool = False
    end_forces: bool = False
    by_member: bool = False
    case_in_title: str = ""
    set_number: str = ""
    prefix: str = ""
    units: Mapping[str, str] = field(default_factory=dict)
    note: str = ""
    hint: str = ""

    @cached_property
    def number_headers(self) -> Mapping[str, str]:
        """The forces come first, in rcpost's order."""
        names = [name for name in COMPONENTS[self.kind] if name in self.forces]
        return {**{name: self.forces[name].removeprefix("-") for name in names}, **self.numbers}

    def sign(self, component: str) -> int:
        return -1 if self.forces[component].startswith("-") else 1

    def score(self, roles: Mapping[str, int]) -> int:
        """Forces outweigh all else that a table holds."""
        fit, count = super().score(roles), len(roles.keys() & self.forces.keys())
        return fit + 20 * count if fit and count else 0
