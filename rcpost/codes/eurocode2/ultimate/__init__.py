"""The rules of strength and of least steel, a topic to a module."""
