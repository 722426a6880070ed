"""The report's tables by member and by joint, and of what was not checked."""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np

from rcpost.batch.results import Results
from rcpost.batch.verdicts import UNDER_LOAD
from rcpost.checks.base import Table
from rcpost.checks.eurocode.ultimate.punching.sites import punching_sites
from rcpost.model.arrays import Floats, Ints
from rcpost.model.errors import listing
from rcpost.model.forces import Coded
from rcpost.model.status import Status
from rcpost.output.maps.fields import is_utilisation
from rcpost.output.report.combinations import Citations
from rcpost.output.sheet.content import Grid, ratio_text, value_text
from rcpost.output.summaries.columns import Columns, plain, rows_of
from rcpost.output.terminal.console import counted, utilisation_text
from rcpost.structure.slabs import least_of_each

# How much is listed. The files of `check` have everything.
_MOST_PARTS, _MOST_ROWS, _MOST_COLUMNS = 150, 10, 9
_TIE = "\N{NO-BREAK SPACE}"
# The statuses of joints that need no check.
_WAIVED = ("excluded", "not needed")
OWN_TABLES = ("members", "punching")


def severity(results: Results) -> Floats:
    """Of elements that a rule of detailing ranks alike, the most loaded comes first."""
    under_load = np.nan_to_num(results.columns.get(UNDER_LOAD, 0.0))
    return np.where(
        results.status > Status.FAIL, np.inf, np.nan_to_num(results.utilisation, nan=-1) + 1e-12 * under_load
    )


def member_table(results: Results, columns: Columns, cite: Citations) -> Grid:
    """Each beam, column, pier and lintel by its worst element."""
    member, table = cast(Coded, columns["member"]), results.tables.get("members", {})
    own = np.flatnonzero((member.codes > 0) & (results.status != Status.EXCLUDED))
    worst = own[least_of_each(member.codes[own], -severity(results)[own])]
    kept, share = _worst(severity(results)[worst], _MOST_PARTS)
    worst = worst[np.sort(kept)]
    under_load = np.full(len(member.labels), np.nan)
    np.fmax.at(under_load, member.codes[own], results.columns.get(UNDER_LOAD, results.utilisation)[own])
    row_of = {name: row for row, name in enumerate(table.get("member", ()))}
    names = ("member", "section", "status", "utilisation", "governing_check", "element", "governing_combination")
    rows = []
    for at, (name, section, status, ratio, check, element, combination) in zip(
        worst, zip(*(plain(rows_of(columns[key], worst)).tolist() for key in names), strict=True), strict=True
    ):
        length, *effective = (
            _figure(table[key][row_of[name]] / 1000 or np.nan, 2) if name in row_of and key in table else ""
            for key in ("length", "effective_length_y", "effective_length_z")
        )
        ratios = _ratio(ratio), _ratio(under_load[member.codes[at]])
        lengths = length, " / ".join(filter(None, effective))
        rows.append([name, section, *lengths, status, *ratios, check, element, cite(combination)])
    headers = ["member", "section", "length, m", "l_0 y / z, m", "status", "utilisation", "under load", "check"]
    return Grid("By member" + share, [*headers, "element", "comb."], rows, (2, 3, 5, 6))


def joint_table(results: Results, cite: Citations) -> Grid:
    """Those that need no check are in `unchecked_parts`."""
    if (table := results.tables.get("punching")) is None:
        return Grid("", [], [])
    own = np.flatnonzero(~np.isin(table["status"], _WAIVED))
    steel = punching_sites(results.job).steel
    kept, share = _worst(np.nan_to_num(table["utilisation"][own], nan=np.inf), _MOST_PARTS)
    figures = {
        "d, mm": ("d", 0), "u, mm": ("perimeter", 0), "V_Ed, kN": ("V_Ed", 0), "β": ("beta", 2),
        "v_Ed, MPa": ("v_Ed", 2), "v_Rd,c, MPa": ("v_Rd_c", 2),
    }  # fmt: skip
    rows = []
    for at in own[np.sort(kept)]:
        rings = f"{steel.rings[at]:g} × {steel.legs[at]:g} Ø{steel.diameter[at]:g}@{steel.spacing[at]:g}"
        rings = rings.replace(" ", _TIE) + (" studs" if steel.studs[at] else " links")
        rows.append([
            str(table["joint"][at]), ", ".join(filter(None, (table["position"][at], table["remark"][at]))),
            *(_figure(table[key][at], decimals) for key, decimals in figures.values()),
            rings * bool(steel.legs[at]), str(table["status"][at]),
            _ratio(table["utilisation"][at]), cite(str(table["governing_combination"][at])),
        ])  # fmt: skip
    headers = ["joint", "position", *figures, "steel, rings × legs", "status", "utilisation", "comb."]
    return Grid("Punching by joint" + share, headers, rows, (*range(2, 8), 10))


def unchecked_parts(results: Results) -> Iterator[tuple[str, str]]:
    """What the project excludes, and the joints that were found but not checked for punching; with the reason."""
    job, left_out = results.job, results.status == Status.EXCLUDED
    for section in np.unique(job.section_of[left_out]):
        ids = job.elements.ids[left_out & (job.section_of == section)]
        name = job.section_names[section] or "points of the mesh"
        yield "Excluded", f"{name} ({counted(len(ids), 'element')}: {listing(ids, 5)})"
    if table := results.tables.get("punching"):
        waived = np.isin(table["status"], _WAIVED)
        for remark in dict.fromkeys(table["remark"][waived]):
            yield "No punching check", f"{listing(table['joint'][waived & (table['remark'] == remark)], 6)} ({remark})"


def further_table(name: str, table: Table, cite: Citations) -> Iterator[Grid]:
    """The most utilised rows of any other table, in pieces that fit the page."""
    count, ratios = len(next(iter(table.values()))), [table[key] for key in table if is_utilisation(key)]
    ranks = np.nan_to_num(ratios[0], nan=-1) if ratios else np.zeros(count)
    if "status" in table:
        ranks = np.where(table["status"] == Status.NOT_CHECKED.label, np.inf, ranks)
    kept, share = _worst(ranks, _MOST_ROWS, "worst" if ratios else "first")
    texts = {key: list(map(_writer(key, cite), table[key][kept].tolist())) for key in table}
    keys = [key for key, column in texts.items() if set(column) - {"", value_text(np.nan)}]
    title = name.capitalize().replace("_", " ")
    for piece in np.array_split(keys, -(-len(keys) // _MOST_COLUMNS)) if keys else ():
        rows = [[str(number), *row] for number, row in enumerate(zip(*(texts[key] for key in piece), strict=True), 1)]
        numeric = [index for index, key in enumerate(piece, 1) if table[key].dtype.kind in "fiu"]
        yield Grid(title + share, ["row", *(key.replace("_", " ") for key in piece.tolist())], rows, numeric)
        share = ", continued"


def _writer(key: str, cite: Citations) -> Any:
    return ratio_text if is_utilisation(key) else cite if key.endswith("combination") else value_text


def _worst(ranks: Floats, most: int, word: str = "worst") -> tuple[Ints, str]:
    """So many at most, the highest first; and the words for a title if that is not all."""
    return np.argsort(-ranks, kind="stable")[:most], f": the {word} {most} of {len(ranks):,}" * (len(ranks) > most)


def _figure(value: float, decimals: int) -> str:
    return "" if np.isnan(value) else f"{value:,.{decimals}f}"


def _ratio(value: float) -> str:
    return "" if np.isnan(value) else utilisation_text(value)
