"""Giving every element its section, its bars and their directions."""
