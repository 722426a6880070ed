"""One field in one view, as a PNG picture."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, BinaryIO, cast

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from rcpost.batch.verdicts import UNDER_LOAD
from rcpost.model.arrays import Bools, Floats
from rcpost.model.axes import dot, turn
from rcpost.model.mesh import Kind
from rcpost.output import palette
from rcpost.output.maps.contours import draw_contours
from rcpost.output.maps.fields import Classes, Mapped, is_utilisation, unit_of
from rcpost.output.maps.overlays import draw_framing, draw_values
from rcpost.output.maps.steel import steel_unit
from rcpost.output.maps.views import Building, View, in_plane
from rcpost.output.summaries.columns import plain, rows_of
from rcpost.output.terminal.console import utilisation_text

_INK, _GREY = "#1b2430", "#566170"
# Inches: the largest drawing, and the room to its left, right, bottom and top.
_DRAWING, _ROOM = np.array([8.0, 6.4]), (0.8, 2.0, 0.65, 1.0)
# Inches: enough for the notes and the legend; and the width of a letter, per point of its size.
_LEAST_SIZE, _LETTER = (6.0, 4.5), 0.0078
_LEAST_PLAN = 5.7  # its legend has more lines
# With more cells than this, their edges or crack lines would hide their colours.
_MOST_EDGED = 6_000
_LONGEST_NAME = 22
# Whatever the user's own settings of matplotlib, names are never read as formulas.
_STYLE: Any = {"text.parse_math": False, "text.usetex": False, "axes.formatter.use_mathtext": False, "font.size": 9}


def draw(
    file: Path | BinaryIO, mapped: Mapped, view: View, classes: Classes, building: Building, dpi: int = 150
) -> None:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        title = f"{', '.join(filter(None, [classes.name, unit_of(classes.name)]))}: {view.title}"
        caption = " · ".join(filter(None, [mapped.caption, building.turn_note]))
        figure, axes = _sheet(view, building.unit, _LETTER * max(12 * len(title), 9 * min(len(caption), 150)))
        _elements(axes, mapped, view, classes)
        keys = draw_framing(axes, mapped, view, perimeters="deflection" not in classes.name)
        cracks = _cracks(axes, mapped, view, classes.name) or draw_contours(axes, mapped, view, classes.name)
        _legend(figure, axes.get_position().x1 * figure.get_figwidth() + 0.25, classes, view, keys)
        if steel_unit(classes.name):
            edge_on = (mapped.elements.kinds[view.cells] == Kind.SHELL) & ~in_plane(mapped.elements, view)
            notes = draw_values(axes, _centres(view.corners), np.where(edge_on, np.nan, classes.values[view.cells]))
        else:
            notes = " ".join(filter(None, [_mark_largest(axes, mapped, view, classes), cracks]))
        lines = ((0.3, title, 12, _INK), (0.55, notes, 9, _INK), (0.78, caption, 9, _GREY))
        for down, text, size, colour in lines:
            place = (_ROOM[0], figure.get_figheight() - down)
            figure.text(*place, text, size=size, color=colour, transform=figure.dpi_scale_trans)
        figure.savefig(file, format="png", dpi=dpi, facecolor="white", metadata={"Title": title})


def _sheet(view: View, unit: str, text_width: float) -> tuple[Figure, Axes]:
    """A figure that fits the view, to scale."""
    low, high = view.corners.min(axis=(0, 1)), view.corners.max(axis=(0, 1))
    largest = float((high - low).max()) or 1.0
    span = np.maximum(high - low, 0.12 * largest) + 0.06 * largest
    width, height = span * (_DRAWING / span).min()
    left, right, bottom, top = _ROOM
    size = np.maximum((left + max(width + right, text_width), bottom + height + top), _LEAST_SIZE)
    size[1] = max(size[1], _LEAST_PLAN * view.is_plan)
    figure = Figure(tuple(size))
    axes = figure.add_axes((left / size[0], 1 - (top + height) / size[1], width / size[0], height / size[1]))
    axes.update_datalim([(low + high - span) / 2, (low + high + span) / 2])
    axes.margins(0)
    axes.autoscale_view()
    axes.set_autoscale_on(False)
    for axis, name in zip((axes.xaxis, axes.yaxis), view.axis_names, strict=True):
        axis.set_label_text(", ".join(filter(None, [name, unit])), color=_GREY)
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.tick_params(colors=_GREY)
    axes.spines[:].set_color("#c5cad1")
    return figure, axes


def _elements(axes: Axes, mapped: Mapped, view: View, classes: Classes) -> None:
    """Shells as areas; beams, and walls seen from above, as lines; columns as dots. The worst lie on top."""
    order = np.argsort(classes.of[view.cells], kind="stable")
    cells, corners = view.cells[order], view.corners[order]
    colours = to_rgba_array(classes.colours)[classes.of[cells]]
    ends, length = _longest_chords(corners)
    filled: Bools = (mapped.elements.kinds[cells] == Kind.SHELL) & (_breadths(corners) > 0.02 * length)
    dots = ~filled & (length < 0.002 * np.ptp(axes.get_xlim()))
    lines = ~filled & ~dots
    edges: dict[str, Any] = {"edgecolors": (0.1, 0.15, 0.25, 0.2) if filled.sum() <= _MOST_EDGED else "face"}
    # What fails or has no verdict comes after all else, so that no wall or column hides it.
    alarming = np.isin(np.array(classes.colours), (palette.ABOVE_ONE, palette.WITHOUT_VERDICT))[classes.of[cells]]
    for layer, chosen in ((1, ~alarming), (2, alarming)):
        areas, strokes, marks = filled & chosen, lines & chosen, dots & chosen
        for collection in (
            PolyCollection(cast(Any, corners[areas]), facecolors=colours[areas], linewidths=0.25, **edges),
            LineCollection(ends[lines & (layer == 1)], colors=_INK, linewidths=5.0, capstyle="round"),
            LineCollection(ends[strokes], colors=colours[strokes], linewidths=3.6, capstyle="round"),
        ):
            axes.add_collection(collection, autolim=False).set_zorder(layer)
        x, y = ends[marks, 0].T
        axes.scatter(x, y, s=42, c=colours[marks], marker="s", edgecolors=_INK, lw=0.7, zorder=layer)


def _longest_chords(corners: Floats) -> tuple[Floats, Floats]:
    """(cell, 2, 2) the two corners that lie farthest apart, and that distance."""
    pairs = corners[:, np.column_stack(np.triu_indices(4, 1))]
    lengths = np.linalg.norm(pairs[:, :, 0] - pairs[:, :, 1], axis=-1)
    return pairs[np.arange(len(pairs)), lengths.argmax(axis=1)], lengths.max(axis=1)


def _breadths(corners: Floats) -> Floats:
    """Each cell's area over its longest chord."""
    first, second = corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]
    area = np.abs(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2
    return area / np.maximum(_longest_chords(corners)[1], 1e-300)


def _centres(corners: Floats) -> Floats:
    """Corners that repeat count once."""
    distinct = np.diff(corners, axis=1, prepend=np.nan).any(axis=2, keepdims=True)
    return (corners * distinct).sum(axis=1) / distinct.sum(axis=1)


def _cracks(axes: Axes, mapped: Mapped, view: View, field: str) -> str:
    """On the crack fields of one face, a line along each shell's widest crack. Returns a note on them."""
    face = field.rpartition("_")[2]
    if not field.startswith("crack_") or f"crack_angle_{face}" not in mapped.columns:
        return ""
    angles = plain(mapped.columns[f"crack_angle_{face}"])[view.cells]
    x, z = mapped.bar_x[view.cells], mapped.bar_z[view.cells]
    along = turn(x, z, np.nan_to_num(angles))
    flat = np.column_stack([dot(along, view.right), dot(along, view.up)])
    shown = ~np.isnan(angles) & (np.abs(dot(z, np.cross(view.right, view.up))) > 0.5)
    if not 0 < shown.sum() <= _MOST_EDGED:
        return ""
    reach = 0.55 * _breadths(view.corners)[:, None] * flat
    centres = _centres(view.corners)
    ends = np.stack([centres - reach, centres + reach], axis=1)[shown]
    for colour, width in (("white", 1.7), ("black", 0.8)):
        axes.add_collection(LineCollection(ends, colors=colour, linewidths=width, zorder=8), autolim=False)
    return "Lines run along the cracks."


def _mark_largest(axes: Axes, mapped: Mapped, view: View, classes: Classes) -> str:
    values, unjudged = classes.values[view.cells], int(mapped.without_verdict[view.cells].sum())
    notes = [f"{unjudged:,} without a verdict."] * bool(unjudged)
    if classes.name == UNDER_LOAD and (failing := (classes.of[view.cells] == len(classes.edges)).sum()):
        notes.insert(0, f"{failing:,} fail{'s' * int(failing == 1)}.")
    if not np.isnan(values).all() and np.nanmax(values) > 0:
        at = int(np.nanargmax(values))
        (x, y), cell, where = _centres(view.corners[[at]])[0], view.cells[at], "in"
        # All the elements round a joint show its utilisation.
        if is_utilisation(classes.name) and (joint := mapped.framing_of(view).joint_with(values[at])):
            (x, y), cell, where = view.flat(joint[0]), joint[1], "at the joint on"
        for colour, width in (("white", 2.6), ("black", 1.1)):
            axes.scatter(x, y, s=420, facecolors="none", edgecolors=colour, linewidths=width, clip_on=False, zorder=9)
        value = utilisation_text(values[at]) if is_utilisation(classes.name) else f"{values[at]:.3g}"
        kind, element = (plain(rows_of(mapped.columns[name], np.array([cell])))[0] for name in ("kind", "element"))
        notes.insert(0, f"Largest {value}, {where} {kind} {element} (ringed).")
    return " ".join(notes)


def _legend(figure: Figure, left: float, classes: Classes, view: View, keys: Mapping[str, Mapping[str, Any]]) -> None:
    """From the top: without a verdict, the classes from the highest down, and the styles of lines in `keys`."""
    y, size = figure.get_figheight() - _ROOM[3], 0.22
    present, inches = set(np.unique(classes.of[view.cells])), figure.dpi_scale_trans
    for index in reversed(range(len(classes.labels))):
        band = 1 <= index < len(classes.edges)
        if not (band or index in present or (index == len(classes.edges) and is_utilisation(classes.name))):
            continue
        y -= size
        figure.add_artist(Rectangle((left, y), size, size, facecolor=classes.colours[index], transform=inches))
        label = classes.labels[index]
        labels = [(y + size / 2, label if len(label) <= _LONGEST_NAME else label[: _LONGEST_NAME - 1] + "…")]
        if band:
            labels = [(y + size, label), *[(y, f"{classes.edges[0]:g}")] * (index == 1)]
        for height, text in labels:
            figure.text(left + size + 0.08, height, text, va="center", color=_INK, transform=inches)
        y -= 0.0 if band and index > 1 else 0.1
    for label, style in keys.items():
        y -= size
        figure.add_artist(Line2D((left, left + size), (y, y), transform=inches, **style))
        figure.text(left + size + 0.08, y, label, va="center", color=_INK, transform=inches)
