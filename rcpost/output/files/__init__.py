"""File formats, and writing a set of files at once."""
