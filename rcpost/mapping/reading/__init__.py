"""Having the adapters read the result files, and joining what they return."""
