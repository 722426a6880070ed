"""Plans and elevations as pictures."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from rcpost.api.paths import PathArgument
from rcpost.batch.executors import open_pool
from rcpost.batch.run import run_job
from rcpost.model.errors import InputError
from rcpost.model.source import Source
from rcpost.output.files.publishing import publishing
from rcpost.output.maps.fields import Mapped
from rcpost.output.maps.picture import draw
from rcpost.output.maps.views import Building, View
from rcpost.project.file import ProjectLike
from rcpost.structure.statics import prepare_proven


class Pictures(NamedTuple):
    """The files that `plot` wrote, and whether the whole project passes."""

    files: list[Path]
    passed: bool


def plot(
    project: ProjectLike,
    source: Source | None = None,
    *,
    out: PathArgument,
    fields: str | Iterable[str] = (),
    storeys: Iterable[int] = (),
    walls: Iterable[int] = (),
    code: str | None = None,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Pictures:
    """Check a project, and draw a plan of each storey and an elevation of each wall as PNG files.

    Args:
        project: As for `check`; or the folder that it wrote, whose results are drawn as they are.
        source, code, jobs: As for `check`.
        out: The folder for the pictures, which are named as in `utilisation-storey-2.png`.
        fields: Columns of `elements.csv`. Without any, the files `utilisation-*.png` show `utilisation_load`.
        storeys, walls: If either is given, only these are drawn. Both count from 1. A ramp goes with the storey above.
        progress: Called with the number of pictures done, and their total.

    Raises:
        InputError: The input is bad, has no mesh, or the output cannot be written.
    """
    mapped, inputs = _results(project, source, code, jobs)
    building, wanted = Building(mapped.elements), _names(storeys, walls)
    views = _chosen([*building.plans(), *building.elevations(mapped.bar_z)], wanted)
    folder, written = Path(out), []
    asked = map(mapped.field, [fields] if isinstance(fields, str) else fields)
    names = {name: name for name in asked} or {"utilisation": mapped.first_field}
    with publishing(folder, [] if wanted else _earlier(folder, names), inputs) as staging:
        for name, classes in zip(names, map(mapped.classes, names.values()), strict=True):
            for view in views:
                written.append(folder / f"{name}-{view.name}.png")
                draw(staging / written[-1].name, mapped, view, classes, building)
                if progress:
                    progress(len(written), len(names) * len(views))
    return Pictures(written, mapped.passed)


def _results(
    project: ProjectLike, source: Source | None, code: str | None, jobs: int | None
) -> tuple[Mapped, list[Path]]:
    """The results, and the input files."""
    if not isinstance(project, Mapping) and Path(project).is_dir():
        if not (Path(project) / "results.h5").is_file():
            raise InputError(
                project, "this folder holds no results.h5", 'Give a project file, or the folder that "check" wrote.'
            )
        if code is not None or source is not None:
            raise InputError(
                project, "these results are already checked", "For another code or source, give the project file."
            )
        return Mapped.from_folder(Path(project)), []
    job = prepare_proven(project, source, code)
    job.elements.mesh_for(f"{job.project.place}, plot")
    with open_pool(jobs) as pool:
        return Mapped.of(run_job(job, pool)), job.inputs


def _names(storeys: Iterable[int], walls: Iterable[int]) -> list[str]:
    return [*(f"storey-{number}" for number in storeys), *(f"wall-{number}" for number in walls)]


def _chosen(views: list[View], wanted: list[str]) -> list[View]:
    names = [view.name for view in views]
    for name in wanted:
        if name not in names:
            kind = name.partition("-")[0]
            count = sum(known.startswith(kind) for known in names)
            remedy = f"Its {kind}s count from 1 to {count}." if count else f"It has no {kind}s."
            raise InputError(kind, f"the model has no {name.replace('-', ' ', 1)}", remedy)
    return [view for view in views if {view.name, f"storey-{view.storey + 1}"} & set(wanted) or not wanted]


def _earlier(folder: Path, fields: Iterable[str]) -> list[str]:
    """Pictures of these fields from an earlier run, whose storey or wall may be no more."""
    patterns = (f"{field}-{kind}-*.png" for field in fields for kind in ("storey", "ramp", "wall"))
    found = (path for pattern in patterns for path in folder.glob(pattern))
    return [path.name for path in found if path.stem.split("-", 2)[2].isdecimal()]
