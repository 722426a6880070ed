"""Shell forces as bars that are not square to each other see them. `skew` is the cosine of the angle between them."""

import numpy as np

from rcpost.model.arrays import Floats, Values


def along_bars(forces: Floats, skew: Floats) -> Floats:
    """(point, combination, 6 or more) n and m in the oblique axes of the bars of each point, as Armer has them.

    Each direction of bars then carries its own component alone, per unit of width square to those bars.
    """
    if not skew.any():
        return forces
    sin, turned = np.sqrt(1 - skew**2)[:, None], np.copy(forces)
    cot = skew[:, None] / sin
    for first in (0, 3):
        xx, yy, xy = np.moveaxis(forces[..., first : first + 3], 2, 0)
        turned[..., first] = xx + cot * (cot * yy - 2 * xy)
        turned[..., first + 1], turned[..., first + 2] = yy / sin**2, (xy - cot * yy) / sin
    return turned


def to_y_bars(cos2: Values, sin2: Values, skew: Values) -> Values:
    """cos² of the angle from a direction to the y bars, given the cosine and sine of twice its angle to the x bars."""
    return 0.5 + cos2 * (skew**2 - 0.5) + sin2 * skew * np.sqrt(1 - skew**2)


def mesh_share(cos2: Values, sin2: Values, skew: Values) -> Values:
    """What equal skew bars carry in that direction, as a share of what square ones would; 1 at most."""
    return np.minimum(0.5 + 0.5 * cos2 + to_y_bars(cos2, sin2, skew), 1.0)
