"""Lines of frame elements with forces along them, in kN and m."""

import numpy as np

import rcpost
from rcpost.mapping.job import prepare
from rcpost.model import Kind, Mesh
from support.models import BEAM, project, section, table

COLUMN = section(BEAM, name="column", width=400, height=400, cover=32, bottom="4x20", top="4x20", links="8@200")
LINKED = section(BEAM, links="8@150")


def line(start, end, count=1):
    """The (element, 2, 3) ends of equal elements."""
    points = np.linspace(start, end, count + 1)
    return np.stack([points[:-1], points[1:]], axis=1)


def source_of(lines, forces=lambda places: {}, quads=()):
    """Frames that share no node, numbered from 1, with `forces` of their (point, 3) ends; and shells without any."""
    ends, quads = np.concatenate(lines).reshape(-1, 3), np.reshape(quads, (-1, 3))
    corners, nodes = np.unique(quads, axis=0, return_inverse=True)
    blocks = [("line", np.arange(len(ends)).reshape(-1, 2)), ("quad", len(ends) + nodes.reshape(-1, 4))]
    mesh, count = Mesh.from_blocks(np.vstack([ends, corners]), blocks[: 1 + bool(len(quads))]), len(ends) // 2
    rows = table(Kind.FRAME, element=np.repeat(np.arange(1, count + 1), 2), point=["i", "j"] * count, **forces(ends))
    return rcpost.from_arrays(frames=rows, mesh=mesh, force_unit="kN", length_unit="m")


def plate(origin, along, across, counts):
    """The (quad, 4, 3) corners of a parallelogram."""
    i, j = (each.ravel()[:, None, None] for each in np.meshgrid(*map(np.arange, counts)))
    u, v = np.array([0, 1, 1, 0])[:, None], np.array([0, 0, 1, 1])[:, None]
    return np.round(origin + (i + u) * np.divide(along, counts[0]) + (j + v) * np.divide(across, counts[1]), 9)


def ultimate(*sections, code="en1992-2004", **more):
    return project(*sections, code=code, kinds=("ultimate",), **more)


def job_on(source, *sections, **more):
    return prepare(ultimate(*sections, **more), source)
