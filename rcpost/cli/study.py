"""rcpost study"""

from pathlib import Path
from typing import Any

import click

from rcpost.cli._section import listed, plain_value, section_options, take_section
from rcpost.cli._shared import FILE, out_option, working


@click.command("study")
@click.argument("file", required=False, type=FILE)
@out_option("study", "The folder for the tables and plots.")
@click.option(
    "--vary", multiple=True, metavar="INPUT=VALUES", help="Once or twice: depth=200:600[:STEPS] or cover=25,40."
)
@click.option("--set", "fixed", multiple=True, metavar="INPUT=VALUE", help="An input that is held, such as stress=250.")
@click.option(
    "--show", multiple=True, metavar="RESULT", help="What to plot, such as max_spacing.  [default: crack_width]"
)
@click.option("--only", multiple=True, metavar="NAME", help="Run just this study of the file.")
@click.option("--code", help="The design code, such as en1992-2004.")
@section_options
def command(
    file: Path | None, out: Path, vary: tuple[str, ...], fixed: tuple[str, ...], show: tuple[str, ...], **options: Any
) -> None:
    """Vary one or two inputs of a section; plot the crack width, maximum spacing or diameter, or their factors.

    FILE is a study file or a project. Without it, give the section by hand. "rcpost example studies" has examples.

    Inputs: depth, width, cover, diameter, spacing, count, ratio, stress, moment, axial, w_lim, bond, concrete, code,
    or any other key of a section or of [parameters]; in mm, MPa, kN and kN m. The load is a stress or a moment.

    Results: crack_width, max_spacing, max_diameter, k_fl_simpl, k_1r_simpl, k_fl, k_1r, crack_spacing and more.
    """
    from rcpost.api.study import study
    from rcpost.output.terminal.console import say

    options["section"] = take_section(options)
    options["vary"] = {name: _values(text) for name, text in _pairs(vary, "--vary").items()} or None
    options["fixed"] = {name: plain_value(text) for name, text in _pairs(fixed, "--set").items()}
    options["show"] = [name for names in show for name in names.split(",")] or None
    with working("Studying") as progress:
        table = study(file, out=out, progress=progress, **options)
    for name, notes in table.attrs["notes"].items():
        say(f"{name}: {(table['study'] == name).sum():,} rows in {out / name}.csv, plotted in {out / name}.png")
        for note in notes:
            say(f"  {note}", "yellow")


def _pairs(given: tuple[str, ...], option: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for pair in given:
        name, equals, text = (part.strip() for part in pair.partition("="))
        if not equals or name in pairs:
            raise click.BadParameter(f"{name} is given twice" if equals else f'"{pair}" has no =', param_hint=option)
        pairs[name] = text
    return pairs


def _values(text: str) -> Any:
    if ":" not in text:
        return listed(text)
    if text.count(":") > 2:
        raise click.BadParameter(f'"{text}" is not FROM:TO or FROM:TO:STEPS', param_hint="--vary")
    return dict(zip(("from", "to", "steps"), map(plain_value, text.split(":")), strict=False))
