"""What SP and SNiP share: cracking, the sum of widths, and limits. N, mm and MPa; tension is positive."""

import numpy as np

from rcpost.model.arrays import Values

# Long-term and short-term widths, SP 63, 8.2.6: for ordinary bars, for strong bars or to limit permeability, and for
# the strongest wire.
WIDTH_LIMITS = np.array([(0.3, 0.4), (0.2, 0.3), (0.1, 0.2)])
# The R_s,ser up to which the first and the second of those hold.
STRONGEST_USUAL_BARS, STRONGEST_STRICT_BARS = 600.0, 1400.0
# An axial force below this share of N_crc is round-off, and must not add 20 % to a width. Our own rule.
NIL_AXIAL = 1e-4


def cracking_moment(rbt: Values, gamma: Values, w: Values, area: Values, n: Values, offset: Values) -> Values:
    """M_crc of SP 63, 8.2.11 and 8.2.12, about the point where `n` acts.

    Args:
        w, area: Elastic modulus and area of the uncracked section with its bars.
        offset: From that section's centroid towards the stretched face, to where `n` acts.
    """
    return rbt * gamma * w - n * (w / area + offset)


def axial_factor(n: Values, n_crc: Values) -> Values:
    """phi_3 of SP 63, 8.2.15, and delta of SNiP (144)."""
    return np.where(n > NIL_AXIAL * n_crc, 1.2, 1.0)


def short_term_width(long_term: Values, total_briefly: Values, long_term_briefly: Values) -> Values:
    """a_crc,1 + a_crc,2 - a_crc,3 of SP 63, 8.2.7. SNiP, 4.14, has the same sum."""
    return long_term + total_briefly - long_term_briefly
