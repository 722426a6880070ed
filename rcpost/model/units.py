"""Units of force and length. Inside rcpost everything is in N, mm and MPa."""

import re
import unicodedata
from typing import NamedTuple

from rcpost.model.errors import InputError

_GRAVITY = 9.80665
_POUND = 4.4482216152605

NEWTONS = {
    "N": 1.0, "daN": 10.0, "kN": 1e3, "MN": 1e6,
    "kgf": _GRAVITY, "kg": _GRAVITY, "tonf": 1e3 * _GRAVITY, "tf": 1e3 * _GRAVITY, "t": 1e3 * _GRAVITY,
    "Mton": 1e3 * _GRAVITY,
    "lbf": _POUND, "lb": _POUND, "kip": 1e3 * _POUND, "kips": 1e3 * _POUND,
    "Н": 1.0, "кН": 1e3, "МН": 1e6, "кгс": _GRAVITY, "кг": _GRAVITY, "тс": 1e3 * _GRAVITY, "т": 1e3 * _GRAVITY,
}  # fmt: skip
MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4, "ft": 304.8, "мм": 1.0, "см": 10.0, "м": 1e3}
_MEGAPASCALS = {
    "pa": 1e-6, "kpa": 1e-3, "mpa": 1.0, "gpa": 1e3, "па": 1e-6, "кпа": 1e-3, "мпа": 1.0,
    "psi": _POUND / 25.4**2, "ksi": 1e3 * _POUND / 25.4**2, "psf": _POUND / 304.8**2, "ksf": 1e3 * _POUND / 304.8**2,
}  # fmt: skip
_FORCE, _LENGTH = ("|".join(sizes).casefold() for sizes in (NEWTONS, MILLIMETRES))
_COMPOUND = f"({_FORCE})?({_LENGTH})?(2)?(?:/({_LENGTH})(2)?)?"


class Unit(NamedTuple):
    """Its size in N and mm, and its powers of force and length."""

    size: float
    powers: tuple[int, int]


def parse_unit(text: str) -> Unit | None:
    """A unit as programs write it ("kN-m/m", "[Nmm/mm]", "tonf/m²", "т*м", "MPa"), or None if it is none."""
    plain = re.sub(r"[\s()\[\]*^.·∙⋅×-]", "", unicodedata.normalize("NFKC", text).casefold())
    if plain in _MEGAPASCALS:
        return Unit(_MEGAPASCALS[plain], (1, -2))
    match = re.fullmatch(_COMPOUND, plain)
    if not match or not (match[1] or match[2]) or (match[3] and not match[2]):
        return None
    size, power = newtons(match[1]) if match[1] else 1.0, 0
    for length, exponent in ((match[2], 2 if match[3] else 1), (match[4], -2 if match[5] else -1)):
        if length:
            size, power = size * millimetres(length) ** exponent, power + exponent
    return Unit(size, (int(bool(match[1])), power))


def newtons(unit: str, place: object = "force_unit") -> float:
    """N in one `unit`, whatever its letter case."""
    return _size(unit, NEWTONS, "force", place)


def millimetres(unit: str, place: object = "length_unit") -> float:
    """mm in one `unit`, whatever its letter case."""
    return _size(unit, MILLIMETRES, "length", place)


def _size(unit: str, sizes: dict[str, float], quantity: str, place: object) -> float:
    for name, size in sizes.items():
        if name.casefold() == unit.strip().casefold():
            return size
    known = ", ".join(name for name in sizes if name.isascii())
    raise InputError(place, f'"{unit}" is not a known unit of {quantity}', f"Use one of {known}.")
