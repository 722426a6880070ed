"""Uncracked and cracked service stresses in shells under all six resultants."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rcpost.mechanics.compiled import inner, kernel, reals
from rcpost.mechanics.service.newton import SOLVED, drop_round_off, first_status, solve_cracked
from rcpost.mechanics.service.shell_concrete import add_concrete
from rcpost.mechanics.service.states import FIRST_LOADING, Materials, Stresses
from rcpost.model.arrays import Floats, Ints
from rcpost.model.sections import ShellSection

Tensor = tuple[float, float, float]


class ShellTable(NamedTuple):
    """Shell sections as arrays.

    Attributes:
        areas, levels: (section, layer) mm²/mm, and z over half the thickness.
        steel, gross: (section, 6, 6) stiffness of the bars and of the concrete, as `shell_concrete` counts it.
        compliance: (section, modulus, component, face, 2) uncracked strain at a face per unit n and per unit m.
    """

    thickness: Floats
    areas: Floats
    levels: Floats
    steel: Floats
    gross: Floats
    compliance: Floats
    materials: Materials

    @classmethod
    def of(cls, sections: Sequence[ShellSection], materials: Materials) -> "ShellTable":
        h = np.array([section.thickness for section in sections], float)
        areas, z = np.array([s.areas for s in sections]), np.array([s.levels for s in sections])
        # Without Poisson's effect x, y and shear are three separate beams: (n, m) = stiffness @ (strain, curvature).
        arms = np.stack([np.ones_like(z), -z], axis=-1)
        layers = np.einsum("s,sl,sli,slj->slij", materials.steel_modulus, areas, arms, arms)
        steel = np.stack([layers[:, 0] + layers[:, 2], layers[:, 1] + layers[:, 3], 0 * layers[:, 0]], axis=1)
        gross = np.stack([h, h**3 / 12], axis=-1)[:, :, None] * np.eye(2)
        concrete = np.einsum("se,c,sij->secij", materials.concrete_moduli, [1.0, 1.0, 0.5], gross)
        to_faces = np.stack([np.ones((len(h), 2)), np.outer(h / 2, [1, -1])], axis=-1)
        compliance = to_faces[:, None, None] @ np.linalg.inv(concrete + steel[:, None])
        levels = z / (h[:, None] / 2)
        return cls(h, areas, levels, *_stiffnesses(2 * areas / h[:, None], levels), compliance, materials)

    def solve(self, forces: Floats, sections: Ints, durations: Ints, cracking_limit: float) -> Stresses:
        """Analyse (point, combination, 8) forces in bar axes.

        Args:
            sections: (point,) index into this table.
            durations: (combination,) `SHORT_TERM` or `LONG_TERM`.
            cracking_limit: The cracking ratio above which a face cracks; negative to have all cracked.
        """
        result = Stresses.empty(len(forces), forces.shape[1], strains=6, faces=2)
        _solve(self, forces, sections, durations, cracking_limit, result)
        return result


def _stiffnesses(areas: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """Of the bars and of the whole concrete, with E = 1 and a thickness of 2."""
    along = np.array([[1, 1, 0], [1, -1, 0]] * 2)  # ex = p + q, ey = p - q
    arms = np.concatenate(np.broadcast_arrays(along, along * levels[..., None]), axis=-1)
    gross = np.diag(np.repeat([4, 4 / 3], 3))
    return reals(np.einsum("sl,sli,slj->sij", areas, arms, arms)), np.tile(gross, (len(areas), 1, 1))


@inner
def principal(x: float, y: float, shear: float) -> tuple[float, float]:
    """The principal strains, larger first, of ex, ey and the engineering shear strain."""
    mean, radius = 0.5 * (x + y), 0.5 * math.sqrt((x - y) * (x - y) + shear * shear)
    return mean + radius, mean - radius


@inner
def uncracked_strains(compliance: Floats, s: int, e: int, face: int, forces: Floats, p: int, c: int) -> Tensor:
    """ex, ey and gxy at a face of section `s`, with concrete modulus `e`."""
    return (
        compliance[s, e, 0, face, 0] * forces[p, c, 0] + compliance[s, e, 0, face, 1] * forces[p, c, 3],
        compliance[s, e, 1, face, 0] * forces[p, c, 1] + compliance[s, e, 1, face, 1] * forces[p, c, 4],
        compliance[s, e, 2, face, 0] * forces[p, c, 2] + compliance[s, e, 2, face, 1] * forces[p, c, 5],
    )


@inner
def _set_load(table: ShellTable, s: int, modulus: float, forces: Floats, load: Floats) -> None:
    """In the units and coordinates of `shell_concrete`."""
    h = table.thickness[s]
    per_force = 2.0 / (h * modulus)
    for i in range(3):
        load[i], load[i + 3] = forces[i] * per_force, -forces[i + 3] * per_force * 2.0 / h
    drop_round_off(6, load)
    for i in (0, 3):
        load[i], load[i + 1], load[i + 2] = load[i] + load[i + 1], load[i] - load[i + 1], 2.0 * load[i + 2]


@inner
def _to_faces(u: Floats) -> None:
    """From the strains of `shell_concrete` to ex, ey and gxy at each face."""
    bottom, top = (u[0] - u[3], u[1] - u[4], u[2] - u[5]), (u[0] + u[3], u[1] + u[4], u[2] + u[5])
    for i, (p, q, r) in ((0, bottom), (3, top)):
        u[i], u[i + 1], u[i + 2] = p + q, p - q, 2.0 * r


@kernel
def _solve(
    table: ShellTable, forces: Floats, sections: Ints, durations: Ints, cracking_limit: float, out: Stresses
) -> None:
    compliance, areas, levels, strains = table.compliance, table.areas, table.levels, out.strains
    steel_modulus, moduli, strength = table.materials
    for p in range(forces.shape[0]):
        s = sections[p]
        per_strain = moduli[s, FIRST_LOADING] / strength[s]
        bottom = top = 0.0
        for c in range(forces.shape[1]):
            below = per_strain * principal(*uncracked_strains(compliance, s, FIRST_LOADING, 0, forces, p, c))[0]
            above = per_strain * principal(*uncracked_strains(compliance, s, FIRST_LOADING, 1, forces, p, c))[0]
            out.cracking_ratio[p, c] = max(below, above, 0.0)
            bottom, top = max(bottom, below), max(top, above)
        out.cracked[p, 0], out.cracked[p, 1] = bottom > cracking_limit, top > cracking_limit
        if max(bottom, top) > cracking_limit:
            for c in range(forces.shape[1]):
                _set_load(table, s, moduli[s, durations[c]], forces[p, c], strains[p, c])
                out.status[p, c] = first_status(6, strains[p, c])
    solve_cracked(add_concrete, 6, table, sections, durations, out)
    for p in range(forces.shape[0]):
        s, cracked = sections[p], out.cracked[p, 0] or out.cracked[p, 1]
        for c in range(forces.shape[1]):
            e = durations[c]
            if cracked:
                _to_faces(strains[p, c])
            else:
                for face in range(2):
                    for i, strain in enumerate(uncracked_strains(compliance, s, e, face, forces, p, c)):
                        strains[p, c, 3 * face + i] = strain
            tension = compression = 0.0
            for layer in range(4):
                if areas[s, layer] > 0.0:
                    low, high = strains[p, c, layer % 2], strains[p, c, 3 + layer % 2]
                    tension = max(tension, 0.5 * (low + high + levels[s, layer] * (high - low)))
            for i in (0, 3):
                least = principal(strains[p, c, i], strains[p, c, i + 1], strains[p, c, i + 2])[1]
                compression = max(compression, -least)
            solved = out.status[p, c] == SOLVED
            out.sigma_s[p, c] = steel_modulus[s] * tension if solved else np.nan
            out.sigma_c[p, c] = moduli[s, e] * compression if solved else np.nan
