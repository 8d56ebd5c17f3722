"""The built-in instruments. A module here is one: its name, and an `INSTRUMENT`."""
