"""Classes of heavy concrete and of bars, with their values for the service limit states. All in MPa."""

import re
from collections.abc import Mapping

from rcpost.codes.base import class_name
from rcpost.model.arrays import Values
from rcpost.model.errors import nearest
from rcpost.model.materials import Concrete, Steel

# Rb,ser, Rbt,ser and Eb by the number of the class: SP 63 Tables 6.7 and 6.11.
SP_CONCRETES = {
    10: (7.5, 0.85, 19_000), 15: (11.0, 1.10, 24_000), 20: (15.0, 1.35, 27_500), 25: (18.5, 1.55, 30_000),
    30: (22.0, 1.75, 32_500), 35: (25.5, 1.95, 34_500), 40: (29.0, 2.10, 36_000), 45: (32.0, 2.25, 37_000),
    50: (36.0, 2.45, 38_000), 55: (39.5, 2.60, 39_000), 60: (43.0, 2.75, 39_500), 70: (50.0, 3.0, 41_000),
    80: (57.0, 3.3, 42_000), 90: (64.0, 3.6, 42_500), 100: (71.0, 3.8, 43_000),
}  # fmt: skip
# The same, and then Eb if heat-cured.
SNIP_CONCRETES = {
    10: (7.5, 0.85, 18_000, 16_000), 15: (11.0, 1.15, 23_000, 20_500), 20: (15.0, 1.40, 27_000, 24_000),
    25: (18.5, 1.60, 30_000, 27_000), 30: (22.0, 1.80, 32_500, 29_000), 35: (25.5, 1.95, 34_500, 31_000),
    40: (29.0, 2.10, 36_000, 32_500), 45: (32.0, 2.20, 37_500, 34_000), 50: (36.0, 2.30, 39_000, 35_000),
    55: (39.5, 2.40, 39_500, 35_500), 60: (43.0, 2.50, 40_000, 36_000),
}  # fmt: skip

# Table 6.13, from the weakest up. Wire comes before A500, so that A500 is the equivalent of other codes' bars.
SP_STEELS = (
    Steel("A240", 240.0, ribbed=False),
    Steel("A400", 390.0),
    *(Steel(name, float(name.lstrip("ABp"))) for name in ("Bp500", "B500", "A500", "A600", "A800", "A1000")),
    *(Steel(f"Bp{strength}", float(strength)) for strength in range(1200, 1700, 100)),
)
SNIP_STEELS = (
    Steel("A-I", 235.0, 210_000.0, ribbed=False), Steel("A-II", 295.0, 210_000.0), Steel("A-III", 390.0),
    Steel("A-IV", 590.0, 190_000.0), Steel("A-V", 788.0, 190_000.0),
)  # fmt: skip

# Dashes go; a Roman three is often typed as the Cyrillic letter that looks like it.
_SPELLINGS = str.maketrans({"Ш": "III", "І": "I", **dict.fromkeys("-‐‑–—_,")})


def _plain(name: str) -> str:
    return class_name(name).translate(_SPELLINGS)


def concrete_class(name: str, table: Mapping[int, tuple[float, ...]]) -> Concrete:
    """From "B25" or "B25 heat-cured". Heat curing lowers Eb where the table says so."""
    match = re.fullmatch(r"B(\d+)(HEATCURED)?", _plain(name.replace(",", ".")))
    if not match or int(match[1]) not in table:
        known = ", ".join(f"B{number}" for number in table)
        raise ValueError(f'"{name}" is not a concrete class of this code. Known: {known}.')
    rb, rbt, *moduli = table[int(match[1])]
    return Concrete(f"B{match[1]}" + " heat-cured" * bool(match[2]), rb, rbt, float(moduli[-1 if match[2] else 0]))


def steel_class(name: str, steels: tuple[Steel, ...]) -> Steel:
    """From "A500" or "A-III". The letter of weldable bars, as in "A500C", changes nothing. Bp-I is Bp500."""
    wanted = re.sub("^BP[1I]$", "BP500", re.sub("CП?$", "", _plain(name)))
    for steel in steels:
        if _plain(steel.name) == wanted:
            return steel
    raise ValueError(f'"{name}" is not a steel class of this code. {nearest("", [steel.name for steel in steels])}')


def reduced_modulus(rb_ser: Values) -> Values:
    """Eb,red of the cracked section, for long-term and total loads alike: SP 63, 8.2.16."""
    return rb_ser / 0.0015
