"""The thickness of each shell: as its section states it, or as the model has it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rcpost.mapping.elements import Elements
from rcpost.mapping.selection import cell_numbers
from rcpost.model.arrays import Floats, Ints
from rcpost.model.errors import InputError, listing
from rcpost.model.mesh import Kind
from rcpost.model.units import millimetres
from rcpost.project.keys.sections import ModelThickness

_THINNEST, _THICKEST = 20, 50_000


def thicknesses(elements: Elements, cells: Ints, specs: Sequence[Any], section_of: Ints, place: str) -> Floats:
    """In mm, for the shells `cells`, each of which has the section `specs[section_of]`."""
    stated = [getattr(spec, "thickness", 0.0) for spec in specs]
    found = np.array([np.nan if isinstance(each, ModelThickness) else each for each in stated])[section_of]
    for keys in dict.fromkeys(each for each in stated if isinstance(each, ModelThickness)):
        own = np.flatnonzero(np.array([each == keys for each in stated])[section_of])
        if len(own):
            where = f'{place}, section "{specs[section_of[own[0]]].name}", thickness'
            found[own] = (_in_field(elements, keys, where) if keys.field else _in_properties(elements))[cells[own]]
            _refuse_unreal(found[own], elements.ids[cells[own]], place, specs, section_of[own])
    return found


def _in_field(elements: Elements, keys: ModelThickness, place: str) -> Floats:
    return np.round(cell_numbers(elements.mesh_for(place), keys.field or "", place) * millimetres(keys.unit or ""), 3)


def _in_properties(elements: Elements) -> Floats:
    found = np.full(len(elements) + 1, np.nan)
    for group in elements.source.groups:
        if group.kind == Kind.SHELL and isinstance(thickness := group.dimensions.get("thickness"), float | int):
            found[elements.find(group.kind, group.ids)] = thickness
    return found[:-1]


def _refuse_unreal(found: Floats, ids: np.ndarray, place: str, specs: Sequence[Any], section_of: Ints) -> None:
    if (unreal := ~((found >= _THINNEST) & (found <= _THICKEST))).any():
        first = unreal.argmax()
        where, shells = f'{place}, section "{specs[section_of[first]].name}", thickness', listing(ids[unreal])
        if np.isnan(found[first]):
            remedy = 'Give it in mm, or name a cell field: { field = "thickness", unit = "m" }.'
            raise InputError(where, f"the model gives no thickness for shell {shells}", remedy)
        raise InputError(where, f"the model makes shell {shells} {found[first]:g} mm thick", "Check the unit.")
