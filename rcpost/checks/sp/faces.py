"""What the crack rules of SP and SNiP need to know of each face of each layout."""

from typing import Any, cast

import numpy as np

from rcpost.checks.base import Check
from rcpost.checks.context import Block, Context
from rcpost.checks.service import stated_width
from rcpost.codes.sp import RussianCode
from rcpost.mapping.bars.layouts import Section
from rcpost.mapping.job import Job
from rcpost.mechanics.service.face_bars import FaceBars
from rcpost.mechanics.service.face_sections import FaceSections
from rcpost.mechanics.service.states import Materials
from rcpost.model.arrays import Floats, Ints
from rcpost.model.bars import SHELL_LAYERS
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic
from rcpost.model.outlines import FACES


class RussianCheck(Check):
    families = ("sp",)

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.code, self.faces = russian(context), context.shared(Faces)


def russian(context: Context) -> RussianCode:
    return cast(RussianCode, context.code)


def is_watertight(spec: Any) -> bool:
    """A liner keeps the liquid from the concrete."""
    return bool(spec.watertight or spec.tightness) and not spec.lined


def _code_limits(code: RussianCode, section: Section) -> tuple[float, float]:
    """Long-term and short-term, mm."""
    spec = section.spec
    tight = bool(spec.watertight or spec.tightness)
    long_term, short_term = code.width_limits(tight, section.steel.fyk, spec.moisture == "wet-dry")
    return long_term, spec.w_lim_short or short_term


class Faces:
    """Arrays indexed as `FaceBars` is, in N and mm. Get it by `context.shared`.

    Attributes:
        steel: The area of the face's bars; half of a circle's.
        gamma: (entry, corner) W_pl/W. It is 1 on a flange, which the codes' value does not cover.
        cracking: (entry, corner, load) the uncracked stress over gamma Rbt,ser, per unit of each load.
        limits: (entry, 2) long-term and short-term widths.
    """

    def __init__(self, context: Context) -> None:
        code, layouts, frames = russian(context), context.layouts, context.kind == Kind.FRAME
        concrete, steel = layouts.concrete, layouts.steel
        reduced = layouts.per_section(lambda each: code.service_moduli(each.concrete, each.steel, None, None)[0])
        self.rb, self.rbt, self.eb, self.eb_red, self.es, self.rs, self.ribbed = (
            np.repeat(each, 4) for each in (*concrete, reduced, steel.Es, steel.fyk, steel.ribbed)
        )
        self.bars = FaceBars.of(layouts.sections)
        materials = Materials(steel.Es, np.column_stack([reduced, reduced, concrete.Ecm]), concrete.fctm)
        self.sections = FaceSections(layouts.sections, materials, self.bars)
        self.steel = self.bars.area / (1 + self.sections.circle)
        self.side_bars = np.repeat(layouts.frames.has_side_bars if frames else np.zeros(len(layouts), bool), 4)
        flanges = np.repeat(
            layouts.frames.outlines.outstands[:, :2] > 0 if frames else np.zeros((len(layouts), 2), bool), 4, axis=0
        )
        self.flanged = flanges.any(axis=1)
        in_flange = np.where(self.sections.corners[..., 1] > 0, flanges[:, 1:], flanges[:, :1])
        self.gamma = np.where(in_flange, 1.0, code.parameters.gamma_pl)
        self.cracking = self.sections.concrete_stress / (self.gamma * self.rbt[:, None])[..., None]
        self.n_crc = self.sections.area * self.rbt
        self.limits = np.repeat(layouts.per_section(lambda section: _code_limits(code, section)), 4, axis=0)
        stated = layouts.per_face(stated_width).ravel()
        self.limits[:, 0] = np.where(np.isnan(stated), self.limits[:, 0], stated)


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
