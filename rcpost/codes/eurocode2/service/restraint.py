"""Cracks from restrained contraction, by three methods. N, mm, MPa and days; strains in parts of 1.

A method brings its own rules of ageing and crack spacing, so it gives the same answer under every edition.
Pairs are arrays of (2, entry): at early age, and in the long term.
"""

from abc import abstractmethod
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.codes.eurocode2.service import cracking_2004, cracking_2023
from rcpost.codes.eurocode2.service.ageing import Ageing2004, Ageing2023, AgeingRules, Drying
from rcpost.codes.eurocode2.service.crack_steel import k_2004, k_h
from rcpost.model.arrays import Bools, Floats, Values
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.notes import Topic

if TYPE_CHECKING:
    from rcpost.codes.eurocode2.editions import Eurocode

# The modulus of a young wall over that of its base; CIRIA C766 has 0.7 to 0.8.
_YOUNG_MODULUS = 0.75


def tabulated_degree(length: Values, height: Values, level: Values) -> Values:
    """R in the middle of a wall on a base, with creep: EN 1992-3, Table L.1."""
    top = np.interp(length / height, (2, 3, 4, 8), (0, 0.05, 0.3, 0.5))
    return 0.5 + (top - 0.5) * level / height


def joint_degree(wall_area: Values, base_area: Values) -> Floats:
    """The pair of R at the joint, without creep: CIRIA C766, A5."""
    return 1 / (1 + np.array([[_YOUNG_MODULUS], [1]]) * wall_area / base_area)


def share_of_joint_degree(length: Values, height: Values, level: Values) -> Values:
    """CIRIA C766, A5. Below a tenth of the length the base itself keeps cracks finer than they are there."""
    y = np.clip(level, np.minimum(0.1 * length, height), height)
    # The fitted parabola would rise again beyond its lowest point, far above the base of a short wall.
    along = np.minimum(y / length, 0.927)
    return np.clip(
        1.372 * along**2 - 2.543 * along + 1 + 0.044 * (length / height - 1.969) * (y / height) ** 1.349, 0, 1
    )


class Restrained(NamedTuple):
    """An entry for each face of a shell, with the bars that cross the cracks, per metre.

    Attributes:
        row_depths, row_areas: (entry, row) from the outside in.
    """

    h: Floats
    area: Floats
    row_depths: Floats
    row_areas: Floats
    mean_depth: Floats
    cover: Floats
    diameter: Floats
    spacing: Floats
    ribbed: Bools
    good_bond: Bools
    fctm: Floats
    ecm: Floats
    es: Floats
    fyk: Floats
    kt: Floats

    def ratio_within(self, depth: Floats, width_share: Values = 1.0) -> Floats:
        """rho_eff. The outer row always counts, and a face without bars has a trace."""
        inside = (self.row_depths <= depth[:, None]) | (np.arange(self.row_depths.shape[1]) == 0)
        return np.maximum((self.row_areas * inside).sum(axis=1) / (SHELL_WIDTH * width_share * depth), 1e-5)


class Contraction(NamedTuple):
    """Attributes:
    degree: The pair of R; None if the section is simply taken as cracked.
    thermal: α T1 and α T2.
    drying_shrinkage: None to work it out from `drying`.
    """

    at_ends: bool
    degree: Floats | None
    includes_creep: bool
    thermal: tuple[float, float]
    drying: Drying
    drying_shrinkage: float | None
    cracks_at: float
    life: float


class RestraintCracks(NamedTuple):
    """Pairs. `risk` is the restrained strain over that which cracks the concrete."""

    width: Floats
    risk: Floats
    least_area: Floats


class _Young(NamedTuple):
    """Pairs: the tensile strength that counts, the modulus, the restrained strain and the strain at cracking."""

    fct: Floats
    ecm: Floats
    strain: Floats
    capacity: Floats


