"""The stresses that a sheet draws add up to the forces: equilibrium."""

import numpy as np
import pytest
from matplotlib.path import Path
from numpy.testing import assert_allclose

from rcpost.mapping.job import prepare
from rcpost.output.sheet.build import build_sheet
from support.models import BEAM, SLAB, frames, project, section, shells

TEE = section(BEAM, shape="tee", flange_width=800, flange_thickness=120)
ROUND = section(BEAM, shape="circle", diameter=500, bars="6x20", width=None, height=None, bottom=None, top=None)


def drawn(keys, source, kind, **more):
    """The profiles, and the factor on the forces that they stand for."""
    content = build_sheet(prepare(project(keys, kinds=[kind], **more), source), 0)
    lines = {line.symbol: line.values[0] for step in content.chapters[0].steps for line in step.quantities}
    return content.chapters[0].profiles, lines


def frame_resultants(profile):
    """N in kN, and the size of the moment in kNm, summed over a raster of the drawn outline and the bars."""
    cut = profile.cut
    low, high = cut.outline.min(axis=0), cut.outline.max(axis=0)
    shares = (np.arange(500) + 0.5) / 500
    places = low + (high - low) * np.stack(np.meshgrid(shares, shares), axis=-1).reshape(-1, 2)
    places = places[Path(cut.outline).contains_points(places)]
    concrete = np.interp(places[:, 1], profile.levels, profile.stresses) * np.prod(high - low) / 500**2
    forces = np.append(concrete, profile.bar_stresses * np.pi * cut.bars[:, 2] ** 2 / 4)
    return forces.sum() / 1e3, np.hypot(*(forces @ np.vstack([places, cut.bars[:, :2]]))) / 1e6


@pytest.mark.parametrize("keys", [BEAM, TEE, ROUND], ids=["rectangle", "tee", "circle"])
@pytest.mark.parametrize(("my", "mz"), [(120.0, 40.0), (-80.0, -30.0), (10.0, 0.0)])
@pytest.mark.parametrize("kind", ["characteristic", "ultimate"])
def test_a_frame_carries_its_forces(keys, my, mz, kind):
    (profile,), lines = drawn(keys, frames(N=-400.0, My=my, Mz=mz), kind)
    factor = lines["N_Rd"] / -400 if kind == "ultimate" else 1
    assert_allclose(frame_resultants(profile), factor * np.array([-400, np.hypot(my, mz)]), rtol=0.02)


def test_sagging_is_drawn_with_the_tension_below():
    (profile,), _ = drawn(TEE, frames(My=120.0), "characteristic")
    assert profile.strains[0] > 0 > profile.strains[-1]
    assert np.ptp(profile.cut.outline[profile.cut.outline[:, 1] > 0, 0]) == pytest.approx(800)


def strip_resultants(profile):
    """n in kN/m and m in kNm/m, with 12@150 in each layer."""
    levels, first = np.unique(profile.cut.bars[:, 1], return_index=True)
    bars = profile.bar_stresses[first] * np.pi * 36 / 150
    n = np.trapezoid(profile.stresses, profile.levels) + bars.sum()
    return n, -(np.trapezoid(profile.stresses * profile.levels, profile.levels) + bars @ levels) / 1e3


@pytest.mark.parametrize("scale", [0.2, 1.0], ids=["uncracked", "cracked"])
def test_a_twisted_shell_carries_its_forces_along_both_bars(scale):
    forces = {"nxx": -150.0, "nyy": 60.0, "nxy": 40.0, "mxx": 50.0, "myy": -20.0, "mxy": 15.0}
    profiles, _ = drawn(SLAB, shells(**{name: scale * value for name, value in forces.items()}), "characteristic")
    assert_allclose(list(map(strip_resultants, profiles)), scale * np.array([[-150, 50], [60, -20]]), rtol=0.005)


@pytest.mark.parametrize("law", ["parabola", "block"])
def test_a_strip_at_failure_carries_its_resistance(law):
    source = shells(nxx=-900.0, mxx=70.0, nyy=-1500.0, myy=-90.0)
    profiles, lines = drawn(SLAB, source, "ultimate", parameters={"concrete_law": law})
    expected = [[lines[f"n_{axis},Rd"], lines[f"m_{axis},Rd"]] for axis in "xy"]
    assert_allclose(list(map(strip_resultants, profiles)), expected, rtol=0.015)


@pytest.mark.parametrize(
    ("keys", "forces"),
    [
        (BEAM, {"N": -50.0, "My": 150.0, "Mz": 8.0}),
        (SLAB, {"myy": -60.0, "mxy": 5.0, "nyy": -40.0}),
        (SLAB, {"mxx": 60.0}),
    ],
)
def test_under_sp_63_the_picture_has_the_bar_stress_of_the_working(keys, forces):
    source = (shells if keys is SLAB else frames)(**forces)
    content = build_sheet(prepare(project(keys), source, "sp63"), 0)
    step = next(step for step in content.chapters[0].steps if step.title == "Crack opening")
    stresses = next(line.values for line in step.quantities if line.symbol == "σ_s")
    assert_allclose(
        max(profile.bar_stresses.max() for profile in content.chapters[0].profiles), max(stresses), rtol=1e-3
    )


def test_snip_has_no_plane_of_strains_to_draw():
    content = build_sheet(prepare(project(BEAM), frames(My=150.0), "snip-2.03.01-84"), 0)
    assert content.chapters[0].steps
    assert not content.chapters[0].profiles
