"""MSC Nastran's HDF5 result files."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rcpost.model import InputError, ReadOptions, Source
from rcpost_adapters.common import h5
from rcpost_adapters.common.adapter import FileAdapter, FileJob
from rcpost_adapters.grids.nastran_model import ELEMENTS, SYSTEMS, model_grid
from rcpost_adapters.nastran.forces import read_forces

__all__ = ["NastranAdapter"]
# Values of ANALYSIS that are states of stress: linear static, transient, static before buckling, nonlinear static.
_STATES = (1, 6, 7, 10)
_CARDS = (
    "NODE/GRID",
    "PROPERTY/PSHELL",
    *(f"ELEMENT/{n}" for n in ELEMENTS),
    *(f"COORDINATE_SYSTEM/{n}" for n in SYSTEMS),
)


class NastranAdapter(FileAdapter):
    what = "MSC Nastran HDF5"
    how_to_get_forces = "Run a static subcase with FORCE(CORNER) = ALL."

    def claims(self, path: Path, options: ReadOptions) -> int:
        return 2 if h5.root_passes(path, lambda root: "NASTRAN" in list(root)) else 0

    def read_file(self, job: FileJob) -> Source:
        with h5.open_hdf5(job.path, self.what) as root:
            if "NASTRAN/INPUT/NODE/GRID" not in root:
                raise InputError(job.path, "it does not hold the model", "Write it with HDF5OUT INPUT YES.")
            model = root["NASTRAN/INPUT"]
            cards = {name.split("/")[1]: _columns(model[name]) for name in _CARDS if name in model}
            grid = model_grid(cards)
            mesh, notices = grid.mesh(fields=grid.cell_data), list[str]()
            results = root.get("NASTRAN/RESULT/ELEMENTAL/ELEMENT_FORCE", {})
            stored = {name: h5.array(results[name]) for name in results}
            cases = job.chosen(_cases(root, stored, job, notices)) if stored else {}
            tables = read_forces(stored, cases, cards, mesh, job, notices) if cases else []
            if "LOAD/PLOAD1" in model and "BAR" in stored and "BARS" not in stored:
                notices.append("CBAR forces are given at the ends only, which misses the span moments of PLOAD1.")
        groups = grid.groups(mesh, job.options)
        return Source("MSC Nastran", mesh, tables, groups=groups, notices=list(map(job.notice, notices)))


def _columns(dataset: h5.Node) -> dict[str, NDArray[Any]]:
    rows = h5.array(dataset)
    columns = {name: rows[name] for name in rows.dtype.names or ()}
    for pair in (("GA", "GB"), ("G1", "G2")):
        if "G" not in columns and pair[0] in columns:
            columns["G"] = np.column_stack([columns[name] for name in pair])
    return columns


def _cases(root: h5.Node, stored: dict[str, NDArray[Any]], job: FileJob, notices: list[str]) -> dict[int, str]:
    """The name of each domain that is a state of stress."""
    domains = h5.array(root["NASTRAN/RESULT/DOMAINS"])
    domains = domains[np.isin(domains["ID"], np.concatenate([np.unique(t["DOMAIN_ID"]) for t in stored.values()]))]
    states = domains[np.isin(domains["ANALYSIS"], _STATES)]
    if others := len(domains) - len(states):
        notices.append(f"{others} mode shapes or harmonic results are not states of stress, and were left out.")
    titles, counts = _titles(root, set(states["SUBCASE"].tolist())), Counter(states["SUBCASE"].tolist())
    names = {}
    for domain, subcase, time in states[["ID", "SUBCASE", "TIME_FREQ_EIGR"]].tolist():
        names[domain] = titles[subcase] + (f" {time:g}" if counts[subcase] > 1 else "")
    repeated = Counter(names.values())
    names = {domain: f"{name} ({domain})" if repeated[name] > 1 else name for domain, name in names.items()}
    return {domain: job.named_case(name, len(names)) for domain, name in names.items()}


def _titles(root: h5.Node, subcases: set[int]) -> dict[int, str]:
    """LABEL or SUBTITLE, if it tells the subcases apart. Nastran adds "SUBCASE n" far along each label."""
    plain = {subcase: f"SUBCASE {subcase}" for subcase in subcases}
    control = root.get("NASTRAN/INPUT/PARAMETER/CASECC/SUBCASE")
    rows: Any = h5.array(control) if control is not None else []
    for column in ("LABEL", "SUBTITLE")[: 1 + (len(subcases) > 1)]:
        stated = {int(row["SID"]): re.sub(r"(^|\s\s)SUBCASE \d+.*", "", h5.text(row[column])).strip() for row in rows}
        titles = {subcase: stated.get(subcase, "") for subcase in subcases}
        if all(titles.values()) and len(set(titles.values())) == len(titles):
            return titles
    return plain
