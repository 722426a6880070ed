"""Files of one mesh are one mesh, whichever of them states its unit."""

from dataclasses import replace

import numpy as np
import pytest

from rcpost.model import InputError, Mesh, Source
from rcpost.model.merging import merge

CORNERS = np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0)], float)
TRIANGLE = Mesh(CORNERS, np.array([5], np.uint8), np.array([0, 3]), np.arange(3), np.array(["1"]), 1000.0)


def merged(other):
    return merge([Source("a", TRIANGLE), Source("b", other)], ["a", "b"]).mesh


@pytest.mark.parametrize(("scale", "unit"), [(1, None), (1000, 1.0)])
def test_one_mesh_in_two_units(scale, unit):
    assert len(merged(replace(TRIANGLE, points=scale * CORNERS, unit=unit))) == 1


def test_a_flipped_cell_is_another_mesh():
    with pytest.raises(InputError, match="different meshes"):
        merged(replace(TRIANGLE, connectivity=np.array([0, 2, 1])))
