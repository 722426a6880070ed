"""A source from the responses of OpenSees."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from rcpost.model import Group, InputError, Source
from rcpost.model.arrays import Floats, Ints
from rcpost.model.errors import listing
from rcpost_adapters.grids.grid import Grid, node_indices
from rcpost_adapters.opensees.frames import frame_tables, is_plane
from rcpost_adapters.opensees.responses import Results, cell_type
from rcpost_adapters.opensees.shells import shell_tables


def model_grid(node_tags: Ints, points: Floats, elements: Iterable[tuple[str, Ints]]) -> Grid:
    """The shells and frames in the order of their tags, from each class's rows of an element tag and node tags."""
    blocks, tags, others = [], [], set()
    for element_class, rows in elements:
        if name := cell_type(element_class, rows.shape[1] - 1):
            blocks.append((name, node_indices(rows[:, 1:], node_tags)))
            tags.append(rows[:, 0])
        else:
            others.add(element_class)
    if not blocks:
        raise InputError("mesh", "it holds no shell or beam elements", "rcpost checks no other elements.")
    grid = Grid.of_blocks(points, blocks, np.concatenate(tags))
    grid.reorder(np.unique(np.concatenate(tags), return_index=True)[1])
    if others:
        grid.notices.append(f"elements of class {listing(sorted(others))} are not shells or beams, and were left out.")
    return grid


def results_source(results: Results, groups: Sequence[Group] = (), files: Sequence[Path] = ()) -> Source:
    tables = [*shell_tables(results), *frame_tables(results)]
    notices = [f"{Path(results.place).name}: {notice}" for notice in dict.fromkeys(results.notices)]
    return Source(
        "OpenSees", results.mesh, tables, {}, groups, (0, 1, 0) if is_plane(results) else None, notices, files
    )
