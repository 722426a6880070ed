"""Last stage: the tables become forces, a mesh and groups."""
