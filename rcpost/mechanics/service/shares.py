"""Gradual changes from one case to another, where a sharp one would let a trace of a force make a jump."""

from rcpost.mechanics.compiled import inner

# A stress or strain counts in full from this share of the largest in the section.
SLIGHT = 0.05


@inner
def share(value: float, full: float) -> float:
    """0 up to a `value` of 0, and 1 from `full`."""
    return min(max(value, 0.0) / max(full, 1e-150), 1.0)


@inner
def runs_through(mean: float, largest: float) -> float:
    """How surely a crack leaves no compression zone, from the mean and the largest stress that cause it.

    In a rectangle it is 1 for a tension within 0.39 h of the middle, and 0 from 0.67 h.
    """
    return share(mean - 0.2 * largest, 0.1 * largest)


@inner
def still_open(closed: float) -> float:
    """The weight of a crack in a state that is partly that of the uncracked section."""
    return share(1.0 - closed, 0.1)


@inner
def evenness(mean: float, bending: float) -> float:
    """The lesser stress over the greater, at two opposite faces; 0 unless both are tensions."""
    return share(mean - abs(bending), mean + abs(bending))
