"""The service analysis of a block, which the checks of stresses and cracks share."""

from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from rcpost.checks.context import Block, Context
from rcpost.codes.eurocode2 import Eurocode
from rcpost.mapping.bars.layouts import Section
from rcpost.mechanics.service.analysis import ServiceAnalysis
from rcpost.mechanics.service.figures import cracked_inertias, largest_bar_compression
from rcpost.mechanics.service.shell_memory import COS2, ONE_WAY, SIN2
from rcpost.mechanics.service.states import FIRST_LOADING, LONG_TERM, SHORT_TERM, Cracks, Materials, Stresses
from rcpost.model.arrays import Floats, Ints
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic
from rcpost.model.outlines import FACES

_MODULUS = (
    "E_cm; under quasi-permanent load E_cm/(1 + creep), times 1.05 since 2021; or E_s/modular_ratio, "
    "which since 2021 does not serve characteristic loads"
)


class ServiceSections:
    """A context's layouts, ready for analysis. Get it by `context.shared`."""

    def __init__(self, context: Context) -> None:
        def moduli(section: Section) -> tuple[float, ...]:
            spec, concrete, steel = section
            return *context.code.service_moduli(concrete, steel, spec.creep, spec.modular_ratio), concrete.Ecm

        layouts = context.layouts
        self.materials = Materials(layouts.steel.Es, layouts.per_section(moduli), layouts.concrete.fctm)
        self.analysis = ServiceAnalysis(layouts.sections, self.materials, context.options.cracking == "always")
        if len(context.service):
            self.analysis.compile_ahead()
        self.durations = np.full(len(context.service), SHORT_TERM)
        self.durations[context.service_columns("quasi-permanent")] = LONG_TERM
        if not cast(Eurocode, context.code).limits.modular_ratio_for_stresses:
            self.durations[context.service_columns("characteristic")] = FIRST_LOADING


def stated_width(spec: Any, face: int) -> float:
    """The section's own `w_lim`, or NaN. A circle has the least of its faces."""
    faces = range(3) if spec.shape == "circle" else [face]
    return min(spec.w_lim.at(each, min) for each in faces) if spec.w_lim else np.nan


def service_stresses(block: Block) -> Stresses:
    """Every service state of the block. Get it by `block.shared`."""
    context, sections = block.context, block.context.shared(ServiceSections)
    stresses = sections.analysis.stresses(block.service, block.layout_of, sections.durations)
    note = block.trace.topic("Service stresses", context.service)
    if note.recording:
        _note_stresses(note, block, sections, stresses)
    return stresses


def unsolved_floor(block: Block) -> Floats:
    """(point,) 0, or NaN where a service state has no solution, so that no crack is not mistaken for no width."""
    return np.where(block.shared(service_stresses).status.any(axis=1), np.nan, 0.0)


def forming_cracks(block: Block) -> Cracks:
    """The cracks of each service state that is itself enough to cause them. Get it by `block.shared`."""
    analysis = block.context.shared(ServiceSections).analysis
    return analysis.forming_cracks(block.service, block.layout_of, block.shared(service_stresses))


@dataclass(frozen=True)
class Crossings:
    """A row of bars crossing a crack: first one per crack, then the second rows of the `skew` cracks.

    Attributes:
        row, states: Index into `FaceBars`, and the state of the crack.
    """

    cracks: Cracks
    skew: Ints
    row: Ints
    states: Ints

    @classmethod
    def of(cls, cracks: Cracks) -> "Crossings":
        skew = np.flatnonzero(cracks.second_row >= 0)
        if not len(skew):
            return cls(cracks, skew, cracks.row, cracks.state)
        rows, states = cracks.second_row.take(skew), cracks.state.take(skew)
        return cls(cracks, skew, np.append(cracks.row, rows), np.append(cracks.state, states))

    def spread(self, first: np.ndarray, second: np.ndarray | None = None) -> np.ndarray:
        """A value per crack as one per crossing; the second rows take theirs from `second`, if given."""
        if not len(self.skew):
            return first
        both = np.empty(len(self.row), first.dtype)
        both[: len(first)] = first
        (first if second is None else second).take(self.skew, out=both[len(first) :], mode="wrap")
        return both

    def gather(self, values: Floats, join: np.ufunc) -> Floats:
        """A value per crossing as one per crack."""
        result = values[: len(self.cracks)].copy()
        result[self.skew] = join(result[self.skew], values[len(self.cracks) :])
        return result

    def topic(self, block: Block, title: str) -> Topic:
        def labels() -> list[str]:
            names = crack_labels(block, self.cracks)
            names += [names[crack] for crack in self.skew]
            shell = block.context.kind == Kind.SHELL
            return [
                f"{name}, {'xy'[row % 2]} bars" if shell else name for name, row in zip(names, self.row, strict=True)
            ]

        topic = block.trace.topic(title, block.context.service, self.states, labels)
        return topic.with_meanings(block.context.code.crack_symbols)


