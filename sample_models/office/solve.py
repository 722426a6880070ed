"""Solve the office with OpenSeesPy, in kN and m, and write forces.h5 beside this script."""

from pathlib import Path

import numpy as np
import openseespy.opensees as ops
from geometry import FRAME_SECTIONS, STOREY_HEIGHT, STOREYS, THICKNESSES, Building, build
from loads import load_cases

from rcpost.model import Axes, ForceTable, Group, Kind, Mesh, Source, unit_factors
from rcpost.model.arrays import Floats, Ints, as_texts
from rcpost_adapters.hdf5 import Hdf5Adapter

CONCRETE, MODULUS, POISSON = "C30/37", 33e6, 0.2
BALANCE_TOLERANCE = 1e-8
# From OpenSees's signs to rcpost's; a frame has a row for each end.
SHELL_SIGNS = np.array([1, 1, 1, -1, -1, -1, 1, 1])
FRAME_SIGNS = np.array([[-1, -1, -1, -1, 1, -1], [1, 1, 1, 1, -1, 1]])
SECTIONS = {Kind.SHELL: list(THICKNESSES), Kind.FRAME: list(FRAME_SECTIONS)}


def define_model(building: Building) -> None:
    """Node tags are the indices of `building.points`, plus 1."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for tag, point in enumerate(building.points.tolist(), 1):
        ops.node(tag, *point)
    # Wall nodes may turn: a held drilling rotation would take in-plane shear that nxy does not report.
    for node in building.supports.tolist():
        turns_held = int(node not in building.cells["core"])
        ops.fix(node + 1, 1, 1, 1, turns_held, turns_held, turns_held)
    for tag, (name, thickness) in enumerate(THICKNESSES.items(), 1):
        ops.section("ElasticMembranePlateSection", tag, MODULUS, POISSON, thickness, 0.0)
        add_elements(building, name, "ShellMITC4", tag)
    for tag, (name, section) in enumerate(FRAME_SECTIONS.items(), 1):
        ops.geomTransf("Linear", tag, *section.local_z)
        moduli = (MODULUS, MODULUS / (2 + 2 * POISSON))
        inertias = (section.torsion, section.inertia_y, section.inertia_z)
        add_elements(building, name, "elasticBeamColumn", section.area, *moduli, *inertias, tag)
    ops.timeSeries("Constant", 1)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")


def add_elements(building: Building, section: str, element_type: str, *arguments: float) -> None:
    for element, nodes in zip(building.ids(section).tolist(), (building.cells[section] + 1).tolist(), strict=True):
        ops.element(element_type, element, *nodes, *arguments)


def solve_case(case: str, loads: Floats) -> None:
    """Replace the loads of the last case and solve."""
    ops.remove("loadPattern", 1)
    ops.pattern("Plain", 1, 1)
    for node in np.flatnonzero(loads.any(axis=1)).tolist():
        ops.load(node + 1, *loads[node].tolist(), 0.0, 0.0, 0.0)
    if ops.analyze(1) != 0:
        raise SystemExit(f"{case}: OpenSees found no solution")
    ops.reactions()  # Until this call, ShellMITC4 reports the forces of the step before.


def check_balance(case: str, building: Building, loads: Floats) -> None:
    """Stop unless the reactions cancel the loads' force, and their moment about the origin."""
    reactions = np.array([ops.nodeReaction(tag) for tag in (building.supports + 1).tolist()])
    force, moment = loads.sum(axis=0), np.cross(building.points, loads).sum(axis=0)
    reaction_moments = reactions[:, 3:] + np.cross(building.points[building.supports], reactions[:, :3])
    force_error = np.linalg.norm(force + reactions[:, :3].sum(axis=0)) / np.linalg.norm(force)
    moment_error = np.linalg.norm(moment + reaction_moments.sum(axis=0)) / np.linalg.norm(moment)
    print(f"{case}: {force.round(1)} kN, {moment.round(1)} kNm; out of balance {force_error:.0e}, {moment_error:.0e}")
    if not (force_error < BALANCE_TOLERANCE and moment_error < BALANCE_TOLERANCE):
        raise SystemExit(f"{case}: the reactions do not balance the loads; nothing was written")


def element_ids(building: Building, kind: Kind) -> Ints:
    return np.concatenate([building.ids(name) for name in SECTIONS[kind]])


def read_forces(kind: Kind, ids: Ints) -> Floats:
    """In N and mm: the mean of a shell's four Gauss points, or both ends of a frame."""
    if kind == Kind.SHELL:
        points = np.array([ops.eleResponse(element, "stresses") for element in ids.tolist()])
        values = points.reshape(-1, 4, 8).mean(axis=1) * SHELL_SIGNS
    else:
        ends = np.array([ops.eleResponse(element, "localForce") for element in ids.tolist()])
        values = ends.reshape(-1, 2, 6) * FRAME_SIGNS
    return values * unit_factors(kind, 1e3, 1e3)


def dimensions(section: str) -> dict[str, float | str]:
    return {"thickness": 1e3 * THICKNESSES[section]} if section in THICKNESSES else FRAME_SECTIONS[section].dimensions


def groups(building: Building, mesh: Mesh) -> list[Group]:
    """The sections, then the storeys. A storey is a slab with the walls and columns under it."""
    found = [
        Group(name, kind, as_texts(building.ids(name)), True, {**dimensions(name), "concrete": CONCRETE})
        for kind, names in SECTIONS.items()
        for name in names
    ]
    storeys = np.ceil((mesh.centres[:, 2] / STOREY_HEIGHT).round(6))
    for storey in range(1, STOREYS + 1):
        found += [Group(f"storey_{storey}", k, mesh.ids[(storeys == storey) & (mesh.kinds == k)]) for k in SECTIONS]
    return found


def main() -> None:
    building = build()
    define_model(building)
    cases = load_cases(building)
    ids = {kind: element_ids(building, kind) for kind in SECTIONS}
    forces: dict[Kind, list[Floats]] = {kind: [] for kind in SECTIONS}
    for case, loads in cases.items():
        solve_case(case, loads)
        check_balance(case, building, loads)
        for kind in SECTIONS:
            forces[kind].append(read_forces(kind, ids[kind]))
    axes = {Kind.SHELL: Axes("midside"), Kind.FRAME: Axes("reference")}
    tables = [ForceTable.from_array(k, ids[k], list(cases), np.stack(forces[k], axis=-2), axes[k]) for k in SECTIONS]
    blocks = [("quad" if name in THICKNESSES else "line", cells) for name, cells in building.cells.items()]
    mesh = Mesh.from_blocks(building.points, blocks, unit=1e3)
    source = Source("OpenSees", mesh, tables, dict.fromkeys(cases, "case"), groups(building, mesh), up=(0.0, 0.0, 1.0))
    path = Path(__file__).with_name("forces.h5")
    Hdf5Adapter().write(source, path, compact=True)
    print(f"{path.name}: {len(mesh):,} elements")


if __name__ == "__main__":
    np.set_printoptions(suppress=True)
    main()
