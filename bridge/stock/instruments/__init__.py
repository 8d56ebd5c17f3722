"""The built-in instruments."""
