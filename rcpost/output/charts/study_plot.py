"""A study's results against its first input, with a curve for each value of the second."""

import textwrap
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from rcpost.model.arrays import Floats
from rcpost.output.charts.chart import chart, curve_style
from rcpost.studies.sweep import quantities as names
from rcpost.studies.sweep.quantities import RESULTS, TABLES_OF_2004, Quantity, input_quantity
from rcpost.studies.sweep.run import Sweep

_GREY = "#505050"
_UNRELIABLE = {"facecolor": "#f6ecd0", "label": "Unreliable on all curves"}
_BROKEN = {"facecolor": "#dedede", "hatch": "//", "edgecolor": "#b0b0b0"}
_NO_RESULT = {"facecolor": "none", "hatch": "..", "edgecolor": "#b8b8b8"}
_FEWEST_MARKERS = 10


def write_study_plot(path: Path, sweep: Sweep) -> None:
    plan = sweep.plan
    columns = min(len(plan.show), 2)
    rows = -(-len(plan.show) // columns)
    shown = " and ".join(RESULTS[name].label for name in plan.show[:2]) + " and more" * (len(plan.show) > 2)
    title = plan.title or f"{shown} against {' and '.join(plan.vary)}"
    with chart(path, (5 + 4.2 * columns, 1.4 + 4 * rows), title, _caption(sweep)) as figure:
        entries: dict[str, Any] = {}
        for number, name in enumerate(plan.show, 1):
            axes = figure.add_subplot(rows, columns, number)
            _draw(axes, sweep, name)
            entries |= dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))
        if entries:
            figure.legend(entries.values(), entries.keys(), loc="outside right center")


def _caption(sweep: Sweep) -> str:
    """What is the same all over the plot."""
    plan, columns = sweep.plan, sweep.columns
    held: dict[str, Any] = {}
    for name in ("depth", "bar_cover", "diameter", "spacing", "ratio", "w_lim"):
        values = columns[name][columns["status"] == names.OK].astype(float) if name in columns else np.zeros(0)
        if len(values) and np.allclose(values, values[0], rtol=1e-4, atol=0):
            held[name] = float(f"{values[0]:.4g}")
    width = {"width": plan.spec.width} if plan.spec.shape in ("rectangle", "tee") else {}
    held = width | held | {"concrete": plan.spec.concrete.name} | plan.fixed
    if "cover" in held and held["cover"] == held.get("bar_cover"):
        del held["bar_cover"]
    shape = "A shell strip 1 m wide" if plan.spec.shape == "shell" else f"A {plan.spec.shape}"
    code = "" if "code" in plan.vary else f"{sweep.code_titles[0]}. "
    texts = (
        _named(name, value).replace(" ", "\N{NO-BREAK SPACE}")
        for name, value in held.items()
        if name not in (*plan.vary, "code")
    )
    return f"{code}{shape}, {plan.layer.replace('_', ' ')} bars. {'; '.join(texts)}."


def _named(name: str, value: Any) -> str:
    quantity = input_quantity(name)
    return f"{quantity.label} = {f'{value:g}' if isinstance(value, float) else value} {quantity.unit}".rstrip()


def _axis_label(quantity: Quantity) -> str:
    return ", ".join(filter(None, (quantity.label, quantity.unit)))


