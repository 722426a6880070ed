"""Crack width of a rectangle in pure bending, from plane-stress finite elements and fracture mechanics."""
