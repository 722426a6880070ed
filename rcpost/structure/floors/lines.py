"""Lines of support that the mesh does not show, told by the upward force that enters a slab there. N and mm."""

import numpy as np
from scipy.sparse import coo_array

from rcpost.mapping.job import Job
from rcpost.mechanics.plates.elements import lone_sides
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.structure.floors.nodes import Nodes
from rcpost.structure.flow import Flow, gravity
from rcpost.structure.slabs import components, tree

# A line carries at least this width of its slab, in mm and in elements.
_CARRIED, _CARRIED_ELEMENTS = 800.0, 1.2
# Forces from moments are smeared over the next nodes, which then have less than this share of the support's.
_RIDGE = 0.7
# They also take a clamped edge for a couple: the edge is pulled down by at least this share of the next node's force.
_COUPLE = 0.4
_LEAST_NODES = 3
# MPa. A slab with less net load than this lies on the ground.
_LEAST_PRESSURE = 1e-3


def unseen_lines(job: Job, nodes: Nodes, sought: Bools, known: Floats) -> Ints:
    """Nodes of the (plate,) `sought`, away from the `known` places at which something meets the slab."""
    plates, cells, count = nodes.plates[sought], nodes.cells[sought], len(nodes.places)
    flow = Flow(job, nodes.slabs, cells, [gravity(job)])
    forces, areas = (
        np.bincount(nodes.of_mesh[flow.nodes].ravel(), x.ravel(), count) for x in (flow.forces(), flow.areas)
    )
    first, second = np.repeat(plates, 4, axis=1).ravel(), np.tile(plates, 4).ravel()
    ring = coo_array((np.ones(len(first)), (first, second)), (count, count)).tocsr().astype(bool)
    sizes, sheet, pressure = np.zeros(count), components(count, first, second), np.zeros(count)
    np.maximum.at(sizes, plates, np.sqrt(2) * nodes.slabs.radii[cells, None])
    on_edge = np.isin(np.arange(count), plates[lone_sides(plates)])
    for own in (np.flatnonzero(sheet == each) for each in np.unique(sheet[plates[:, 0]]).tolist()):
        pressure[own] = -np.quantile(forces[own] / areas[own], 0.4, weights=areas[own], method="inverted_cdf")
    excess = forces + areas * pressure
    least = pressure * np.maximum(_CARRIED, _CARRIED_ELEMENTS * sizes) * sizes
    # Summed over the nodes round it, the up and down of a free edge's twist cancel.
    lifted = (pressure > _LEAST_PRESSURE) & (excess > least / 2) & (ring @ excess > 2 * least)
    highest = np.zeros(count)
    along_edge = np.where(on_edge[first] & on_edge[second], np.minimum(areas[first] / areas[second], 1), 1)
    np.maximum.at(highest, first, along_edge * excess[second])
    lifted &= excess >= _RIDGE * highest
    pulled = lifted[first] & ~on_edge[first] & on_edge[second] & (excess[second] < -_COUPLE * excess[first])
    lifted[first[pulled]], lifted[second[pulled]] = False, True
    if len(known := np.vstack([known, nodes.places[np.append(nodes.beams, nodes.touched)]])):
        lifted[lifted] = tree(known).query(nodes.places[lifted])[0] > 2.5 * sizes[lifted] + 200
    found = np.flatnonzero(lifted)
    pairs = tree(nodes.places[found]).query_pairs(2.1 * np.median(sizes[plates]), output_type="ndarray")
    line = components(len(found), *pairs.T)
    return np.asarray(found[np.bincount(line)[line] >= _LEAST_NODES])
