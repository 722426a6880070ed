"""Third stage: a table's cells become columns of numbers and texts."""
