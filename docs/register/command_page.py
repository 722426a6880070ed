"""docs/commands.md. It has the texts that `rcpost COMMAND --help` prints."""

import inspect
from collections.abc import Iterator

import click

from page_parts import MADE, table
from rcpost.cli import main

_DEFAULT = "  [default: "


def _commands() -> dict[str, click.Command]:
    context = click.Context(main)
    return {name: command for name in main.list_commands(context) if (command := main.get_command(context, name))}


def _options(command: click.Command) -> list[click.Option]:
    return [each for each in command.params if isinstance(each, click.Option)]


def _paragraphs(command: click.Command) -> list[str]:
    return [" ".join(each.split()) for each in inspect.cleandoc(command.help or "").split("\n\n")]


def _row(option: click.Option, context: click.Context) -> list[str]:
    """A default is the option's own, or is told at the end of its help."""
    meaning, _, default = (option.help or "").partition(_DEFAULT)
    written = option.opts[0] if option.is_flag else f"{option.opts[0]} {option.make_metavar(context)}"
    default = f"`{option.default}`" if option.show_default else default.removesuffix("]")
    return [f"`{written}`", "needed" if option.required else default, meaning]


def faults() -> Iterator[str]:
    for name, command in _commands().items():
        if not command.help:
            yield f"rcpost {name} has no docstring"
        yield from (f"rcpost {name} {each.opts[0]} has no help" for each in _options(command) if not each.help)


def commands_page() -> str:
    commands = _commands()
    lines = ["# Commands", "", MADE.format("the help texts in rcpost/cli"), ""]
    lines += [
        "This page lists every option, as `rcpost COMMAND --help` does. [Results and exit status](output.md)",
        "describes what the commands write and return.",
        "",
    ]
    lines += table(
        ["Command", "Does"], ([f"[`{name}`](#{name})", _paragraphs(each)[0]] for name, each in commands.items())
    )
    for name, command in commands.items():
        context = click.Context(command)
        usage = " ".join(["rcpost", name, *command.collect_usage_pieces(context)[0 if _options(command) else 1 :]])
        lines += ["", f"## {name}", "", "\n\n".join([f"`{usage}`", *_paragraphs(command)[1:]])]
        if rows := [_row(option, context) for option in _options(command)]:
            lines += ["", *table(["Option", "Default", "Meaning"], rows)]
    return "\n".join(lines) + "\n"
