"""Short piers and lintels that are made of shells."""

from rcpost.structure.piers.sums import Piers, find_piers, with_piers

__all__ = ["Piers", "find_piers", "with_piers"]
