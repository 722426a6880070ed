"""Which field of a mesh file holds which force in which case."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from rcpost.model import COMPONENTS, InputError, Kind, ReadOptions, unit_factors
from rcpost.model.errors import nearest
from rcpost.model.units import Unit, parse_unit

SETTING = "fields"
ELEMENT = "element"
_ALL = [name for names in COMPONENTS.values() for name in names]
_SEPARATOR = r"[\s_.:/|@,;#=-]+"
_BRACKETED = re.compile(r"(.+?)\s*[\[(]([^\[\]()]+)[\])]")
# An array of named components that is called so belongs to no case of its own.
_PLAIN_ARRAY = re.compile(r"(?i)((shell|frame|beam|section|internal)[ _]?)?(forces?|resultants?|moments?|shears?)")


class Column(NamedTuple):
    """A field, or one component of it, with the sign and the unit that its name or the user gives it."""

    field: str
    component: int | None = None
    sign: float = 1.0
    unit: str = ""


# Columns by component, by case. The case is "" where the names give none.
Found = dict[str, dict[str, Column]]


def stated_fields(options: ReadOptions) -> dict[str, str]:
    """`[results.fields]`, by rcpost's spelling of each component."""
    stated = options.settings.get(SETTING, {})
    place, example = f"[results.{SETTING}]", 'Write, for example, mxx = "M11", mxx = "-M[0]" or mxx = "M11 {case}".'
    if not isinstance(stated, Mapping):
        raise InputError(place, "it must be a table of components and field names", example)
    fields = {}
    for key, name in stated.items():
        known = key if key in _ALL else next((n for n in (*_ALL, ELEMENT) if n.casefold() == key.casefold()), None)
        if known is None:
            raise InputError(place, f'"{key}" is not a component', nearest(key, (*_ALL, ELEMENT)))
        if not isinstance(name, str) or not name.strip("- ") or name.count("{case}") > 1:
            raise InputError(f"{place} {key}", f"{name!r} is not a field name", example)
        fields[known] = name.strip()
    return fields


def find_columns(kind: Kind, fields: Mapping[str, list[str] | None], stated: Mapping[str, str]) -> Found:
    """The forces of one kind among `fields`, which have their component names, or None if they are scalars."""
    found = _recognised(kind, fields)
    mapped = {name: _mapped(stated[name], fields) for name in COMPONENTS[kind] if name in stated}
    for columns in found.values():
        for component in mapped:
            columns.pop(component, None)
    for component, by_case in mapped.items():
        for case, column in by_case.items():
            found.setdefault(case, {})[component] = _with_own_unit(column, kind, component)
    wanted = {case for by_case in mapped.values() for case in by_case}
    return {case: columns for case, columns in found.items() if case in wanted or _are_forces(kind, columns)}


def suits(unit: Unit, kind: Kind, component: str) -> bool:
    """Whether a unit of force has the component's power of length."""
    return bool(2.0 ** unit.powers[1] == unit_factors(kind, 1, 2)[COMPONENTS[kind].index(component)])


def _with_own_unit(column: Column, kind: Kind, component: str) -> Column:
    """A field that the user names keeps the unit in its name too, if that is one of its component."""
    parts = _BRACKETED.fullmatch(column.field.strip())
    unit = parse_unit(parts[2]) if parts and _is_force_unit(parts[2]) else None
    return column._replace(unit=parts[2]) if parts and unit and suits(unit, kind, component) else column


def _are_forces(kind: Kind, columns: Mapping[str, Column]) -> bool:
    """A lone T, N or vx is more likely a temperature, a normal or a velocity."""
    telling = COMPONENTS[kind][:6] if kind == Kind.SHELL else ("My", "Mz")
    return len(columns) >= 3 or any(name in columns for name in telling)


