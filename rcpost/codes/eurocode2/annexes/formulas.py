"""The formulas that an annex, or a project's parameters, can name in place of the recommended ones."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from rcpost.codes.annex import RECOMMENDED
from rcpost.codes.eurocode2.annexes import cracks, least_steel, punching, shear
from rcpost.codes.eurocode2.rules import Rules
from rcpost.model.errors import nearest
from rcpost.model.settings import spelled


class Formula(NamedTuple):
    """`rules` override the edition's own. The parameters that it `replaces` then have no effect."""

    meaning: str
    rules: tuple[type[Rules], ...]
    replaces: tuple[str, ...] = ()


# Where two override one method, the earlier is called first.
FORMULAS: dict[str, dict[str, Formula]] = {
    "crack_spacing": {
        "de": Formula("φ/(3.6 ρ_eff), at most σ_s φ/(3.6 f_ct,eff)", (cracks.GermanSpacing,), ("k3", "k4")),
        "dk": Formula("k3 times (25/c)^⅔", (cracks.DanishSpacing,)),
        "fr": Formula("k3 times (25/c)^⅔ above c = 25; (7.14) only where it exceeds (7.11)", (cracks.FrenchSpacing,)),
        "nl": Formula("(7.11) at most max(50 − 0.8 f_ck, 15) φ", (cracks.DutchSpacing,)),
        "se": Formula("k3 = 7 φ/c", (cracks.SwedishSpacing,), ("k3",)),
    },
    "tension_zone": {
        "de": Formula("h_c,eff grows from 2.5 to 5 (h − d) with the depth", (cracks.GermanZone,)),
        "dk": Formula("fine cracks: (h − x)/3 caps h_c,eff in shells alone", (cracks.DanishFineZone,)),
        "dk-coarse": Formula("coarse cracks: h_c,eff = 2 (h − d), and half the width", (cracks.DanishCoarseZone,)),
        "no": Formula("h_c,eff at least h − d + 1.5 φ", (cracks.NorwegianZone,)),
    },
    "crack_steel": {"de": Formula("k from 0.8 to 0.5, and f_ct,eff at least 3.0", (cracks.GermanCrackSteel,))},
    "largest_diameter": {"de": Formula("φ* = 3.48e6 w/σ_s², scaled for load", (cracks.GermanDiameter,))},
    "width_by_cover": {
        "nl": Formula("the limit times c/(c_min,dur + 10), from 1 to 2", (cracks.DutchCoverFactor,)),
        "no": Formula("the limit times c/c_min,dur, at most 1.3", (cracks.NorwegianCoverFactor,)),
    },
    "least_cover": {},
    "concrete_stress": {
        "be": Formula(
            "0.5 f_ck in XD, XF and XS, else 0.6 f_ck",
            (cracks.BelgianStress,),
            ("concrete_stress_factor", "concrete_stress_always"),
        )
    },
    "shear_concrete": {
        "uk": Formula("f_ck at most 50 in shear and punching", (shear.ShearUpToC50, punching.PunchingUpToC50)),
        "no": Formula("f_ck at most 60 in shear", (shear.ShearUpToC60,)),
    },
    "plain_shear": {
        "no": Formula("C_Rdc times 5/6 with aggregate under 16; k1 = 0.3 in tension", (shear.NorwegianPlainShear,))
    },
    "least_shear": {
        "de": Formula("v_min factor 0.0525/γ_C up to d = 600, and 0.0375/γ_C from 800", (shear.GermanLeastShear,)),
        "dk": Formula("v_min factor 0.051/γ_C", (shear.DanishLeastShear,)),
        "fr": Formula("v_min factor 0.053/γ_C", (shear.FrenchLeastShear,)),
        "fr-slabs": Formula("the same in frames, and v_min = 0.34/γ_C √f_ck in shells", (shear.FrenchSlabShear,)),
    },
    "strut_angle": {
        "de": Formula("cot θ at most (1.2 + 1.4 σ_cp/f_cd)/(1 − V_Rd,cc/V_Ed)", (shear.GermanStrutAngle,)),
        "no": Formula("cot θ at most 1.25 where the mean tension exceeds 0.7 f_ctm", (shear.NorwegianStrutAngle,)),
        "uk": Formula("cot θ at most 1.25 where it exceeds tension_threshold", (shear.BritishStrutAngle,)),
    },
    "strut_strength": {
        "de": Formula("ν_1 = 0.75 min(1, 1.1 − f_ck/500), in shear with links", (shear.GermanStruts,)),
        "dk": Formula("ν_1 = max(0.7 − f_ck/200, 0.45), in shear with links", (shear.DanishStruts,)),
        "it": Formula("ν = 0.5 up to C70/85", (shear.ItalianStruts,)),
    },
    "lever_arm": {"de": Formula("z at most max(d − 2 c, d − c − 30)", (shear.GermanLever,))},
    "punching_rules": {
        "de": Formula(
            "C_Rd,c = 0.18/γ_C, less at small columns and on soil; k_max v_Rd,c for the face; 2.5 times the steel",
            (punching.GermanPunching,),
            ("punching_crushing_factor",),
        ),
        "se": Formula("at most 1.6 v_Rd,c at u_1, beside the check at the face", (punching.SwedishPunching,)),
    },
    "least_bending_steel": {
        "de": Formula(
            "the bars at f_yk carry f_ctm W", (least_steel.GermanBendingSteel,), ("min_steel_factor", "min_steel_ratio")
        ),
        "nl": Formula(
            "the bars at f_yd carry f_ctm W, or 1.25 times the forces",
            (least_steel.DutchBendingSteel,),
            ("min_steel_factor", "min_steel_ratio"),
        ),
    },
    "wall_steel": {
        "de": Formula("vertical bars of at least 0.15 N_Ed/f_yd", (least_steel.GermanWalls,)),
        "no": Formula("horizontal bars of 0.30 A_c f_ctm/f_yk at each face", (least_steel.NorwegianWalls,)),
        "no-interior": Formula("the same with 0.15", (least_steel.NorwegianInnerWalls,)),
    },
    "least_links": {
        "de": Formula("ρ_w at least 0.16 f_ctm/f_yk", (least_steel.GermanLeastLinks,), ("min_links_factor",))
    },
    "column_bars": {"12": Formula("at least 12 mm thick", (least_steel.ThickerColumnBars,))},
    "slenderness": {},
    "link_spacing": {
        "de": Formula("from 0.7 h to 0.25 h along a beam, by its shear", (least_steel.GermanLinkSpacing,)),
        "it": Formula("legs at most 300 apart across a beam", (least_steel.ItalianLinkSpacing,)),
    },
}


def spelled_formulas(names: Any) -> Any:
    """A table of formulas in the letter case of `FORMULAS`. Raises ValueError for an unknown one."""
    if not isinstance(names, Mapping):
        return names
    found = {key: str(name).strip().lower() for key, name in spelled(names, list(FORMULAS)).items()}
    for key, name in found.items():
        if name not in (known := [*FORMULAS[key], RECOMMENDED]):
            raise ValueError(f'there is no formula "{name}" for {key}. {nearest(name, known)}')
    return found


def national_rules(names: Mapping[str, str], second_limit: bool) -> tuple[type[Rules], ...]:
    """The classes of the formulas named, after those that `w_max_frequent` calls for."""
    implied = [cracks.SecondWidths] * second_limit
    return *implied, *(rules for formula in chosen_formulas(names).values() for rules in formula.rules)


def chosen_formulas(names: Mapping[str, str]) -> dict[str, Formula]:
    return {key: by_name[names[key]] for key, by_name in FORMULAS.items() if names.get(key, RECOMMENDED) != RECOMMENDED}
