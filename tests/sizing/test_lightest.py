"""The choice per element against an exhaustive search that knows only `rcpost.check` and the notation."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from support.models import BEAM, SLAB, frames, project, section, shells

LAYERS = ("bottom_x", "bottom_y", "top_x", "top_y")
FACTORS = {"quasi-permanent": 1.0, "characteristic": 1.25, "ultimate": 1.7}
COMBINATIONS = {kind: {"kind": kind, "factors": {"L": factor}} for kind, factor in FACTORS.items()}
MATERIALS = {"sp63": {"concrete": "B30", "steel": "A500"}}


def area(count, diameter):
    return count * np.pi * diameter**2 / 4


def job(*sections, code="en1992-2023", **design):
    sections = [section(each, **MATERIALS.get(code, {})) for each in sections]
    return project(*sections, code=code, design=design) | {"combinations": COMBINATIONS}


def passing(keys, candidates, source_of, forces, code):
    """(candidate, element) whether it passes, from one check of a model that holds every pair."""
    count = len(next(iter(forces.values())))
    ranges = [f"{number * count + 1}-{(number + 1) * count}" for number in range(len(candidates))]
    sections = [section(keys, elements=ids, **bars) for ids, bars in zip(ranges, candidates, strict=True)]
    source = source_of(**{name: np.tile(values, len(candidates)) for name, values in forces.items()})
    return (rcpost.check(job(*sections, code=code), source).elements.status == "pass").to_numpy().reshape(-1, count)


def lightest(weights, passes):
    least = np.where(passes, np.array(weights)[:, None], np.inf).min(axis=0)
    return np.where(np.isinf(least), np.nan, least)


def shell_forces(count, seed):
    random = np.random.default_rng(seed)
    scales = {"nxx": 120, "nyy": 120, "nxy": 40, "mxx": 30, "myy": 30, "mxy": 12, "vx": 25, "vy": 25}
    return {name: random.normal(0, scale, count) for name, scale in scales.items()}


def shell_candidates(diameters, spacings):
    meshes = list(product(product(diameters, spacings), repeat=4))
    texts = [[f"{d}@{s}" for d, s in mesh] for mesh in meshes]
    bars = [{"bottom": {"x": a, "y": b}, "top": {"x": c, "y": d}} for a, b, c, d in texts]
    return bars, [sum(area(1000 / s, d) for d, s in mesh) for mesh in meshes]


def required(design):
    return design.elements[[f"required_{layer}" for layer in LAYERS]].sum(axis=1, skipna=False)


@pytest.mark.parametrize("code", ["en1992-2023", "pren1992-2021", "en1992-2004", "sp63"])
def test_shells_get_what_exhaustive_search_gives(code):
    forces, (candidates, weights) = shell_forces(40, seed=1), shell_candidates((10, 14), (100, 220))
    expected = lightest(weights, passing(SLAB, candidates, shells, forces, code))
    design = rcpost.design(job(SLAB, code=code, diameters=[10, 14], spacings=[100, 220]), shells(**forces))
    assert len(np.unique(expected.round())) > 8
    assert_allclose(required(design), expected)
    assert design.elements.proven.all()
    assert (design.elements.status[~np.isnan(expected)] == "pass").all()


def test_the_quick_search_passes_and_comes_close_to_exhaustive_search():
    forces, (candidates, weights) = shell_forces(60, seed=2), shell_candidates((10, 14), (100, 220))
    passes = passing(SLAB, candidates, shells, forces, "en1992-2023")
    design = rcpost.design(job(SLAB, diameters=[10, 14], spacings=[100, 220], search="quick"), shells(**forces))
    sized = design.elements[required(design).notna()]
    for index, (a, b, c, d) in zip(sized.index, sized[[f"lightest_{n}" for n in LAYERS]].to_numpy(), strict=True):
        assert passes[candidates.index({"bottom": {"x": a, "y": b}, "top": {"x": c, "y": d}}), index]
    assert len(sized) == passes.any(axis=0).sum()
    assert required(design).sum() < 1.01 * np.nansum(lightest(weights, passes))
    assert not design.elements.proven.all()


@pytest.mark.parametrize("search", ["quick", "exhaustive"])
def test_wider_bars_that_pass_are_found_beyond_closer_ones_that_fail(search):
    # EN 1992-1-1:2004, 7.3.4(3): beyond 5 (c + φ/2) = 280 mm the crack spacing is 1.3 (h - x), here less than (7.11).
    keys = section(SLAB, thickness=200, cover=50, w_lim=0.25)
    spacings, source = [250, 270, 290], shells(mxx=[17.0])
    settings = {"code": "en1992-2004", "cracking": "always"}
    verdicts = [
        rcpost.check(project(section(keys, bottom=f"12@{s}", top="12@290"), **settings), source).passed
        for s in spacings
    ]
    assert verdicts[1:] == [False, True]
    catalogue = {"diameters": 12, "spacings": [100, *spacings], "search": search}
    assert rcpost.design(project(keys, design=catalogue, **settings), source).elements.lightest_bottom_x[0] == "12@290"


def test_beams_get_what_exhaustive_search_gives_alone_and_together():
    random = np.random.default_rng(3)
    forces = {"My": random.uniform(-90, 90, 12), "Vz": random.uniform(0, 130, 12), "N": random.normal(0, 50, 12)}
    keys = section(BEAM, width=250, height=440, links="8@200")
    rows = [(count, d) for d, most in ((12, 6), (20, 4)) for count in range(2, most + 1)]
    options = list(product(rows, rows, [(0, 0), (1, 12), (1, 20)], (100, 250)))
    candidates = [
        {"bottom": "{}x{}".format(*b), "top": "{}x{}".format(*t), "sides": "{}x{}".format(*s), "links": f"8@{pitch}"}
        for b, t, s, pitch in options
    ]
    link = 2 * (250 - 68) + 2 * (440 - 68)
    weights = np.array([area(*b) + area(*t) + 2 * area(*s) + area(link / pitch, 8) for b, t, s, pitch in options])
    passes = passing(keys, candidates, frames, forces, "en1992-2023")
    catalogue = {"frame_diameters": [12, 20], "rows": 1, "link_diameters": 8, "link_spacings": [100, 250]}
    design = rcpost.design(job(keys, link_legs=2, **catalogue), frames(**forces))
    found = design.elements
    total = found.required_bottom + found.required_top + 2 * found.required_sides + found.required_links * link / 2000
    assert_allclose(total, lightest(weights, passes))
    assert_allclose(design.tonnage.mean_after, 7850e-6 * weights[passes.all(axis=1)].min())
    assert design.passed


def test_trials_in_a_few_combinations_give_what_all_of_them_give(monkeypatch):
    random, forces = np.random.default_rng(4), shell_forces(120, seed=4)
    factors = np.vstack([random.uniform(0.2, 0.9, (30, 2)), [[1.5, 0], [0, 1.5], [-0.3, 0.01]]]).tolist()
    combinations = {f"U{n}": {"kind": "ultimate", "factors": {"A": a, "B": b}} for n, (a, b) in enumerate(factors)}
    keys = job(SLAB, search="quick") | {"combinations": combinations}
    source = shells(element=np.tile(np.arange(1, 61), 2), case=np.repeat(["A", "B"], 60), **forces)
    monkeypatch.setattr("rcpost.sizing.searching.required.governing", lambda demands, usual, every: every[-3:-2])
    brief = rcpost.design(keys, source)
    monkeypatch.setattr("rcpost.sizing.searching.required.governing", lambda demands, usual, every: every)
    # The quick search ends a little differently from another start.
    assert brief.passed and required(brief).sum() == pytest.approx(required(rcpost.design(keys, source)).sum(), 0.02)


def test_a_layer_is_left_out_only_on_request():
    source, keys = shells(mxx=[40.0]), section(SLAB, bottom=None, top=None)
    catalogue = {"diameters": [8, 12], "spacings": 150}
    assert rcpost.design(project(keys, design=catalogue), source).elements.lightest_top_x[0] == "8@150"
    bare = rcpost.design(project(keys, design=catalogue | {"empty_layers": True}), source)
    assert bare.passed
    assert bare.elements.lightest_top_x[0] == "none" != bare.elements.lightest_bottom_x[0]
