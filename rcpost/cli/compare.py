"""rcpost compare"""

from pathlib import Path

import click

from rcpost.cli._shared import FILE, jobs_option, out_option, working


@click.command("compare")
@click.argument("project", type=FILE)
@click.option("--codes", default="", metavar="A,B,...", help="Two or more codes. Ratios are to the first.")
@click.option("--annexes", default="", metavar="A,B,...", help="Annexes to the code: countries, files or none.")
@out_option("comparison", "The folder for the results.")
@jobs_option
def command(project: Path, codes: str, annexes: str, out: Path, jobs: int | None) -> None:
    """Set design codes or national annexes side by side, and list the verdicts that change.

    The codes are en1992-2023, pren1992-2021, en1992-2004, sp63 and snip-2.03.01-84. A code with an annex is
    written en1992-2004+UK. The exit status is 0 only if everything passes under each.
    """
    from rcpost.api.compare import compare
    from rcpost.output.terminal.console import say

    with working("Comparing") as progress:
        comparison = compare(project, codes=codes, annexes=annexes, out=out, jobs=jobs, progress=progress)
    comparison.show()
    say(f"Results are in {out}.")
    raise click.exceptions.Exit(0 if comparison.passed else 1)
