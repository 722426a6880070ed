"""Dlubal RFEM and RSTAB. Forces are given in axes whose z looks up, where RFEM's usually looks down.

A model's "z down" and "z up" settings give the same member signs once both are turned to z up.
"""

from functools import partial

from rcpost.model.forces import COMPONENTS
from rcpost.model.mesh import Kind
from rcpost_adapters.tables.find.profile import SHEARS, Profile

_profile = partial(
    Profile,
    program="RFEM",
    units_above=True,
    case_in_title=r"\b(?P<case>(?:LC|LF) ?\d+)\b|\b(?P<combination>(?:CO|LK|RC|EK|DS) ?\d+)\b",
    marks=(
        ("node", "^(max|min|extremes|total)", "summary"),
        ("case", r"^(RC|EK|DS) ?\d", "envelope"),
    ),
)

LAYOUTS = [
    _profile(
        kind=Kind.FRAME,
        texts={"element": "Member No.|Stab Nr.", "node": "Node No.|Knoten Nr.", "case": "Loading|Load case"},
        numbers={"station": "Location x|Stelle x|x"},
        forces={"N": "N", "Vy": "-Vy", "Vz": "-Vz", "T": "MT", "My": "My", "Mz": "-Mz"},
        needs="element station",
        jumps=True,
    ),
    _profile(
        kind=Kind.SHELL,
        texts={"element": "Surface No.|Fläche Nr.", "case": "Loading|Load case",
               "point": "Grid Point No.|Grid Point|Mesh Node No.|Point No.|Rasterpunkt"},
        forces={"nxx": "nx", "nyy": "ny", "nxy": "-nxy", "mxx": "mx", "myy": "my", "mxy": "-mxy",
                "vx": "-vx", "vy": "vy"},
        needs="element point",
        unconfirmed=("nxx", "nyy", "nxy", "mxx", "myy", "mxy"),
        assumed=SHEARS,
        lenient=COMPONENTS[Kind.SHELL],  # a cell may hold "-"
        note="Each RFEM surface is one element, checked at the points listed; a grid can miss the peaks.",
    ),
]  # fmt: skip
