"""What the crack rules of SP and SNiP need to know of each face of each layout."""

from typing import cast

import numpy as np

from rcpost.checks.base import Check
from rcpost.checks.context import Block, Context
from rcpost.codes.sp import RussianCode
from rcpost.mapping.bars.layouts import Layout
from rcpost.mapping.job import Job
from rcpost.mechanics.service.face_bars import FaceBars
from rcpost.mechanics.service.face_sections import FaceSections
from rcpost.mechanics.service.states import Materials
from rcpost.model.arrays import Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic
from rcpost.model.sections import FACES, SHELL_LAYERS


class RussianCheck(Check):
    families = ("sp",)

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.code, self.faces = russian(context), context.shared(Faces)


def russian(context: Context) -> RussianCode:
    return cast(RussianCode, context.code)


def width_limits(code: RussianCode, layout: Layout, slot: int) -> tuple[float, float]:
    """Long-term and short-term, mm."""
    spec = layout.spec
    tight = bool(spec.watertight or spec.tightness)
    long_term, short_term = code.width_limits(tight, layout.steel.fyk, spec.moisture == "wet-dry")
    if spec.w_lim:
        faces = range(3) if spec.shape == "circle" else [slot // 2 if spec.shape == "shell" else slot]
        long_term = min(spec.w_lim.at(face, min) for face in faces)
    return long_term, spec.w_lim_short or short_term


class Faces:
    """Arrays indexed as `FaceBars` is, in N and mm. Get it by `context.shared`.

    Attributes:
        steel: The area of the face's bars; half of a circle's.
        gamma: (entry, corner) W_pl/W. It is 1 on a tee's flange, which the codes' value does not cover.
        cracking: (entry, corner, load) the uncracked stress over gamma Rbt,ser, per unit of each load.
        limits: (entry, 2) long-term and short-term widths.
    """

    def __init__(self, context: Context) -> None:
        code, sections = russian(context), [layout.section for layout in context.layouts]

        def constants(layout: Layout) -> tuple[float, ...]:
            concrete, steel = layout.concrete, layout.steel
            reduced = code.service_moduli(concrete, steel, None, None)[0]
            tee = layout.spec.shape == "tee"
            return concrete.fck, concrete.fctm, concrete.Ecm, reduced, steel.Es, steel.fyk, steel.ribbed, tee

        table = np.repeat(context.per_layout(constants).T, 4, axis=1)
        self.rb, self.rbt, self.eb, self.eb_red, self.es, self.rs = table[:6]
        self.ribbed, self.tee = table[6:].astype(bool)
        moduli = np.column_stack([self.eb_red, self.eb_red, self.eb])[::4].copy()
        self.bars = FaceBars.of(sections)
        materials = Materials(self.es[::4].copy(), moduli, self.rbt[::4].copy())
        self.sections = FaceSections(sections, materials, self.bars.mean_depth)
        self.steel = self.bars.area / (1 + self.sections.circle)
        self.side_bars = np.repeat([getattr(section, "has_side_bars", False) for section in sections], 4)
        self.gamma = np.where(self.tee[:, None] & (self.sections.corners[..., 1] > 0), 1.0, code.parameters.gamma_pl)
        self.cracking = self.sections.concrete_stress / (self.gamma * self.rbt[:, None])[..., None]
        self.n_crc = self.sections.area * self.rbt
        self.limits = context.per_face(lambda layout, slot: width_limits(code, layout, slot))


def face_topic(block: Block, title: str, states: Ints, entries: Ints, combinations: Ints | None = None) -> Topic:
    """A step with a value for each of the `entries` of `Faces`, in the given states of the service combinations."""
    shell = block.context.kind == Kind.SHELL
    names = [name.replace("_", " face, ") + " bars" for name in SHELL_LAYERS] if shell else [f"{f} face" for f in FACES]
    among = block.context.service if combinations is None else combinations
    return block.trace.topic(title, among, states, lambda: [names[entry % 4] for entry in entries])


def note_forces(note: Topic, block: Block, n: Floats, m: Floats) -> None:
    per = "/m" * (block.context.kind == Kind.SHELL)
    note("N", n / 1e3, f"kN{per}", "", "tension is positive")
    note("M", m / 1e6, f"kNm{per}", "", "positive if it stretches this face")
