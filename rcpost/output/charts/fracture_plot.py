"""The fracture model's width against steel stress, and its cracked beam."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from rcpost.output.charts.chart import chart, curve_style
from rcpost.studies.fracture.curve import CAUTION, OK, Curve
from rcpost.studies.fracture.grid import CONCRETE, STEEL
from rcpost.studies.fracture.model import Solution

# How wide the middle crack is drawn, as a share of the crack spacing or the depth.
_DRAWN_OPENING = 0.08


def write_fracture_plot(path: Path, curve: Curve) -> None:
    constants = {constant.name: constant for constant in curve.constants}
    stated = [constants[name] for name in ("bond_B", "bond_alpha", "toughness", "crack_spacing", "E_c")]
    values = ", ".join(f"{each.name} = {float(f'{each.value:.4g}'):g} {each.unit}" for each in stated)
    caption = f"{values}. The codes' widths are short-term.\n{CAUTION}"
    with chart(path, (12, 5.6), f"{curve.name}: crack width by fracture mechanics", caption) as figure:
        panels = figure.subplots(1, 2 if curve.shown else 1, squeeze=False)[0]
        _draw_widths(panels[0], curve)
        if curve.shown:
            _draw_beam(figure, panels[1], curve.shown)


def _draw_widths(axes: Axes, curve: Curve) -> None:
    columns = curve.columns
    stress, width = columns["sigma_s"], np.where(columns["status"] == OK, columns["crack_width"], np.nan)
    order = np.argsort(stress)
    axes.plot(stress[order], width[order], "o-", color="black", linewidth=2.2, label="Fracture model", zorder=3)
    for number, code in enumerate(curve.codes.values()):
        axes.plot(code.stresses, code.widths, **curve_style(number), markevery=(2 * number, 10), label=code.title)
    for row in np.flatnonzero((columns["given"] == "moment") & ~np.isnan(width)):
        label = f"M = {columns['moment'][row]:.4g} kN m: {width[row]:.3f} mm"
        axes.plot(stress[row], width[row], "o", markersize=13, markerfacecolor="none", color="black", label=label)
    for status in np.unique(columns["status"][columns["status"] != OK]):
        places = stress[(columns["status"] == status) & ~np.isnan(stress)]
        label = f"Model: {status}" + ("" if len(places) else f" at M = {columns['moment'][-1]:.4g} kN m")
        axes.plot(places, 0 * places, "x", color="#606060", markersize=8, clip_on=False, label=label)
    axes.set(xlabel="Steel stress σ, MPa", ylabel="Crack width, mm", xlim=(0, None), ylim=(0, None))
    axes.legend(loc="upper left")


def _draw_beam(figure: Figure, axes: Axes, found: Solution) -> None:
    """The middle of the beam, mirrored about its middle crack."""
    beam, grid = found.beam, found.grid
    scale = float(f"{_DRAWN_OPENING * min(beam.spacing, beam.depth) / abs(found.width):.1g}")
    moved = grid.points + scale * (found.displacements - (0, found.displacements[grid.middle[-1], 1]))
    reach = max(0.65 * beam.depth, min(1.4 * beam.spacing, beam.depth))
    near, colours = grid.points[grid.cells[:, 0], 0] < 1.2 * reach, Normalize(-found.sigma_c, found.sigma_c)
    concrete, steel = near & (grid.layers == CONCRETE), near & (grid.layers == STEEL)
    for side in (-1, 1):
        cells = (moved * (side, 1))[grid.cells]
        field = PolyCollection(cells[concrete], array=found.axial_stresses[concrete], cmap="PuOr_r", norm=colours)
        field.set(edgecolor="#00000030", linewidth=0.2)
        axes.add_collection(field)
        axes.add_collection(PolyCollection(cells[steel], color="#56b4e9"))
    axes.autoscale_view()
    axes.set(
        xlim=(-reach, reach), aspect="equal", xlabel="From the middle crack, mm", ylabel="From the bars in tension, mm"
    )
    axes.set_facecolor("#303030")
    axes.set_title(
        f"M = {found.moment / 1e6:.4g} kN m, σ = {found.sigma_s:.0f} MPa; displacements × {scale:g}", size=10
    )
    axes.grid(False)
    figure.colorbar(field, ax=axes, label="Concrete stress along the beam, MPa (tension +)", extend="both", shrink=0.8)
