"""The checks of Eurocode 2, for all three editions."""
