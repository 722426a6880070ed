"""Forces as the plain table, in kN and m."""

from pathlib import Path

import numpy as np

from rcpost.model.errors import InputError
from rcpost.model.forces import COMPONENTS, Coded, ForceTable, kn_m_factors
from rcpost.output.files.csv_file import append_rows, start_csv
from rcpost.output.summaries.columns import Column

_BATCH_ROWS = 200_000


def write_plain_table(path: Path, table: ForceTable) -> None:
    if table.stresses:
        cause = (
            f"{', '.join(table.stresses)} are stresses, and the thickness that makes them forces is not in the files"
        )
        raise InputError(
            table.origin, cause, "Convert to .h5, or check the export itself: a section gives the thickness."
        )
    cases, components = np.array(table.cases), COMPONENTS[table.kind]
    keys = ["element", "point", "case"] if (table.points != "").any() else ["element", "case"]
    step = max(1, _BATCH_ROWS // len(cases))
    with path.open("wb") as file:
        start_csv(file, [*keys, *components], [table.elements, table.points, cases])
        for start in range(0, len(table.points), step):
            run = slice(start, min(start + step, len(table.points)))
            values = table.values[run] / kn_m_factors(table.kind)
            present = np.asarray(~np.isnan(values).all(axis=2))
            present[:, 0] |= ~present.any(axis=1)  # a point without forces keeps a blank row, and so its status
            point, case = np.nonzero(present)
            texts = {
                "element": Coded(point, table.elements[table.owners[run]]),
                "point": Coded(point, table.points[run]),
                "case": Coded(case, cases),
            }
            columns: dict[str, Column] = {key: texts[key] for key in keys}
            append_rows(file, columns | dict(zip(components, _tidy(values[point, case]).T, strict=True)), exact=True)


def _tidy(values: np.ndarray) -> np.ndarray:
    """To 14 significant digits, which hides the round-off of changing units."""
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = 10.0 ** np.clip(np.nan_to_num(13 - np.floor(np.log10(np.abs(values)))), 0, 22)
    return np.where(scale < 1e22, np.round(values * scale) / scale, values)
