"""Uncracked and cracked service stresses in shells under all six resultants.

Where the concrete of a cracked point is still whole, it keeps the tension that it has in the uncracked section. The
rest of the load goes to the bars and to concrete without tension.
"""

from typing import NamedTuple

import numpy as np

from rcpost.mechanics.compiled import inner, kernel, reals
from rcpost.mechanics.service.newton import SOLVED, drop_round_off, first_status, solve_cracked
from rcpost.mechanics.service.shell_concrete import find_compressed
from rcpost.mechanics.service.shell_memory import (
    ONE_WAY,
    STOPS_SHORT,
    Fibre,
    Tensor,
    across,
    closed_share,
    largest_size,
    principal,
    remember,
    tension_block,
    whole_fibres,
)
from rcpost.mechanics.service.states import FIRST_LOADING, Materials, Stresses
from rcpost.model.arrays import Floats, Ints
from rcpost.model.sections import ShellSections


class ShellTable(NamedTuple):
    """Shell sections as arrays.

    Attributes:
        y_bars: (section, 2) the cosine and sine of twice the angle from the x bars to the y bars.
        areas, levels: (section, slot, row) mm²/mm, and z over half the thickness.
        steel, gross: (section, 6, 6) stiffness of the bars, and (1, 6, 6) of the concrete, as `shell_concrete` has it.
        compliance: (section, modulus, component, face, term) uncracked strain at a face per unit force. The terms are
            that component's n and m; or, if any bars are skew, all six forces.
    """

    thickness: Floats
    y_bars: Floats
    areas: Floats
    levels: Floats
    steel: Floats
    gross: Floats
    compliance: Floats
    materials: Materials

    @classmethod
    def of(cls, sections: ShellSections, materials: Materials) -> "ShellTable":
        h, cos = reals(sections.thickness), sections.skew
        y_bars = np.column_stack([2 * cos**2 - 1, 2 * cos * np.sqrt(1 - cos**2)])
        areas, levels = reals(sections.areas), sections.levels / (h[:, None, None] / 2)
        # (section, direction, power) the integrals of 1, zeta and zeta² over the bars, in a shell 2 thick.
        shares = 2 * areas / h[:, None, None]
        moments = np.stack([(shares * levels**n).sum(axis=2).reshape(-1, 2, 2).sum(axis=1) for n in range(3)], axis=2)
        steel, gross = _bar_stiffness(moments, y_bars), np.diag(np.repeat([4, 4 / 3], 3))[None]
        compliance = _skew_compliance(h, steel, gross, materials) if cos.any() else _compliance(h, moments, materials)
        return cls(h, y_bars, areas, reals(levels), steel, gross, compliance, materials)

    def solve(self, forces: Floats, sections: Ints, durations: Ints, cracking_limit: float) -> Stresses:
        """Analyse (point, combination, 8) forces in bar axes.

        Args:
            sections: (point,) index into this table.
            durations: (combination,) `SHORT_TERM` or `LONG_TERM`.
            cracking_limit: The cracking ratio above which a face cracks; negative to have all cracked.
        """
        result = Stresses.empty(len(forces), forces.shape[1], strains=6, faces=2)
        _set_loads(self, forces, sections, durations, cracking_limit, result)
        _solve(self, sections, durations, result)
        _set_stresses(self, forces, sections, durations, result)
        return result


def _bar_stiffness(moments: Floats, y_bars: Floats) -> Floats:
    """With E = 1. The strain of bars at an angle t is p + q cos 2t + r sin 2t."""
    along_x, along_y = np.array([1.0, 1, 0]), np.column_stack([np.ones(len(y_bars)), y_bars])
    of_x, of_y = np.outer(along_x, along_x), along_y[:, :, None] * along_y[:, None]
    steel = np.empty((len(moments), 2, 3, 2, 3))
    for i, j in ((0, 0), (0, 1), (1, 1)):
        steel[:, i, :, j] = steel[:, j, :, i] = (
            moments[:, 0, i + j, None, None] * of_x + moments[:, 1, i + j, None, None] * of_y
        )
    return steel.reshape(-1, 6, 6)


