"""The fracture-mechanics model of one section."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from rcpost.api.paths import PathArgument
from rcpost.model.source import Source
from rcpost.output.files.csv_file import write_csv
from rcpost.output.files.publishing import publishing
from rcpost.output.summaries.columns import data_frame
from rcpost.project.file import ProjectLike
from rcpost.studies.fracture.curve import CAUTION, Constant, Curve, fracture_curve
from rcpost.studies.fracture.subject import FractureKeys, find_subject
from rcpost.studies.request import load_request

if TYPE_CHECKING:
    import pandas as pd

_TABLE, _INPUTS, _PLOT = "fracture.csv", "fracture_constants.csv", "fracture.png"


def fracture(
    given: ProjectLike | None = None,
    source: Source | None = None,
    *,
    out: PathArgument | None = None,
    section: str | Mapping[str, Any] | None = None,
    moment: float | None = None,
    layer: str | None = None,
    element: str | int | None = None,
    combination: str | None = None,
    point: str | None = None,
    stresses: Sequence[float] | None = None,
    code: str | None = None,
    codes: Sequence[str] | None = None,
    toughness: float | None = None,
    bond_b: float | None = None,
    bond_alpha: float | None = None,
    crack_spacing: float | None = None,
    fineness: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> "pd.DataFrame":
    """Crack width against steel stress from a plane-stress model, beside the codes. See docs/fracture.md.

    It gives no verdict, and is not validated against measurements.

    Args:
        given: A fracture file or a project file, or a mapping with the content of either. The other arguments
            override it.
        source: Forces in memory, in place of the project's result files.
        out: A folder for the table, the constants and the plot. Without it nothing is written.
        section: The name of a section of the project, or the keys of one by hand.
        moment: kN m, per metre in a shell. A negative one stretches the top.
        layer: The bars in tension: "bottom" or "top", and in a shell also "bottom_y" or "top_y".
        element, combination, point: Whose section and moment to take. By default, its largest service moment.
        stresses: The steel stresses of the curve, MPa. By default seven, from 0.2 to 0.8 of the yield strength.
        code: The code whose material classes a section by hand names.
        codes: Those to set beside the model.
        toughness, bond_b, bond_alpha, crack_spacing: N/mm^1.5, MPa, 1/mm and mm, in place of the assumed values.
        fineness: Of the mesh, from 2 to 16. The usual 6 gives about 1,800 elements.
        progress: Called with the number of loads done, and their total.

    Returns:
        A row per stress and one for the moment, in mm, MPa and kN m. Its `attrs` are the `name` of what was studied,
        the `constants` as records, and the `notes`.

    Raises:
        InputError: The input is bad or outside the model's range, or the output cannot be written.
    """
    changes = {
        "section": section, "moment": moment, "layer": layer, "element": element, "combination": combination,
        "point": point, "stresses": None if stresses is None else np.ravel(stresses).tolist(), "code": code,
        "codes": codes, "toughness": toughness, "bond_B": bond_b, "bond_alpha": bond_alpha,
        "crack_spacing": crack_spacing, "fineness": fineness,
    }  # fmt: skip
    request = load_request(FractureKeys, given, changes)
    subject = find_subject(request, source)
    curve = fracture_curve(request, subject, progress)
    if out is not None:
        _write(Path(out), curve, subject.inputs)
    table = data_frame(curve.columns)
    constants = [constant._asdict() for constant in curve.constants]
    table.attrs.update(name=curve.name, constants=constants, notes=[*curve.notes, CAUTION])
    return table


def _write(out: Path, curve: Curve, inputs: Sequence[Path]) -> None:
    from rcpost.output.charts.fracture_plot import write_fracture_plot

    remarks = [Constant("note", np.nan, "", note) for note in (curve.name, *curve.notes, CAUTION)]
    constants = dict(zip(Constant._fields, map(np.array, zip(*curve.constants, *remarks, strict=True)), strict=True))
    with publishing(out, [_TABLE, _INPUTS, _PLOT], inputs) as folder:
        write_csv(folder / _TABLE, curve.columns)
        write_csv(folder / _INPUTS, constants)
        write_fracture_plot(folder / _PLOT, curve)
