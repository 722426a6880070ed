"""National annexes to EN 1992-1-1:2004 and EN 1990:2002: a TOML file each, and the formulas that they can name."""
