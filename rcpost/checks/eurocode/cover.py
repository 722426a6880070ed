"""The Eurocode's least cover for bond and durability."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.cover import CoverCheck
from rcpost.checks.eurocode.faces import durable_covers, eurocode
from rcpost.checks.naming import about_sections
from rcpost.mapping.bars.layouts import Layouts
from rcpost.model.arrays import Floats, Texts, Values


class Cover(CoverCheck):
    families = ("eurocode",)

    def bond(self, layouts: Layouts, diameter: Floats) -> Floats:
        aggregate = layouts.stated(lambda spec: spec.aggregate)[:, None]
        return np.asarray(eurocode(self.context).detailing.bond_cover(diameter, aggregate))

    def durability(self, layouts: Layouts, has_links: Values) -> Values:
        return durable_covers(eurocode(self.context), layouts)

    def additions(self, layouts: Layouts) -> Values:
        rules = eurocode(self.context).detailing
        worn = layouts.per_face(lambda spec, face: rules.abrasion_cover(spec.exposure) * (face == 1))
        return super().additions(layouts) + worn

    def clauses(self) -> tuple[str, str]:
        rules = eurocode(self.context).detailing
        return rules.cover_clause, rules.durable_cover_clause

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        layouts, usual = self.context.layouts, eurocode(self.context).detailing.usual_deviation
        bars, links, outermost = (given - least for given, least in zip(self.given, self.least(), strict=True))
        spare = np.where(self.present, np.minimum(np.minimum(bars, links), outermost), np.inf).min(axis=1)
        unstated = layouts.stated(lambda spec: spec.cover_deviation is None, bool)
        return about_sections(
            f"The cover of section {{}} meets c_min, but leaves less than the usual {usual:g} mm for deviation. State "
            "cover_deviation to have your allowance checked.",
            layouts.names_where(unstated & (spare >= 0) & (spare < usual - 1e-6)),
        )

    def not_run(self) -> Mapping[str, str]:
        unknown = any(not (spec.exposure or spec.c_min_dur) for spec in self.context.layouts.specs)
        return {"cover for durability": "a section states neither exposure nor c_min_dur"} if unknown else {}


CHECKS = (Cover,)
