"""A beam with cracks of a given height, solved for its nonlinear bond. N, mm and MPa."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from rcpost.model.arrays import Floats, Ints
from rcpost.studies.fracture import formulas, quads
from rcpost.studies.fracture.grid import CONTACT, STEEL, Grid, make_grid

CONCRETE_POISSON, STEEL_POISSON = 0.2, 0.3
# Half the beam's length, in depths.
HALF_LENGTH = 3
_TOLERANCE, _MOST_SOLVES = 1e-4, 500
_LEAST_STRAIN = 1e-10


class NoConvergence(ArithmeticError):
    """The moduli of the contact layer did not settle."""


@dataclass(frozen=True)
class Beam:
    """A concrete rectangle on a contact layer on a steel strip, both area/width deep.

    Attributes:
        depth: Of the concrete, which is a real beam's effective depth.
        area, perimeter: Of the bars. Without area there is the concrete alone.
        toughness: K_Ic, N/mm^1.5.
        spacing: Of the three cracks. If infinite, there is one.
        periodic: Model half of one block in an endless row of cracks, in place of the beam with three.
    """

    width: float
    depth: float
    area: float
    perimeter: float
    concrete_modulus: float
    steel_modulus: float
    bond_b: float
    bond_alpha: float
    toughness: float
    spacing: float
    fineness: int = 6
    periodic: bool = False

    @property
    def strip(self) -> float:
        return self.area / self.width

    def contact_modulus(self, shear_strain: Floats) -> Floats:
        """G*: the secant modulus at which the layer passes the bars' bond force."""
        strain = np.maximum(np.abs(shear_strain), _LEAST_STRAIN)
        bond = formulas.bond_stress(self.strip * strain, self.bond_b, self.bond_alpha)
        elastic = formulas.shear_modulus(self.concrete_modulus, CONCRETE_POISSON)
        return np.minimum(elastic, self.perimeter / self.width * bond / strain)


class Load(NamedTuple):
    """A moment in N mm, or the steel stress in the middle crack that the moment is to cause."""

    kind: Literal["moment", "stress"]
    value: float


@dataclass(frozen=True, eq=False)
class Solution:
    """Attributes:

    displacements: (node, 2) mm.
    constants: (cell, 2) Lamé's, as they were in the last solve.
    """

    beam: Beam
    grid: Grid
    height: float
    moment: float
    sigma_s: float
    displacements: Floats
    constants: Floats

    @property
    def width(self) -> float:
        """Of the middle crack, at the underside of the concrete."""
        return float(2 * self.displacements[self.grid.middle[self.grid.mouth], 0])

    @property
    def axial_stresses(self) -> Floats:
        """(cell,) sigma_xx at the centre."""
        return self._fields(slice(None))[1][:, :, 0, 0].mean(axis=1)

    @property
    def sigma_c(self) -> float:
        """The compression of the top face over the middle crack, where that face is in uniaxial stress."""
        left, right = self.grid.cells[len(self.grid.middle) - 2, [3, 2]]
        strain = (self.displacements[right, 0] - self.displacements[left, 0]) / self.grid.points[right, 0]
        return float(-self.beam.concrete_modulus * strain)

    def stress_intensity(self, domain: float = 0.8) -> float:
        """K_I of the middle crack from the J-integral over a square round its tip. Negative if the faces overlap."""
        beam, grid = self.beam, self.grid
        radius = domain * min(beam.spacing / 2, self.height, beam.depth - self.height)
        weight = np.clip(2 - 2 * np.abs(grid.points - (0, self.height)).max(axis=1) / radius, 0, 1)[grid.cells]
        ring = np.flatnonzero(np.ptp(weight, axis=1))
        sizes, (gradient, stress) = grid.sizes[ring], self._fields(ring)
        flux = np.einsum("cgik,cgi->cgk", stress, gradient[..., 1])
        flux[..., 1] -= np.einsum("cgik,cgik->cg", stress, gradient) / 2
        slopes = quads.gradients(sizes, weight[ring, :, None])[:, :, 0]
        j_integral = 2 * np.einsum("cgk,cgk,c->", flux, slopes, sizes.prod(axis=1) / 4)
        opening = self.displacements[grid.middle[grid.tip - 1], 0]
        return float(np.copysign(np.sqrt(beam.concrete_modulus * abs(j_integral)), opening))

    def _fields(self, cells: Ints | slice) -> tuple[Floats, Floats]:
        gradient = quads.gradients(self.grid.sizes[cells], self.displacements[self.grid.cells[cells]])
        return gradient, quads.stresses(gradient, self.constants[cells])


