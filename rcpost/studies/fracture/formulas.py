"""Bond, variable elasticity parameters and crack spacing. N, mm and MPa. All are recalled, not confirmed."""

import numpy as np

from rcpost.model.arrays import Values


def bond_stress(slip: Values, b: float, alpha: float) -> Values:
    """Kholmyansky's law. It peaks at B/e for a slip of (e - 1)/alpha, and is held there beyond."""
    stretched = np.minimum(1 + alpha * slip, np.e)
    return b * np.log(stretched) / stretched


def fitted_bond_constant(fcm: float) -> float:
    """B, which with alpha = 8/mm follows 2.5 sqrt(fcm) slip^0.4 of fib Model Code 2010 from 0.05 to 0.2 mm."""
    return float(3.3 * np.sqrt(fcm))


def shear_modulus(modulus: Values, poisson: Values) -> Values:
    return modulus / (2 * (1 + poisson))


def variable_poisson(shear: Values, modulus: float, poisson: float) -> Values:
    """Birger's nu* for the secant modulus `shear`: the bulk modulus stays that of the elastic constants."""
    bulk = modulus / (3 * (1 - 2 * poisson))
    return (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear)


def crack_spacing(width: float, depth: float, area: float, perimeter: float, n: float, ribbed: bool) -> float:
    """Murashev's l_crc = k1 n u eta, with n = Es/Ec. Not positive in very heavily reinforced sections."""
    mu_n = n * area / (width * depth)
    plastic_modulus = (0.292 + 1.5 * mu_n) * width * depth**2
    x = depth * (np.sqrt(mu_n**2 + 2 * mu_n) - mu_n)
    k1 = plastic_modulus / (n * area * (depth - x / 3)) - 2
    return float(k1 * n * area / perimeter * (0.7 if ribbed else 1.0))
