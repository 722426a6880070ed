"""The service analysis of a block, which the checks of stresses and cracks share."""

from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from rcpost.checks.context import Block, Context
from rcpost.codes.eurocode2 import Eurocode
from rcpost.mapping.bars.layouts import Section
from rcpost.mechanics.service.analysis import ServiceAnalysis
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
        row: Index into `FaceBars`.
    """

    cracks: Cracks
    skew: Ints
    row: Ints

    @classmethod
    def of(cls, cracks: Cracks) -> "Crossings":
        skew = np.flatnonzero(cracks.second_row >= 0)
        return cls(cracks, skew, np.append(cracks.row, cracks.second_row[skew]) if len(skew) else cracks.row)

    def spread(self, first: np.ndarray, second: np.ndarray | None = None) -> np.ndarray:
        """A value per crack as one per crossing; the second rows take theirs from `second`, if given."""
        return np.append(first, (first if second is None else second)[self.skew]) if len(self.skew) else first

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

        topic = block.trace.topic(title, block.context.service, self.spread(self.cracks.state), labels)
        return topic.with_meanings(block.context.code.crack_symbols)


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
