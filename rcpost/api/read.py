"""Getting forces into memory: from files, or from arrays."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from rcpost.api.paths import Files, as_paths
from rcpost.model.errors import InputError
from rcpost.model.forces import COMPONENTS, ForceTable, unit_factors
from rcpost.model.mesh import Kind, Mesh
from rcpost.model.source import Source
from rcpost.model.units import millimetres, newtons
from rcpost.structure.statics import read_settled


def read(files: Files, **settings: Any) -> Source:
    """Read result files of any known format into one source.

    Args:
        settings: The keys of a project's `[results]`, such as `force_unit="kN"`.
    """
    return read_settled(as_paths(files), settings)


def from_arrays(
    *, shells: Any = None, frames: Any = None, mesh: Mesh | None = None, force_unit: str, length_unit: str
) -> Source:
    """A source from the plain tables in memory.

    Args:
        shells, frames: A DataFrame, or a mapping of arrays, with the columns `element`, `case`, optionally `point`,
            and all the forces: `nxx ... vy`, or `N ... Mz`.
        mesh: See `Mesh.from_blocks`. Its coordinates are in `length_unit` unless it states its own unit.
    """
    units = newtons(force_unit), millimetres(length_unit)
    given = ((Kind.SHELL, shells), (Kind.FRAME, frames))
    tables = tuple(_table(kind, columns, *units) for kind, columns in given if columns is not None)
    if mesh is not None and mesh.unit is None:
        mesh = replace(mesh, unit=units[1])
    return Source("arrays", mesh, tables)


def _table(kind: Kind, given: Mapping[str, Any], force: float, length: float) -> ForceTable:
    place = f"{kind.label}s"
    columns = {str(name).casefold(): np.asarray(values) for name, values in given.items()}
    for name in ("element", "case", *COMPONENTS[kind]):
        if name.casefold() not in columns:
            raise InputError(place, f'there is no column "{name}"', "Add it; give 0 for a force that is nil.")
    names = [name for name in ("element", "case", "point") if name in columns]
    try:
        arrays = np.broadcast_arrays(*(np.atleast_1d(columns[name.casefold()]) for name in (*names, *COMPONENTS[kind])))
        values = np.column_stack(arrays[len(names) :]).astype(float) * unit_factors(kind, force, length)
    except (ValueError, TypeError) as error:
        raise InputError(place, f"the columns are not numbers of one length ({error})") from None
    return ForceTable.from_rows(kind, arrays[0], arrays[1], values, *arrays[2 : len(names)], origin=place)
