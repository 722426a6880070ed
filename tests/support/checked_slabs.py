"""The slabs of `solved_slabs`, checked with 16@150 all over."""

import numpy as np
from numpy.testing import assert_allclose

import rcpost
from support.models import BEAM, SLAB, project, section
from support.solved_slabs import solved
from support.ultimate import ULTIMATE

MESHES = [
    {"size": 1}, {"size": 0.5, "turn": 25}, {"size": 0.25}, {"size": 1, "triangles": True, "turn": 25},
    {"size": 0.5, "triangles": True},
]  # fmt: skip


def result_of(thickness=0.25, prepared=lambda source: source, keys=None, **model):
    """The result, and the reactions."""
    source, reactions = solved(thickness=thickness, **model)
    bars = {"top": "16@150", "bottom": "16@150", "bar_angle": model.get("turn", 0)}
    sections = [section(SLAB, thickness=1000 * thickness, elements={"group": "section 1"}, **bars)]
    sections += [section(SLAB, name="wall", elements={"group": "section 2"})] * ("walls" in model)
    sections += [section(BEAM, width=400, height=400, links="8@200")] * (len(source.forces) > 1)
    given = project(*sections, kinds=ULTIMATE, code="en1992-2004") | (keys or {})
    return rcpost.check(given, prepared(source), jobs=1), reactions


def checked(*arguments, **model):
    """The joints, the reactions and the slab's elements."""
    result, reactions = result_of(*arguments, **model)
    return result.tables["punching"], reactions, result.elements[result.elements.section == "slab"]


def assert_alike(values, within=0.1):
    assert_allclose(np.max(values, axis=0), np.min(values, axis=0), rtol=within)
