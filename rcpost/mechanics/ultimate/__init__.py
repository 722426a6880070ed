"""The resistance of sections."""
