"""`python -m rcpost`, for when the scripts folder is not on the PATH."""

from rcpost.cli import main

main(prog_name="rcpost")
