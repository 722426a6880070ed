"""Least and most steel: 2004 section 9 and 2023 section 12. N, mm, MPa."""

from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.codes.utilisation import utilisation
from rcpost.model.arrays import Bools, Floats, Ints, Values
from rcpost.model.notes import Topic

# k_dc of 2023 (12.3), by ductility class A, B, C.
K_DC = np.array([1.3, 1.1, 1.0])


class BentFaces(NamedTuple):
    """Stretched faces of gross sections, under N and an M that is positive if it stretches them.

    Attributes:
        ductility: Index into A, B, C.
        characteristic, design: The utilisation under given N and M, with the bars at fyk and at fyd.
    """

    n: Floats
    m: Floats
    area: Floats
    modulus: Floats
    fctm: Floats
    determinate: Bools
    ductility: Ints
    characteristic: Callable[[Floats, Floats], Floats]
    design: Callable[[Floats, Floats], Floats]


class Ties(NamedTuple):
    """Members in pure tension `n`. `ductility` is an index into A, B, C."""

    n: Floats
    area: Floats
    fctm: Floats
    fyk: Floats
    determinate: Bools
    ductility: Ints


class LeastSteelRules(Rules):
    #: A stretched face is checked by `cracking_ratio`, and otherwise by `tension_area`.
    by_cracking_moment: bool
    #: That check covers columns too, about both axes.
    covers_columns: bool
    #: The edition has a `tie_area`.
    has_ties: bool
    #: Secondary steel of a slab, and horizontal steel of a wall, as shares of the main and of the vertical steel.
    secondary_share, horizontal_share = 0.2, 0.25
    #: Of a wall's compression, what its vertical bars carry at least.
    wall_force_share = 0.0
    #: A_s,max/A_c, unless the parameters state it; None if the edition sets no limit.
    usual_most_ratio: float | None
    wall_faces: str
    secondary_clause: str
    column_clause: str
    wall_clause: str
    most_clause: str

    @abstractmethod
    def needs_tension_steel(self, wall: Values, mean: Values, bending: Values, least: Values, fcd: Values) -> Values:
        """Where a face that is stretched beyond `least` does. `mean` and `bending` are its gross stresses."""

    def tension_area(self, fctm: Values, fyk: Values, b_t: Values, d: Values, note: Topic) -> Floats:
        """A_s,min of a stretched face."""
        raise NotImplementedError

    def cracking_ratio(self, faces: BentFaces, force: tuple[str, float], note: Topic) -> Floats:
        """The cracking moment over the resistance. `force` is the unit in which forces are noted, and its size."""
        raise NotImplementedError

    def tie_area(self, ties: Ties, unit: str, note: Topic) -> Floats:
        """A_s,min in pure tension."""
        raise NotImplementedError

    def column_area(self, compression: Values, fyd: Values, area: Values) -> Values:
        """2004 (9.12N), 2023 Table 12.3."""
        given = self.parameters
        return np.maximum(given.min_column_force_share * compression / fyd, given.min_column_ratio * area)

    @abstractmethod
    def wall_areas(
        self, bars: Floats, area: Floats, fctm: Floats, fyk: Floats, in_plane: Bools
    ) -> tuple[Floats, Floats]:
        """(wall, direction) the areas needed and those that count, vertical first. `bars` is per face too."""

    def _by_wall_ratios(self, vertical_bars: Floats, area: Floats) -> Floats:
        vertical, horizontal = self.parameters.min_wall_ratios
        return np.column_stack([vertical * area, np.maximum(self.horizontal_share * vertical_bars, horizontal * area)])

    @property
    def most_ratio(self) -> float | None:
        return self.parameters.max_steel_ratio or self.usual_most_ratio


