"""Forces to strains and stresses. Nothing here knows a design code."""
