"""Where cracks are open in a solved shell, and the strains across them."""

import math

from rcpost.mechanics.compiled import inner, kernel
from rcpost.mechanics.service.newton import SOLVED
from rcpost.mechanics.service.shell import ShellTable, Tensor, across, principal, uncracked_strains
from rcpost.mechanics.service.states import FIRST_LOADING, Cracks, Stresses
from rcpost.model.arrays import Bools, Floats, Ints

# Within 15 degrees of the bars a crack is not skew: EN 1992-1-1:2004, 7.3.4(4); 2023, G.5.
_ALIGNED = math.cos(math.radians(2 * 15))
# A principal strain below these shares of the face's other one, or of the largest in the section, is the solver's
# tolerance and no crack.
_OF_FACE, _OF_SECTION = 1e-3, 1e-5


def shell_cracks(
    table: ShellTable, depths: Floats, forces: Floats, sections: Ints, stresses: Stresses, wanted: Bools, limit: float
) -> Cracks:
    """The open cracks in the `wanted` (combination,), if `limit` is negative.

    Otherwise the cracks that form: where the uncracked section's cracking ratio is above it, with its strains.
    `depths` are those of the outer bars, indexed as `FaceBars` is; 0 where there are none.
    """
    # A state has eight cracks at most, but seldom more than three, and fresh memory is slow.
    count = 3 * int(wanted.sum() * stresses.cracked.any(axis=1).sum())
    while True:
        whole, real = Cracks.buffers(count)
        count = _find(table, depths, forces, sections, stresses, wanted, limit, whole, real)
        if count <= whole.shape[1]:
            return Cracks.filled(whole, real, count)


@inner
def _direction(strain: Tensor) -> tuple[float, float]:
    """Cosine and sine of twice the angle to the larger principal strain; along x if there is no larger."""
    difference, shear = strain[0] - strain[1], strain[2]
    size = math.sqrt(difference * difference + shear * shear)
    if size <= _OF_SECTION * abs(strain[0]):
        return 1.0, 0.0
    return difference / size, shear / size


@inner
def _runs_through(cracked: Tensor, other: Tensor, membrane: Tensor, least: float) -> bool:
    """A crack of the cracked face reaches the other. Its second crack needs a net tension across it as well."""
    cos2, sin2 = _direction(cracked)
    if min(across(cracked, cos2, sin2), across(other, cos2, sin2)) > least:
        return True
    both = min(across(cracked, -cos2, -sin2), across(other, -cos2, -sin2))
    return both > least and across(membrane, -cos2, -sin2) > 0.0


@inner
def _has_moved(uncracked: Tensor, uncracked_other: Tensor, cracked: Tensor, other: Tensor) -> bool:
    """Across the crack that the load would open at the cracked face, the other face opens more.

    It does when a tension acts nearer the middle than the bars can take it.
    """
    cos2, sin2 = _direction(uncracked)
    loaded_here = across(uncracked, cos2, sin2) > max(principal(*uncracked_other)[0], 0.0)
    return loaded_here and across(other, cos2, sin2) > across(cracked, cos2, sin2)


