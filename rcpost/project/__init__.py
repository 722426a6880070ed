"""The project file alone: its keys, its notation and their validation."""
