"""The exposure classes, and which of them call for a service limit."""

from collections.abc import Sequence

EXPOSURE_CLASSES = (
    "X0",
    *(f"{kind}{n}" for kind, count in (("XC", 4), ("XD", 3), ("XS", 3), ("XF", 4)) for n in range(1, count + 1)),
    *(f"{kind}{n}" for kind in ("XA", "XM") for n in (1, 2, 3)),
)


def needs_durability_limit(name: str) -> bool:
    """2004 Table 7.1N, 2023 Table 9.2."""
    return name not in ("X0", "XC1")


def needs_concrete_stress_limit(exposure: Sequence[str]) -> bool:
    """2004 7.2(2), 2023 Table 9.2: XD, XS and XF. An unstated exposure counts as the worst."""
    return not exposure or any(name[:2] in ("XD", "XS", "XF") for name in exposure)
