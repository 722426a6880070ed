"""Crack width against steel stress, by the model and by the codes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rcpost.codes.eurocode2.materials import fcm
from rcpost.mechanics.service.face_bars import FaceBars
from rcpost.model.arrays import Floats
from rcpost.model.errors import InputError
from rcpost.project.annexes import split_code
from rcpost.studies.bench import Bench
from rcpost.studies.fracture import formulas
from rcpost.studies.fracture.model import (
    CONCRETE_POISSON,
    HALF_LENGTH,
    STEEL_POISSON,
    Beam,
    Load,
    NoConvergence,
    Solution,
)
from rcpost.studies.fracture.search import CrackRunsThrough, stable_crack
from rcpost.studies.fracture.subject import FractureKeys, Subject
from rcpost.studies.request import Request, slot_name

CAUTION = "A study, not a check: it gives no verdict. The model is not validated against measurements."
OK, NO_CRACK = "ok", "no stable crack"
# The 2021 draft has the widths of 2023.
USUAL_CODES = ("en1992-2004", "en1992-2023", "sp63", "snip-2.03.01-84")
_TOUGHNESS, _BOND_ALPHA = 25.0, 8.0
_SHARES_OF_YIELD = np.linspace(0.2, 0.8, 7)
_PLOTTED_POINTS = 60
# The steel strip lies 1.5 ratio d below the real bars, which lengthens the lever arm.
_MOST_RATIO = 0.04


class Constant(NamedTuple):
    name: str
    value: float
    unit: str
    basis: str


class CodeCurve(NamedTuple):
    """Short-term widths in mm, on more stresses than the table has."""

    title: str
    stresses: Floats
    widths: Floats


@dataclass(frozen=True)
class Curve:
    """Attributes:

    columns: Those of `fracture.csv`.
    shown: The solution to draw: that for the given moment, else for the highest stress.
    """

    name: str
    columns: dict[str, NDArray[Any]]
    constants: list[Constant]
    codes: dict[str, CodeCurve]
    notes: list[str]
    shown: Solution | None


def fracture_curve(
    request: Request[FractureKeys], subject: Subject, progress: Callable[[int, int], None] | None = None
) -> Curve:
    """The model's widths, with the codes' beside them.

    Columns of fracture.csv:
        given, sigma_s, moment: Which of the two was given; the steel stress in MPa, and the moment in kN m.
        crack_height, crack_width: In mm.
        K_I, sigma_c: The stress intensity at the crack's tip in N/mm^1.5, and the concrete's compression in MPa.
        status: [Whether the model holds](fracture.md#range).
        width_*, moment_*: For each code, its width at the same steel stress, and the moment at which it finds that
            stress.
    """
    beam, constants = _beam(request.keys, subject)
    stresses = sorted(set(request.keys.stresses)) or (_SHARES_OF_YIELD * subject.layout.steel.fyk).round(6).tolist()
    loads = [Load("stress", stress) for stress in stresses]
    loads += [] if subject.moment is None else [Load("moment", subject.moment)]
    outcomes = []
    for load in loads:
        outcomes.append(_solve(beam, load, subject))
        if progress:
            progress(len(outcomes), len(loads))
    columns = _columns(loads, outcomes)
    codes, notes = _add_codes(request, subject, columns)
    shown = next((found for _, found in reversed(outcomes) if found), None)
    name = f"{subject.name}, {slot_name(subject.layout.spec, subject.slot)} bars"
    return Curve(name, columns, constants, codes, [*subject.notes, *_remarks(subject, beam), *notes], shown)


def _beam(keys: FractureKeys, subject: Subject) -> tuple[Beam, list[Constant]]:
    layout, slot, place = subject.layout, subject.slot, subject.place
    bars, concrete, steel = FaceBars.of(layout.alone.sections), layout.concrete, layout.steel
    width = float(bars.width[slot])
    area = float(bars.area[slot])
    depth = float(layout.height - bars.mean_depth[slot])
    if not area:
        cause = f"the section has no {slot_name(layout.spec, slot)} bars to take the tension"
        raise InputError(place, cause, "Add them, or choose another layer.")
    if area > _MOST_RATIO * width * depth:
        cause = f"the steel ratio of {area / (width * depth):.1%} is above the model's range of {_MOST_RATIO:.0%}"
        raise InputError(place, cause, 'Use "rcpost study" for its widths by the codes.')
    perimeter = 4 * area / float(bars.diameter[slot])
    spacing = keys.crack_spacing or formulas.crack_spacing(
        width, depth, area, perimeter, steel.Es / concrete.Ecm, steel.ribbed
    )
    least, most = depth / 50, HALF_LENGTH * depth
    if not least <= spacing < most:
        origin = "the crack spacing" if keys.crack_spacing else "Murashev's crack spacing for this section"
        cause = f"{origin}, {spacing:.0f} mm, is outside the model's range of {least:.0f} to under {most:.0f} mm"
        raise InputError(place, cause, "Give crack_spacing within it.")

    def assumed(name: str, given: float | None, usual: float, unit: str, basis: str) -> Constant:
        return Constant(name, given or usual, unit, "given" if given else f"assumed: {basis}")

    fitted = formulas.fitted_bond_constant(float(fcm(concrete.fck)))
    constants = [
        Constant("b", width, "mm", "section"),
        Constant("h", depth, "mm", "section: its effective depth"),
        Constant("A_s", area, "mm²", "section"),
        Constant("p", perimeter, "mm", "section: the bars' perimeter"),
        Constant("E_c", concrete.Ecm, "MPa", "given" if layout.spec.concrete.Ecm else concrete.name),
        Constant("E_s", steel.Es, "MPa", "given" if layout.spec.steel.Es else steel.name),
        assumed("bond_B", keys.bond_b, fitted, "MPa", "3.3 √(f_ck + 8), a fit for ribbed bars"),
        assumed("bond_alpha", keys.bond_alpha, _BOND_ALPHA, "1/mm", "a fit for ribbed bars"),
        assumed("toughness", keys.toughness, _TOUGHNESS, "N/mm^1.5", "K_Ic of beam BI-3, for any concrete"),
        assumed("crack_spacing", keys.crack_spacing, spacing, "mm", "Murashev's formula"),
    ]
    beam = Beam(*(constant.value for constant in constants), fineness=keys.fineness)  # type: ignore[misc, arg-type]
    poisson = {"nu_c": CONCRETE_POISSON, "nu_s": STEEL_POISSON}
    return beam, constants + [Constant(name, value, "", "assumed: Poisson's ratio") for name, value in poisson.items()]


def _solve(beam: Beam, load: Load, subject: Subject) -> tuple[str, Solution | None]:
    """A status, and the solution if it lies within the model's range."""
    fyk, fck = subject.layout.steel.fyk, subject.layout.concrete.fck
    # No lever arm is longer than the whole depth.
    if load.value / (1 if load.kind == "stress" else beam.area * (beam.depth + 2 * beam.strip)) > fyk:
        return "steel yields", None
    try:
        found = stable_crack(beam, load) if load.value else None
    except NoConvergence:
        return "no convergence", None
    except CrackRunsThrough:
        return "crack runs through", None
    if found is None:
        return NO_CRACK, None
    if found.sigma_s > fyk * (1 + 1e-9):
        return "steel yields", None
    return ("concrete crushes", None) if found.sigma_c > fcm(fck) else (OK, found)


def _columns(loads: list[Load], outcomes: list[tuple[str, Solution | None]]) -> dict[str, NDArray[Any]]:
    def column(value: Callable[[Solution], float], otherwise: Any = np.nan) -> Floats:
        values = np.array([value(found) if found else np.nan for _, found in outcomes])
        return np.where(np.isnan(values), otherwise, values)

    kinds, values = (np.array(each) for each in zip(*loads, strict=True))
    status = np.array([status for status, _ in outcomes])
    closed = np.where(status == NO_CRACK, 0.0, np.nan)
    return {
        "given": kinds,
        "sigma_s": np.where(kinds == "stress", values, column(lambda found: found.sigma_s)),
        "moment": np.where(kinds == "moment", values, column(lambda found: found.moment)) / 1e6,
        "crack_height": column(lambda found: found.height, closed),
        "K_I": column(Solution.stress_intensity),
        "sigma_c": column(lambda found: found.sigma_c),
        "crack_width": column(lambda found: found.width, closed),
        "status": status,
    }


def _add_codes(
    request: Request[FractureKeys], subject: Subject, columns: dict[str, NDArray[Any]]
) -> tuple[dict[str, CodeCurve], list[str]]:
    """Each code's width at the steel stress of each row, and the moment at which that code finds the stress."""
    layout, asked, rows = subject.layout, request.keys.codes, len(columns["sigma_s"])
    elastic = np.where(columns["sigma_s"] <= layout.steel.fyk, columns["sigma_s"], np.nan)
    if np.isnan(elastic).all():
        return {}, []
    plotted = np.linspace(np.nanmin(elastic) / 2, np.nanmax(elastic), _PLOTTED_POINTS)
    stresses, curves, notes = np.append(elastic, plotted), {}, []
    for name in USUAL_CODES if asked is None else asked:
        try:
            specs = [layout.spec] * len(stresses)
            bench = Bench(request.project, specs, subject.slot, name, request.parameters, short_term=True)
        except InputError as error:
            if asked is not None:
                raise
            notes.append(f"{name} is left out: {error.cause}.")
            continue
        moments = bench.moments_for(np.nan_to_num(stresses))
        found = bench.run(moments).columns
        widths = np.where(moments > 0, found.get("crack_width_short", found["crack_width"]), np.nan)
        label = bench.code.label if split_code(name)[1] else bench.code.name
        columns[f"width_{label}"] = widths[:rows]
        columns[f"moment_{label}"] = np.where(moments > 0, moments / 1e6, np.nan)[:rows]
        curves[label] = CodeCurve(bench.code.title, plotted, widths[rows:])
        notes += bench.notices
    if curves:
        notes.append(
            "The codes' widths are short-term, for a cracked section at the same steel stress. They aim at an upper "
            "value, whereas the model gives a mean width at the level of the bars."
        )
    return curves, list(dict.fromkeys(notes))


def _remarks(subject: Subject, beam: Beam) -> list[str]:
    layout, remarks = subject.layout, []
    if layout.spec.shape == "shell":
        remarks.append("The shell is taken as a strip 1 m wide, so moments are per metre.")
    elif layout.alone.frames.steel_area[0] > 1.001 * beam.area:
        remarks.append("The model holds only the bars of the face in tension.")
    if not layout.steel.ribbed:
        remarks.append("The bars are plain, and the assumed bond constants are for ribbed bars: give your own.")
    return remarks
