"""As a force, an angle or a spacing varies, results jump only at the steps that docs/eurocode-service.md lists."""

import numpy as np
import pytest

import rcpost
from support.analysis import layers_of, placed
from support.fine_layers import uncracked_faces
from support.models import BEAM, SLAB, frames, project, section, shells
from support.sp import SP, check_pair

CONCRETE = {"class": "C30/37", "fctm": 2.9, "Ecm": 33_000}
# What is watched, and the change in it that is too small to matter.
NOTICEABLE = {"crack_width": 0.003, "sigma_s": 2.0, "sigma_c": 0.3, "util_crack_steel": 0.01}
KINDS = {"quasi-permanent": 1.0, "characteristic": 1.3}
SHELL_FORCES, FRAME_FORCES = ("nxx", "nyy", "nxy", "mxx", "myy", "mxy"), ("N", "My", "Mz")
SHELLS = {
    "both faces": section(SLAB, bottom={"x": "16@125", "y": "12@200"}),
    "no top bars": section(SLAB, bottom="16@150", top=None),
    "central mesh": section(SLAB, thickness=200, cover=94, bottom="12@100", top=None),
    "skew": section(SLAB, angle_between=65, bottom="16@150"),
}
FRAMES = {
    "beam": BEAM,
    "column": section(BEAM, width=400, height=400, bottom="3x20", top="3x20", sides="1x20", member="column"),
    "tee": section(BEAM, shape="tee", flange_width=900, flange_thickness=120, top="6x12"),
}


def results(keys, code, forces, cracking="auto"):
    build, names = (shells, SHELL_FORCES) if keys["shape"] == "shell" else (frames, FRAME_FORCES)
    combinations = {kind: {"kind": kind, "factors": {"L": factor}} for kind, factor in KINDS.items()}
    given = project(keys | {"concrete": CONCRETE}, code=code, cracking=cracking) | {"combinations": combinations}
    return rcpost.check(given, build(**dict(zip(names, forces.T, strict=True))), jobs=1).elements


def excess(found, shape):
    """The change between neighbours along the last axis, over what is noticeable or 2 %."""
    values = found[list(NOTICEABLE)].to_numpy(float).reshape(*shape, -1)
    assert not np.isnan(values).any()
    allowed = np.maximum(list(NOTICEABLE.values()), 0.02 * values[..., 1:, :])
    return (np.abs(np.diff(values, axis=-2)) / allowed).max(axis=-1)


def jumps(keys, code, paths, count, results=results):
    """(jump, side, component) the forces on either side of each jump along `count` paths, found by closing in."""
    which, low, size = np.arange(count), np.zeros(count), 1.0
    for steps in (60, 12, 12, 12, 12, 12):
        places = low[:, None] + np.linspace(0, size, steps + 1)
        forces = paths(which[:, None], places)
        found = results(keys, code, forces.reshape(-1, forces.shape[-1]))
        path, step = np.nonzero(excess(found, places.shape) > 1)
        which, low, size = which[path], places[path, step], size / steps
        if not len(path):
            break
    return paths(which[:, None], low[:, None] + [0, size])


def shell_steps(keys, forces):
    """Which principal stresses crack, and which lie within 15 degrees of bars, by a separate uncracked analysis."""
    slab = placed(keys)
    strains = uncracked_faces(forces * np.repeat([1, 1e3], 3), keys["thickness"], layers_of(slab), 33_000)
    x, y, shear = np.moveaxis(strains.reshape(-1, 2, 3), 2, 0)
    stresses = 33_000 * ((x + y) / 2 + np.array([1, -1])[:, None, None] * np.hypot(x - y, shear) / 2)
    angles = np.degrees(np.arctan2(shear, x - y)) / 2 + np.array([0, 90])[:, None, None]
    bars = (0, keys.get("angle_between", 90))
    aligned = [np.abs((angles - each + 90) % 180 - 90) < 15 for each in bars]
    return np.stack([*(stresses * factor > 2.9 for factor in KINDS.values()), *aligned])


@pytest.mark.parametrize("code", ["en1992-2004", "en1992-2023"])
@pytest.mark.parametrize("name", SHELLS)
def test_a_shell_jumps_only_where_it_cracks_or_a_crack_turns_skew(name, code):
    rng, count = np.random.default_rng(1), 30
    start, change = rng.normal(size=(2, count, 6)) * [300, 300, 100, 25, 25, 8] * (rng.random((2, count, 6)) > 0.4)

    def paths(which, places):
        """In turn, a straight line through `start`; and `start` turned by up to 90 degrees."""
        cos, sin = np.cos(np.pi * places), np.sin(np.pi * places)
        turned = []
        for x, y, shear in np.moveaxis(start[which], 2, 0).reshape(2, 3, len(which), 1):
            mean, half = (x + y) / 2, (x - y) / 2 * cos - shear * sin
            turned += [mean + half, mean - half, (x - y) / 2 * sin + shear * cos]
        straight = start[which] + (2 * places[..., None] - 1) * change[which]
        return np.where(which[..., None] % 3 > 0, straight, np.stack(turned, axis=2))

    found = jumps(SHELLS[name], code, paths, count)
    assert len(found) > 5
    before, after = (shell_steps(SHELLS[name], found[:, side]) for side in range(2))
    assert found[~(before != after).any(axis=(0, 1, 3)), 0].tolist() == []