def weighted(values: Floats, weight: Floats, symbol: str, unit: str, note: Topic) -> Floats:
    """Values of cracks times their `weight`, which the sheet shows only if some are below 1."""
    result = values * weight
    if note.recording and (weight < 1).any():
        note("k_open", weight, "", "our choice", "below 1 for a crack that is about to close or give way to another")
        note(f"k_open {symbol}", result, unit, "", "what counts")
    return result


def crack_topic(block: Block, title: str, cracks: Cracks) -> Topic:
    topic = block.trace.topic(title, block.context.service, cracks.state, lambda: crack_labels(block, cracks))
    return topic.with_meanings(block.context.code.crack_symbols)


def crack_angles(cracks: Cracks, chosen: Ints | slice = slice(None)) -> Floats:
    """Degrees from the x bars to the line of a shell's crack, anticlockwise seen from the top, 0 to 180."""
    return np.round(np.degrees(np.arctan2(cracks.sin2[chosen], cracks.cos2[chosen])) / 2 + 90, 6) % 180


def face_labels(faces: Ints) -> list[str]:
    return [f"{FACES[face]} face" for face in faces]


def crack_labels(block: Block, cracks: Cracks) -> list[str]:
    faces = face_labels(cracks.face)
    if block.context.kind == Kind.FRAME:
        return faces
    return [f"{face}, crack at {angle:.0f}° to x" for face, angle in zip(faces, crack_angles(cracks), strict=True)]


def _note_stresses(note: Topic, block: Block, sections: ServiceSections, stresses: Stresses) -> None:
    steel, moduli, strength = (values[block.layout_of] for values in sections.materials)
    note("f_ct", strength[:, None], "MPa", "", "tensile strength")
    note("σ_ct/f_ct", stresses.cracking_ratio, "", "", "largest tension, uncracked with its bars and E_cm")
    note("cracked", stresses.cracked.any(axis=1, keepdims=True), "", "", "in any service combination")
    if stresses.cracked.any() and block.context.options.cracking != "always":
        _note_whole_concrete(note, stresses)
    modulus = note("E_c", moduli[:, sections.durations], "MPa", "", _MODULUS)
    note("n", steel[:, None] / modulus, "", "", "E_s/E_c")
    if block.context.kind == Kind.SHELL:
        lines = [(f"{name},{face}", "‰", 1e3, f"{face} face") for face in FACES[:2] for name in ("ε_x", "ε_y", "γ_xy")]
    else:
        lines = [("ε_0", "‰", 1e3, "at the centroid"), *((f"dε/d{axis}", "‰/m", 1e6, "") for axis in "yz")]
    for index, (symbol, unit, scale, meaning) in enumerate(lines):
        note(symbol, scale * stresses.strains[..., index], unit, "", meaning)
    note("σ_s", stresses.sigma_s, "MPa", "", "largest bar tension")
    note("σ_c", stresses.sigma_c, "MPa", "", "largest concrete compression")
    placed, solved = block.context.layouts.sections[block.layout_of], np.where(stresses.status == 0, 1.0, np.nan)
    compression = steel[:, None] * largest_bar_compression(placed, stresses.strains) * solved
    note("σ_sc", compression, "MPa", "", "largest bar compression")
    inertias = cracked_inertias(placed, block.service, stresses, modulus, steel[:, None] / modulus) * solved[..., None]
    names = [("I_cr,x", "mm⁴/m"), ("I_cr,y", "mm⁴/m")] if block.context.kind == Kind.SHELL else [("I_cr", "mm⁴")]
    for index, (symbol, unit) in enumerate(names):
        if not np.isnan(inertias[..., index]).all():
            note(symbol, inertias[..., index], unit, "", "compressed concrete and n A_s, about the neutral axis")


def _note_whole_concrete(note: Topic, stresses: Stresses) -> None:
    for face in range(stresses.memory.shape[1]):
        memory = stresses.memory[:, face, :, None]
        if memory[:, ONE_WAY].any():
            angle = np.round(np.degrees(np.arctan2(memory[:, SIN2], memory[:, COS2])) / 2 + 90, 6) % 180
            meaning = "from the x bars to the cracks of this face, where they all run one way"
            note(f"θ_cr,{FACES[face]}", np.where(memory[:, ONE_WAY] > 0, angle, np.nan), "°", "", meaning)
    for way in range(stresses.whole.shape[2]):
        meaning = f"share of its uncracked tension that the concrete keeps along {'xy'[way]}"
        note(f"k_ct,{'xy'[way]}", stresses.whole[..., way], "", "our choice", meaning)
    if stresses.closed.any():
        meaning = "share of the strains that is the uncracked section's, as the load keeps the cracks shut"
        note("k_shut", stresses.closed, "", "our choice", meaning)
