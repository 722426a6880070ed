"""The Structural Analysis Format, as SCIA Engineer and others write it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from rcpost.model.axes import Vector
from rcpost.model.errors import InputError
from rcpost.model.mesh import Kind
from rcpost_adapters.tables.find.headers import Layout
from rcpost_adapters.tables.find.profile import SHEARS, Profile

SAF = "SAF"
_table = partial(Layout, program=SAF)
_CASES = {"case": "Load case", "combination": "Load combination"}
_XYZ = {name: f"Coordinate {name}" for name in "xyz"}
_AXES = {**_XYZ, "angle": "LCS Rotation"}

_FRAMES = Profile(
    program=SAF,
    kind=Kind.FRAME,
    texts={"element": "Member|1D member", "other_element": "Member Rib", **_CASES},
    numbers={"station": "Section at"},
    forces={"N": "N", "Vy": "-Vy", "Vz": "-Vz", "T": "Mx", "My": "My", "Mz": "Mz"},
    needs="element case|combination station",
    assumed=("Vy", "T", "Mz"),
    jumps=True,
    concurrent=True,
)

LAYOUTS = [
    _FRAMES,
    Profile(
        program=SAF,
        kind=Kind.SHELL,
        texts={"element": "2D member", "point": "Edge", **_CASES},
        numbers={"station": "Section at"},
        forces={"nxx": "nx", "nyy": "ny", "nxy": "nxy", "mxx": "mx", "myy": "my", "mxy": "mxy", "vx": "vx", "vy": "vy"},
        needs="element case|combination station",
        unconfirmed=("mxx", "myy", "mxy"),
        assumed=SHEARS,
        jumps=True,
        concurrent=True,
        note="SAF holds shell forces along edges only: the inside of each surface is not checked.",
    ),
    _table(holds="nodes", texts={"id": "Name"}, numbers=_XYZ, needs="id x y z", unless="Nodes|Load case|Type|Node"),
    _table(
        holds="drawn frames",
        texts={"id": "Name", "nodes": "Nodes", "section": "Cross section", "part": "Type", "axis": "LCS"},
        numbers=_AXES,
        needs="id nodes section",
    ),
    _table(
        holds="drawn shells",
        texts={"id": "Name", "nodes": "Nodes", "material": "Material", "part": "Type", "axis": "LCS Type"},
        numbers={**_AXES, "thickness": "Thickness"},
        lenient=("thickness",),
        needs="id nodes thickness axis",
    ),
    _table(
        holds="frame sections",
        texts={"name": "Name", "material": "Material", "shape": "Shape", "sizes": "Parameters"},
        needs="name shape sizes",
    ),
]


def vertical(facts: Mapping[str, str]) -> Vector | None:
    """From the Model sheet's "Z vertical", "minus Y vertical" and so on."""
    words = facts.get("globalcoordinatesystem", "").casefold().split()
    if words[-1:] != ["vertical"] or not {"x", "y", "z"} & set(words):
        return None
    x, y, z = ((-1.0 if "minus" in words else 1.0) if axis in words else 0.0 for axis in "xyz")
    return x, y, z


def for_model(layout: Layout, facts: Mapping[str, str], place: object) -> Layout:
    """Frame signs are known for the section axes "ZYX" alone."""
    axes = facts.get("lcsofcrosssection", "ZYX")
    if layout is not _FRAMES or axes.casefold() == "zyx":
        return layout
    if not axes.casefold().removeprefix("minus").startswith("z"):
        cause = f'the "LCS of cross-section" is {axes}, so a section\'s depth lies along y'
        raise InputError(place, cause, "Map the force columns in a profile under [results.profiles].")
    return replace(_FRAMES, unconfirmed=("My", "Mz"), assumed=("Vy", "Vz", "T"))
