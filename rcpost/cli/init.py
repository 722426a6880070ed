"""rcpost init"""

from pathlib import Path
from typing import Any

import click

from rcpost.cli._shared import FILE, reading_options, reading_settings


@click.command("init")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@click.option("--out", default="project.toml", show_default=True, type=FILE, metavar="FILE", help="The new project.")
@click.option("--code", help="The design code.  [default: the annex's, else en1992-2023]")
@click.option("--annex", help="A national annex: a country, such as UK, or a file.")
@reading_options
def command(files: tuple[Path, ...], out: Path, code: str | None, annex: str | None, **options: Any) -> None:
    """Start a project file from result files, with a section for each property or group."""
    from rcpost.api.init import init
    from rcpost.output.terminal.console import say

    settings = reading_settings(**options) | ({"code": code} if code else {})
    written = init(files, out, annex=annex, **settings)
    say(f'Wrote {written}. Replace every "?" in it, and check its materials and combinations, which are guesses.')
    text = written.read_text(encoding="utf-8")
    if "# STATICS" in text:
        say('Statics has settled or questioned signs or axes: see the lines marked "STATICS".', "yellow")
    if "# TO STATE" in text:
        say('The files leave units, signs or axes open: see the lines marked "TO STATE".', "yellow")
    say(f"Next: rcpost check {written} --out out, or leave the bars open: rcpost design {written} --out sized")
