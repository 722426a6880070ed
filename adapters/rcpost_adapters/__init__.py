"""Readers of section forces, one module per source. They depend on `rcpost.model` alone."""
