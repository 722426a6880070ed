"""What no check covers. Every summary and report lists it."""

from typing import Any

from rcpost.codes.base import Code

_ALWAYS = (
    "the stability of the building as a whole and its sway imperfection",
    "lateral buckling of beams",
    "strut-and-tie regions (deep beams, corbels, frame corners)",
    "shear between web and flange and at construction joints",
    "the shift of curtailed slab bars",
    "bar details at supports, free edges and laps",
    "cross-ties in walls",
    "robustness ties",
    "fire",
    "fatigue",
    "seismic detailing",
    "prestress",
    "the soil",
)
_OF_OTHER_FAMILIES = {
    "sp": ("strength", "slenderness and buckling", "torsion", "chord tension from shear", "punching", "links"),
}


def never_checked(code: Code[Any]) -> list[str]:
    return [*_OF_OTHER_FAMILIES.get(code.family, ()), *_ALWAYS]
