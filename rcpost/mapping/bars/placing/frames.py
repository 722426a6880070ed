"""The bars and links of beams and columns."""

from collections.abc import Sequence

import numpy as np

from rcpost.mapping.bars.placing.cage import Cage, Spread
from rcpost.mapping.bars.placing.flanges import Flanges
from rcpost.mapping.bars.placing.misfits import Misfits
from rcpost.mapping.bars.placing.polygons import given_bars
from rcpost.mapping.bars.placing.shells import ROW_GAP
from rcpost.model.arrays import Floats, Ints, padded, ranges
from rcpost.model.bars import FRAME_SLOTS, Reinforcement
from rcpost.model.outlines import ACROSS, OUTWARDS, Outlines, face_points
from rcpost.model.sections import FrameSections
from rcpost.project.keys.sections import FrameKeys

_SIDES, _RING, _FLANGE = (FRAME_SLOTS.index(name) for name in ("sides", "bars", "flange_bars"))
_WIDE, _HIGH = "section {:g} mm wide", "section {:g} mm high"
# Given places may be rounded by this much, mm.
_ROUNDING = 0.75


def place_in_frames(
    specs: Sequence[FrameKeys], spec_of: Ints, bars: Reinforcement, slabs: Flanges, misfits: Misfits
) -> FrameSections:
    """A rib's own bars are placed over the whole height of its tee."""
    webs = np.array([spec.width for spec in specs], float)[spec_of]
    outlines = slabs.outlines([spec.concrete_outline() for spec in specs], spec_of, webs)
    placer = _Placer(specs, spec_of, bars, outlines, misfits)
    of_slabs = placer.add_slabs(slabs) if slabs.height.any() else []
    cage = Cage.joined([*placer.in_rows(), placer.in_rings(), *placer.in_polygons(), *of_slabs])
    placer.fit_links()
    placed, low = cage.padded(outlines.centroid), outlines.centroid[:, 1] - outlines.to_face[:, 0]
    ends = end_bars(placed, outlines)
    for number, spec in enumerate(specs):
        if spec.bars_at:
            own = face_points(np.array(spec.bars_at)[:, :2] - spec.concrete_outline().centroid)
            most = max(ends.shape[2], own.shape[1])
            ends = padded(ends, (len(ends), 4, most, 2), repeat=True)
            ends[spec_of == number] = padded(own, (4, most, 2), repeat=True)
    in_slab = (slabs.height > 0)[cage.layout] & (np.abs(cage.y) > webs[cage.layout] / 2)
    has_side_bars = np.bincount(cage.layout, (cage.face < 0) & ~in_slab, len(placed)) > 0
    links = np.column_stack([bars.links, placer.legs_y])
    return FrameSections(outlines, placed, cage.rows(low, low + outlines.depth[:, 0]), ends, has_side_bars, links)


def end_bars(bars: Floats, outlines: Outlines) -> Floats:
    """(layout, face, 2, 2) the ends of the outermost bottom and top rows, and of the sides between them."""
    places = bars[..., :2]
    present = bars[..., 2] > 0
    slack = bars[..., 2].max(axis=1, keepdims=True) / 2
    outwards = [np.where(present, OUTWARDS[face] * places[..., ACROSS[face]], -np.inf) for face in range(4)]
    outermost = [outwards[face] > outwards[face].max(axis=1, keepdims=True) - slack for face in range(2)]
    corners = np.array(
        [[np.where(row, outwards[side], -np.inf).argmax(axis=1) for side in (2, 3)] for row in outermost]
    )
    chosen = np.moveaxis(np.concatenate([corners, corners.swapaxes(0, 1)]), 2, 0) * ~outlines.round[:, None, None]
    return places[np.arange(len(bars))[:, None, None], chosen]


