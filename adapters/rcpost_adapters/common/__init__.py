"""What the readers of mesh and solver files share."""