def _draw(axes: Axes, sweep: Sweep, name: str) -> None:
    (first, along), *second = sweep.plan.vary.items()
    by_name = any(isinstance(value, str | bool) for value in along)
    x = np.arange(len(along), dtype=float) if by_name else np.array(along, float)
    order = np.argsort(x)
    x = x[order]

    def curves(column: str) -> NDArray[Any]:
        return sweep.curves(column)[:, order]

    values = curves(name).astype(float)
    status = curves("indirect_status") if RESULTS[name].is_indirect else np.full(values.shape, "")
    doubtful = np.isin(status, (names.UNRELIABLE, names.NOT_APPLICABLE))
    labels = [_named(key, value) for key, each in second for value in each] or [""]
    step = 1 if by_name else max(1, len(x) // _FEWEST_MARKERS)
    for number, (label, curve, weak) in enumerate(zip(labels, values, doubtful, strict=True)):
        style = curve_style(number)
        style.update(markevery=(number % step, step), linestyle="" if by_name else "-")
        axes.plot(x, np.where(weak, np.nan, curve), **style, label=label)
        weak_style: dict[str, Any] = {"linestyle": "" if by_name else ":", "markerfacecolor": "white"}
        beside = weak | np.roll(weak, 1) & (x > x[0]) | np.roll(weak, -1) & (x < x[-1])
        axes.plot(x, np.where(beside, curve, np.nan), **style | weak_style, zorder=1.9)
    sound = values[~doubtful]
    if name in TABLES_OF_2004 and TABLES_OF_2004[name][0] in sweep.columns:
        column, title = TABLES_OF_2004[name]
        _draw_table(axes, x, curves(column), title, by_name)
        sound = np.append(sound, curves(column))
    if doubtful.any():
        axes.plot([], [], "o:", color=_GREY, markerfacecolor="white", label="Unreliable: 3.5 r > h/2")
    broken, missing = status == names.NOT_APPLICABLE, ~np.isin(curves("status"), (names.OK, names.UNCRACKED))
    _shade(axes, x, doubtful.all(axis=0) & ~broken.any(axis=0), **_UNRELIABLE)
    _shade_any(axes, x, broken, sweep, "Formula breaks down", _BROKEN)
    _shade_any(axes, x, missing, sweep, f"No result: {', '.join(np.unique(curves('status')[missing]))}", _NO_RESULT)

    axes.set(xlabel=_axis_label(input_quantity(first)), ylabel=_axis_label(RESULTS[name]))
    if by_name:
        axes.set_xticks(x, [str(value) for value in along], rotation=20 * (len(x) > 4))
        axes.set_xlim(-0.5, len(x) - 0.5)
    elif first == "count":
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    if name in TABLES_OF_2004 and (top := np.nanmax(sound, initial=0)) and np.nanmax(values, initial=0) > 2 * top:
        axes.set_ylim(top=2 * top)  # the formulas go to infinity where they break down
    if np.nanmin(values, initial=0) < 0:
        axes.axhline(0, color="black", linewidth=0.8)
    elif RESULTS[name].unit:
        axes.set_ylim(bottom=0)


def _draw_table(axes: Axes, x: Floats, table: Floats, title: str, by_name: bool) -> None:
    """One line if the second input does not change it; else one in the colour of each curve."""
    style: dict[str, Any] = {"linestyle": "", "marker": "_", "markersize": 30} if by_name else {"linestyle": "--"}
    common = np.fmax.reduce(table)
    alike = not (np.abs(table - common) > 0.01).any() and not np.isnan(table).all(axis=1).any()
    label = title if alike else f"{title},\nin each curve's colour"
    axes.plot(x, common if alike else np.nan * x, color=_GREY, linewidth=1.3, label=label, **style)
    for number, curve in enumerate(() if alike else table):
        if not by_name:
            style["linestyle"] = (4 * number, (4, 4))  # staggered, since two may coincide
        axes.plot(x, curve, color=curve_style(number)["color"], linewidth=1.3, **style)


def _shade(axes: Axes, x: Floats, where: Any, **style: Any) -> None:
    edges = np.r_[x[0], (x[1:] + x[:-1]) / 2, x[-1]]
    for start, stop in np.flatnonzero(np.diff(where, prepend=False, append=False)).reshape(-1, 2):
        axes.axvspan(edges[start], edges[stop], zorder=0, linewidth=0, **style)


def _shade_any(axes: Axes, x: Floats, where: NDArray[Any], sweep: Sweep, label: str, style: dict[str, Any]) -> None:
    """Shade where any of the (curve, point) is true, and name the curves unless they all agree."""
    if (where.any(axis=0) != where.all(axis=0)).any():
        name, values = list(sweep.plan.vary.items())[1]
        label += f", within this range, for {name} = {', '.join(map(str, compress(values, map(np.any, where))))}"
    _shade(axes, x, where.any(axis=0), label=textwrap.fill(label, 30), **style)
