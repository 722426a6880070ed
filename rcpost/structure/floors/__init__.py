"""Slabs with their beams, and beams alone, as floors that deflect between their supports."""

from rcpost.structure.floors.finding import Found, find_floors

__all__ = ["Found", "find_floors"]
