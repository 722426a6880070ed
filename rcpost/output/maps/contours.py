"""Lines of equal deflection on a plan, and the supports that they are measured from."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from rcpost.output.maps.deflected import FIELDS
from rcpost.output.maps.fields import Mapped
from rcpost.output.maps.views import View

_MOST_LEVELS = 7


def draw_contours(axes: Axes, mapped: Mapped, view: View, field: str) -> str:
    """On the fields of deflection. Returns a note on what was drawn."""
    shape = mapped.deflected
    if shape is None or "deflection" not in field or not view.is_plan:
        return ""
    shown, places = np.isin(shape.elements, view.cells), view.flat(shape.points)
    x, y = places[shape.corners[shown & (shape.counts == 1), 0]].T
    axes.scatter(x, y, s=30, marker="^", facecolors="white", edgecolors="black", linewidths=0.8, zorder=7)
    notes = ["Triangles are supports."] * bool(len(x))
    plates = shape.corners[shown & (shape.counts > 2)]
    triangles = np.vstack([plates[:, :3], plates[plates[:, 2] != plates[:, 3]][:, [0, 2, 3]]])
    values = shape.values[:, int(field == FIELDS[1])]
    if len(triangles) and np.ptp(own := values[triangles]) > 1e-3:
        levels = np.asarray(MaxNLocator(_MOST_LEVELS, steps=[1, 2, 5, 10]).tick_values(own.min(), own.max()))
        mesh = Triangulation(places[:, 0], places[:, 1], triangles)
        lines = axes.tricontour(mesh, values, levels[levels != 0], colors="black", linewidths=0.7, zorder=6)
        halo = [withStroke(linewidth=1.9, foreground="white")]
        lines.set_path_effects(list(halo))
        for label in axes.clabel(lines, fmt="%g", fontsize=7, inline_spacing=2):
            label.set_path_effects(list(halo))
        notes.insert(0, "Contours are deflections in mm.")
    return " ".join(notes)
