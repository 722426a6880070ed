"""The report that an engineer files."""

from collections.abc import Callable, Iterable
from pathlib import Path

from rcpost.api.explain import HTML_SUFFIXES
from rcpost.api.paths import PathArgument
from rcpost.api.result import Result, result_of
from rcpost.batch.executors import open_pool
from rcpost.batch.run import run_job
from rcpost.model.errors import InputError
from rcpost.model.source import Source
from rcpost.output.files.publishing import publishing_file
from rcpost.output.report.build import report_page
from rcpost.output.summaries.summary import checksums, summarise
from rcpost.project.file import ProjectLike
from rcpost.structure.statics import prepare_proven


def report(
    project: ProjectLike,
    source: Source | None = None,
    *,
    out: PathArgument,
    elements: Iterable[str | int] = (),
    sheets: int = 10,
    code: str | None = None,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Check a project, and write one HTML file that needs no network.

    Args:
        project, source, code, jobs, progress: As for `check`.
        out: A file whose name ends in .html, or a folder for `report.html`.
        elements: Ids of further elements that get a calculation sheet.
        sheets: The governing element of each section gets one, up to this many, the worst first.

    Raises:
        InputError: The input is bad, or the file cannot be written. An earlier report is then untouched.
    """
    file = report_file(out)
    if sheets < 0:
        raise InputError("sheets", f"{sheets} is no number of sheets", "Give 0 or more.")
    job = prepare_proven(project, source, code)
    ids = [elements] if isinstance(elements, str) else elements
    further = [found for element in ids for found in job.elements.named(element, job.project.place)]
    with publishing_file(file, job.inputs) as path:
        with open_pool(jobs) as pool:
            results = run_job(job, pool, progress)
        summary = summarise(results, checksums(job.inputs))
        path.write_text(report_page(results, summary, sheets, further), encoding="utf-8", errors="replace")
    return result_of(results, summary)


def report_file(out: PathArgument) -> Path:
    path = Path(out)
    if path.suffix.lower() in HTML_SUFFIXES:
        return path
    if path.is_file() or path.suffix.lower() in (".pdf", ".docx", ".doc"):
        raise InputError(
            path, "the report is an HTML file", "Give a name that ends in .html. A browser prints it to PDF."
        )
    return path / "report.html"
