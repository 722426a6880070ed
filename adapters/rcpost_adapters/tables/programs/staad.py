"""STAAD.Pro. A beam's depth lies along its y, so its y and z are rcpost's z and -y."""

from rcpost.model.axes import Axes
from rcpost.model.mesh import Kind
from rcpost_adapters.tables.find.headers import Layout
from rcpost_adapters.tables.find.profile import SHEARS, Profile
from rcpost_adapters.tables.programs.plain import CORNERS

STAAD = "STAAD"
_Y_UP = (0.0, 1.0, 0.0)
_NOTE = "STAAD's tables do not mark spectrum cases, and its global Y is taken to point up."

LAYOUTS = [
    Profile(
        program=STAAD,
        kind=Kind.FRAME,
        texts={"element": "Beam", "case": "L/C", "point": "Node"},
        forces={"N": "-Fx|Axial Force", "Vy": "Fz|Shear-Z", "Vz": "-Fy|Shear-Y", "T": "-Mx|Torsion",
                "My": "-Mz|Moment-Z", "Mz": "-My|Moment-Y"},
        needs="element case point",
        end_forces=True,
        up=_Y_UP,
        note=f"{_NOTE} End forces hold no moments within the spans. A beam's depth, along STAAD's y, is rcpost's z, "
        "so STAAD's Mz is rcpost's My.",
    ),
    Profile(
        program=STAAD,
        kind=Kind.SHELL,
        texts={"element": "Plate", "case": "L/C", "point": "Node"},
        forces={"nxx": "SX", "nyy": "SY", "nxy": "SXY", "mxx": "-MX", "myy": "-MY", "mxy": "-MXY",
                "vx": "SQX", "vy": "SQY"},
        needs="element case",
        unconfirmed=("mxx", "myy", "mxy"),
        assumed=SHEARS,
        stresses=("nxx", "nyy", "nxy", "vx", "vy"),
        axes=Axes("edge"),
        up=_Y_UP,
        note=_NOTE,
    ),
    Layout(holds="cells", program=STAAD, texts={"id": "Beam|Plate", "section": "Property Refn.", **CORNERS},
           numbers={"angle": "Beta"}, needs="id n1 n2", unless="L/C"),
]  # fmt: skip
