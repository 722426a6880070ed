"""What the Eurocode's crack rules need to know of each face of each layout."""

import math
from typing import cast

import numpy as np

from rcpost.checks.base import Check
from rcpost.checks.context import Context
from rcpost.checks.service import ServiceSections
from rcpost.codes.eurocode2 import Eurocode, cracking_2023, detailing, limits
from rcpost.mapping.bars.layouts import Layout
from rcpost.mapping.job import Job
from rcpost.mechanics.service.face_bars import serving_rows


class EurocodeCheck(Check):
    families = ("eurocode",)

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.code = eurocode(context)


def eurocode(context: Context) -> Eurocode:
    return cast(Eurocode, context.code)


def face_of(layout: Layout, slot: int) -> int:
    """The index in `FACES` of a slot of `FaceBars`."""
    return slot // 2 if layout.spec.shape == "shell" else slot


def width_limit(code: Eurocode, layout: Layout, face: int) -> float:
    """w_max of 2004 Table 7.1N, or w_lim,cal of 2023 Tables 9.1 and 9.2, in mm; infinite if there is none."""
    spec, parameters = layout.spec, code.parameters
    circle = spec.shape == "circle"
    if spec.w_lim:
        return min(spec.w_lim.at(each, min) for each in (range(3) if circle else [face]))
    limit = parameters.w_appearance if spec.appearance else math.inf
    if not limits.needs_durability_limit(spec.exposure):
        return limit
    k_surf = limits.k_surf(spec.cover.at(face, min), spec.c_min_dur) if code.second_generation and spec.c_min_dur else 1
    return min(limit, float(k_surf * parameters.w_durability))


def has_good_bond(code: Eurocode, layout: Layout, slot: int) -> bool:
    """As stated; else good in walls and columns, and by the bars' height in the pour in slabs and beams."""
    face, h = face_of(layout, slot), layout.height
    one_ring = layout.spec.shape == "circle"
    if stated := layout.spec.bond:
        return all(stated.at(each, max) == "good" for each in (range(3) if one_ring else [face]))
    rows = serving_rows(layout.section, slot)
    if layout.member in ("wall", "column") or not rows:
        return True
    good_bond = detailing.good_bond_2023 if code.second_generation else detailing.good_bond_2004
    roll = getattr(layout.spec, "roll", 0) % 360
    lowest_face = {0: 0, 180: 1, 90: 2, 270: 3}.get(roll) if not one_ring else None
    pour = _depth(layout, 2) if roll in (90, 270) else h if roll in (0, 180) else math.hypot(h, _depth(layout, 2))
    # Bars on a face that is neither the bottom nor the top reach up to the top.
    return bool(good_bond(rows[0].depth if face == lowest_face else pour - rows[0].depth, pour))


class Faces:
    """Arrays indexed as `FaceBars` is, in N and mm. Get it by `context.shared`.

    Attributes:
        centroid: From the face to the centroid of the concrete.
        zone_depth, width_share, larger_cover, k_b: The terms of the 2023 rules that no load changes.
    """

    def __init__(self, context: Context) -> None:
        code = eurocode(context)
        self.bars = context.shared(ServiceSections).analysis.bars
        self.w_lim = context.per_face(lambda layout, slot: width_limit(code, layout, face_of(layout, slot)))
        self.good_bond = context.per_face(lambda layout, slot: has_good_bond(code, layout, slot)).astype(bool)
        self.ribbed = context.per_face(lambda layout, _: layout.steel.ribbed).astype(bool)
        self.fct = context.per_face(lambda layout, _: layout.concrete.fctm)
        self.es = context.per_face(lambda layout, _: layout.steel.Es)
        self.alpha_e = context.per_face(lambda layout, _: layout.steel.Es / layout.concrete.Ecm)
        self.kt = context.per_face(lambda layout, _: layout.spec.kt)
        self.h = context.per_face(_depth)
        self.centroid = context.per_face(_centroid)
        bars = self.bars
        self.zone_depth = cracking_2023.zone_depth(bars.outer_depth, bars.diameter, bars.rows_depth)
        self.width_share = context.per_face(_width_share)
        self.larger_cover = np.maximum(bars.cover, bars.side_cover)
        self.k_b = cracking_2023.k_b(self.good_bond)


def _width_share(layout: Layout, slot: int) -> float:
    rows = serving_rows(layout.section, slot)
    if not rows:
        return 1.0
    spacing, count, diameter = rows[0].spacing, rows[0].bars.count, rows[0].bars.diameter
    if layout.spec.shape in ("shell", "circle") or count == 1:
        return float(cracking_2023.effective_width_share(spacing, diameter))
    section = layout.frame
    width = section.height if slot > 1 else (section.flange_width if slot else 0) or section.width
    return float(cracking_2023.row_width_share(width, count, spacing, diameter))


def _depth(layout: Layout, slot: int) -> float:
    return layout.frame.width if face_of(layout, slot) > 1 else layout.height


def _centroid(layout: Layout, slot: int) -> float:
    if layout.spec.shape != "tee" or slot > 1:
        return _depth(layout, slot) / 2
    return layout.height - layout.frame.centroid if slot else layout.frame.centroid
