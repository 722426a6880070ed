"""The calculation sheet of one element: `build` works it out, and `text` or a template sets it."""
