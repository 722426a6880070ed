"""One package per code family, with a small array function per formula. Units are N, mm and MPa."""

import importlib
import pkgutil
from collections.abc import Mapping
from functools import cache
from typing import Any

from rcpost.codes.annex import Annex
from rcpost.codes.base import Code
from rcpost.model.errors import InputError, nearest
from rcpost.model.settings import spelled, validate


@cache
def editions() -> dict[str, type[Code[Any]]]:
    """Every edition by its name and its aliases."""
    packages = [importlib.import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__) if m.ispkg]
    found = [edition for package in packages for edition in getattr(package, "EDITIONS", ())]
    return {name: edition for edition in found for name in (edition.name, *edition.aliases)}


def edition_named(name: str, place: object = "project") -> type[Code[Any]]:
    edition = editions().get(name.strip().lower())
    if edition is None:
        raise InputError(f"{place}, code", f'unknown code "{name}"', nearest(name, editions()))
    return edition


def make_code(
    name: str, parameters: Mapping[str, Any] | None = None, place: object = "project", annex: Annex | None = None
) -> Code[Any]:
    """The edition `name`. Parameters that belong to other families are passed over, so that one file serves all."""
    edition, place = edition_named(name, place), f"{place}, [parameters]"
    known = {key for other in editions().values() for key in other.parameter_model.known_keys()}
    try:
        given = spelled(parameters or {}, sorted(known))
    except ValueError as error:
        raise InputError(place, str(error)) from None
    own = {key: value for key, value in given.items() if key in edition.parameter_model.known_keys()}
    taken = validate(edition.parameter_model, own, place)
    stated = taken.model_dump(exclude_unset=True)
    code = edition(validate(type(taken), edition.under(annex, stated), place) if annex else taken, annex, stated)
    for key, formula in code.without_effect().items():
        if key in stated:
            remedy = f'Remove it, or add formulas = {{ {formula} = "recommended" }}.'
            raise InputError(f"{place}, {key}", f"this has no effect, because a national {formula} replaces it", remedy)
    return code
