"""The keys of a study file."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, Field, PlainValidator

from rcpost.model.errors import nearest
from rcpost.model.settings import ANY_CASE, ONE_OR_MORE, Number, Positive, Settings, validate, within
from rcpost.studies.request import RequestKeys
from rcpost.studies.sweep.quantities import RESULTS

MOST_POINTS, MOST_CURVES = 500, 12
_USUAL_STEPS = (61, 5)
_DEVICE_NAMES = r"con|prn|aux|nul|com\d|lpt\d"


class _Range(Settings):
    start: Number = Field(alias="from")
    to: Number
    steps: Annotated[int, Field(ge=2, le=MOST_POINTS)] | None = None


def _values(name: str, given: Any, axis: int) -> list[Any]:
    if isinstance(given, Mapping):
        span = validate(_Range, given, name)
        steps = span.steps or (int(abs(span.to - span.start)) + 1 if name.lower() == "count" else _USUAL_STEPS[axis])
        given = np.linspace(span.start, span.to, min(steps, MOST_POINTS + 1)).round(9)
    values = np.ravel(np.array(given, object)).tolist()
    values = [value.item() if isinstance(value, np.generic) else value for value in values]
    if not values or not all(isinstance(value, str | int | float) for value in values):
        raise ValueError(f"{name} needs a list of numbers or names, or {{ from = ..., to = ... }}")
    values, most = list(dict.fromkeys(values)), (MOST_POINTS, MOST_CURVES)[axis]
    if len(values) > most:
        raise ValueError(f"{name} has more than {most} values, the most for the {('first', 'second')[axis]} input")
    return values


def _varied(given: Any) -> dict[str, list[Any]]:
    if not isinstance(given, Mapping) or not 1 <= len(given) <= 2:
        raise ValueError("give one or two inputs, as in { depth = { from = 200, to = 600 }, cover = [25, 40] }")
    return {str(name): _values(str(name), values, axis) for axis, (name, values) in enumerate(given.items())}


def _result(name: str) -> str:
    known = {key.casefold(): key for key in RESULTS} | {"width": "crack_width"}
    if name.strip().casefold() not in known:
        raise ValueError(f'"{name}" cannot be shown. {nearest(name, RESULTS)}')
    return known[name.strip().casefold()]


def _file_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w -]{0,79}(?<! )", name) or re.fullmatch(_DEVICE_NAMES, name, re.IGNORECASE):
        raise ValueError(f'"{name}" cannot name a file. Use letters, digits, - and _, and put the rest in title')
    return name


class OneStudy(Settings):
    #: It names the study's files.
    name: Annotated[str, AfterValidator(_file_name)] | None = None
    #: For the plot.
    title: str = ""
    #: One or two inputs, each with a list of values or `{ from = 20, to = 60, steps = 41 }`.
    vary: Annotated[dict[str, list[Any]], PlainValidator(_varied)] | None = None
    #: The results to plot, up to six.
    show: Annotated[tuple[Annotated[str, AfterValidator(_result)], ...], ONE_OR_MORE, Field(max_length=6)] = ()
    #: Inputs that are held.
    fixed: dict[str, Any] = Field(default_factory=dict)


class StudyKeys(RequestKeys, OneStudy):
    """One study, or several under `studies`, which then share its `show` and `fixed`."""

    #: With "auto", a `moment` that is too small to crack the section gives a width of 0.
    cracking: Annotated[Literal["auto", "always"], ANY_CASE] = "always"
    #: Several studies, each with the keys above. They share the file's `show` and `fixed`.
    studies: Annotated[tuple[OneStudy, ...], ONE_OR_MORE] = ()


class Amounts(Settings):
    """The inputs that are no keys of a section or of a code."""

    #: A shell's thickness, a frame's height or a circle's diameter.
    depth: Annotated[Number, within(20, 50_000, "mm")] | None = None
    #: Of the bars of `layer`, in all its rows.
    diameter: Annotated[Number, within(3, 60, "mm")] | None = None
    #: Of those bars, in a shell.
    spacing: Annotated[Number, within(10, 5_000, "mm")] | None = None
    #: Their number in the outer row of a frame.
    count: Annotated[int, Field(ge=1, le=200)] | None = None
    #: A_s/(b d) of those bars. A shell's spacing follows from it. In a frame, or if `spacing` is given too, the
    #: diameter follows.
    ratio: Annotated[Number, within(0.0001, 0.1, "parts of 1, such as 0.005")] | None = None
    #: The load, as the largest bar stress in pure bending. The moment that causes it is in the table.
    stress: Annotated[Number, within(1, 1_500, "MPa")] | None = None
    #: Or the load as a moment that stretches `layer`; per metre in a shell.
    moment: Annotated[Number, within(0, 1e6, 'kN m and without a sign; layer = "top" is for hogging')] | None = None
    #: With it, the axial force. Tension is positive.
    axial: Annotated[Number, within(-1e6, 1e6, "kN")] = 0
    #: The characteristic load over this one, which is long-term. It serves SP and SNiP.
    total_factor: Annotated[Positive, within(1, 20, "multiples of the long-term load")] = 1
    #: Materials of another family are replaced by their equivalents, which are printed.
    code: str | None = None
