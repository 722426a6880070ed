"""The few combinations that govern nearly everywhere. Trials use those, and the outcome is confirmed in all."""

from collections.abc import Sequence

import numpy as np

from rcpost.mapping.loads.combinations import Combination
from rcpost.model.arrays import Floats

# A combination stands for the worst if it comes within this share. One that stands for fewer demands is left out.
_NEAR, _RARE = 0.03, 0.001


def governing(demands: Floats, usual: Floats, combinations: Sequence[Combination]) -> list[Combination]:
    """From the (demand, combination) sizes of what the forces ask for; differences far below `usual` do not matter."""
    kinds, kept = np.array([each.kind for each in combinations]), np.zeros(len(combinations), bool)
    worst = demands.max(axis=1)
    for kind in dict.fromkeys(kinds):
        columns = np.flatnonzero(kinds == kind)
        own = demands[:, columns]
        most = own.max(axis=1)
        near = (own >= (most - _NEAR * np.maximum(most, usual))[:, None]) & (own > 0)
        near = near[(most > 0) & ((kind == "ultimate") | (most > 0.5 * np.maximum(worst, usual)))]
        while True:
            best = near.sum(axis=0).argmax()
            kept[columns[best]], near = True, near[~near[:, best]]
            if near.sum(axis=0).max() <= _RARE * len(demands):
                break
    partners = {each.long_term for each, used in zip(combinations, kept, strict=True) if used}
    # A combination that names no long-term part may find it among all the quasi-permanent ones.
    kept |= (kinds == "quasi-permanent") & ((kinds == "quasi-permanent").sum() <= 4)
    return [each for each, used in zip(combinations, kept, strict=True) if used or each.name in partners]