class RestraintMethod(Rules):
    title: str
    ageing_rules: type[AgeingRules] = Ageing2004
    #: The share of fctm that counts, and the pair of strains at cracking over fct/Ecm.
    strength_share, stretch = 1.0, (1.0, 1.0)
    capacity_clause = "a choice"
    strain_clause: str
    #: Whether edge restraint gives no width until the concrete cracks.
    edge_has_threshold = False

    def __init__(self, edition: "Eurocode") -> None:
        super().__init__(edition)
        self.ageing = self.ageing_rules(edition)

    def cracks(self, faces: Restrained, contraction: Contraction, always: bool, note: Topic) -> RestraintCracks:
        """With `always`, the concrete has cracked however small the strain."""
        growth = self.ageing.growth(contraction.drying.fck, contraction.drying.cement, contraction.cracks_at)
        strength, stiffness = (np.stack(np.broadcast_arrays(early, np.ones_like(faces.h))) for early in growth)
        fct, ecm = self.strength_share * strength * faces.fctm, stiffness * faces.ecm
        note("t", np.array([[contraction.cracks_at], [contraction.life]]), "days")
        note("f_ct,eff", fct, "MPa", self.ageing.growth_clause, f"{self.strength_share:g} f_ctm(t), up to 28 days")
        note("E_cm(t)", ecm, "MPa", self.ageing.growth_clause)
        capacity = np.array(self.stretch)[:, None] * fct / ecm
        strain = np.full_like(fct, np.inf)
        if contraction.degree is not None:
            strain = self._restrained_strain(contraction, contraction.degree, note)
            note(
                "ε_ctu",
                1e6 * capacity,
                "10⁻⁶",
                self.capacity_clause,
                "{:g}, later {:g} f_ct,eff/E_cm(t)".format(*self.stretch),
            )
        risk = np.full_like(fct, np.inf) if always else np.maximum.accumulate(strain / capacity)
        cracked = note("cracks", risk > 1, "", "", "ε_r > ε_ctu by this age; or taken as cracked")
        young = _Young(fct, ecm, strain, capacity)
        difference = self._at_ends(faces, young, note) if contraction.at_ends else self._at_edge(faces, young, note)
        width = self._spacing(faces, cracked, note) * difference
        if contraction.at_ends or self.edge_has_threshold:
            width = np.where(cracked, width, 0.0)
        note("w_k", width, "mm", "", "crack spacing times Δε" + "; 0 if it does not crack" * (not cracked.all()))
        return RestraintCracks(width, risk, self._least_area(faces, contraction, fct, note))

    def _restrained_strain(self, contraction: Contraction, degree: Floats, note: Topic) -> Floats:
        drying, (first_fall, later_fall) = contraction.drying, contraction.thermal
        ages = np.array([[contraction.cracks_at], [self._hydrates_until(contraction.life)]])
        autogenous = self.ageing.autogenous_shrinkage(drying.fck, drying.cement, ages)
        dried = contraction.drying_shrinkage
        if dried is None:
            note("h_0", drying.h0, "mm", "", "notional size")
            dried = self.ageing.drying_shrinkage(drying, contraction.life)
        on_thermal, on_drying = self._creep_factors(contraction)
        early = on_thermal * degree[0] * (first_fall + autogenous[0])
        later = degree[1] * (on_thermal * (later_fall + autogenous[1] - autogenous[0]) + on_drying * dried)
        strain = np.stack([early, early + later])
        note("R", degree, "", "", "degree of restraint: R_1, then R_2")
        note("α T", 1e6 * np.array([[first_fall], [later_fall]]), "10⁻⁶", "", "α T_1, then α T_2")
        note("ε_ca", 1e6 * autogenous, "10⁻⁶", self.ageing.shrinkage_clause, "autogenous shrinkage")
        note("ε_cd", 1e6 * np.array([[0], [1]]) * dried, "10⁻⁶", "", "drying shrinkage")
        formula = (
            f"{on_thermal:g} R_1 (α T_1 + ε_ca); later add R_2 ({on_thermal:g} (α T_2 + Δε_ca) + {on_drying:g} ε_cd)"
        )
        note("ε_r", 1e6 * strain, "10⁻⁶", self.strain_clause, formula)
        return strain

    def _hydrates_until(self, life: float) -> float:
        return life

    def _creep_factors(self, contraction: Contraction) -> tuple[float, float]:
        """On thermal and autogenous strain, and on drying shrinkage."""
        return 1.0, 1.0

    @abstractmethod
    def _at_edge(self, faces: Restrained, young: _Young, note: Topic) -> Floats:
        """eps_sm - eps_cm under edge restraint."""

    @abstractmethod
    def _at_ends(self, faces: Restrained, young: _Young, note: Topic) -> Floats:
        """Likewise under end restraint."""

    @abstractmethod
    def _spacing(self, faces: Restrained, cracked: Bools, note: Topic) -> Floats:
        """The length that, times eps_sm - eps_cm, gives the width."""

    @abstractmethod
    def _least_area(self, faces: Restrained, contraction: Contraction, fct: Floats, note: Topic) -> Floats:
        """Of one face."""


