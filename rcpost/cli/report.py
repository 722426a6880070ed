"""rcpost report"""

from pathlib import Path
from typing import Any

import click

from rcpost.cli._shared import FILE, code_option, jobs_option, out_option, working


@click.command("report")
@click.argument("project", type=FILE)
@out_option("report.html", "An .html file, or a folder for report.html.", "FILE")
@click.option("--element", "elements", multiple=True, metavar="ID", help="Add this element's sheet. May be repeated.")
@click.option(
    "--sheets", type=click.IntRange(min=0), default=10, metavar="N", show_default=True,
    help="Calculation sheets for the governing elements of the N worst sections.",
)  # fmt: skip
@code_option
@jobs_option
def command(project: Path, out: Path, **options: Any) -> None:
    """Write a report as one HTML file, to read offline or to print."""
    from rcpost.api.report import report, report_file
    from rcpost.output.terminal.console import print_summary, say

    with working("Checking") as progress:
        result = report(project, out=out, progress=progress, **options)
    print_summary(result.summary)
    say(f"The report is in {report_file(out)}.")
    raise click.exceptions.Exit(0 if result.passed else 1)
