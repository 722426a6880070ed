"""Choosing bars. Every candidate is judged by the checks of the batch; no design rule is written here."""
