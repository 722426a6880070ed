"""What no check covers. Every summary and report lists it."""

from typing import Any

from rcpost.codes.base import Code
from rcpost.project.file import Project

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


def never_checked(code: Code[Any], project: Project) -> list[str]:
    """With the demands that the project could ask for, and does not."""
    specs = project.sections
    asked = {
        "deflection": project.keys.deflection is not None or any(spec.span for spec in specs),
        "cracks from restraint": any(getattr(spec, "restraint", None) for spec in specs),
    }
    unasked = [f"{name} (not asked for)" for name, wanted in asked.items() if not wanted]
    return [*_OF_OTHER_FAMILIES.get(code.family, ()), *unasked, *_ALWAYS]
