import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost import InputError, Mesh
from rcpost.mapping.job import prepare
from rcpost_adapters.opensees import OpenSeesModel
from support.models import SLAB, check_one, grid, project, shells
from support.opensees_models import opensees, solve

HEAVY = SLAB | {"top": "20@100"}


def test_forces_are_averaged_by_area_in_common_axes_and_the_raw_result_is_kept():
    points, quads = grid(3, 1)
    points[:, 0] = np.array([0, 1, 4, 9])[points[:, 0].astype(int)]
    quads[1] = quads[1, [0, 3, 2, 1]]  # x along global Y, and z down
    mesh = Mesh.from_blocks(points, [("quad", quads)])
    source = shells(mesh, mxx=[-80, 10, -20], myy=[-30, 40, 0], vx=[50, 0, 0], vy=[0, 50, 0])
    keys = project(SLAB, results={"shell_axes": "edge"}, smoothing=[{"points": [[1, 0.5, 0]], "size": 4}])
    result = rcpost.check(keys, source)
    mean, raw = check_one(SLAB, {"mxx": -50, "myy": -15}), check_one(SLAB, {"mxx": -80, "myy": -30})
    assert_allclose(result.elements.crack_width, [mean.crack_width, mean.crack_width, 0])
    assert_allclose(
        result.elements.loc[0, ["crack_width_raw", "utilisation_raw"]].astype(float), [raw.crack_width, raw.utilisation]
    )
    assert result.elements.smoothed.tolist() == [1, 1, 0]
    assert any("smoothed in 2 elements" in warning for warning in result.summary["warnings"])


def test_shear_is_not_averaged_away_and_missing_forces_spoil_their_region():
    points, quads = grid(4, 1)
    mesh = Mesh.from_blocks(points, [("quad", quads)])
    smoothing = [{"points": [[1, 0.5, 0], [3, 0.5, 0]], "size": 2}]
    job = prepare(project(SLAB, smoothing=smoothing), shells(mesh, vx=[90, -90, 0, 0], mxx=[1, 3, 1, np.nan]))
    forces = job.parts[0].chunk().read()[:, 0]
    assert_allclose(forces[:, [3, 6]], [[2e3, 90], [2e3, -90], [np.nan, 0], [np.nan, 0]])


def test_a_region_that_holds_no_element_is_an_error():
    points, quads = grid(2, 2)
    source = shells(Mesh.from_blocks(points, [("quad", quads)]), mxx=np.ones(4))
    with pytest.raises(InputError, match="no slab element has its centre"):
        rcpost.check(project(SLAB, smoothing=[{"points": [[1, 1, 3]], "size": 2}]), source)


@pytest.mark.parametrize(("gap", "smoothed"), [(0.0, 8), (0.3, 8), (-0.7, 8), (0.8, 4)])
def test_a_column_on_a_link_is_smoothed_like_one_that_shares_a_node(gap, smoothed):
    points, quads = grid(6, 2)
    joined, count = 8, len(points)
    points = np.vstack([points, (1, 1, -3), (5, 1, -gap), (5, 1, -3 if gap >= 0 else 3)])
    mesh = Mesh.from_blocks(points, [("quad", quads), ("line", [[count, joined], [count + 2, count + 1]])])
    job = prepare(project(SLAB, smoothing=[{"size": 2}]), shells(mesh, mxx=np.arange(12.0)))
    assert len(job.unsmoothed) == smoothed


def flat_slab_bay(divisions):
    """An inner 6 m bay of a flat slab under 10 kN/m2, with its column in the middle."""
    ops = opensees()
    points, quads = grid(divisions, divisions, 6 / divisions)
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, 33e6, 0.2, 0.25, 0.0)
    for tag, (x, y, z) in enumerate([*points.tolist(), (3.0, 3.0, -3.0)], 1):
        ops.node(tag, x, y, z)
        ops.fix(tag, 1, 1, int(z < 0), int(z < 0 or y % 6 == 0), int(z < 0 or x % 6 == 0), 1)
    for tag, nodes in enumerate((quads + 1).tolist(), 1):
        ops.element("ShellMITC4", tag, *nodes, 1)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    ops.element(
        "elasticBeamColumn", 9999, len(points) + 1, len(points) // 2 + 1, 0.16, 33e6, 14e6, 0.004, 0.002, 0.002, 1
    )
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for tag, count in enumerate(np.bincount(quads.ravel()).tolist(), 1):
        ops.load(tag, 0.0, 0.0, -10 * count * (6 / divisions) ** 2 / 4, 0.0, 0.0, 0.0)
    solve(ops)
    model = OpenSeesModel(ops, "kN", "m")
    model.record("L")
    return model.source()


def test_over_a_column_the_raw_peak_grows_with_the_mesh_and_the_smoothed_one_settles():
    keys = project(HEAVY, cracking="always", smoothing=[{"size": 1.0}])
    coarse, fine = (rcpost.check(keys, flat_slab_bay(divisions)).elements for divisions in (24, 48))
    coarse, fine = coarse[coarse.smoothed == 1], fine[fine.smoothed == 1]
    assert (len(coarse), len(fine)) == (16, 64)
    assert fine.crack_width_raw.max() > 1.15 * coarse.crack_width_raw.max()
    assert fine.crack_width.max() == pytest.approx(coarse.crack_width.max(), rel=0.02)
