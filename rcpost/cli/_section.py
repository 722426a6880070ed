"""Options that give a section by hand, for the commands that work on one."""

import tomllib
from typing import Any

import click

from rcpost.cli._shared import Command

_KEYS = ("width", "height", "thickness", "cover", "bottom", "top", "links", "concrete", "steel")


def section_options(command: Command) -> Command:
    """Pass what the command gets from them to `take_section`."""
    options = [
        click.option("--section", metavar="NAME", help="A section of the project."),
        click.option("--width", type=float, help="By hand: a rectangle's width, mm."),
        click.option("--height", type=float, help="By hand: a rectangle's height, mm."),
        click.option("--thickness", type=float, help="By hand: a shell's thickness, mm."),
        click.option("--cover", type=float, help="By hand: the clear cover, mm."),
        click.option("--bottom", metavar="BARS", help="By hand: the bottom bars, such as 4x20, or 12@150 in a shell."),
        click.option("--top", metavar="BARS", help="By hand: the top bars."),
        click.option("--links", metavar="BARS", help="By hand: the links, such as 8@200."),
        click.option("--concrete", metavar="CLASS", help="By hand: the concrete, such as C30/37."),
        click.option("--steel", metavar="CLASS", help="By hand: the steel, such as B500B."),
        click.option(
            "--layer", metavar="NAME", help="The bars in tension: bottom or top; in a shell also bottom_y or top_y."
        ),
    ]
    for option in reversed(options):
        command = option(command)
    return command


def take_section(options: dict[str, Any]) -> str | dict[str, Any] | None:
    """Remove the section's options, and return its name or its keys."""
    name = options.pop("section")
    keys = {key: value for key in _KEYS if (value := options.pop(key)) is not None}
    if name and keys:
        raise click.UsageError(f"--section takes a section of the project, and --{next(iter(keys))} one by hand.")
    return name or keys or None


def plain_value(text: str) -> Any:
    """A number, or true or false, if it is one; else the text."""
    from rcpost.project.file import parse_toml

    try:
        return float(text) if not text.strip().isdigit() else int(text)
    except ValueError:
        try:
            return parse_toml(f"value = {text}", "command line")["value"]
        except tomllib.TOMLDecodeError:
            return text.strip()


def listed(text: str) -> list[Any]:
    return [plain_value(part) for part in text.split(",") if part.strip()]
