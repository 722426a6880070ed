"""What the Eurocode's crack rules need to know of each face of each layout."""

from typing import Any, cast

import numpy as np

from rcpost.checks.base import Check
from rcpost.checks.context import Context
from rcpost.checks.cover import stated_durable_cover
from rcpost.checks.service import ServiceSections, stated_width
from rcpost.codes.eurocode2 import Eurocode
from rcpost.codes.eurocode2.service.faces import FaceTable
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.job import Job
from rcpost.mechanics.service.face_bars import serving_rows
from rcpost.model.arrays import Bools, Floats
from rcpost.model.mesh import Kind


class EurocodeCheck(Check):
    families = ("eurocode",)

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.code = eurocode(context)


def eurocode(context: Context) -> Eurocode:
    return cast(Eurocode, context.code)


def durable_covers(code: Eurocode, layouts: Layouts) -> Floats:
    """(layout, slot) c_min,dur in mm, as stated or by exposure; 0 if neither is stated."""
    rules, shell, stated = code.detailing, layouts.kind == Kind.SHELL, layouts.per_face(stated_durable_cover)
    usual = layouts.per_section(
        lambda each: rules.durable_cover(each.spec.exposure, each.concrete.fck, shell, each.spec.structural_class)
    )
    return np.where(np.isnan(stated), usual[:, None], stated)


def width_limits(code: Eurocode, layouts: Layouts) -> Floats:
    """(layout, slot) w_max of 2004 Table 7.1N, or w_lim,cal of 2023 Tables 9.1 and 9.2, in mm; infinite for none."""
    keys = layouts.stated(lambda s: (s.appearance, code.limits.durable_width(s.exposure)))
    (appearance, durable), c_min_dur = keys.T[..., None], durable_covers(code, layouts)
    cover, stated = layouts.per_face(lambda spec, face: spec.cover.at(face, min)), layouts.per_face(stated_width)
    return np.asarray(code.limits.width(appearance > 0, durable, cover, c_min_dur, stated))


def _stated_bond(spec: Any, face: int) -> float:
    faces = range(3) if spec.shape == "circle" else [face]
    return all(spec.bond.at(each, max) == "good" for each in faces) if spec.bond else np.nan


def good_bond(context: Context) -> Bools:
    """(layout, slot) as stated; else good in walls and columns, and by the bars' height in the pour in the others."""
    layouts, shell = context.layouts, context.kind == Kind.SHELL
    depths, rows = layouts.sections.depths, serving_rows(layouts.sections)
    roll = np.zeros((len(layouts), 1)) if shell else layouts.stated(lambda spec: spec.roll % 360)[:, None]
    lowest = (roll == ((0, 0, 180, 180) if shell else (0, 180, 90, 270))) & ~layouts.round[:, None]
    h, b = depths[:, :1], depths[:, 2:3]
    pour = np.select([roll % 180 == 0, roll % 180 == 90], [h, b], np.hypot(h, b))
    # Bars on a face that is neither the bottom nor the top reach up to the top.
    good = eurocode(context).detailing.good_bond(np.where(lowest, rows.depth[..., 0], pour - rows.depth[..., 0]), pour)
    stated = layouts.per_face(_stated_bond)
    return np.where(np.isnan(stated), good | layouts.are("wall", "column")[:, None] | (rows.total == 0), stated > 0)


class Faces:
    """Arrays indexed as `FaceBars` is, in N and mm. Get it by `context.shared`.

    Attributes:
        centroid: From the face to the centroid of the concrete.
        table: The same faces as the edition's rules take them.
    """

    def __init__(self, context: Context) -> None:
        code, layouts = eurocode(context), context.layouts
        self.bars = bars = context.shared(ServiceSections).analysis.bars
        self.w_lim, self.good_bond = width_limits(code, layouts).ravel(), context.shared(good_bond).ravel()
        steel, concrete, kt = layouts.steel, layouts.concrete, layouts.stated(lambda spec: spec.kt)
        self.ribbed, self.fct, self.es, self.alpha_e, self.kt, ring = (
            np.repeat(each, 4)
            for each in (steel.ribbed, concrete.fctm, steel.Es, steel.Es / concrete.Ecm, kt, layouts.round)
        )
        self.h, self.centroid = layouts.sections.depths.ravel(), layouts.sections.to_face.ravel()
        # A face without bars acts on its whole width.
        spacing, has_ends = np.where(bars.area > 0, bars.spacing, 1.0), (context.kind == Kind.FRAME) & ~ring
        share = code.cracks.width_share(
            bars.width, bars.count, spacing, bars.outer_diameter, has_ends & (bars.count > 1)
        )
        self.table = FaceTable(
            h=self.h, centroid=self.centroid, width=bars.width, area=bars.area, outer_depth=bars.outer_depth,
            mean_depth=bars.mean_depth, rows_depth=bars.rows_depth, cover=bars.cover, side_cover=bars.side_cover,
            diameter=bars.diameter, spacing=bars.spacing,
            width_share=share, ring=ring,
            ribbed=self.ribbed, good_bond=self.good_bond, fct=self.fct, es=self.es, w_lim=self.w_lim,
            k_c=np.repeat(layouts.stated(lambda spec: spec.k_c or np.nan), 4),
            fck=np.repeat(concrete.fck, 4), in_shell=context.kind == Kind.SHELL,
        )  # fmt: skip
