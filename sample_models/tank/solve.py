"""Solve the tank with OpenSeesPy, in kN and m, and write forces.h5 beside this script."""

from pathlib import Path

import numpy as np
import openseespy.opensees as ops
from geometry import HEIGHT, THICKNESSES, build

from rcpost.model import Axes, ForceTable, Group, Kind, Mesh, Source, unit_factors
from rcpost.model.arrays import Floats, Ints
from rcpost_adapters.hdf5 import Hdf5Adapter

CONCRETE, MODULUS, POISSON = "C30/37", 33e6, 0.2
CONCRETE_WEIGHT, WATER_WEIGHT = 25.0, 10.0  # kN/m³
SUBGRADE_MODULUS = 50e3  # kN/m³
BALANCE_TOLERANCE = 1e-8
SHELL_SIGNS = np.array([1, 1, 1, -1, -1, -1, 1, 1])  # from OpenSees's signs to rcpost's


def at_nodes(mesh: Mesh, cells: Ints, values: Floats) -> Floats:
    """(node, 3) sums of vectors that broadcast to (cell, corner, 3)."""
    total = np.zeros_like(mesh.points)
    np.add.at(total, mesh.corner_nodes(cells), values)
    return total


def nodal_areas(mesh: Mesh, cells: Ints) -> Floats:
    """(node,) a quarter of the area of each of these cells that meets the node."""
    areas = np.linalg.norm(mesh.area_vectors(cells), axis=1)
    return at_nodes(mesh, cells, areas[:, None, None] / 4)[:, 0]


def load_cases(mesh: Mesh, parts: dict[str, Ints]) -> dict[str, Floats]:
    """(node, 3) forces: self-weight, and water up to the rim."""
    down, wall = np.array([0.0, 0.0, -1.0]), parts["wall"]
    volumes = sum(thickness * nodal_areas(mesh, parts[name]) for name, thickness in THICKNESSES.items())
    pressures = WATER_WEIGHT * (HEIGHT - mesh.points[mesh.corner_nodes(wall), 2])
    # The consistent nodal loads of a pressure that varies linearly over a rectangle.
    corner_loads = (pressures + 2 * pressures.mean(axis=1, keepdims=True)) / 12
    on_wall = at_nodes(mesh, wall, corner_loads[..., None] * mesh.area_vectors(wall)[:, None])
    on_base = np.outer(WATER_WEIGHT * HEIGHT * nodal_areas(mesh, parts["base"]), down)
    return {"G": np.outer(CONCRETE_WEIGHT * volumes, down), "F": on_wall + on_base}


def define_model(mesh: Mesh, parts: dict[str, Ints]) -> list[int]:
    """Node and element tags are the mesh's indices, plus 1. Returns the tags of the supported nodes."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for tag, point in enumerate(mesh.points.tolist(), 1):
        ops.node(tag, *point)
    for section, (name, cells) in enumerate(parts.items(), 1):
        ops.section("ElasticMembranePlateSection", section, MODULUS, POISSON, THICKNESSES[name], 0.0)
        for cell, nodes in zip(cells.tolist(), (mesh.corner_nodes(cells) + 1).tolist(), strict=True):
            ops.element("ShellMITC4", cell + 1, *nodes, section)
    # The soil gives no friction, so the centre is held against sliding and spinning.
    supports = [int(np.argmin(np.linalg.norm(mesh.points, axis=1))) + 1]
    ops.fix(supports[0], 1, 1, 0, 0, 0, 1)
    springs = SUBGRADE_MODULUS * nodal_areas(mesh, parts["base"])
    for spring, node in enumerate(np.flatnonzero(springs).tolist(), 1):
        ground = len(mesh.points) + spring
        ops.node(ground, *mesh.points[node].tolist())
        ops.fix(ground, 1, 1, 1, 1, 1, 1)
        ops.uniaxialMaterial("Elastic", spring, float(springs[node]))
        ops.element("zeroLength", len(mesh) + spring, ground, node + 1, "-mat", spring, "-dir", 3)
        supports.append(ground)
    return supports


def solve_case(case: str, mesh: Mesh, parts: dict[str, Ints], loads: Floats) -> Floats:
    """(cell, component) forces in kN and m, each the mean of the four Gauss points."""
    supports = define_model(mesh, parts)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for tag, force in enumerate(loads.tolist(), 1):
        ops.load(tag, *force, 0.0, 0.0, 0.0)
    ops.system("UmfPack")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.integrator("LoadControl", 1.0)
    ops.algorithm("Linear")
    ops.analysis("Static")
    if ops.analyze(1) != 0:
        raise SystemExit(f"{case}: OpenSees found no solution")
    ops.reactions()  # Until this call, ShellMITC4 reports zero forces.
    check_supports(case, mesh, loads, supports)
    points = np.array([ops.eleResponse(tag, "stresses") for tag in range(1, len(mesh) + 1)])
    return points.reshape(-1, 4, 8).mean(axis=1) * SHELL_SIGNS


def check_supports(case: str, mesh: Mesh, loads: Floats, supports: list[int]) -> None:
    """Stop unless forces and moments balance, and no spring pulls on the base."""
    reactions = np.array([ops.nodeReaction(tag) for tag in supports])
    places = np.vstack([mesh.points, [ops.nodeCoord(tag) for tag in supports]])
    forces = np.vstack([loads, reactions[:, :3]])
    weight = -loads[:, 2].sum()
    force_error = np.linalg.norm(forces.sum(axis=0)) / weight
    moment = np.cross(places, forces).sum(axis=0) + reactions[:, 3:].sum(axis=0)
    moment_error = np.linalg.norm(moment) / (weight * HEIGHT)
    print(f"{case}: {weight:.1f} kN; out of balance {force_error:.0e}, {moment_error:.0e}")
    if not (force_error < BALANCE_TOLERANCE and moment_error < BALANCE_TOLERANCE):
        raise SystemExit(f"{case}: the reactions do not balance the loads; nothing was written")
    if (reactions[1:, 2] < 0).any():
        raise SystemExit(f"{case}: the base lifts off the soil; nothing was written")


def main() -> None:
    tank = build()
    mesh = Mesh.from_blocks(tank.points, [("quad", cells) for cells in tank.cells.values()], unit=1e3)
    wall_count = len(tank.cells["wall"])
    parts: dict[str, Ints] = {"wall": np.arange(wall_count), "base": np.arange(wall_count, len(mesh))}
    forces = {case: solve_case(case, mesh, parts, loads) for case, loads in load_cases(mesh, parts).items()}
    values = np.stack(list(forces.values()), axis=1) * unit_factors(Kind.SHELL, 1e3, 1e3)
    table = ForceTable.from_array(Kind.SHELL, mesh.ids, list(forces), values, Axes("midside"))
    groups = [
        Group(name, Kind.SHELL, mesh.ids[cells], True, {"thickness": 1e3 * THICKNESSES[name], "concrete": CONCRETE})
        for name, cells in parts.items()
    ]
    source = Source("OpenSees", mesh, [table], dict.fromkeys(forces, "case"), groups, up=(0.0, 0.0, 1.0))
    path = Path(__file__).with_name("forces.h5")
    Hdf5Adapter().write(source, path, compact=True)
    print(f"{path.name}: {len(mesh):,} elements")


if __name__ == "__main__":
    main()
