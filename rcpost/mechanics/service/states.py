"""What the service analysis of shells and of frames takes and returns."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcpost.mechanics.compiled import inner
from rcpost.model.arrays import Bools, Floats, Ints

SHORT_TERM, LONG_TERM, FIRST_LOADING = 0, 1, 2


class Materials(NamedTuple):
    """Per section, MPa.

    Attributes:
        concrete_moduli: (section, 3) for `SHORT_TERM` and `LONG_TERM` stresses, and at `FIRST_LOADING`, which decides
            whether the concrete cracks.
    """

    steel_modulus: Floats
    concrete_moduli: Floats
    tensile_strength: Floats


class Stresses(NamedTuple):
    """The service states of some points. Stresses are NaN where `status` is not 0.

    Attributes:
        strains: (point, combination, 6) for shells: ex, ey, gxy at the bottom face, then at the top.
            (point, combination, 3) for frames: the strain at the centroid and its gradients along y and z, per mm.
        sigma_s, sigma_c: (point, combination) largest bar tension and concrete compression, MPa, both positive.
        cracking_ratio: (point, combination) largest uncracked tension over the tensile strength.
        cracked: (point, face) in any of the combinations.
        memory: (point, face, 4) which way the faces of a shell have cracked; see `shell_memory`. Empty for frames.
        closed: (point, combination) the share of the strains that is that of the uncracked section: 1 where nothing
            has cracked, or the load keeps the cracks shut.
        whole: (point, combination, 2) the share of its tension that a shell's concrete keeps along x and along y.
        status: (point, combination) 0, or the `Status` that says why there is no solution.
    """

    strains: Floats
    sigma_s: Floats
    sigma_c: Floats
    cracking_ratio: Floats
    cracked: Bools
    memory: Floats
    closed: Floats
    whole: Floats
    status: NDArray[np.int8]

    @classmethod
    def empty(cls, points: int, combinations: int, strains: int, faces: int) -> "Stresses":
        shape = (points, combinations)
        fields = (np.empty((*shape, strains)), np.empty(shape), np.empty(shape), np.empty(shape))
        ways = 2 if faces == 2 else 0
        history = np.zeros((points, ways, 4)), np.empty(shape), np.empty((*shape, ways))
        return cls(*fields, np.zeros((points, faces), bool), *history, np.zeros(shape, np.int8))


@dataclass(frozen=True)
class Cracks:
    """One entry per state, face and direction in which a crack is open. All strains are across that crack.

    Entries are in the order of their states. Every field has the shape (crack,).

    Attributes:
        state: point * combinations + combination.
        face: An index into `FACES`.
        row, second_row: The bars that cross it, as indices into `FaceBars`. Only a skew crack has a second, else -1.
        face_strain, opposite_strain: At this face and at the other, `depth` mm away.
        least_strain: The least in the section; not negative if the crack runs through.
        bar_level_strain: At the level of the bars; at the face if there are none.
        row_strain, second_row_strain: Of those bars, along themselves.
        share, second_share: Cosines between the crack's normal and those bars; 1 and 0 unless skew.
        gross_stress, opposite_gross_stress, mean_gross_stress: In the uncracked concrete without bars, MPa.
        cos2, sin2: Of twice the angle from the x bars to the crack's normal.
        weight: How far it counts: 1, but less for a crack that is about to close or to give way to another.
    """

    state: Ints
    face: Ints
    row: Ints
    second_row: Ints
    face_strain: Floats
    opposite_strain: Floats
    least_strain: Floats
    bar_level_strain: Floats
    depth: Floats
    row_strain: Floats
    second_row_strain: Floats
    share: Floats
    second_share: Floats
    gross_stress: Floats
    opposite_gross_stress: Floats
    mean_gross_stress: Floats
    cos2: Floats
    sin2: Floats
    weight: Floats

    def __len__(self) -> int:
        return len(self.state)

    @staticmethod
    def buffers(capacity: int) -> tuple[Ints, Floats]:
        """Room for a kernel to fill in the whole-number fields and the others, in the order above."""
        capacity = capacity // 16 * 16 + 24  # an odd number of cache lines, or the fields would evict each other
        return np.empty((4, capacity), np.int64), np.empty((15, capacity))

    @classmethod
    def filled(cls, whole: Ints, real: Floats, count: int) -> "Cracks":
        return cls(*whole[:, :count], *real[:, :count])

    @property
    def tension_depth(self) -> Floats:
        """h - x in mm. More than h if the zero-strain line lies outside; infinite if strain does not fall inwards."""
        return _zero_line(self.depth, self.face_strain, self.opposite_strain)

    @property
    def gross_tension_depth(self) -> Floats:
        """The same for the uncracked concrete. If that is compressed at this face: infinite, or 0 if at both."""
        stress, opposite = self.gross_stress, self.opposite_gross_stress
        depth, pressed = _zero_line(self.depth, stress, opposite), np.flatnonzero(stress <= 0)
        depth[pressed] = np.where(opposite[pressed] > 0, np.inf, 0.0)
        return depth


@inner
def add_crack(entry: tuple[int, ...], values: tuple[float, ...], count: int, whole: Ints, real: Floats) -> int:
    """Write a crack's fields to the `Cracks.buffers`, if it fits. Returns the new count."""
    if count < whole.shape[1]:
        for field in range(4):
            whole[field, count] = entry[field]
        for field in range(15):
            real[field, count] = values[field]
    return count + 1


def _zero_line(depth: Floats, near: Floats, far: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return depth * near / np.clip(near - far, 0.0, np.inf)
