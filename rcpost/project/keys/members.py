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

    length: _Length | None = None
    effective_length: Annotated[tuple[_Length, ...], ONE_OR_MORE, _PER_AXIS] | None = None
    braced: Annotated[tuple[bool, ...], ONE_OR_MORE, _PER_AXIS] | None = None
    forces_include: Annotated[tuple[Included, ...], ONE_OR_MORE] | None = None


class TorsionKeys(Settings):
    torsion: Annotated[Literal["equilibrium", "compatibility"], ANY_CASE] | None = None


class FrameMemberKeys(TorsionKeys):
    """Part of a frame section."""

    minor: bool = False
    end_link_spacing: Annotated[Number, within(20, 1_000, "mm")] | None = None


class MemberKeys(HoldingKeys, TorsionKeys):
    """A `[[members]]` table: keys for the members of these names, or of these elements, in place of their sections'."""

    name: Names | None = None
    elements: Selection | None = None

    @model_validator(mode="after")
    def _one_way(self) -> "MemberKeys":
        if (self.name is None) == (self.elements is None):
            raise ValueError('give either name, such as "column 12" from members.csv, or elements')
        if not self.model_fields_set - {"name", "elements"}:
            raise ValueError("it states nothing. Give length, effective_length, braced, forces_include or torsion")
        return self
