"""Strains, stresses and cracks under service loads."""
