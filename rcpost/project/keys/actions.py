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
    #: One of [the types](combinations.md#generated-to-en-1990), such as "permanent", "office" or "wind". It may stand
    #: alone, without the table.
    type: Annotated[str, ANY_CASE]
    #: [ψ0, ψ1, ψ2], in place of those of its type.
    psi: Psi | None = None
    #: Cases that have the same name here never meet. If any of them is permanent, one of them always acts.
    exclusive: Name | None = None
    #: The case also acts with its sign turned.
    reversible: bool = False
    #: Permanent cases that have the same name here take one factor together, and no others join them.
    source: Name | None = None

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        return {"type": value}


class En1990Keys(Settings):
    #: The kinds to generate. By default quasi-permanent, characteristic and ultimate, and frequent where crack widths
    #: need it.
    kinds: Annotated[tuple[KindName, ...], ONE_OR_MORE] | None = None
    #: The formula for ultimate combinations. In "6.10ab-permanent", (6.10a) has permanent actions alone.
    rule: Annotated[Literal["6.10", "6.10ab", "6.10ab-permanent"], ANY_CASE, BeforeValidator(str)] = "6.10"
    #: It may be written as "CC3".
    consequence_class: Annotated[Literal[1, 2, 3], BeforeValidator(_class_number)] = 2
    #: On γ_G and γ_Q, by consequence class.
    K_FI: ByClass = (0.9, 1.0, 1.1)
    #: On unfavourable permanent actions: one factor, or three by class.
    gamma_G: ByClass = (1.35, 1.35, 1.35)
    #: On favourable permanent actions.
    gamma_G_inf: NotNegative = 1.0
    #: On variable actions: one factor, or three by class.
    gamma_Q: ByClass = (1.5, 1.5, 1.5)
    #: On γ_G in (6.10b).
    xi: Share = 0.85
    #: In (6.10b), in place of ξ γ_G.
    gamma_G_b: ByClass | None = None
    #: In (6.10b), in place of γ_G,inf.
    gamma_G_inf_b: NotNegative | None = None
    #: [unfavourable, favourable] for the type "finishes", in place of γ_G and γ_G,inf.
    gamma_finishes: tuple[Positive, NotNegative] | None = None
    #: On the type "shrinkage".
    gamma_shrinkage: Positive = 1.0
    #: Whether ψ1 or ψ2 is on the leading action in an accident.
    accidental_psi: Literal[1, 2] = 1
    #: By type, as `{ snow = [0.7, 0.5, 0.2] }`. An action's own `psi` comes first.
    psi: Annotated[dict[str, Psi], _BY_TYPE] = Field(default_factory=dict)
    #: ψ0 by the leading action, as `{ snow = { wind = 0 } }`.
    psi_0_beside: Annotated[dict[str, Annotated[dict[str, Share], _BY_TYPE]], _BY_TYPE] = Field(default_factory=dict)
