"""Punching: the loaded areas, the perimeters round them, and their check in each state."""
