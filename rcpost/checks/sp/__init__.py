"""The checks of SP 63 and SNiP 2.03.01-84."""
