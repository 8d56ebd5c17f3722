"""Patterns that can be replaced by name while they play."""
