"""The bars that a section may be given."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product, zip_longest
from typing import Any

import numpy as np

from rcpost.model.bars import FRAME_SLOTS, SHELL_LAYERS, SHELL_WIDTH, Bars, Links, Reinforcement, SlotBars
from rcpost.model.mesh import Kind
from rcpost.project.keys.bars import FaceLayers, link_values
from rcpost.project.keys.design import DesignKeys
from rcpost.project.keys.sections import FrameKeys, ShellKeys, Spec
from rcpost.project.keys.ultimate import ShearLinks
from rcpost.sizing.quantities import grid_steel, link_steel

SLOTS, LINKS = 5, 4
# No frame is offered bars with a smaller clear gap, mm; nor more counts than this in a row.
_LEAST_GAP, _MOST_COUNTS = 20.0, 8
# Bars from this diameter are put in further rows before the others are.
_THICK = 20
# An extra bar is at most so many times as thick as the base bar beside it, or as thin; and lies this far from the next.
_EXTRA_RATIO, _WIDEST_EXTRAS = 2.1, 400.0
# Two extra bars go into a gap only if all then stay this far apart, mm.
_CLOSEST_PAIRS = 65.0


@dataclass(frozen=True, eq=False)
class Option:
    """One way to fill a slot.

    Attributes:
        keys: What it sets: links, or the rows of some of `SHELL_LAYERS` or `FRAME_SLOTS`.
        weight: Its steel in mm², per metre in a shell. See `steel_of`.
        chain: Options of one chain differ in one thing only, so that the heavier is taken for the stronger.
        added: The rows that a zone adds to a base mesh to make it.
    """

    keys: Mapping[str, Any]
    weight: float = 0.0
    chain: Hashable = None
    added: SlotBars = ()

    @property
    def added_diameter(self) -> float:
        return max(row.largest for row in self.added if row)


# The options of each slot, from the lightest. The first four slots are a shell's layers; or a beam's bottom, top and
# side bars, or all of a column's bars, and then the flange bars as stated. The last is the links.
Menu = tuple[tuple[Option, ...], ...]
_UNUSED = (Option({}),)


def keys_of(options: Iterable[Option]) -> dict[str, Any]:
    return {key: value for option in options for key, value in option.keys.items()}


def with_bars(spec: Spec, options: Iterable[Option]) -> Spec:
    """`spec` with these bars in place of its own."""
    keys = keys_of(options)
    if isinstance(spec, FrameKeys):
        links = keys.pop("links", None)
        bars = dict.fromkeys(FRAME_SLOTS, ()) | keys
        return spec.model_copy(update=bars if links == spec.links else bars | {"links": links})
    faces = {face: FaceLayers(x=keys.get(f"{face}_x", ()), y=keys.get(f"{face}_y", ())) for face in ("bottom", "top")}
    return spec.model_copy(update=faces | {"shear_links": keys.get("shear_links")})


def reinforcement_of(choices: Sequence[Iterable[Option]], kind: Kind) -> Reinforcement:
    names, links = (SHELL_LAYERS, "shear_links") if kind == Kind.SHELL else (FRAME_SLOTS, "links")
    every = [keys_of(choice) for choice in choices]
    slots: list[list[SlotBars]] = [[keys.get(name, ()) for name in names] for keys in every]
    return Reinforcement.of(slots, [link_values(keys.get(links)) for keys in every])


def layer_menu(keys: DesignKeys) -> Menu:
    """The slots that all shells share."""
    meshes = [(Bars.of(SHELL_WIDTH / s, d), s) for d, s in product(keys.diameters, keys.spacings) if d < s]
    stacks: list[tuple[tuple[Bars, ...], float]] = [((bars,), spacing) for bars, spacing in meshes]
    for count in range(2, keys.layers + 1):
        heaviest = max(len(rows) * rows[0].area for rows, _ in stacks)
        stacks += [
            ((bars,) * count, s) for bars, s in meshes if bars.largest >= _THICK and count * bars.area > heaviest
        ]
    return tuple(
        _ordered([Option({name: ()})] * keys.empty_layers)
        + _ordered(Option({name: rows}, len(rows) * rows[0].area, (spacing, len(rows))) for rows, spacing in stacks)
        for name in SHELL_LAYERS
    )


def shell_links(spec: ShellKeys, keys: DesignKeys, size_links: bool) -> tuple[Option, ...]:
    """The section's own shear links, which may be none; and any heavier grids."""
    grids = [ShearLinks(diameter=d, spacing=(s,)) for d, s in product(keys.link_diameters, keys.link_spacings) if d < s]
    covers = spec.cover.at(0, max) + spec.cover.at(1, max)
    own, *others = (
        Option(
            {"shear_links": grid}, float(grid_steel(spec.thickness, covers, *link_values(grid))), grid and grid.spacing
        )
        for grid in (spec.shear_links, *grids * size_links)
    )
    return own, *_ordered(option for option in others if option.weight > own.weight)


