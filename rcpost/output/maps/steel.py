"""Areas of steel as fields of a map."""

from rcpost.model.bars import FRAME_SLOTS, SHELL_LAYERS

STAGES = ("required", "provided")
_UNITS = (
    dict.fromkeys((*SHELL_LAYERS, "links"), "mm²/m") | dict.fromkeys(FRAME_SLOTS, "mm²") | {"shear_links": "mm²/m²"}
)


def steel_unit(field: str) -> str:
    """Nothing for a field that is no area of steel."""
    stage, _, place = field.partition("_")
    return _UNITS.get(place, "") if stage in STAGES else ""
