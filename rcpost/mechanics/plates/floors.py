"""Floors of plates and beams on their supports: the model that deflections are fitted on."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import block_array, diags_array, vstack
from scipy.sparse.linalg import cg

from rcpost.mechanics.plates.curvatures import POISSON, BeamLaw, PlateLaw
from rcpost.mechanics.plates.elements import Sparse, beam_curvatures, plate_curvatures, rows_of, unknowns_of
from rcpost.mechanics.plates.fitting import Fit, Operator, Settled, factorised, redistribute
from rcpost.model.arrays import Bools, Floats, Ints

# In the elastic fit: the weights of what varies within a plate, of twist, and of springs, which only steady the floor.
_VARIATION, _TWIST, _SPRING = 0.02, 0.01, 1e-5
# Beams resist further twist with this share of their stiffness, since they crack.
_CRACKED_TWIST = 0.1
# A spring is no stiffer than this times its moment over its rotation, so that a pinned support stays pinned.
# A rotation below the second figure tells nothing.
_EVIDENCE, _NO_TURN = 1.5, 2e-6
_PLANE_STRESS = np.array([[1, POISSON, 0], [POISSON, 1, 0], [0, 0, (1 - POISSON) / 2]]) / (1 - POISSON**2)


@dataclass(frozen=True, eq=False)
class Floors:
    """In N and mm, in plan axes. Stiffnesses are those of the gross concrete at first loading.

    Attributes:
        places, floor_of: (node, 3) and (node,).
        plates, axes, plate_stiffness: (plate, 4) nodes, (plate, 2, 2) the axes of its bars, and E h³/12.
        beams, hinges, beam_stiffness: (beam, 2) nodes; whether each end is hinged; and E I and G J.
        held: (constraint, 3 * node) see `Operator`.
        spring_nodes, spring_ways, spring_stiffness: What resists the slope along a (spring, 2) direction at a node.
        unseen: The nodes on supports that the mesh does not show. Those that are clamped are told by their moments.
        touched: The nodes at which something that is no part of the floors may put a couple on them.
    """

    places: Floats
    floor_of: Ints
    plates: Ints
    axes: Floats
    plate_stiffness: Floats
    beams: Ints
    hinges: Bools
    beam_stiffness: Floats
    held: Sparse
    spring_nodes: Ints
    spring_ways: Floats
    spring_stiffness: Floats
    unseen: Ints
    touched: Ints


class Moments(NamedTuple):
    """(3, plate) at the centres; (beam, 2) at the Gauss points; (beam,) torque; (spring,) its moment's size."""

    plates: Floats
    beams: Floats
    torques: Floats
    springs: Floats


class Elastic(NamedTuple):
    """A linear state. Twists and springs are passive: they carry what the source says, and resist a further turn.

    Attributes:
        moments: In the rows of plates and beams.
        turns, stiffness: In the passive rows.
    """

    moments: Floats
    turns: Floats
    stiffness: Floats