class LeastSteel2004(LeastSteelRules):
    by_cracking_moment = covers_columns = has_ties = False
    usual_most_ratio, wall_faces = 0.04, "both faces together; vertical, twice the lighter one"
    secondary_clause, column_clause, wall_clause = "9.3.1.1(2)", "(9.12N)", "9.6.2, 9.6.3"
    most_clause = "9.2.1.1(3), 9.5.2(3), 9.6.2(1)"

    def needs_tension_steel(self, wall: Values, mean: Values, bending: Values, least: Values, fcd: Values) -> Values:
        """A wall does only where it bends as a slab."""
        return ~wall | (bending > np.maximum(np.abs(mean), least))

    def tension_area(self, fctm: Values, fyk: Values, b_t: Values, d: Values, note: Topic) -> Floats:
        factor, least = self.parameters.min_steel_factor, self.parameters.min_steel_ratio
        rho = np.maximum(factor * fctm / fyk, least)
        needed = rho * b_t * d
        note("ρ_min", rho, "", "(9.1N)", f"{factor:g} f_ctm/f_yk ≥ {least:g}")
        note("b_t", b_t, "mm")
        note("d", d, "mm")
        note("A_s,min", needed, "mm²", "", "ρ_min b_t d")
        return needed

    def wall_areas(
        self, bars: Floats, area: Floats, fctm: Floats, fyk: Floats, in_plane: Bools
    ) -> tuple[Floats, Floats]:
        """Each face has half the least vertical steel, 9.6.2(2)."""
        both = bars.sum(axis=2)
        return self._by_wall_ratios(both[:, 0], area), np.column_stack([2 * bars[:, 0].min(axis=1), both[:, 1]])


class LeastSteel2023(LeastSteelRules):
    by_cracking_moment = covers_columns = has_ties = True
    usual_most_ratio, wall_faces = None, "at each face"
    secondary_clause, column_clause, wall_clause = "Table 12.2", "Table 12.3", "Table 12.4"
    most_clause = "as stated"

    def needs_tension_steel(self, wall: Values, mean: Values, bending: Values, least: Values, fcd: Values) -> Values:
        return mean > -0.5 * fcd

    def cracking_ratio(self, faces: BentFaces, force: tuple[str, float], note: Topic) -> Floats:
        axial = np.minimum(faces.n, faces.fctm * faces.area)
        cracking = np.maximum(faces.fctm - axial / faces.area, 0) * faces.modulus
        ratio = faces.characteristic(axial, cracking)
        if note.recording:
            (unit, scale), moment = force, force[0].replace("kN", "kNm")
            note("N", axial / scale, unit, "(12.2)", "N_Ed, at most A_c f_ctm")
            note("M_cr", cracking / scale / 1e3, moment, "(12.1)", "(f_ctm − N/A_c) W")
            note("N_R,min", axial / scale / ratio, unit, "", "with the bars at f_yk, at this ratio of M to N")
            note("M_R,min", cracking / scale / 1e3 / ratio, moment)
            note("M_cr/M_R,min", ratio)
        if faces.determinate.any() and (relieved := faces.determinate & (faces.m < cracking) & (faces.m > 0)).any():
            k_dc = K_DC[faces.ductility]
            other = faces.design(faces.n, k_dc * faces.m)
            ratio = np.where(relieved, np.minimum(ratio, other), ratio)
            note("k_dc", k_dc, "", "(12.3)")
            note(
                "k_dc M_Ed/M_Rd",
                other,
                "",
                "(12.3)",
                "counts instead if less, in a determinate member with M_Ed < M_cr",
            )
        return utilisation(ratio, 1.0)

    def tie_area(self, ties: Ties, unit: str, note: Topic) -> Floats:
        needed = ties.area * ties.fctm / ties.fyk
        note("A_s,min", needed, unit, "(12.2)", "A_c f_ctm/f_yk")
        if not ties.determinate.any():
            return needed
        other = K_DC[ties.ductility] * ties.n / self.edition.strengths.fyd(ties.fyk)
        note("k_dc N_Ed/f_yd", other, unit, "(12.3)", "counts instead if less, in a determinate member")
        return np.where(ties.determinate, np.minimum(needed, other), needed)

    def wall_areas(
        self, bars: Floats, area: Floats, fctm: Floats, fyk: Floats, in_plane: Bools
    ) -> tuple[Floats, Floats]:
        """Ratios that the project or an annex states hold for a wall that is designed in its plane too."""
        provided, designed = bars.min(axis=2), (area * (0.25 * fctm / fyk))[:, None]
        if "min_wall_ratios" in self.parameters.model_fields_set:
            designed = np.maximum(designed, np.outer(area / 2, self.parameters.min_wall_ratios))
        return np.where(in_plane[:, None], designed, self._by_wall_ratios(provided[:, 0], area / 2)), provided
