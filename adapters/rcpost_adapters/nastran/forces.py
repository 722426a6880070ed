"""The element force tables of MSC Nastran, whose signs are rcpost's."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.model import Axes, ForceTable, Kind, Mesh
from rcpost.model.arrays import Floats, Ints, as_texts, positions
from rcpost.model.errors import listing
from rcpost_adapters.common.adapter import FileJob
from rcpost_adapters.common.geometry import lengths
from rcpost_adapters.common.ranks import rank_in
from rcpost_adapters.common.spans import END_LABELS, span_blocks
from rcpost_adapters.common.tables import ForceBlock, blank_values, table_of
from rcpost_adapters.grids.grid import node_indices, split_by
from rcpost_adapters.grids.nastran_model import Cards, Systems

Rows = NDArray[Any]
# MX, MY and MXY are the membrane forces.
_SHELL_COLUMNS = ("MX", "MY", "MXY", "BMX", "BMY", "BMXY", "TX", "TY")
# The rule for x in each table's elements. Corner output comes before centre output.
_SHELL_RULES = {
    **dict.fromkeys(("QUAD4_CN", "QUAD4", "QUADR", "QUADR_CEN", "TRIA3", "TRIAR", "TRIAR_CEN", "TRIA6"), "diagonals"),
    "QUAD8": "midside",
}
_FRAME_TABLES = ("BEAM", "BARS", "BAR", "ROD", "CONROD", "TUBE")


def read_forces(
    stored: Mapping[str, Rows], cases: Mapping[int, str], cards: Cards, mesh: Mesh, job: FileJob, notices: list[str]
) -> list[ForceTable]:
    domains, names = np.array(list(cases)), list(cases.values())
    blocks: dict[str, list[ForceBlock]] = {}
    done = np.zeros(0, np.int64)
    for name in (*_SHELL_RULES, *_FRAME_TABLES):
        rows = stored.get(name)
        if rows is None or not len(rows := rows[np.isin(rows["DOMAIN_ID"], domains) & ~np.isin(rows["EID"], done)]):
            continue
        ids, values = _by_element(rows, _values(name, rows), domains, job)
        done = np.append(done, ids)
        if name in _SHELL_RULES:
            labels = ["centre", *map(str, range(1, values.shape[1]))] if values.shape[1] > 1 else []
            blocks.setdefault(_SHELL_RULES[name], []).append(ForceBlock(ids, values, labels))
        else:
            blocks.setdefault("", []).extend(_frame_blocks(as_texts(ids), values, mesh, notices))
    if others := [name for name in stored if name not in (*_SHELL_RULES, *_FRAME_TABLES)]:
        notices.append(f"the force tables {listing(others)} are not of shells or beams, and were left out.")
    if blocks.keys() - {""}:
        notices.append(
            "shell forces are taken to be in element axes, not those of THETA or MCID. That x bisects a quad's "
            "diagonals is recalled, and was confirmed for rectangles only."
        )
    if stored.keys() & {"BEAM", "BARS", "BAR"}:
        notices.append(
            "a section's width lies along the element's y and its height along z. y follows the orientation vector, "
            "so a beam whose vector looks up needs roll = 90."
        )
    if any(np.any(card[key]) for card in cards.values() for key in card if key in ("ZOFFS", "WA", "WB", "W2A", "W3A")):
        notices.append("some elements have offsets. Their forces act on the offset element, and are checked so.")
    tables = []
    for rule, own in blocks.items():
        kind, axes = (Kind.SHELL, Axes(rule)) if rule else (Kind.FRAME, _frame_axes(cards, mesh))
        tables.append(table_of(kind, own, names, job.options.factors(kind, job.path), axes, job.path))
    return tables


def _values(table: str, rows: Rows) -> Floats:
    """(row, point, component); NaN at the stations that a beam does not use."""
    if table in _SHELL_RULES:
        columns = [rows[name] for name in _SHELL_COLUMNS]
    elif table == "BEAM":
        used = (rows["SD"] > 0) | (np.arange(rows["SD"].shape[1]) == 0)
        # A station at the far end repeats the last slot.
        used[:, 1:-1] &= rows["SD"][:, 1:-1] < 1
        columns = [np.where(used, rows[name], np.nan) for name in ("AF", "TS1", "TS2", "TTRQ", "BM2", "BM1")]
    elif table == "BARS":
        columns = [rows[name] for name in ("AF", "TS1", "TS2", "TRQ", "BM2", "BM1")]
    elif table == "BAR":
        moments = [np.column_stack([rows[f"{name}A"], rows[f"{name}B"]]) for name in ("BM2", "BM1")]
        columns = [*(rows[name] for name in ("AF", "TS1", "TS2", "TRQ")), *moments]
    else:
        zero = np.zeros(len(rows))
        columns = [rows["AF"], zero, zero, rows["TRQ"], zero, zero]
    return np.stack(np.broadcast_arrays(*(column.reshape(len(rows), -1) for column in columns)), axis=2)


def _by_element(rows: Rows, values: Floats, domains: Ints, job: FileJob) -> tuple[Ints, Floats]:
    """Ids and (element, point, case, component). Further rows of an element in one domain are further points."""
    ids, element = np.unique(rows["EID"], return_inverse=True)
    case = positions(rows["DOMAIN_ID"], domains)  # type: ignore[arg-type]
    repeat = rank_in(element * len(domains) + case)
    dense = blank_values((len(ids), repeat.max() + 1, values.shape[1], len(domains), values.shape[2]), job.path)
    dense[element, repeat, :, case] = values
    return ids, dense.reshape(len(ids), -1, *dense.shape[3:])


def _frame_blocks(ids: Rows, values: Floats, mesh: Mesh, notices: list[str]) -> list[ForceBlock]:
    used = ~np.isnan(values).all(axis=(2, 3))
    patterns, which = np.unique(used, axis=0, return_inverse=True)
    blocks = []
    for pattern, rows in split_by(which):
        own = values[rows][:, patterns[pattern]]
        cells = mesh.find(Kind.FRAME, ids[rows])
        if own.shape[1] == len(END_LABELS) and (cells >= 0).all():
            more, said = span_blocks(ids[rows], own, lengths(mesh, cells))
            blocks += more
            notices += said
        else:
            blocks.append(ForceBlock(ids[rows], own))
    return blocks


def _frame_axes(cards: Cards, mesh: Mesh) -> Axes:
    """y lies in the plane of x and the orientation vector, which is a node or is given in end A's output system."""
    nodes, ids, z = cards["GRID"], [np.zeros(0, np.int64)], [np.zeros((0, 3))]
    for name, third in (("CBAR", "GO"), ("CBEAM", "G0")):
        if name in cards:
            card = cards[name]
            a, b = node_indices(card["G"], nodes["ID"]).T
            given = card["X"] if "X" in card else np.column_stack([card[f"X{axis}"] for axis in "123"])
            # The flag is 0 for a vector in the basic system, 1 for one in the node's, and 2 for a node.
            systems = np.where(card["FLAG" if "FLAG" in card else "F"] % 4 == 0, 0, nodes["CD"][a])
            vectors = Systems(cards).vectors(systems, given, mesh.points[a])
            by_node = card[third] > 0
            vectors[by_node] = mesh.points[node_indices(card[third][by_node], nodes["ID"])] - mesh.points[a[by_node]]
            ids.append(card["EID"])
            z.append(np.cross(mesh.points[b] - mesh.points[a], vectors))
    return Axes(ids=as_texts(np.concatenate(ids)), z=np.concatenate(z))
