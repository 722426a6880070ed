"""The `[design]` table, which only `rcpost design` reads."""

from rcpost.model.settings import Settings


class DesignKeys(Settings):
    """See docs/design.md for each."""
