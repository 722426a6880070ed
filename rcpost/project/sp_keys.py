"""Section keys that only SP and SNiP read."""

from rcpost.model.settings import Settings


class SpKeys(Settings):
    """Part of every section."""