class _Placer:
    """Arrays are per layout. A web's middle is at y = 0, and its underside at z = 0."""

    def __init__(
        self, specs: Sequence[FrameKeys], spec_of: Ints, bars: Reinforcement, outlines: Outlines, misfits: Misfits
    ) -> None:
        self.specs, self.spec_of, self.sets, self.links = specs, spec_of, bars.sets, bars.links
        self.outlines, self.misfits, self.height = outlines, misfits, outlines.depth[:, 0]
        stated = [(s.width, s.wall_thickness, s.row_gap or 0, s.top_in_web, s.legs_y) for s in specs]
        self.width, self.wall, self.row_gap, in_web, self.legs_y = np.array(stated, float)[spec_of].T
        self.flanges = np.array([spec.flanges for spec in specs], float)[spec_of]
        self.top_in_web = (in_web > 0) | self.sets[:, _FLANGE].any(axis=(1, 2, 3))
        self.covers = np.array([spec.cover.at_each(max) for spec in specs])[spec_of]
        # To the main bars, at the bottom, the top and the sides.
        self.inside = self.covers + self.links[:, :1]
        self.side = self.inside[:, 2]
        self.shared_outstand = np.zeros(len(spec_of), bool)

    def _no_room(self, where: np.ndarray, needed: Floats, size: Floats, what: str) -> None:
        self.misfits.no_room(where, self.covers[:, :2].max(axis=1), needed, size, what)

    def add_slabs(self, slabs: Flanges) -> list[Cage]:
        """The slab's bars in the outstands, unless `flange_bars` state them. To be called before the rows are placed.

        `flanges` then holds those that the rib's own bars spread over, or have to serve for want of the slab's.
        """
        own_bars, stated = self.sets[:, _FLANGE].sum(axis=(1, 2, 3)) > 0, self.flanges[:, 1, 2] > 0
        ribs, slabs = slabs.height > 0, slabs.without_bars(own_bars)
        # The bars of an L's one outstand are shared between two.
        self.shared_outstand = ribs & (self.flanges[:, 1, :2].min(axis=1) == 0)
        self.top_in_web |= ribs & ~stated
        in_use = ~self.top_in_web | ((slabs.areas[:, 0] == 0) & (slabs.on_top > 0))
        self.flanges = np.where(ribs[:, None, None], slabs.sizes * in_use[:, None, None], self.flanges)
        return slabs.cages(self.width, self.inside)

    def in_rows(self) -> list[Cage]:
        """Bottom and top rows, bars in a flange's outstands, and side bars."""
        cages, reached, inner = [], [], []
        for face in range(2):
            cover, level = self.inside[:, face], self.inside[:, face]
            depth = cover
            for row in range(self.sets.shape[2]):
                spread = Spread.of(self.sets[:, face, row])
                cages.append(self._row(face, row, spread, cover))
                depth = np.where(spread.count > 0, cover + spread.largest, depth)
                level = np.where(spread.count > 0, cover + spread.first / 2, level)
                cover = depth + np.where(self.row_gap > 0, self.row_gap, np.maximum(spread.largest, ROW_GAP))
            reached.append(depth)
            inner.append(level)
        sides = Spread.of(self.sets[:, _SIDES, 0])
        has_bars = self.sets[:, :2].any(axis=(2, 3, 4)) | (sides.count > 0)[:, None]
        needed = (np.column_stack(reached) * has_bars).sum(axis=1) + sides.girth
        self._no_room(needed > self.height, needed, self.height, _HIGH)
        cages += self._in_outstands()
        cages += self._on_sides(sides, inner[0], self.height - inner[1])
        return [self._with_lone_bars_on_sides(Cage.joined(cages))]

    def _row(self, face: int, row: int, spread: Spread, cover: Floats) -> Cage:
        """Evenly between the side covers of the flange, if the row lies within that, or else of the web."""
        towards_minus, towards_plus, thickness = self.flanges[:, face].T
        in_flange, at = cover + spread.largest <= thickness, spread.layout
        self.misfits.add(
            (self.wall > 0) & (spread.count > 0) & ~in_flange,
            "a row of bars lies deeper than the flange of this box is thick. Give the bars of its walls as sides",
        )
        over_web = self.top_in_web & (face == 1)
        low, high = (self.width / 2 + out * (in_flange & ~over_web) for out in (towards_minus, towards_plus))
        first, last = self.side + spread.first / 2 - low, high - self.side - spread.last / 2
        several = spread.count > 1
        pitch = np.where(several, (last - first) / np.maximum(spread.count - 1, 1), np.inf)
        crowded = (spread.count > 0) & ((2 * self.side + spread.girth > low + high) | spread.overlaps(pitch))
        self._no_room(crowded, 2 * self.side + spread.count * spread.largest, low + high, _WIDE)
        y = np.where(several, first, (high - low) / 2)[at] + spread.index * np.where(several, pitch, 0)[at]
        spacing = np.where(several, pitch, low + high)
        # Outstands without bars of their own are served from the web.
        own_bars = (self.sets[:, _FLANGE].sum(axis=(1, 2, 3)) > 0) & (row == 0) & (face == 1)
        bare = np.maximum(towards_minus, towards_plus) * (in_flange & over_web & ~own_bars)
        depth = cover[at] + spread.diameter / 2
        ends = np.column_stack([spread.index, spread.count[at] - 1 - spread.index])
        outermost = (ends == 0) & several[at, None] & ~(own_bars[:, None] & (self.flanges[:, 1, :2] > 0))[at]
        return Cage(
            at, y, self.height[at] - depth if face else depth, spread.diameter, 0 * at + face, 0 * at + row, cover[at],
            np.where(several, np.minimum(cover, self.side), cover)[at], np.maximum(spacing, 2 * bare)[at], pitch[at],
            np.where(outermost, self.side[at, None], np.nan),
        )  # fmt: skip

    def _in_outstands(self) -> list[Cage]:
        """`flange_bars` join the outer top row, evenly from each tip to that row's end bar."""
        cages, web, cover = [], Spread.of(self.sets[:, 1, 0]), self.inside[:, 1]
        for side, sign in enumerate((-1, 1)):
            out, thickness = self.flanges[:, 1, side], self.flanges[:, 1, 2]
            sets = self.sets[:, _FLANGE, 0] * (out > 0)[:, None, None]
            sets[self.shared_outstand, :, 0] = (sets[self.shared_outstand, :, 0] + side) // 2
            spread = Spread.of(sets)
            at, has_bars, beside = spread.layout, spread.count > 0, (web.first, web.last)[side]
            tip = self.width / 2 + out - self.side - spread.first / 2
            root = np.where(web.count > 1, self.width / 2 - self.side - beside / 2, 0.0)
            pitch = (tip - root) / np.maximum(spread.count, 1)
            crowded = spread.overlaps(pitch) | (has_bars & (pitch < (spread.last + beside) / 2))
            self._no_room(crowded, spread.count * spread.largest, out, "flange that stands out {:g} mm")
            needed = cover + spread.largest
            self._no_room(has_bars & (needed > thickness), needed, thickness, "flange {:g} mm thick")
            side_covers = np.full((len(at), 2), np.nan)
            side_covers[:, side] = np.where(spread.index == 0, self.side[at], np.nan)
            cages.append(Cage(
                at, sign * (tip[at] - spread.index * pitch[at]), (self.height - cover)[at] - spread.diameter / 2,
                spread.diameter, 0 * at + 1, 0 * at, cover[at],
                np.minimum(np.minimum(cover, self.side), np.maximum(thickness - needed, 1))[at],
                (pitch * np.where(web.count > 0, 1, 2))[at], pitch[at], side_covers,
            ))  # fmt: skip
        return cages

    def _on_sides(self, spread: Spread, low: Floats, high: Floats) -> list[Cage]:
        at, has_bars = spread.layout, spread.count > 0
        needed = 2 * (self.side + spread.largest)
        self._no_room(has_bars & (needed > self.width), needed, self.width, _WIDE)
        needed = 2 * self.covers[:, 2] + self.links[:, 0] + spread.largest
        self._no_room(has_bars & (self.wall > 0) & (needed > self.wall), needed, self.wall, "wall {:g} mm thick")
        y = (self.width / 2 - self.side)[at] - spread.diameter / 2
        z = low[at] + (spread.index + 1) * ((high - low) / (spread.count + 1))[at]
        cover, nothing = self.side[at], np.zeros(len(at))
        return [
            Cage(
                at, sign * y, z, spread.diameter, 0 * at - 1, 0 * at, cover, cover, nothing, nothing,
                np.where(np.arange(2) == (sign > 0), cover[:, None], np.nan),
            )
            for sign in (1, -1)
        ]  # fmt: skip

    def _with_lone_bars_on_sides(self, cage: Cage) -> Cage:
        """Where every row is one bar in the middle, those bars serve the sides."""
        for side in range(2):
            alone = (np.bincount(cage.layout, ~np.isnan(cage.side_covers[:, side]), len(self.width)) == 0)[cage.layout]
            largest = np.zeros(len(self.width))
            np.maximum.at(largest, cage.layout, cage.diameter)
            cage.side_covers[alone, side] = ((self.width - largest) / 2)[cage.layout[alone]]
        return cage

    def in_rings(self) -> Cage:
        spread, round = Spread.of(self.sets[:, _RING, 0]), self.outlines.round
        mixed = np.abs(spread.girth - spread.count * spread.largest) > 1e-6
        self.misfits.add(
            round & ((spread.count < 3) | mixed), 'a circle needs three or more bars of one diameter, as in "8x20"'
        )
        cover, half_pitch = self.inside.max(axis=1), np.pi / np.maximum(spread.count, 2)
        radius, least = self.height / 2 - cover - spread.largest / 2, spread.largest / 2 / np.sin(half_pitch)
        self._no_room(
            round & (radius < least), np.ceil(self.height + 2 * (least - radius)), self.height, "{:g} mm circle"
        )
        at = spread.layout
        angles = 2 * half_pitch[at] * spread.index
        return Cage(
            at, radius[at] * np.sin(angles), self.height[at] / 2 - radius[at] * np.cos(angles), spread.diameter, 0 * at,
            0 * at, cover[at], cover[at], (2 * half_pitch * radius)[at], (2 * np.sin(half_pitch) * radius)[at],
            np.full((len(at), 2), np.nan),
        )  # fmt: skip

    def in_polygons(self) -> list[Cage]:
        cages = []
        for number, spec in enumerate(self.specs):
            if spec.bars_at:
                own, layouts = given_bars(spec), np.flatnonzero(self.spec_of == number)
                bars = ranges(0 * layouts, np.full(len(layouts), len(own.y)))
                cages.append(Cage._make((np.repeat(layouts, len(own.y)), *(column[bars] for column in own[1:]))))
                nearest, needed = own.clear.argmin(), self.inside.min(axis=1)
                cause = (
                    f"the bar at ({own.y[nearest]:g}, {own.z[nearest]:g}) does not fit: it is {own.clear[nearest]:.0f} "
                    "mm from the surface, which is less than the cover with any links. Check its place and the cover"
                )
                self.misfits.add((self.spec_of == number) & (own.clear[nearest] < needed - _ROUNDING), cause)
        return cages

    def fit_links(self) -> None:
        """The legs lie side by side between the covers. Each wall of a box holds its share."""
        diameter, legs, outlines = self.links[:, 0], self.links[:, 2], self.outlines
        walls, sizes = np.where(self.wall > 0, 2, 1), np.where(outlines.round[:, None], outlines.depth, outlines.web)
        sizes = np.where(outlines.free[:, None], outlines.area[:, None] / outlines.depth, sizes)
        for axis, count, covers, what in (
            (0, legs, 2 * self.covers[:, 2], "web {:g} mm wide"),
            (1, self.legs_y, self.covers[:, :2].sum(axis=1), _HIGH),
        ):
            needed = walls * covers + count * diameter
            where = (diameter > 0) & (needed > sizes[:, axis])
            self.misfits.no_room(where, covers / 2, needed, sizes[:, axis], what, "legs of links")
