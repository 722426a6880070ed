"""rcpost example"""

import click


@click.command("example")
@click.argument("name", required=False)
def command(name: str | None) -> None:
    """Copy a sample into ./NAME, or list the samples."""
    from rcpost.api.example import example, example_names
    from rcpost.output.terminal.console import say

    if name is None:
        say(f"Samples: {', '.join(example_names())}")
        return
    folder = example(name)
    project = folder / "project.toml"
    say(
        f"Copied to {folder}. "
        + (f"Next: rcpost check {project} --out out" if project.exists() else "See its README.md.")
    )