class Model:
    """Its rows are those of the plates (component, plate, point), the beams (beam, point), twists and springs."""

    def __init__(self, floors: Floors) -> None:
        self.floors, places, hinged = floors, floors.places[:, :2], np.flatnonzero(floors.hinges)
        count = 3 * len(places) + len(hinged)
        curvatures, self.areas, self.points = plate_curvatures(places[floors.plates], floors.axes)
        bends, twists, lengths = beam_curvatures(places[floors.beams])
        # A hinge is one more unknown: the kink between the beam and its node.
        tangents = np.diff(places[floors.beams], axis=1) / lengths[:, None, None]
        kinks = np.stack([(bends[..., at : at + 2] * tangents).sum(axis=2) for at in (1, 4)], axis=2)
        kink_of = np.zeros(floors.hinges.shape, np.int32)
        kink_of.ravel()[hinged] = 3 * len(places) + np.arange(len(hinged))
        of_plates, of_beams = unknowns_of(floors.plates)[:, None], unknowns_of(floors.beams)
        self.nodes = np.concatenate([floors.spring_nodes, np.repeat(floors.unseen, 2)])
        ways = np.vstack([floors.spring_ways, np.tile(np.eye(2), (len(floors.unseen), 1))])
        others = [
            rows_of(np.dstack([bends, kinks * floors.hinges[:, None]]), np.hstack([of_beams, kink_of])[:, None], count),
            rows_of(twists, of_beams, count),
            rows_of(ways, 3 * self.nodes[:, None] + (1, 2), count),
        ]
        weights = [np.tile(self.areas.ravel(), 3), np.repeat(lengths / 2, 2), lengths, np.ones(len(ways))]
        at = [np.tile(np.repeat(floors.plates[:, 0], 4), 3), np.repeat(floors.beams[:, 0], 2), floors.beams[:, 0]]
        held = floors.held.copy()
        held.resize((held.shape[0], count))
        self.operator = Operator(
            vstack([rows_of(curvatures, of_plates, count), *others], format="csr"), np.concatenate(weights),
            floors.floor_of[np.concatenate([*at, self.nodes])], held, floors.floor_of,
        )  # fmt: skip
        self.plate_rows, self.active_rows = 12 * len(floors.plates), 12 * len(floors.plates) + 2 * len(floors.beams)
        self._prepare_elastic(curvatures, others, ways)

    def _prepare_elastic(self, curvatures: Floats, others: list[Sparse], ways: Floats) -> None:
        floors, count = self.floors, self.operator.strains.shape[1]
        area = self.areas.sum(axis=1)
        means = (curvatures * (self.areas / area[:, None])[..., None]).sum(axis=2)
        local = np.einsum("cd,dpgk->pcgk", _PLANE_STRESS, curvatures, optimize=True).reshape(-1, 12, 12)
        weighted = (curvatures * self.areas[..., None]).transpose(1, 3, 0, 2).reshape(-1, 12, 12)
        constant = area[:, None, None] * (means.transpose(1, 2, 0) @ _PLANE_STRESS @ means.swapaxes(0, 1))
        varying, columns = weighted @ local - constant, unknowns_of(floors.plates)
        gather = rows_of(np.repeat(floors.plate_stiffness, 12)[:, None], columns.reshape(-1, 1), count).T
        matrix = gather @ rows_of(constant + _VARIATION * varying, columns[:, None], count)
        balanced = np.bincount(floors.plates.ravel(), minlength=len(floors.places)) > 0
        constrained = np.flatnonzero(abs(floors.held).sum(axis=0).reshape(-1, 3)[:, 1:].max(axis=1) > 1)
        balanced[np.concatenate([self.nodes, floors.beams.ravel(), floors.touched, constrained])] = False
        self._balanced = (3 * np.flatnonzero(balanced)[:, None] + (1, 2)).ravel()
        couples = (gather @ rows_of(varying + _VARIATION * constant, columns[:, None], count)).tocsr()
        self._couples = couples[self._balanced][:, self._balanced]
        self._plate_loads = rows_of(means * area[:, None], columns, count).T
        self._others, weights = vstack(others, format="csr"), self.operator.weights[self.plate_rows :]
        own = np.concatenate([np.repeat(floors.beam_stiffness[:, 0], 2), _TWIST * floors.beam_stiffness[:, 1]])
        members = self._others[: len(own)]
        matrix = matrix + members.T @ diags_array(weights[: len(own)] * own) @ members
        # How stiffly the floor itself holds the node of each spring.
        self._around = (matrix.diagonal()[3 * self.nodes[:, None] + (1, 2)]).max(axis=1)
        springs = np.append(floors.spring_stiffness, self._around[len(floors.spring_nodes) :])
        self._springs = self._others[len(own) :]
        self._matrix = matrix + self._springs.T @ diags_array(_SPRING * springs) @ self._springs

    def _varying(self, displacements: Floats) -> Floats:
        """(3, plate, point) the elastic moments, less their mean over each plate."""
        curvatures = (self.operator.strains @ displacements)[: self.plate_rows].reshape(3, -1, 4)
        mean = (curvatures * self.areas).sum(axis=2, keepdims=True) / self.areas.sum(axis=1, keepdims=True)
        return np.tensordot(_PLANE_STRESS, curvatures - mean, 1) * self.floors.plate_stiffness[:, None]

    def _without_couples(self, moments: Floats) -> Floats:
        """Loads are forces. So the least variation is added that balances the couples which moments leave at nodes."""
        weighted = np.zeros(len(self.operator.weights))
        weighted[: self.plate_rows] = (moments * self.areas).ravel()
        couples = self.operator.strains.T @ weighted
        slopes, scale = np.zeros(len(couples)), diags_array(1 / self._couples.diagonal())
        slopes[self._balanced] = cg(self._couples, -couples[self._balanced], rtol=1e-3, maxiter=100, M=scale)[0]
        return moments + self._varying(slopes)

    def elastic(self, every: Iterable[Moments]) -> list[Elastic]:
        """Values at the centres lack the moments' slope within each plate. An elastic fit and statics restore it."""
        solve = factorised(self.operator, self._matrix)
        return [self._elastic(given, solve) for given in every]

    def _elastic(self, given: Moments, solve: Callable[[Floats], Floats]) -> Elastic:
        floors, seen = self.floors, len(self.floors.spring_nodes)
        weights = self.operator.weights[self.plate_rows :]
        of_beams = weights * np.concatenate([given.beams.ravel(), _TWIST * given.torques, np.zeros(len(self.nodes))])
        loads = self._plate_loads @ given.plates.ravel() + self._others.T @ of_beams
        # What the floor puts on a spring turns it, which alone gives the tilt of a floor on one support.
        unbalanced = self._springs @ loads
        ways, own, together = floors.spring_ways, floors.spring_stiffness, np.zeros((len(floors.places), 2, 2))
        np.add.at(together, floors.spring_nodes, own[:, None, None] * ways[:, None] * ways[..., None])
        shares = own / (np.einsum("si,sij,sj->s", ways, together[floors.spring_nodes], ways) + 1e-9)
        tilts = np.append(shares * unbalanced[:seen], np.zeros(len(self.nodes) - seen))
        displacements = solve(loads - _SPRING * (self._springs.T @ tilts))
        plates = self._without_couples(given.plates[..., None] + self._varying(displacements))
        turns = (self._others @ displacements)[2 * len(floors.beams) :]
        turned = np.abs(turns[len(floors.beams) :]) + 1e-12
        moments = _EVIDENCE * given.springs + floors.spring_stiffness * np.maximum(_NO_TURN - turned[:seen], 0)
        springs = np.minimum(floors.spring_stiffness, moments / turned[:seen])
        # An unseen support is clamped if its moment is out of balance, and far too large for the turn it makes.
        gross = abs(self._springs) @ (
            abs(self._plate_loads) @ np.abs(given.plates.ravel()) + abs(self._others.T) @ np.abs(of_beams)
        )
        clamped = np.abs(unbalanced) > np.maximum(0.3 * gross, 0.5 * self._around * turned)
        unseen = (self._around * np.where(clamped, 100, 1e-8))[seen:]
        stiffness = np.concatenate(
            [_CRACKED_TWIST * floors.beam_stiffness[:, 1], springs + 1e-8 * self._around[:seen], unseen]
        )
        return Elastic(np.append(plates, given.beams), turns, stiffness)


