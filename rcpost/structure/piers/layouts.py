"""The sections of piers and lintels, from the layouts of their shells. Sizes are in mm."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rcpost.mapping.bars.layouts import MEMBERS, Layouts, Section, Traits
from rcpost.mapping.bars.placing.piers import WallBars, place_in_piers
from rcpost.mapping.job import Job
from rcpost.mapping.part import Part
from rcpost.model.arrays import Bools, Columns, Floats, Ints, ranges
from rcpost.model.axes import dot
from rcpost.model.bars import FRAME_SLOTS, SHELL_WIDTH, Reinforcement, bar_area
from rcpost.project.keys.sections import Covers, FrameKeys, SectionKeys
from rcpost.structure.piers.sums import Piers
from rcpost.structure.strips import covered

_STRIPS = 10
# The spacing that stands in where a wall has no bars.
_NO_BARS = 1e3


@dataclass(frozen=True, eq=False)
class Patches(Columns):
    """The shells of each band, in the order of the bands.

    Attributes:
        angle: From the shell's x bars to the member, about its top.
        turned: Its top face is the member's side at -y.
        shares: (patch, strip) of each strip across the band, the part that it covers.
    """

    band: Ints
    layout_of: Ints
    angle: Floats
    turned: Bools
    shares: Floats


@dataclass(frozen=True, eq=False)
class Bands:
    """What makes a frame layout of each band. Unlike a job, it is small enough to send to another process."""

    width: Floats
    length: Floats
    upright: Bools
    patches: Patches

    @classmethod
    def of(cls, job: Job, shells: Part, piers: Piers) -> "Bands":
        slices = piers.slices[np.argsort(piers.slices.band, kind="stable")]
        bands, cells, band = piers.rectangles[piers.member], shells.elements[slices.entry], slices.band
        bounds = (np.arange(_STRIPS + 1)[:, None] / _STRIPS - 0.5) * bands.width[band]
        areas = np.column_stack(
            [covered(slices.corners, 0, piers.steps[band], *bounds[at : at + 2]) for at in range(_STRIPS)]
        )
        along, bars, top = bands.along[band], job.bar_x[cells], job.bar_z[cells]
        angle = np.arctan2(dot(along, np.cross(top, bars)), dot(along, bars))
        shares = areas / (piers.steps * bands.width / _STRIPS)[band, None]
        patches = Patches(band, shells.layout_of[slices.entry], angle, dot(top, bands.normal[band]) > 0, shares)
        return cls(bands.width, bands.length, piers.upright[piers.member], patches)

    def layouts(self, of_shells: Layouts, bands: Ints, throughout: Ints | None = None) -> Layouts:
        """One for each of `bands`: with the layouts of its shells, or with one of `of_shells` in all of them."""
        counts = np.bincount(self.patches.band)
        own = self.patches[ranges((np.cumsum(counts) - counts)[bands], counts[bands])]
        firsts = np.cumsum(counts[bands]) - counts[bands]
        at = own.layout_of if throughout is None else np.repeat(throughout, counts[bands])
        bars = _bars(of_shells, own, at, firsts, self.width[bands].round())
        keys = [
            of_shells.traits.section[at[firsts]],
            bars.thickness,
            bars.width,
            self.length[bands].round(),
            self.upright[bands],
        ]
        kinds, kind_of = np.unique(np.column_stack(keys), axis=0, return_inverse=True)
        sections = [_as_frame(of_shells.project_sections[int(number)], *sizes) for number, *sizes in kinds.tolist()]
        member, count = np.where(self.upright[bands], MEMBERS.index("column"), MEMBERS.index("beam")), len(bands)
        traits = Traits(kind_of, member, np.zeros(count), np.ones(count), np.zeros(count, int))
        placed = place_in_piers(bars)
        stated = Reinforcement(np.zeros((count, len(FRAME_SLOTS), 1, 1, 3)), placed.links[:, :3])
        return Layouts(sections, traits, stated, placed, np.array([""]))


def _bars(layouts: Layouts, patches: Patches, at: Ints, firsts: Ints, width: Floats) -> WallBars:
    """Bars count by cos⁴ of their angle. Those across the member are its links, as far as both faces have them."""
    rows, pairs = layouts.shells.rows, np.arange(len(at))[:, None, None]
    slots = at[pairs], 2 * (np.arange(2) ^ patches.turned[:, None])[..., None] + np.arange(2)
    angles = np.column_stack([patches.angle, patches.angle - np.arccos(layouts.shells.skew[at])])[:, None]
    along, across = (rows.total[slots] / SHELL_WIDTH * share(angles) ** 4 for share in (np.cos, np.sin))
    weights = patches.shares.mean(axis=1)[:, None, None]

    def total(values: Floats) -> Floats:
        return np.add.reduceat(values, firsts)

    def mean(values: Floats, steel: Floats, axes: tuple[int, ...]) -> Floats:
        return total((values * steel * weights).sum(axes)) / np.maximum(total((steel * weights).sum(axes)), 1e-30)

    areas = total(along.sum(axis=2)[..., None] * patches.shares[:, None]) * (width / _STRIPS)[:, None, None]
    spacing = mean(rows.spacing[..., 0][slots], along, (1, 2))
    diameter = mean(rows.largest[..., 0][slots], across, (1, 2)).round()
    least = total((across * weights).sum(axis=2)).min(axis=1)
    links = np.column_stack([diameter, bar_area(diameter) / np.maximum(least, 1e-6)]) * (least > 1e-6)[:, None]
    thickness = np.minimum.reduceat(layouts.height[at], firsts)
    depths = mean(rows.mean_depth[slots], along, (2,))
    return WallBars(thickness, width, areas * (areas > 1e-6), np.where(spacing > 1, spacing, _NO_BARS), depths, links)


def _as_frame(section: Section, thickness: float, width: float, length: float, upright: float) -> Section:
    wall = section.spec
    keys: dict[str, Any] = {
        name: getattr(wall, name) for name in wall.model_fields_set & SectionKeys.model_fields.keys()
    }
    keys |= {"shape": "rectangle", "width": thickness, "height": width, "member": "column" if upright else "beam"}
    keys |= {"cover": Covers.model_validate(wall.cover.at(2, min)), "length": wall.length or length}
    return section._replace(spec=FrameKeys.model_construct(**keys))
