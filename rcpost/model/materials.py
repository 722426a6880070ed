"""Materials as numbers in MPa. The design codes turn class names into these."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Concrete:
    """Under SP and SNiP, `fck`, `fctm` and `Ecm` hold Rb,ser, Rbt,ser and Eb."""

    name: str
    fck: float
    fctm: float
    Ecm: float


@dataclass(frozen=True)
class Steel:
    """Under SP and SNiP, `fyk` holds Rs,ser. `ductility` is the Eurocode class: A, B or C."""

    name: str
    fyk: float
    Es: float = 200_000.0
    ductility: str = "B"
    ribbed: bool = True
