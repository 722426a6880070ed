"""Sections, strains and stresses as SVG. It holds numbers and fixed words only."""

from collections.abc import Iterable, Iterator

import numpy as np
from markupsafe import Markup

from rcpost.model.arrays import Floats
from rcpost.model.sections import FrameSections, Sections
from rcpost.output.sheet.profiles import Cut, Profile, cuts

# In pixels: the box that a section fits in, the half-width of a diagram, and the room above and below.
_BOX, _REACH, _MARGIN = (220.0, 170.0), 62.0, 34.0
_WIDTH, _SECTION_AT, _STRAIN_AT, _CONCRETE_AT, _BARS_AT = 760, 150.0, 350.0, 510.0, 660.0
_LINE_HEIGHT = 11.0
# In ‰ or MPa. Less than this is not blown up to the full width.
_LEAST = 0.01


class _Canvas:
    """Maps a cut's mm to pixels."""

    def __init__(self, cut: Cut) -> None:
        self.cut, self.low, self.high = cut, cut.outline.min(axis=0), cut.outline.max(axis=0)
        self.scale = float((np.array(_BOX) / (self.high - self.low)).min())
        self.top, self.bottom = _MARGIN, float(self.y(self.low[1]))

    def x(self, across: Floats) -> Floats:
        return _SECTION_AT + self.scale * (across - (self.low[0] + self.high[0]) / 2)

    def y(self, level: Floats) -> Floats:
        return _MARGIN + self.scale * (self.high[1] - level)

    def svg(self, parts: Iterable[str], width: float, label: str) -> Markup:
        size = f'viewBox="0 0 {width:.0f} {self.bottom + 26:.0f}" width="{width:.0f}"'
        return Markup(f'<svg class="section" role="img" aria-label="{label}" {size}>{"".join(parts)}</svg>')

    def concrete(self) -> str:
        return self.shape([self.cut.outline, *self.cut.holes], "concrete")

    def shape(self, rings: list[Floats], kind: str) -> str:
        """The first ring, less the others."""
        if len(rings) == 1:
            return _polygon(self.x(rings[0][:, 0]), self.y(rings[0][:, 1]), kind)
        loops = (" ".join(f"{self.x(y):.1f},{self.y(z):.1f}" for y, z in ring) for ring in rings if len(ring))
        return f'<path class="{kind}" fill-rule="evenodd" d="{"".join(f"M{loop}Z" for loop in loops)}"/>'

    def bars(self, kinds: Iterable[str]) -> Iterator[str]:
        for (across, level, diameter), kind in zip(self.cut.bars, kinds, strict=True):
            radius = max(self.scale * diameter / 2, 1.8)
            yield f'<circle class="{kind}" cx="{self.x(across):.1f}" cy="{self.y(level):.1f}" r="{radius:.1f}"/>'


def section_pictures(section: Sections) -> list[Markup]:
    pictures = []
    for cut in cuts(section):
        canvas, above, below = _Canvas(cut), "top", cut.title
        if isinstance(section, FrameSections):
            lower, upper = np.ptp(section.outlines.face_ends[0, :2, :, 0], axis=1)
            lower = section.outlines.depth[0, 1] if section.outlines.round[0] or section.outlines.free[0] else lower
            above = "top (+z)" + f", {upper:.0f}" * bool(section.outlines.flanged[0] and not section.outlines.free[0])
            below = f"{lower:.0f}, with +y to the right"
        left, middle = float(canvas.x(canvas.low[0])), (canvas.top + canvas.bottom) / 2
        parts = [
            canvas.concrete(),
            *canvas.bars(["bar"] * len(cut.bars)),
            _text(_SECTION_AT, canvas.top - 8, above),
            _text(left - 6, middle + 4, f"{np.ptp(cut.outline[:, 1]):.0f}", "end"),
            _text(_SECTION_AT, canvas.bottom + 16, below),
        ]
        pictures.append(canvas.svg(parts, 2 * _SECTION_AT - 30, "The section and its bars"))
    return pictures