class CrackedBeam:
    """The equations for one crack height. Their last unknown is the rotation of the end section."""

    def __init__(self, beam: Beam, height: float) -> None:
        self.beam, self.height = beam, height
        length = beam.spacing / 2 if beam.periodic else HALF_LENGTH * beam.depth
        grid = self.grid = make_grid(beam.depth, beam.strip, height, beam.spacing, length, beam.fineness)
        self._sizes, self._expand = grid.sizes, _constraints(grid)
        self._contact = np.flatnonzero(grid.layers == CONTACT)
        moduli = np.where(grid.layers == STEEL, beam.steel_modulus, beam.concrete_modulus)
        poisson = np.where(grid.layers == STEEL, STEEL_POISSON, CONCRETE_POISSON)
        self.elastic_constants = quads.lame(formulas.shear_modulus(moduli, poisson), poisson)

    def stiffness(self, cells: Ints, constants: Floats) -> sparse.csc_array:
        """Of these cells, between the unknowns that the supports leave."""
        return (self._expand.T @ self._free_stiffness(cells, constants) @ self._expand).tocsc()

    def solve(self, load: Load, start: Solution | None = None) -> Solution:
        """Iterate on the contact layer's moduli, from the elastic ones or from those of `start`."""
        beam, grid, contact = self.beam, self.grid, self._contact
        constants = self.elastic_constants.copy()
        shear = (constants if start is None else start.constants)[contact, 1]
        elastic = self.stiffness(np.flatnonzero(grid.layers != CONTACT), constants)
        unit_moment = np.zeros(elastic.shape[0])
        unit_moment[-1] = 1
        for _ in range(_MOST_SOLVES):
            poisson = formulas.variable_poisson(shear, beam.concrete_modulus, CONCRETE_POISSON)
            constants[contact] = quads.lame(shear, poisson)
            matrix = elastic + self.stiffness(contact, constants)
            factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
            unit = (self._expand @ factors.solve(unit_moment)).reshape(-1, 2)
            unit_stress = self._steel_stress(unit, constants)
            moment = load.value if load.kind == "moment" else load.value / unit_stress
            gradient = quads.gradients(self._sizes[contact], moment * unit[grid.cells[contact]]).mean(axis=1)
            previous, shear = shear, beam.contact_modulus(gradient[:, 0, 1] + gradient[:, 1, 0])
            if (np.abs(shear - previous) <= _TOLERANCE * previous).all():
                return Solution(beam, grid, self.height, moment, moment * unit_stress, moment * unit, constants)
        raise NoConvergence

    def _free_stiffness(self, cells: Ints, constants: Floats) -> sparse.csc_array:
        freedoms = (2 * self.grid.cells[cells, :, None] + (0, 1)).reshape(-1, 8)
        values = quads.stiffnesses(self._sizes[cells], constants[cells], self.beam.width)
        places = np.repeat(freedoms, 8, axis=1).ravel(), np.tile(freedoms, 8).ravel()
        return sparse.csc_array((values.ravel(), places), shape=(self.grid.points.size,) * 2)

    def _steel_stress(self, displacements: Floats, constants: Floats) -> float:
        """From the reactions at the two steel nodes of x = 0, which the grid's first two cells share."""
        if not self.beam.area:
            return 0.0
        cells = self.grid.cells[:2]
        matrices = quads.stiffnesses(self._sizes[:2], constants[:2], self.beam.width)
        forces = np.einsum("cij,cj->ci", matrices, displacements[cells].reshape(2, 8))[:, ::2]
        return float(-forces[np.isin(cells, self.grid.middle[:2])].sum() / self.beam.area)


def _constraints(grid: Grid) -> sparse.csc_array:
    """(freedom, unknown): symmetry at x = 0 outside the crack, one vertical support, and a plane end section."""
    free = np.ones(grid.points.shape, bool)
    free[np.r_[grid.middle[: grid.mouth], grid.middle[grid.tip :], grid.end], 0] = False
    free[grid.middle[-1], 1] = False
    own, levels = np.flatnonzero(free), grid.points[grid.end, 1]
    shift = np.full(len(levels), len(own))
    values = np.r_[np.ones(len(own) + len(levels)), (levels[0] + levels[-1]) / 2 - levels]
    return sparse.csc_array((values, (np.r_[own, 2 * grid.end, 2 * grid.end], np.r_[: len(own), shift, shift + 1])))
