"""Slow, plain solvers of no-tension sections by thin layers and fibres. They share no code with rcpost."""

import numpy as np
import shapely
from scipy.optimize import minimize


def along(angles):
    """(bar, 3) what ex, ey and gamma give to the strain of bars at these angles to x."""
    return np.column_stack([np.cos(angles) ** 2, np.sin(angles) ** 2, np.sin(angles) * np.cos(angles)])


def shell_forces(faces, h, bars, ec, es=200_000.0, layers=2000):
    """(state, 6) n and m, and bar stresses, from (state, 6) strains at the bottom and top faces.

    `bars` holds the areas, the levels and `along` of the layers.
    """
    faces, (areas, levels, directions) = np.atleast_2d(faces), bars

    def strains(z):
        return faces[:, None, :3] + (z / h + 0.5)[:, None] * (faces[:, None, 3:] - faces[:, None, :3])

    z = ((np.arange(layers) + 0.5) / layers - 0.5) * h
    ex, ey, gamma = np.moveaxis(strains(z), 2, 0)
    angle = np.arctan2(gamma, ex - ey) / 2
    c, s = np.cos(angle), np.sin(angle)
    first = ec * np.minimum(ex * c * c + ey * s * s + gamma * c * s, 0)
    second = ec * np.minimum(ex * s * s + ey * c * c - gamma * c * s, 0)
    stress = np.stack([first * c * c + second * s * s, first * s * s + second * c * c, (first - second) * c * s], 2)
    n, m = stress.sum(axis=1) * h / layers, -np.einsum("slk,l->sk", stress, z) * h / layers
    stress = es * (strains(np.asarray(levels)) * directions).sum(axis=2)
    return np.hstack([n + (stress * areas) @ directions, m - (stress * areas * levels) @ directions]), stress


def solve_shell(forces, h, bars, ec, layers=400):
    """The bar stresses under six resultants."""
    to_faces = np.block([[np.eye(3) / 2, np.eye(3) / h], [np.eye(3) / 2, -np.eye(3) / h]])
    faces = _minimise(lambda u: to_faces @ shell_forces(u, h, bars, ec, layers=layers)[0][0], to_faces @ forces)
    return shell_forces(faces, h, bars, ec)[1][0]


def polygon_fibres(outline, holes=(), size=2.5):
    """As `fibres`, on a square grid; and the centroid."""
    shape = shapely.Polygon(outline, holes)
    left, low, right, high = shape.bounds
    y, z = (
        a.ravel() for a in np.meshgrid(np.arange(left + size / 2, right, size), np.arange(low + size / 2, high, size))
    )
    inside = shapely.contains_xy(shape, y, z)
    centroid = np.array([y[inside].mean(), z[inside].mean()])
    return (y[inside] - centroid[0], z[inside] - centroid[1], np.full(inside.sum(), size**2)), centroid


def fibres(shape, width, height, flange_width=0, flange_thickness=0, count=240):
    """y and z from the centroid, and the area of each."""
    steps = (np.arange(count) + 0.5) / count
    if shape == "circle":
        radius, angle = np.meshgrid(steps * height / 2, steps * 2 * np.pi)
        return (
            (radius * np.cos(angle)).ravel(),
            (radius * np.sin(angle)).ravel(),
            radius.ravel() * np.pi * height / count**2,
        )
    blocks = [(width, 0, height - flange_thickness), (flange_width, height - flange_thickness, flange_thickness)]
    y, z, area = np.hstack([
        [*(a.ravel() for a in np.meshgrid((steps - 0.5) * b, low + steps * d)), np.full(count**2, b * d / count**2)]
        for b, low, d in blocks if d
    ])  # fmt: skip
    return y, z - np.average(z, weights=area), area


def frame_forces(plane, concrete, bars, ec, es=200_000.0):
    """N, My, Mz and the bar stresses, from the strain at the centroid and its gradients along y and z."""
    y, z, area = (np.append(a, b) for a, b in zip(concrete, (*bars.T[:2], np.pi * bars[:, 2] ** 2 / 4), strict=True))
    strain = plane[0] + plane[1] * y + plane[2] * z
    stress = np.append(ec * np.minimum(strain[: -len(bars)], 0), es * strain[-len(bars) :])
    force = stress * area
    return np.array([force.sum(), -force @ z, -force @ y]), stress[-len(bars) :]


def solve_frame(forces, concrete, bars, ec, arm=200.0):
    """The bar stresses under N, My and Mz."""
    conjugate = np.array([[1, 0, 0], [0, 0, -1 / arm], [0, -1 / arm, 0]])
    scale = np.array([1, 1 / arm, 1 / arm])
    u = _minimise(lambda u: conjugate @ frame_forces(u * scale, concrete, bars, ec)[0], conjugate @ forces)
    return frame_forces(u * scale, concrete, bars, ec)[1]


def _minimise(internal, load):
    """Least potential energy. Stress is proportional to strain, so the stored energy is half of force times strain."""
    size = np.linalg.norm(load)
    unit = size / np.linalg.norm(internal(np.ones(len(load))))

    def energy(v):
        force = internal(v * unit) / size
        return v @ (force / 2 - load / size), force - load / size

    return minimize(energy, load / size, jac=True, method="BFGS", options={"gtol": 1e-8}).x * unit


def uncracked_faces(forces, h, bars, ec, es=200_000.0):
    """(state, 6) strains at the bottom and top faces, with concrete that is elastic in tension too."""
    areas, levels, directions = bars
    concrete, per_bar = ec * np.diag([1, 1, 0.5]), es * np.einsum("b,bi,bj->bij", areas, directions, directions)
    a, b, d = (np.einsum("b,bij->ij", levels**n, per_bar) + concrete * c for n, c in enumerate((h, 0, h**3 / 12)))
    middle, slope = np.split(np.linalg.solve(np.block([[a, b], [-b, -d]]), np.atleast_2d(forces).T).T, 2, axis=1)
    return np.hstack([middle - slope * h / 2, middle + slope * h / 2])


def solve_shell_cracked_one_way(forces, h, bars, ec, crack, layers=1000):
    """The bar stresses when all cracks run at the angle `crack` to x, and the concrete keeps its tension that way."""
    faces, (way,) = uncracked_faces(forces, h, bars, ec)[0], along(np.array([crack]))
    z = ((np.arange(layers) + 0.5) / layers - 0.5) * h
    tension = ec * np.maximum(np.interp(z, (-h / 2, h / 2), faces.reshape(2, 3) @ way), 0) * h / layers
    return solve_shell(forces - np.append(tension.sum() * way, -(tension @ z) * way), h, bars, ec, layers)
