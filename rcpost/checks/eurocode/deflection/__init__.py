"""Cracked long-term deflection of slabs and beams, against limits from their spans."""
