"""Strains and stresses over the depth of a section, for its picture. They follow from the solved strain plane.

Every `section` here is the arrays of a single layout.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from rcpost.checks.context import Block
from rcpost.checks.service import ServiceSections, service_stresses
from rcpost.mechanics.service.analysis import ServiceAnalysis
from rcpost.mechanics.service.figures import fibres_in_tension
from rcpost.mechanics.service.shell_memory import Fibre
from rcpost.mechanics.service.states import FIRST_LOADING, Materials
from rcpost.mechanics.skew import along_bars
from rcpost.mechanics.ultimate.biaxial import Failure, biaxial_failure
from rcpost.mechanics.ultimate.failure_planes import Laws, Shapes
from rcpost.model.arrays import Floats
from rcpost.model.mesh import Kind
from rcpost.model.sections import FrameSections, Sections, ShellSections

_LEVELS, _ROUND_OFF = 401, 1e-5
# Stresses from the strains over a section.
Law = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Cut:
    """A section as it is drawn, in mm, to the right and up.

    Attributes:
        outline: (corner, 2).
        bars: (bar, 3) their place and diameter.
    """

    title: str
    outline: Floats
    bars: Floats
    holes: tuple[Floats, ...] = ()


@dataclass(frozen=True)
class Profile:
    """Strains, and concrete stresses in MPa, at `levels` from the bottom of the cut to its top. Tension is positive."""

    cut: Cut
    levels: Floats
    strains: Floats
    stresses: Floats
    bar_strains: Floats
    bar_stresses: Floats


@dataclass(frozen=True)
class _Whole:
    """The tension in the concrete: a share `shut` of the uncracked section's `strains`, and a shell's `fibres`."""

    strains: Floats
    shut: float
    fibres: tuple[Fibre, ...] = ()


def cuts(section: Sections) -> list[Cut]:
    if isinstance(section, ShellSections):
        return [_shell_cut(section, 0), _shell_cut(section, 1)]
    return [_frame_cut(section)]


def service_profiles(block: Block, point: int, column: int) -> list[Profile]:
    """Of one service state; none if it has no solution."""
    solved, sections = block.shared(service_stresses), block.context.shared(ServiceSections)
    if solved.status[point, column]:
        return []
    index, strains = block.layout_of[point], solved.strains[point, column]
    layout, duration, shut = block.context.layouts[index], sections.durations[column], solved.closed[point, column]
    ec, es = sections.materials.concrete_moduli[index, duration], layout.steel.Es
    uncracked, first = (
        sections.analysis.uncracked_strains(block.service[point, column], index, each)
        for each in (duration, FIRST_LOADING)
    )
    partly = block.context.kind == Kind.SHELL and shut < 1
    fibres = fibres_in_tension(solved.cracked[point], solved.memory[point], first) if partly else ()
    return _elastic_profiles(layout.alone.sections, strains, _Whole(uncracked, shut, fibres), ec, es)


def cracked_profile(section: Sections, forces: Floats, ec: float, es: float, direction: int = 0) -> Profile:
    """Of the cracked section under forces that have a solution; for a shell, along the bars in `direction`."""
    analysis = ServiceAnalysis(section, Materials(np.array([es]), np.full((1, 3), ec), np.ones(1)), True)
    strains = analysis.stresses(forces[None, None], np.zeros(1, int), np.zeros(1, int)).strains[0, 0]
    return _elastic_profiles(section, strains, _Whole(strains, 0.0), ec, es)[direction]


def _elastic_profiles(section: Sections, strains: Floats, whole: _Whole, ec: float, es: float) -> list[Profile]:
    if isinstance(section, ShellSections):
        return [_shell_profile(section, direction, strains, whole, ec, es) for direction in range(2)]
    profile = _plane_profile(section, strains, lambda strain: ec * strain, lambda strain: es * strain)
    # The uncracked section's share, where the neutral axis's normal through the centroid meets each level.
    normal = strains[1:] * (-1 if strains[2] < 0 else 1) / max(np.hypot(*strains[1:]), 1e-100)
    shut = whole.shut * ec * (whole.strains[0] + profile.levels * (whole.strains[1:] @ normal))
    return [replace(profile, stresses=shut + np.minimum(profile.stresses - shut, 0))]


def _shell_cut(section: ShellSections, direction: int) -> Cut:
    """A strip across the x or the y bars, which are drawn as bars of their mean size."""
    h, rows = float(section.thickness[0]), section.rows[0, direction::2]
    present, bars = rows.area > 0, [np.zeros((0, 3))]
    half = float(np.max(0.75 * rows.spacing[present], initial=1.1 * h))
    figures = np.stack(
        [rows.spacing, section.levels[0, direction::2], rows.girth / np.maximum(rows.count, 1e-9)], axis=2
    )
    for spacing, z, diameter in figures[present]:
        count = max(int(2 * half / spacing), 1)
        bars.append(np.column_stack(np.broadcast_arrays((np.arange(count) - (count - 1) / 2) * spacing, z, diameter)))
    outline = np.array([(-half, -h / 2), (half, -h / 2), (half, h / 2), (-half, h / 2)])
    return Cut(f"across the {'xy'[direction]} bars", outline, np.vstack(bars))


def _frame_cut(section: FrameSections, tilt: float = 0.0) -> Cut:
    around, bars = np.linspace(0, 2 * np.pi, 72, endpoint=False), section.bars[0, section.bars[0, :, 2] > 0]
    circle = section.height[0] / 2 * np.column_stack([np.cos(around), np.sin(around)])
    turn = np.array([[np.cos(tilt), np.sin(tilt)], [-np.sin(tilt), np.cos(tilt)]])
    outline, *holes = (ring @ turn for ring in ([circle] if section.outlines.round[0] else section.outlines[0].rings()))
    degrees = float(np.degrees(tilt))
    title = f"section, drawn tilted by {abs(degrees):.0f}°" if abs(degrees) >= 0.5 else "section"
    return Cut(title, outline, np.column_stack([bars[:, :2] @ turn, bars[:, 2]]), tuple(holes))


def _shell_profile(
    section: ShellSections, direction: int, strains: Floats, whole: _Whole, concrete: float, steel: float
) -> Profile:
    cut, share = _shell_cut(section, direction), np.linspace(0, 1, _LEVELS)[:, None]
    levels, bars = (share[:, 0] - 0.5) * section.thickness[0], _unit(direction * np.arccos(section.skew[0]))
    total, uncracked = (
        ((1 - share) * each[:3] + share * each[3:])[:, [[0, 2], [2, 1]]] * [[1, 0.5], [0.5, 1]]
        for each in (strains, whole.strains)
    )
    principal, axes = np.linalg.eigh(total - whole.shut * uncracked)
    stresses = (np.minimum(principal, 0) * (bars @ axes) ** 2).sum(axis=1) + whole.shut * bars @ uncracked @ bars
    for cos2, sin2, kept in whole.fibres:
        fibre = _unit(np.arctan2(sin2, cos2) / 2)
        stresses += (1 - whole.shut) * kept * np.maximum(fibre @ uncracked @ fibre, 0) * (fibre @ bars) ** 2
    along = bars @ total @ bars
    along = np.where(np.abs(along) > _ROUND_OFF * np.abs(strains).max(), along, 0.0)
    at_bars = np.interp(cut.bars[:, 1], levels, along)
    return Profile(cut, levels, along, concrete * stresses, at_bars, steel * at_bars)


def _unit(angle: float) -> Floats:
    return np.array([np.cos(angle), np.sin(angle)])


def _plane_profile(section: FrameSections, plane: Floats, concrete: Law, steel: Law) -> Profile:
    """The section is turned until its lines of equal strain are level."""
    centre, along_y, along_z = plane
    sense = -1.0 if along_z < 0 else 1.0
    slope = sense * np.hypot(along_y, along_z)
    bent = abs(slope) * section.height[0] > 1e-9 * abs(centre)
    cut = _frame_cut(section, float(np.arctan2(sense * along_y, abs(along_z))) if bent else 0.0)
    return _profile(cut, centre, slope, concrete, steel)


def _profile(cut: Cut, centre: float, slope: float, concrete: Law, steel: Law) -> Profile:
    levels = np.linspace(cut.outline[:, 1].min(), cut.outline[:, 1].max(), _LEVELS)
    strains, at_bars = centre + slope * levels, centre + slope * cut.bars[:, 1]
    return Profile(cut, levels, strains, concrete(strains), at_bars, steel(at_bars))


def failure_profiles(section: Sections, laws: Floats, forces: Floats) -> list[Profile]:
    """When the forces of one ultimate state have grown until the section fails; for a shell, a strip along its bars.

    `laws` are the fields of `Laws`. There is none for a section that is unloaded, or strained evenly.
    """
    law, found = Laws._make(laws), []

    def concrete(strains: Floats) -> Floats:
        if law.block:
            return -law.fc * (strains <= (1 - law.block) * strains.min())
        return -law.fc * (1 - (1 - np.clip(-strains / law.eps_c2, 0, 1)) ** law.exponent)

    def steel(strains: Floats) -> Floats:
        size = np.abs(strains)
        return np.sign(strains) * np.minimum(law.es * size, law.fy + law.hardening * (size - law.fy / law.es))

    if isinstance(section, ShellSections):
        strips, h = Shapes.of_strips(section, laws[None]), section.thickness[0]
        forces = along_bars(forces[None, None], section.skew)[0, 0]
        for axis in range(2):
            cut, load = _shell_cut(section, axis), np.array([forces[axis], 0, 0, 0, forces[3 + axis], 0]) * h
            if (plane := _failure_plane(strips, axis, load, cut)[1]) is not None:
                found.append(_profile(cut, plane[0], plane[2], concrete, steel))
        return found
    turns = [section, _turned_by_half_pitch(section)] if section.outlines.round[0] else [section]
    trials = [
        (*_failure_plane(Shapes.of_frames(each, laws[None]), 0, forces, _frame_cut(each)), each) for each in turns
    ]
    _, plane, worst = max(trials, key=lambda trial: trial[0])
    return [] if plane is None else [_plane_profile(worst, plane, concrete, steel)]


def _failure_plane(shapes: Shapes, index: int, forces: Floats, cut: Cut) -> tuple[float, Floats | None]:
    """The utilisation, and the strain at the centroid with its gradients along y and z."""
    failure = Failure._make(value[0, 0] for value in biaxial_failure(shapes, forces[None, None], np.array([index])))
    if not (failure.utilisation > 0 and 0 < abs(failure.depth) < np.inf and abs(failure.bar_strain) < 1):
        return float(failure.utilisation), None
    toward, slope = np.array([np.cos(failure.angle), np.sin(failure.angle)]), -failure.concrete_strain / failure.depth
    centre = failure.concrete_strain - slope * (cut.outline @ toward).min()
    return float(failure.utilisation), np.array([centre, *(slope * toward)])


def _turned_by_half_pitch(circle: FrameSections) -> FrameSections:
    y, z, diameter = np.moveaxis(circle.bars, 2, 0)
    places = (y + 1j * z) * np.exp(1j * np.pi / np.count_nonzero(diameter))
    return replace(circle, bars=np.stack([places.real, places.imag, diameter], axis=2))
