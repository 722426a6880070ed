"""Strains and stresses over the depth of a section, for its picture. They follow from the solved strain plane."""

from dataclasses import dataclass

import numpy as np

from rcpost.checks.context import Block
from rcpost.checks.service import ServiceSections, service_stresses
from rcpost.model.arrays import Floats
from rcpost.model.mesh import Kind
from rcpost.model.sections import SHELL_LAYERS, FrameSection, ShellSection

_LEVELS = 201


@dataclass(frozen=True)
class Cut:
    """A section as it is drawn, in mm, to the right and up.

    Attributes:
        outline: (corner, 2).
        bars: (bar, 3) their place and diameter.
        tilt: Degrees by which it is turned anticlockwise.
    """

    title: str
    outline: Floats
    bars: Floats
    tilt: float = 0.0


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
    moduli = sections.materials.concrete_moduli[index, sections.durations[column]], layout.steel.Es
    if block.context.kind == Kind.SHELL:
        return [_shell_profile(layout.shell, direction, strains, cracked, *moduli) for direction in range(2)]
    return [_frame_profile(layout.frame, strains, cracked, *moduli)]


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
    title = f"turned by {degrees:.0f}°" if abs(degrees) >= 0.5 else "section"
    return Cut(title, outline, np.column_stack([section.bars[:, :2] @ turn, section.bars[:, 2]]), degrees)


def _shell_profile(
    section: ShellSection, direction: int, strains: Floats, cracked: bool, concrete: float, steel: float
) -> Profile:
    cut, share = _shell_cut(section, direction), np.linspace(0, 1, _LEVELS)[:, None]
    levels, (x, y, shear) = (share[:, 0] - 0.5) * section.thickness, ((1 - share) * strains[:3] + share * strains[3:]).T
    principal, axes = np.linalg.eigh(np.array([[x, shear / 2], [shear / 2, y]]).transpose(2, 0, 1))
    stresses = concrete * ((np.minimum(principal, 0) if cracked else principal) * axes[:, direction] ** 2).sum(axis=1)
    along = (x, y)[direction]
    at_bars = np.interp(cut.bars[:, 1], levels, along)
    return Profile(cut, levels, along, stresses, at_bars, steel * at_bars)


def _frame_profile(section: FrameSection, plane: Floats, cracked: bool, concrete: float, steel: float) -> Profile:
    """The section is turned until its lines of equal strain are level."""
    centre, along_y, along_z = plane
    sense = -1.0 if along_z < 0 else 1.0
    slope = sense * np.hypot(along_y, along_z)
    bent = abs(slope) * section.height > 1e-9 * abs(centre)
    cut = _frame_cut(section, float(np.arctan2(sense * along_y, abs(along_z))) if bent else 0.0)
    levels = np.linspace(cut.outline[:, 1].min(), cut.outline[:, 1].max(), _LEVELS)
    strains, at_bars = centre + slope * levels, centre + slope * cut.bars[:, 1]
    stresses = concrete * (np.minimum(strains, 0) if cracked else strains)
    return Profile(cut, levels, strains, stresses, at_bars, steel * at_bars)
