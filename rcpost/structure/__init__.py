"""What the mesh and its forces are as a structure. Nothing here knows a design code."""
