"""Strains and stresses over the depth of a section, for its picture. They follow from the solved strain plane."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rcpost.checks.context import Block
from rcpost.checks.service import ServiceSections, service_stresses
from rcpost.mechanics.service.analysis import ServiceAnalysis
from rcpost.mechanics.service.states import Materials
from rcpost.mechanics.ultimate.biaxial import Failure, biaxial_failure
from rcpost.mechanics.ultimate.failure_planes import Laws, Shapes
from rcpost.model.arrays import Floats
from rcpost.model.sections import SHELL_LAYERS, FrameSection, ShellSection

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


@dataclass(frozen=True)
class Profile:
    """Strains, and concrete stresses in MPa, at `levels` from the bottom of the cut to its top. Tension is positive."""

    cut: Cut
    levels: Floats
    strains: Floats
    stresses: Floats
    bar_strains: Floats
    bar_stresses: Floats


def cuts(section: ShellSection | FrameSection) -> list[Cut]:
    return (
        [_shell_cut(section, 0), _shell_cut(section, 1)] if isinstance(section, ShellSection) else [_frame_cut(section)]
    )


def service_profiles(block: Block, point: int, column: int) -> list[Profile]:
    """Of one service state; none if it has no solution."""
    solved, sections = block.shared(service_stresses), block.context.shared(ServiceSections)
    if solved.status[point, column]:
        return []
    index, strains = block.layout_of[point], solved.strains[point, column]
    layout, cracked = block.context.layouts[index], bool(solved.cracked[point].any())
    ec, es = sections.materials.concrete_moduli[index, sections.durations[column]], layout.steel.Es
    return _elastic_profiles(layout.section, strains, cracked, ec, es)


def cracked_profile(
    section: ShellSection | FrameSection, forces: Floats, ec: float, es: float, direction: int = 0
) -> Profile:
    """Of the cracked section under forces that have a solution; for a shell, along the bars in `direction`."""
    sections: Any = [section]
    analysis = ServiceAnalysis(sections, Materials(np.array([es]), np.full((1, 3), ec), np.ones(1)), True)
    strains = analysis.stresses(forces[None, None], np.zeros(1, int), np.zeros(1, int)).strains[0, 0]
    return _elastic_profiles(section, strains, True, ec, es)[direction]


def _elastic_profiles(
    section: ShellSection | FrameSection, strains: Floats, cracked: bool, ec: float, es: float
) -> list[Profile]:
    if isinstance(section, ShellSection):
        return [_shell_profile(section, direction, strains, cracked, ec, es) for direction in range(2)]
    most = 0.0 if cracked else np.inf
    return [_plane_profile(section, strains, lambda strain: ec * np.minimum(strain, most), lambda strain: es * strain)]


def _shell_cut(section: ShellSection, direction: int) -> Cut:
    """A strip across the x or the y bars. Bars of several sets lie evenly between one another."""
    h = section.thickness
    layers = [(row, z) for row, z in list(zip(section.layers, section.levels, strict=True))[direction::2] if row]
    half = max([1.1 * h, *(0.75 * row.spacing for row, _ in layers)])
    bars = []
    for row, z in layers:
        count = max(int(2 * half / row.spacing), 1)
        diameters = np.resize([diameter for _, diameter in row.bars.sets], count)
        bars.append(np.column_stack([(np.arange(count) - (count - 1) / 2) * row.spacing, np.full(count, z), diameters]))
    outline = np.array([(-half, -h / 2), (half, -h / 2), (half, h / 2), (-half, h / 2)])
    return Cut(f"across the {SHELL_LAYERS[direction][-1]} bars", outline, np.vstack([np.zeros((0, 3)), *bars]))


def _frame_cut(section: FrameSection, tilt: float = 0.0) -> Cut:
    around = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    circle = section.height / 2 * np.column_stack([np.cos(around), np.sin(around)])
    turn = np.array([[np.cos(tilt), np.sin(tilt)], [-np.sin(tilt), np.cos(tilt)]])
    outline = (circle if section.shape == "circle" else section.outline) @ turn
    degrees = float(np.degrees(tilt))
    title = f"section, drawn tilted by {abs(degrees):.0f}°" if abs(degrees) >= 0.5 else "section"
    return Cut(title, outline, np.column_stack([section.bars[:, :2] @ turn, section.bars[:, 2]]))


def _shell_profile(
    section: ShellSection, direction: int, strains: Floats, cracked: bool, concrete: float, steel: float
) -> Profile:
    cut, share = _shell_cut(section, direction), np.linspace(0, 1, _LEVELS)[:, None]
    levels, (x, y, shear) = (share[:, 0] - 0.5) * section.thickness, ((1 - share) * strains[:3] + share * strains[3:]).T
    principal, axes = np.linalg.eigh(np.array([[x, shear / 2], [shear / 2, y]]).transpose(2, 0, 1))
    stresses = concrete * ((np.minimum(principal, 0) if cracked else principal) * axes[:, direction] ** 2).sum(axis=1)
    along = (x, y)[direction]
    along = np.where(np.abs(along) > _ROUND_OFF * np.abs(strains).max(), along, 0.0)
    at_bars = np.interp(cut.bars[:, 1], levels, along)
    return Profile(cut, levels, along, stresses, at_bars, steel * at_bars)


def _plane_profile(section: FrameSection, plane: Floats, concrete: Law, steel: Law) -> Profile:
    """The section is turned until its lines of equal strain are level."""
    centre, along_y, along_z = plane
    sense = -1.0 if along_z < 0 else 1.0
    slope = sense * np.hypot(along_y, along_z)
    bent = abs(slope) * section.height > 1e-9 * abs(centre)
    cut = _frame_cut(section, float(np.arctan2(sense * along_y, abs(along_z))) if bent else 0.0)
    return _profile(cut, centre, slope, concrete, steel)


def _profile(cut: Cut, centre: float, slope: float, concrete: Law, steel: Law) -> Profile:
    levels = np.linspace(cut.outline[:, 1].min(), cut.outline[:, 1].max(), _LEVELS)
    strains, at_bars = centre + slope * levels, centre + slope * cut.bars[:, 1]
    return Profile(cut, levels, strains, concrete(strains), at_bars, steel(at_bars))


def failure_profiles(section: ShellSection | FrameSection, laws: Floats, forces: Floats) -> list[Profile]:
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

    if isinstance(section, ShellSection):
        strips, h = Shapes.of_strips([section], laws[None]), section.thickness
        for axis in range(2):
            cut, load = _shell_cut(section, axis), np.array([forces[axis], 0, 0, 0, forces[3 + axis], 0]) * h
            if (plane := _failure_plane(strips, axis, load, cut)[1]) is not None:
                found.append(_profile(cut, plane[0], plane[2], concrete, steel))
        return found
    turns = [section, _turned_by_half_pitch(section)] if section.shape == "circle" else [section]
    trials = [
        (*_failure_plane(Shapes.of_frames([each], laws[None]), 0, forces, _frame_cut(each)), each) for each in turns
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


def _turned_by_half_pitch(circle: FrameSection) -> FrameSection:
    places = (circle.bars[:, 0] + 1j * circle.bars[:, 1]) * np.exp(1j * np.pi / len(circle.bars))
    return replace(circle, bars=np.column_stack([places.real, places.imag, circle.bars[:, 2]]))
