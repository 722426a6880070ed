"""A section with some of its inputs changed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from rcpost.codes import editions
from rcpost.mapping.bars.layouts import Layouts, Section
from rcpost.model.bars import SHELL_WIDTH, Bars, bar_area
from rcpost.model.errors import InputError
from rcpost.model.sections import Rows
from rcpost.model.settings import spelled, validate
from rcpost.project.keys.sections import ShellKeys, Spec, foreign_keys
from rcpost.studies.request import slot_name, with_own_thickness
from rcpost.studies.sweep.keys import Amounts

_DEPTH_KEYS = {"shell": "thickness", "circle": "diameter"}
# Two ways to say one thing: the later displaces the earlier.
_RIVALS = {"stress": "moment", "moment": "stress", "creep": "modular_ratio", "modular_ratio": "creep"}
_NOT_INPUTS = {"name", "elements", "shape", "bar_angle", "roll", "top_face", "polar"}
_ONE_LOAD = "Fix or vary one of the two, as in fixed = { stress = 250 } or --set stress=250."
_THINNEST, _THICKEST = 3.0, 60.0


@dataclass(frozen=True)
class Variant:
    """`spec` is None if the bars do not fit."""

    spec: Spec | None
    amounts: Amounts
    parameters: dict[str, Any]


@cache
def _parameter_keys() -> frozenset[str]:
    return frozenset(key for edition in editions().values() for key in edition.parameter_model.known_keys())


def spelled_inputs(spec: Spec, inputs: Mapping[str, Any], place: str) -> dict[str, Any]:
    """`inputs` under their own names. `thickness` and `height` are `depth`."""
    own = set(spec.known_keys()) - foreign_keys(spec.shape) - _NOT_INPUTS
    amounts = set(Amounts.known_keys()) - {"count" if spec.shape == "shell" else "spacing"}
    named = {"depth" if str(key).lower() in ("thickness", "height") else key: value for key, value in inputs.items()}
    try:
        if len(named) < len(inputs):
            raise ValueError("the depth is given twice")
        for key in {str(key).lower() for key in named} & ({"count", "spacing", "width"} - own - amounts):
            raise ValueError(
                f"a {spec.shape} has no {key}. Use {'spacing' if spec.shape == 'shell' else 'count'} or ratio"
            )
        return spelled(named, sorted(own | amounts | _parameter_keys()))
    except ValueError as error:
        raise InputError(place, str(error)) from None


def merged_inputs(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs of all layers, of which the later prevail."""
    merged: dict[str, Any] = {}
    for layer in layers:
        merged = {key: value for key, value in merged.items() if _RIVALS.get(key) not in layer} | dict(layer)
    return merged


def make_variant(spec: Spec, slot: int, inputs: Mapping[str, Any], place: str) -> Variant:
    amounts = validate(Amounts, {key: inputs[key] for key in Amounts.known_keys() if key in inputs}, place)
    _check_together(spec, amounts, inputs, place)
    rest = {key: value for key, value in inputs.items() if key not in amounts.model_fields_set}
    changes = {key: value for key, value in rest.items() if key in spec.known_keys()}
    parameters = {key: value for key, value in rest.items() if key not in changes}
    if amounts.depth:
        changes[_DEPTH_KEYS.get(spec.shape, "height")] = amounts.depth
    if changes:
        stated = {key: getattr(spec, key) for key in spec.model_fields_set}
        spec = validate(type(spec), merged_inputs(stated, changes), place)
    if with_own_thickness(spec, place).shape == "polygon":
        if amounts.diameter or amounts.count or amounts.ratio:
            raise InputError(place, "the bars of a polygon lie at given places", "Vary bars_at in their stead.")
        return Variant(spec, amounts, parameters)
    rows = _own_rows(spec, slot)
    if not rows:
        raise InputError(
            place, f"the section has no {slot_name(spec, slot)} bars", "Add them, or choose another layer."
        )
    try:
        return Variant(_with_amounts(spec, slot, rows, amounts), amounts, parameters)
    except ValueError:
        return Variant(None, amounts, parameters)


