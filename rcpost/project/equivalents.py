"""Materials of one code in the terms of another."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from rcpost.codes import editions, make_code
from rcpost.codes.base import Code
from rcpost.codes.eurocode2.materials import CUBE_STRENGTHS
from rcpost.codes.sp import RussianCode
from rcpost.model.errors import InputError
from rcpost.model.materials import Concrete, Steel
from rcpost.project.annexes import split_code
from rcpost.project.file import Project
from rcpost.project.keys.sections import ConcreteKeys, SteelKeys

_MATERIALS = ("concrete", "steel")
# A class counts as no stronger than another up to this factor, so that A-III (390 MPa) is A400.
_SAME_STRENGTH = 1.03


def with_equivalents(project: Project, code: Code[Any]) -> tuple[Project, list[str]]:
    """The project with materials that `code` knows, when that stands in for its own code; and a line on each change."""
    own = make_code(split_code(project.keys.code)[0], project.keys.parameters, project.place)
    _check_stated(project, own)
    if own.name == code.name:
        return project, []
    found: dict[Any, Any] = {}
    lines, sections = [], []
    for spec in project.sections:
        for material in _MATERIALS:
            if (keys := getattr(spec, material)) not in found:
                found[keys], line = _equivalent(material, keys, own, code, project)
                lines += [line] * bool(line)
        sections.append(spec.model_copy(update={name: found[getattr(spec, name)] for name in _MATERIALS}))
    return replace(project, sections=tuple(sections)), list(dict.fromkeys(lines))


def _known(code: Code[Any], material: str, name: str) -> Any:
    """The class `name`, or None."""
    try:
        return getattr(code, material)(name, {})
    except ValueError:
        return None


def _check_stated(project: Project, own: Code[Any]) -> None:
    for name, others in project.keys.equivalents.items():
        place = f'{project.place}, [equivalents], "{name}"'
        material = next((material for material in _MATERIALS if _known(own, material, name)), None)
        if material is None:
            raise InputError(place, f"this is no class of {own.title}", "Put the project's own class on the left.")
        for other in others:
            if not any(_known(make_code(edition), material, other) for edition in editions()):
                raise InputError(place, f'"{other}" is no {material} class of any code', "Check its spelling.")


def _equivalent(material: str, keys: Any, own: Code[Any], code: Code[Any], project: Project) -> tuple[Any, str]:
    """The keys under `code`, and a line that says so. What is unknown is left as it is, to be refused later."""
    original = _known(own, material, keys.name)
    if original is None:
        return keys, ""
    stated = [
        known
        for name, others in project.keys.equivalents.items()
        if _known(own, material, name) == original
        for other in others
        if (known := _known(code, material, other))
    ]
    among_eurocodes = not (isinstance(own, RussianCode) or isinstance(code, RussianCode))
    if among_eurocodes or (not stated and _known(code, material, keys.name)):
        return keys, ""
    choose: Callable[..., Any] = _similar_concrete if material == "concrete" else _similar_steel
    other = stated[0] if stated else choose(original, code)
    if other is None:
        cause = f"{code.title} has no class as weak as {original.name}"
        raise InputError(project.place, cause, f'Name one under [equivalents], as "{original.name}" = "...".')
    given = keys.given
    if material == "steel" and not stated:
        given = _unlike(original, other) | given
    elif material == "concrete" and own.family != code.family:
        # The families define strengths differently, so a stated one keeps its ratio to that of its class.
        given |= {key: given[key] * getattr(other, key) / getattr(original, key) for key in given.keys() - {"Ecm"}}
    model: Any = ConcreteKeys if material == "concrete" else SteelKeys
    origin = "as the project states" if stated else "state another under [equivalents]"
    line = f"Under {code.title}, {material} {original.name} is taken as {other.name}{_with(given)} ({origin})."
    return model.model_construct(name=other.name, **given), line


def _with(given: Mapping[str, Any]) -> str:
    parts = [
        ("ribbed bars" if value else "plain bars") if key == "ribbed" else f"{key} {value:.6g} MPa"
        for key, value in given.items()
    ]
    return f" with {', '.join(parts)}" if parts else ""


def _cube_strength(name: str) -> int:
    """The number of a class B, or the second of a class C."""
    return int(name.split()[0].rpartition("/")[2].lstrip("B"))


def _similar_concrete(original: Concrete, code: Code[Any]) -> Concrete | None:
    """The strongest class whose cube strength is no higher."""
    if isinstance(code, RussianCode):
        names = [f"B{number}" for number in code.concretes]
    else:
        names = [f"C{cylinder}/{cube}" for cylinder, cube in CUBE_STRENGTHS.items()]
    weaker = (name for name in reversed(names) if _cube_strength(name) <= _cube_strength(original.name))
    return next(filter(None, (_known(code, "concrete", name) for name in weaker)), None)


def _similar_steel(original: Steel, code: Code[Any]) -> Steel:
    """The strongest class that is no stronger, or else the weakest. Eurocode bars get the least ductility."""
    steels = code.steels if isinstance(code, RussianCode) else [code.steel(f"B{fyk}A", {}) for fyk in (400, 500, 600)]
    return [steels[0], *(steel for steel in steels if steel.fyk <= _SAME_STRENGTH * original.fyk)][-1]


def _unlike(original: Steel, other: Steel) -> dict[str, Any]:
    """What the bars keep of their own: they never gain strength or change their surface."""
    weaker = {"fyk": original.fyk} if original.fyk < other.fyk else {}
    return weaker | ({"ribbed": original.ribbed} if original.ribbed != other.ribbed else {})