def with_extras(options: tuple[Option, ...], pick: int, keys: DesignKeys) -> tuple[Option, ...]:
    """What a zone can make of the option `pick` of a base mesh, starting with that.

    Links give way to heavier ones. A layer gets a bar in every other gap, one or two in each, and then more layers.
    """
    ((name, rows),) = options[pick].keys.items()
    if name not in SHELL_LAYERS:
        return options[pick:]
    count = rows[0].count if rows else SHELL_WIDTH / keys.spacings[(len(keys.spacings) - 1) // 2]
    own = rows[0].largest if rows else 0
    thicker = min((d for d in keys.diameters if d > own), default=own)
    diameters = [d for d in keys.diameters if not rows or own / _EXTRA_RATIO <= d <= max(_EXTRA_RATIO * own, thicker)]
    roomy = [d for d in diameters if SHELL_WIDTH / (count * (1 + bool(rows))) >= max(d, own) + max(d, own, _LEAST_GAP)]
    counts = (count / 2, count) if 2 * SHELL_WIDTH / count <= _WIDEST_EXTRAS + 1e-6 else (count,)
    added: list[SlotBars] = [(Bars.of(each, d),) for d in roomy for each in counts]
    if SHELL_WIDTH / (count * (2 + bool(rows))) >= _CLOSEST_PAIRS:
        heaviest = max((_area(each) for each in added), default=0)
        added += [pair for d in roomy if _area(pair := (Bars.of(2 * count, d),)) > heaviest]
    for further in range(1, keys.layers - max(len(rows), 1) + 1):
        heaviest = max((_area(each) for each in added), default=0)
        for d, times in product(diameters, (1, 2)):
            beside = (Bars.of(count, d) if d in roomy else None, *[None] * (len(rows) - 1))
            extra = (*beside, *[Bars.of(times * count, d)] * further)
            if _area(extra) > heaviest and SHELL_WIDTH / (times * count) > 2 * d and (d in roomy or rows):
                added.append(extra)
    extras = []
    for extra in added:
        pairs = zip_longest(rows, extra)
        both = tuple(Bars(tuple(each for row in pair if row for each in row.sets)) for pair in pairs)
        extras.append(Option({name: both}, _area(both), tuple(row.count for row in both), extra))
    return options[pick], *_ordered(extras)


def _area(rows: SlotBars) -> float:
    return sum(row.area for row in rows if row)


def frame_menu(spec: FrameKeys, keys: DesignKeys, is_column: bool, size_links: bool) -> Menu:
    links = _link_options(spec, keys) if size_links else [Option({"links": spec.links}, link_weight(spec, spec.links))]
    cover = spec.cover.at(2, max) + min(getattr(option.keys["links"], "diameter", 0) for option in links)
    if spec.shape == "circle":
        slots = [_rings(spec, keys, cover), _UNUSED, _UNUSED]
    elif spec.shape == "polygon":
        slots = [_UNUSED] * 3
    elif is_column and spec.shape == "rectangle":
        slots = [_cages(spec, keys, cover), _UNUSED, _UNUSED]
    else:
        bottom, top = (spec.width + sum(flange[:2]) - 2 * cover for flange in spec.flanges)
        top = spec.width - 2 * cover if spec.top_in_web or spec.flange_bars else top
        slots = [_rows("bottom", bottom, keys), _rows("top", top, keys), _sides(spec, keys)]
    in_flange = (Option({"flange_bars": spec.flange_bars}, 2 * _area(spec.flange_bars)),)
    return tuple(_ordered(options) for options in (*slots, in_flange, links))


def link_weight(spec: FrameKeys, links: Links | None) -> float:
    """See `link_steel`."""
    covers, figures = np.array(spec.cover.at_each(max)), np.array([*link_values(links), spec.legs_y])
    return float(link_steel(spec.concrete_outline(), covers, figures))


def _ordered(options: Iterable[Option]) -> tuple[Option, ...]:
    return tuple(sorted(options, key=lambda option: option.weight))


def _counts(room: float, diameter: float, fewest: int = 2, step: int = 1, most: int = _MOST_COUNTS) -> list[int]:
    """How many bars may stand side by side. In a wide member the counts grow by a ratio, to keep them few."""
    gap = max(diameter, _LEAST_GAP)
    fitting = max(int((room + gap) / (diameter + gap)), fewest)
    counts = list(range(fewest, fitting + 1, step))
    if len(counts) <= most + 2:
        return counts
    return sorted({step * round(fewest * (counts[-1] / fewest) ** (i / (most + 1)) / step) for i in range(most + 2)})


def _rows(face: str, room: float, keys: DesignKeys) -> Sequence[Option]:
    """Up to `rows` equal rows. Only rows of thick bars that are nearly full are repeated."""
    options = []
    for diameter, rows in product(keys.frame_diameters, range(1, keys.rows + 1)):
        counts = _counts(room, diameter)
        if rows > 1:
            counts = counts[-3:] if diameter >= min(_THICK, keys.frame_diameters[-1]) else []
        for count in counts:
            row = Bars.of(count, diameter)
            options.append(Option({face: (row,) * rows}, rows * row.area, (diameter, rows)))
    return options


def _sides(spec: FrameKeys, keys: DesignKeys) -> Sequence[Option]:
    counts = range(1, min(max(int(spec.height / 150) - 1, 1), 2 * _MOST_COUNTS) + 1)
    rows = [Bars.of(count, diameter) for count, diameter in product(counts, keys.frame_diameters[:3])]
    return [Option({"sides": ()}), *(Option({"sides": (row,)}, 2 * row.area, row.largest) for row in rows)]


def _cages(spec: FrameKeys, keys: DesignKeys, cover: float) -> Sequence[Option]:
    """Bars of one diameter, alike on opposite faces, and about as far apart on all four."""
    options = []
    width, height = spec.width - 2 * cover, spec.height - 2 * cover
    for d in keys.frame_diameters:
        for across, along in product(_counts(width, d), _counts(height, d)):
            if abs((across - 1) * height - (along - 1) * width) <= 1.01 * max(width, height):
                row, sides = Bars.of(across, d), (Bars.of(along - 2, d),) if along > 2 else ()
                bars = {"bottom": (row,), "top": (row,), "sides": sides}
                options.append(Option(bars, Bars.of(2 * (across + along - 2), d).area, (d, across - along)))
    return options


def _rings(spec: FrameKeys, keys: DesignKeys, cover: float) -> Sequence[Option]:
    """An even number of bars, six or more."""
    rings = [
        Bars.of(count, d)
        for d in keys.frame_diameters
        for count in _counts(math.pi * (spec.diameter - 2 * cover - d) - 2 * d, d, fewest=6, step=2, most=12)
    ]
    return [Option({"bars": (ring,)}, ring.area, ring.largest) for ring in rings]


def _link_options(spec: FrameKeys, keys: DesignKeys) -> Sequence[Option]:
    """A section that states links = "none" is given some only if it needs them."""
    legs = (2,) if spec.shape == "circle" else keys.link_legs
    sets = [Links(*each) for each in product(keys.link_diameters, keys.link_spacings, legs) if each[0] < each[1]]
    options = [Option({"links": links}, link_weight(spec, links), (links.diameter, links.legs)) for links in sets]
    return [Option({"links": None})] * (spec.links is None and "links" in spec.model_fields_set) + options
