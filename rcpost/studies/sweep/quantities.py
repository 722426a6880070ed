"""What a study can vary and show, by the names of its file and of its CSV columns."""

from typing import NamedTuple

_INDIRECT = "Crack control by spacing or diameter"


class Quantity(NamedTuple):
    """Attributes:

    lines: Where a code's calculation sheet has it, as (step, symbol). Without any, it is a column of `states.csv`.
    scale: From the sheet's unit to `unit`.
    """

    label: str
    unit: str = ""
    lines: tuple[tuple[str, str], ...] = ()
    scale: float = 1.0

    @property
    def is_indirect(self) -> bool:
        """It belongs to crack control by spacing or diameter."""
        return any(step == _INDIRECT for step, _ in self.lines)


# Any other key of a section or of `[parameters]` can be varied too.
INPUTS = {
    "depth": Quantity("Depth h", "mm"),
    "width": Quantity("Width b", "mm"),
    "cover": Quantity("Cover", "mm"),
    "diameter": Quantity("Bar diameter φ", "mm"),
    "spacing": Quantity("Bar spacing s", "mm"),
    "count": Quantity("Number of bars"),
    "ratio": Quantity("Steel ratio ρ"),
    "stress": Quantity("Steel stress σ", "MPa"),
    "moment": Quantity("Moment M", "kN m"),
    "axial": Quantity("Axial force N", "kN"),
    "total_factor": Quantity("Total over long-term load"),
    "w_lim": Quantity("Width limit", "mm"),
    "bond": Quantity("Bond"),
    "concrete": Quantity("Concrete"),
    "steel": Quantity("Steel"),
    "code": Quantity("Code"),
}

RESULTS = {
    "crack_width": Quantity("Crack width", "mm"),
    "crack_width_short": Quantity("Short-term crack width", "mm"),
    "util_crack": Quantity("Crack width over its limit"),
    "sigma_s": Quantity("Steel stress σ", "MPa"),
    "sigma_c": Quantity("Concrete stress", "MPa"),
    "crack_spacing": Quantity("Crack spacing", "mm", (("Crack width", "s_r"), ("Crack opening", "l_s"))),
    "strain_difference": Quantity("ε_sm − ε_cm", "‰", (("Crack width", "Δε"),), 1e3),
    "rho_eff": Quantity("Effective steel ratio ρ_eff", "", (("Crack spacing", "ρ_eff"),)),
    "k_fl": Quantity("k_fl", "", (("Crack spacing", "k_fl"),)),
    "k_1r": Quantity("k_1/r", "", (("Crack width", "k_1/r"),)),
    "psi_s": Quantity("ψ_s", "", (("Crack opening", "ψ_s"),)),
    "max_spacing": Quantity("Maximum bar spacing", "mm", ((_INDIRECT, "s_max"),)),
    "max_diameter": Quantity("Maximum bar diameter", "mm", ((_INDIRECT, "φ_max"),)),
    "k_fl_simpl": Quantity("k_fl,simpl", "", ((_INDIRECT, "k_fl,simpl"),)),
    "k_1r_simpl": Quantity("k_1/r,simpl", "", ((_INDIRECT, "k_1/r,simpl"),)),
    "bracket": Quantity("Bracket B of (S.6) and (S.7)", "mm", ((_INDIRECT, "B"),)),
}
WIDTH_LIMIT = Quantity("Width limit", "mm", ((_INDIRECT, "w_lim"),))

# The column and the title of the table of 2004 that each formula of the second generation replaces.
TABLES_OF_2004 = {
    "max_spacing": ("spacing_table_7_3N", "Table 7.3N of 2004"),
    "max_diameter": ("diameter_table_7_2N", "Table 7.2N of 2004, unadjusted"),
}

# `status`, besides the labels of `Status`; and `indirect_status`.
OK, UNCRACKED, YIELDS, DOES_NOT_FIT = "ok", "uncracked", "steel yields", "bars do not fit"
NOT_APPLICABLE, UNRELIABLE, NO_BAR = "not applicable", "unreliable", "no bar will do"


def input_quantity(name: str) -> Quantity:
    return INPUTS.get(name, Quantity("Cover to these bars", "mm") if name == "bar_cover" else Quantity(name))
