"""This machine's sound systems and their devices."""
