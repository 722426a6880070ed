"""What each load case is, and how EN 1990 combines them."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from rcpost.model.settings import ANY_CASE, ONE_OR_MORE, NotNegative, Number, Positive, Settings, spelled, within
from rcpost.project.keys.selectors import Name

CombinationKind = Literal["quasi-permanent", "frequent", "characteristic", "ultimate"]
_HYPHENATED = BeforeValidator(lambda kind: "-".join(kind.replace("_", " ").split()) if isinstance(kind, str) else kind)
KindName = Annotated[Literal[CombinationKind, "accidental"], _HYPHENATED, ANY_CASE]
Share = Annotated[Number, within(0, 1, "parts of 1")]
Psi = tuple[Share, Share, Share]

# psi_0, psi_1 and psi_2 of Table A1.1.
PSI = {
    "domestic": (0.7, 0.5, 0.3), "office": (0.7, 0.5, 0.3), "congregation": (0.7, 0.7, 0.6),
    "shopping": (0.7, 0.7, 0.6), "storage": (1.0, 0.9, 0.8), "light-traffic": (0.7, 0.7, 0.6),
    "heavy-traffic": (0.7, 0.5, 0.3), "roof": (0.0, 0.0, 0.0), "snow": (0.5, 0.2, 0.0),
    "high-snow": (0.7, 0.5, 0.2), "wind": (0.6, 0.2, 0.0), "temperature": (0.6, 0.5, 0.0),
}  # fmt: skip
_BY_TYPE = BeforeValidator(lambda table: spelled(table, list(PSI)) if isinstance(table, dict) else table)
# One factor, or one for each consequence class.
ByClass = Annotated[
    tuple[Positive, Positive, Positive],
    BeforeValidator(lambda one: one if isinstance(one, list | tuple) else [one] * 3),
]


def _class_number(value: Any) -> Any:
    text = str(value).strip().upper().removeprefix("CC").removeprefix("RC")
    return int(text) if text.isdigit() else value


class ActionKeys(Settings):
    type: Annotated[str, ANY_CASE]
    psi: Psi | None = None
    exclusive: Name | None = None
    reversible: bool = False
    source: Name | None = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"type": value}


class En1990Keys(Settings):
    """See docs/combinations.md for each."""

    kinds: Annotated[tuple[KindName, ...], ONE_OR_MORE] | None = None
    rule: Annotated[Literal["6.10", "6.10ab", "6.10ab-permanent"], ANY_CASE, BeforeValidator(str)] = "6.10"
    consequence_class: Annotated[Literal[1, 2, 3], BeforeValidator(_class_number)] = 2
    K_FI: ByClass = (0.9, 1.0, 1.1)
    gamma_G: ByClass = (1.35, 1.35, 1.35)
    gamma_G_inf: NotNegative = 1.0
    gamma_Q: ByClass = (1.5, 1.5, 1.5)
    xi: Share = 0.85
    gamma_G_b: ByClass | None = None
    gamma_G_inf_b: NotNegative | None = None
    gamma_finishes: tuple[Positive, NotNegative] | None = None
    gamma_shrinkage: Positive = 1.0
    accidental_psi: Literal[1, 2] = 1
    psi: Annotated[dict[str, Psi], _BY_TYPE] = Field(default_factory=dict)
    psi_0_beside: Annotated[dict[str, Annotated[dict[str, Share], _BY_TYPE]], _BY_TYPE] = Field(default_factory=dict)
