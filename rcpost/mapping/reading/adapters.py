"""Finding adapters through their entry points, and handing each its files."""

import logging
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path

import numpy as np

from rcpost.mapping.reading.joining import join_sources
from rcpost.mapping.reading.stated import StatedOptions
from rcpost.model.errors import InputError, listing, nearest
from rcpost.model.forces import COMPONENTS
from rcpost.model.limits import check_settings
from rcpost.model.source import Adapter, ReadOptions, Records, Source
from rcpost.model.units import millimetres, newtons
from rcpost.project.keys.top_level import ReadingKeys

ENTRY_POINT_GROUP = "rcpost.adapters"
_ABOUT_FORCES = ("signs", "profiles", "read_cases")
# A project's bar schedules and combination tables use these too.
_ABOUT_ANY_TABLE = ("encoding", "decimal")
_SAMPLE_POINTS = 100
_log = logging.getLogger(__name__)


@cache
def adapters() -> dict[str, Adapter]:
    """All installed adapters by name."""
    found = {}
    for entry in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda entry: entry.name):
        try:
            found[entry.name] = entry.load()()
        except Exception as error:  # a broken third-party adapter must not stop the others
            _log.warning('The adapter "%s" cannot be loaded and is passed over: %s', entry.name, error)
    return found


def read_options(keys: ReadingKeys, place: str) -> ReadOptions:
    """What the adapters are told. Keys that none of them knows are errors."""
    check_settings(keys.model_extra, place)
    known = {key.casefold(): key for adapter in adapters().values() for key in adapter.settings}
    settings = {}
    for key, value in (keys.model_extra or {}).items():
        if key.casefold() not in known:
            raise InputError(place, f'unknown key "{key}"', nearest(key, [*ReadingKeys.known_keys(), *known.values()]))
        settings[known[key.casefold()]] = value
    if keys.force_unit is not None:
        newtons(keys.force_unit, f"{place}, force_unit")
    if keys.length_unit is not None:
        millimetres(keys.length_unit, f"{place}, length_unit")
    components = [name for names in COMPONENTS.values() for name in names]
    zero: list[str] = []
    for name in keys.zero:
        # vy of a shell and Vy of a frame differ by their letter case alone.
        meant = [name] if name in components else [other for other in components if other.lower() == name.lower()]
        if not meant:
            raise InputError(f"{place}, zero", f'"{name}" is not a force component', nearest(name, components))
        zero += meant
    told = keys.force_unit, keys.length_unit, keys.program, tuple(zero), keys.envelopes, settings
    return StatedOptions(*told, keys=keys, place=place)


def read_files(paths: Sequence[Path], options: ReadOptions, *, doubtful: bool = False) -> Source:
    """Read result files, each by the adapter that is surest of it, into one source.

    Args:
        doubtful: The caller settles the source's doubts. Otherwise the first question among them is raised.
    """
    claimed: dict[str, list[Path]] = {}
    for path in dict.fromkeys(paths):
        _require(path)
        scores = {name: adapter.claims(path, options) for name, adapter in adapters().items()}
        best = max(scores, key=lambda name: (scores[name], name == options.program), default=None)
        if best is None or scores[best] <= 0:
            raise InputError(
                path,
                "no adapter can read this file: its format is unknown, or it is damaged or truncated",
                "Export it again as a table (CSV, XLSX), a mesh (VTU, XDMF) or a solver's HDF5 file.",
            )
        claimed.setdefault(best, []).append(path)
    sources = {name: adapters()[name].read(files, _options_for(name, options)) for name, files in claimed.items()}
    idle = _idle_settings(sources, options, paths)
    source = join_sources(list(sources.values()), options)
    for question in (doubt.question for doubt in source.doubts if doubt.question and not doubtful):
        raise question
    source = replace(source, files=tuple(dict.fromkeys([*paths, *source.files])), notices=[*source.notices, *idle])
    if source.mesh is not None and source.mesh.unit is None and options.length_unit:
        source = replace(source, mesh=replace(source.mesh, unit=millimetres(options.length_unit)))
    return source


def _options_for(name: str, options: ReadOptions) -> ReadOptions:
    """A `program` that names one adapter is no business of the others."""
    return replace(options, program=None) if options.program in adapters() and options.program != name else options


def _idle_settings(sources: Mapping[str, Source], options: ReadOptions, paths: Sequence[Path]) -> list[str]:
    """Refuse keys that no reader of these files takes. Returns notices about those that may be there for a reason."""
    notices, files = [], listing([path.name for path in paths], 3)
    with_forces = [name for name, source in sources.items() if source.forces]
    for key in options.settings:
        readers = with_forces if key in _ABOUT_FORCES and with_forces else sources
        if any(key in adapters()[name].settings for name in readers):
            continue
        if key not in _ABOUT_ANY_TABLE:
            owners = listing([name for name, adapter in adapters().items() if key in adapter.settings], 9)
            cause = f"it would have no effect on {files}, which the reader {listing(list(readers))} takes"
            raise InputError(f"[results] {key}", cause, f"Delete it. It is a setting of the reader {owners}.")
        notices.append(f"{key} is a setting for tables, and has no effect on {files}.")
    for table in (table for source in sources.values() for table in source.forces if options.zero):
        filled = np.nan_to_num(table.values[0 : min(len(table.points), _SAMPLE_POINTS)]).any(axis=(0, 1))
        if given := [name for name in np.array(COMPONENTS[table.kind])[filled].tolist() if name in options.zero]:
            notices.append(f"{table.origin} gives {listing(given, 8)}, which are read as they are in spite of zero.")
    program = options.program
    if program and program not in sources and (program in adapters() or "tables" not in with_forces):
        read_as = " and ".join(source.program for source in sources.values())
        if program not in read_as.casefold():
            notices.append(f'program = "{program}" has no effect on {files}, read as {read_as}.')
    return notices


def read_records(path: Path, headers: Sequence[str], options: ReadOptions, sheet: str | None) -> Records:
    """Read a table without forces, such as a bar schedule."""
    _require(path)
    return adapters()["tables"].read_records(path, headers, options, sheet)


def _require(path: Path) -> None:
    # Unlike those of `Path`, these tests take names that are too long for the system.
    if not os.path.isfile(path):  # noqa: PTH113
        neighbours = [other.name for other in path.parent.iterdir()] if os.path.isdir(path.parent) else []  # noqa: PTH112
        raise InputError(path, "there is no such file", nearest(path.name, neighbours) or "Check the path.")
