"""Checks of reinforced-concrete finite-element models."""
