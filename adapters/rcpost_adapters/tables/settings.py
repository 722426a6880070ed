"""The keys of `[results]` that belong to tables, and the user's own profiles."""

import codecs
import fnmatch
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from rcpost.model.axes import SHELL_RULES, Axes
from rcpost.model.errors import InputError, nearest
from rcpost.model.forces import COMPONENTS
from rcpost.model.mesh import Kind
from rcpost.model.source import ReadOptions
from rcpost.model.units import parse_unit
from rcpost_adapters.tables.find.headers import Layout
from rcpost_adapters.tables.find.profile import Profile, Sort
from rcpost_adapters.tables.parse.cell_text import key_of
from rcpost_adapters.tables.programs import LAYOUTS
from rcpost_adapters.tables.programs.plain import PLAIN

_ALL_COMPONENTS = [name for names in COMPONENTS.values() for name in names]
_TEXT_COLUMNS = ("element", "case", "point", "group", "section")
_NUMBER_COLUMNS = ("station", "thickness")
_OTHER_KEYS = ("units", "stresses", "axes", "repeats", "leave_out", "envelopes")
_PROFILE_KEYS = (*_TEXT_COLUMNS, *_NUMBER_COLUMNS, *_ALL_COMPONENTS, *_OTHER_KEYS)
PROGRAM_NAMES = {
    "etabs": "csi", "sap2000": "csi", "safe": "csi", "lira": "lira/scad", "scad": "lira/scad",
    "plain": key_of(PLAIN), "staadpro": "staad", "rstab": "rfem", "lirasapr": "lira/scad",
    "sciaengineer": "scia", "midasgen": "midas", "midascivil": "midas",
}  # fmt: skip


@dataclass(frozen=True)
class Settings:
    """Checked values of `TableAdapter.settings`. `layouts` starts with the user's profiles."""

    encoding: str | None
    decimal: str | None
    sheets: list[str]
    signs: dict[str, int]
    layouts: list[Layout]
    program: str | None

    @classmethod
    def of(cls, options: ReadOptions) -> "Settings":
        given = options.settings
        profiles = _mapping(given.get("profiles", {}), "profiles")
        layouts = [*(_profile(name, keys) for name, keys in profiles.items()), *LAYOUTS]
        if named := [layout for layout in layouts if _is_of(layout, options.program)]:
            layouts = [layout for layout in layouts if layout in named or layout.program in ("", PLAIN)]
        else:
            layouts = [layout for layout in layouts if not layout.if_named]
        signs = _mapping(given.get("signs", {}), "signs", _ALL_COMPONENTS)
        return cls(
            _encoding(given["encoding"]) if "encoding" in given else None,
            _choice(given["decimal"], "decimal", (".", ",")) if "decimal" in given else None,
            _names(given.get("sheets", []), "sheets"),
            {name: int(_choice(sign, f"signs.{name}", (1, -1))) for name, sign in signs.items()},
            layouts,
            None if options.program == "tables" else options.program,
        )

    def names(self, layout: Layout) -> bool:
        """Whether `layout` is of the program that the user names."""
        return _is_of(layout, self.program)

    def reads_sheet(self, name: str) -> bool:
        return not self.sheets or any(sheet_matches(name, each) for each in self.sheets)


def sheet_matches(name: str, pattern: str) -> bool:
    return fnmatch.fnmatch(name.strip().casefold(), pattern.casefold())


def _is_of(layout: Layout, program: str | None) -> bool:
    key = key_of(program or "")
    return bool(key) and key_of(layout.program) in (key, PROGRAM_NAMES.get(key))


@dataclass(frozen=True, eq=False, kw_only=True)
class UserProfile(Profile):
    def score(self, roles: Mapping[str, int]) -> int:
        """With all its columns there, it goes before any built-in profile."""
        return super().score(roles) + 1000 * (len(roles) == len(self.keys))


