"""What the crack rules know of the faces of sections."""

from typing import NamedTuple

from rcpost.model.arrays import Bools, Floats


class FaceTable(NamedTuple):
    """An entry for each face, and in a shell for each direction of its bars. N and mm.

    Rules take the whole table and the `row` of each crack, and so read only the columns that they need.

    Attributes:
        h, centroid: The depth of the section, and from the face to the centroid of the concrete.
        width, area: Of the face, and of its bars; 0 if it has none.
        outer_depth, mean_depth: From the face to the outer row, and to the centroid of all rows.
        rows_depth: From the outer row to the innermost.
        width_share: What `CrackRules.width_share` gave.
        ring: The face is that of a circle.
        k_c: As the section states it, or NaN.
    """

    h: Floats
    centroid: Floats
    width: Floats
    area: Floats
    outer_depth: Floats
    mean_depth: Floats
    rows_depth: Floats
    cover: Floats
    side_cover: Floats
    diameter: Floats
    spacing: Floats
    width_share: Floats
    ring: Bools
    ribbed: Bools
    good_bond: Bools
    fct: Floats
    es: Floats
    w_lim: Floats
    k_c: Floats
    fck: Floats
    in_shell: bool
