"""Sizes beyond which input is refused at once. All lie well above real use."""

from pathlib import Path

from rcpost.model.errors import InputError

MAX_CASES = 20_000
MAX_VALUES_IN_MEMORY = 1_000_000_000
MAX_PROJECT_BYTES = 64 * 2**20
# Files that are read whole. rcpost's own HDF5 files are read in chunks and have no limit.
MAX_FILE_BYTES = 8 * 2**30
MAX_UNPACKED_WORKBOOK_BYTES = 4 * 2**30


def check_file_size(path: Path, limit: int = MAX_FILE_BYTES) -> None:
    size = path.stat().st_size
    if size > limit:
        raise InputError(
            path, f"its {size / 2**20:,.0f} MB are more than the limit of {limit / 2**20:,.0f} MB", "Split the file."
        )
