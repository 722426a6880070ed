"""rcpost's own tables, and the node and element lists that many programs share."""

from rcpost.model.forces import COMPONENTS
from rcpost_adapters.common.cases import MODE_NAME
from rcpost_adapters.tables.find.headers import Layout
from rcpost_adapters.tables.find.profile import Profile

PLAIN = "plain table"
# A table with one of these holds results, such as displacements, and not geometry.
CASE_HEADERS = "Case|Load|L/C|LC|Load case|Output Case|Comb.|Combination"
CORNERS = {f"n{n}": f"Node {n}|N{n}|Node {'ABCDE'[n - 1]}" for n in range(1, 6)}

LAYOUTS = [
    *(
        Profile(
            program=PLAIN,
            kind=kind,
            texts={"element": "element", "case": "case", "point": "point"},
            forces={name: name for name in names},
            needs="element case",
            marks=(("case", MODE_NAME, "modal"),),
        )
        for kind, names in COMPONENTS.items()
    ),
    Layout(
        holds="nodes",
        texts={"id": "Node|Node No.|No.|ID|Noeud|Nó|Węzeł|Knoten|Узел"},
        numbers={"x": "X", "y": "Y", "z": "Z"},
        needs="id x y z",
        unless=CASE_HEADERS,
    ),
    Layout(
        holds="cells",
        texts={"id": "Element|Elem", "section": "Section", "group": "Group", **CORNERS},
        needs="id n1 n2",
        unless=CASE_HEADERS,
    ),
]
