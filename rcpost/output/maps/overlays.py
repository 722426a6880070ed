"""What a picture has on top of its colours: outlines, supports, control perimeters and values."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patheffects import withStroke

from rcpost.model.arrays import Floats
from rcpost.output.maps.fields import Mapped
from rcpost.output.maps.framing import Stroke
from rcpost.output.maps.shapes import lines_of, merged, united
from rcpost.output.maps.views import View, in_plane
from rcpost.structure.slabs import least_of_each

_INK = "#1b2430"
_STYLES: dict[Stroke, tuple[str, dict[str, Any]]] = {
    Stroke.EDGE: ("edge or opening", {"color": _INK, "linewidth": 1.0}),
    Stroke.SUPPORT: ("support", {"color": "black", "linewidth": 1.6}),
    Stroke.LOAD: ("load from above", {"color": "#7a2e8c", "linewidth": 1.4}),
    Stroke.WALL_ABOVE: ("wall above", {"color": "#7a2e8c", "linewidth": 0.6}),
    Stroke.PERIMETER: ("control perimeter", {"color": "black", "linewidth": 0.9, "linestyle": (0, (4, 2))}),
    Stroke.LOST: ("its ineffective part", {"color": "#777777", "linewidth": 0.9, "linestyle": (0, (1, 2))}),
}
# Points: the size of a value, and the room that one takes to the right and up.
_VALUE_SIZE, _VALUE_ROOM = 7, np.array([34.0, 21.0])


def draw_framing(axes: Axes, mapped: Mapped, view: View, perimeters: bool) -> dict[str, dict[str, Any]]:
    """Returns the styles that were used, by what they stand for."""
    framing, keys = mapped.framing_of(view), {}
    for stroke, (name, style) in _STYLES.items():
        ends = framing.ends[framing.stroke == stroke]
        lines = lines_of(merged(view.flat(ends))) if len(ends) else []
        if stroke == Stroke.EDGE:
            lines += lines_of(united(view.corners[in_plane(mapped.elements, view)]))
        if lines and (perimeters or stroke not in (Stroke.PERIMETER, Stroke.LOST)):
            halo = LineCollection(lines, color="white", linewidth=style["linewidth"] + 1.1, alpha=0.85, zorder=3)
            for collection in (halo, LineCollection(lines, zorder=4, **style))[stroke == Stroke.EDGE :]:
                axes.add_collection(collection, autolim=False)
            keys[name] = style
    return keys


def draw_values(axes: Axes, centres: Floats, values: Floats) -> str:
    """From the largest down, each value that has room, at its element. Returns a note on them."""
    known = np.flatnonzero((values > 0) & np.isfinite(values))
    if not len(known):
        return ""
    places = axes.transData.transform(centres[known]) * 72 / axes.figure.dpi / _VALUE_ROOM
    bins = np.floor(2 * (places - places.min(axis=0))).astype(np.int64)
    peaks = least_of_each(bins[:, 0] << 20 | bins[:, 1], -values[known])
    left = peaks[np.lexsort((*bins[peaks].T, -values[known[peaks]]))]
    halo = [withStroke(linewidth=2.2, foreground="white")]
    while len(left):
        at, left = known[left[0]], left[np.abs(places[left] - places[left[0]]).max(axis=1) >= 1]
        (x, y), text = centres[at], f"{values[at]:.0f}"
        axes.text(x, y, text, size=_VALUE_SIZE, ha="center", va="center", path_effects=halo, zorder=9)
    return f"Largest {values[known].max():.0f}. A figure is that of the element under it."
