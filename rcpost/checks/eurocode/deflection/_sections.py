"""The sections of a floor's plates and beams at a given age."""

from typing import NamedTuple, cast

import numpy as np

from rcpost.codes.eurocode2 import Eurocode
from rcpost.codes.eurocode2.editions import ASSUMED_CREEP
from rcpost.mapping.ageing import INDOORS, drying_of
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.job import Job
from rcpost.mechanics.plates.sections import Bending, bending, polygon_zone, strip_zone
from rcpost.model.arrays import Floats
from rcpost.model.errors import InputError
from rcpost.model.sections import by_direction
from rcpost.project.keys.long_term import DeflectionKeys

_CIRCLE = 48


class Age(NamedTuple):
    """Per layout."""

    creep: Floats
    modulus: Floats
    shrinkage: Floats


class Ages(NamedTuple):
    final: Age
    at_partitions: Age
    brief: Age


def ages_of(job: Job, keys: DeflectionKeys, layouts: Layouts) -> Ages:
    """Creep and shrinkage grow as the section's `ageing` has it, or as they do indoors."""
    code, ecm = cast(Eurocode, job.code), layouts.concrete.Ecm
    creep, shrinkage, crept, shrunk = np.zeros((4, len(layouts)))
    for number, (spec, concrete, steel) in enumerate(layouts.used_sections):
        if keys.shrinkage is None and spec.ageing is None:
            cause = f'shrinkage is not given, and section "{spec.name}" has no ageing to work it out from'
            raise InputError(f"{job.project.place}, [deflection]", cause, "Add shrinkage = 0.0004, or your own figure.")
        own, ageing = layouts.spec_of == number, spec.ageing or INDOORS
        drying, days = (
            drying_of(spec, concrete.fck, layouts.height[own]),
            np.array([[keys.partitions_at], [ageing.life]]),
        )
        # A modular ratio stands for short and lasting loads alike, so it may say too little of creep.
        implied = max(ASSUMED_CREEP, (spec.modular_ratio or 0) * concrete.Ecm / steel.Es - 1)
        creep[own] = implied if spec.creep is None else spec.creep
        early, late = code.ageing.shrinkage(drying, days)
        shrinkage[own], shrunk[own] = late if keys.shrinkage is None else keys.shrinkage, np.minimum(early / late, 1)
        crept[own] = np.minimum(np.divide(*code.ageing.creep(drying, ageing.loaded_at, days)), 1)

    def age(creep: Floats, shrinkage: Floats) -> Age:
        return Age(creep, np.minimum(code.materials.effective_modulus(ecm, creep), ecm), shrinkage)

    return Ages(age(creep, shrinkage), age(creep * crept, shrinkage * shrunk), age(0 * creep, 0 * shrinkage))


def _materials(layouts: Layouts, age: Age, keys: DeflectionKeys) -> list[Floats]:
    fct = keys.tension_factor * layouts.concrete.fctm
    return [each[:, None, None] for each in (layouts.steel.Es, layouts.concrete.Ecm, age.modulus, fct, age.shrinkage)]


def plate_sections(layouts: Layouts, age: Age, keys: DeflectionKeys) -> Bending:
    """(layout, direction, face) per mm of width. Skew y bars count by the fourth power of their sine."""
    shells, h = layouts.shells, layouts.height[:, None, None]
    areas, levels = (by_direction(each).reshape(len(h), 2, 1, -1) for each in (shells.areas, shells.levels))
    areas = areas * np.column_stack([np.ones(len(h)), (1 - shells.skew**2) ** 2])[..., None, None]
    depths = h[..., None] / 2 - levels * np.array([[1], [-1]])
    return bending(strip_zone, h, areas + 0 * depths, depths, *_materials(layouts, age, keys))


def beam_sections(layouts: Layouts, ups: Floats, plate_inertia: Floats, age: Age, keys: DeflectionKeys) -> Bending:
    """(layout, 1, face) bent about a level axis.

    Args:
        ups: (layout, 2) the upward direction in the section's y and z.
        plate_inertia: Of a rib's flange about its own middle, which is taken off because the slab has it.
    """
    frames, outlines = layouts.frames, layouts.frames.outlines
    count = max(outlines.corners.shape[1], _CIRCLE * bool(outlines.round.any()))
    slots = np.minimum(np.arange(count), np.maximum(outlines.corner_counts - 1, 0)[:, None])
    corners = np.take_along_axis(np.pad(outlines.corners, ((0, 0), (0, 1), (0, 0))), slots[..., None], axis=1)
    turn = 2 * np.pi * np.arange(count) / count
    circles = np.column_stack([np.cos(turn), np.sin(turn)]) * layouts.height[:, None, None] / 2
    corners = np.where(outlines.round[:, None, None], circles, corners)
    senses = np.array([1, -1])[:, None]

    def heights(points: Floats) -> Floats:
        return np.asarray(senses * (points * ups[:, None]).sum(axis=2)[:, None, None])

    top = heights(corners).max(axis=3, keepdims=True)
    below, depths = top - heights(corners), top - heights(frames.bars[..., :2])
    zone = polygon_zone((corners * (ups[:, ::-1] * (1, -1))[:, None]).sum(axis=2)[:, None, None] + 0 * below, below)
    whole = bending(
        zone, below.max(axis=3), frames.bar_areas[:, None, None] + 0 * depths, depths, *_materials(layouts, age, keys)
    )
    stiffness = (age.modulus * plate_inertia)[:, None, None]
    first, second = (np.maximum(1 - stiffness * each, 0.5) for each in (whole.uncracked, whole.cracked * (1, 0)))
    return Bending(
        whole.uncracked / first, whole.cracked / second, whole.shrinks, whole.shrinks_cracked,
        whole.cracking_moment * first, whole.core, whole.arm,
    )  # fmt: skip
