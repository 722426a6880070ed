"""The mesh of an Abaqus or CalculiX input deck: parts and their instances, element sets and sections."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from rcpost.model import InputError
from rcpost.model.arrays import Floats, Ints, as_texts
from rcpost.model.axes import turn, unit
from rcpost.model.errors import listing
from rcpost_adapters.grids.grid import CellSet, Grid, node_indices, offsets_of
from rcpost_adapters.grids.includes import text_with_includes
from rcpost_adapters.grids.tokens import number_rows, numbers

_INCLUDE = re.compile(r'^[ \t]*\*include[ \t]*,\s*input[ \t]*=[ \t]*"?([^"\n,]+)"?.*$', re.IGNORECASE | re.MULTILINE)
_KEYWORD = re.compile(r"^[ \t]*\*((?:.*,[ \t]*\n(?=[ \t]*[A-Za-z][\w ]*=))*.*)\n?", re.MULTILINE)
# Element types: the cell type and which of the element's nodes it takes. A beam's middle node stands second.
_TYPES = (
    (r"(B[23]2|T[23]D3|PIPE[23]2)", "line3", (0, 2, 1)),
    (r"(B[23][13]|T[23]D2|PIPE[23]1|FRAME[23]D)", "line", (0, 1)),
    (r"(STRI65|(S|M3D|CP[SE])6)", "triangle6", range(6)),
    (r"(S|STRI|M3D|R3D|CAX|CP[SE])3", "triangle", range(3)),
    (r"(S|M3D|R3D|CAX|CP[SE])4", "quad", range(4)),
    (r"(S|M3D|CP[SE])8", "quad8", range(8)),
    (r"(S|M3D)9", "quad9", range(9)),
    (r"C3D(4|10)", "tetra", range(4)),
    (r"C3D(6|15)", "wedge", range(6)),
    (r"C3D(8|20|27)", "hexahedron", range(8)),
)
_GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY")
# With these options of a section, the first number of its data is not its thickness.
_THICKNESS_ELSEWHERE = {"COMPOSITE", "NODAL THICKNESS", "SHELL THICKNESS"}
Sizes = dict[str, float | str]


@dataclass
class _Part:
    """Nodes and elements with one numbering. Sets are kept by their names in upper case."""

    node_numbers: list[Ints] = field(default_factory=list)
    points: list[Floats] = field(default_factory=list)
    blocks: list[tuple[str, Ints, Ints]] = field(default_factory=list)
    sets: dict[str, list[Ints]] = field(default_factory=dict)
    sections: dict[str, Sizes] = field(default_factory=dict)


def read(path: Path) -> list[Grid]:
    text, files = text_with_includes(path, _INCLUDE)
    pieces = _KEYWORD.split(re.sub(r"(?m)^[ \t]*\*\*.*\n?", "", text))
    deck = _Deck(path)
    for line, data in zip(pieces[1::2], pieces[2::2], strict=True):
        keyword, *parameters = re.findall(r'(?:"[^"]*"|[^,])+', line) or [""]
        pairs = (parameter.partition("=") for parameter in parameters)
        options = {key.strip().upper(): value.strip().strip('"') for key, _, value in pairs}
        deck.read("".join(keyword.upper().split()), options, data)
    grid = deck.grid()
    grid.files = files
    return [grid]


def _values(data: str) -> bytes:
    """Data lines as numbers between spaces. An empty field is zero."""
    return re.sub(r",[ \t]*(?=,[ \t,]*[^\s,])", ",0", data).upper().replace("D", "E").replace(",", " ").encode()


class _Deck:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.parts: dict[str, _Part] = {}
        self.instances = {"": _Part()}
        self.part = self.instances[""]
        self.placement = np.zeros(0)
        self.spellings: dict[str, str] = {}
        self.skipped: list[str] = []

    def read(self, keyword: str, options: dict[str, str], data: str) -> None:
        if keyword == "PART":
            self.part = self.parts[options["NAME"].upper()] = _Part()
        elif keyword == "INSTANCE":
            part = self.parts[options["PART"].upper()]
            sets = {name: [*members] for name, members in part.sets.items()}
            self.part = _Part([*part.node_numbers], [*part.points], [*part.blocks], sets, {**part.sections})
            self.instances[self.key(options["NAME"])] = self.part
            self.placement = numbers(_values(data))
        elif keyword in ("ENDPART", "ENDINSTANCE"):
            if keyword == "ENDINSTANCE":
                self.part.points = [_placed(points, self.placement) for points in self.part.points]
            self.part = self.instances[""]
        elif keyword in _GENERATORS or (keyword == "SYSTEM" and data.strip()) or self.is_indirect(keyword, options):
            cause = f"nodes or elements that *{keyword} generates, transforms or takes from another file cannot be read"
            raise InputError(self.path, cause, "Write a deck that lists every node in global coordinates.")
        elif keyword == "NODE":
            self.nodes(data)
        elif keyword == "ELEMENT":
            self.elements(options, data)
        elif keyword == "ELSET":
            self.element_set(options, data)
        elif re.fullmatch(r"(SHELL|BEAM|MEMBRANE)(GENERAL)?SECTION", keyword):
            self.part.sections[self.key(options["ELSET"])] = _sizes(keyword, options, data)

    @staticmethod
    def is_indirect(keyword: str, options: dict[str, str]) -> bool:
        return keyword in ("NODE", "ELEMENT") and ("INPUT" in options or options.get("SYSTEM", "R").upper() != "R")

    def key(self, name: str) -> str:
        self.spellings.setdefault(name.upper(), name)
        return name.upper()

    def nodes(self, data: str) -> None:
        values, starts = number_rows(_values(data))
        places = starts[:-1, None] + np.arange(1, 4)
        self.part.node_numbers.append(values[starts[:-1]].astype(np.int64))
        self.part.points.append(np.where(places < starts[1:, None], values.take(places, mode="clip"), 0.0))

    def elements(self, options: dict[str, str], data: str) -> None:
        kind = options["TYPE"].upper()
        found = next(((name, nodes) for pattern, name, nodes in _TYPES if re.match(pattern, kind)), None)
        if found is None:
            self.skipped.append(kind)
            return
        name, nodes = found
        floats, starts = number_rows(_values(data))
        values = floats.astype(np.int64)
        if solid := re.match(r"C3D(\d+)", kind):
            starts = np.arange(0, len(values) + 1, int(solid[1]) + 1)
        elif (np.diff(starts) <= len(nodes)).any():
            starts = np.arange(len(values.reshape(-1, len(nodes) + 1)) + 1) * (len(nodes) + 1)
        ids = values[starts[:-1]]
        self.part.blocks.append((name, ids, values[starts[:-1, None] + 1 + np.array(nodes)]))
        if "ELSET" in options:
            self.part.sets.setdefault(self.key(options["ELSET"]), []).append(ids)

    def element_set(self, options: dict[str, str], data: str) -> None:
        name = self.key(options["ELSET"])
        part = self.instances[options["INSTANCE"].upper()] if "INSTANCE" in options else self.part
        members = part.sets.setdefault(name, [])
        if "GENERATE" in options:
            values, starts = number_rows(_values(data))
            known = np.concatenate([np.zeros(0, np.int64), *(ids for _, ids, _ in part.blocks)])
            for first, last, *step in np.split(values.astype(np.int64), starts[1:-1]):
                members.append(known[(known >= first) & (known <= last) & ((known - first) % max([1, *step]) == 0)])
            return
        words = np.array(re.findall(r'"[^"]*"|[^\s,]+', data), str)
        plain = np.strings.isdigit(words)
        members.append(words[plain].astype(np.int64))
        for word in words[~plain].tolist():
            word = word.strip('"').upper()
            instance, _, rest = word.partition(".")
            if rest and instance in self.instances:
                other = self.instances[instance]
                other.sets.setdefault(name, []).extend([np.array([int(rest)])] if rest.isdigit() else other.sets[rest])
            else:
                for other in [part] if word in part.sets else self.instances.values():
                    other.sets.setdefault(name, []).extend([*other.sets.get(word, [])])

    def grid(self) -> Grid:
        parts = {name: part for name, part in self.instances.items() if part.blocks}
        parts = parts or {name: part for name, part in self.parts.items() if part.blocks}
        if not parts:
            raise InputError(self.path, "it holds no shell or beam elements", "Give the deck that defines the mesh.")
        points, blocks, ids, sets = list[Floats](), [], [], dict[str, CellSet]()
        for part in parts.values():
            node_numbers, first = np.concatenate([np.zeros(0, np.int64), *part.node_numbers]), sum(map(len, points))
            blocks += [(name, node_indices(nodes, node_numbers) + first) for name, _, nodes in part.blocks]
            points += part.points
            ids.append(np.concatenate([numbers for _, numbers, _ in part.blocks]))
        for part, own, first in zip(parts.values(), ids, offsets_of([len(own) for own in ids]), strict=False):
            for name, members in part.sets.items():
                cells = np.flatnonzero(np.isin(own, np.concatenate([own[:0], *members]))) + first
                self.add_set(sets, CellSet(self.spellings[name], cells, name in part.sections, part.sections.get(name)))
        labels, notices = as_texts(np.concatenate(ids)), []
        if len(parts) > 1 and len(np.unique(labels)) < len(labels):
            prefixes = [f"{self.spellings.get(name, name)}." if name else "" for name in parts]
            labels = np.strings.add(np.repeat(prefixes, [len(own) for own in ids]), labels)
            notices.append(f'{self.path.name}: instances repeat element numbers, so ids read like "{labels[-1]}".')
        if self.skipped:
            notices.append(f"{self.path.name}: elements of type {listing(sorted(set(self.skipped)))} were left out.")
        grid = Grid.of_blocks(np.concatenate(points), blocks, labels)
        return replace(grid, sets=[each for each in sets.values() if len(each.cells)], notices=notices)

    @staticmethod
    def add_set(sets: dict[str, CellSet], new: CellSet) -> None:
        """Sets of one name in several instances are one, unless their sections differ."""
        name, count = new.name, 1
        while name in sets and new.is_property and sets[name].dimensions != new.dimensions:
            count += 1
            name = f"{new.name} ({count})"
        if name in sets:
            sets[name] = sets[name]._replace(cells=np.append(sets[name].cells, new.cells))
        elif len(new.cells):
            sets[name] = new._replace(name=name)


def _placed(points: Floats, placement: Floats) -> Floats:
    """An instance is moved, then turned about the line through two points."""
    if len(placement) >= 3:
        points = points + placement[:3]
    if len(placement) >= 10:
        start, axis = placement[3:6], unit(placement[6:9] - placement[3:6])
        along = np.outer((points - start) @ axis, axis)
        points = start + along + turn(points - start - along, axis, placement[9])
    return points


def _sizes(keyword: str, options: dict[str, str], data: str) -> Sizes:
    """A beam's rectangle is left out: which side is its width depends on axes that a mesh does not carry."""
    first = re.match(r"\s*(\d*\.?\d+\.?(?:[eE][-+]?\d+)?)", data)
    if not first or options.keys() & _THICKNESS_ELSEWHERE or ("GENERAL" in keyword and "MATERIAL" not in options):
        return {}
    if not keyword.startswith("BEAM"):
        return {"thickness": float(first[1])}
    return {"shape": "circle", "diameter": 2 * float(first[1])} if options.get("SECTION", "").upper() == "CIRC" else {}
