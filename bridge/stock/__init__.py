"""The built-in instruments and effects."""
