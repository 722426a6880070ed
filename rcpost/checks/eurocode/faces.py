"""What the Eurocode's crack rules need to know of each face of each layout."""

import math
from typing import cast

from rcpost.checks.base import Check
from rcpost.checks.context import Context
from rcpost.checks.service import ServiceSections
from rcpost.codes.eurocode2 import Eurocode, limits
from rcpost.codes.eurocode2.service.faces import FaceTable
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
    spec = layout.spec
    circle = spec.shape == "circle"
    if spec.w_lim:
        return min(spec.w_lim.at(each, min) for each in (range(3) if circle else [face]))
    durability = limits.needs_durability_limit(spec.exposure)
    return float(code.limits.width(spec.appearance, durability, spec.cover.at(face, min), spec.c_min_dur or 0))


def has_good_bond(code: Eurocode, layout: Layout, slot: int) -> bool:
    """As stated; else good in walls and columns, and by the bars' height in the pour in slabs and beams."""
    face, h = face_of(layout, slot), layout.height
    one_ring = layout.spec.shape == "circle"
    if stated := layout.spec.bond:
        return all(stated.at(each, max) == "good" for each in (range(3) if one_ring else [face]))
    rows = serving_rows(layout.section, slot)
    if layout.member in ("wall", "column") or not rows:
        return True
    roll = getattr(layout.spec, "roll", 0) % 360
    lowest_face = {0: 0, 180: 1, 90: 2, 270: 3}.get(roll) if not one_ring else None
    pour = _depth(layout, 2) if roll in (90, 270) else h if roll in (0, 180) else math.hypot(h, _depth(layout, 2))
    # Bars on a face that is neither the bottom nor the top reach up to the top.
    return bool(code.detailing.good_bond(rows[0].depth if face == lowest_face else pour - rows[0].depth, pour))


class Faces:
    """Arrays indexed as `FaceBars` is, in N and mm. Get it by `context.shared`.

    Attributes:
        centroid: From the face to the centroid of the concrete.
        table: The same faces as the edition's rules take them.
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
        b, count, spacing, diameter, has_ends = context.per_face(_outer_row).T
        self.table = FaceTable(
            h=self.h, centroid=self.centroid, width=bars.width, area=bars.area, outer_depth=bars.outer_depth,
            mean_depth=bars.mean_depth, rows_depth=bars.rows_depth, cover=bars.cover, side_cover=bars.side_cover,
            diameter=bars.diameter, spacing=bars.spacing,
            width_share=code.cracks.width_share(b, count, spacing, diameter, has_ends > 0), ring=bars.taper > 0,
            ribbed=self.ribbed, good_bond=self.good_bond, fct=self.fct, es=self.es, w_lim=self.w_lim,
        )  # fmt: skip


def _outer_row(layout: Layout, slot: int) -> tuple[float, ...]:
    """The arguments of `CrackRules.width_share`. A face without bars acts on its whole width."""
    rows = serving_rows(layout.section, slot)
    if not rows:
        return 1.0, 1, 1.0, 1.0, False
    spacing, count, diameter = rows[0].spacing, rows[0].bars.count, rows[0].bars.diameter
    if layout.spec.shape in ("shell", "circle") or count == 1:
        return 1.0, count, spacing, diameter, False
    section = layout.frame
    width = section.height if slot > 1 else (section.flange_width if slot else 0) or section.width
    return width, count, spacing, diameter, True


def _depth(layout: Layout, slot: int) -> float:
    return layout.frame.width if face_of(layout, slot) > 1 else layout.height


def _centroid(layout: Layout, slot: int) -> float:
    if layout.spec.shape != "tee" or slot > 1:
        return _depth(layout, slot) / 2
    return layout.height - layout.frame.centroid if slot else layout.frame.centroid