def _compliance(h: Floats, moments: Floats, materials: Materials) -> Floats:
    """Without Poisson's effect x, y and shear are three separate beams, each with two unknowns."""
    bars = np.zeros((3, len(h), 1, 3))
    bars[:, :, 0, :2] = np.moveaxis(moments, 2, 0) * materials.steel_modulus[:, None]
    concrete, half = materials.concrete_moduli[..., None] * np.array([1.0, 1.0, 0.5]), h[:, None, None] / 2
    axial, coupling, flexural = 2 * concrete + bars[0], bars[1], 2 / 3 * concrete + bars[2]
    inverse = 1 / ((axial * flexural - coupling**2) * half)
    compliance = np.empty((*concrete.shape, 2, 2))
    for face, zeta in enumerate((-1, 1)):
        compliance[..., face, 0] = (flexural - zeta * coupling) * inverse
        compliance[..., face, 1] = (coupling - zeta * axial) * inverse / half
    return compliance


def _skew_compliance(h: Floats, steel: Floats, gross: Floats, materials: Materials) -> Floats:
    to_mohr = np.array([[1.0, 1, 0], [1, -1, 0], [0, 0, 2]])
    stiffness = (
        materials.concrete_moduli[..., None, None] * gross + (materials.steel_modulus[:, None, None] * steel)[:, None]
    )
    to_faces = np.stack([np.hstack([to_mohr, zeta * to_mohr]) for zeta in (-1, 1)], axis=1).reshape(6, 6)
    per_force = np.where(np.arange(6) < 3, 2 / h[:, None], -4 / h[:, None] ** 2)[:, None, None]
    return reals(to_faces @ np.linalg.inv(stiffness) @ np.kron(np.eye(2), to_mohr) * per_force).reshape(-1, 3, 3, 2, 6)


@inner
def uncracked_strains(compliance: Floats, s: int, e: int, face: int, forces: Floats, p: int, c: int) -> Tensor:
    """ex, ey and gxy at a face of section `s`, with concrete modulus `e`."""
    if compliance.shape[4] > 2:
        x = y = shear = 0.0
        for i in range(6):
            x += compliance[s, e, 0, face, i] * forces[p, c, i]
            y += compliance[s, e, 1, face, i] * forces[p, c, i]
            shear += compliance[s, e, 2, face, i] * forces[p, c, i]
        return x, y, shear
    return (
        compliance[s, e, 0, face, 0] * forces[p, c, 0] + compliance[s, e, 0, face, 1] * forces[p, c, 3],
        compliance[s, e, 1, face, 0] * forces[p, c, 1] + compliance[s, e, 1, face, 1] * forces[p, c, 4],
        compliance[s, e, 2, face, 0] * forces[p, c, 2] + compliance[s, e, 2, face, 1] * forces[p, c, 5],
    )


@inner
def _set_load(table: ShellTable, s: int, modulus: float, forces: Floats, load: Floats) -> None:
    """In the units of `shell_concrete`, along x and y."""
    h = table.thickness[s]
    per_force = 2.0 / (h * modulus)
    for i in range(3):
        load[i], load[i + 3] = forces[i] * per_force, -forces[i + 3] * per_force * 2.0 / h


@inner
def _relieve(fibre: Fibre, bottom: Tensor, top: Tensor, load: Floats, whole: Floats) -> None:
    """Take from the load what a fibre of whole concrete carries, and add the fibre to `whole`."""
    cos2, sin2, kept = fibre
    force, moment = tension_block(across(bottom, cos2, sin2), across(top, cos2, sin2))
    for i, part in enumerate((0.5 * (1.0 + cos2), 0.5 * (1.0 - cos2), 0.5 * sin2)):
        load[i] -= kept * part * force
        load[i + 3] -= kept * part * moment
        if i < 2 and force > 0.0:
            whole[i] += kept * part


