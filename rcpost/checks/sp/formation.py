"""The load on each face of a block, and whether it cracks."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from rcpost.checks.context import Block
from rcpost.checks.sp.faces import Faces, face_topic, note_forces, russian
from rcpost.checks.trace import Recorder
from rcpost.codes.sp import cracking
from rcpost.mechanics.service.wood_armer import shear_shares, strip_forces
from rcpost.mechanics.skew import along_bars
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.mesh import Kind


@dataclass(frozen=True)
class Formation:
    """The uncracked service states of a block, in (slot, point, combination) arrays.

    Attributes:
        entries: (slot, point) indices into `Faces`.
        loads: N, My and, for frames, Mz. The faces of a frame share theirs, so the first axis then has length 1.
        at_face: The stress there over gamma Rbt,ser.
        ratio: That, or N/N_crc if larger.
        cracked: (slot, point) in any of the combinations.
    """

    entries: Ints
    loads: tuple[Floats, ...]
    at_face: Floats
    ratio: Floats
    cracked: Bools

    def loads_at(self, flat: Ints) -> Floats:
        """(3, state) at flat indices of `ratio`."""
        loads = np.zeros((3, len(flat)))
        for component, load in enumerate(self.loads):
            loads[component] = load.ravel().take(flat, mode="wrap")
        return loads


def largest_of(per_load: Floats, entries: Ints, loads: tuple[Floats, ...]) -> Floats:
    """The largest of a stress that is (entry, place, load) per unit load. A strip is alike at all its places."""
    stresses = []
    for place in range(per_load.shape[1] if len(loads) > 2 else 1):
        factors = per_load[:, place].T[:, entries, None]
        stresses.append(factors[0] * loads[0])
        for factor, load in zip(factors[1:], loads[1:], strict=False):
            stresses[-1] += factor * load
    return reduce(np.maximum, stresses)


def crack_formation(block: Block) -> Formation:
    """Under the service loads. Get it by `block.shared`."""
    formation = formation_under(block, block.service, isinstance(block.trace, Recorder))
    if isinstance(block.trace, Recorder):
        _note_formation(block, formation)
    return formation


def formation_under(block: Block, forces: Floats, noted: bool = False) -> Formation:
    """Under the block's service or ultimate forces."""
    faces, entries = block.context.shared(Faces), 4 * block.layout_of + np.arange(4)[:, None]
    shell = block.context.kind == Kind.SHELL
    loads = _strip_loads(block, forces, entries, noted) if shell else _frame_loads(block, forces, entries)
    at_face = largest_of(faces.cracking[:, : faces.sections.ends], entries, loads)
    ratio = np.maximum(at_face, loads[0] / faces.n_crc[entries, None])
    if shell and (skew := block.context.layouts.shells.skew[block.layout_of, None]).any():
        # The stresses of two skew strips add up in part.
        ratio += np.abs(skew) * np.maximum(np.minimum(ratio, ratio[[1, 0, 3, 2]]), 0)
    cracked = (ratio > 1).any(axis=2) | (block.context.options.cracking == "always")
    return Formation(entries, loads, at_face, ratio, cracked & faces.sections.exists[entries])


def _frame_loads(block: Block, forces: Floats, entries: Ints) -> tuple[Floats, ...]:
    n, my, mz = (forces[None, :, :, component] for component in (0, 4, 5))
    circle = block.context.shared(Faces).sections.circle[entries[0], None]
    return n.copy(), np.where(circle, np.hypot(my, mz), my), np.where(circle, 0.0, mz)


def _strip_loads(block: Block, forces: Floats, entries: Ints, noted: bool) -> tuple[Floats, ...]:
    forces = along_bars(forces, block.context.layouts.shells.skew[block.layout_of])
    forces = np.multiply(np.moveaxis(forces[..., :6], 2, 0), SHELL_WIDTH, order="C")
    if russian(block.context).parameters.twist == "ignored":
        shares = np.zeros((2, 2, *forces.shape[1:]))
    else:
        shares = shear_shares(forces, block.context.shared(Faces).sections.depth[entries[0]])
    n, m = (load.reshape(4, *forces.shape[1:]) for load in strip_forces(forces, shares))
    if noted:
        flat = np.arange(n.size)
        note = face_topic(block, "Strips along the bars", flat % n[0].size, entries.ravel()[flat // n.shape[2]])
        rule = "min(1, τ/compression across the bars), of the elastic stresses at this face; 0 if twist is ignored"
        note("k", shares.ravel(), "", "Wood-Armer", rule)
        note("n*", n.ravel() / 1e3, "kN/m", "", "n + k |nxy|")
        note("m*", m.ravel() / 1e6, "kNm/m", "", "m + k |mxy| at the bottom, m − k |mxy| at the top")
    return n, m


def _note_formation(block: Block, formation: Formation) -> None:
    code, faces, ratio = russian(block.context), block.context.shared(Faces), formation.ratio
    sections, width = faces.sections, ratio.shape[2]
    flat = np.flatnonzero(np.repeat(sections.exists[formation.entries], width))
    entry, loads = formation.entries.ravel()[flat // width], formation.loads_at(flat)
    note = face_topic(block, "Cracking", flat % ratio[0].size, entry)
    per, clause = "/m" * (block.context.kind == Kind.SHELL), code.clauses.cracking
    note_forces(note, block, loads[0], sections.own_moment(entry, loads))
    rbt = note("R_bt,ser", faces.rbt[entry], "MPa", code.clauses.tensile_strength, "tensile strength")
    note("α", (faces.es / faces.eb)[entry], "", "", "E_s/E_b")
    area = note("A_red", sections.area[entry], f"mm²{per}", clause, "concrete, and all bars times α")
    inertia = note("I_red", sections.inertia[entry], f"mm⁴{per}", clause, "of the same, about its centroid")
    y_t = note("y_t", sections.to_centroid[entry], "mm", clause, "from this face to that centroid")
    w = note("W", inertia / y_t, f"mm³{per}", code.clauses.section_modulus, "I_red/y_t")
    gamma = note("γ", faces.gamma[entry, 0], "", clause, "W_pl/W; 1 for a flange in tension")
    offset = note("e", y_t - sections.to_axis[entry], "mm", "", "from that centroid to where N acts")
    moment = cracking.cracking_moment(rbt, gamma, w, area, loads[0], offset)
    note("M_crc", moment / 1e6, f"kNm{per}", clause, "γ R_bt,ser W − N (W/A_red + e), for bending about one axis")
    note("N_crc", faces.n_crc[entry] / 1e3, f"kN{per}", "", "A_red R_bt,ser")
    stress = largest_of(sections.concrete_stress[:, : sections.ends], formation.entries, formation.loads).ravel()[flat]
    note("σ_bt", stress, "MPa", "", "N/A_red + (M + N e)/W, and a frame's other moment at the worse corner")
    note("cracking_ratio", np.maximum(ratio.ravel()[flat], 0), "", "", "max(σ_bt/(γ R_bt,ser), N/N_crc)")
    note("cracked", formation.cracked.ravel()[flat // width], "", "", "in any service combination")
