"""midas Gen and Civil."""

from dataclasses import replace

from rcpost.model.axes import Axes
from rcpost.model.mesh import Kind
from rcpost_adapters.tables.find.headers import Layout
from rcpost_adapters.tables.find.profile import SHEARS, Profile, Sort
from rcpost_adapters.tables.programs.plain import CORNERS

MIDAS = "midas"
_KEYS = {"element": "Elem|Element", "case": "Load", "step": "Stage", "step_number": "Step"}
_MARKS: tuple[tuple[str, str, Sort], ...] = (
    ("case", r"\(RS\)", "spectrum"),
    ("case", r"^mode \d", "modal"),
    ("case", r"\(all\)$", "envelope"),
    ("case", r"\(ST\)$", "case"),
    ("case", r"\(CB[CSR]?\)$", "combination"),
)
_EXTREMES: tuple[str, str, Sort] = ("case", r"\((max|min)\)$", "envelope")

_BEAMS = Profile(
    program=MIDAS,
    kind=Kind.FRAME,
    texts={**_KEYS, "point": "Part"},
    forces={"N": "Axial", "Vy": "Shear-y", "Vz": "Shear-z", "T": "Torsion", "My": "Moment-y", "Mz": "Moment-z"},
    needs="element case point",
    assumed=("Vy", "T", "Mz"),
    marks=(*_MARKS, _EXTREMES),
)
_PLATES = Profile(
    program=MIDAS,
    kind=Kind.SHELL,
    texts={**_KEYS, "point": "Node"},
    forces={"nxx": "Fxx", "nyy": "Fyy", "nxy": "Fxy", "mxx": "Mxx", "myy": "Myy", "mxy": "Mxy",
            "vx": "Vxx", "vy": "Vyy"},
    needs="element case",
    assumed=SHEARS,
    axes=Axes("midside"),
    other_axes=("reference", "edge"),
    marks=(*_MARKS, _EXTREMES),
    note="midas plate forces are taken to be in each element's local axes, not in a UCS.",
)  # fmt: skip

LAYOUTS = [
    _BEAMS,
    _PLATES,
    # "View by Max Value Item": each row holds the forces that act with the extreme of its component.
    *(
        replace(each, texts={**each.texts, "leader": "Component"}, needs=f"{each.needs} leader", marks=_MARKS,
                concurrent=True)
        for each in (_BEAMS, _PLATES)
    ),
    Layout(
        holds="cells",
        program=MIDAS,
        texts={"id": "Element", "type": "Type", "section": "Property", **CORNERS},
        numbers={"angle": "B-Angle"},
        needs="id type section n1 n2",
    ),
    Layout(
        holds="cells",
        program=MIDAS,
        texts={"id": "iEL", **{f"n{n}": f"iN{n}|{n}" for n in range(1, 5)}},
        needs="id n1 n2",
    ),
    *(
        Layout(holds="refused", program=MIDAS, texts={"element": "Elem", "case": "Load", "value": value},
               needs="element case value", refusal=refusal)
        for value, refusal in (
            ("Sig-xx", "Plate Stresses, which are stresses at the faces"),
            ("Mab", "Wood-Armer design moments, which are not concurrent forces"),
            ("Fz", 'Plate Force, which acts on the nodes (the table wanted is "Plate Force (Unit Length)")'),
        )
    ),
]  # fmt: skip
