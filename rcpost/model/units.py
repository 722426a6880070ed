"""Units of force and length. Inside rcpost everything is in N, mm and MPa."""

from rcpost.model.errors import InputError

_GRAVITY = 9.80665
_POUND = 4.4482216152605

NEWTONS = {
    "N": 1.0, "daN": 10.0, "kN": 1e3, "MN": 1e6,
    "kgf": _GRAVITY, "kg": _GRAVITY, "tonf": 1e3 * _GRAVITY, "tf": 1e3 * _GRAVITY, "t": 1e3 * _GRAVITY,
    "lbf": _POUND, "lb": _POUND, "kip": 1e3 * _POUND, "kips": 1e3 * _POUND,
    "Н": 1.0, "кН": 1e3, "МН": 1e6, "кгс": _GRAVITY, "кг": _GRAVITY, "тс": 1e3 * _GRAVITY, "т": 1e3 * _GRAVITY,
}  # fmt: skip
MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4, "ft": 304.8, "мм": 1.0, "см": 10.0, "м": 1e3}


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
