"""Keys that only the ultimate and detailing checks read."""

from rcpost.model.settings import Settings


class UltimateKeys(Settings):
    """Part of every section."""


class UltimateShellKeys(Settings):
    """Part of a shell section."""


class UltimateFrameKeys(Settings):
    """Part of a frame section."""


class UltimateTables(Settings):
    """Part of the top level of the project file."""