def _recognised(kind: Kind, fields: Mapping[str, list[str] | None]) -> Found:
    either = "|".join(COMPONENTS[kind])
    patterns = [
        re.compile(pattern, re.IGNORECASE | re.DOTALL)
        for pattern in (
            rf"(?P<case>)(?P<component>{either})",
            rf"(?P<case>.+?){_SEPARATOR}(?P<component>{either})",
            rf"(?P<component>{either}){_SEPARATOR}(?![\s\[(])(?P<case>.+)",
            rf"(?P<component>{either})\s*[\[(](?P<case>.+)[\])]",
            rf"(?P<case>.+?)\s*[\[(](?P<component>{either})[\])]",
        )
    ]
    # By case, then by the pattern that the names follow; -1 is for an array's components.
    candidates: dict[str, dict[int, list[tuple[str, Column]]]] = {}
    for field, components in fields.items():
        if components is not None:
            case = "" if _PLAIN_ARRAY.fullmatch(field) else field
            named = [(name, Column(field, index)) for index, name in enumerate(components)]
            candidates.setdefault(case, {}).setdefault(-1, []).extend(named)
            continue
        name, unit = field.strip(), ""
        parts = _BRACKETED.fullmatch(name)
        if parts and _is_force_unit(parts[2]) and any(pattern.fullmatch(parts[1]) for pattern in patterns):
            name, unit = parts[1], parts[2]
        for number, pattern in enumerate(patterns):
            if match := pattern.fullmatch(name):
                spelled = candidates.setdefault(match["case"], {}).setdefault(number, [])
                spelled.append((match["component"], Column(field, unit=unit)))
    # With cases named T and N, "T_N" can be read in two ways. The pattern that most of a case's fields follow wins.
    return {
        case: _by_component(kind, [each for spelled in sorted(ways.values(), key=len) for each in spelled])
        for case, ways in candidates.items()
    }


def _is_force_unit(text: str) -> bool:
    """A lone "T" is a temperature case rather than tonnes."""
    unit = parse_unit(text)
    return unit is not None and unit.powers[0] == 1 and text.casefold() != "t"


def _by_component(kind: Kind, spelled: list[tuple[str, Column]]) -> dict[str, Column]:
    """rcpost's own spelling wins. Among frame forces that all have it, a shell's vy does not stand in for Vy."""
    exact = {name: column for name, column in spelled if name in COMPONENTS[kind]}
    names = {name.casefold(): name for name in COMPONENTS[kind]}
    if kind == Kind.FRAME and len(exact) == len(names) - 1:
        spelled = [(name, column) for name, column in spelled if name != "vy"]
    return {names[name.casefold()]: column for name, column in spelled if name.casefold() in names} | exact


def _mapped(template: str, fields: Mapping[str, list[str] | None]) -> dict[str, Column]:
    """The column of each case that a stated name such as "-M {case}[0]" finds. Exact letter case wins."""
    sign = -1.0 if template.startswith("-") and template not in fields else 1.0
    template = template[1:].lstrip() if sign < 0 else template
    choices: list[tuple[str, str | None]] = [(template, None)]
    if indexed := re.fullmatch(r"(.+?)\s*\[([^\[\]]+)\]", template):
        choices.append((indexed[1], indexed[2]))
    for flags in (re.NOFLAG, re.IGNORECASE):
        for name, index in choices:
            pattern = re.compile(re.escape(name).replace(r"\{case\}", "(.+)"), flags)
            matches = filter(None, map(pattern.fullmatch, fields))
            found = {m[1] if m.groups() else "": Column(m[0], _index(m[0], fields[m[0]], index), sign) for m in matches}
            if found:
                return found
    return {}


def _index(field: str, components: list[str] | None, stated: str | None) -> int | None:
    count = 1 if components is None else len(components)
    if stated is None and components is None:
        return None
    if stated is not None and stated.isdecimal() and int(stated) < count:
        return None if components is None else int(stated)
    if components and stated in components:
        return components.index(stated)
    remedy = f'Name one of them, from "{field}[0]" to "{field}[{count - 1}]".'
    raise InputError(f"[results.{SETTING}]", f'the field "{field}" has {count} component{"s" * (count > 1)}', remedy)
