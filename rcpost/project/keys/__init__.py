"""The keys of the project file, a module for each group."""