@kernel
def _find(
    table: ShellTable, depths: Floats, forces: Floats, sections: Ints, stresses: Stresses, wanted: Bools, limit: float,
    whole: Ints, real: Floats,
) -> int:  # fmt: skip
    """Returns the number of cracks, and writes those that fit."""
    strains, cracked, compliance = stresses.strains, stresses.cracked, table.compliance
    count, forming = 0, limit >= 0.0
    for p in range(forces.shape[0]):
        if not (cracked[p, 0] or cracked[p, 1]):
            continue
        s = sections[p]
        h, y_cos2, y_sin2 = table.thickness[s], table.y_bars[s, 0], table.y_bars[s, 1]
        per_strain = table.materials.concrete_moduli[s, FIRST_LOADING] / table.materials.tensile_strength[s]
        for c in range(forces.shape[1]):
            if stresses.status[p, c] != SOLVED or not wanted[c] or stresses.cracking_ratio[p, c] <= limit:
                continue
            membrane = (forces[p, c, 0], forces[p, c, 1], 2.0 * forces[p, c, 2])
            bending = (forces[p, c, 3], forces[p, c, 4], 2.0 * forces[p, c, 5])
            least = limit / per_strain if forming else 0.0
            for i in range(0 if forming else 6):
                least = max(least, _OF_SECTION * abs(strains[p, c, i]))
            for face in range(2):
                i, j = 3 * face, 3 - 3 * face
                elastic = uncracked_strains(compliance, s, FIRST_LOADING, face, forces, p, c)
                elastic_there = uncracked_strains(compliance, s, FIRST_LOADING, 1 - face, forces, p, c)
                here = elastic if forming else (strains[p, c, i], strains[p, c, i + 1], strains[p, c, i + 2])
                there = elastic_there if forming else (strains[p, c, j], strains[p, c, j + 1], strains[p, c, j + 2])
                major, minor = principal(*here)
                if major <= least or not (
                    cracked[p, face]
                    or _runs_through(there, here, membrane, least)
                    or _has_moved(elastic_there, elastic, there, here)
                ):
                    continue
                major_cos2, major_sin2 = _direction(here)
                # Under nearly equal tension both ways, cracks may as well follow the bars: try those too.
                between_bars = max(major_cos2, major_cos2 * y_cos2 + major_sin2 * y_sin2) < _ALIGNED
                along_bars = (
                    (here[0], there[0]), (across(here, y_cos2, y_sin2), across(there, y_cos2, y_sin2)),
                )  # fmt: skip
                for k in range(4 if between_bars and minor > 0.5 * major and not forming else 2):
                    sign = 1.0 if k == 0 else -1.0
                    cos2, sin2 = (sign * major_cos2, sign * major_sin2) if k < 2 else (1.0, 0.0)
                    if k == 3:
                        cos2, sin2 = y_cos2, y_sin2
                    strain, opposite = across(here, cos2, sin2), across(there, cos2, sin2)
                    if strain <= max(least, _OF_FACE * major):
                        continue
                    count += 1
                    if count > whole.shape[1]:
                        continue
                    to_y = cos2 * y_cos2 + sin2 * y_sin2
                    near, nearest, other = (0, cos2, to_y) if cos2 >= to_y else (1, to_y, cos2)
                    skew = nearest < _ALIGNED
                    # Two directions that lie close together count for no more than two square ones.
                    both = 0.5 / max(1.0 + 0.5 * (nearest + other), 1.0)
                    share = math.sqrt(both * (1.0 + nearest)) if skew else 1.0
                    second_share = math.sqrt(both * max(1.0 + other, 1e-12)) if skew else 0.0
                    row, second_row = 4 * s + 2 * face + near, 4 * s + 2 * face + 1 - near
                    inward, second_inward = depths[row] / h, depths[second_row] / h
                    weight = second_share * second_share / (share * share + second_share * second_share)
                    level = inward + weight * (second_inward - inward)
                    first, second = along_bars[near], along_bars[1 - near]
                    mean = across(membrane, cos2, sin2) / h
                    flexural = (6.0 - 12.0 * face) * across(bending, cos2, sin2) / (h * h)
                    entry = (p * forces.shape[1] + c, face, row, second_row if skew else -1)
                    for field in range(4):
                        whole[field, count - 1] = entry[field]
                    values = (
                        strain, opposite, min(strain, opposite), strain + level * (opposite - strain), h,
                        first[0] + inward * (first[1] - first[0]), second[0] + second_inward * (second[1] - second[0]),
                        share, second_share, mean + flexural, mean - flexural, mean, cos2, sin2,
                    )  # fmt: skip
                    for field in range(14):
                        real[field, count - 1] = values[field]
    return count
