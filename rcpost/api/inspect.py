"""What result files hold."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from rcpost.api.paths import Files, as_paths
from rcpost.mapping.elements import Elements
from rcpost.mapping.loads.combinations import case_names
from rcpost.mapping.reading.survey import force_ranges
from rcpost.model.forces import COMPONENTS, KN_M_UNITS, ForceTable
from rcpost.model.mesh import Kind
from rcpost.model.source import Source
from rcpost.structure.statics import survey_settled
from rcpost.structure.statics.loads import Load


@dataclass(frozen=True)
class Inspection:
    """Attributes:

    units: Those that the files state themselves.
    extent: The least and the largest x, y and z of the mesh, in its own unit; None without a mesh.
    counts: By kind of element: in the mesh, with forces, and their points.
    cases: Each case and its kind.
    groups: Each group, its shells and frames, and the model's dimensions.
    ranges: The least and largest value of each force in each case.
    fields: The mesh's cell fields.
    notices: What was left out or assumed, and why.
    unstated: Keys of `[results]` that must still be given, with the reason and the value used meanwhile.
    statics: The load that the forces imply, and their misfit, per floor and case: see docs/statics.md.
    findings: What statics settled, warns of or objects to.
    """

    program: str
    units: tuple[str, ...]
    extent: tuple[tuple[float, ...], ...] | None
    counts: pd.DataFrame
    cases: pd.DataFrame
    groups: pd.DataFrame
    ranges: pd.DataFrame
    fields: tuple[str, ...]
    notices: tuple[str, ...]
    unstated: dict[str, str]
    statics: pd.DataFrame = field(default_factory=pd.DataFrame)
    findings: tuple[str, ...] = ()


def inspect(files: Files, **settings: Any) -> Inspection:
    """Describe result files. Units and signs that they lack need not be given yet.

    Args:
        settings: The keys of a project's `[results]`, such as `force_unit="kN"`.
    """
    found, findings = survey_settled(as_paths(files), settings)
    source, mesh = found.source, found.source.mesh
    cases = [(case, source.case_kinds.get(case, "not stated")) for case in case_names(source)]
    ranges = [row for table in source.forces for row in _ranges(table)]
    return Inspection(
        program=source.program,
        units=tuple(source.units),
        extent=None if mesh is None else (tuple(mesh.points.min(axis=0)), tuple(mesh.points.max(axis=0))),
        counts=_counts(source),
        cases=pd.DataFrame(cases, columns=["case", "kind"]),
        groups=_groups(source),
        ranges=pd.DataFrame(ranges, columns=["kind", "case", "force", "unit", "least", "largest"]),
        fields=() if mesh is None else tuple(mesh.fields),
        notices=tuple(source.notices),
        unstated={need.key: f"{need} Read here as if it were {need.placeholder!r}." for need in found.unstated},
        statics=pd.DataFrame(findings.loads, columns=list(Load.__annotations__)),
        findings=findings.remarks,
    )


def _counts(source: Source) -> pd.DataFrame:
    rows = []
    for kind in Kind:
        table = source.table(kind)
        meshed = 0 if source.mesh is None else int(np.count_nonzero(source.mesh.kinds == kind))
        if table or meshed:
            loaded = (len(table.elements), len(table.points), table.axes.rule) if table else (0, 0, "")
            rows.append((kind.label, meshed, *loaded))
    return pd.DataFrame(rows, columns=["kind", "in the mesh", "with forces", "points", "axes"])


def _groups(source: Source) -> pd.DataFrame:
    elements = Elements.of(source)
    sizes = {group.name: group.dimensions for group in source.groups if group.dimensions}
    rows = []
    for name, members in elements.groups.items():
        shells, frames = np.bincount(elements.kinds[members], minlength=2)[:2].tolist()
        stated = (
            f"{key} {value:g}" if isinstance(value, float) else str(value) for key, value in sizes.get(name, {}).items()
        )
        rows.append((name, shells, frames, ", ".join(stated)))
    return pd.DataFrame(rows, columns=["group", "shells", "frames", "in the model (mm)"])


def _ranges(table: ForceTable) -> list[tuple[str, str, str, str, float, float]]:
    least, largest = force_ranges(table)
    return [
        (table.kind.label, case, name, "MPa" if name in table.stresses else unit, least[c, i], largest[c, i])
        for c, case in enumerate(table.cases)
        for i, (name, unit) in enumerate(zip(COMPONENTS[table.kind], KN_M_UNITS[table.kind], strict=True))
    ]
