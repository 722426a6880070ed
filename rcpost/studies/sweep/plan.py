"""From the keys of a study file to the studies that it asks for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rcpost.model.errors import InputError, nearest
from rcpost.project.keys.sections import Spec
from rcpost.studies.request import Request, slot_name, slot_of
from rcpost.studies.sweep.keys import OneStudy, StudyKeys
from rcpost.studies.sweep.variants import merged_inputs, spelled_inputs


@dataclass(frozen=True)
class Plan:
    """Attributes:

    vary: The values of the input along the axis, then those of the input that makes the curves, if any.
    fixed: The other inputs that differ from the section's own.
    """

    name: str
    title: str
    place: str
    spec: Spec
    slot: int
    vary: dict[str, list[Any]]
    fixed: dict[str, Any]
    show: tuple[str, ...]

    @property
    def layer(self) -> str:
        return slot_name(self.spec, self.slot)


def plans(
    request: Request[StudyKeys], fixed: Mapping[str, Any], only: Sequence[str], asked: Mapping[str, Any]
) -> list[Plan]:
    """Args:

    fixed: Inputs that prevail over the file's.
    only: If any, the names of the studies wanted.
    asked: The caller's own `vary`, which displaces the file's studies, and `show`, which prevails over theirs.
    """
    keys, own = request.keys, asked["vary"] is not None
    if keys.vary and keys.studies and not own:
        raise InputError(request.place, "vary stands outside [[studies]]", "Move it into a study of its own.")
    studies: Sequence[OneStudy] = [keys] if own or not keys.studies else keys.studies
    if asked["show"] and not own and keys.studies:
        studies = [study.model_copy(update={"show": keys.show}) for study in studies]
    found = [_plan(request, study, fixed, number) for number, study in enumerate(studies, 1)]
    by_name = {plan.name.casefold(): plan for plan in found}
    for plan in found:
        if by_name[plan.name.casefold()] is not plan:
            raise InputError(request.place, f'two studies are named "{plan.name}"', "Give each its own name.")
    for name in only:
        if name.casefold() not in by_name:
            raise InputError(request.place, f'there is no study "{name}"', nearest(name, by_name))
    return [by_name[name] for name in dict.fromkeys(name.casefold() for name in only)] or found


def _plan(request: Request[StudyKeys], study: OneStudy, fixed: Mapping[str, Any], number: int) -> Plan:
    keys, spec = request.keys, request.section()
    place = request.place if study is keys else f'{request.place}, study "{study.name or number}"'
    if not study.vary:
        remedy = "Add vary = { depth = { from = 200, to = 600 } }, or --vary depth=200:600."
        raise InputError(place, "nothing is varied", remedy)
    vary = spelled_inputs(spec, study.vary, f"{place}, vary")
    layers = [spelled_inputs(spec, layer, f"{place}, fixed") for layer in (keys.fixed, study.fixed, fixed)]
    others = {key: value for key, value in merged_inputs(*layers, vary).items() if key not in vary}
    name = study.name or ("study" if study is keys else f"study-{number}")
    slot = slot_of(spec, keys.layer, place)
    if spec.shape == "circle" and slot:
        raise InputError(f"{place}, layer", "a circle has one ring of bars", "Leave layer out.")
    show = tuple(dict.fromkeys(study.show or keys.show)) or ("crack_width",)
    return Plan(name, study.title, place, spec, slot, vary, others, show)
