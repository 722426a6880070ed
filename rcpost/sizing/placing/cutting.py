"""The lengths to which bars are cut, in mm."""

import math

# The two hooks of a link together, in diameters: EN 1992-1-1:2004, Figure 8.5, with their bends.
HOOKS = 20
# Bars that follow an outline, and those of frames, are rounded up to this, mm.
ROUND = 50


def in_stock(length: float, lap: float, stock: float) -> tuple[int, float]:
    """The equal pieces that make a bar when lapped, and their length."""
    pieces = max(math.ceil((length - lap) / max(stock - lap, stock / 4) - 1e-9), 1)
    return pieces, (length + (pieces - 1) * lap) / pieces
