"""An annex under a project's parameters: the values that result, and where each comes from."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from rcpost.codes.annex import RECOMMENDED, Annex, Gap, Setting, laid_over, values_of
from rcpost.codes.eurocode2.annexes.choices import CHOICES, Choice
from rcpost.codes.eurocode2.annexes.formulas import FORMULAS, chosen_formulas

if TYPE_CHECKING:
    from rcpost.codes.eurocode2.editions import Eurocode

PERSISTENT_FACTORS = ("gamma_C", "gamma_S", "gamma_V", "gamma_ct", "k_lb")


def national_values(annex: Annex, stated: Mapping[str, Any]) -> dict[str, Any]:
    """The annex's parameters, less those that would defeat what the project states, under the project's."""
    values = values_of(annex.parameters) | {"formulas": values_of(annex.formulas)}
    defeating = [*PERSISTENT_FACTORS] if stated.get("situation") == "accidental" else []
    defeating += ["w_max"] * ("w_durability" in stated)
    own = {key: value for key, value in stated.items() if value or key != "formulas"}
    return laid_over({key: value for key, value in values.items() if key not in defeating}, own)


def replaced(code: "Eurocode") -> dict[str, str]:
    """The parameters that have no effect, each with the key of the formula that takes its place."""
    formulas = chosen_formulas(code.parameters.formulas)
    found = {name: key for key, formula in formulas.items() for name in formula.replaces}
    return found | ({"v_min_factor": "least_shear"} if "least_shear" in formulas else {})


def unread(code: "Eurocode") -> set[str]:
    """The parameters and formulas of other editions. All take the cracking torque from the f_ctd of 2004."""
    return {name for name, choice in CHOICES.items() if code.name not in choice.editions} - {"alpha_ct", "gamma_ct"}


def gaps_of(code: "Eurocode") -> Iterator[Gap]:
    if {"crack_spacing", "tension_zone", "crack_steel"} & chosen_formulas(code.parameters.formulas).keys():
        yield Gap("its crack formulas, in cracks from restraint, where each method has its own.", ("restraint",))


def settings_of(code: "Eurocode") -> Iterator[Setting]:
    given, annex = code.parameters, code.annex
    values = given.model_dump()
    entries = {**annex.parameters, **annex.formulas} if annex else {}
    stated = {*code.stated, *code.stated.get("formulas", ())}
    idle = {*replaced(code), *(PERSISTENT_FACTORS if given.situation == "accidental" else ())} - stated
    idle |= {"eps_ud_factor"} if given.steel_branch == "level" else set()
    formulas = values.pop("formulas")
    if formulas.get("strut_strength") == "it" and given.nu is None:
        idle.add("nu")
    chosen = chosen_formulas(formulas)
    national = [key for key in FORMULAS if CHOICES[key].clause or key in entries]
    for name, value in (values | dict.fromkeys(national, RECOMMENDED) | formulas).items():
        choice = CHOICES.get(name, Choice("", ""))
        if name in idle or code.name not in choice.editions or value == {}:
            continue
        entry = None if name in stated and not (isinstance(value, dict) and name in entries) else entries.get(name)
        if entry and (formula := chosen.get(name)):
            entry = entry._replace(note="; ".join(filter(None, (formula.meaning, entry.note))))
        origin = "project" if name in stated else "annex" if entry else "recommended" if choice.clause else "default"
        value = choice.usual(code) if value is None and choice.usual else value
        clause = choice.clause if code.name == choice.editions[0] else ""
        checks, members = tuple(choice.checks.split()), tuple(choice.members.split())
        yield Setting(name, "none" if value is None else value, origin, clause, entry, checks, members)
