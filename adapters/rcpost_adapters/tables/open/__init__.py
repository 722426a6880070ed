"""First stage: a file becomes rows of cells."""
