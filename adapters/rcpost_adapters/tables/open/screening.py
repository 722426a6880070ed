"""Refuses, by name, files and tables that hold no section forces."""

import re
from collections.abc import Iterator
from pathlib import Path

from rcpost.model.errors import InputError, listing, nearest
from rcpost.model.forces import COMPONENTS
from rcpost_adapters.tables.find.profile import Profile
from rcpost_adapters.tables.find.splitting import CSI_TITLE, Content
from rcpost_adapters.tables.parse.table import Table
from rcpost_adapters.tables.programs import LAYOUTS, saf
from rcpost_adapters.tables.settings import PROGRAM_NAMES, Settings, UserProfile, sheet_matches

_FORCES_TITLE = re.compile(r"element forces - (frame|beam|column|brace|area)|internal forces|усилий", re.IGNORECASE)
_WANTED = (
    "Export the element forces of shells and frames. A plain table has the headers "
    + " or ".join(f'"element, case, {", ".join(names)}"' for names in COMPONENTS.values())
    + "; other headers can be named in a profile under [results.profiles]."
)


def usable_tables(contents: dict[Path, Content], notices: list[str]) -> list[Table]:
    """Refuse a file that holds nothing of use, and tables that only look like section forces."""
    any_forces = any(t.layout.holds == "forces" and len(t) for content in contents.values() for t in content.tables)
    usable = []
    for path, content in contents.items():
        own = [table for table in content.tables if len(table) and (any_forces or table.layout.holds != "program")]
        for place, cause in _near_misses(content):
            if not (own and any_forces):
                raise InputError(place, cause, "Add it, or name the columns in a profile under [results.profiles].")
            notices.append(f"{place}: left out; {cause}.")
        refused = "; ".join(dict.fromkeys(t.layout.refusal for t in content.tables if t.layout.refusal))
        if refused and not (own and any_forces):
            raise InputError(path, f"it holds no section forces, but {refused}", _WANTED)
        empty = [table for table in content.tables if table.layout.holds == "forces" and not len(table)]
        if empty and not own:
            raise InputError(empty[0].place, "the table has a header but no rows", "Export it again.")
        notices += [f"{table.place}: the table has a header but no rows." for table in empty]
        if not own:
            found = listing([f'"{other[:120]}"' for other in content.others], 4)
            cause = "it holds no table of section forces, nodes or elements"
            raise InputError(path, f"{cause}, only {found}" if found else cause, _WANTED)
        notices += content.notices
        if refused:
            notices.append(f"{path}: left out, as they are not section forces: {refused}.")
        if any(table.has_dates for table in own):
            notices.append(f"{path}: Excel has made some ids into dates, so they now read like 2024-01-02.")
        for table in own:
            table.header.layout = saf.for_model(table.layout, content.facts, table.place)
        usable += [table for table in content.tables if len(table)]
    return usable


def _near_misses(content: Content) -> Iterator[tuple[str, str]]:
    """Place and cause for each header row that lacks a key, though its title or most of its columns are of forces."""
    profiles = [layout for layout in LAYOUTS if isinstance(layout, Profile) and not layout.if_named]
    for place, title, keys in content.unknown_headers:
        is_titled = bool(_FORCES_TITLE.search(title))
        if CSI_TITLE.search(title) and not is_titled:
            continue
        found = [{role for role, names in each.keys.items() if not keys.isdisjoint(names)} for each in profiles]
        roles, best = max(zip(found, profiles, strict=True), key=lambda pair: (len(pair[0]), -len(_lacks(*pair))))
        if (lacks := _lacks(roles, best)) and len(roles & best.forces.keys()) > (0 if is_titled else 3):
            names = {**best.texts, **best.number_headers}
            lacks += [name for name in best.forces if name not in roles and name not in lacks]
            missing = " and ".join(f'"{names[role].split("|")[0]}"' for role in lacks)
            missing = f"columns {missing} are" if lacks[1:] else f"column {missing} is"
            yield place, f"the headers are like those of forces ({best.program}), but the {missing} missing"


def _lacks(roles: set[str], profile: Profile) -> list[str]:
    return [need.split("|")[-1] for need in profile.needs.split() if roles.isdisjoint(need.split("|"))]


def check_program(settings: Settings, tables: list[Table], notices: list[str]) -> None:
    """A mistyped `program` must not leave its tables to be read as another's."""
    used = {table.layout.program for table in tables if table.layout.holds == "forces"}
    if not used or settings.program is None:
        return
    if not any(map(settings.names, settings.layouts)):
        known = {layout.program for layout in settings.layouts} | PROGRAM_NAMES.keys()
        raise InputError("[results] program", f'"{settings.program}" is not known', nearest(settings.program, known))
    if not any(settings.names(table.layout) for table in tables):
        notices.append(f'program = "{settings.program}" has no effect: the forces are in a {listing(sorted(used))}.')


def check_sheets(settings: Settings, contents: dict[Path, Content]) -> None:
    names = [name for content in contents.values() for name in content.sheets]
    for pattern in settings.sheets:
        if not any(sheet_matches(name, pattern) for name in names):
            cause = f'no workbook has a sheet "{pattern}"'
            raise InputError("[results] sheets", cause, nearest(pattern, names) or "Delete the key.")


def check_profiles(settings: Settings, tables: list[Table]) -> None:
    """A mistyped profile must not leave its table to be read with other signs."""
    used = [table.layout for table in tables if table.layout.holds == "forces"]
    for layout in settings.layouts:
        if used and isinstance(layout, UserProfile) and layout not in used:
            headers = ", ".join(f'"{name}"' for name in {**layout.texts, **layout.number_headers}.values())
            cause = f"no table has the columns {headers}"
            raise InputError(f"[results] profiles.{layout.program}", cause, "Correct the profile, or delete it.")
