"""The local axes in which a program reports its forces."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rcpost.model.arrays import Bools, Floats, Ints, Texts, positions
from rcpost.model.errors import InputError, listing, nearest
from rcpost.model.mesh import Kind, Mesh

Vector = tuple[float, float, float]
X, Y, Z = np.eye(3)
# A shell steeper than 75 degrees is a wall.
WALL_COSINE = float(np.cos(np.radians(75)))
# A frame whose tilt has a smaller sine is vertical; CSI programs use the same figure for level shells.
PLUMB_SINE = 1e-3


@dataclass(frozen=True, eq=False)
class Axes:
    """A rule for the element axes of one force table, with exceptions per element.

    A shell's z follows its node order and the rule gives x. A frame's x runs from its first node to its second and
    the rule gives z. Always y = z cross x.

    Attributes:
        rule: A key of `SHELL_RULES` or `FRAME_RULES`, or "vector" to project `vector`.
        ids: The elements that `x`, `z` and `angles` speak of.
        x, z: (id, 3) global directions that replace the rule's; NaN rows keep the rule's. A shell's `z` and a frame's
            `x` only choose between the two senses of the direction that the nodes give. Without a mesh, a shell's
            `z` tells which face is up.
        angles: (id,) degrees by which the axes then turn, about z for shells and about x for frames.
    """

    rule: str = "reference"
    vector: Vector | None = None
    ids: Texts | None = None
    x: Floats | None = None
    z: Floats | None = None
    angles: Floats | None = None

    def on(self, mesh: Mesh, cells: Ints, kind: Kind, up: Floats = Z) -> tuple[Floats, Floats]:
        """Unit vectors x and z, (cell, 3) each. NaN where a cell has no length or area."""
        shell = kind == Kind.SHELL
        rules = SHELL_RULES if shell else FRAME_RULES
        if self.rule not in rules and not (self.rule == "vector" and self.vector is not None):
            raise InputError(f"{kind.label} axes", f'unknown rule "{self.rule}"', nearest(self.rule, rules))
        rows = positions(mesh.ids[cells], self.ids) if self.ids is not None else np.full(len(cells), -1)
        fixed = unit(mesh.area_vectors(cells) if shell else mesh.spans(cells))
        sense = _given(self.z if shell else self.x, rows, fixed)
        fixed = np.where(dot(sense, fixed)[:, None] < 0, -fixed, fixed)
        if self.rule == "vector":
            free = np.broadcast_to(np.asarray(self.vector, float), fixed.shape)
        else:
            free = rules[self.rule](mesh, cells, fixed, up)
        free = project(_given(self.x if shell else self.z, rows, free), fixed)
        lost = np.isnan(free[:, 0]) & ~np.isnan(fixed[:, 0])
        if lost.any():
            raise InputError(
                f"{kind.label} {listing(mesh.ids[cells[lost]])}",
                f"the direction given for local {'x is normal to' if shell else 'z runs along'} the element",
                "Give another direction.",
            )
        if self.angles is not None:
            free = turn(free, fixed, np.where(rows >= 0, self.angles[rows], 0.0))
        return (free, fixed) if shell else (fixed, free)

    def look_down(self, shells: Texts, up: Floats) -> Bools:
        """Whether each of these ids is a slab whose z is known, without a mesh, to look down."""
        if self.ids is None:
            return np.zeros(len(shells), bool)
        normals = _given(self.z, positions(shells, self.ids), np.zeros((len(shells), 3)))
        return unit(normals) @ up < -WALL_COSINE


def dot(a: Floats, b: Floats) -> Floats:
    """Row by row."""
    return np.einsum("...i,...i->...", a, b)


def unit(vectors: Floats, least: float = 0.0) -> Floats:
    """Rows scaled to length 1; NaN where no longer than `least`."""
    length = np.sqrt(dot(vectors, vectors))[..., None]
    return vectors / np.where(length > least, length, np.nan)


def project(vectors: Floats, normals: Floats) -> Floats:
    """Unit vectors along the part of `vectors` that is square to the unit `normals`."""
    vectors = unit(vectors)
    return unit(vectors - dot(vectors, normals)[..., None] * normals, 1e-6)


def turn(vectors: Floats, about: Floats, degrees: Floats) -> Floats:
    """`vectors` turned by the right-hand rule about unit vectors that are square to them."""
    angle = np.radians(degrees)[..., None]
    return np.cos(angle) * vectors + np.sin(angle) * np.cross(about, vectors)


def is_wall(normals: Floats, up: Floats) -> Bools:
    return np.abs(normals @ up) < WALL_COSINE


def first_horizontal(up: Floats) -> Floats:
    """Global X, unless that is the vertical."""
    return Y if abs(up[0]) > 0.5 else X


def reference_x(normals: Floats, up: Floats) -> Floats:
    """Global X projected on a slab; horizontal in a wall, so that y looks up."""
    return project(np.where(is_wall(normals, up)[:, None], np.cross(up, normals), first_horizontal(up)), normals)


def _given(vectors: Floats | None, rows: Ints, default: Floats) -> Floats:
    if vectors is None or not len(vectors):
        return default
    chosen = vectors[rows]
    return np.where(((rows >= 0) & np.isfinite(chosen).all(axis=1))[:, None], chosen, default)


def _tilted(directions: Floats, up: Floats) -> Bools:
    """(n, 1): not along `up`."""
    return np.linalg.norm(np.cross(up, directions), axis=1, keepdims=True) >= PLUMB_SINE


def _in_quads(along: Callable[[Floats], Floats]) -> "Rule":
    """A rule that takes x from a quad's (4, cell, 3) corners, and along edge 1-2 in a triangle."""

    def rule(mesh: Mesh, cells: Ints, normals: Floats, up: Floats) -> Floats:
        corners = mesh.points[mesh.corner_nodes(cells).T]
        return np.where(mesh.corner_counts[cells, None] == 4, along(corners), corners[1] - corners[0])

    return rule


def _horizontal(mesh: Mesh, cells: Ints, normals: Floats, up: Floats) -> Floats:
    return np.where(_tilted(normals, up), np.cross(up, normals), first_horizontal(up))


def _upright(mesh: Mesh, cells: Ints, normals: Floats, up: Floats) -> Floats:
    """As `_horizontal`, but a level shell that looks down keeps its y, so that its x is reversed."""
    looks_down = ~_tilted(normals, up) & (normals @ up < 0)[:, None]
    return _horizontal(mesh, cells, normals, up) * np.where(looks_down, -1, 1)


Rule = Callable[[Mesh, Ints, Floats, Floats], Floats]
SHELL_RULES: dict[str, Rule] = {
    "reference": lambda mesh, cells, z, up: reference_x(z, up),
    "edge": lambda mesh, cells, z, up: mesh.spans(cells),
    "midside": _in_quads(lambda p: p[1] + p[2] - p[0] - p[3]),
    "diagonals": _in_quads(lambda p: unit(p[2] - p[0]) + unit(p[1] - p[3])),
    "horizontal": _horizontal,
    "upright": _upright,
}
FRAME_RULES: dict[str, Rule] = {
    "reference": lambda mesh, cells, x, up: np.where(_tilted(x, up), up, first_horizontal(up)),
}
