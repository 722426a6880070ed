"""Crack formulas that all editions share. Stresses in MPa, lengths in mm."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import ClassVar, NamedTuple

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.codes.eurocode2.service.faces import FaceTable
from rcpost.model.arrays import Floats, Ints, Values
from rcpost.model.notes import Topic


def skew_spacing(cos: Values, spacing: Values, sin: Values, second_spacing: Values) -> Values:
    """2004 (7.15), 2023 (G.22). `cos` and `sin` are of the angle between the first bars and the crack's normal."""
    return 1 / (cos / spacing + sin / second_spacing)


def skew_strain_difference(across: Values, bar_strains: Values, bar_differences: Values) -> Values:
    """eps_sm - eps_cm across a skew crack, from sums over the two bar directions.

    Where the other principal strain is a compression, `across` is the two bar strains plus its size, and this is
    2023 (G.23). Where it is a tension, the relief is scaled down so that equal tension both ways gives the one-way
    result; that part is our own rule.
    """
    relief = bar_strains - bar_differences
    return across - relief * across / np.clip(np.maximum(bar_strains, across), np.finfo(float).tiny, np.inf)


class Crossed(NamedTuple):
    """An entry for each row of bars that crosses a crack.

    Attributes:
        row: Index into the `FaceTable`.
        h, h_t, gross_h_t: The depth across the crack; that in tension; and a call for that before cracking.
        most_strain, least_strain: In the section, across the crack.
    """

    row: Ints
    h: Floats
    h_t: Floats
    gross_h_t: Callable[[], Floats]
    most_strain: Floats
    least_strain: Floats


class Opening(NamedTuple):
    """An entry for each crack: its spacing, eps_sm - eps_cm, and the strains across it at the bars and the face."""

    spacing: Floats
    difference: Floats
    at_bars: Floats
    at_face: Floats
    kt: Floats


class CrackRules(Rules):
    symbols: ClassVar[Mapping[str, str]]
    ratio_clause: str
    kt_clause: str
    strain_clause: str
    #: For a whole crack, which may be skew.
    spacing_clause: str
    skew_strain_clause: str

    def width_share(self, b: Values, count: Values, spacing: Values, diameter: Values, has_ends: Values) -> Values:
        """The share of a face `b` wide that its outer row acts on. A mesh, a ring and a single bar have no ends."""
        return np.ones_like(spacing, float)

    @abstractmethod
    def effective_zone(self, faces: FaceTable, crossed: Crossed, note: Topic) -> tuple[Floats, Values]:
        """The depth of the effective tension zone, and its share of the width."""

    @abstractmethod
    def spacing(self, faces: FaceTable, crossed: Crossed, hc_eff: Floats, rho_eff: Floats, note: Topic) -> Floats:
        """The crack spacing along the bars."""

    @abstractmethod
    def strain_floor(self, kt: Values) -> Values:
        """The least eps_sm - eps_cm, as a share of the bars' strain."""

    @abstractmethod
    def width(self, opening: Opening, note: Topic) -> Floats:
        """w_k."""

    def strain_difference(
        self, sigma_s: Values, rho_eff: Values, kt: Values, fct: Values, alpha_e: Values, es: Values, floor: Values
    ) -> Values:
        """eps_sm - eps_cm: 2004 (7.9), 2023 (9.11)."""
        return np.maximum(sigma_s - kt * fct * (1 / rho_eff + alpha_e), floor * sigma_s) / es
