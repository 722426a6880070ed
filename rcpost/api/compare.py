"""One model under several design codes."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rcpost.api.paths import PathArgument
from rcpost.batch.executors import open_pool
from rcpost.batch.run import run_jobs
from rcpost.mapping.recoding import prepare_codes
from rcpost.model.source import Source
from rcpost.output.files.comparison_files import FILES, changed_rows, write_comparison
from rcpost.output.files.publishing import publishing
from rcpost.output.summaries.columns import Columns, data_frame
from rcpost.output.summaries.comparison import change_causes, compared_columns, comparison_summary
from rcpost.output.summaries.summary import checksums
from rcpost.project.file import ProjectLike
from rcpost.structure.statics import prepare_proven

if TYPE_CHECKING:
    import pandas as pd


class Comparison:
    """What `compare` returns.

    Attributes:
        summary: The content of `compare.json`.
    """

    def __init__(self, columns: Columns, changed: Columns, summary: dict[str, Any]) -> None:
        self.summary = summary
        self._columns, self._changed = columns, changed

    def __repr__(self) -> str:
        verdicts = ", ".join(f"{code['code']} {code['verdict']}" for code in self.summary["codes"])
        return f"<rcpost comparison: {verdicts}>"

    @property
    def passed(self) -> bool:
        """Under every code, every element that is not excluded was checked and passes."""
        return all(code["verdict"] == "pass" for code in self.summary["codes"])

    @cached_property
    def elements(self) -> "pd.DataFrame":
        """The rows of `compare.csv`: one per element, in the mesh's order."""
        return data_frame(self._columns)

    @cached_property
    def changes(self) -> "pd.DataFrame":
        """The rows of `changes.csv`: the elements whose verdict changes."""
        return data_frame(self._changed)

    def show(self) -> None:
        """Print what the command prints."""
        from rcpost.output.terminal.comparison_text import print_comparison

        print_comparison(self.summary, self._changed)


def _names(names: str | Sequence[str]) -> list[str]:
    """Commas or spaces part them, but a file's name may hold spaces."""
    items = [item.strip() for item in (names if isinstance(names, str) else ",".join(names)).split(",")]
    return [name for item in items for name in ([item] if item.lower().endswith(".toml") else item.split())]


def _report(progress: Callable[[int, int], None], runs_done: int, runs: int, done: int, total: int) -> None:
    progress(runs_done * total + done, runs * total)


def compare(
    project: ProjectLike,
    source: Source | None = None,
    *,
    codes: str | Sequence[str] = (),
    annexes: str | Sequence[str] = (),
    out: PathArgument | None = None,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Comparison:
    """Check a project under each of several codes, from one read of the forces.

    Args:
        project, source, jobs, progress: As for `check`.
        codes: Two or more names, as a list or with commas between them. Ratios are to the first.
            "en1992-2004+UK" is a code with an annex.
        annexes: Countries, files or "none". Each is tried with each of `codes`, or else with the project's code.
        out: A folder for the tables and the map. Without it nothing is written.

    Raises:
        InputError: The input is bad, or the output cannot be written. Earlier results are then untouched.
    """
    groups = prepare_codes(project, source, _names(codes), _names(annexes), prepare_proven)
    inputs = groups[0][0].inputs
    with nullcontext() if out is None else publishing(Path(out), FILES, inputs) as folder:
        with open_pool(jobs) as pool:
            sums = pool.executor.submit(checksums, inputs)
            every = [
                results
                for number, group in enumerate(groups)
                for results in run_jobs(group, pool, progress and partial(_report, progress, number, len(groups)))
            ]
            causes = change_causes(every)
            columns = compared_columns(every, causes)
            summary = comparison_summary(every, columns, causes, sums.result())
        if folder:
            write_comparison(folder, every, columns, causes, summary)
    return Comparison(columns, changed_rows(columns, causes), summary)
