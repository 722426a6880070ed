"""Finding the elements that a selector names."""

from rcpost.mapping.selection.choosing import select
from rcpost.mapping.selection.labels import cell_field, cell_numbers, matching_names
from rcpost.mapping.selection.regions import SQUARE, tolerance

__all__ = ["SQUARE", "cell_field", "cell_numbers", "matching_names", "select", "tolerance"]
