"""Warnings about keys of a project that nothing reads."""

from collections.abc import Iterator
from typing import Any

from rcpost.codes.base import Code
from rcpost.model.errors import listing
from rcpost.model.settings import Settings
from rcpost.project.file import Project
from rcpost.project.keys.long_term import RestrainedKeys
from rcpost.project.keys.members import FrameMemberKeys
from rcpost.project.keys.sections import FrameKeys, ShellKeys
from rcpost.project.keys.sp import SpKeys
from rcpost.project.keys.ultimate import UltimateKeys, UltimateShellKeys

# Keys of sections, options and the top level that one family of codes alone reads. `exposure` and `creep` are left
# out, since a file that serves both families must have them.
_ONLY = {
    "sp": {*SpKeys.model_fields},
    "eurocode": {
        *UltimateKeys.model_fields, *UltimateShellKeys.model_fields, *FrameMemberKeys.model_fields,
        *RestrainedKeys.model_fields, "effective_length", "braced", "forces_include", "structural_class", "k_c", "kt",
        "appearance", "confined", "peak_zone", "liquid_head", "crack_control", "punching", "deflection",
    },
}  # fmt: skip
# The one displaces the other.
_ALTERNATIVES = {"creep", "modular_ratio"}


def idle_keys(project: Project, code: Code[Any]) -> Iterator[str]:
    keys = project.keys
    foreign = {key for family, own in _ONLY.items() if family != code.family for key in own}
    idle = {key for table in (keys, keys.options, *project.sections) for key in _changed(table, foreign)}
    taken = {key.casefold() for key in code.parameter_model.known_keys()}
    if idle := idle | {key for key in keys.parameters if key.casefold() not in taken}:
        hint = " For a watertight section, state tightness." * ("watertight" in idle)
        yield f"These keys have no effect under {code.title}: {listing(sorted(idle), 20)}.{hint}"
    used = {key.casefold() for spec in project.sections for key in spec.model_fields_set} | _ALTERNATIVES
    known = {key.casefold() for model in (ShellKeys, FrameKeys) for key in model.model_fields}
    if unused := [key for key in keys.defaults if key.casefold() in known - used]:
        yield f"These keys of [defaults] suit no section, and have no effect: {listing(unused, 20)}."
    if keys.en1990.model_fields_set and not keys.actions:
        yield "There are no [actions], so [en1990] has no effect."
    for spec in project.sections:
        if (spec.liquid_head or spec.lined) and not (spec.tightness or spec.watertight):
            yield f'Section "{spec.name}" has no tightness class, so liquid_head and lined have no effect.'


def _changed(table: Settings, names: set[str]) -> Iterator[str]:
    """Those of `names` that are stated, and not as their defaults."""
    fields = type(table).model_fields
    for name in table.model_fields_set & names:
        if getattr(table, name) != fields[name].get_default(call_default_factory=True):
            yield name
