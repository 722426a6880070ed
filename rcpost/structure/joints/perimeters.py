"""Perimeters round columns, and what free edges, openings and beams leave of them. Lengths are in mm.

A column's four sides are numbered anticlockwise from the one at +u. A perimeter is open at a side where it runs out to
a free edge. A round column is a rectangle without size whose corners have its radius.
"""

from dataclasses import dataclass, fields

import numpy as np

from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.structure.joints.slabs import Patches

OUTWARD = np.array([(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)])
_ALONG = np.roll(OUTWARD, -1, axis=0)
# The open sides of an interior column, of the four edge columns and of the four corner columns.
_CHOICES = np.vstack([np.zeros(4), np.eye(4), np.eye(4) + np.roll(np.eye(4), 1, axis=1)]).astype(bool)
_SAMPLES = (np.arange(12) + 0.5) / 12
# Among the samples of a perimeter, one at the middle of each side.
MIDDLES = slice(len(_SAMPLES) // 2, None, 2 * len(_SAMPLES))


@dataclass(frozen=True)
class Outlines:
    """Attributes:
    half: (joint, 4) from the centre to each side of the rectangle.
    radius: (joint,) of a round column, else 0.
    edges: (joint, 4) from the centre to a free edge beyond each side; infinite for none.
    open: (joint, 4).
    """

    half: Floats
    radius: Floats
    edges: Floats
    open: Bools

    @classmethod
    def closed(cls, sizes: Floats, round: Bools) -> "Outlines":
        half = np.tile(sizes / 2 * ~round[:, None], 2)
        return cls(half, sizes[:, 0] / 2 * round, np.full(half.shape, np.inf), np.zeros(half.shape, bool))

    def __getitem__(self, chosen: Ints) -> "Outlines":
        return Outlines(*(getattr(self, each.name)[chosen] for each in fields(self)))

    @property
    def faces(self) -> Floats:
        """(joint, 4) from the centre to the column's faces."""
        return self.half + self.radius[:, None]

    @property
    def reach(self) -> Floats:
        """(joint, 4) how far the straight parts run towards each side. A slab reaches at least to the column's face."""
        return np.where(self.open, np.maximum(np.where(np.isinf(self.edges), 0, self.edges), self.faces), self.half)

    @property
    def straights(self) -> Floats:
        """(joint, 4) the length of the straight part along each side."""
        return (np.roll(self.reach, 1, axis=1) + np.roll(self.reach, -1, axis=1)) * ~self.open

    @property
    def arcs(self) -> Bools:
        """(joint, 4) whether a quarter circle follows each side."""
        return ~self.open & ~np.roll(self.open, -1, axis=1)

    @property
    def angle(self) -> Floats:
        return self.arcs.sum(axis=1) * np.pi / 2

    def length(self, distance: Floats) -> Floats:
        """Of the perimeter at this distance from the faces."""
        return self.straights.sum(axis=1) + self.angle * (self.radius + distance)

    def widths(self, distance: Floats) -> Floats:
        """(joint, 2) of that perimeter along u and v."""
        out = self.reach + (self.radius + distance)[:, None] * ~self.open
        return out[:, :2] + out[:, 2:]

    def samples(self, distance: Floats) -> tuple[Floats, Floats]:
        """(joint, sample, 2) points on that perimeter, and the length that each stands for."""
        r, reach, count = (self.radius + distance)[:, None, None], self.reach[..., None], len(_SAMPLES)
        back, ahead = np.roll(reach, 1, axis=1), np.roll(reach, -1, axis=1)
        turn = _SAMPLES * np.pi / 2
        out = np.concatenate([reach + r + 0 * _SAMPLES, reach + r * np.cos(turn)], axis=2)
        along = np.concatenate([_SAMPLES * (back + ahead) - back, ahead + r * np.sin(turn)], axis=2)
        points = out[..., None] * OUTWARD[:, None] + along[..., None] * _ALONG[:, None]
        lengths = np.stack([self.straights, self.arcs * r[:, 0] * np.pi / 2], axis=2).repeat(count, axis=2) / count
        return points.reshape(len(points), -1, 2), lengths.reshape(len(points), -1)

    def beyond_faces(self, joint: Ints, points: Floats) -> Floats:
        """The distance of points from their joints' columns."""
        outside = np.maximum(np.abs(points) - self.half[joint, :2], 0)
        return np.hypot(outside[..., 0], outside[..., 1]) - self.radius[joint]

    def shortest(self, distance: Floats) -> Bools:
        """The open sides that give the shortest perimeter at this distance."""
        lengths = []
        for choice in _CHOICES:
            trial = Outlines(self.half, self.radius, self.edges, np.broadcast_to(choice, self.half.shape))
            lengths.append(np.where(np.isinf(self.edges[:, choice]).any(axis=1), np.inf, trial.length(distance)))
        return _CHOICES[np.argmin(lengths, axis=0)]


def distances_to_gaps(outlines: Outlines, patches: Patches, reach: Floats) -> tuple[Floats, Bools]:
    """(joint, 4) how far the slab goes from the centre beyond each side, or infinity past `reach` from the face; and
    whether it stops there all along the side and `reach` / 2 to either hand, as at a free edge."""
    steps = outlines.faces[..., None] + reach[:, None, None] * np.linspace(0, 1, 33)
    gaps = patches.pair_at(steps[..., None] * OUTWARD[:, None]) < 0
    high = np.take_along_axis(steps, gaps.argmax(axis=2)[..., None], axis=2)[..., 0]
    low = np.where(gaps[..., 0], 0, high - reach[:, None] / 32)
    for _ in range(10):
        middle = (low + high) / 2
        inside = patches.pair_at(middle[..., None] * OUTWARD) >= 0
        low, high = np.where(inside, middle, low), np.where(inside, high, middle)
    along = (np.roll(outlines.faces, 1, axis=1) + reach[:, None] / 2)[..., None] * np.linspace(-1, 1, 9)
    # An edge may be a few degrees out of square.
    out = high[..., None] + 10 + 0.05 * np.abs(along)
    free = (patches.pair_at(out[..., None] * OUTWARD[:, None] + along[..., None] * _ALONG[:, None]) < 0).all(axis=2)
    return np.where(gaps.any(axis=2), np.floor(low), np.inf), np.asarray(free & gaps.any(axis=2))


def shadowed(outlines: Outlines, patches: Patches, points: Floats, reach: Floats) -> Bools:
    """(joint, sample) the line from the centre through a point meets an opening within `reach` of the column."""
    directions = points / np.maximum(np.linalg.norm(points, axis=2, keepdims=True), 1e-9)
    to_face = (
        np.min(outlines.half[:, None, :2] / np.maximum(np.abs(directions), 1e-9), axis=2) + outlines.radius[:, None]
    )
    radii = to_face[..., None] + reach[:, None, None] * _SAMPLES
    trials = radii[..., None] * directions[:, :, None]
    hidden = patches.pair_at(trials) < 0
    joint, sample, step = np.nonzero(hidden)
    spots = trials[joint, sample, step]
    past_edge = spots @ OUTWARD.T > outlines.edges[joint] - 0.05 * np.abs(spots @ _ALONG.T)
    hidden[joint, sample, step] = ~past_edge.any(axis=1)
    return np.asarray(hidden.any(axis=2))
