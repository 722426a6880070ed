"""The code that a project asks for, with its national annex: one that comes with rcpost, or the user's own file."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from rcpost.codes import edition_named, make_code
from rcpost.codes.annex import RECOMMENDED, Annex, Entry, Gap, Standing, laid_over, values_of
from rcpost.codes.base import Code
from rcpost.codes.eurocode2 import Eurocode, annexes
from rcpost.codes.eurocode2.annexes.choices import CHOICES
from rcpost.codes.eurocode2.annexes.formulas import FORMULAS
from rcpost.model.errors import InputError, nearest
from rcpost.model.settings import ANY_CASE, ONE_OR_MORE, Settings, spelled, validate
from rcpost.project.file import Project, read_toml
from rcpost.project.keys.actions import PSI, En1990Keys
from rcpost.project.keys.selectors import Name

FOLDER = Path(annexes.__file__).parent
NO_ANNEX = "none"
_TABLES = ("parameters", "formulas", "en1990", "psi")
_OTHER_NAMES = {"GB": "UK"}
Member = Annotated[Literal["slab", "wall", "beam", "column", "links"], ANY_CASE]


def _check_name(name: str) -> str:
    known = sorted({"sigma_c", *(check for choice in CHOICES.values() for check in choice.checks.split())})
    if name not in known:
        raise ValueError(f'there is no check "{name}". {nearest(name, known)}')
    return name


class _EntryKeys(Settings):
    #: The value itself. "recommended" confirms that the country keeps the recommended one.
    value: Any
    #: How well the value is confirmed, as in the [register of rules](rules.md). "stated" means on your own word.
    standing: Annotated[Standing, BeforeValidator(lambda text: " ".join(re.split(r"[-_\s]+", str(text).lower())))] = (
        "stated"
    )
    #: Where the value comes from, such as a key of `[sources]`. By default the name of the file.
    source: str = ""
    #: A remark, such as the clause.
    note: str = ""


class _GapKeys(Settings):
    #: What the rule asks for. A warning quotes it.
    text: str
    #: The warning is given only if one of these checks runs, such as "link_spacing". By default it is always given.
    checks: Annotated[tuple[Annotated[str, ANY_CASE, AfterValidator(_check_name)], ...], ONE_OR_MORE] = ()
    #: It is given only if the model has one of these. "links" stands for members with links.
    members: Annotated[tuple[Member, ...], ONE_OR_MORE] = ()


class _AnnexKeys(Settings):
    #: The version of the file's format.
    format: Literal[1] = 1
    #: The short name in the results. By default the name of the file.
    name: Name | None = None
    #: The full name, for the report.
    title: str = ""
    #: The edition that the annex is for. By default that of `based_on`, or else any edition of the Eurocode.
    code: str | None = None
    #: A built-in annex or another file, which supplies all that this file leaves out. If it is for another edition,
    #: only its choices for EN 1990 are taken.
    based_on: Name | None = None
    #: The documents that the values cite, each as a short key and its title.
    sources: dict[str, str] = Field(default_factory=dict)
    #: Any of the Eurocode's [parameters](parameters.md), except `situation` and `formulas`.
    parameters: dict[str, Any] = Field(default_factory=dict)
    #: [National formulas](annex-values.md#formulas) by name. They exist for the 2004 edition only.
    formulas: dict[str, Any] = Field(default_factory=dict)
    #: Any of the [load factors](#load-factors), except `kinds` and `psi`.
    en1990: dict[str, Any] = Field(default_factory=dict)
    #: [ψ0, ψ1, ψ2] by type of action.
    psi: dict[str, Any] = Field(default_factory=dict)
    #: National rules that rcpost does not apply, and should warn of.
    gaps: tuple[_GapKeys, ...] = ()


def shipped_annexes() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.toml"))


def split_code(name: str) -> tuple[str, str | None]:
    """ "en1992-2004+UK" as the code and its annex."""
    code, *annex = re.split("[+:]", name.strip(), maxsplit=1)
    return code, annex[0].strip() if annex else None


def code_of(project: Project, name: str | None = None) -> Code[Any]:
    """The project's code and annex, or the code `name` in its place. That may name another annex, or "none"."""
    own, own_annex = split_code(project.keys.code)
    if own_annex and project.keys.annex:
        raise InputError(f"{project.place}, annex", "the code names an annex too", "Keep one.")
    code, annex = split_code(name) if name else (own, None)
    return code_with(
        code, annex or own_annex or project.keys.annex, project.resolve(""), project.keys.parameters, project.place
    )


def suited(project: Project, name: str) -> str:
    """`name` for `code_of`, without the project's annex if that is for another code."""
    code, stated = split_code(name)
    annex = code_of(project).annex
    fits = stated or annex is None or _fits(annex, edition_named(code, project.place))
    return name if fits else f"{code}+{NO_ANNEX}"


