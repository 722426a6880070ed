"""Deflections of floors from their section forces alone: plates and beams, cracked and creeping."""
