"""Areas of steel as fields of a map."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from rcpost.model.arrays import Floats
from rcpost.model.bars import FRAME_SLOTS, SHELL_LAYERS
from rcpost.model.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

STAGES = ("required", "provided")
_UNITS = (
    dict.fromkeys((*SHELL_LAYERS, "links"), "mm²/m") | dict.fromkeys(FRAME_SLOTS, "mm²") | {"shear_links": "mm²/m²"}
)


def steel_unit(field: str) -> str:
    """Nothing for a field that is no area of steel."""
    stage, _, place = field.partition("_")
    return _UNITS.get(place, "") if stage in STAGES else ""


def steel_fields(written: str) -> list[str]:
    """A stage alone stands for the four layers of the shells."""
    stage = written.strip().casefold()
    return [f"{stage}_{layer}" for layer in SHELL_LAYERS] if stage in STAGES else [written]


def required_fields(table: "pd.DataFrame") -> dict[str, Floats]:
    """From the columns of `required.csv`. Where no bars suffice and none are named, the area is infinite."""
    fields = {}
    for name in (name for name in table if name.startswith("required_") and steel_unit(name)):
        kind = "shell" if name.removeprefix("required_") in (*SHELL_LAYERS, "shear_links") else "frame"
        hopeless = table[name].isna() & (table.kind == kind) & ~table.status.isin(("pass", "excluded"))
        fields[name] = np.where(hopeless, np.inf, table[name].to_numpy(float))
    return fields


def read_required(path: Path, count: int) -> dict[str, Floats]:
    """Of a mesh of `count` elements."""
    import pandas as pd

    try:
        if len(table := pd.read_csv(path, encoding="utf-8-sig", low_memory=False)) == count and "status" in table:
            return required_fields(table)
    except (ValueError, AttributeError):
        pass
    raise InputError(path, "this is not the table that was written for this project", 'Run "rcpost design" again.')