def _half_section_ratio(faces: Restrained, note: Topic) -> Floats:
    ratio = np.maximum(faces.area / (SHELL_WIDTH * faces.h / 2), 1e-5)
    return note("ρ", ratio, "", "", "A_s/(b h/2)")


class Part3(RestraintMethod):
    title, strain_clause = "EN 1992-3, Annex M", "(M.3)"

    def _at_edge(self, faces: Restrained, young: _Young, note: Topic) -> Floats:
        note("Δε", 1e6 * young.strain, "10⁻⁶", "(M.3)", "ε_r")
        return young.strain

    def _at_ends(self, faces: Restrained, young: _Young, note: Topic) -> Floats:
        alpha_e, rho = faces.es / young.ecm, _half_section_ratio(faces, note)
        difference: Floats = 0.5 * k_2004(faces.h) * young.fct * (alpha_e + 1 / rho) / faces.es
        note("α_e", alpha_e, "", "", "E_s/E_cm(t)")
        note("Δε", 1e6 * difference, "10⁻⁶", "(M.1)", "0.5 k f_ct,eff (α_e + 1/ρ)/E_s")
        return difference

    def _bond(self, faces: Restrained, cracked: Bools) -> Values:
        return cracking_2004.k1(faces.ribbed)

    def _spacing(self, faces: Restrained, cracked: Bools, note: Topic) -> Floats:
        depth, k1 = np.minimum(2.5 * faces.mean_depth, faces.h / 2), self._bond(faces, cracked)
        rho_eff, k3, k4 = faces.ratio_within(depth), self.parameters.k3, self.parameters.k4
        close = cracking_2004.close_crack_spacing(faces.cover, faces.diameter, rho_eff, k1, 1.0, k3, k4)
        wide = faces.spacing > cracking_2004.close_spacing_limit(faces.cover, faces.diameter) + 1e-9
        spacing = np.maximum(close, wide * 1.3 * faces.h)
        note("h_c,eff", depth, "mm", "2004 7.3.2(3)", "min(2.5 (h − d), h/2)")
        note("ρ_eff", rho_eff, "", "2004 (7.10)")
        note("k_1", k1, "", "", "bond")
        meaning = f"{k3:g} c + {k4:g} k_1 φ/ρ_eff; at least 1.3 h if the bars are over 5 (c + φ/2) apart"
        return note("s_r,max", spacing, "mm", "2004 (7.11)", meaning)

    def _least_area(self, faces: Restrained, contraction: Contraction, fct: Floats, note: Topic) -> Floats:
        k = note("k", k_2004(faces.h), "", "2004 7.3.2(2)", "1 up to h = 300, 0.65 from h = 800")
        area: Floats = k * fct * SHELL_WIDTH * faces.h / 2 / faces.fyk
        return note("A_s,min", area, "mm²", "2004 (7.1)", "k f_ct,eff (b h/2)/f_yk")


class CiriaC766(Part3):
    title = "CIRIA C766"
    strength_share, stretch, edge_has_threshold = 0.7, (1.54, 2.0), True
    capacity_clause = strain_clause = "C766"

    def _hydrates_until(self, life: float) -> float:
        return 28

    def _creep_factors(self, contraction: Contraction) -> tuple[float, float]:
        return (1.0, 1.0) if contraction.includes_creep else (0.65, 0.5)

    def _at_edge(self, faces: Restrained, young: _Young, note: Topic) -> Floats:
        difference: Floats = np.maximum.accumulate(np.maximum(young.strain - 0.5 * young.capacity, 0))
        note("Δε", 1e6 * difference, "10⁻⁶", "C766", "ε_r − 0.5 ε_ctu, and no less than at early age")
        return difference

    def _bond(self, faces: Restrained, cracked: Bools) -> Values:
        """Early cracks in thick sections have poor bond, and keep their spacing."""
        poor = cracked[0] & (faces.h > 300) & (faces.cover <= 50)
        return cracking_2004.k1(faces.ribbed) * np.where(poor, 1.14 / 0.8, 1)

    def _least_area(self, faces: Restrained, contraction: Contraction, fct: Floats, note: Topic) -> Floats:
        relief = 1.0 if contraction.at_ends or contraction.degree is None else 1 - 0.5 * contraction.degree
        k = note("k", k_2004(faces.h), "", "2004 7.3.2(2)", "1 up to h = 300, 0.65 from h = 800")
        area: Floats = relief * k * fct * SHELL_WIDTH * faces.h / 2 / faces.fyk
        return note("A_s,min", area, "mm²", "C766", "k f_ct,eff (b h/2)/f_yk; times 1 − 0.5 R for edge restraint")