def _check_together(spec: Spec, amounts: Amounts, inputs: Mapping[str, Any], place: str) -> None:
    if (amounts.stress is None) == (amounts.moment is None):
        raise InputError(place, "the load must be either a stress or a moment", _ONE_LOAD)
    if amounts.stress and amounts.axial:
        raise InputError(place, "a stress stands for pure bending", "With an axial force, give a moment.")
    if {"creep", "modular_ratio"} <= inputs.keys():
        raise InputError(place, "both creep and modular_ratio are given", "Keep one.")
    if amounts.ratio and amounts.diameter and spec.shape != "shell":
        remedy = "Give count with one of them, or study a shell, whose spacing follows from the two."
        raise InputError(place, "ratio and diameter together need a number of bars that is not whole", remedy)
    if amounts.ratio and amounts.diameter and amounts.spacing:
        raise InputError(place, "any two of ratio, diameter and spacing settle the third", "Leave one out.")
    if amounts.ratio and spec.shape == "circle":
        raise InputError(place, "a circle has no ratio on b d", "Use count or diameter.")


def _with_amounts(spec: Spec, slot: int, rows: tuple[Bars, ...], amounts: Amounts) -> Spec:
    """Raises ValueError if the bars do not fit."""
    if amounts.diameter:
        rows = tuple(Bars.of(row.count, amounts.diameter) for row in rows)
    if count := (SHELL_WIDTH / amounts.spacing if amounts.spacing else amounts.count):
        rows = (Bars.of(count, amounts.diameter or rows[0].diameter), *rows[1:])
    if amounts.ratio:
        rows = _for_ratio(spec, slot, rows, amounts.ratio, by_spacing=spec.shape == "shell" and not amounts.spacing)
    spec = _with_rows(spec, slot, rows)
    _placed_rows(spec)
    return spec


def _for_ratio(spec: Spec, slot: int, rows: tuple[Bars, ...], ratio: float, by_spacing: bool) -> tuple[Bars, ...]:
    """The rows at another spacing, or else of another diameter, so that their area is ratio b d."""
    width = SHELL_WIDTH if isinstance(spec, ShellKeys) else spec.width
    height = getattr(spec, _DEPTH_KEYS.get(spec.shape, "height"))

    def area_wanted(trial: tuple[Bars, ...]) -> float:
        depth = _placed_rows(_with_rows(spec, slot, trial)).mean_depth[0, slot]
        return float(ratio * width * (height - depth))

    if by_spacing:
        sparse = _scaled(rows, 1 / rows[0].count)
        return _scaled(sparse, area_wanted(sparse) / sum(row.area for row in sparse))
    diameter, unit_area = _THINNEST, sum(row.count for row in rows) * bar_area(1.0)
    for _ in range(6):  # d hardly depends on the diameter, so each round gains a digit or two
        diameter = math.sqrt(area_wanted(tuple(Bars.of(row.count, diameter) for row in rows)) / unit_area)
    if not _THINNEST <= diameter <= _THICKEST:
        raise ValueError("there is no such bar")
    return tuple(Bars.of(row.count, diameter) for row in rows)


def _scaled(rows: tuple[Bars, ...], factor: float) -> tuple[Bars, ...]:
    return tuple(Bars(tuple(each._replace(count=each.count * factor) for each in row.sets)) for row in rows)


def _own_rows(spec: Spec, slot: int) -> tuple[Bars, ...]:
    return tuple(filter(None, spec.bars if spec.shape == "circle" else spec.slots[slot]))


def _with_rows(spec: Spec, slot: int, rows: tuple[Bars, ...]) -> Spec:
    if isinstance(spec, ShellKeys):
        face, direction = slot_name(spec, slot).split("_")
        return spec.model_copy(update={face: getattr(spec, face).model_copy(update={direction: rows})})
    return spec.model_copy(update={"bars" if spec.shape == "circle" else slot_name(spec, slot): rows})


def _placed_rows(spec: Spec) -> Rows:
    """Raises ValueError if the bars do not fit."""
    layouts, misfits = Layouts.as_stated([Section.without_materials(spec)])
    if misfits.found[0]:
        raise ValueError(misfits.cause(0))
    return layouts.sections.rows
