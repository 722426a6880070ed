"""Autodesk Robot, whose first column packs the element, the point and the case."""

from dataclasses import replace
from itertools import product

from rcpost.model.mesh import Kind
from rcpost_adapters.tables.find.headers import Layout
from rcpost_adapters.tables.find.profile import SHEARS, Profile, Sort

ROBOT = "Robot"
_BARS = "Member|Bar|Barre|Barra|Pręt|Stab|Стержень"
_PANELS = "Panel|Panneau|Painel|Панель|FE"
_POINTS = "Node|Point|Noeud|Nó|Nudo|Węzeł|Punkt|Knoten|Узел"
_CASES = "Case|Cas|Caso|Przypadek|Fall|Нагружение"
_MARKS: tuple[tuple[str, str, Sort], ...] = (
    ("case", r"\((CQC|SRSS|10%|2SM)\)", "spectrum"),
    ("mode", "CQC|SRSS|10%|2SM", "spectrum"),
    ("mode", r"\d", "modal"),
    ("case", r"[+-]$|>>|<<", "envelope"),
    ("point", r">>|<<", "envelope"),
    ("case", r"\([CK]\)", "combination"),
)
_SECTION = {"width": "HY", "height": "HZ", "area": "AX"}


def _keys(elements: str) -> dict[str, str]:
    parts = product(elements.split("|"), _POINTS.split("|"), _CASES.split("|"), ("", "/Mode"))
    packed = "|".join(f"{element}/{point}/{case}{mode}" for element, point, case, mode in parts)
    return {"packed": packed, "element": elements, "point": _POINTS, "case": _CASES, "mode": "Mode"}


_TABLES = [
    Profile(
        program=ROBOT,
        kind=Kind.FRAME,
        texts={**_keys(_BARS), "material": "Material", "storey": "Story"},
        numbers=_SECTION,
        lenient=tuple(_SECTION),
        forces={"N": "-FX", "Vy": "-FY", "Vz": "-FZ", "T": "-MX", "My": "MY", "Mz": "-MZ"},
        needs="packed|element packed|case packed|point N|Vz",
        marks=_MARKS,
        jumps=True,
    ),
    Profile(
        program=ROBOT,
        kind=Kind.SHELL,
        texts=_keys(_PANELS),
        forces={"nxx": "NXX", "nyy": "NYY", "nxy": "NXY", "mxx": "-MXX", "myy": "-MYY", "mxy": "-MXY",
                "vx": "-QXX", "vy": "-QYY"},
        needs="packed|element packed|case",
        unconfirmed=("nxx", "nyy", "nxy", "mxy"),
        assumed=SHEARS,
        other_axes=("edge", "midside"),
        marks=_MARKS,
        note="Robot's table does not say which direction was chosen for x; the reference x is assumed.",
    ),
]  # fmt: skip
_UNNAMED_SIGNS = {Kind.FRAME: ("N", "My", "Mz"), Kind.SHELL: ("nxx", "nyy", "nxy", "mxx", "myy", "mxy")}


def _of_any_program(profile: Profile) -> Profile:
    """Separate columns for the member, the node and the case can come from any program or script."""
    asked = _UNNAMED_SIGNS[profile.kind]
    return replace(
        profile,
        program="an unnamed program",
        forces={name: header.removeprefix("-") for name, header in profile.forces.items()},
        unconfirmed=asked,
        assumed=tuple(name for name in profile.forces if name not in asked),
        note="",
        hint='If the table is Robot\'s, state program = "robot" instead.',
    )


LAYOUTS = [
    *(replace(profile, needs=f"packed {profile.needs}") for profile in _TABLES),
    *(replace(profile, if_named=True) for profile in _TABLES),
    *map(_of_any_program, _TABLES),
    Layout(holds="refused", program=ROBOT, texts={"x": "sXX", "y": "sYY"}, needs="x y",
           refusal="stresses at a face or in the middle plane"),
    Layout(holds="refused", program=ROBOT, texts={"x": "MXX+", "y": "MYY+"}, needs="x y",
           refusal="Wood-Armer design moments, which are not concurrent forces"),
]  # fmt: skip
