"""Counting and cutting the bars of a sized project."""
