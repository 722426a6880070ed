"""Plans and elevations as pictures."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from rcpost.api.defaults import Unstated
from rcpost.api.design import design
from rcpost.api.paths import PathArgument
from rcpost.batch.executors import open_pool
from rcpost.batch.run import run_job
from rcpost.mapping.job import Job
from rcpost.model.errors import InputError
from rcpost.model.source import Source
from rcpost.output.files.publishing import publishing
from rcpost.output.maps.fields import Mapped
from rcpost.output.maps.picture import draw
from rcpost.output.maps.steel import STAGES, read_required, required_fields, steel_fields
from rcpost.output.maps.views import Building, View
from rcpost.output.summaries.columns import Columns
from rcpost.output.summaries.design_columns import provided_columns
from rcpost.project.file import ProjectLike, read_toml
from rcpost.sizing.rewriting import without_blanks
from rcpost.structure.statics import prepare_proven

_DEFAULT_FIELD = Unstated("utilisation")


class Pictures(NamedTuple):
    """The files that `plot` wrote, and whether the whole project passes."""

    files: list[Path]
    passed: bool


def plot(
    project: ProjectLike,
    source: Source | None = None,
    *,
    out: PathArgument,
    fields: str | Iterable[str] = _DEFAULT_FIELD,
    storeys: Iterable[int] = (),
    walls: Iterable[int] = (),
    code: str | None = None,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Pictures:
    """Check a project, and draw a plan of each storey and an elevation of each wall as PNG files.

    Args:
        project: As for `check`; or the folder that it wrote, whose results are drawn as they are; or that of `design`.
        source, code, jobs: As for `check`.
        out: The folder for the pictures, which are named as in `utilisation-storey-2.png`.
        fields: Columns of `elements.csv`, or areas of `required.csv`; "required" and "provided" stand for the four
            layers of the shells. If none is named, the files `utilisation-*.png` show `utilisation_load`.
        storeys, walls: If either is given, only these are drawn. Both count from 1. A ramp goes with the storey above.
        progress: Called with the number of pictures done, and their total.

    Raises:
        InputError: The input is bad, has no mesh, or the output cannot be written.
    """
    given = [] if isinstance(fields, Unstated) else [fields] if isinstance(fields, str) else fields
    asked = [name for written in given for name in steel_fields(written)]
    stages = {name.strip().casefold().partition("_")[0] for name in asked} & set(STAGES)
    mapped, inputs = _results(project, source, code, jobs, stages)
    building, wanted = Building(mapped.elements), _names(storeys, walls)
    views = _chosen([*building.plans(), *building.elevations(mapped.bar_z)], wanted)
    folder, written = Path(out), []
    names = {name: name for name in map(mapped.field, asked)} or {"utilisation": mapped.first_field}
    with publishing(folder, [] if wanted else _earlier(folder, names), inputs) as staging:
        for name, classes in zip(names, map(mapped.classes, names.values()), strict=True):
            for view in views:
                written.append(folder / f"{name}-{view.name}.png")
                draw(staging / written[-1].name, mapped, view, classes, building)
                if progress:
                    progress(len(written), len(names) * len(views))
    return Pictures(written, mapped.passed)


def _results(
    project: ProjectLike, source: Source | None, code: str | None, jobs: int | None, stages: set[str]
) -> tuple[Mapped, list[Path]]:
    """The results with those `stages` of steel, and the input files."""
    required: Columns = {}
    if not isinstance(project, Mapping) and Path(project).is_dir():
        folder = Path(project)
        checked, sized = ((folder / name).is_file() for name in ("results.h5", "required.csv"))
        if not checked and not sized:
            remedy = 'Give a project file, or the folder that "check" or "design" wrote.'
            raise InputError(folder, "this folder holds no results.h5", remedy)
        if code is not None or source is not None:
            remedy = "For another code or source, give the project file."
            raise InputError(folder, "these results are already checked", remedy)
        if checked and not stages:
            return Mapped.from_folder(folder), []
        if not sized:
            remedy = 'Give the project file, or the folder that "design" wrote.'
            raise InputError(folder, "these results hold no areas of steel", remedy)
        project = folder / "project.toml"
        job = prepare_proven(project, None, None)
        required = read_required(folder / "required.csv", len(job.elements)) if "required" in stages else {}
    elif "required" in stages:
        job, required = _sized(project, source, code, jobs)
    else:
        job = prepare_proven(project, source, code)
    job.elements.mesh_for(f"{job.project.place}, plot")
    with open_pool(jobs) as pool:
        mapped = Mapped.of(run_job(job, pool))
    provided = {name: areas for part in job.parts if stages for name, areas in provided_columns(job, part).items()}
    return replace(mapped, columns={**mapped.columns, **required, **provided}), job.inputs


def _sized(project: ProjectLike, source: Source | None, code: str | None, jobs: int | None) -> tuple[Job, Columns]:
    """The job with its own bars, or with sized ones if it has none; and the steel that it requires."""
    if code is not None:
        raise InputError("code", "the required steel is sized to the project's own code", "Change it in the project.")
    found = design(project, source, jobs=jobs)
    bare = without_blanks(project if isinstance(project, Mapping) else read_toml(Path(project))) is not None
    return prepare_proven(found.project if bare else project, source, None), required_fields(found.elements)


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