@inner
def _to_mohr(load: Floats) -> None:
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
def _set_loads(
    table: ShellTable, forces: Floats, sections: Ints, durations: Ints, cracking_limit: float, out: Stresses
) -> None:
    """Find what cracks, and put the load of each cracked state in the place of its strains."""
    compliance, strains, (_, moduli, strength) = table.compliance, out.strains, table.materials
    for p in range(forces.shape[0]):
        s = sections[p]
        per_strain = moduli[s, FIRST_LOADING] / strength[s]
        below = above = 0.0
        for c in range(forces.shape[1]):
            bottom = uncracked_strains(compliance, s, FIRST_LOADING, 0, forces, p, c)
            top = uncracked_strains(compliance, s, FIRST_LOADING, 1, forces, p, c)
            for i in range(3):
                strains[p, c, i], strains[p, c, i + 3] = bottom[i], top[i]
            ratios = per_strain * principal(*bottom)[0], per_strain * principal(*top)[0]
            out.cracking_ratio[p, c] = max(ratios[0], ratios[1], 0.0)
            below, above = max(below, ratios[0]), max(above, ratios[1])
            out.closed[p, c] = out.whole[p, c, 0] = out.whole[p, c, 1] = 1.0
        cracked, memory = (below > cracking_limit, above > cracking_limit), out.memory[p]
        out.cracked[p, 0], out.cracked[p, 1] = cracked
        if not (cracked[0] or cracked[1]):
            continue
        for face in range(2):
            if not cracked[face]:
                memory[face, STOPS_SHORT] = 1.0
            elif cracking_limit >= 0.0:
                remember(strains[p], face, cracking_limit / per_strain, memory[face])
        partly_whole = not (cracked[0] and cracked[1]) or memory[0, ONE_WAY] + memory[1, ONE_WAY] > 0.0
        for c in range(forces.shape[1]):
            e, load, closed = durations[c], strains[p, c], 0.0
            bottom, top = (load[0], load[1], load[2]), (load[3], load[4], load[5])
            _set_load(table, s, moduli[s, e], forces[p, c], load)
            out.whole[p, c, 0] = out.whole[p, c, 1] = 0.0
            if partly_whole:
                size = largest_size(bottom, top)
                closed = min(
                    closed_share(memory[0], bottom, top, size) if cracked[0] else 1.0,
                    closed_share(memory[1], top, bottom, size) if cracked[1] else 1.0,
                )
                fibres = whole_fibres(cracked[0], cracked[1], memory, bottom, top)
                bottom = uncracked_strains(compliance, s, e, 0, forces, p, c)
                top = uncracked_strains(compliance, s, e, 1, forces, p, c)
                for fibre in fibres:
                    _relieve(fibre, bottom, top, load, out.whole[p, c])
                for i in range(2):
                    out.whole[p, c, i] = closed + (1.0 - closed) * min(out.whole[p, c, i], 1.0)
            _to_mohr(load)
            out.closed[p, c], out.status[p, c] = closed, first_status(6, load) if closed < 1.0 else SOLVED


@kernel
def _solve(table: ShellTable, sections: Ints, durations: Ints, out: Stresses) -> None:
    solve_cracked(find_compressed, None, 6, table, sections, durations, out)


@kernel
def _set_stresses(table: ShellTable, forces: Floats, sections: Ints, durations: Ints, out: Stresses) -> None:
    compliance, areas, levels, strains = table.compliance, table.areas, table.levels, out.strains
    steel_modulus, moduli, _ = table.materials
    for p in range(forces.shape[0]):
        s = sections[p]
        for c in range(forces.shape[1]):
            e, closed = durations[c], out.closed[p, c]
            if closed < 1.0:
                _to_faces(strains[p, c])
            if closed > 0.0:
                for face in range(2):
                    for i, strain in enumerate(uncracked_strains(compliance, s, e, face, forces, p, c)):
                        strains[p, c, 3 * face + i] = closed * strain + (1.0 - closed) * strains[p, c, 3 * face + i]
            tension = compression = 0.0
            lower = (strains[p, c, 0], strains[p, c, 1], strains[p, c, 2])
            upper = (strains[p, c, 3], strains[p, c, 4], strains[p, c, 5])
            of_y = (
                across(lower, table.y_bars[s, 0], table.y_bars[s, 1]),
                across(upper, table.y_bars[s, 0], table.y_bars[s, 1]),
            )
            for row in range(areas.shape[2]):
                for slot in range(4):
                    if areas[s, slot, row] > 0.0:
                        low, high = of_y if slot % 2 else (lower[0], upper[0])
                        tension = max(tension, 0.5 * (low + high + levels[s, slot, row] * (high - low)))
            for i in (0, 3):
                least = principal(strains[p, c, i], strains[p, c, i + 1], strains[p, c, i + 2])[1]
                compression = max(compression, -least)
            solved = out.status[p, c] == SOLVED
            out.sigma_s[p, c] = steel_modulus[s] * tension if solved else np.nan
            out.sigma_c[p, c] = moduli[s, e] * compression if solved else np.nan
