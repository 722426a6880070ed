"""Finding the lightest bars that pass, for single elements and for groups of them."""
