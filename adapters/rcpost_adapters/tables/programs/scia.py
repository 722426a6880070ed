"""SCIA Engineer's own result tables, as recalled. Its SAF workbooks are in `saf`."""

from functools import partial

from rcpost.model.mesh import Kind
from rcpost_adapters.tables.find.profile import SHEARS, Profile

_EXTREMES = "SCIA lists only extremes unless that is switched off; places that its table leaves out are not checked."
# "ULS/3" is the third set of factors of the combination ULS.
_profile = partial(Profile, program="SCIA", concurrent=True, set_number=r"/\d+$")

LAYOUTS = [
    _profile(
        kind=Kind.SHELL,
        texts={"mesh": "Mesh", "group": "Name|Member", "case": "Case"},
        forces={"nxx": "nx", "nyy": "ny", "nxy": "nxy|qxy", "mxx": "mx", "myy": "my", "mxy": "mxy",
                "vx": "vx|qx", "vy": "vy|qy"},
        needs="mesh case",
        unconfirmed=("nxy", "mxx", "myy", "mxy"),
        assumed=SHEARS,
        other_axes=("edge", "midside"),
        note=f"{_EXTREMES} Its shell forces are in each mesh element's axes by default; the table does not give them.",
    ),
    _profile(
        kind=Kind.FRAME,
        texts={"element": "Name|Member", "sided_station": "dx", "case": "Case"},
        forces={"N": "N", "Vy": "-Vy", "Vz": "-Vz", "T": "Mx", "My": "My", "Mz": "Mz"},
        needs="element sided_station case",
        unconfirmed=("N", "My"),
        assumed=("Vy", "Vz", "T", "Mz"),
        jumps=True,
        by_member=True,
        note=_EXTREMES,
    ),
]  # fmt: skip
