"""Keys that say how a beam, column or wall is held, and what its forces include. Lengths are in mm."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from rcpost.model.settings import ANY_CASE, ONE_OR_MORE, Number, Settings, within
from rcpost.project.keys.selectors import Names, Selection

_Length = Annotated[Number, within(100, 300_000, "mm")]
_PER_AXIS = Field(min_length=1, max_length=2)
Included = Annotated[Literal["second-order", "imperfections"], ANY_CASE]


class HoldingKeys(Settings):
    """Part of every section. Of a pair, the first is for bending about y and the second about z."""

    #: The clear length. By default from the mesh; without a mesh, each element is a whole member of this length.
    length: _Length | None = None
    #: l_0: one figure, or a pair for bending about y and z. A wall takes the first. By default from the structure.
    effective_length: Annotated[tuple[_Length, ...], ONE_OR_MORE, _PER_AXIS] | None = None
    #: One value, or a pair. By default a column is braced unless its top is free or its storey sways.
    braced: Annotated[tuple[bool, ...], ONE_OR_MORE, _PER_AXIS] | None = None
    #: What the analysis has allowed for already, and is therefore not added. It may be a list of both.
    forces_include: Annotated[tuple[Included, ...], ONE_OR_MORE] | None = None


class TorsionKeys(Settings):
    #: "compatibility" leaves a frame's torsion out. By default all torsion is checked.
    torsion: Annotated[Literal["equilibrium", "compatibility"], ANY_CASE] | None = None


class FrameMemberKeys(TorsionKeys):
    """Part of a frame section."""

    #: A beam such as a lintel of up to 2 m, which may have no links.
    minor: bool = False
    #: The spacing of a column's links next to the floors.
    end_link_spacing: Annotated[Number, within(20, 1_000, "mm")] | None = None


class MemberKeys(HoldingKeys, TorsionKeys):
    """A `[[members]]` table: keys for the members of these names, or of these elements, in place of their sections'."""

    #: Names of `members.csv`, such as "column 12".
    name: Names | None = None
    #: Or their elements. One element of a beam or column stands for all of it.
    elements: Selection | None = None

    @model_validator(mode="after")
    def _one_way(self) -> "MemberKeys":
        if (self.name is None) == (self.elements is None):
            raise ValueError('give either name, such as "column 12" from members.csv, or elements')
        if not self.model_fields_set - {"name", "elements"}:
            raise ValueError("it states nothing. Give length, effective_length, braced, forces_include or torsion")
        return self
