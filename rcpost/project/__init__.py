"""The project file, and how it maps sections and combinations on to the results."""