class State:
    """A model under a share of an elastic state's load, with the laws of its plates and beams.

    Args:
        softening: The modulus at first loading over the present one, for the passive rows.
    """

    def __init__(
        self, model: Model, elastic: Elastic, share: float, plates: PlateLaw, beams: BeamLaw, softening: float
    ) -> None:
        self.model, self.plates, self.beams = model, plates, beams
        self.turns, self.stiffness = share * softening * elastic.turns, elastic.stiffness / softening
        self.imported = np.append(share * elastic.moments, np.zeros(len(self.turns)))

    def _split(self, forces: Floats) -> tuple[Floats, Floats, Floats]:
        plates, beams, passive = np.split(forces, [self.model.plate_rows, self.model.active_rows])
        return plates.reshape(3, -1), beams, passive

    def strains(self, forces: Floats) -> Floats:
        plates, beams, passive = self._split(forces)
        return np.concatenate([self.plates(plates).ravel(), self.beams(beams), self.turns + passive / self.stiffness])

    def weights(self, forces: Floats, tangent: bool = False) -> Sparse:
        """The secant or the tangent stiffness."""
        plates, beams, _ = self._split(forces)
        blocks, count = replace(self.plates, tangent=tangent).state(plates)[1], plates.shape[1]
        of_plates = rows_of(blocks.swapaxes(0, 1), np.arange(3 * count).reshape(3, count).T, 3 * count)
        others = diags_array(np.append(replace(self.beams, tangent=tangent).state(beams)[1], self.stiffness))
        return block_array([[of_plates, None], [None, others]], format="csr")

    def most_bent(self, forces: Floats) -> tuple[Floats, Floats]:
        """(4, plate, 3) and (4, beam, 1), at the point of each with the largest moment: the imported moments, these
        moments, the curvatures, and ζ."""
        (plates, beams, _), (first, second, _) = self._split(forces), self._split(self.imported)
        mx, my, mxy = plates
        sizes = (np.abs(mx + my) / 2 + np.hypot((mx - my) / 2, mxy)).reshape(-1, 4), np.abs(beams).reshape(-1, 2)
        laws: tuple[PlateLaw | BeamLaw, ...] = self.plates, self.beams
        found = []
        for law, imported, own, size in zip(laws, (first, second), (plates, beams), sizes, strict=True):
            curvatures, _, zeta = law.state(own)
            values = np.array([np.atleast_2d(each).T for each in np.broadcast_arrays(imported, own, curvatures, zeta)])
            found.append(values[:, size.shape[1] * np.arange(len(size)) + size.argmax(axis=1)])
        return found[0], found[1]

    def settle(self, fit: Fit, like: Floats | float = 0.0) -> Settled:
        """`like` is what redistribution added to the forces of a similar state."""
        return redistribute(fit, self.imported + like, self.strains, self.weights)
