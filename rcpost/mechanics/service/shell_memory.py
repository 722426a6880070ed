"""Which way each face of a shell has cracked, and the tension that its concrete therefore still carries.

Tensors are the strains of the uncracked section, which without Poisson's effect are its stresses too. A direction is
the cosine and sine of twice its angle to x. Every share changes gradually, so that no trace of a force makes a jump.
"""

import math

from rcpost.mechanics.compiled import inner
from rcpost.mechanics.service.shares import SLIGHT, runs_through, share
from rcpost.model.arrays import Floats

Tensor = tuple[float, float, float]
Direction = tuple[float, float]
# A direction in which concrete is stretched, and the share of that tension which it keeps.
Fibre = tuple[float, float, float]

# What a face remembers: the normal to its cracks; how far they all run that one way; and how far they have left
# concrete whole at the other face.
COS2, SIN2, ONE_WAY, STOPS_SHORT = range(4)
# Cracks within 15 degrees of each other's mean run one way. From 30 degrees they cross.
_PARALLEL, _CROSSING = math.cos(math.radians(2 * 15)), math.cos(math.radians(2 * 30))


@inner
def across(tensor: Tensor, cos2: float, sin2: float) -> float:
    """The normal strain in a direction; or the normal force, given twice the shear."""
    return 0.5 * (tensor[0] + tensor[1] + (tensor[0] - tensor[1]) * cos2 + tensor[2] * sin2)


@inner
def principal(x: float, y: float, shear: float) -> tuple[float, float]:
    """The principal strains, larger first, of ex, ey and the engineering shear strain."""
    mean, radius = 0.5 * (x + y), 0.5 * math.sqrt((x - y) * (x - y) + shear * shear)
    return mean + radius, mean - radius


@inner
def major_direction(tensor: Tensor) -> Direction:
    """Of the larger principal strain; along x if there is no larger."""
    difference, shear = tensor[0] - tensor[1], tensor[2]
    size = math.sqrt(difference * difference + shear * shear)
    inverse = 1.0 / size
    return (difference * inverse, shear * inverse) if size > 1e-9 * abs(tensor[0]) else (1.0, 0.0)


@inner
def largest_size(one: Tensor, other: Tensor) -> float:
    (a, b), (c, d) = principal(*one), principal(*other)
    return max(a, -b, c, -d)


@inner
def parallel(cos2: float) -> float:
    """How far two cracks are the same, given the cosine of twice the angle between them."""
    return share(cos2 - _CROSSING, _PARALLEL - _CROSSING)


@inner
def remember(faces: Floats, face: int, cracking_strain: float, memory: Floats) -> None:
    """Fill in one face's `memory`, from the (combination, 6) strains at both faces. It has cracked."""
    i, j = 3 * face, 3 - 3 * face
    cos2 = sin2 = through = 0.0
    one_way = 1.0
    # The first round finds the mean normal, and the second how far each crack strays from it.
    for second in (False, True):
        for c in range(len(faces)):
            here = (faces[c, i], faces[c, i + 1], faces[c, i + 2])
            major, minor = principal(*here)
            if major > cracking_strain:
                own = major_direction(here)
                if second:
                    one_way = min(one_way, parallel(own[0] * cos2 + own[1] * sin2) if minor <= cracking_strain else 0.0)
                    there = across((faces[c, j], faces[c, j + 1], faces[c, j + 2]), *own)
                    through = max(through, runs_through(0.5 * (major + there), major))
                else:
                    cos2, sin2 = cos2 + (major - cracking_strain) * own[0], sin2 + (major - cracking_strain) * own[1]
        cos2, sin2 = major_direction((cos2, 0.0, sin2))
    memory[COS2], memory[SIN2], memory[ONE_WAY], memory[STOPS_SHORT] = cos2, sin2, one_way, 1.0 - through


@inner
def closed_share(memory: Floats, here: Tensor, there: Tensor, size: float) -> float:
    """How far a state leaves the cracks of one face shut. It does if it stretches only the other face across them."""
    one_way, cos2, sin2 = memory[ONE_WAY], memory[COS2], memory[SIN2]
    opening = one_way * across(here, cos2, sin2) + (1.0 - one_way) * principal(*here)[0]
    other = max(one_way * across(there, cos2, sin2) + (1.0 - one_way) * principal(*there)[1], 0.0)
    return memory[STOPS_SHORT] * share(other - opening, max(other, SLIGHT * size))


@inner
def held_share(here: Tensor, there: Tensor, cos2: float, sin2: float) -> float:
    """How far the tension in a direction lies at this face alone: 1 in bending, and 0 if the other has as much."""
    own = across(here, cos2, sin2)
    return share(own - across(there, cos2, sin2), own) if own > 0.0 else 0.0


@inner
def _own_fibre(cracked: bool, memory: Floats, other_stops_short: float, here: Tensor, there: Tensor) -> Fibre:
    """A cracked face is whole along its cracks; an uncracked one every way, so where the moment stretches it most."""
    bending = major_direction((here[0] - there[0], here[1] - there[1], here[2] - there[2]))
    cos2, sin2 = (-memory[COS2], -memory[SIN2]) if cracked else bending
    return cos2, sin2, other_stops_short * held_share(here, there, cos2, sin2)


@inner
def _with_whole_depth(
    cracked: bool, one_way: float, own: Fibre, other_cracked: bool, other_one_way: float, other: Fibre
) -> Fibre:
    """Along cracks that neither face crosses, the concrete also keeps what the two faces' fibres leave."""
    if not cracked:
        return own
    cos2 = own[0] * other[0] + own[1] * other[1]
    left = max(1.0 - own[2] - other[2] * 0.5 * (1.0 + cos2), 0.0)
    whole = 0.5 * other_one_way * parallel(cos2) if other_cracked else 1.0
    return own[0], own[1], one_way * (own[2] + left * whole)


@inner
def whole_fibres(
    bottom_cracked: bool, top_cracked: bool, memory: Floats, bottom: Tensor, top: Tensor
) -> tuple[Fibre, Fibre]:
    """One for each face, given their (face, 4) `memory`."""
    lower = _own_fibre(bottom_cracked, memory[0], memory[1, STOPS_SHORT], bottom, top)
    upper = _own_fibre(top_cracked, memory[1], memory[0, STOPS_SHORT], top, bottom)
    below, above = memory[0, ONE_WAY], memory[1, ONE_WAY]
    return (
        _with_whole_depth(bottom_cracked, below, lower, top_cracked, above, upper),
        _with_whole_depth(top_cracked, above, upper, bottom_cracked, below, lower),
    )


@inner
def tension_block(bottom: float, top: float) -> tuple[float, float]:
    """The integrals, with 1 and with zeta from -1 to 1, of the tension in a strain that varies linearly."""
    if bottom >= 0.0 and top >= 0.0:
        return bottom + top, (top - bottom) / 3.0
    peak = max(bottom, top)
    if peak <= 0.0:
        return 0.0, 0.0
    depth = 2.0 * peak / abs(top - bottom)
    force = 0.5 * peak * depth
    return force, math.copysign(force * (1.0 - depth / 3.0), top - bottom)