def profile_picture(profile: Profile) -> Markup:
    """The section, with its strain, its concrete stress and its bar stresses beside it. Tension is to the right."""
    canvas, strains = _Canvas(profile.cut), profile.strains
    kinds = [
        "tension solid" if stress > 0 else "compression solid" if stress < 0 else "bar"
        for stress in profile.bar_stresses
    ]
    parts = [canvas.concrete(), *_compression_zone(canvas, profile), *canvas.bars(kinds)]
    titles = (profile.cut.title, "strain, ‰", "concrete, MPa", "bars, MPa")
    for at, title in zip((_SECTION_AT, _STRAIN_AT, _CONCRETE_AT, _BARS_AT), titles, strict=True):
        parts.append(_text(at, 11, title, kind="title"))
    parts += _diagram(canvas, _STRAIN_AT, profile.levels, 1e3 * strains)
    parts += _diagram(canvas, _CONCRETE_AT, profile.levels, profile.stresses)
    parts += _bar_stresses(canvas, profile)
    return canvas.svg(parts, _WIDTH, "Strains and stresses over the depth of the section")


def _compression_zone(canvas: _Canvas, profile: Profile) -> Iterator[str]:
    """The part of the outline with negative strain, and the zero line with its depth."""
    low, high = profile.strains[[0, -1]]
    if min(low, high) < 0:
        rings = (profile.cut.outline, *profile.cut.holes)
        yield canvas.shape([_compressed_part(ring, profile) for ring in rings], "compression")
    if low * high < 0:
        depth = np.ptp(profile.levels)
        y = float(canvas.y(profile.levels[0] + depth * low / (low - high)))
        yield _line(float(canvas.x(canvas.low[0])) - 8, y, _BARS_AT, y, "zero")
        yield _text(
            _SECTION_AT, canvas.bottom + 16, f"{depth * -min(low, high) / abs(low - high):.1f} mm in compression"
        )


def _compressed_part(corners: Floats, profile: Profile) -> Floats:
    at_corners, zone = np.interp(corners[:, 1], profile.levels, profile.strains), []
    for i in range(len(corners)):
        before, here = at_corners[i - 1], at_corners[i]
        if before * here < 0:
            zone.append(corners[i - 1] + (corners[i] - corners[i - 1]) * before / (before - here))
        if here <= 0:
            zone.append(corners[i])
    return np.array(zone)


def _diagram(canvas: _Canvas, at: float, levels: Floats, values: Floats) -> Iterator[str]:
    offsets, y = _REACH * values / max(np.abs(values).max(), _LEAST), canvas.y(levels)
    for kind, side in (("tension", np.maximum(offsets, 0)), ("compression", np.minimum(offsets, 0))):
        bends = np.abs(np.diff(side, 2, prepend=np.inf, append=np.inf)) > 1e-4
        if side.any():
            yield _polygon(np.r_[at, at + side[bends], at], np.r_[y[0], y[bends], y[-1]], kind)
    yield _line(at, canvas.top, at, canvas.bottom, "axis")
    yield _text(at + offsets[-1], canvas.top - 5, _number(values[-1]))
    yield _text(at + offsets[0], canvas.bottom + 14, _number(values[0]))


def _bar_stresses(canvas: _Canvas, profile: Profile) -> Iterator[str]:
    """A line for each bar, and the figures of as many as have room, the largest first."""
    stresses, y = profile.bar_stresses, canvas.y(profile.cut.bars[:, 1])
    offsets = 0.7 * _REACH * stresses / max(np.abs(stresses).max(initial=0), _LEAST)
    labelled: list[float] = []
    yield _line(_BARS_AT, canvas.top, _BARS_AT, canvas.bottom, "axis")
    for bar in np.argsort(-np.abs(stresses)):
        kind = "tension" if stresses[bar] > 0 else "compression"
        yield _line(_BARS_AT, y[bar], _BARS_AT + offsets[bar], y[bar], f"{kind} force")
        if all(abs(y[bar] - other) >= _LINE_HEIGHT for other in labelled):
            labelled.append(y[bar])
            yield _text(_BARS_AT + max(offsets[bar], 0) + 5, y[bar] + 4, _number(stresses[bar]), "start")


def _number(value: float) -> str:
    return f"{round(value, 1 if abs(value) >= 100 else 2 if abs(value) >= 1 else 3) + 0.0:g}"


def _polygon(x: Floats, y: Floats, kind: str) -> str:
    points = " ".join(f"{across:.1f},{down:.1f}" for across, down in zip(x, y, strict=True))
    return f'<polygon class="{kind}" points="{points}"/>'


def _line(x1: float, y1: float, x2: float, y2: float, kind: str) -> str:
    return f'<line class="{kind}" x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}"/>'


def _text(x: float, y: float, text: str, anchor: str = "middle", kind: str = "") -> str:
    return f'<text class="{kind}" x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{text}</text>'
