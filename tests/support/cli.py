"""Running the command line in this process."""

from click.testing import CliRunner

from rcpost.cli import INTERNAL_ERROR, main


def run(*arguments):
    """The result has `exit_code` and `output`. An internal error fails the test."""
    result = CliRunner(env={"RCPOST_TRACEBACK": "1"}).invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code != INTERNAL_ERROR, result.output
    return result
