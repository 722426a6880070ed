"""Second stage: the rows are split into tables, each known by its headers."""
