"""docs/keys.md and docs/parameters.md. What a key takes, and its default, come from its field."""

import inspect
import json
import re
from collections.abc import Iterator
from importlib.metadata import entry_points
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from descriptions import comments_in, names_under, rows_under
from page_parts import MADE, chapter
from rcpost.codes import make_code
from rcpost.codes.eurocode2.annexes.choices import CHOICES
from rcpost.codes.eurocode2.parameters import ServiceParameters
from rcpost.model.settings import Settings
from rcpost.project.annexes import _AnnexKeys, _EntryKeys
from rcpost.project.keys import actions, bars, design, long_term, members, sections, selectors, shapes, sp, summing
from rcpost.project.keys import top_level as top
from rcpost.project.keys import ultimate as ult
from rcpost.project.keys.title_block import TitleBlock
from rcpost.studies.fracture.subject import FractureKeys
from rcpost.studies.request import RequestKeys
from rcpost.studies.sweep.keys import Amounts, OneStudy, StudyKeys

Model = type[Settings]
# Each chapter has the keys that its classes declare. Other tables within those are listed with them, as `table.key`.
CHAPTERS: dict[str, tuple[list[Model], str]] = {
    "Top level": ([top.ProjectKeys, ult.UltimateTables, sp.EquivalentTables], ""),
    "Results": (
        [top.ReadingKeys],
        "`[results]`. `inspect`, `init` and `convert` take these as `--set KEY=VALUE`. A key that no reader of your "
        "files takes is refused, and one that finds nothing to act on draws a warning.",
    ),
    "Profiles": ([], "`[results.profiles.NAME]`: see [Your own profile](tables.md#your-own-profile)."),
    "Combinations": ([top.CombinationKeys], "Each entry of `[combinations]`: see [Combinations](combinations.md)."),
    "Actions": ([actions.ActionKeys], "Each entry of `[actions]`."),
    "Load factors": ([actions.En1990Keys], "`[en1990]`. The project comes before its [annex](annexes.md)."),
    "Options": ([top.Options], "`[options]`: see [Service checks](eurocode-service.md)."),
    "Selectors": ([selectors.Selector], "Lengths are in the mesh's unit. See [Choosing elements](selectors.md)."),
    "Sections": ([sections.SectionKeys], "`[[sections]]` and `[defaults]`. The next six chapters belong to them too."),
    "Sections of shells": (
        [sections.ShellKeys, bars.ShellBars, ult.UltimateShellKeys, long_term.RestrainedKeys],
        "See [Shapes and bars](bars.md#shells) and [Bar axes](axes-and-signs.md#bar-axes).",
    ),
    "Sections of frames": (
        [shapes.ShapeKeys, bars.FrameBars, sections.FrameKeys, members.FrameMemberKeys, members.TorsionKeys],
        "See [Shapes and bars](bars.md#frames).",
    ),
    "Lengths and bracing": ([members.HoldingKeys], "In any section: see [Members](members.md)."),
    "Strength, spans and anchorage": (
        [ult.UltimateKeys, long_term.LongTermKeys],
        "In any section: see [Ultimate checks](eurocode-ultimate.md) and [Deflection](deflection.md).",
    ),
    "Restraint": ([long_term.RestraintKeys], "The `restraint` of a shell section: see [Restraint](restraint.md)."),
    "SP and SNiP": ([sp.SpKeys], "In any section: see [SP 63 and SNiP](sp-snip.md)."),
    "Zones": ([bars.ZoneKeys], "`[[zones]]` also take a section's keys for bars: see [Zones](project-file.md#zones)."),
    "Schedules": ([top.ScheduleKeys], "`[[schedules]]`: see [Schedules](project-file.md#schedules)."),
    "Exclusions": ([top.ExclusionKeys], "`[[exclude]]`."),
    "Smoothing": ([top.SmoothingKeys], "`[[smoothing]]`: see [Peak smoothing](project-file.md#peak-smoothing)."),
    "Members": ([members.MemberKeys], "`[[members]]` also take [these keys](#lengths-and-bracing), and `torsion`."),
    "Ribs and piers": (
        [summing.SummingKeys, summing.RibKeys, summing.PierKeys],
        "`[[ribs]]` and `[[piers]]`: see [Ribs, piers and lintels](ribs.md#overruling).",
    ),
    "Punching": ([ult.PunchingKeys], "`[[punching]]`: see [Punching](punching.md#settings-for-joints)."),
    "Deflection": ([long_term.DeflectionKeys], "`[deflection]`: see [Deflection](deflection.md)."),
    "Design": ([design.DesignKeys], "`[design]`: see [Choosing bars](design.md)."),
    "Title block": ([TitleBlock], "`[title_block]`, which the report and the drawings share."),
    "Study and fracture files": ([RequestKeys], "These are files of their own, and no part of a project."),
    "Study files": ([OneStudy, StudyKeys], "See [Parameter studies](study.md)."),
    "Inputs of a study": ([Amounts], "In `vary` and `fixed`, beside any key of a section or of `[parameters]`."),
    "Fracture files": ([FractureKeys], "See [The fracture model](fracture.md)."),
    "Annex files": ([_AnnexKeys], "A file of its own: see [Your own annex](annexes.md#your-own-annex)."),
    "Values in an annex file": (
        [_EntryKeys],
        "A value under `[parameters]`, `[formulas]`, `[en1990]` or `[psi]` may be a table with these keys.",
    ),
}  # fmt: skip
_CHAPTER_OF = {model: title for title, (models, _) in CHAPTERS.items() for model in models}
_BY_FACE, _BY_DIRECTION = (sections.PerFace, ult.Provided), (bars.FaceLayers, sections.DirectionCovers)
_ROOTS = (
    top.ProjectKeys,
    sections.ShellKeys,
    sections.FrameKeys,
    bars.ShellZone,
    bars.FrameZone,
    StudyKeys,
    Amounts,
    FractureKeys,
    _AnnexKeys,
    _EntryKeys,
)
_EDITIONS = {"2004": "en1992-2004", "2021": "pren1992-2021", "2023": "en1992-2023"}
_NO_REAL_LIMIT = 1e6
_OTHER_CODES = {"SP": "sp63", "SNiP": "snip-2.03.01-84"}


