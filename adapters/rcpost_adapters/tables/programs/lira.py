"""LIRA-SAPR and SCAD, whose shell membrane values are stresses."""

from dataclasses import replace
from functools import partial

from rcpost.model.axes import Axes
from rcpost.model.mesh import Kind
from rcpost_adapters.tables.find.headers import Layout
from rcpost_adapters.tables.find.profile import SHEARS, Profile

LIRA = "LIRA/SCAD"
_ELEMENT = "№ элем|Элемент|Элем.|№ элемента|Номер элемента"
_profile = partial(
    Profile,
    program=LIRA,
    texts={
        "element": _ELEMENT, "point": "№ сечен|Сечение|Сеч.|№ сечения",
        "case": "№ загруж|Загружение|№ загружения", "combination": "Комбинация|№ РСН|РСН",
        "mode": "Номер формы|Форма|Составл",
    },
    needs="element case|combination",
    marks=(("mode", r"^[MМ]?\s*\d+$", "modal"), ("mode", r"\w", "spectrum")),
    units_in_title=(r"Силы:\s*([^\s,]+)", r"длины для силовых факторов:\s*([^\s,]+)"),
    prefix="РСН ",
)  # fmt: skip

_TABLES = [
    _profile(
        kind=Kind.SHELL,
        forces={"nxx": "Nx|sX", "nyy": "Ny|sY", "nxy": "Txy", "mxx": "Mx", "myy": "My", "mxy": "Mxy",
                "vx": "Qx", "vy": "Qy"},
        unconfirmed=("nxx", "nyy", "nxy", "mxx", "myy", "mxy"),
        stresses=("nxx", "nyy", "nxy"),
        assumed=SHEARS,
        axes=Axes("edge"),
        other_axes=("reference", "midside"),
        note="LIRA/SCAD shell forces are taken to be in each element's own axes, not in aligned ones.",
    ),
    _profile(
        kind=Kind.FRAME,
        forces={"N": "N", "Vy": "Qy", "Vz": "-Qz", "T": "Mk", "My": "My", "Mz": "Mz"},
        unconfirmed=("N", "My"),
        assumed=("Vy", "Vz", "T", "Mz"),
    ),
]  # fmt: skip
# РСУ tables list, for each section, the concurrent forces that meet each criterion.
_DESIGN_TABLES = [
    replace(
        profile,
        texts={**profile.texts, "combination": "Группа РСУ|Тип", "criterion": "Критерий|Крит."},
        needs="element combination criterion",
        concurrent=True,
        prefix="РСУ ",
    )
    for profile in _TABLES
]

LAYOUTS = [
    *_TABLES,
    *_DESIGN_TABLES,
    # X, Y and Z come again for the restraints.
    Layout(holds="nodes", program=LIRA, texts={"id": "№ узла|Номер узла"}, numbers={"x": "X", "y": "Y", "z": "Z"},
           needs="id x y z", unless="№ загруж|Загружение|№ РСН|Комбинация", first_of_twins=True,
           units_in_title=("(?!)", r"Линейные размеры:\s*([^\s,]+)")),
    Layout(
        holds="cells",
        program=LIRA,
        texts={"id": _ELEMENT, "type": "Тип элем|Тип элемента", "section": "Тип жестк|Тип жесткости|Тип жёсткости",
               "nodes": "№№ узлов|Узлы"},
        numbers={"angle": "Угол м.осей"},
        lenient=("angle",),
        needs="id nodes",
        # Solids, springs and joints, their non-linear kin, and rigid bodies.
        skips=r"^\d?(3[1-9]|[56]\d)$|^100$",
        zigzag=True,
    ),
    Layout(holds="refused", program=LIRA, texts={"element": _ELEMENT, "across": "tyz"}, needs="element across",
           unless="Mx", refusal="stresses of solid elements", weight=1000),
]  # fmt: skip
