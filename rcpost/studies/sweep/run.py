"""Working out one study."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.checks.trace import Recorder
from rcpost.codes.eurocode2.service import indirect_2004
from rcpost.model.arrays import Floats
from rcpost.model.errors import InputError, listing
from rcpost.model.status import Status
from rcpost.studies.bench import Bench, Readings
from rcpost.studies.request import Request, overlaid
from rcpost.studies.sweep import quantities as names
from rcpost.studies.sweep.keys import StudyKeys
from rcpost.studies.sweep.plan import Plan
from rcpost.studies.sweep.quantities import RESULTS, TABLES_OF_2004, WIDTH_LIMIT, Quantity
from rcpost.studies.sweep.variants import Variant, make_variant

Columns = dict[str, NDArray[Any]]
_STATUS_LABELS = np.array([names.OK, *(Status(number).label for number in range(1, max(Status) + 1))])
# k_fl,simpl = 1 - 3.5 r/h is below this where the zone 3.5 r that the formulas assume is deeper than h/2.
_RELIABLE_K_FL = 0.5


@dataclass(frozen=True)
class Sweep:
    """`columns` are those of the CSV file: a row per pair of values, curve after curve."""

    plan: Plan
    columns: Columns
    code_titles: list[str]
    notes: list[str]

    def curves(self, name: str) -> NDArray[Any]:
        """A column as (curve, point)."""
        return self.columns[name].reshape(-1, len(next(iter(self.plan.vary.values()))))


def run_study(request: Request[StudyKeys], plan: Plan) -> Sweep:
    """One study, for all its varied inputs.

    Columns of a study:
        depth, bar_cover, diameter, spacing, ratio, moment: The section as built, and its moment.
        status: `ok` or `uncracked`. Otherwise the results are empty, and stippled in the plot: `bars do not fit`,
            `steel yields`, `no equilibrium`, `no convergence` or `out of range`.
        crack_width, util_crack, crack_width_short: The long-term width in mm and its utilisation; under SP and SNiP
            also the short-term width.
        sigma_s, sigma_c: The stresses in the bars and the concrete, in MPa.
        crack_spacing: s_r,max, s_r,m,cal or SP's l_s, in mm.
        strain_difference, rho_eff: Eurocode 2: ε_sm − ε_cm in ‰, and ρ_eff.
        psi_s: SP: the share of the bar strain that counts.
        k_fl, k_1r: Since 2021: the factors of the calculated width.
        max_spacing, max_diameter: Eurocode 2: the limits of crack control without a calculation, in mm.
        k_fl_simpl, k_1r_simpl, bracket: Since 2021: their factors, and B = w_lim E_s/(0.9 k_w k_1/r,simpl σ_s) − 1.5 c
            in mm.
        spacing_table_7_3N, diameter_table_7_2N: Since 2021: the tables of 2004 at the same stress and width limit,
            dashed in the plot. The diameter is the table's own, without (7.6N).
        indirect_status: [Whether those limits hold](study.md#where-the-limits-do-not-hold).
    """
    pairs = [dict(zip(plan.vary, pair[::-1], strict=True)) for pair in product(*reversed(plan.vary.values()))]
    variants = [make_variant(plan.spec, plan.slot, plan.fixed | pair, plan.place) for pair in pairs]
    groups: dict[str, list[int]] = defaultdict(list)
    for row, variant in enumerate(variants):
        if variant.spec is not None:
            groups[repr((variant.amounts.code, variant.parameters))].append(row)
    if not groups:
        raise InputError(plan.place, "the bars fit in none of these sections", "Check the size, cover and bars.")

    found: Columns = {"status": np.full(len(pairs), names.DOES_NOT_FIT, object)}
    titles, notes = [], []
    for rows in groups.values():
        group = [variants[row] for row in rows]
        code, parameters = group[0].amounts.code or request.code_name, overlaid(request.parameters, group[0].parameters)
        specs = [variant.spec for variant in group if variant.spec]
        cracking = "always" if group[0].amounts.stress else request.keys.cracking
        bench = Bench(request.project, specs, plan.slot, code, parameters, cracking)
        for name, values in _measure(bench, group).items():
            blank = np.full(len(pairs), "", object) if values.dtype.kind == "U" else np.full(len(pairs), np.nan)
            found.setdefault(name, blank)[rows] = values
        titles.append(bench.code.title)
        notes += bench.notices
    titles = list(dict.fromkeys(titles))
    if lacking := [name for name in plan.show if name not in found]:
        remedy = f"It has {listing([name for name in RESULTS if name in found], 20)}."
        raise InputError(f"{plan.place}, show", f"{' or '.join(titles)} has no {', '.join(lacking)}", remedy)
    columns = {name: np.array([pair[name] for pair in pairs]) for name in plan.vary}
    for name in sorted(found.keys() - columns.keys(), key=lambda name: ("status" in name, list(found).index(name))):
        columns[name] = found[name].astype(str) if found[name].dtype == object else found[name]
    return Sweep(plan, columns, titles, list(dict.fromkeys([*notes, *_remarks(plan, columns)])))


def _measure(bench: Bench, variants: Sequence[Variant]) -> Columns:
    """The sections as they were built, their loads, and every result that this code has."""
    loads = np.array(
        [(v.amounts.stress or 0, v.amounts.moment or 0, v.amounts.axial, v.amounts.total_factor) for v in variants]
    )
    stresses, moments, axial, total = loads.T.astype(float)
    moments = bench.moments_for(stresses) if stresses.any() else 1e6 * moments
    recorder = Recorder(len(variants))
    readings = bench.run(moments, 1e3 * axial, total, recorder)
    solved = _STATUS_LABELS[readings.status]
    yields = np.fmax(readings.largest_stress, stresses) > bench.layouts.steel.fyk * (1 + 1e-6)
    unreached = (stresses > 0) & (moments == 0)
    status = np.select(
        [readings.status > 0, yields, unreached, readings.columns["crack_width"] == 0],
        [solved, names.YIELDS, Status.OUT_OF_RANGE.label, names.UNCRACKED],
        names.OK,
    )
    valid = np.isin(status, (names.OK, names.UNCRACKED)) & ~unreached
    results = {}
    for name, quantity in {"w_lim": WIDTH_LIMIT, **RESULTS}.items():
        if (values := _result(bench, readings, recorder, name, quantity)) is not None:
            results[name] = np.where(valid & np.isfinite(values), quantity.scale * values, np.nan)
    columns = {**_as_built(bench), "moment": np.where(unreached, np.nan, moments / 1e6), **results, "status": status}
    return columns | (_indirect(results) if "max_spacing" in results else {})


def _result(bench: Bench, readings: Readings, recorder: Recorder, name: str, quantity: Quantity) -> Floats | None:
    if not quantity.lines:
        return readings.columns.get(name)
    return next((found for line in quantity.lines if (found := bench.recorded(recorder, *line)) is not None), None)


def _as_built(bench: Bench) -> Columns:
    bars, rows = bench.bars, bench.rows
    depth = bench.layouts.height
    ratio = bars.area[rows] / (bars.width[rows] * (depth - bars.mean_depth[rows]))
    return {
        "depth": depth,
        "bar_cover": bars.cover[rows],
        "diameter": bars.diameter[rows],
        "spacing": bars.spacing[rows],
        "ratio": np.where(bench.layouts.round, np.nan, ratio),
    }


def _indirect(results: Columns) -> Columns:
    """How far the limits on spacing and diameter hold; and beside the newer formulas, the tables that they replace."""
    spacing = results["max_spacing"]
    diameter = results["max_diameter"]
    cracked = ~np.isnan(results["sigma_s"] + results["crack_spacing"])
    k_fl = results.get("k_fl_simpl", np.ones(len(spacing)))
    cases = [~cracked, np.isnan(spacing), (spacing == 0) & (diameter == 0), k_fl < _RELIABLE_K_FL]
    status = {"indirect_status": np.select(cases, ["", names.NOT_APPLICABLE, names.NO_BAR, names.UNRELIABLE], names.OK)}
    if "k_fl_simpl" not in results:
        return status
    # Round-off must not put a stress just beyond a table's last row.
    at = results["sigma_s"].round(3), np.where(cracked, np.nan_to_num(results["w_lim"], nan=1), 0)
    tables = indirect_2004.max_spacing(*at), indirect_2004.table_diameter(*at)
    return {
        name: np.where(table > 0, table, np.nan)
        for (name, _), table in zip(TABLES_OF_2004.values(), tables, strict=True)
    } | status


def _remarks(plan: Plan, columns: Columns) -> Iterator[str]:
    def rows(chosen: NDArray[np.bool_]) -> str:
        return f"{np.count_nonzero(chosen):,} of {len(chosen):,} rows"

    for status in sorted(set(columns["status"].tolist()) - {names.OK}):
        yield f"{status.capitalize()}: {rows(columns['status'] == status)}."
    if not any(RESULTS[name].is_indirect for name in plan.show):
        return
    meanings = {
        names.NOT_APPLICABLE: "The spacing and diameter formulas are not applicable",
        names.UNRELIABLE: "The spacing and diameter formulas are unreliable, since 3.5 r > h/2,",
        names.NO_BAR: "No bar meets the width limit by spacing or diameter",
    }
    for status, meaning in meanings.items():
        if (chosen := columns["indirect_status"] == status).any():
            yield f"{meaning} in {rows(chosen)}."
    if "k_fl_simpl" in columns and "max_spacing" in plan.show:
        wide = (columns["max_spacing"] > 10 * columns["diameter"]) & (columns["indirect_status"] == names.OK)
        if wide.any():
            yield f"The maximum spacing is above the 10 diameters that its formula assumes in {rows(wide)}."
