"""The slab that acts as the flange of a rib, and its bars."""

from dataclasses import dataclass, fields, replace

import numpy as np

from rcpost.mapping.bars.placing.cage import Cage
from rcpost.model.arrays import Bools, Columns, Floats, Ints, ranges
from rcpost.model.bars import bar_area
from rcpost.model.outlines import Outlines, flanged


@dataclass(frozen=True, eq=False)
class Flanges(Columns):
    """Per layout, in mm; all 0 for one that is no rib. The slab keeps a rib from bending sideways, so a flange on one
    side counts as half of it on each.

    Attributes:
        height: Of the whole tee.
        outstand: Beyond the web, on each side.
        on_top: 1 if the flange lies at the top face, and 0 at the bottom.
        areas, diameters, depths: (layout, layer) of the slab's bars along the rib, the outer layer first: mm² per mm,
            and from the flange's outer face to their centres.
    """

    height: Floats
    outstand: Floats
    thickness: Floats
    on_top: Floats
    areas: Floats
    diameters: Floats
    depths: Floats

    @classmethod
    def none(cls, count: int) -> "Flanges":
        return cls(*np.zeros((4, count)), *np.zeros((3, count, 2)))

    def spread(self, where: Ints, count: int) -> "Flanges":
        """These at `where`, among `count` in all."""
        every = Flanges.none(count)
        for field in fields(self):
            getattr(every, field.name)[where] = getattr(self, field.name)
        return every

    @property
    def table(self) -> Floats:
        """(layout, value) all the fields."""
        return np.column_stack([getattr(self, field.name) for field in fields(self)])

    @property
    def sizes(self) -> Floats:
        """(layout, face, 3) as `ShapeKeys.flanges`."""
        own = np.column_stack([self.outstand, self.outstand, self.thickness * (self.outstand > 0)])
        return own[:, None] * (self.on_top[:, None] == np.arange(2))[..., None]

    def outlines(self, stated: list[Outlines], stated_of: Ints, web: Floats) -> Outlines:
        """The tees, and `stated[stated_of]` for the layouts that are no ribs."""
        ribs, index = np.flatnonzero(self.height > 0), stated_of.copy()
        sizes = np.column_stack([web, self.height, self.sizes.reshape(-1, 6)])[ribs]
        shapes, shape_of = np.unique(sizes, axis=0, return_inverse=True)
        index[ribs] = len(stated) + shape_of
        tees = [flanged(width, height, tuple(rest[:3]), tuple(rest[3:])) for width, height, *rest in shapes.tolist()]
        return Outlines.of([*stated, *tees])[index]

    def without_bars(self, where: Bools) -> "Flanges":
        return replace(self, areas=self.areas * ~where[:, None])

    def cages(self, web: Floats, covers: Floats) -> list[Cage]:
        """A whole number of bars in each outstand, of the diameter that gives the slab's area. The outer layer joins
        the outer row of its face, and lies no nearer to it than the (layout, face) `covers` of the web's bars."""
        cages, face = [], self.on_top.astype(int)
        for layer in range(2):
            area = self.areas[:, layer] * self.outstand
            count = np.maximum(np.round(area / np.maximum(bar_area(self.diameters[:, layer]), 1)), area > 0).astype(int)
            at = np.repeat(np.arange(len(self)), count)
            diameter, pitch = np.sqrt(area[at] / count[at] / bar_area(1.0)), self.outstand[at] / count[at]
            cover = np.maximum(self.depths[at, layer] - diameter / 2, covers[at, face[at]])
            y = web[at] / 2 + (ranges(0 * count, count) + 0.5) * pitch
            z = np.where(face[at], self.height[at] - cover - diameter / 2, cover + diameter / 2)
            row_face, nowhere = np.where(layer, -1, face[at]), np.full((len(at), 2), np.nan)
            # The gaps between these bars are checked in the slab.
            cages += [
                Cage(at, sign * y, z, diameter, row_face, 0 * at, cover, cover, pitch, pitch + np.inf, nowhere)
                for sign in (-1, 1)
            ]
        return cages