@pytest.mark.parametrize("code", ["en1992-2004", "en1992-2023"])
@pytest.mark.parametrize("name", FRAMES)
def test_a_frame_jumps_only_where_it_cracks(name, code):
    rng, count = np.random.default_rng(2), 30
    start, change = rng.normal(size=(2, count, 3)) * [400, 60, 25] * (rng.random((2, count, 3)) > 0.3)
    found = jumps(FRAMES[name], code, lambda at, places: start[at] + (2 * places[..., None] - 1) * change[at], count)
    assert len(found) > 3
    ratio = results(FRAMES[name], code, found[:, 0]).cracking_ratio.to_numpy()[:, None]
    cracks = (np.abs(ratio / list(KINDS.values()) - 1) < 1e-3).any(axis=1)
    # The minimum steel is asked for face by face, so it steps again as each further face cracks.
    sides = results(FRAMES[name], code, found.reshape(-1, 3)).assign(util_crack_steel=0.0)
    assert found[~cracks & (excess(sides, found.shape[:2])[:, 0] > 1), 0].tolist() == []


@pytest.mark.parametrize("name", FRAMES)
def test_a_cracked_frame_jumps_in_sp_only_where_its_axial_force_becomes_a_tension(name):
    def widths(keys, code, forces):
        load = dict(zip(FRAME_FORCES, forces.T, strict=True))
        found = check_pair(keys | {"concrete": "B25", "steel": "A400"}, load, code=code, options={"cracking": "always"})
        return found.elements.assign(util_crack_steel=0.0, sigma_c=0.0)

    rng, count = np.random.default_rng(2), 30
    start, change = rng.normal(size=(2, count, 3)) * [400, 60, 25]
    found = jumps(
        FRAMES[name], SP, lambda at, places: start[at] + (2 * places[..., None] - 1) * change[at], count, widths
    )
    assert len(found) > 3
    assert np.abs(found[..., 0]).max() < 0.1


@pytest.mark.parametrize("cracking", ["auto", "always"])
@pytest.mark.parametrize("name", ["both faces", "no top bars", "central mesh", *FRAMES])
def test_a_trace_of_one_more_force_changes_results_by_a_trace(name, cracking):
    keys = (SHELLS | FRAMES)[name]
    plain = np.array(
        [[700, 0, 0, 0, 0, 0], [700, 300, 0, 0, 0, 0], [700, 700, 0, 0, 0, 0], [0, 0, 600, 0, 0, 0],
         [0, 0, 0, 40, 0, 0], [0, 0, 0, 40, 40, 0], [0, 0, 0, 40, -8, 0], [0, 0, 0, 0, 0, 35], [0, 200, 0, 40, 0, 0]]
        if name in SHELLS else [[700, 0, 0], [0, 90, 0], [0, 0, 60], [700, 20, 0], [-500, 150, 0]], float,
    )  # fmt: skip
    traces = 1e-3 * np.vstack([np.eye(plain.shape[1]), -np.eye(plain.shape[1])])
    pairs = plain[:, None, None] + traces[:, None] * [[0], [1]]
    found = results(keys, "en1992-2004", pairs.reshape(-1, plain.shape[1]), cracking)
    assert pairs[excess(found, pairs.shape[:3])[..., 0] > 1, 1].tolist() == []


@pytest.mark.parametrize(("code", "steps"), [("en1992-2004", [180]), ("en1992-2023", [])])
def test_the_width_jumps_with_the_spacing_only_between_the_two_formulas_of_2004(code, steps):
    """(7.11) holds up to 5 (30 + 12/2) = 180 mm."""
    spacings = np.arange(100, 260, 2)
    keys = [
        section(SLAB, name=str(each), elements={"ids": [str(number + 1)]}, bottom=f"12@{each}")
        for number, each in enumerate(spacings)
    ]
    widths = rcpost.check(project(*keys, code=code), shells(mxx=np.full(len(keys), 40))).elements.crack_width.to_numpy()
    assert spacings[:-1][np.abs(np.diff(np.log(widths))) > 0.06].tolist() == steps
