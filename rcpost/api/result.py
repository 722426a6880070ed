"""What `check` returns."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rcpost.api.paths import PathArgument
from rcpost.output.files.states_file import read_states
from rcpost.output.summaries.columns import Columns, data_frame

if TYPE_CHECKING:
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


def load_results(path: PathArgument) -> Result:
    """Open the `results.h5` of an earlier run, or the folder that holds it."""
    from rcpost.output.files.results_file import read_results

    file = Path(path)
    return Result(*read_results(file / "results.h5" if file.is_dir() else file))
