"""A section's `ageing` as the rules of creep and shrinkage take it."""

from typing import Any

import numpy as np

from rcpost.codes.base import Code
from rcpost.codes.eurocode2 import Eurocode
from rcpost.codes.eurocode2.service.ageing import CEMENTS, Drying
from rcpost.model.arrays import Values
from rcpost.project.keys.long_term import AgeingKeys
from rcpost.project.keys.sections import FrameKeys, ModelThickness, Spec

# For a section without `ageing`, where only the cement or the course of time matters.
INDOORS = AgeingKeys(humidity=50)


def drying_of(spec: Spec, fck: Values, thickness: Values) -> Drying:
    """`thickness` is that of a shell, mm."""
    keys = spec.ageing or INDOORS
    h0 = _frame_size(spec) if isinstance(spec, FrameKeys) else thickness * 2 / (keys.drying_faces or 2)
    return Drying(fck, CEMENTS.index(keys.cement), keys.humidity, keys.notional_size or h0, keys.drying_from)


def with_creep(spec: Spec, fck: float, code: Code[Any]) -> Spec:
    """The keys with the creep that their `ageing` gives, unless they state creep or a modular ratio."""
    keys, thickness = spec.ageing, getattr(spec, "thickness", 0)
    if keys is None or spec.creep is not None or spec.modular_ratio is not None or not isinstance(code, Eurocode):
        return spec
    if isinstance(thickness, ModelThickness) and not keys.notional_size:
        raise ValueError("with the thickness from the model, ageing needs a notional_size. Add it, or state creep")
    drying = drying_of(spec, fck, 0 if keys.notional_size else thickness)
    return spec.model_copy(update={"creep": float(code.ageing.creep(drying, keys.loaded_at, keys.life))})


def _frame_size(spec: FrameKeys) -> float:
    """2 A_c/u, with all of the outside drying."""
    if spec.shape == "circle":
        return spec.diameter / 2
    outline = spec.concrete_outline()
    ring = outline.rings()[0]
    return float(2 * np.sum(outline.area) / np.linalg.norm(ring - np.roll(ring, 1, axis=0), axis=1).sum())
