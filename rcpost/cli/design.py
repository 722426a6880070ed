"""rcpost design"""

from pathlib import Path

import click

from rcpost.cli._shared import FILE, jobs_option, working


@click.command("design")
@click.argument("project", type=FILE)
@click.option("--out", required=True, type=FILE, metavar="DIR", help="The folder for the sized project.")
@jobs_option
def command(project: Path, out: Path, jobs: int | None) -> None:
    """Choose the bars, and write a project, drawings and a schedule that have them.

    Slabs and walls get a base mesh and zones of extra bars, beams get bars by span, and columns by storey. They replace
    the project's own bars, zones and schedules in DIR/project.toml. The [design] table lists the bars to choose from.
    """
    from rcpost.api.design import design
    from rcpost.output.terminal.console import say
    from rcpost.output.terminal.design_text import print_design

    with working("Sizing") as progress:
        result = design(project, out=out, jobs=jobs, progress=progress)
    print_design(result.summary)
    say(f"The sized project is {out / 'project.toml'}; the required steel is beside it.")
    if (out / "schedule.csv").is_file():
        say(f"The drawings are in {out / 'drawings'}, and their bars in {out / 'schedule.csv'}.")
    else:
        say("There are no drawings and no schedule: they need a mesh, and its unit of length.")
    raise click.exceptions.Exit(0 if result.passed else 1)
