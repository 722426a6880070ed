"""Limits on service stresses, and the threshold of non-linear creep."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, utilisation
from rcpost.checks.context import SERVICE_KINDS, Block, Context
from rcpost.checks.eurocode.faces import EurocodeCheck, eurocode
from rcpost.checks.naming import about_elements
from rcpost.checks.service import ServiceSections, service_stresses
from rcpost.codes.eurocode2.editions import ASSUMED_CREEP
from rcpost.codes.eurocode2.exposure import needs_concrete_stress_limit
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Texts
from rcpost.project.keys.actions import CombinationKind


class Stresses(EurocodeCheck):
    """The stresses themselves. The analysis is void, and fails, where bars yield or concrete crushes.

    Columns of elements.csv, in service:
        sigma_s, sigma_c: The largest tension in a bar and compression in the concrete, in MPa. Both are positive.
        cracking_ratio: The largest tension in the uncracked section, over fctm; under SP and SNiP, over γ R_bt,ser.
    """

    state_fields = ("sigma_s", "sigma_c", "cracking_ratio")
    order = 5

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        context.shared(ServiceSections)
        self.fck = context.layouts.concrete.fck
        self.fyk = context.layouts.steel.fyk

    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        return SERVICE_KINDS

    def run(self, block: Block) -> Iterator[Outcome]:
        stresses, service = block.shared(service_stresses), self.context.service
        yield Outcome("sigma_s", stresses.sigma_s, service, status=stresses.status)
        yield Outcome("sigma_c", stresses.sigma_c, service)
        yield Outcome("cracking_ratio", stresses.cracking_ratio, service)
        for name, symbol, stress, strength in (
            ("util_steel_stress", "f_yk", stresses.sigma_s, self.fyk[block.layout_of]),
            ("util_concrete_stress", "f_ck", stresses.sigma_c, self.fck[block.layout_of]),
        ):
            if len(beyond := np.flatnonzero(stress > strength[:, None])):
                note = block.trace.topic("Stress beyond the material's strength", service, beyond)
                limit = note(symbol, strength[beyond // len(service)], "MPa")
                ratio = utilisation(stress.ravel()[beyond], limit)
                yield Outcome(name, note(name, ratio, "", "", f"σ/{symbol}"), service, beyond, NOT_APPLICABLE)

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        if self.context.options.cracking != "always" and not len(self.context.service_columns("characteristic")):
            yield (
                "Cracking was judged without a characteristic combination, so faces that it would crack may pass with "
                'no width. Add one, or set cracking = "always".'
            )


class SteelStress(EurocodeCheck):
    """The limit on the bars' stress.

    Columns of elements.csv, in service:
        util_steel_stress: σ_s over 0.8 fyk under characteristic load, and over fyk under any other. Under SP and SNiP,
            over R_s,ser in every service combination.
    """

    names = ("steel_stress",)
    order = 40

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.fyk = context.layouts.steel.fyk
        self.columns = context.service_columns(*self.needs(context))
        characteristic = np.isin(self.columns, context.service_columns("characteristic"))
        self.factors = self.code.limits.steel_stress_factor(characteristic)

    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        return eurocode(context).limits.steel_stress_kinds

    def run(self, block: Block) -> Iterator[Outcome]:
        combinations = self.context.service[self.columns]
        note = block.trace.topic("Steel stress", combinations)
        sigma_s = note("σ_s", block.shared(service_stresses).sigma_s.take(self.columns, axis=1), "MPa")
        factor = note("k", self.factors, "", self.code.limits.steel_stress_clause)
        limit = note("k f_yk", factor * self.fyk[block.layout_of, None], "MPa")
        yield Outcome(
            "util_steel_stress",
            note("util_steel_stress", utilisation(sigma_s, limit), "", "", "σ_s/(k f_yk)"),
            combinations,
        )


class ConcreteStress(EurocodeCheck):
    """The limit on the concrete's stress.

    Columns of elements.csv, in service:
        util_concrete_stress: σ_c over 0.6 fck under characteristic load, in the exposures XD, XS and XF.
    """

    names = ("concrete_stress",)
    order = 50

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        keys = context.layouts.stated(lambda spec: (needs_concrete_stress_limit(spec.exposure), spec.confined))
        self.limits = self.code.limits.concrete_stress(context.layouts.concrete.fck, *keys.T > 0)
        self.columns = context.service_columns("characteristic")

    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        return ("characteristic",)

    def run(self, block: Block) -> Iterator[Outcome]:
        combinations = self.context.service[self.columns]
        note = block.trace.topic("Concrete stress", combinations)
        sigma_c = note("σ_c", block.shared(service_stresses).sigma_c.take(self.columns, axis=1), "MPa")
        clause = self.code.limits.concrete_stress_clause
        limit = note("k f_ck", self.limits[block.layout_of, None], "MPa", clause, "for exposure XD, XS and XF")
        ratio = np.where(np.isinf(limit), NOT_APPLICABLE, utilisation(sigma_c, limit))
        yield Outcome("util_concrete_stress", note("util_concrete_stress", ratio, "", "", "σ_c/(k f_ck)"), combinations)


class CreepThreshold(EurocodeCheck):
    """Whether creep is still linear.

    Columns of elements.csv, in service:
        creep_ratio: σ_c under quasi-permanent load, over the limit of linear creep. Above 1 it warns, and does not
            fail.
    """

    order = 55

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.thresholds = self.code.limits.linear_creep(context.layouts.concrete.fck)
        self.columns = context.service_columns("quasi-permanent")

    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        return ("quasi-permanent",)

    def run(self, block: Block) -> Iterator[Outcome]:
        combinations = self.context.service[self.columns]
        note = block.trace.topic("Linear creep (a threshold, not a limit)", combinations)
        threshold = note("σ_c,lin", self.thresholds[block.layout_of, None], "MPa", self.code.limits.linear_creep_clause)
        ratio = block.shared(service_stresses).sigma_c.take(self.columns, axis=1) / threshold
        yield Outcome("creep_ratio", note("σ_c/σ_c,lin", ratio), combinations)

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        specs = self.context.layouts.specs
        for name in dict.fromkeys(spec.name for spec in specs if spec.creep is None and spec.modular_ratio is None):
            yield f'Section "{name}" states neither creep nor modular_ratio, so creep = {ASSUMED_CREEP} is used.'
        wording = "Creep is non-linear in {}: see creep_ratio, and raise the creep coefficient there."
        yield from about_elements(wording, columns.get("creep_ratio"), 1, ids)


CHECKS = (Stresses, SteelStress, ConcreteStress, CreepThreshold)
