"""The rules of the service limit states and of bar spacing, a topic to a module."""
