"""Graphs of unit generators: writing, compiling, caching and reading SynthDefs."""
