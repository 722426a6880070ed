"""Running the command line in this process."""

from click.testing import CliRunner

from rcpost.cli import main


def run(*arguments):
    """The result has `exit_code` and `output`. A traceback fails the test."""
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)
