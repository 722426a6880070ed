"""Section forces from the actions on the two ends of each frame."""

import numpy as np

from rcpost.model.arrays import Bools, Floats, Ints, positions
from rcpost.model.errors import InputError
from rcpost_adapters.common.ranks import rank_in
from rcpost_adapters.common.spans import PLANES
from rcpost_adapters.tables.assemble.elements import Elements
from rcpost_adapters.tables.assemble.rows import Rows, group_of
from rcpost_adapters.tables.parse import text_columns

_REMEDY = "Add the table of beams, or export the end forces again and do not sort them."


def turn_far_ends(part: Rows, frames: Elements, notices: list[str]) -> None:
    """Negate the rows of end nodes. The table of beams tells which they are; without it, each is the second row."""
    keys = part.keys
    groups = group_of(keys.element, keys.case)
    ranks, points = rank_in(groups), text_columns.texts(keys.point)
    _, inverse, counts = np.unique(groups, return_inverse=True, return_counts=True)
    _refuse(part, counts[inverse] != 2, "end forces need two rows for each beam and case", "Export the whole table.")
    listed = frames.take(frames.has_nodes)
    ends = np.vstack([listed.columns["nodes"][:, :2] if listed else np.zeros((0, 2), str), ["", ""]])
    ends = ends[positions(keys.element.labels, listed.ids)][keys.element.codes]
    known = ends[:, 0] != ""
    cause = "the node is neither end of this beam in the table of beams"
    _refuse(part, known & (points[:, None] != ends).all(axis=1), cause, "Give the tables of one model.")
    starts = np.zeros(len(keys.element.labels), np.int64)
    starts[keys.element.codes[ranks == 0]] = keys.point.codes[ranks == 0]
    unlike = (keys.point.codes == starts[keys.element.codes]) != (ranks == 0)
    _refuse(part, ~known & unlike, "every case must list the start node first", _REMEDY)
    far = np.where(known, points != ends[:, 0], ranks == 1)
    _refuse(part, np.bincount(inverse, far)[inverse] != 1, "both rows are for the same node", "Export it again.")
    part.values[far] *= -1
    part.values += 0.0
    part.far = far
    if not known.all():
        start, end = np.lexsort((far, inverse)).reshape(-1, 2).T
        backwards = _run_backwards(part.values[start], part.values[end], keys.element.codes[start])
        cause = "the shears and moments show that the end node is listed before the start node"
        _refuse(part, ~known & backwards[keys.element.codes], cause, _REMEDY)
        notices.append("No table of beams gives their start nodes, so each beam's first row is taken for its start.")


def _run_backwards(start: Floats, end: Floats, element: Ints) -> Bools:
    """(element,) where no load acts in the span, a moment falls along a positive shear. Swapped ends show a rise."""
    rises = np.zeros(len(start))
    for shear, moment in PLANES:
        force, change = start[:, shear], end[:, moment] - start[:, moment]
        unloaded = np.abs(end[:, shear] - force) < 0.01 * np.abs(force)
        # Small shears may be round-off, or belong to second-order moments.
        telling = unloaded & (np.abs(force) > 0.005 * np.abs(start[:, :3]).max(axis=1))
        rises += np.where(telling & np.isfinite(change), force * change, 0.0)
    return np.bincount(element, rises) > 0.5 * np.bincount(element, np.abs(rises))


def _refuse(part: Rows, wrong: Bools, cause: str, remedy: str) -> None:
    if wrong.any():
        raise InputError(part.table.at(int(part.rows[np.argmax(wrong)])), cause, remedy)
