"""What the sag of a slab is measured from, and against which span. Lengths in mm."""

import numpy as np

from rcpost.mechanics.plates.elements import lone_sides
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.structure.floors.finding import Found
from rcpost.structure.floors.spans import Between, slab_spans
from rcpost.structure.slabs import components, tree

# Slabs further apart in height than this are different levels, even if a stair joins them into one floor.
_STOREY = 1000.0
# Degrees up to which a slab is level.
_LEVEL = 1.0


class Gauge:
    """For the four corners and the centre of each plate.

    Args:
        sizes: (plate,) the side of a square as large.
        levels, are_flights: (plate,) see `_levels`.
        on_beams: Nodes that count as supports, although they sink.

    Attributes:
        spans: (plate, 5)
    """

    def __init__(self, found: Found, sizes: Floats, levels: Ints, are_flights: Bools, on_beams: Ints) -> None:
        places, plates = found.nodes.places, found.nodes.plates
        self.plates, self.spans, self._sheets = plates, np.zeros((len(plates), 5)), []
        joints = np.intersect1d(plates[are_flights], plates[~are_flights])
        for chosen, sinking in ((~are_flights, on_beams), (are_flights, np.union1d(on_beams, joints))):
            supports = np.vstack([found.holds.places, places[sinking]])
            nearest = np.append(found.hold_nodes, sinking)
            for level in np.unique(levels[chosen]).tolist():
                own = levels == level
                heights, on_floor = places[plates[own], 2], found.floor_of[nearest] == found.floor_of[plates[own][0, 0]]
                near = on_floor & (np.abs(supports[:, 2] - supports[:, 2].clip(heights.min(), heights.max())) < _STOREY)
                near = np.isin(nearest, plates[own]) if are_flights[own][0] else near
                self.spans[own] = _spans(places, plates[own], sizes[own], supports[near if near.any() else on_floor])
            if chosen.any() and len(sinking):
                known = ~np.isin(np.arange(len(places)), plates[chosen])
                known[nearest] = True
                self._sheets.append((chosen, Between(places[:, :2], plates[chosen], known)))

    def base(self, w: Floats) -> Floats:
        """(plate, 5) how far what holds each place has sunk, from the w of the nodes."""
        corners = np.zeros(self.plates.shape)
        for chosen, between in self._sheets:
            corners[chosen] = between(w)[self.plates[chosen]]
        return np.column_stack([corners, corners.mean(axis=1)])


def slab_gauges(found: Found, sizes: Floats) -> list[Gauge]:
    """From the supports; and, if there are beams, from those too."""
    nodes, sinking = found.nodes, [np.zeros(0, int)]
    if len(nodes.plates) and len(nodes.beams):
        in_slab, first = np.unique(nodes.plates, return_index=True)
        flattened = nodes.places * (1, 1, 0.3)
        distance, nearest = tree(flattened[in_slab]).query(flattened[np.unique(nodes.beams)])
        sinking.append(np.unique(in_slab[nearest[distance <= 0.75 * sizes[first[nearest] // 4]]]))
    levels = _levels(found)
    return [Gauge(found, sizes, *levels, on_beams) for on_beams in sinking]


def _levels(found: Found) -> tuple[Ints, Bools]:
    """(plate,) a number that the plates of one level share; and whether that is a flight, which hangs on the others.

    What slopes and rises by a storey is a flight, and so is a landing that has no support of its own.
    """
    nodes, plates = found.nodes, found.nodes.plates
    heights, sloping = nodes.places[plates, 2], nodes.slabs.slopes[nodes.cells] > _LEVEL
    piece = components(len(nodes.places), plates[sloping].ravel(), np.repeat(plates[sloping, 0], 4))[plates[:, 0]]
    low, high = np.full((2, len(nodes.places)), np.inf) * [[1], [-1]]
    np.minimum.at(low, piece[sloping], heights[sloping].min(axis=1))
    np.maximum.at(high, piece[sloping], heights[sloping].max(axis=1))
    are_flights = sloping & ((high - low)[piece] > _STOREY)
    # One axis holds the heights of all floors, each in a stretch of its own.
    keys = (1e7 * found.floor_of[plates[:, 0]] + heights.mean(axis=1))[~are_flights]
    ordered, levels = np.sort(keys), -1 - piece
    levels[~are_flights] = np.searchsorted(ordered[1:][np.diff(ordered) > _STOREY], keys, "right")
    held = np.isin(plates, np.append(found.hold_nodes, nodes.beams)).any(axis=1)
    return levels, are_flights | (~np.isin(levels, levels[held]) & are_flights.any())


def _spans(places: Floats, plates: Ints, sizes: Floats, supports: Floats) -> Floats:
    corners, index = np.unique(plates, return_inverse=True)
    slots = np.column_stack([index.reshape(-1, 4), len(corners) + np.arange(len(plates))])
    own = np.vstack([places[corners], places[plates].mean(axis=1)])[:, :2]
    largest, on_edge = np.zeros(len(own)), np.zeros(len(own), bool)
    np.maximum.at(largest, slots, sizes[:, None])
    on_edge[slots[:, :4][lone_sides(plates)]] = True
    return slab_spans(own, largest, on_edge, supports[:, :2])[slots]
