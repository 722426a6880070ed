"""Options and behaviour that several commands have."""

import tomllib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])

_NOT_SETTINGS = ("files", "out", "code")
FILE = click.Path(path_type=Path)
code_option = click.option("--code", help="A code in place of the project's, such as sp63 or en1992-2004+UK.")
jobs_option = click.option(
    "--jobs", type=click.IntRange(min=1), metavar="N", help="Threads to use.  [default: one per core]"
)


def out_option(default: str, text: str, metavar: str = "DIR") -> Callable[[Command], Command]:
    return click.option("--out", default=default, show_default=True, type=FILE, metavar=metavar, help=text)


def reading_options(command: Command) -> Command:
    """The keys of `[results]` as options. Pass what the command gets from them to `reading_settings`."""
    options = (
        click.option("--force-unit", help="For files that do not state it: kN, N, tonf, kip, ..."),
        click.option("--length-unit", help="For files that do not state it: m, mm, ft, ..."),
        click.option("--program", help="The program that wrote the files, if it is not detected."),
        click.option("--envelopes", is_flag=True, default=None, help="Read Max and Min rows too, as envelopes."),
        click.option("--set", "more", multiple=True, metavar="KEY=VALUE", help="Any other key of [results]."),
    )
    for option in reversed(options):
        command = option(command)
    return command


def reading_settings(more: tuple[str, ...], **given: Any) -> dict[str, Any]:
    from rcpost.project.file import parse_toml

    settings = {key: value for key, value in given.items() if value is not None}
    for pair in more:
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not equals:
            raise click.BadParameter(f'"{pair}" is not KEY=VALUE', param_hint="--set")
        *tables, last = key.split(".")
        if key.lower() in _NOT_SETTINGS or any(isinstance(settings.get(name), str | bool) for name in tables[:1]):
            raise click.BadParameter(f'"{key}" cannot be set this way', param_hint="--set")
        table = settings
        for name in tables:
            table = table.setdefault(name, {})
            if not isinstance(table, dict):
                raise click.BadParameter(f'"{name}" has a value already, so it takes no keys', param_hint="--set")
        if last in table:
            raise click.BadParameter(f'"{key}" is given twice', param_hint="--set")
        try:
            table[last] = parse_toml(f"value = {value}", f"--set {key}")["value"]
        except tomllib.TOMLDecodeError:  # text without its quotes, which shells strip
            table[last] = value
    return settings


@contextmanager
def working(title: str) -> Iterator[Callable[[int, int], None]]:
    """Show progress, and say so if the kernels have to be compiled. Yields the progress callback."""
    from rcpost.mechanics.compiled import on_compiling
    from rcpost.output.terminal.console import progress_bar, say

    message = "Compiling the numerical kernels. This takes up to a minute, on the first run only."
    with on_compiling(lambda: say(message, stderr=True)), progress_bar(title) as progress:
        yield progress
