"""The calculation sheet of one element: `build` works it out, `text` and `html` set it."""