def code_with(
    name: str,
    annex_name: str | None,
    folder: Path,
    parameters: Mapping[str, Any] | None = None,
    place: str = "settings",
) -> Code[Any]:
    """The code `name` with an annex, which is a country or a file in `folder`."""
    if annex_name is None or annex_name.strip().lower() == NO_ANNEX:
        return make_code(name, parameters, place)
    edition, annex = edition_named(name, place), load_annex(annex_name, folder, f"{place}, annex")
    if not _fits(annex, edition):
        made_for = edition_named(annex.code).title if annex.code else "the Eurocode"
        cause = f'the annex "{annex.name}" is for {made_for}, and its choices do not carry over to {edition.title}'
        remedy = f'Use code = "{annex.code or "en1992-2004"}", or do without the annex (--code {edition.name}+none).'
        own = f' An annex file of your own can say code = "{edition.name}".' * issubclass(edition, Eurocode)
        raise InputError(f"{place}, annex", cause, remedy + own)
    for key in (*annex.parameters, *annex.formulas):
        if key in CHOICES and edition.name not in CHOICES[key].editions:
            raise InputError(f"{annex.place}, {key}", f"{edition.title} does not use this", "Remove it.")
    return make_code(name, parameters, place, annex)


def load_annex(name: str, folder: Path, place: str, within: tuple[Path, ...] = ()) -> Annex:
    """`within` are the files that are based on this one."""
    country = _OTHER_NAMES.get(name.strip().upper(), name.strip().upper())
    if country in shipped_annexes():
        return _shipped(country)
    path = folder / name.strip().replace("\\", "/")
    if not path.is_file():
        files = [each.name for each in folder.glob("*.toml") if each.name != "project.toml"]
        titles = {_shipped(each).title: each for each in shipped_annexes()}
        hint = nearest(name, files if path.suffix else [*shipped_annexes(), *titles, *files])
        hint = next((hint.replace(title, each) for title, each in titles.items() if f'"{title}"' in hint), hint)
        known = f"rcpost has {', '.join(shipped_annexes())}; or name a TOML file of your own."
        raise InputError(place, f'there is no annex "{name}"', f"{hint} {known}" if hint.startswith("Did") else known)
    if path.resolve() in map(Path.resolve, within):
        raise InputError(place, "the annex is based on itself", "Base it on another.")
    return _read(path, within, own=True)


def _fits(annex: Annex, edition: type[Code[Any]]) -> bool:
    return annex.code == edition.name if annex.code else issubclass(edition, Eurocode)


@cache
def _shipped(country: str) -> Annex:
    return _read(FOLDER / f"{country}.toml", (), own=False)


def _read(path: Path, within: tuple[Path, ...], own: bool) -> Annex:
    keys = validate(_AnnexKeys, read_toml(path), path)
    code = edition_named(keys.code, path) if keys.code else None
    if code and not issubclass(code, Eurocode):
        raise InputError(f"{path}, code", f"{code.title} has no national annexes", "Use [parameters] in the project.")
    name = (keys.name or path.stem).strip()
    if own and name.upper() in shipped_annexes():
        name = f"{name}-own"
    base = Annex("", "", None, "")
    if keys.based_on:
        base = load_annex(keys.based_on, path.parent, f"{path}, based_on", (*within, path))
    # Under another edition, only the choices for EN 1990 carry over.
    same = code is None or base.code in (None, code.name)
    tables = {}
    for table, entries in _tables(keys, path).items():
        inherited = dict(getattr(base, table)) if same or table in ("en1990", "psi") else {}
        if "w_durability" in entries:
            inherited.pop("w_max", None)
        for key in entries.keys() & inherited.keys():
            value = laid_over({key: inherited[key].value}, {key: entries[key].value})[key]
            entries[key] = entries[key]._replace(value=value)
        tables[table] = inherited | entries
    return Annex(
        name, keys.title or name, code.name if code else base.code, str(path), (path,) * own + base.files, **tables,
        gaps=base.gaps * same + tuple(Gap(gap.text, gap.checks, gap.members) for gap in keys.gaps),
        sources={**base.sources, **keys.sources},
    )  # fmt: skip


def _tables(keys: _AnnexKeys, path: Path) -> dict[str, dict[str, Entry]]:
    """With each value as its model takes it."""
    model, found = Eurocode.parameter_model, {}
    known = {
        "parameters": [key for key in model.known_keys() if key not in ("formulas", "situation")],
        "formulas": list(FORMULAS),
        "en1990": [key for key in En1990Keys.known_keys() if key not in ("psi", "kinds")],
        "psi": list(PSI),
    }
    for table in _TABLES:
        place = f"{path}, [{table}]"
        try:
            written = spelled(getattr(keys, table), known[table])
        except ValueError as error:
            raise InputError(place, str(error)) from None
        entries = {key: _entry(value, path, f"{place}, {key}") for key, value in written.items()}
        values, of = values_of(entries), model if table in ("parameters", "formulas") else En1990Keys
        if table in ("formulas", "psi"):
            taken = getattr(validate(of, {table: values}, path), table)
        else:
            taken = validate(of, values, place).model_dump(include=set(values))
        found[table] = {key: entry._replace(value=taken.get(key, RECOMMENDED)) for key, entry in entries.items()}
    return found


def _entry(written: Any, path: Path, place: str) -> Entry:
    described = isinstance(written, Mapping) and {key.lower() for key in written} & set(_EntryKeys.known_keys())
    keys = validate(_EntryKeys, written if described else {"value": written}, place)
    value = RECOMMENDED if str(keys.value).strip().lower() == RECOMMENDED else keys.value
    return Entry(value, keys.standing, keys.source or path.name, keys.note)
