"""Nationally determined parameters of the ultimate and detailing checks."""

from rcpost.model.settings import Settings


class UltimateParameters(Settings):
    """See docs/eurocode-ultimate.md for each."""
