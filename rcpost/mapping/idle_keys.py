"""Warnings about keys of a project that nothing reads."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from rcpost.codes.annex import RECOMMENDED
from rcpost.codes.base import Code
from rcpost.mapping.loads.actions import factors_used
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
        "appearance", "confined", "peak_zone", "liquid_head", "crack_control", "punching", "deflection", "bond",
        "aggregate",
    },
}  # fmt: skip
# Each method for restraint brings its own formulas, whatever the edition.
_OF_RESTRAINT = {"k3", "k4", "k_w"}
# The one displaces the other.
_ALTERNATIVES = {"creep", "modular_ratio"}


def idle_keys(project: Project, code: Code[Any]) -> Iterator[str]:
    keys = project.keys
    foreign = {key for family, own in _ONLY.items() if family != code.family for key in own}
    restrained = any(getattr(spec, "restraint", None) for spec in project.sections)
    unread = code.unread_keys() - (_OF_RESTRAINT if restrained else set())
    idle = {key for table in (keys, keys.options, *project.sections) for key in _changed(table, foreign | unread)}
    idle |= {key for joint in keys.punching for key in _changed(joint, unread)}
    formulas = {key for key, name in code.stated.get("formulas", {}).items() if name != RECOMMENDED}
    idle |= unread & {*code.stated, *formulas}
    taken = {key.casefold() for key in code.parameter_model.known_keys()}
    if idle := idle | {key for key in keys.parameters if key.casefold() not in taken}:
        hint = " For a watertight section, state tightness." * ("watertight" in idle)
        yield f"These keys have no effect under {code.title}: {listing(sorted(idle), 20)}.{hint}"
    if code.family == "eurocode":
        yield from _idle_without_a_check(project, code)
    used = {key.casefold() for spec in project.sections for key in spec.model_fields_set} | _ALTERNATIVES
    known = {key.casefold() for model in (ShellKeys, FrameKeys) for key in model.model_fields}
    if unused := [key for key in keys.defaults if key.casefold() in known - used]:
        yield f"These keys of [defaults] suit no section, and have no effect: {listing(unused, 20)}."
    yield from _idle_in_actions(project, code)
    for spec in project.sections:
        if (spec.liquid_head or spec.lined) and not (spec.tightness or spec.watertight):
            yield f'Section "{spec.name}" has no tightness class, so liquid_head and lined have no effect.'


def _idle_without_a_check(project: Project, code: Code[Any]) -> Iterator[str]:
    """Keys that serve a check or an option that is not asked for."""
    deflection, specs = project.keys.deflection, project.sections
    if deflection is None:
        # Those of `[defaults]` reach sections without a span too, so one span is enough.
        spanned = any(spec.span for spec in specs)
        names = {"precamber"} if spanned else {"precamber", "deflection_limit", "partitions"}
        if idle := sorted({key for spec in specs for key in _changed(spec, names)}):
            yield f"These keys have no effect without [deflection]{' or span' * (not spanned)}: {listing(idle)}."
    elif "partition_limit" in deflection.model_fields_set and not any(spec.partitions for spec in specs):
        yield "No section has partitions = true, so partition_limit has no effect."
    if "eps_ud_factor" in code.stated and code.parameters.steel_branch == "level":
        yield 'eps_ud_factor has no effect without steel_branch = "rising".'


def _idle_in_actions(project: Project, code: Code[Any]) -> Iterator[str]:
    actions, factors = project.keys.actions, project.keys.en1990
    if not actions:
        if factors.model_fields_set:
            yield "There are no [actions], so [en1990] has no effect."
        return
    unused = {name for name, is_used in factors_used(project, code).items() if not is_used}
    if idle := sorted(_changed(factors, unused)):
        yield f"These keys of [en1990] have no effect with these actions, kinds and rule: {listing(idle, 20)}."
    if cases := [case for case, action in actions.items() if action.psi and action.type == "permanent"]:
        yield f'A permanent action always acts in full, so psi has no effect on {listing(cases)}. Use "variable".'
    names = Counter(action.exclusive or "wind" * (action.type == "wind") for action in actions.values())
    for case, action in actions.items():
        # A name of its own frees a wind case from the others.
        if action.exclusive and names[action.exclusive] == 1 and action.type != "wind":
            yield f'No other action has exclusive = "{action.exclusive}", so it keeps {case} from none.'


def _changed(table: Settings, names: set[str]) -> Iterator[str]:
    """Those of `names` that are stated, and not as their defaults."""
    fields = type(table).model_fields
    for name in table.model_fields_set & names:
        if getattr(table, name) != fields[name].get_default(call_default_factory=True):
            yield name
