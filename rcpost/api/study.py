"""Parameter studies of one section."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rcpost.api.paths import PathArgument
from rcpost.output.files.csv_file import write_csv
from rcpost.output.files.publishing import publishing
from rcpost.output.summaries.columns import data_frame
from rcpost.project.file import ProjectLike
from rcpost.studies.request import load_request
from rcpost.studies.sweep.keys import StudyKeys
from rcpost.studies.sweep.plan import plans
from rcpost.studies.sweep.run import Sweep, run_study

if TYPE_CHECKING:
    import pandas as pd


def study(
    given: ProjectLike | None = None,
    *,
    out: PathArgument | None = None,
    section: str | Mapping[str, Any] | None = None,
    layer: str | None = None,
    code: str | None = None,
    vary: Mapping[str, Any] | None = None,
    fixed: Mapping[str, Any] | None = None,
    show: str | Sequence[str] | None = None,
    only: str | Sequence[str] = (),
    progress: Callable[[int, int], None] | None = None,
) -> "pd.DataFrame":
    """Vary one or two inputs of a section. See docs/study.md for the inputs and the columns.

    Args:
        given: A study file or a project file, or a mapping with the content of either. The other arguments override it.
        out: A folder for each study's CSV file and plot. Without it nothing is written.
        section: The name of a section of the project, or the keys of one by hand.
        layer: The bars in tension: "bottom" or "top", and in a shell also "bottom_y" or "top_y".
        vary: The values of one or two inputs, such as `{"depth": range(200, 601, 20), "cover": [25, 40]}`.
        fixed: Further inputs, such as `{"stress": 250}`.
        show: The results to plot; the table has them all.
        only: The names of the file's studies to run; all by default.
        progress: Called with the number of studies done, and their total.

    Returns:
        A row per study and pair of values, in mm, MPa, kN and kN m. `attrs["notes"]` has each study's notes by name.

    Raises:
        InputError: The input is bad, or the output cannot be written. Earlier results are then untouched.
    """
    import pandas as pd

    request = load_request(
        StudyKeys, given, {"section": section, "layer": layer, "code": code, "vary": vary, "show": show}
    )
    wanted = plans(request, fixed or {}, [only] if isinstance(only, str) else only, {"vary": vary, "show": show})
    sweeps = []
    for plan in wanted:
        sweeps.append(run_study(request, plan))
        if progress:
            progress(len(sweeps), len(wanted))
    if out is not None:
        _write(Path(out), sweeps, request.inputs)
    tables = [data_frame(sweep.columns).assign(study=sweep.plan.name) for sweep in sweeps]
    table = pd.concat(tables, ignore_index=True)
    table.insert(0, "study", table.pop("study"))
    table.attrs["notes"] = {sweep.plan.name: sweep.notes for sweep in sweeps}
    return table


def _write(out: Path, sweeps: Sequence[Sweep], inputs: Sequence[Path]) -> None:
    from rcpost.output.charts.study_plot import write_study_plot

    with publishing(out, [], inputs) as folder:
        for sweep in sweeps:
            write_csv(folder / f"{sweep.plan.name}.csv", sweep.columns)
            write_study_plot(folder / f"{sweep.plan.name}.png", sweep)
