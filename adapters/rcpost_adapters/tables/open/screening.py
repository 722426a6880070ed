"""Refuses, by name, files and tables that hold no section forces."""

from collections.abc import Iterator
from pathlib import Path

from rcpost.model.errors import InputError, listing
from rcpost.model.forces import COMPONENTS
from rcpost_adapters.tables.find.profile import Profile
from rcpost_adapters.tables.find.splitting import Content
from rcpost_adapters.tables.parse.table import Table
from rcpost_adapters.tables.programs import LAYOUTS, saf
from rcpost_adapters.tables.settings import Settings, UserProfile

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
        refused = "; ".join(dict.fromkeys(t.layout.refusal for t in content.tables if t.layout.refusal))
        if refused and not (own and any_forces):
            raise InputError(path, f"it holds no section forces, but {refused}", _WANTED)
        empty = [table for table in content.tables if table.layout.holds == "forces" and not len(table)]
        if empty and not own:
            raise InputError(empty[0].place, "the table has a header but no rows", "Export it again.")
        for place, cause in _near_misses(content):
            if not (own and any_forces):
                raise InputError(place, cause, "Add it, or name the columns in a profile under [results.profiles].")
            notices.append(f"{place}: left out; {cause}.")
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
    """Place and cause for each header row that has most of a known table's force columns, but lacks a key."""
    profiles = [layout for layout in LAYOUTS if isinstance(layout, Profile)]
    for place, keys in content.unknown_headers:
        found = [{role for role, names in each.keys.items() if not keys.isdisjoint(names)} for each in profiles]
        roles, best = max(zip(found, profiles, strict=True), key=lambda pair: len(pair[0]))
        lacks = [need.split("|") for need in best.needs.split() if roles.isdisjoint(need.split("|"))]
        if lacks and len(roles & best.forces.keys()) > 3:
            names = {**best.texts, **best.number_headers}
            missing = " and ".join(f'"{names[need[-1]].split("|")[0]}"' for need in lacks)
            missing = f"columns {missing} are" if lacks[1:] else f"column {missing} is"
            yield place, f"the headers are like those of forces ({best.program}), but the {missing} missing"


def check_profiles(settings: Settings, tables: list[Table]) -> None:
    """A mistyped profile must not leave its table to be read with other signs."""
    used = [table.layout for table in tables if table.layout.holds == "forces"]
    for layout in settings.layouts:
        if used and isinstance(layout, UserProfile) and layout not in used:
            headers = ", ".join(f'"{name}"' for name in {**layout.texts, **layout.number_headers}.values())
            cause = f"no table has the columns {headers}"
            raise InputError(f"[results] profiles.{layout.program}", cause, "Correct the profile, or delete it.")
