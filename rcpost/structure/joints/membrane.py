"""The in-plane stress of the slab round joints."""

import numpy as np

from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import case_names
from rcpost.model.arrays import Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.structure.joints.slabs import part_of

_VALUES_AT_ONCE = 500_000


def mean_stresses(job: Job, count: int, joint: Ints, element: Ints, weights: Floats) -> Floats:
    """(joint, case) the weighted mean of (nxx + nyy)/(2 h) over pairs of a joint and a checked shell, MPa.

    Forces that are missing count as 0, since their own element then has no verdict.
    """
    (part, index), cases = part_of(job, Kind.SHELL), case_names(job.source)
    sums = np.zeros((count, len(cases)))
    if part is None or not len(joint):
        return sums
    columns = np.array([cases.index(case) for case in part.table.cases], int)
    heights = part.layouts.height
    values = len(joint) * len(columns) * int(part.table.counts.max())
    for pairs in np.array_split(np.argsort(index[element]), min(1 + values // _VALUES_AT_ONCE, len(joint))):
        entries, entry = np.unique(index[element[pairs]], return_inverse=True)
        chunk = part.chunk(entries)
        forces, counts = chunk.read(), np.bincount(chunk.owners)
        traces = np.nan_to_num(forces[..., 0] + forces[..., 1], posinf=0, neginf=0)
        means = np.add.reduceat(traces, np.cumsum(counts) - counts)
        means = means / (2 * counts * heights[part.layout_of[entries]])[:, None]
        np.add.at(sums, (joint[pairs, None], columns), weights[pairs, None] * means[entry])
    return sums / np.maximum(np.bincount(joint, weights, count), 1e-9)[:, None]
