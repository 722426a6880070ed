"""rcpost check"""

import os
from pathlib import Path
from typing import Any

import click

from rcpost.cli._shared import FILE, code_option, jobs_option, working


@click.command("check")
@click.argument("projects", metavar="PROJECT...", nargs=-1, required=True, type=FILE)
@click.option("--out", required=True, type=FILE, metavar="DIR", help="The folder for the results.")
@click.option("--states", is_flag=True, help="Write states.csv too: a row per element, point and combination.")
@click.option("--series", is_flag=True, help="Write a ParaView series too, with a step per combination.")
@code_option
@jobs_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
def command(projects: tuple[Path, ...], out: Path, **options: Any) -> None:
    """Check every element in every combination.

    Several projects each get a folder inside DIR, and one table.
    """
    raise click.exceptions.Exit(
        _one(projects[0], out, options) if len(projects) == 1 else _several(projects, out, options)
    )


def _one(project: Path, out: Path, options: dict[str, Any]) -> int:
    from rcpost.api.check import check
    from rcpost.output.maps.view_script import VIEW_SCRIPT
    from rcpost.output.terminal.console import print_summary, say

    with working("Checking") as progress:
        result = check(project, out=out, progress=progress, **options)
    print_summary(result.summary)
    say(f"Results are in {out}.")
    if (out / VIEW_SCRIPT).exists():
        say(f'Open {out / "utilisation.vtu"} in ParaView, or run: paraview --state="{out / VIEW_SCRIPT}"')
    return 0 if result.passed else 1


def _several(projects: tuple[Path, ...], out: Path, options: dict[str, Any]) -> int:
    from rcpost.api.check import check
    from rcpost.cli import BAD_INPUT
    from rcpost.model.errors import InputError
    from rcpost.output.terminal.console import print_tallies, say

    summaries, errors = {}, []
    for name, project in zip(_folder_names(projects), projects, strict=True):
        try:
            with working("Checking") as progress:
                summaries[name] = check(project, out=out / name, progress=progress, **options).summary
        except InputError as error:
            errors.append(f"Error in {name}, which was not checked: {error}")
    print_tallies("project", ((f"{name}: {summary['verdict']}", summary) for name, summary in summaries.items()))
    for name, summary in summaries.items():
        if summary["not_run"]:
            say(f"Not run in {name}: {', '.join(summary['not_run'])}.")
        for warning in summary["warnings"]:
            say(f"Warning in {name}: {warning}", "yellow")
    if never := dict.fromkeys(name for summary in summaries.values() for name in summary["never_checked"]):
        say(f"Never checked: {'; '.join(never)}.")
    for message in errors:
        say(message, "red", stderr=True)
    say(f"Results are in {out}, in a folder for each project.")
    return BAD_INPUT if errors else int(any(summary["verdict"] != "pass" for summary in summaries.values()))


def _folder_names(projects: tuple[Path, ...]) -> list[str]:
    """Each file's name; with its folder's in front, and then a number, where that is needed to tell them apart."""
    paths = [Path(os.path.normpath(project.absolute())) for project in projects]
    names = [path.stem for path in paths]
    if len({name.casefold() for name in names}) < len(names):
        names = [f"{path.parent.name}-{path.stem}" for path in paths]
    if len({name.casefold() for name in names}) < len(names):
        names = [f"{number}-{name}" for number, name in enumerate(names, 1)]
    return names
