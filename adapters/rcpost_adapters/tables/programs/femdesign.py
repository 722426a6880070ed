"""StruSoft FEM-Design. The title above each block names its case."""

from functools import partial

from rcpost.model.mesh import Kind
from rcpost_adapters.tables.find.headers import Layout
from rcpost_adapters.tables.find.profile import SHEARS, Profile
from rcpost_adapters.tables.programs.plain import CORNERS

FEM_DESIGN = "FEM-Design"
_profile = partial(
    Profile,
    program=FEM_DESIGN,
    case_in_title=r"Load case:\s*(?P<case>.+)|Load comb[\w.]*:\s*(?P<combination>.+)",
    marks=(("extreme", ".", "summary"),),
)
_CASES = {"case": "Case", "combination": "Comb.", "extreme": "Max."}

LAYOUTS = [
    _profile(
        kind=Kind.SHELL,
        texts={"element": "Elem", "point": "Node", "group": "ID|Shell", **_CASES},
        forces={"nxx": "Nx'", "nyy": "Ny'", "nxy": "Nx'y'", "mxx": "Mx'", "myy": "My'", "mxy": "Mx'y'",
                "vx": "Tx'z'", "vy": "Ty'z'"},
        needs="element group",
        unconfirmed=("nxx", "nyy", "nxy", "mxx", "myy", "mxy"),
        assumed=SHEARS,
        other_axes=("edge", "midside"),
        note="FEM-Design's table does not give each shell's x'; the reference x is assumed.",
    ),
    _profile(
        kind=Kind.FRAME,
        texts={"element": "ID|Bar", **_CASES},
        numbers={"station": "x"},
        forces={"N": "N", "Vy": "Ty'", "Vz": "-Tz'", "T": "Mt", "My": "My'", "Mz": "Mz'"},
        needs="element station Vy|Vz|T",
        unconfirmed=("N", "My"),
        assumed=("Vy", "Vz", "T", "Mz"),
        jumps=True,
        by_member=True,
    ),
    Layout(holds="cells", program=FEM_DESIGN, texts={"id": "Elem", "object": "Bar|Shell", **CORNERS},
           needs="id object n1 n2"),
    Layout(holds="refused", program=FEM_DESIGN, texts={"x": "Sigma x'", "y": "Sigma y'"}, needs="x y",
           refusal='stresses at a face (the table wanted is "Shells, Internal forces")'),
]  # fmt: skip
