"""The keys that overrule how ribs, piers and lintels are summed. Dimensions are in mm."""

from typing import Annotated

from pydantic import model_validator

from rcpost.model.settings import Number, Settings, within
from rcpost.project.keys.selectors import Selection
from rcpost.project.keys.shapes import Size


class SummingKeys(Settings):
    """For some `elements`, or for all. Of two tables that name one element, the later counts."""

    #: By default all. Of two tables that name an element, the later counts.
    elements: Selection | None = None
    #: `false` leaves these elements as they were modelled.
    summed: bool = True

    @model_validator(mode="after")
    def _not_in_vain(self) -> "SummingKeys":
        if not self.summed and (sizes := sorted(self.model_fields_set - {"elements", "summed"})):
            raise ValueError(f"what is not summed has no {sizes[0]}. Remove one of the two keys")
        return self


class RibKeys(SummingKeys):
    """`offset` is how far the beam's centroid lies below the slab's mid-plane, in place of what the mesh shows."""

    #: Of a rib: the whole width, with the web.
    flange_width: Size | None = None
    #: Of a rib: from the slab's mid-plane down to the beam's centroid, in place of what the mesh shows; negative for an
    #: upstand. State it for a web that is drawn on the slab's nodes.
    offset: Annotated[Number, within(-25_000, 25_000, "mm")] | None = None


class PierKeys(SummingKeys):
    """`widest` is the largest width of a pier, or depth of a lintel."""

    #: The largest width of a pier, or depth of a lintel. By default 10 wall thicknesses.
    widest: Size | None = None