class Method2023(RestraintMethod):
    title, strain_clause, ageing_rules = "EN 1992-1-1:2023", "2023 (9.13)", Ageing2023

    def _zone(self, faces: Restrained) -> tuple[Floats, Floats]:
        """hc,eff and rho_eff."""
        outer = faces.row_depths[:, 0]
        reach = cracking_2023.zone_depth(outer, faces.diameter, faces.row_depths.max(axis=1) - outer)
        depth = np.clip(reach, 1, faces.h / 2)
        share = cracking_2023.effective_width_share(np.minimum(faces.spacing, 1e6), faces.diameter)
        return depth, faces.ratio_within(depth, share)

    def _at_edge(self, faces: Restrained, young: _Young, note: Topic) -> Floats:
        difference: Floats = np.maximum.accumulate(np.maximum(young.strain - faces.kt * young.capacity, 0))
        note("k_t", faces.kt)
        note("Δε", 1e6 * difference, "10⁻⁶", "2023 (9.13)", "ε_r − k_t f_ct,eff/E_cm(t), and no less than at early age")
        return difference

    def _at_ends(self, faces: Restrained, young: _Young, note: Topic) -> Floats:
        alpha_e, kt = faces.es / young.ecm, 0.6
        sigma_s = young.fct * (alpha_e + 1 / _half_section_ratio(faces, note))
        relieved = sigma_s - kt * young.fct * (alpha_e + 1 / self._zone(faces)[1])
        difference: Floats = np.maximum(relieved, (1 - kt) * sigma_s) / faces.es
        note("α_e", alpha_e, "", "", "E_s/E_cm(t)")
        note("σ_s", sigma_s, "MPa", "", "f_ct,eff (α_e + 1/ρ), at cracking")
        meaning = "max(σ_s − 0.6 f_ct,eff (1/ρ_eff + α_e), 0.4 σ_s)/E_s"
        note("Δε", 1e6 * difference, "10⁻⁶", "2023 (9.11), recalled", meaning)
        return difference

    def _spacing(self, faces: Restrained, cracked: Bools, note: Topic) -> Floats:
        (depth, rho_eff), k_b = self._zone(faces), cracking_2023.k_b(faces.good_bond)
        mean = cracking_2023.mean_crack_spacing(faces.cover, faces.diameter, rho_eff, 1.0, k_b)
        note("h_c,eff", depth, "mm", "2023 Figure 9.3")
        note("ρ_eff", rho_eff, "", "2023 (9.12)")
        note("k_b", k_b, "", "2023 (9.18)")
        note("s_r,m,cal", mean, "mm", "2023 (9.15)", "1.5 c + k_b φ/(7.2 ρ_eff)")
        spacing: Floats = self.parameters.k_w * mean
        return note("k_w s_r,m,cal", spacing, "mm", "2023 (9.8)")

    def _least_area(self, faces: Restrained, contraction: Contraction, fct: Floats, note: Topic) -> Floats:
        k = note("k_h", k_h(SHELL_WIDTH, faces.h), "", "2023 (9.5)")
        area: Floats = k * fct * SHELL_WIDTH * faces.h / 2 / faces.fyk
        return note("A_s,min", area, "mm²", "2023 (9.3)", "k_h f_ct,eff (b h/2)/f_yk")


METHODS: dict[str, type[RestraintMethod]] = {"en1992-3": Part3, "ciria-c766": CiriaC766, "en1992-2023": Method2023}
