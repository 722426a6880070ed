"""What the mesh and its forces are as a structure. Nothing here knows a design code."""

from rcpost.structure.summing import recognise

__all__ = ["recognise"]
