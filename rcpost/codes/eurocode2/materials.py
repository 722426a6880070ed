"""Material properties: 2004 Table 3.1 and 2023 Table 5.1. All in MPa."""

import re
from abc import abstractmethod

import numpy as np

from rcpost.codes.base import class_name
from rcpost.codes.eurocode2.rules import Rules
from rcpost.model.arrays import Values
from rcpost.model.errors import nearest
from rcpost.model.materials import Steel

CUBE_STRENGTHS = {
    12: 15, 16: 20, 20: 25, 25: 30, 28: 35, 30: 37, 32: 40, 35: 45, 40: 50, 45: 55, 50: 60, 55: 67, 60: 75, 70: 85,
    80: 95, 90: 105, 100: 115,
}  # fmt: skip


def concrete_classes(strongest: float) -> dict[str, float]:
    """fck by class name."""
    return {f"C{fck}/{cube}": float(fck) for fck, cube in CUBE_STRENGTHS.items() if fck <= strongest}


def concrete_class(name: str, strongest: float) -> tuple[str, float]:
    """The full name and fck of "C30/37" or "C30"."""
    classes = concrete_classes(strongest)
    for full, fck in classes.items():
        if class_name(name) in (full, full.partition("/")[0]):
            return full, fck
    if re.match(r"LC\d", class_name(name)):
        raise ValueError(
            f'"{name}" is lightweight concrete, whose rules rcpost does not have. Check it by other means.'
        )
    raise ValueError(f'"{name}" is not a concrete class of this code. {nearest(name, classes)}')


def steel_class(name: str, strongest: float) -> Steel:
    """From a name such as "B500B". Without its last letter the ductility is taken as A, the least."""
    match = re.fullmatch(r"B(\d{3})([ABC]?)", class_name(name))
    if not match or not 400 <= int(match[1]) <= strongest:
        raise ValueError(
            f'"{name}" is not a steel class of this code. Write B, then fyk from 400 to {strongest:g}, then the '
            'ductility A, B or C, as in "B500B".'
        )
    return Steel(match[0], float(match[1]), ductility=match[2] or "A")


def fcm(fck: Values) -> Values:
    return fck + 8


class MaterialRules(Rules):
    #: The largest fck and fyk that the edition covers.
    strongest_concrete: float
    strongest_steel: float

    def covered(self, fck: float) -> float:
        """`fck`, if the edition's rules hold for it: 2004 3.1.2(2)."""
        weakest = min(CUBE_STRENGTHS)
        if not weakest <= fck <= self.strongest_concrete:
            span = f"{weakest} to {self.strongest_concrete:g} MPa"
            raise ValueError(f"fck = {fck:g} MPa is outside {self.edition.title}, whose concrete runs from {span}.")
        return fck

    @abstractmethod
    def fctm(self, fck: Values) -> Values:
        """The mean tensile strength."""

    @abstractmethod
    def ecm(self, fck: Values) -> Values:
        """The secant modulus."""

    @abstractmethod
    def effective_modulus(self, ecm: Values, creep: Values) -> Values:
        """The modulus under a load that stays."""


class Materials2004(MaterialRules):
    strongest_concrete, strongest_steel = 90, 600

    def fctm(self, fck: Values) -> Values:
        """Table 3.1."""
        return np.where(fck <= 50, 0.3 * fck ** (2 / 3), 2.12 * np.log(1 + fcm(fck) / 10))

    def ecm(self, fck: Values) -> Values:
        """Table 3.1."""
        return 22_000 * (fcm(fck) / 10) ** 0.3

    def effective_modulus(self, ecm: Values, creep: Values) -> Values:
        """(7.20)."""
        return ecm / (1 + creep)


class Materials2023(MaterialRules):
    strongest_concrete, strongest_steel = 100, 700

    def fctm(self, fck: Values) -> Values:
        """Table 5.1."""
        return np.where(fck <= 50, 0.3 * fck ** (2 / 3), 1.1 * fck ** (1 / 3))

    def ecm(self, fck: Values) -> Values:
        """(5.1)."""
        return self.parameters.k_E * fcm(fck) ** (1 / 3)

    def effective_modulus(self, ecm: Values, creep: Values) -> Values:
        """(9.1)."""
        return 1.05 * ecm / (1 + creep)
