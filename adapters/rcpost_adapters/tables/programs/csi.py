"""CSI ETABS, SAP2000 and SAFE. A frame's axes 1, 2 and 3 are rcpost's x, z and -y."""

from functools import partial

from rcpost.model.axes import Axes
from rcpost.model.mesh import Kind
from rcpost_adapters.tables.find.headers import Layout
from rcpost_adapters.tables.find.profile import SHEARS, Profile, Sort

CSI = "CSI"
_table = partial(Layout, program=CSI)

_CASES = {
    "case": "Output Case|Load Case/Combo|Load Case|Load", "case_type": "Case Type",
    "step": "Step Type", "step_number": "Step Number|StepNum", "storey": "Story",
}  # fmt: skip
_MARKS: tuple[tuple[str, str, Sort], ...] = (
    ("case_type", "modal|buckling|eigen|ritz", "modal"),
    ("step", "^mode$", "modal"),
    ("case_type", "spec", "spectrum"),
    ("step", "^(max|min)(imum)?$", "envelope"),
    ("case_type", "combo|combination", "combination"),
    ("case_type", "^non", "nonlinear"),
    ("case_type", ".", "case"),
    # Older versions have no case type, and put the step after the name.
    ("case", r"^modal\b", "modal"),
    ("case", " (max|min)$", "envelope"),
)
_OBJECT = "Unique Name|Area|Frame"
_SIZES = {"height": "Depth|t3", "width": "Width|t2", "diameter": "Diameter"}

LAYOUTS = [
    Profile(
        program=CSI,
        kind=Kind.SHELL,
        texts={"element": "Shell Element|AreaElem|AreaElm|Area Element|Element|Unique Name|Area", "point": "Joint|Node",
               "object": "Unique Name|Area", "part": "Design Type", **_CASES},
        forces={"nxx": "F11", "nyy": "F22", "nxy": "F12", "mxx": "M11", "myy": "M22", "mxy": "M12",
                "vx": "V13", "vy": "V23"},
        needs="element case",
        assumed=SHEARS,
        axes=Axes("upright"),
        marks=_MARKS,
    ),
    Profile(
        program=CSI,
        kind=Kind.FRAME,
        texts={"element": "Unique Name|Frame|Line", "label": "Beam|Column|Brace", **_CASES},
        numbers={"station": "Station|Loc"},
        forces={"N": "P", "Vy": "-V3", "Vz": "V2", "T": "T", "My": "M3", "Mz": "-M2"},
        needs="element|label case station",
        unless="Pier|Spandrel|Strip|Link",
        marks=_MARKS,
        jumps=True,
        by_member=True,
    ),
    _table(holds="program", texts={"name": "ProgramName", "version": "Version"}, needs="name version"),
    _table(
        holds="nodes",
        texts={"id": "Element Name|JointElem|Joint"},
        numbers={"x": "Global X", "y": "Global Y", "z": "Global Z"},
        needs="id x y z",
    ),
    _table(
        holds="nodes",
        title="joint coordinates|point object connectivity",
        texts={"id": "Joint|Unique Name", "system": "CoordSys", "system_type": "CoordType"},
        numbers={"x": "XorR|X", "y": "Y", "z": "Z"},
        needs="id x y z",
        unless="Global X",
    ),
    _table(
        holds="shells",
        texts={"id": "Element Name|AreaElem", "object": "Object Name|AreaObject", "storey": "Story",
               "part": "Object Type", **{f"n{n}": f"Elm Jt{n}|ElemJt{n}" for n in range(1, 5)}},
        needs="id n1 n2 n3",
    ),
    _table(
        holds="frames",
        texts={"id": "Element Name|FrameElem", "object": "Object Name|FrameObject", "storey": "Story",
               "type": "Object Type", "n1": "Elm JtI|ElemJtI", "n2": "Elm JtJ|ElemJtJ"},
        needs="id n1 n2",
    ),
    _table(
        holds="drawn shells",
        texts={"id": _OBJECT, "storey": "Story", **{f"n{n}": f"Joint{n}|UniquePt{n}" for n in range(1, 6)}},
        needs="id n1 n2 n3",
    ),
    _table(
        holds="drawn frames",
        texts={"id": _OBJECT, "storey": "Story", "n1": "JointI|UniquePtI", "n2": "JointJ|UniquePtJ"},
        needs="id n1 n2",
    ),
    *(
        layout
        for word, kind in (("(area|shell)", "shell"), ("frame", "frame"))
        for layout in (
            _table(
                holds=f"{kind} assignments",
                title=f"{word} (section assign|assign.* - (sect|summary))",
                texts={"object": _OBJECT, "section": "Section Property|Analysis Section|AnalSect|Section"},
                numbers={"angle": "Axis Angle"},
                lenient=("angle",),
                needs="object section",
            ),
            _table(
                holds=f"{kind} assignments",
                title=f"{word} (local axes assign.*typical|assign.* - local axes)",
                texts={"object": _OBJECT, "advanced": "AdvanceAxes"},
                numbers={"angle": "Angle"},
                needs="object angle",
            ),
        )
    ),
    _table(
        holds="shell assignments",
        title="(area|shell) assign",
        texts={"object": _OBJECT, "group": "Pier Name|Spandrel Name"},
        needs="object group",
    ),
    _table(
        holds="groups",
        texts={"group": "Group Name", "type": "Object Type", "object": "Object Unique Name|Unique Name|ObjectLabel"},
        needs="group type object",
    ),
    _table(
        holds="shell sections",
        title=r"area section properties\W*$|(slab|wall) propert",
        texts={"name": "Name|Section", "material": "Material", "shape": "Property Type"},
        numbers={"thickness": "Slab Thickness|Wall Thickness|Thickness"},
        lenient=("thickness",),
        needs="name thickness",
    ),
    _table(
        holds="frame sections",
        title="frame (sec|prop).*(general|conc(rete)? (rect|circ))",
        texts={"name": "Name|SectionName", "material": "Material", "shape": "Shape", "part": "Design Type"},
        numbers=_SIZES,
        lenient=tuple(_SIZES),
        needs="name height|diameter",
    ),
    *(
        _table(holds="refused", texts={"key": key, "value": value}, needs="key value", refusal=refusal)
        for key, value, refusal in (
            ("Pier", "M3", "Pier Forces, which are totals over a wall"),
            ("Spandrel", "M3", "Spandrel Forces, which are totals over a wall"),
            ("Strip|Strip Object", "M3", "Strip Forces, which are totals over a strip"),
            ("SectionCut", "F1|P", "Section Cut Forces, which are totals over a cut"),
            ("S33", "S11", "Element Stresses of solid elements"),
            ("S11 Top", "S22 Top", "Element Stresses, which are stresses at the faces"),
            ("Shell Element|Frame Element|AreaElem|FrameElem|Area|Frame", "F3",
             "Element Joint Forces, which act on the nodes"),
        )
    ),
]  # fmt: skip
