"""The built-in effects. A module here is one: its name, and an `INSTRUMENT`."""
