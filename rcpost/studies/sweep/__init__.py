"""Varying one or two inputs of a section."""
