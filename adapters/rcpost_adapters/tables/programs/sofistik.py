"""SOFiSTiK. The headers are those of users' sheets, and every sign is recalled."""

from functools import partial

from rcpost.model.mesh import Kind
from rcpost_adapters.tables.find.headers import Layout
from rcpost_adapters.tables.find.profile import SHEARS, Profile

SOFISTIK = "SOFiSTiK"
_CASES = "LC|LF"
_profile = partial(Profile, program=SOFISTIK)

LAYOUTS = [
    _profile(
        kind=Kind.SHELL,
        texts={"element": "NR|QUAD", "case": _CASES, "point": "Node"},
        forces={"nxx": "nx|nxx", "nyy": "ny|nyy", "nxy": "nxy", "mxx": "-mxx", "myy": "-myy", "mxy": "-mxy",
                "vx": "vx", "vy": "vy"},
        needs="element case mxx|myy|mxy|nxy",
        unconfirmed=("nxx", "nyy", "nxy", "mxx", "myy", "mxy"),
        assumed=SHEARS,
        other_axes=("edge", "midside"),
        note='SOFiSTiK\'s table gives neither local x nor the vertical. If global Z looks down, state up = "-z".',
        hint="Without a mesh, and with local z down, it is mxx = 1, myy = 1 and nxy = -1 instead.",
    ),
    # Turned from local z down to z up, as for RFEM.
    _profile(
        kind=Kind.FRAME,
        texts={"element": "NR|Beam", "case": _CASES},
        numbers={"station": "X"},
        forces={"N": "N", "Vy": "-VY", "Vz": "-VZ", "T": "MT", "My": "MY", "Mz": "-MZ"},
        needs="element case station N|Vz|My",
        unconfirmed=("N", "My"),
        assumed=("Vy", "Vz", "T", "Mz"),
        jumps=True,
    ),
    Layout(holds="nodes", program=SOFISTIK, texts={"id": "NR"}, numbers={"x": "X", "y": "Y", "z": "Z"},
           needs="id x y z", unless=f"{_CASES}|Node|Node 1|N1|K1"),
    Layout(holds="cells", program=SOFISTIK,
           texts={"id": "NR", "section": "Section|NCS|NQ", "group": "Group|GRP",
                  **{f"n{n}": f"Node {n}|N{n}|K{n}" for n in range(1, 6)}},
           needs="id n1 n2", unless=_CASES),
]  # fmt: skip