def _profile(name: str, given: Any) -> Profile:
    """One table under `[results.profiles]`.

    Keys of profiles:
        element: The header of the element ids. Each force, such as `mxx` or `My`, has a key for its header too. A
            profile is for shells or for frames; write two for both.
        case: Its header. Without it, the title above the header names the case, or else the sheet or file does.
        point, station: The headers of a text label, and of a distance along the element.
        group, section, thickness: The headers of columns that describe the element.
        units: By force, or for `thickness`, where the table states none.
        stresses: Forces that are stresses in `force_unit` and `length_unit`, such as `["nxx", "nyy", "nxy"]`.
        axes: A shell's local x, as one of the [named rules](axes-and-signs.md#element-axes); "reference" by default.
        repeats: What a repeated point means: "none" (an error; the default), "jumps" or "concurrent".
        leave_out, envelopes: Patterns for the names of cases to leave out, and of those that are Max or Min rows.
    """
    place = f"profiles.{name}"
    keys = _mapping(given, place, _PROFILE_KEYS)

    def columns(roles: Collection[str]) -> dict[str, str]:
        return {role: _text(keys[role], f"{place}.{role}") for role in roles if role in keys}

    forces = columns(_ALL_COMPONENTS)
    kinds = [kind for kind, names in COMPONENTS.items() if forces.keys() & names]
    if len(kinds) != 1 or "element" not in keys:
        cause = "a profile names the element column, and the force columns of either shells or frames"
        raise _error(place, cause, 'For example: element = "Plate", mxx = "-Mx".')
    units = _mapping(keys.get("units", {}), f"{place}.units", [*forces, "thickness"])
    for role, unit in units.items():
        if parse_unit(_text(unit, f"{place}.units.{role}")) is None:
            raise _error(f"{place}.units.{role}", f'"{unit}" is not a known unit', 'Write it like "kNm/m" or "MPa".')
    allowed = ("nxx", "nyy", "nxy", "vx", "vy")
    stresses = [_choice(s, f"{place}.stresses", allowed) for s in _names(keys.get("stresses", []), f"{place}.stresses")]
    rules = tuple(SHELL_RULES) if kinds[0] == Kind.SHELL else ("reference",)
    repeats = _choice(keys.get("repeats", "none"), f"{place}.repeats", ("none", "jumps", "concurrent"))
    sorts: dict[str, Sort] = {"leave_out": "summary", "envelopes": "envelope"}
    texts, numbers = columns(_TEXT_COLUMNS), columns(_NUMBER_COLUMNS)
    return UserProfile(
        program=name,
        kind=kinds[0],
        texts=texts,
        numbers=numbers,
        forces=forces,
        needs=" ".join([*texts, *numbers]),
        units=units,
        stresses=tuple(stresses),
        axes=Axes(_choice(keys.get("axes", "reference"), f"{place}.axes", rules)),
        jumps=repeats == "jumps",
        concurrent=repeats == "concurrent",
        case_in_title="" if "case" in keys else r"(?P<case>.+)\Z",
        marks=tuple(
            ("case", "^" + fnmatch.translate(pattern), sort)
            for key, sort in sorts.items()
            for pattern in _names(keys.get(key, []), f"{place}.{key}")
        ),
    )


def _error(key: str, cause: str, remedy: str = "") -> InputError:
    return InputError(f"[results] {key}", cause, remedy)


def _mapping(value: Any, key: str, known: Collection[str] | None = None) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise _error(key, f"{value!r} is not a table of keys", f"Write it as [results.{key}] with its keys below.")
    for name in value:
        if known is not None and name not in known:
            raise _error(key, f'unknown key "{name}"', nearest(name, known))
    return value


def _text(value: Any, key: str) -> str:
    if not isinstance(value, str) or not value.strip(" -"):
        raise _error(key, f"{value!r} is not a name", "Write it in quotes.")
    return value.strip()


def _names(value: Any, key: str) -> list[str]:
    return [_text(name, key) for name in (value if isinstance(value, list | tuple) else [value])]


def _choice(value: Any, key: str, allowed: tuple[Any, ...]) -> Any:
    if isinstance(value, bool) or value not in allowed:
        shown = " or ".join(f'"{each}"' if isinstance(each, str) else str(each) for each in allowed)
        raise _error(key, f"{value!r} is not allowed", f"Use {shown}.")
    return value


def _encoding(value: Any) -> str:
    name = _text(value, "encoding")
    try:
        "a".encode(name)
    except LookupError:
        raise _error("encoding", f'"{name}" is not a known encoding', 'Use one such as "cp1250".') from None
    return codecs.lookup(name).name
