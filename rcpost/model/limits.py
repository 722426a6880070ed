"""Sizes beyond which input is refused at once. All lie well above real use; docs/limits.md lists them."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from rcpost.model.errors import InputError

MAX_CASES = 20_000
MAX_VALUES_IN_MEMORY = 1_000_000_000
MAX_PROJECT_BYTES = 64 * 2**20
# Files that are read whole. rcpost's own HDF5 files are read in chunks and have no limit.
MAX_FILE_BYTES = 8 * 2**30
MAX_UNPACKED_WORKBOOK_BYTES = 4 * 2**30
MAX_COLUMNS = 16_384
MAX_NAME_LENGTH = 1_000
# An array of texts gives each the room of the longest.
MAX_PADDED_CHARACTERS = 500_000_000
MAX_NESTING = 20
MAX_NUMBER = 1e18


def check_file_size(path: Path, limit: int = MAX_FILE_BYTES) -> None:
    size = path.stat().st_size
    if size > limit:
        raise InputError(
            path, f"its {size / 2**20:,.0f} MB are more than the limit of {limit / 2**20:,.0f} MB", "Split the file."
        )


def check_texts(texts: Collection[str] | Collection[bytes], place: object, names: bool = True) -> None:
    """Call it before `texts` become an array. Lists in a cell are no `names`, and may be longer."""
    longest = max(map(len, texts), default=0)
    if names and longest > MAX_NAME_LENGTH:
        cause = f"an id or name of {longest:,} characters is beyond the limit of {MAX_NAME_LENGTH:,}"
        raise InputError(place, cause, "Shorten it. A missing quotation mark or separator can cause this.")
    if longest * len(texts) > MAX_PADDED_CHARACTERS:
        cause = f"{len(texts):,} texts of up to {longest:,} characters are beyond the limit"
        raise InputError(place, f"{cause} of {MAX_PADDED_CHARACTERS:,} characters", "Shorten the longest.")


def check_settings(value: Any, place: object, keys: tuple[str, ...] = ()) -> None:
    """Refuse tables and lists that are nested too deeply, and numbers that would overflow."""
    if isinstance(value, Mapping | list | tuple):
        if len(keys) >= MAX_NESTING:
            raise too_deep(f"{place}, {'.'.join(keys[:3])}")
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value, 1):
            if not isinstance(item, str):
                check_settings(item, place, (*keys, str(key)))
    elif isinstance(value, int | float) and float("inf") > abs(value) > MAX_NUMBER:
        raise too_large(f"{place}, {'.'.join(keys)}")


def too_deep(place: object) -> InputError:
    return InputError(
        place, f"lists and tables are nested deeper than the limit of {MAX_NESTING}", "Check the brackets."
    )


def too_large(place: object) -> InputError:
    return InputError(place, f"a number is beyond the limit of {MAX_NUMBER:g}", "Correct it.")
