"""Mean curvatures under given moments, between the uncracked and the cracked section: EN 1992-1-1:2004, 7.4.3."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from rcpost.mechanics.plates.sections import Bending
from rcpost.model.arrays import Floats, Ints, Values

POISSON = 0.2
# ζ jumps at cracking. It is ramped over this share of the cracking moment to either side, or nothing would settle.
_RAMP = 0.03
# The share of the moment, to either side, over which a tangent is taken.
_STEP = 0.05


def distribution(ratio: Floats, beta: float) -> Floats:
    """ζ of (7.19), from the stress over that which cracks the section."""
    ramp = np.clip((ratio - 1 + _RAMP) / (2 * _RAMP), 0, 1)
    return ramp * (1 - beta / np.maximum(ratio, 1 - _RAMP) ** 2)


@dataclass(frozen=True, eq=False)
class Law:
    """Of some points of plates, or of beams, which have one direction.

    Attributes:
        sections: (section, direction, face)
        tension: (point, direction) the axial tension; compression counts as none.
        peak, surplus: The moment that has cracked a point is `peak` (point,) times the present one, plus the
            (point, direction, face) `surplus`.
        free: (point,) the share that lies outside the supports, and so can crack.
        tangent: The stiffness of `state` is that against a small change, in place of the secant.
    """

    sections: Bending
    section_of: Ints
    tension: Floats
    peak: Floats
    surplus: Floats
    free: Floats
    beta: float
    tangent: bool = False

    @cached_property
    def _whole(self) -> tuple[Floats, Floats]:
        """(direction, point) state I: the compliance, and the sagging from shrinkage."""
        sections = self.sections
        return tuple(each[self.section_of, :, 0].T.copy() for each in (sections.uncracked, sections.shrinks))  # type: ignore[return-value]

    @cached_property
    def _table(self) -> Floats:
        """(direction, quantity, point * 2 + face), so that a cracked point needs one look-up."""
        own = Bending(*(getattr(self.sections, f.name)[self.section_of] for f in fields(Bending)))
        tension, peak = self.tension[..., None], self.peak[:, None, None]
        moment = np.maximum(own.cracking_moment, 1.0)
        quantities = (
            peak / moment, (peak * tension * own.core + self.surplus) / moment, np.sqrt(own.cracked),
            own.shrinks_cracked - own.shrinks, tension * np.maximum(own.arm, 0),
        )  # fmt: skip
        return np.array(quantities).transpose(2, 0, 1, 3).reshape(self.tension.shape[1], len(quantities), -1)

    @cached_property
    def _onset(self) -> Floats:
        """(face, point) no smaller moment cracks it."""
        return np.asarray(((1 - _RAMP - self._table[:, 1]) / self._table[:, 0]).min(axis=0).reshape(-1, 2).T.copy())

    def _cracking(self, moment: Floats) -> tuple[Ints, Ints]:
        """The points that may be cracked, and their columns of the table."""
        points = np.flatnonzero((moment > np.maximum(self._onset[0], 0)) | (-moment > np.maximum(self._onset[1], 0)))
        return points, 2 * points + (moment[points] < 0)

    def _increase(
        self, points: Ints, moment: Floats, table: Floats, uncracked: Floats, skew: Values
    ) -> tuple[Floats, Floats, Floats]:
        """What cracking adds to the curvature and to the compliance; and ζ."""
        per_moment, without_moment, root, shrinks, from_tension = table
        size, cracked = np.abs(moment), root**2 * skew
        ratio = size * per_moment
        zeta = slope = distribution(ratio + without_moment, self.beta) * self.free[points]
        if self.tangent:
            low, high = (distribution(ratio * (1 + step) + without_moment, self.beta) for step in (-_STEP, _STEP))
            slope = zeta + (high - low) / (2 * _STEP) * self.free[points]
        # Tension and shrinkage add no more than the moment does, so that nothing jumps where that changes its sign.
        more = (
            cracked * (size + np.minimum(from_tension, size)) - uncracked * size + np.minimum(shrinks, cracked * size)
        )
        return np.copysign(zeta, moment) * more, slope * (cracked - uncracked), zeta


class BeamLaw(Law):
    def __call__(self, moment: Floats) -> Floats:
        return self.state(moment)[0]

    def state(self, moment: Floats) -> tuple[Floats, Floats, Floats]:
        """Per point: the curvature, the secant stiffness and ζ."""
        (compliance,), (shrinks,) = self._whole
        curvature, compliance, zeta = compliance * moment + shrinks, compliance.copy(), np.zeros(len(moment))
        points, columns = self._cracking(moment)
        more, softer, zeta[points] = self._increase(
            points, moment[points], self._table[0][:, columns], compliance[points], 1.0
        )
        curvature[points] += more
        compliance[points] += softer
        return curvature, 1 / compliance, zeta


class PlateLaw(Law):
    """Moments are (3, point): m_x, m_y and m_xy in the axes of the bars. Each principal moment has its own ζ."""

    def __call__(self, moments: Floats) -> Floats:
        return self._state(moments)[0]

    def state(self, moments: Floats) -> tuple[Floats, Floats, Floats]:
        """The curvatures; the (point, 3, 3) secant stiffness; and the greater ζ."""
        curvatures, (cos, sin), parts = self._state(moments)
        compliance, zeta = np.tile(self._whole[0].mean(axis=0), (2, 1)), np.zeros((2, len(cos)))
        for index, (points, softer, share) in enumerate(parts):
            compliance[index, points] += softer
            zeta[index, points] = share
        first, second, twist = (
            np.array([[1 + cos, 1 - cos, sin], [1 - cos, 1 + cos, -sin], [-2 * sin, 2 * sin, 2 * cos]]) / 2
        )
        stiffnesses = 1 / compliance[0], 1 / compliance[1], 0.5 / compliance.sum(axis=0)
        stiffness = sum(k * way[:, None] * way for k, way in zip(stiffnesses, (first, second, twist), strict=True))
        return curvatures, np.moveaxis(np.asarray(stiffness), 2, 0), zeta.max(axis=0)

    def _state(self, moments: Floats) -> tuple[Floats, tuple[Floats, Floats], list[tuple[Ints, Floats, Floats]]]:
        (mx, my, mxy), ((cx, cy), (shrinks_x, shrinks_y)) = moments, self._whole
        mean_c, mean, half = (cx + cy) / 2, (mx + my) / 2, (mx - my) / 2 + 1e-12
        radius = np.sqrt(half**2 + mxy**2)
        cos, sin = half / radius, mxy / radius
        # What cracking adds along the two principal directions.
        added, parts = np.zeros((2, len(mx))), []
        for index, sense in enumerate((1, -1)):
            points, columns = self._cracking(principal := mean + sense * radius)
            moment, along_x = principal[points], (1 + sense * cos[points]) / 2
            of_x, of_y = self._table.take(columns, axis=2)
            # Bars skew to a crack stretch up to twice as much, unless the other moment stretches that face too.
            other = np.clip((2 * mean[points] - moment) / moment, 0, 1)
            skew, uncracked = 1 + sin[points] ** 2 * (1 - other**2), cy[points] + along_x * (cx - cy)[points]
            more, softer, zeta = self._increase(points, moment, of_y + along_x * (of_x - of_y), uncracked, skew)
            added[index, points] += more
            added[1 - index, points] += zeta * POISSON * mean_c[points] * moment
            parts.append((points, softer, zeta))
        both, apart = (added[0] + added[1]) / 2, (added[0] - added[1]) / 2
        curvatures = np.array([
            cx * mx - POISSON * mean_c * my + shrinks_x + both + apart * cos,
            cy * my - POISSON * mean_c * mx + shrinks_y + both - apart * cos,
            2 * ((1 + POISSON) * mean_c * mxy + apart * sin),
        ])  # fmt: skip
        return curvatures, (cos, sin), parts
