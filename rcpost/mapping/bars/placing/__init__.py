"""From stated bars to bars in place, for many layouts at once."""