def _parts(annotation: Any) -> Iterator[Any]:
    """A type and all that it is made of, with what its validators hold."""
    yield annotation
    if inspect.isfunction(check := getattr(annotation, "func", None)):
        yield (held := inspect.getclosurevars(check).nonlocals)
        yield held.get("table")
    for part in get_args(annotation):
        yield from _parts(part)


def _parts_of(field: FieldInfo) -> list[Any]:
    return [part for each in (field.annotation, *field.metadata) for part in _parts(each)]


def _tables_in(field: FieldInfo) -> list[Model]:
    return [part for part in _parts_of(field) if inspect.isclass(part) and issubclass(part, Settings)]


def _fields(model: Model) -> dict[str, FieldInfo]:
    model.model_rebuild()
    return model.model_fields


def _declarer(model: Model, name: str) -> type:
    return [base for base in model.__mro__ if name in inspect.get_annotations(base)][-1]


def _meaning(model: Model, name: str) -> str:
    return comments_in(_declarer(model, name)).get(name, "")


def _value(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    return f"{value:.5g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def _takes(field: FieldInfo) -> str:
    found = []
    for part in _parts_of(field):
        if part is bool:
            found.append("true, false")
        elif get_origin(part) is Literal:
            found.append(", ".join(map(_value, get_args(part))))
        elif isinstance(part, dict) and "unit" in part:
            unit = re.sub(r"^(parts|multiples) of 1|(, such as|, of which| and without).*", "", part["unit"])
            span = f"{part['low']:,.10g} to {part['high']:,.10g}" if part["high"] < _NO_REAL_LIMIT else ""
            found.append(f"{span} {unit}".strip())
    ends = [getattr(each, end) for each in field.metadata for end in ("ge", "le") if hasattr(each, end)]
    if len(ends) == 2:
        found.append(f"{ends[0]} to {ends[1]}")
    for model in _tables_in(field):
        if title := _CHAPTER_OF.get(model):
            found.append(f"[{title}](#{title.lower().replace(' ', '-')})")
        found += ["by face"] * issubclass(model, _BY_FACE)
    return "; ".join(dict.fromkeys(found))


def _default(field: FieldInfo) -> str:
    """Sizes that a shape does not have are 0, which is outside their range and no default."""
    if field.is_required():
        return "needed"
    least = next((part["low"] for part in _parts_of(field) if isinstance(part, dict) and "low" in part), 0)
    empty = field.default_factory or field.default in (None, (), "") or (field.default == 0 and least > 0)
    return "" if empty else _value(field.default)


def _inner_tables(field: FieldInfo) -> list[Model]:
    return [model for model in _tables_in(field) if not issubclass(model, _BY_FACE + _BY_DIRECTION)]


def _rows(model: Model, shown: set[Model], within: str = "") -> Iterator[list[str]]:
    for name, field in _fields(model).items():
        if within or _declarer(model, name) is model:
            key = within + (field.alias or name)
            yield [f"`{key}`", _takes(field), _default(field), _meaning(model, name)]
            for inner in _inner_tables(field):
                if inner not in shown:
                    shown.add(inner)
                    yield from _rows(inner, shown, f"{key}.")


def faults() -> Iterator[str]:
    codes = [make_code(name).parameter_model for name in (*_EDITIONS.values(), *_OTHER_CODES.values())]
    models = list(dict.fromkeys([*_ROOTS, *codes]))
    for model in models:
        for name, field in _fields(model).items():
            models += [inner for inner in dict.fromkeys(_inner_tables(field)) if inner not in models]
            if not _meaning(model, name):
                yield f"{model.__name__}.{name} has no description. Put a comment that starts with #: above it"
            if model in (*_ROOTS, *_CHAPTER_OF) and _declarer(model, name) not in _CHAPTER_OF:
                yield f"{model.__name__}.{name} is in none of the CHAPTERS of key_pages.py"
    adapters = [point.load() for point in entry_points(group="rcpost.adapters")]
    taken = {
        key for adapter in adapters if adapter.__module__.startswith("rcpost_adapters.") for key in adapter.settings
    }
    for name in sorted(taken ^ set(names_under("Keys of results"))):
        yield f"{name} is either a setting of an adapter, or listed under 'Keys of results:', but not both"


def _types_of_action() -> list[str]:
    introduction = (
        "These are the variable types, with their recommended factors. `high-snow` is for Nordic sites and those above "
        "1,000 m. For any other, use the type `variable` with its own `psi`. [Combinations](combinations.md) explains "
        "the permanent and accidental types."
    )
    rows = [[f"`{name}`", *map(_value, factors)] for name, factors in actions.PSI.items()]
    return chapter("Types of action", introduction, ["Type", "ψ0", "ψ1", "ψ2"], rows)


def keys_page() -> str:
    lines = ["# Keys of the project file", "", MADE.format("the comments above the keys in the code"), ""]
    lines += [
        "This page lists every key, and [The project file](project-file.md) shows them in use. Sizes are in mm and",
        "stresses in MPa; coordinates are in the mesh's unit. A key that is not *needed* may be left out.",
        "A value *by face* is one for all faces, or a table such as",
        "`{ bottom = 25, top = 40, sides = 35 }`; sides that are left out take the less favourable of the other two.",
        "`a.b` is the key `b` of the table `a = { ... }`.",
    ]
    shown = set(_CHAPTER_OF)
    for title, (models, introduction) in CHAPTERS.items():
        rows = [row for model in models for row in _rows(model, shown)]
        by_hand = rows_under(f"Keys of {title.lower()}") if names_under(f"Keys of {title.lower()}") else []
        if rows:
            rows += [[key, "", "", meaning] for key, meaning in by_hand]
            lines += chapter(title, introduction, ["Key", "Takes", "Default", "Meaning"], rows)
        else:
            lines += chapter(title, introduction, ["Key", "Meaning"], by_hand)
        if title == "Actions":
            lines += _types_of_action()
    return "\n".join(lines) + "\n"


def _parameter_rows(names: dict[str, str]) -> dict[str, list[str]]:
    """A value that the editions do not share is given for each that has it."""
    codes = {label: make_code(name) for label, name in names.items()}
    models = {key: code.parameter_model for code in codes.values() for key in code.parameter_model.model_fields}
    rows = {}
    for key, model in models.items():
        choice, having = CHOICES.get(key), dict[str, list[str]]()
        for label, code in codes.items():
            if hasattr(code.parameters, key) and (not choice or code.name in choice.editions):
                value = getattr(code.parameters, key)
                value = choice.usual(code) if value is None and choice and choice.usual else value
                worded = isinstance(value, str) and getattr(code.parameters, key) is None
                text = value if worded else "none" if value in (None, {}) else _value(value)
                having.setdefault(text, []).append(label)
        default = "; ".join(
            text if len(labels) == len(codes) else f"{', '.join(labels)}: {text}" for text, labels in having.items()
        )
        clause = [choice.clause if choice else ""] * (names is _EDITIONS)
        rows[key] = [f"`{key}`", _takes(model.model_fields[key]), default, *clause, _meaning(model, key)]
    return rows


def parameters_page() -> str:
    lines = ["# Parameters", "", MADE.format("the comments above the parameters in rcpost/codes"), ""]
    lines += [
        "These go under `[parameters]` in the project file. The defaults are the recommended values; an",
        "[annex](annexes.md) changes them, and the project comes before both. A default that names editions holds for",
        "those alone. A clause is that of the 2004 edition, if that has the parameter.",
    ]
    rows, headers = _parameter_rows(_EDITIONS), ["Key", "Takes", "Default", "Clause", "Meaning"]
    service = [rows.pop(key) for key in ServiceParameters.model_fields]
    lines += chapter("Eurocode 2, in service", "", headers, service)
    lines += chapter("Eurocode 2, strength and detailing", "", headers, rows.values())
    lines += chapter("SP 63 and SNiP", "", [*headers[:3], headers[4]], _parameter_rows(_OTHER_CODES).values())
    return "\n".join(lines) + "\n"
