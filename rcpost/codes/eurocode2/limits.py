"""Service limits that depend on exposure, and the tightness classes of EN 1992-3:2006. Lengths in mm."""

from collections.abc import Sequence

import numpy as np

from rcpost.codes.eurocode2.materials import fcm
from rcpost.model.arrays import Values

EXPOSURE_CLASSES = (
    "X0",
    *(f"{kind}{n}" for kind, count in (("XC", 4), ("XD", 3), ("XS", 3), ("XF", 4)) for n in range(1, count + 1)),
    *(f"{kind}{n}" for kind in ("XA", "XM") for n in (1, 2, 3)),
)


def needs_durability_limit(exposure: Sequence[str]) -> bool:
    """2004 Table 7.1N, 2023 Table 9.2: all but X0 and XC1. An unstated exposure counts as the worst."""
    return not exposure or any(name not in ("X0", "XC1") for name in exposure)


def needs_concrete_stress_limit(exposure: Sequence[str]) -> bool:
    """2004 7.2(2), 2023 Table 9.2: XD, XS and XF. An unstated exposure counts as the worst."""
    return not exposure or any(name[:2] in ("XD", "XS", "XF") for name in exposure)


def k_surf(cover: Values, c_min_dur: Values) -> Values:
    """2023 Table 9.2: a wider crack at the surface is allowed over a deeper cover."""
    return np.clip(cover / (10 + c_min_dur), 1.0, 1.5)


def linear_creep_limit(fck: Values, second_generation: bool, factor: float | None = None) -> Values:
    """The quasi-permanent compression up to which creep is linear: 0.45 fck in 2004 (7.2(3)), 0.40 fcm since. MPa."""
    return (factor or 0.40) * fcm(fck) if second_generation else (factor or 0.45) * fck


def through_crack_limit(head: Values, h: Values, largest: float, least: float) -> Values:
    """w_k1 of EN 1992-3, 7.3.1(111): from `largest` at a liquid head of 5 h to `least` at 35 h."""
    return np.interp(head / h, (5, 35), (largest, least))


def least_compression_depth(h: Values) -> Values:
    """x_min of EN 1992-3, 7.3.1(112): with less, a crack counts as running through."""
    return np.minimum(50, 0.2 * h)
