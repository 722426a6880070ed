"""What `check` returns."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rcpost.api.paths import PathArgument
from rcpost.batch.results import Results
from rcpost.model.errors import InputError
from rcpost.output.files.states_file import read_states
from rcpost.output.maps.exported import meshio_mesh
from rcpost.output.maps.fields import Mapped
from rcpost.output.maps.utilisation_map import map_fields
from rcpost.output.summaries.columns import Columns, data_frame, element_columns, governing_combinations

if TYPE_CHECKING:
    import meshio
    import pandas as pd


class Result:
    """The results of one project.

    Attributes:
        summary: The content of `summary.json`.
    """

    def __init__(
        self, columns: Columns, summary: dict[str, Any], tables: Mapping[str, Columns] | None = None,
        states: "pd.DataFrame | Path | None" = None,
    ) -> None:  # fmt: skip
        self.summary = summary
        self._columns, self._tables, self._states = columns, tables or {}, states
        self._map: Mapped | Path | None = None

    def __repr__(self) -> str:
        return f"<rcpost.Result {self.summary['verdict']}: {self.summary['counts']}>"

    @property
    def passed(self) -> bool:
        """Every element that is not excluded was checked and passes."""
        return bool(self.summary["verdict"] == "pass")

    @cached_property
    def elements(self) -> "pd.DataFrame":
        """The columns of `elements.csv`, and `combination_<check>`. A row per element, in the mesh's order."""
        return data_frame(self._columns)

    @cached_property
    def tables(self) -> "dict[str, pd.DataFrame]":
        """The further CSV files by name, such as "punching"."""
        return {name: data_frame(table) for name, table in self._tables.items()}

    @cached_property
    def states(self) -> "pd.DataFrame":
        """The rows of `states.csv`."""
        if self._states is None:
            raise ValueError("the states were not kept: pass states=True to check")
        return read_states(self._states) if isinstance(self._states, Path) else self._states

    def to_meshio(self) -> "meshio.Mesh":
        """The mesh with the cell fields of `utilisation.vtu`. Names are whole numbers, which index `info[field]`.

        Raises:
            InputError: The results have no mesh.
        """
        if self._map is None:
            raise InputError("to_meshio", "these results have no mesh", "Add a mesh file to [results].")
        mapped = Mapped.from_folder(self._map) if isinstance(self._map, Path) else self._map
        fields = map_fields(self._columns, mapped.elements, mapped.bar_x, mapped.bar_z)
        return meshio_mesh(mapped.elements.mesh_for("to_meshio"), fields)


def result_of(
    results: Results, summary: dict[str, Any], columns: Columns | None = None,
    states: "pd.DataFrame | Path | None" = None,
) -> Result:  # fmt: skip
    """`columns` are those of `elements.csv`, if they are at hand."""
    job, every = results.job, {**(columns or element_columns(results)), **governing_combinations(results)}
    result = Result(every, summary, results.tables, states)
    if job.elements.mesh is not None:
        result._map = Mapped(job.elements, every, job.bar_x, job.bar_z, "")
    return result


def load_results(path: PathArgument) -> Result:
    """Open the `results.h5` of an earlier run, or the folder that holds it."""
    from rcpost.output.files.results_file import read_results

    file = Path(path) / "results.h5" if Path(path).is_dir() else Path(path)
    result = Result(*read_results(file))
    result._map = file.absolute().parent
    return result
