"""The plate and the cantilever in OpenSees."""

import numpy as np
import pytest

from support.solvers import LENGTH, MODULUS, POISSON, SLAB, THICKNESS, plate


def opensees():
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError) as error:
        pytest.skip(f"needs OpenSeesPy: {error}")
    ops.wipe()
    return ops


def solve(ops, steps=1, algorithm="Linear"):
    ops.system("UmfPack")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.integrator("LoadControl", 1.0)
    ops.test("NormUnbalance", 1e-4, 5)
    ops.algorithm(algorithm)
    ops.analysis("Static")
    assert ops.analyze(steps) == 0


def start_loads(ops):
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)


def build_plate(ops, element, frame=SLAB, shuffled=False, factor=1.0, options=(), cells=12):
    """Hard simple supports, as springs, so that it can lie in any plane.

    The edges' drilling rotation is held too: without it, forces at the nodes are no uniform edge load.
    """
    places, nodes, loads, on_edge = plate(cells, shuffled, triangles=element.endswith(("T", "T3")))
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, MODULUS, POISSON, THICKNESS, 0.0)
    ops.uniaxialMaterial("Elastic", 1, 1e12)
    ops.uniaxialMaterial("Elastic", 2, 1.0)
    start_loads(ops)
    for tag, (place, load, edge) in enumerate(zip(places @ frame[:2], loads @ frame, on_edge, strict=True), 1):
        ops.node(tag, *place)
        ops.load(tag, *(factor * load), 0.0, 0.0, 0.0)
        if edge.any():
            held = [3, 6, *(np.flatnonzero(edge) + 4).tolist()]
            ops.node(tag + 5000, *place)
            ops.fix(tag + 5000, *[1] * 6)
            springs = ("-mat", 2, 2, *[1] * len(held), "-dir", 1, 2, *held, "-orient", *frame[0], *frame[1])
            ops.element("zeroLength", tag + 5000, tag + 5000, tag, *springs)
    for tag, own in enumerate(nodes + 1, 1):
        ops.element(element, tag, *own.tolist(), 1, *options)


def build_beam(ops, element, frame=SLAB, held=((1,) * 6, (0,) * 6)):
    """One element along the frame's x."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for tag in (1, 2):
        ops.node(tag, *(frame[0] * LENGTH * (tag - 1)))
        ops.fix(tag, *held[tag - 1])
    ops.geomTransf("Linear", 1, *frame[2])
    ops.section("Elastic", 1, MODULUS, 0.15, 0.002, 0.003, 12e6, 0.003)
    ops.beamIntegration("Lobatto", 1, 1, 5)
    ops.element(element, 7, 1, 2, *((0.15, MODULUS, 12e6, 0.003, 0.003, 0.002, 1) if "elastic" in element else (1, 1)))
    start_loads(ops)
