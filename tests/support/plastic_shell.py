"""The plastic limit load of a shell by linear programming: an oracle that shares nothing with the sandwich model."""

import numpy as np
from scipy.optimize import linprog

from support.analysis import layers_of


def plastic_utilisation(section, forces, fc, fy, layers=40, sides=24):
    """Each layer's concrete stress is a mix of 0, even compression at fc, and struts at fc in `sides` directions."""
    h, angles = section.thickness[0], np.arange(sides) * np.pi / sides
    cos, sin = np.cos(angles), np.sin(angles)
    corners = -fc * np.vstack([np.column_stack([cos**2, sin**2, cos * sin]), (1, 1, 0)])
    edges = -h / 2 * np.cos(np.linspace(0, np.pi, layers + 1))
    middles, thicknesses = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    columns = [t * np.hstack([corners, -z / h * corners]) for z, t in zip(middles, thicknesses, strict=True)]
    bars = list(zip(*layers_of(section), strict=True))
    for area, level, along in bars:
        columns.append(np.hstack([along, -level / h * along])[None] * area * fy)
    columns.append(-np.hstack([forces[:3], np.divide(forces[3:6], h)])[None])
    equations = np.vstack(columns).T
    shares = np.hstack([np.kron(np.eye(layers), np.ones(len(corners))), np.zeros((layers, len(bars) + 1))])
    bounds = [(0, None)] * (layers * len(corners)) + [(-1, 1)] * len(bars) + [(0, None)]
    cost = np.append(np.zeros(len(bounds) - 1), -1)
    return -1 / linprog(cost, shares, np.ones(layers), equations, np.zeros(6), bounds).fun
