"""The Eurocode's checks of strength and detailing."""
