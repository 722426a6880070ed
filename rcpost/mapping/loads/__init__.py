"""Load combinations: written, tabled or generated."""
