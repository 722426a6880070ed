"""Beams that act together with a slab."""

from rcpost.structure.ribs.tees import Ribs, find_ribs, with_ribs

__all__ = ["Ribs", "find_ribs", "with_ribs"]
