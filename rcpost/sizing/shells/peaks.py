"""Finding lone peaks of a mesh, which the sized project then averages."""

from typing import Any

import numpy as np

from rcpost.batch.executors import Pool
from rcpost.mapping.job import Job
from rcpost.mapping.selection import SQUARE
from rcpost.model.errors import InputError
from rcpost.model.mesh import Kind
from rcpost.sizing.catalogue import LINKS
from rcpost.sizing.rewriting import SIZED
from rcpost.sizing.searching.guess import first_guess, usual_least
from rcpost.sizing.searching.judge import Judge

# A peak is lone if it asks for so many times the mean within the width, and more than the minimum steel.
_LONE = 1.5


def peak_smoothing(job: Job, pool: Pool) -> list[dict[str, Any]]:
    """A `[[smoothing]]` table with a square of `peak_width` round each lone peak in a slab; or none."""
    from scipy.spatial import KDTree

    width, part = job.project.keys.design.peak_width, job.part(Kind.SHELL)
    if width is None or part is None:
        return []
    mesh = job.elements.mesh_for(place := f"{job.project.place}, design.peak_width")
    if mesh.unit is None:
        raise InputError(place, "this needs the mesh's unit of length", "Give length_unit under [results].")
    judge, size = Judge(job, part, pool), width / mesh.unit
    slabs = np.flatnonzero(job.elements.slopes(place)[part.elements] <= SQUARE)
    demand, least = (each[slabs, :LINKS] for each in (first_guess(judge)[0], usual_least(judge)))
    cells = part.elements[slabs]
    centres, areas = mesh.centres[cells], np.linalg.norm(mesh.area_vectors(cells), axis=1)
    pairs = KDTree(centres).query_pairs(size / 2**0.5, output_type="ndarray")
    own, other = np.vstack([pairs, pairs[:, ::-1]]).T
    sums, highest = demand * areas[:, None], demand.copy()
    np.add.at(sums, own, sums[other])
    np.maximum.at(highest, own, demand[other])
    means = sums / (areas + np.bincount(own, areas[other], len(areas)))[:, None]
    lone = (demand >= highest * (1 - 1e-6)) & (demand > np.maximum(_LONE * means, least))
    peaks, layer = np.nonzero(lone)
    if not len(peaks):
        return []
    # The square lies round the peak's corner whose elements need most, as that at a column does.
    nodes, at_nodes = mesh.corner_nodes(cells), np.zeros((len(mesh.points), LINKS))
    np.add.at(at_nodes, nodes, demand[:, None])
    at_nodes /= np.maximum(np.bincount(nodes.ravel(), minlength=len(at_nodes)), 1)[:, None]
    points = mesh.points[np.unique(nodes[peaks, at_nodes[nodes[peaks], layer[:, None]].round(3).argmax(axis=1)])]
    points = np.delete(points, KDTree(points).query_pairs(size, output_type="ndarray")[:, 1], axis=0)
    return [{"name": f"{SIZED} peaks", "size": size, "points": points.round(6).tolist()}]
