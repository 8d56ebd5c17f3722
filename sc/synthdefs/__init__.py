"""Compiled SynthDefs: writing tiny ones, and telling what one needs of a server."""
